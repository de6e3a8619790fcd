"""Two steps of nbgrader's `generate_feedback`, which prepare a notebook for `page.html.j2`."""

import html
import re
from typing import Any

from latex2mathml.converter import convert  # type: ignore[import-not-found, unused-ignore]
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.api import Gradebook

from ..assignments import is_answer, read_assignments, role
from .grader import unmarked


def as_text(notebook: NotebookNode, resources: dict[str, Any]) -> tuple[NotebookNode, Any]:
    """Keep what a student wrote as text, so that none of it can run."""
    assignment = read_assignments().get(resources["nbgrader"]["assignment"])
    teachers = {*assignment.earlier.values()} if assignment else set()
    teachers |= {cell.source for cell in assignment.source.cells} if assignment else set()
    for cell in [cell for cell in notebook.cells if cell.cell_type != "code"]:
        if is_answer(cell) or not (role(cell).get("locked") or cell.source in teachers):
            # Markdown leaves a <pre> block alone.
            cell.cell_type, cell.source = "markdown", f"<pre>{html.escape(cell.source)}</pre>"
        else:
            cell.source = _typeset(cell.source)
    return notebook, resources


def _typeset(text: str) -> str:
    """Turn formulas into MathML, which a browser shows without a script or a network."""
    return re.sub(r"\$\$?([^$]+)\$\$?", lambda formula: convert(formula[1]), text)


def with_marks(notebook: NotebookNode, resources: dict[str, Any]) -> tuple[NotebookNode, Any]:
    """Give each cell its mark, its question and its comment. What is not yet marked is no 0."""
    about, question = resources["nbgrader"], ""
    with Gradebook(about["db_url"]) as gradebook:
        name = about["assignment"]
        entry = gradebook.find_submission_notebook(name, name, about["student"])
        waiting, penalty = unmarked(entry, notebook.cells), entry.late_submission_penalty or 0
        total = f"{max(0, entry.score - penalty):g} of {entry.max_score:g} marks"
        about["total"] = "not fully marked yet" if waiting else total
        about["late_penalty"] = penalty
        grades = {grade.name: grade for grade in entry.grades}
        comments = {comment.name: comment.comment for comment in entry.comments}
        for cell in notebook.cells:
            if cell.cell_type == "markdown" and cell.source.startswith("## "):
                question = re.sub(r" \(\S+ marks?\)", "", cell.source.splitlines()[0][3:])
            name = role(cell).get("grade_id", "")
            cell.metadata = {"comment": _typeset(comments.get(name) or "")} | cell.metadata
            if name in grades:
                cell.metadata.question = question
                cell.metadata.mark = _mark(cell, grades[name], waiting.get(name))
    return notebook, resources


def _mark(cell: NotebookNode, grade: Any, trouble: str | None) -> str:
    """Return a mark in words, and leave under it only the output that bears on it."""
    if trouble:
        text = f"This could not be run ({trouble}). Your teacher will mark it."
        cell.outputs = [new_output("stream", text=text)]
    if trouble is not None:
        return "not marked yet"
    mark = f"{grade.score:g} of {grade.max_score:g}"
    if "outputs" in cell:
        printed = "".join(output.get("text", "") for output in cell.outputs)
        text = printed.removeprefix(f"{mark} marks.\n")
        if text == printed and "course.schemes" in cell.source:
            text = "This mark is your teacher's, or is kept from an earlier marking."
        cell.outputs = [new_output("stream", text=text)] if text else []
    return mark
