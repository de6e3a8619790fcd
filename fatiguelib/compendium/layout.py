"""The notebooks and data that come with the package, and laying them out in a folder."""

import warnings
from pathlib import Path

from .files import write
from .record import file_digest, files_in
from .run import first_release
from .run.ledger import open_ledger

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them within the package; in a checkout they stand beside it.
BOOK = _PACKAGE / "book" if (_PACKAGE / "book").is_dir() else _PACKAGE.parent
PARTS = ("notebooks", "data", "docs")


def lay_out(root: Path) -> list[str]:
    """Copy into `root` each file that it lacks, and return those that were brought up to date.

    A file is brought up to date only if it is just as an earlier release laid it out.
    """
    names = [(path.stem, path.name[:2]) for path in BOOK.glob("notebooks/*.ipynb")]
    if not root.exists() and any(str(root).removesuffix(".ipynb") in name for name in names):
        raise ValueError(f"{root} names a notebook, not a folder: use --only {root}")
    packaged = [name for part in PARTS for name in files_in(BOOK, f"{part}/**/*")]
    new, updated = {name: file_digest(BOOK / name) for name in packaged}, []
    with open_ledger(root) as ledger:
        earlier = first_release.FILES | ledger.laid_out
        present = {name: file_digest(root / name) for name in new | earlier}
        for name in present:
            edited = present[name] not in (None, earlier.get(name), new.get(name))
            changed = earlier.get(name) not in (None, new.get(name))
            if name.endswith(".py") and edited and changed:  # the new notebooks need ours
                message = f"{root / name} is edited, so the book stays at its earlier release"
                warnings.warn(f"{message}; move that file away to update it", stacklevel=2)
                return []
        for name in packaged:
            if present[name] != new[name]:
                if present[name] not in (None, earlier.get(name)):
                    continue  # the user's own
                write(root / name, (BOOK / name).read_bytes())
                if present[name]:
                    updated.append(name)
            ledger.laid_out[name] = new[name]
    return updated
