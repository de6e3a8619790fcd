"""The notebooks and data that come with the package, and laying them out in a folder."""

import warnings
from pathlib import Path

from .files import write
from .record import is_hidden
from .run.ledger import FIRST_RELEASE, Folder, fingerprint

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them within the package; in a checkout they stand beside it.
BOOK = _PACKAGE / "book" if (_PACKAGE / "book").is_dir() else _PACKAGE.parent


def lay_out(root: Path) -> list[str]:
    """Copy into `root` each file that it lacks, and return those that were brought up to date.

    A file is brought up to date only if it is just as an earlier release laid it out.
    """
    names = [(path.stem, path.name[:2]) for path in BOOK.glob("notebooks/*.ipynb")]
    if not root.exists() and any(str(root).removesuffix(".ipynb") in name for name in names):
        raise ValueError(f"{root} names a notebook, not a folder: use --only {root}")
    packaged, updated = {name: (BOOK / name).read_bytes() for name in _packaged()}, []
    new = {name: fingerprint(name, content) for name, content in packaged.items()}
    with Folder(root) as folder:
        earlier = FIRST_RELEASE["files"] | folder.laid_out
        present = {name: folder.fingerprint(name) for name in packaged | earlier}
        for name in present:
            edited = present[name] not in (None, earlier.get(name), new.get(name))
            # The new notebooks need the new module, which may have moved.
            changed = earlier.get(name) not in (None, new.get(name))
            if name.endswith(".py") and edited and changed:
                message = f"{root / name} is edited, so the book stays at its earlier release"
                warnings.warn(f"{message}; move that file away to update it", stacklevel=2)
                return []
        for name, content in packaged.items():
            if present[name] == new[name]:
                folder.laid_out[name] = new[name]
            elif present[name] in (None, earlier.get(name)):
                write(root / name, content)
                folder.laid_out[name] = new[name]
                if present[name]:
                    updated.append(name)
    return updated


def is_edited(path: Path) -> bool:
    """Does this notebook differ from the packaged one of its name, outputs aside?"""
    files = [path, BOOK / "notebooks" / path.name]
    return len({fingerprint(f.name, f.read_bytes()) for f in files if f.exists()}) == 2


def _packaged() -> list[str]:
    paths = [p for part in ("notebooks", "data", "docs") for p in (BOOK / part).rglob("*")]
    files = [path.relative_to(BOOK) for path in paths if path.is_file()]
    return sorted(file.as_posix() for file in files if not is_hidden(file))
