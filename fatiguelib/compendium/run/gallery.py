"""``claims.csv`` and the gallery, both built from the notes that the notebooks left."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from ..claims import BASES, OURS, Claim
from ..files import as_text, is_number
from ..protocol import escape
from ..record import Entry

Exhibit = Mapping[str, str]  # a figure or a table: its file, item, text and basis

VALUES = ("published", "computed", "tolerance")
ACROSS = 4  # thumbnails in a row of the index
PICTURES = (".png", ".svg")  # what a browser shows
FULL_STOP = re.compile(r"(?<!Fig)(?<!Figs)(?<!Eq)(?<!Eqs)\. (?=[A-Z])")


def anchor(heading: str) -> str:
    """Name a heading's anchor as Jupyter does, so that one link serves notebook and site."""
    return heading.replace(" ", "-")


def claims_csv(entries: Mapping[str, Entry]) -> str:
    """Return the text of ``claims.csv``. A value such as -1.50 stays a number."""
    text = io.StringIO()
    writer = csv.DictWriter(text, Claim._fields, lineterminator="\n")
    writer.writeheader()
    for entry in entries.values():
        for claim in entry.claims:
            numbers = {field: claim[field] for field in VALUES if is_number(claim[field])}
            writer.writerow({field: as_text(cell) for field, cell in claim.items()} | numbers)
    return text.getvalue()


def gallery(entries: Mapping[str, Entry]) -> str:
    """Return the Markdown of the gallery. The entries go by their notebook's file name."""
    every = [claim for entry in entries.values() for claim in entry.claims]
    statuses = [claim["status"] for claim in every if claim["item"] != OURS]
    parts = [
        "# Gallery",
        "Every figure, table and claim, as `fatiguelib reproduce` computed it. "
        f"Of {len(statuses)} claims of the sources, {statuses.count('agrees')} agree and "
        f"{statuses.count('differs')} differ; the notebooks say why. "
        f"Another {len(every) - len(statuses)} are our own. "
        "[claims.csv](claims.csv) lists them all.",
    ]
    if any(entry.exhibits for entry in entries.values()):
        parts.append("## Index")
    for name, entry in entries.items():
        if entry.exhibits:
            parts += [f"**{entry.title or escape(name)}**", _thumbnails(entry.exhibits)]
    parts += [
        "## The basis",
        "The *basis* of a claim says what agreement is worth. That of a figure describes its "
        "input, also where the figure itself is our addition.",
        "\n".join(f"- **{basis}**: {meaning}." for basis, meaning in BASES.items()),
    ]
    for name, entry in entries.items():
        if entry.claims or entry.exhibits:
            parts += _chapter(name, entry)
    return "\n\n".join(filter(None, parts)) + "\n"


def _chapter(name: str, entry: Entry) -> list[str]:
    """Return the paragraphs of one notebook: each exhibit with its claims, then the rest."""
    parts = [f"## {entry.title or name}"]
    if entry.note:
        parts.append(f"**{escape(entry.note)}**")
    claims = [claim for claim in entry.claims if claim["item"] != OURS]
    for shown in entry.exhibits:
        file, item = shown["file"], shown["item"]
        title, remarks = _title_and_remarks(shown)
        link = f"![{escape(shown['text'])}]" if file.endswith(PICTURES) else f"[{file}]"
        about = (
            f"{remarks} Basis: **{shown['basis']}**. Name: {escape(_name(shown))}. "
            f"Notebook: [{escape(name)}](../notebooks/{name})."
        )
        parts += [
            f'<a id="{_target(shown)}"></a>',
            f"### {title}",
            f"{link}({file})",
            about.strip(),
            claims_table([claim for claim in claims if claim["item"] == item]),
        ]
        claims = [claim for claim in claims if claim["item"] != item]
    if claims:
        parts += ["### Claims in the text", claims_table(claims)]
    if ours := [claim for claim in entry.claims if claim["item"] == OURS]:
        parts += ["### Our own results", ours_table(ours)]
    return parts


def _name(shown: Exhibit) -> str:
    """Return what ``--figure`` calls an exhibit."""
    return shown["file"].rpartition(".")[0]


def _target(shown: Exhibit) -> str:
    """Return an exhibit's anchor. Those of headings differ from one viewer to another."""
    return quote(_name(shown).replace("/", "-"))


def _title_and_remarks(shown: Exhibit) -> tuple[str, str]:
    """Split a caption after its first sentence. The title gets the number, if there is one."""
    first, *rest = FULL_STOP.split(" ".join(shown["text"].split()), maxsplit=1)
    title = ". ".join(filter(None, [shown["item"], first.removesuffix(".")]))
    return escape(title or _name(shown)), escape("".join(rest))


def _thumbnails(exhibits: Sequence[Exhibit]) -> str:
    """Return a table of small pictures and titles, each a link to its exhibit."""
    cells = []
    for shown in exhibits:
        label, _ = _title_and_remarks(shown)
        if shown["file"].endswith(PICTURES):
            label = f'<img src="{quote(shown["file"])}" width="170" alt=""><br>{label}'
        cells.append(f'<a href="#{_target(shown)}">{label}</a>')
    cells += [""] * (-len(cells) % ACROSS)
    rows = [cells[i : i + ACROSS] for i in range(0, len(cells), ACROSS)]
    return _table([""] * ACROSS, rows)


def claims_table(claims: list[dict[str, str]]) -> str:
    """Return claims as a Markdown table. The status is first, where a phone shows it."""
    marks = {"agrees": "✓ agrees", "differs": "**✗ differs**"}
    fields = [*VALUES, "basis"]
    rows = []
    for claim in claims:
        status = marks.get(claim["status"], f"○ {claim['status']}")
        text = f"*{escape(claim['item'])}:* {escape(claim['claim'])}"
        rows.append([status, text, *(escape(claim[field]) for field in fields)])
    return _table(["Status", "Claim", *map(str.capitalize, fields)], rows)


def ours_table(claims: list[dict[str, str]]) -> str:
    """As `claims_table`, for our own results: they have no published value to agree with."""
    marks = {"agrees": "✓ holds", "differs": "**✗ fails**"}
    rows = []
    for claim in claims:
        status = marks.get(claim["status"], f"○ {claim['status']}")
        rows.append([status, escape(claim["claim"]), escape(claim["computed"])])
    return _table(["Status", "Our result", "We find"], rows)


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if rows else ""
