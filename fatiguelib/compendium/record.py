"""The record of the reference results: the code that made them, and what it gave.

It lives in ``notebooks/record/``, apart from the notebooks, which readers edit and save.
Only ``fatiguelib reproduce --accept`` writes it.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from .files import write
from .protocol import NOTE

Notebook = Mapping[str, Any]
Note = dict[str, Any]  # what is known of a claim, or of an exhibit: a figure or a table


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


def fingerprint(name: str, content: str | bytes) -> str:
    """Return the fingerprint of a file's content. That of a notebook leaves out its outputs."""
    if name.endswith(".ipynb"):
        with suppress(ValueError, TypeError, KeyError, AttributeError):  # it may be damaged
            return text_digest(json.loads(content))
    return digest(content)


def file_digest(path: Path) -> str | None:
    """Return the fingerprint of a file as it is now, or None if there is none."""
    return fingerprint(path.name, path.read_bytes()) if path.is_file() else None


def outputs(notebook: Notebook) -> list[Any]:
    """Return the outputs of all cells, in order."""
    return [output for cell in notebook["cells"] for output in cell.get("outputs", [])]


def notes(notebook: Notebook, kind: str) -> list[Any]:
    """Return the notes of one kind, such as "claim", that `Source` left in the outputs."""
    found = [output.get("metadata", {}).get(NOTE, {}) for output in outputs(notebook)]
    return [note[kind] for note in found if kind in note]


def _placed_notes(notebook: Notebook, kind: str) -> Iterator[Note]:
    """Yield each note with the number of its code cell, and the heading above that."""
    heading, number = "", 0
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            number += 1
        elif headings := re.findall(r"^##+ (.*)", "".join(cell["source"]), re.M):
            heading = headings[-1]
        for note in notes({"cells": [cell]}, kind):
            yield note | {"cell": number, "heading": heading}


@dataclass
class Entry:
    """What is known of one run of one notebook."""

    title: str
    text: str  #: a fingerprint of its code and prose
    code: list[str]  #: a fingerprint of each code cell
    printed: str  #: a fingerprint of all its text output
    claims: list[Note]
    exhibits: list[Note]  #: each with its file, caption and checksum
    files: dict[str, str] = field(default_factory=dict)  #: a fingerprint of each exhibit's file
    note: str = ""  #: how the run differs from the record's

    @classmethod
    def of(cls, notebook: Notebook) -> "Entry":
        """Gather the entry of an executed notebook."""
        cells = _sources(notebook)
        heading = re.match(r"# (.*)", cells[0][1]) if cells else None
        printed = [
            output.get("text") or output.get("data", {}).get("text/plain", "")
            for output in outputs(notebook)
        ]
        return cls(
            title=heading[1] if heading else "",
            text=text_digest(notebook),
            code=[digest(source) for kind, source in cells if kind == "code"],
            printed=digest("".join(printed)),
            claims=list(_placed_notes(notebook, "claim")),
            exhibits=list(_placed_notes(notebook, "exhibit")),
        )

    def results(self) -> list[Note]:
        """Return the claims and exhibits without their places, which the prose may change."""
        return [note | {"cell": 0, "heading": ""} for note in self.claims + self.exhibits]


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
        now = {name: file_digest(self.root / name) for name in self.inputs}
        return [name for name, was in self.inputs.items() if now[name] != was]

    def files(self) -> dict[str, str]:
        """Return the fingerprint of each recorded file under ``figures/``."""
        each = [entry.files for entry in self.entries.values()]
        return self.pages | {name: value for files in each for name, value in files.items()}

    def is_followed_by(self, history: Sequence[str]) -> bool:
        """Are the cells last run in Jupyter those of a recorded notebook, from its top on?"""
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
        write(self.folder / "book.json", as_json({"inputs": inputs(self.root), "pages": pages}))


def inputs(root: Path) -> dict[str, str | None]:
    """Return a fingerprint of each data file and support module of a book."""
    data = [name for name in files_in(root, "data/**/*.*") if not name.endswith(".md")]
    names = data + files_in(root, "notebooks/support/**/*.py")
    return {name: file_digest(root / name) for name in names}


def files_in(root: Path, pattern: str) -> list[str]:
    """Name the files that match, but for those that an editor or Python left behind."""
    names = [path.relative_to(root).as_posix() for path in root.glob(pattern) if path.is_file()]
    return sorted(name for name in names if not re.search(r"(^|/)(\.|__pycache__)", name))


def as_json(content: Any) -> str:
    """Return JSON that reads well in a diff."""
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"
