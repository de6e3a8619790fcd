"""What is written from executed notebooks: ``claims.csv``, LaTeX and a report."""

import csv
import io
import re
from collections.abc import Iterable, Mapping

from nbformat import NotebookNode

from ..files import as_text, is_number
from ..protocol import COLUMNS, version
from ..record import Entry, Note
from ..templates import as_latex, render
from .gallery import described, gathered
from .runner import take_warnings

OPENING = render("report.html", title="").partition("</title>")[0]  # of every report


def claims_csv(entries: Mapping[str, Entry]) -> str:
    """Return the text of ``claims.csv``. A value such as -1.50 stays a number."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for claim in gathered(entries, "claims"):
        values = {key: claim[key] for key in ("published", "computed", "tolerance")}
        numbers = {key: value for key, value in values.items() if is_number(value)}
        writer.writerow({key: as_text(claim[key]) for key in COLUMNS} | numbers)
    return text.getvalue()


def latex(entry: Entry, files: Mapping[str, bytes], width: float | None) -> dict[str, bytes]:
    """Return a .tex file for each figure and table that is among `files`."""
    made = {}
    for shown in map(described, entry.exhibits):
        if content := files.get(f"figures/{shown['file']}"):
            table = content.decode() if shown["file"].endswith(".csv") else ""
            columns = [_column(*c) for c in zip(*csv.reader(io.StringIO(table)), strict=True)]
            rows = list(zip(*(column["cells"] for column in columns), strict=True))
            text = render(
                "exhibit.tex", shown=shown, columns=columns, rows=rows, width=width, entry=entry
            )
            made[f"figures/{shown['name']}.tex"] = text.encode()
    return made


def _column(heading: str, *cells: str) -> Note:
    """Describe a column of `Source.table`. Its numbers lose the final zeros that all have."""
    numeric = all(re.fullmatch(r"(-?\d+(\.\d{4})?)?", cell) for cell in cells)
    while numeric and any(cells) and all(re.search(r"^$|\.(\d*0)?$", cell) for cell in cells):
        cells = tuple(cell[:-1] for cell in cells)
    typeset = [cell.replace("-", "$-$") if numeric else as_latex(cell) for cell in cells]
    return {"heading": heading, "cells": typeset, "numeric": numeric}


def to_html(notebook: NotebookNode, title: str, warnings: Iterable[str] = ()) -> str:
    """Return a page that needs no other file and runs no script: a notebook's report.

    It has the prose and the results, without the code and the cells tagged ``book-only``.
    """
    from nbconvert import HTMLExporter  # it is slow to load, and only a report needs it

    cells = [c for c in notebook.cells if "book-only" not in c.metadata.get("tags", [])]
    notebook.cells = cells
    take_warnings(notebook)
    exporter = HTMLExporter(template_name="basic", exclude_input=True)
    body, _ = exporter.from_notebook_node(notebook)
    made_by = version("fatiguelib")
    return render("report.html", title=title, warnings=warnings, body=body, version=made_by)
