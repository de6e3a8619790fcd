"""What goes where in the gallery: a scorecard for each source, then chapter after chapter.

The wording is in ``templates/gallery.md.j2``.
"""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..protocol import OURS, outcome
from ..record import Entry, Note
from ..templates import render

FULL_STOP = re.compile(r"(?<!Fig)(?<!Figs)(?<!Eq)(?<!Eqs)\. (?=[A-Z])")


class Group(NamedTuple):
    """Claims that stand together, as in a row of a scorecard, and their figure or table."""

    claims: list[Note]
    exhibit: Note | None = None
    label: str = ""

    @property
    def outcomes(self) -> dict[str, list[Note]]:
        """The claims, by their outcome."""
        found: dict[str, list[Note]] = {}
        for claim in self.claims:
            found.setdefault(outcome(claim), []).append(claim)
        return found

    @property
    def bases(self) -> list[tuple[str, int]]:
        """Each basis with its number of claims, the commonest first; or else the figure's."""
        if self.exhibit and not self.claims:
            return [(self.exhibit["basis"], 0)]
        return Counter(claim["basis"] for claim in self.claims).most_common()

    @property
    def places(self) -> list[Note]:
        """Where to look: at a numbered figure, or else at the first claim in each notebook."""
        if self.exhibit and (self.exhibit["item"] or not self.claims):
            return [self.exhibit]
        first: dict[str, Note] = {}
        for claim in self.claims:
            first.setdefault(claim["notebook"], claim)
        return list(first.values())


class Scorecard(NamedTuple):
    """All that a source states, and the same divided into rows."""

    name: str
    title: str
    whole: Group
    rows: list[Group]


class Chapter(NamedTuple):
    """The results of one notebook."""

    entry: Entry
    sources: list[str]  #: those that have a scorecard
    figures: list[Group]
    in_text: dict[str, list[Note]]  #: by source, the claims that belong to no figure
    ours: list[Note]


def gallery(entries: Mapping[str, Entry], root: Path) -> str:
    """Return the Markdown of the gallery of the book in `root`."""
    cards = _scorecards(entries, root)
    chapters = {
        name: _chapter(name, entry, cards)
        for name, entry in entries.items()
        if entry.claims or entry.exhibits
    }
    return render("gallery.md", cards=cards, chapters=chapters)


def gathered(entries: Mapping[str, Entry], kind: str) -> list[Note]:
    """Return the "claims" or the "exhibits" of all entries, each with its notebook's name."""
    return [n | {"notebook": name} for name in entries for n in getattr(entries[name], kind)]


def described(shown: Note) -> Note:
    """Add an exhibit's name for ``--figure``, its source, and its caption in two parts."""
    name = shown["file"].rpartition(".")[0]
    first, *rest = FULL_STOP.split(" ".join(shown["text"].split()), maxsplit=1)
    parts = {"title": first.removesuffix(".") or name, "remarks": "".join(rest)}
    return shown | parts | {"name": name, "source": name.partition("/")[0]}


def _scorecards(entries: Mapping[str, Entry], root: Path) -> dict[str, Scorecard]:
    """Return a scorecard for each source that has a row, in the order of ``sources.toml``."""
    claims = gathered(entries, "claims")
    exhibits = [described(shown) for shown in gathered(entries, "exhibits")]
    path = root / "notebooks/sources.toml"
    sources = tomllib.loads(path.read_text("utf-8-sig") if path.exists() else "")
    cards = {}
    for source in dict.fromkeys([*sources, *(note["source"] for note in exhibits + claims)]):
        about = {"name": source, "title": "", "rows": []} | sources.get(source, {})
        stated = [c for c in claims if c["source"] == source and c["item"] != OURS]
        shown = {Path(e["name"]).name: e for e in exhibits if e["source"] == source}
        if rows := _rows(stated, shown, about["rows"]):
            cards[source] = Scorecard(about["name"], about["title"], Group(stated), rows)
    return cards


def _rows(claims: list[Note], exhibits: Mapping[str, Note], named: list[Note]) -> list[Group]:
    """Return the rows of a scorecard. Each claim goes to the first row that takes its item."""
    items = {name: exhibits[name]["item"] for name in sorted(exhibits)}
    numbered = [{"label": item, "figure": name} for name, item in items.items() if item]
    rows = []
    for row in [*numbered, *named, {"label": "", "items": ".*"}]:
        own = [c for c in claims if re.fullmatch(row.get("items", row["label"]), c["item"])]
        claims = [claim for claim in claims if claim not in own]
        shown = exhibits.get(row.get("figure", ""))
        if own or shown:
            rows.append(Group(own, shown, row["label"]))
    return rows


def _chapter(name: str, entry: Entry, cards: Mapping[str, Scorecard]) -> Chapter:
    """Put each claim of a notebook under its figure, with the text's, or with our own."""
    claims = gathered({name: entry}, "claims")
    exhibits = [described(shown) for shown in gathered({name: entry}, "exhibits")]
    theirs = [claim for claim in claims if claim["item"] != OURS]
    ours = [claim for claim in claims if claim["item"] == OURS]
    figures = []
    for shown in exhibits:
        own = [
            c for c in theirs if c["source"] == shown["source"] and c["item"] == shown["item"]
        ]
        figures.append(Group(own, shown))
    in_text: dict[str, list[Note]] = {}
    for claim in theirs:
        if not any(claim in figure.claims for figure in figures):
            in_text.setdefault(claim["source"], []).append(claim)
    sources = dict.fromkeys(n["source"] for n in exhibits + theirs if n["source"] in cards)
    return Chapter(entry, list(sources), figures, in_text, ours)
