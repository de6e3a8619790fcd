"""Keep what a student wrote or printed as text in the feedback, so that none of it can run."""

import html
from typing import Any

from nbformat import NotebookNode

from ..assignments import is_answer, read_assignments, role

SHOWN = ("text/plain", "image/png", "image/jpeg")


def as_text(notebook: NotebookNode, resources: dict[str, Any]) -> tuple[NotebookNode, Any]:
    """A step of nbgrader's `generate_feedback`; see `nbgrader_config.py`."""
    assignment = read_assignments().get(resources["nbgrader"]["assignment"])
    teachers = {*assignment.earlier.values()} if assignment else set()
    teachers |= {cell.source for cell in assignment.source.cells} if assignment else set()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                if "data" in output:
                    output.data = {k: v for k, v in output.data.items() if k in SHOWN}
                    output.metadata = {}
        elif is_answer(cell) or not (role(cell).get("locked") or cell.source in teachers):
            # Markdown leaves a <pre> block alone.
            cell.cell_type = "markdown"
            cell.source = f'<pre style="white-space: pre-wrap">{html.escape(cell.source)}</pre>'
    return notebook, resources
