"""Read a student's notebook, and recognise the cells of an assignment in it."""

import contextlib
import json
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..assignments import Assignment, is_answer, without_secrets

MEGABYTES = 1000  # that a zip may hold


@dataclass(eq=False)
class Cell:
    """A cell as a student left it, without its output."""

    kind: str  #: code, markdown or raw
    text: str
    labels: tuple[str, ...] = ()  #: what its metadata and its id say that it is
    attachments: Any = None  #: pasted pictures
    name: str = ""  #: of the assignment's cell that it is; empty for the student's own

    def defines(self, name: str) -> bool:
        """Tell whether this is code that defines a function or a variable."""
        definition = rf"^def {name}\b|^(\w+, *)*{name} *(, *\w+ *)*(:[^=\n]*)?=(?!=)"
        return self.kind == "code" and bool(re.search(definition, self.text, re.MULTILINE))


def is_hidden(path: Path) -> bool:
    """Tell whether a relative path is one that some program has left behind."""
    return any(part.startswith((".", "__MACOSX", "__pycache__")) for part in path.parts)


def files_in(folder: Path) -> list[Path]:
    """Return the files at any depth in a folder, less the hidden ones."""
    files = filter(Path.is_file, sorted(folder.rglob("*")))
    return [path for path in files if not is_hidden(path.relative_to(folder))]


@contextlib.contextmanager
def open_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    """Open a zip, unless it is too large. zipfile holds each file to its stated size."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(4096 + file.file_size for file in archive.infolist()) > MEGABYTES * 1e6:
                raise ValueError(f"it holds over {MEGABYTES} MB")
            yield archive
    except Exception as error:  # each kind of compression has errors of its own
        raise ValueError(f"{path.name} cannot be used as a zip ({error})") from error


def read_cells(path: Path) -> list[Cell]:
    """Return the cells of a notebook, which may be zipped. Nothing else needs to be valid."""
    content = None
    if path.suffix.lower() == ".zip":
        with open_zip(path) as archive:
            names = [name for name in archive.namelist() if not is_hidden(Path(name))]
            names = [name for name in names if name.lower().endswith(".ipynb")]
            if len(names) != 1:
                raise ValueError(f"it holds {len(names)} notebooks, not one")
            content = archive.read(names[0])
    try:
        return [_cell(cell) for cell in json.loads(content or path.read_bytes())["cells"]]
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"{path.name} cannot be read as a notebook") from error


def _cell(cell: dict[str, Any]) -> Cell:
    role = (cell.get("metadata") or {}).get("nbgrader") or {}
    labels = tuple(str(label) for label in (role.get("grade_id"), cell.get("id")) if label)
    kind = cell["cell_type"] if cell["cell_type"] in ("code", "markdown") else "raw"
    text = "".join(cell["source"]).replace("\r\n", "\n")
    return Cell(kind, text, labels, cell.get("attachments"))


def plain(text: str) -> str:
    """Return a text with its spacing evened out, for comparing."""
    return " ".join(text.split())


def wordings(assignment: Assignment, name: str) -> list[str]:
    """Return the texts with which a cell has been handed out, the present one first."""
    earlier = [without_secrets(assignment.earlier[name])] if name in assignment.earlier else []
    return [text.strip() for text in (assignment.blank[name].source, *earlier)]


def name_of(cell: Cell, assignment: Assignment) -> str:
    """Return which of the assignment's cells this is: by its label, or else by its text."""
    for label in cell.labels:
        if label in assignment.blank:
            return label
    for name, given in assignment.blank.items():
        if not is_answer(given) and plain(cell.text) in map(plain, wordings(assignment, name)):
            return name
    return ""


def is_blank(cell: Cell, assignment: Assignment, name: str) -> bool:
    """Tell whether a cell holds no more than the answer's cell `name` was handed out with."""
    given = assignment.blank[name]
    if given.cell_type == "code":
        return _statements(cell.text) <= _statements(given.source)
    return plain(cell.text) in ("", plain(given.source))


def _statements(code: str) -> set[str]:
    return {line for line in map(plain, code.splitlines()) if line and not line.startswith("#")}


def likeness(cells: list[Cell], assignment: Assignment) -> float:
    """Return how much of an assignment is in a notebook, from 0 to 1."""
    share = len({name_of(cell, assignment) for cell in cells} - {""}) / len(assignment.blank)
    wanted = assignment.wanted.values()
    if wanted and all(any(cell.defines(name) for cell in cells) for name in wanted):
        return max(share, 0.5)  # typed afresh into a notebook of the student's own
    return share
