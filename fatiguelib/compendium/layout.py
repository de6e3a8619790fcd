"""The notebooks and data that come with the package, and laying them out in a folder."""

import shutil
from pathlib import Path

from .runner import read_notebook

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them within the package; in a checkout they stand beside it.
BOOK = _PACKAGE / "book" if (_PACKAGE / "book").is_dir() else _PACKAGE.parent


def lay_out(root: Path) -> None:
    """Copy into `root` each file that it lacks. A file that is there is never touched."""
    names = [(path.stem, path.name[:2]) for path in BOOK.glob("notebooks/*.ipynb")]
    if not root.exists() and any(str(root).removesuffix(".ipynb") in name for name in names):
        raise ValueError(f"{root} names a notebook, not a folder: use --only {root}")
    for folder in ("notebooks", "data", "docs"):
        for source in (BOOK / folder).rglob("*"):
            relative = source.relative_to(BOOK)
            hidden = any(part.startswith((".", "__pycache__")) for part in relative.parts)
            if source.is_file() and not hidden and not (root / relative).exists():
                (root / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, root / relative)


def is_edited(path: Path) -> bool:
    """Does this notebook differ from the packaged one of its name, outputs aside?"""

    def content(file: Path) -> list[tuple[str, str]]:
        cells = read_notebook(file).cells
        return [(c.cell_type, c.source) for c in cells if c.get("id") != "injected-parameters"]

    packaged = BOOK / "notebooks" / path.name
    return path.exists() and packaged.exists() and content(path) != content(packaged)
