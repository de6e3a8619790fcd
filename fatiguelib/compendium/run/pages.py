"""What is written from executed notebooks: ``claims.csv``, the gallery, LaTeX and a report."""

import csv
import io
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

from nbconvert import HTMLExporter
from nbformat import NotebookNode

from ..files import as_text, is_number
from ..protocol import COLUMNS, OURS, version
from ..record import Entry, Note
from ..templates import render
from .runner import take_warnings

FULL_STOP = re.compile(r"(?<!Fig)(?<!Figs)(?<!Eq)(?<!Eqs)\. (?=[A-Z])")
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


def gathered(entries: Mapping[str, Entry], kind: str) -> list[Note]:
    """Return the "claims" or the "exhibits" of all entries, each with its notebook's name."""
    return [n | {"notebook": name} for name in entries for n in getattr(entries[name], kind)]


def gallery(entries: Mapping[str, Entry], root: Path) -> str:
    """Return the Markdown of the gallery of the book in `root`, with its scorecards."""
    claims = gathered(entries, "claims")
    exhibits = [_described(shown) for shown in gathered(entries, "exhibits")]
    path = root / "notebooks/sources.toml"
    sources = tomllib.loads(path.read_text("utf-8") if path.exists() else "")
    cards = {}
    for source in dict.fromkeys([*sources, *(note["source"] for note in exhibits + claims)]):
        stated = [c for c in claims if c["source"] == source and c["item"] != OURS]
        card = {"name": source, "claims": stated} | sources.get(source, {})
        shown = {Path(e["name"]).name: e for e in exhibits if e["source"] == source}
        if rows := _rows(stated, shown, card.get("rows", [])):
            cards[source] = card | {"rows": rows}
    return render("gallery.md", entries=entries, cards=cards, claims=claims, exhibits=exhibits)


def _rows(claims: list[Note], exhibits: Mapping[str, Note], named: list[Note]) -> list[Note]:
    """Return the rows of a scorecard. Each claim goes to the first row that takes its item."""
    items = {name: exhibits[name]["item"] for name in sorted(exhibits)}
    numbered = [{"label": item, "figure": name} for name, item in items.items() if item]
    rows = []
    for row in [*numbered, *named, {"label": "", "items": ".*"}]:
        own = [c for c in claims if re.fullmatch(row.get("items", row["label"]), c["item"])]
        claims = [claim for claim in claims if claim not in own]
        shown = exhibits.get(row.get("figure", ""))
        if own or shown:
            rows.append({"label": row["label"], "exhibit": shown, "claims": own})
    return rows


def _described(shown: Note) -> Note:
    """Add an exhibit's name for ``--figure``, its source, and its caption in two parts."""
    name = shown["file"].rpartition(".")[0]
    first, *rest = FULL_STOP.split(" ".join(shown["text"].split()), maxsplit=1)
    parts = {"title": first.removesuffix(".") or name, "remarks": "".join(rest)}
    return shown | parts | {"name": name, "source": name.partition("/")[0]}


def latex(entry: Entry, files: Mapping[str, bytes], width: float | None) -> dict[str, bytes]:
    """Return a .tex file for each figure and table that is among `files`."""
    made = {}
    for shown in map(_described, entry.exhibits):
        if content := files.get(f"figures/{shown['file']}"):
            table = content.decode() if shown["file"].endswith(".csv") else ""
            columns = [_column(*c) for c in zip(*csv.reader(io.StringIO(table)), strict=True)]
            text = render("exhibit.tex", shown=shown, columns=columns, width=width, entry=entry)
            made[f"figures/{shown['name']}.tex"] = text.encode()
    return made


def _column(heading: str, *cells: str) -> Note:
    """Describe a column of `Source.table`. Its numbers lose the final zeros that all have."""
    numeric = all(re.fullmatch(r"(-?\d+(\.\d{4})?)?", cell) for cell in cells)
    while numeric and any(cells) and all(re.search(r"^$|\.(\d*0)?$", cell) for cell in cells):
        cells = tuple(cell[:-1] for cell in cells)
    return {"heading": heading, "cells": cells, "numeric": numeric}


def to_html(notebook: NotebookNode, title: str, warnings: Iterable[str] = ()) -> str:
    """Return a page that needs no other file and runs no script: a notebook's report.

    It has the prose and the results, without the code and the cells tagged ``book-only``.
    """
    cells = [c for c in notebook.cells if "book-only" not in c.metadata.get("tags", [])]
    notebook.cells = cells
    take_warnings(notebook)
    exporter = HTMLExporter(template_name="basic", exclude_input=True)
    body, _ = exporter.from_notebook_node(notebook)
    made_by = version("fatiguelib")
    return render("report.html", title=title, warnings=warnings, body=body, version=made_by)
