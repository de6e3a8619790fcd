"""``claims.csv`` and the gallery, both built from the records in executed notebooks."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from .claims import BASES, Claim
from .protocol import RECORD, escape


def anchor(heading: str) -> str:
    """Name a heading's anchor as Jupyter does, so that one link serves notebook and site."""
    return heading.replace(" ", "-")


def records(notebook: NotebookNode, kind: str) -> list[Any]:
    """Return a notebook's records of one kind: ``"claim"``, ``"strict"`` or ``"exhibit"``."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    found = [output.get("metadata", {}).get(RECORD, {}) for output in outputs]
    return [record[kind] for record in found if kind in record]


def claims_csv(notebooks: Mapping[str, NotebookNode]) -> str:
    """Return the text of ``claims.csv``."""
    text = io.StringIO()
    writer = csv.DictWriter(text, Claim._fields, lineterminator="\n")
    writer.writeheader()
    for notebook in notebooks.values():
        writer.writerows(records(notebook, "claim"))
    return text.getvalue()


def gallery(notebooks: Mapping[str, NotebookNode]) -> str:
    """Return the Markdown of the gallery. The keys of `notebooks` are their file names."""
    statuses = [c["status"] for book in notebooks.values() for c in records(book, "claim")]
    parts = [
        "# Gallery",
        "Every figure, table and claim, as `fatiguelib reproduce` computed it. "
        f"Of {len(statuses)} claims, {statuses.count('agrees')} agree and "
        f"{statuses.count('differs')} differ; the notebooks say why. "
        "[claims.csv](claims.csv) lists them all. The *basis* says what agreement is worth:",
        "\n".join(f"- **{basis}**: {meaning}." for basis, meaning in BASES.items()),
    ]
    for name, notebook in notebooks.items():
        claims, exhibits = records(notebook, "claim"), records(notebook, "exhibit")
        if claims or exhibits:
            parts.append(f"## {_title(notebook) or name}")
        for shown in exhibits:
            file, item, text = shown["file"], shown["item"], escape(shown["text"])
            picture = "!" if file.endswith((".png", ".svg")) else ""
            parts += [
                f"### {item or Path(file).stem.replace('_', ' ').capitalize()}",
                f"{picture}[{text if picture else file}]({file})",
                f"{text} Basis: **{shown['basis']}**. "
                f"Notebook: [{escape(name)}](../notebooks/{name}).",
                claims_table([claim for claim in claims if claim["item"] == item]),
            ]
            claims = [claim for claim in claims if claim["item"] != item]
        if claims:
            parts += ["### Claims in the text", claims_table(claims)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _title(notebook: NotebookNode) -> str:
    heading = re.match(r"# (.*)", notebook.cells[0].source)
    return heading[1] if heading else ""


def claims_table(claims: list[dict[str, str]]) -> str:
    """Return claims as a Markdown table."""
    fields = Claim._fields[1:]
    rows = [[field.capitalize() for field in fields], ["---"] * len(fields)]
    rows += [[escape(claim[field]) for field in fields] for claim in claims]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows) if claims else ""
