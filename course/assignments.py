"""The assignments in source/: each with its solutions, and blank, as a student gets it."""

import copy
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

COURSE = Path(__file__).resolve().parent

# These are no longer handed out. Work that was begun on them is still marked against them.
RETIRED = ("3_bound", "4_tower")

NO_CODE = "raise NotImplementedError()"
NO_TEXT = "YOUR ANSWER HERE"


@dataclass(frozen=True)
class Assignment:
    """One notebook of source/."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def number(self) -> str:
        """What a retired assignment has in common with the one that took its place."""
        return self.name.partition("_")[0]

    @cached_property
    def source(self) -> NotebookNode:
        """The teacher's notebook."""
        return with_points(nbformat.read(self.path, as_version=4), {})[0]

    @property
    def is_personal(self) -> bool:
        """Whether its numbers are drawn from the student's id."""
        return any("_of(student)" in cell.source for cell in self.source.cells)

    @cached_property
    def blank(self) -> dict[str, NotebookNode]:
        """The cells as they are handed out, by name and in order."""
        cells = {}
        for number, cell in enumerate(copy.deepcopy(self.source.cells)):
            cell.source = without_secrets(_cleared(cell) if is_answer(cell) else cell.source)
            cells[role(cell).get("grade_id", cell.get("id", f"cell-{number}"))] = cell
        return cells

    @cached_property
    def earlier(self) -> dict[str, str]:
        """The former wording, with its rubric, of each question that has been replaced."""
        files = sorted(self.path.parents[2].glob(f"earlier/{self.name}/*.md"))
        return {file.stem: file.read_text("utf-8").strip() for file in files}

    @cached_property
    def wanted(self) -> dict[str, str]:
        """The function or variable that each answer's cell must define, where it shows one."""
        shown = r"^def (\w+)|^#.*?\b(\w+) = "
        return {
            name: match[1] or match[2]
            for name, cell in self.blank.items()
            if is_answer(cell) and (match := re.search(shown, cell.source, re.MULTILINE))
        }


def read_assignments(course: Path = COURSE) -> dict[str, Assignment]:
    """Return every assignment by its name, the retired ones too."""
    assignments = {}
    for path in sorted(course.glob("source/*/*.ipynb")):
        if path.stem != path.parent.name:
            raise ValueError(f"{path.parent} must hold one notebook, of the folder's own name")
        assignments[path.stem] = Assignment(path)
    return assignments


def with_points(notebook: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
    """Add to each numbered heading the points of the next cell that has any."""
    points = 0.0
    for cell in reversed(notebook.cells):
        points = float(role(cell).get("points", points))
        marks = "1 mark" if points == 1 else f"{points:g} marks"
        cell.source = re.sub(r"^## \d+\. [^(\n]*(?=\n)", rf"\g<0> ({marks})", cell.source)
    return notebook, resources


def role(cell: NotebookNode) -> dict[str, str]:
    """Return what nbgrader knows of a cell."""
    return dict(cell.metadata.get("nbgrader", {}))


def is_answer(cell: NotebookNode) -> bool:
    """Tell whether the student fills this cell in. nbgrader need not know the id's cell."""
    return bool(role(cell).get("solution")) or cell.get("id") == "student"


def is_test(cell: NotebookNode) -> bool:
    """Tell whether nbgrader takes a mark from running this cell."""
    return bool(role(cell).get("grade")) and not is_answer(cell)


def without_secrets(text: str) -> str:
    """Remove the hidden tests and the rubric."""
    secret = r"\n?[^\n]*BEGIN (HIDDEN TESTS|MARK SCHEME).*?END \1[^\n]*"
    return re.sub(secret, "", text, flags=re.DOTALL)


def _cleared(cell: NotebookNode) -> str:
    """Return an answer's text, with nbgrader's stub in place of the solution."""
    stub = f"\\1# YOUR CODE HERE\n\\1{NO_CODE}" if cell.cell_type == "code" else f"\\1{NO_TEXT}"
    solution = r"^( *)[^\n]*BEGIN SOLUTION.*?END SOLUTION[^\n]*"
    text, found = re.subn(solution, stub, cell.source, flags=re.DOTALL | re.MULTILINE)
    return text if found else stub.replace("\\1", "")
