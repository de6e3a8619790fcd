"""A folder in which we replace only the files that we wrote, and that nobody has changed.

A hidden ledger in the folder holds a fingerprint of each file that we put there.
"""

import json
import re
import warnings
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from ..files import write
from ..record import Record, as_json, digest, text_digest

LEDGER = ".fatiguelib.json"
_PARTS = ("written", "laid_out", "runs")
# The fingerprints of a book of release 1.0, which kept neither a record nor a ledger.
FIRST_RELEASE = json.loads(Path(__file__).with_name("first_release.json").read_bytes())


def fingerprint(name: str, content: bytes) -> str:
    """Return the fingerprint of a file. That of a notebook leaves out its outputs."""
    if name.endswith(".ipynb"):
        try:
            return text_digest(json.loads(content))
        except (ValueError, TypeError, KeyError, AttributeError):
            pass  # it is no notebook, whatever its name
    return digest(content)


class Folder:
    """A book or a folder of results. Use it in a ``with`` block, which saves the ledger.

    Files are named by their path within the folder, with forward slashes.
    """

    def __init__(self, root: Path) -> None:
        self.root, record = root, Record(root)
        self.recorded = record.files()
        self.written: dict[str, str] = {}  # the fingerprints of results
        self.laid_out: dict[str, str] = {}  # and of the files that came with the package
        self.runs: dict[str, dict[str, Any]] = {}  # the last run here of each notebook
        if ledger := self._ledger():
            self.written, self.laid_out, self.runs = (ledger[part] for part in _PARTS)
        elif not record.exists:
            self.written = self._results_of_the_first_release()

    def __enter__(self) -> "Folder":
        return self

    def __exit__(self, *_: object) -> None:
        ledger = dict(zip(_PARTS, (self.written, self.laid_out, self.runs), strict=True))
        # Another command may have written here meanwhile. Its files are ours too.
        for name, value in self._ledger().get("written", {}).items():
            if value != self.written.get(name) and value == self.fingerprint(name):
                self.written[name] = value
        if any(ledger.values()):
            write(self.root / LEDGER, json.dumps(ledger, sort_keys=True))

    def fingerprint(self, name: str) -> str | None:
        """Return the fingerprint of a file as it is now, or None if there is none."""
        path = self.root / name
        return fingerprint(name, path.read_bytes()) if path.exists() else None

    def is_ours(self, name: str) -> bool:
        """Is this file absent, or just as we left it?"""
        known = [self.written, self.recorded, FIRST_RELEASE["files"]]
        return self.fingerprint(name) in [None, *(table.get(name) for table in known)]

    def put(self, name: str, content: str | bytes) -> Path:
        """Write a file. If someone else's has its name, ours goes beside it. Return where."""
        data = content.encode() if isinstance(content, str) else content
        wanted, new = name, fingerprint(name, data)
        while not self.is_ours(name) and self.fingerprint(name) != new:
            path = PurePosixPath(name)
            name = str(path.with_suffix(f".new{path.suffix}"))
        if name != wanted:
            message = f"{self.root / wanted} is yours, so it stays; see {self.root / name}"
            warnings.warn(message, stacklevel=2)
        write(self.root / name, data)
        self.written[name] = new
        return self.root / name

    def put_json(self, name: str, content: Mapping[str, Any]) -> None:
        """As `put`, for JSON."""
        self.put(name, as_json(content))

    def remove(self, name: str) -> None:
        """Delete a file, if it is ours."""
        if self.is_ours(name):
            (self.root / name).unlink(missing_ok=True)
            self.written.pop(name, None)

    def _ledger(self) -> dict[str, dict[str, Any]]:
        """Read the ledger. One that is absent or damaged is empty."""
        try:
            ledger = json.loads((self.root / LEDGER).read_bytes())
            return {part: dict(ledger[part]) for part in _PARTS}
        except (OSError, ValueError, TypeError, KeyError):
            return {}

    def _results_of_the_first_release(self) -> dict[str, str]:
        """Know a gallery that was written without a ledger, and the files that it lists."""
        page = self.root / "figures/README.md"
        text = page.read_text("utf-8", "replace") if page.is_file() else ""
        if not text.startswith("# Gallery\n\nEvery figure, table and claim, as `fatiguelib"):
            return {}
        names = ["claims.csv", *re.findall(r"\]\(([\w-]+/[\w-]+\.\w+)\)$", text, re.M)]
        our_line = r"$|##? |### |!?\[|\| |- \*\*|Every figure|.* Notebook: \["
        if all(re.match(our_line, line) for line in text.splitlines()):
            names.append("README.md")
        found = {f"figures/{name}": self.fingerprint(f"figures/{name}") for name in names}
        return {name: value for name, value in found.items() if value}
