"""The record: the code from which the committed results were made, and what it gave.

It lives in ``notebooks/record/``, apart from the notebooks, which readers edit and save.
Only ``fatiguelib reproduce --accept`` writes it.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from .files import write
from .protocol import RECORD

Notebook = Mapping[str, Any]


def digest(content: str | bytes) -> str:
    """Return a short fingerprint of some text or bytes."""
    data = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


def _sources(notebook: Notebook) -> list[tuple[str, str]]:
    """Return the type and source of each cell that is not empty."""
    pairs = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in notebook["cells"]]
    return [(kind, source) for kind, source in pairs if source]


def text_digest(notebook: Notebook) -> str:
    """Return a fingerprint of all that a notebook's author typed: code and prose."""
    return digest(json.dumps(_sources(notebook)))


def code_digests(notebook: Notebook) -> list[str]:
    """Return a fingerprint of each code cell."""
    return [digest(source) for kind, source in _sources(notebook) if kind == "code"]


def _outputs(notebook: Notebook) -> list[Any]:
    return [output for cell in notebook["cells"] for output in cell.get("outputs", [])]


def records(notebook: Notebook, kind: str) -> list[Any]:
    """Return what a notebook handed in of one kind, such as ``"claim"`` or ``"exhibit"``."""
    found = [output.get("metadata", {}).get(RECORD, {}) for output in _outputs(notebook)]
    return [record[kind] for record in found if kind in record]


@dataclass
class Entry:
    """What is known of one run of one notebook."""

    title: str
    text: str  #: a fingerprint of its code and prose
    code: list[str]  #: one of each code cell
    printed: str  #: one of all its text output
    claims: list[dict[str, str]]
    exhibits: list[dict[str, str]]
    files: dict[str, str] = field(default_factory=dict)  #: one of each figure or table
    note: str = ""  #: how the run differs from the record's

    @classmethod
    def of(cls, notebook: Notebook) -> "Entry":
        """Gather the entry of an executed notebook."""
        cells = _sources(notebook)
        heading = re.match(r"# (.*)", cells[0][1]) if cells else None
        printed = [
            output.get("text") or output.get("data", {}).get("text/plain", "")
            for output in _outputs(notebook)
        ]
        return cls(
            title=heading[1] if heading else "",
            text=text_digest(notebook),
            code=code_digests(notebook),
            printed=digest("".join(printed)),
            claims=records(notebook, "claim"),
            exhibits=records(notebook, "exhibit"),
        )


class Record:
    """The record of the book in `root`. It is empty if the book has none."""

    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / "notebooks" / "record"
        self.exists = self.folder.is_dir()
        self.entries: dict[str, Entry] = {}
        self.inputs: dict[str, str] = {}  # fingerprints of the data and of support/
        self.pages: dict[str, str] = {}  # and of the gallery and claims.csv
        for path in sorted(self.folder.glob("*.json")):
            try:
                content = json.loads(path.read_bytes())
                if path.name == "book.json":
                    self.inputs, self.pages = content["inputs"], content["pages"]
                else:
                    self.entries[f"{path.stem}.ipynb"] = Entry(**content)
            except (ValueError, TypeError, KeyError) as error:
                raise ValueError(f"{path} is damaged; restore it, or delete it") from error

    def changed_inputs(self) -> list[str]:
        """List the data files and support modules that are not those of the record."""
        now = _digests(self.root, [self.root / name for name in self.inputs])
        return [name for name, recorded in self.inputs.items() if now.get(name) != recorded]

    def files(self) -> dict[str, str]:
        """Return the fingerprint of each recorded file under ``figures/``."""
        each = [entry.files for entry in self.entries.values()]
        return self.pages | {name: value for files in each for name, value in files.items()}

    def is_followed_by(self, history: Sequence[str]) -> bool:
        """Are the latest cells of a session those of a recorded notebook, from its top?"""
        sources = [source.strip() for source in history if source.strip()]
        ran = [digest(source) for source, _ in groupby(sources)]  # a cell may be run twice
        if not ran:  # nbval keeps no history; it compares the outputs instead
            return True
        return any(
            ran[-length:] == entry.code[:length]
            for entry in self.entries.values()
            for length in range(1, len(entry.code) + 1)
        )

    def accept(self, name: str, entry: Entry) -> None:
        """Put a notebook's run on record."""
        self.entries[name] = entry
        write(self.folder / f"{Path(name).stem}.json", as_json(asdict(entry)))

    def forget(self, name: str) -> None:
        """Take a notebook off the record."""
        del self.entries[name]
        (self.folder / f"{Path(name).stem}.json").unlink()

    def accept_book(self, pages: Mapping[str, str]) -> None:
        """Put on record what the notebooks share: their inputs, and the gallery's pages."""
        content = {"inputs": inputs(self.root), "pages": pages}
        write(self.folder / "book.json", as_json(content))


def inputs(root: Path) -> dict[str, str]:
    """Return a fingerprint of each data file and support module of a book."""
    data = [path for path in root.glob("data/**/*.*") if path.suffix != ".md"]
    paths = [*data, *root.glob("notebooks/support/**/*.py")]
    return _digests(root, [path for path in paths if not is_hidden(path.relative_to(root))])


def is_hidden(relative: Path) -> bool:
    """Is this a file that an editor or the interpreter left behind?"""
    return any(part.startswith((".", "__pycache__")) for part in relative.parts)


def as_json(content: Any) -> str:
    """Return JSON that reads well in a diff."""
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def _digests(root: Path, paths: Iterable[Path]) -> dict[str, str]:
    files = {path.relative_to(root).as_posix(): path for path in paths if path.is_file()}
    return {name: digest(files[name].read_bytes()) for name in sorted(files)}
