"""Read a student's notebook, and recognise the cells of an assignment in it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..assignments import Assignment, is_answer, without_secrets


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


def read_cells(path: Path) -> list[Cell]:
    """Return the cells of a notebook. Nothing else in it is trusted, or needs to be valid."""
    try:
        return [_cell(cell) for cell in json.loads(path.read_bytes())["cells"]]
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
    return {plain(line) for line in code.splitlines() if not line.lstrip().startswith("#")} - {
        ""
    }


def likeness(cells: list[Cell], assignment: Assignment) -> float:
    """Return how much of an assignment is in a notebook, from 0 to 1."""
    share = len({name_of(cell, assignment) for cell in cells} - {""}) / len(assignment.blank)
    wanted = assignment.wanted.values()
    if wanted and all(any(cell.defines(name) for cell in cells) for name in wanted):
        return max(share, 0.5)  # typed afresh into a notebook of the student's own
    return share
