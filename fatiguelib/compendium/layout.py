"""Putting the book and its results in a folder, without replacing a file of the user's.

The ledger is a hidden file that holds a fingerprint of each file that we put in the folder.
"""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from . import first_release
from .files import write
from .record import Record, file_digest, files_in, fingerprint

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them within the package; in a checkout they stand beside it.
BOOK = _PACKAGE / "book" if (_PACKAGE / "book").is_dir() else _PACKAGE.parent
PARTS = ("notebooks", "data", "docs")
LEDGER = ".fatiguelib.json"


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


class Ledger:
    """What we wrote in a book or a folder of results. To write more, use `open_ledger`.

    Files are named by their path within the folder, with forward slashes.
    """

    def __init__(self, root: Path) -> None:
        self.root, self.record = root, Record(root)
        self.written: dict[str, str] = {}  # the fingerprints of results
        self.laid_out: dict[str, str | None] = {}  # and of the files from the package
        self.runs: dict[str, dict[str, Any]] = {}  # the last run here of each notebook
        try:
            saved = json.loads((root / LEDGER).read_bytes())
            self.written, self.laid_out = dict(saved["written"]), dict(saved["laid_out"])
            self.runs = dict(saved["runs"])
        except (OSError, ValueError, TypeError, KeyError):  # it is absent or damaged
            if not self.record.exists:
                self.written = first_release.results(root)
        self._known = [self.written, self.record.files(), first_release.FILES]

    def is_ours(self, name: str) -> bool:
        """Is this file absent, or just as we left it?"""
        return file_digest(self.root / name) in [None, *(k.get(name) for k in self._known)]

    def put(self, name: str, content: str | bytes) -> Path:
        """Write a file. If someone else's has its name, ours goes beside it. Return where."""
        wanted, new = name, fingerprint(name, content)
        while not self.is_ours(name) and file_digest(self.root / name) != new:
            stem, _, suffix = name.rpartition(".")
            name = f"{stem}.new.{suffix}"
        if name != wanted:
            message = f"{self.root / wanted} is yours, so it stays; see {self.root / name}"
            warnings.warn(message, stacklevel=2)
        write(self.root / name, content)
        self.written[name] = new
        return self.root / name

    def remove(self, name: str) -> None:
        """Delete a file, if it is ours."""
        if self.is_ours(name):
            (self.root / name).unlink(missing_ok=True)
            self.written.pop(name, None)


@contextmanager
def open_ledger(root: Path) -> Iterator[Ledger]:
    """Read a folder's ledger and record, and save the ledger. Other commands wait meanwhile."""
    root.mkdir(parents=True, exist_ok=True)
    with FileLock(root / ".fatiguelib.lock"):
        ledger = Ledger(root)
        try:
            yield ledger
        finally:
            saved = {part: getattr(ledger, part) for part in ("written", "laid_out", "runs")}
            if any(saved.values()):
                write(root / LEDGER, json.dumps(saved, sort_keys=True))
