"""Finding the table in a text file, by a vote of its rows.

Each row is reduced to the kinds of its cells: ``0.5, 12:00, ok`` is a number, a stamp and
text, or "nst". The table is the kind of row that holds the most numbers, under the delimiter
that reads those rows best. A gap votes as the number that it stands for.
"""

import re
from itertools import zip_longest
from typing import NamedTuple, TypeVar

import numpy as np

from ..numbers import is_value, marks, only_words
from .lines import Line
from .rows import COMMENT, Row, split

DELIMITERS = "\t;|, "  # where two read a file equally well, the earlier is taken
Item = TypeVar("Item")


class Pattern(NamedTuple):
    """What the rows of a table are like."""

    kinds: str  #: a letter for each cell, as `Row.kinds` has them

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.kinds)

    @property
    def key(self) -> int:
        """The first column that holds numbers or stamps."""
        return self.width - len(self.kinds.lstrip("t-"))

    def fits(self, row: Row) -> bool:
        """Is this a row of the table, in which some values may be missing?"""
        cells = dict(enumerate(row.kinds))
        if len(row.cells) < self.width or cells.get(self.key) != self.kinds[self.key]:
            return False
        has_word = any(cells.get(j) == "t" for j, kind in enumerate(self.kinds) if kind == "n")
        return not has_word and "n" not in row.kinds[self.width :]

    def nearly_fits(self, row: Row) -> bool:
        """Does the row begin as the data does, or with a gap? Then it is data, if damaged."""
        if row.cells[1:] and row.cells == ["", *map(str, range(len(row.cells) - 1))]:
            return False  # the names that pandas makes up, beside its index
        kind = row.kinds[self.key : self.key + 1] or "-"
        if kind == "-":
            is_banner = len(row.cells) < self.width and not row.line.strip("*#- ")
            return not (is_banner or only_words(row.cells) or len(row.cells) <= self.key)
        return kind in ("n", self.kinds[self.key])

    def is_heading(self, row: Row) -> bool:
        """Has the row a word for each column?"""
        return sum(map(bool, row.cells)) >= self.width - self.key and only_words(row.cells)


def vote(rows: list[Row]) -> list[Row]:
    """Return the rows of the kind that holds the most numbers, or none if no row has one.

    Settings, such as ``Gain 2.0 1.5``, may outnumber a short table. They start with a word and
    come first. So a kind that starts with a word loses to three rows below it that do not.
    """
    alike: dict[str, list[Row]] = {}
    for row in rows:
        if "n" in row.kinds:
            ballot = row.kinds.replace("-", "n").ljust(len(row.cells), "n")
            alike.setdefault(ballot, []).append(row)
    ranked = sorted(alike.values(), key=_votes)
    best = ranked[-1] if ranked else []
    if len(best) == 1 and best[0].kinds.count("t") > 2 * best[0].kinds.count("n"):
        return []  # a sentence with a number in it
    if best and best[0].kinds[0] == "t":
        below = [g for g in ranked if g[0].kinds[0] != "t" and g[0].number > best[-1].number]
        return below[-1] if below and len(below[-1]) > 2 else best
    return best


def _votes(rows: list[Row]) -> tuple[bool, int, int]:
    """A kind that comes only once is a title, unless all do. At a tie, the later one wins."""
    kinds = "".join(row.kinds for row in rows)
    return len(rows) > 1, kinds.count("n") + kinds.count("s"), rows[-1].number if rows else 0


def find_pattern(rows: list[Row]) -> Pattern:
    """Return the pattern of the table among these rows. A column mostly of gaps has "-"."""
    winners = vote(_voters(rows, sum(len(row.line) for row in rows)))
    if not winners:
        raise ValueError("there are no rows of numbers")
    kinds = zip_longest(*(row.kinds for row in winners), fillvalue="-")
    columns = ["".join(column).replace("-", "") for column in kinds]
    most = max(column.count("n") for column in columns)
    return Pattern("".join(c[0] if 2 * len(c) >= most else "-" for c in columns))


def _voters(lines: list[Item], characters: int) -> list[Item]:
    """Return enough lines for a vote, evenly spread: 120, or as few as 12 if they are long."""
    return lines[:: 1 + max(len(lines) // 120, min(characters // 30_000, len(lines) // 12))]


def choose_delimiter(sample: list[Line], decimal: str | None) -> str:
    """Find the rows of the table by any delimiter, and then the one that reads them best."""
    lines = [(n, text) for n, text in sample if text.strip() and not COMMENT.match(text)]
    lines = [(n, text) for n, text in lines if text.count('"') % 2 == 0]
    lines = _voters(lines, sum(len(text) for _, text in lines))
    present = [d for d in DELIMITERS if d == "\t" or any(d in text for _, text in lines)]
    found = max((vote(list(split(lines, d))) for d in present), key=_votes)
    if not found:
        return ","
    data = [(row.number, row.line) for row in found]
    top = [text.strip() for n, text in sample if n < found[0].number]
    titles = [text for text in top if re.search(r"[^\W\deE]|^\W*[eE]", text)][-8:]
    best = max(present, key=lambda delimiter: _merit(data, titles, delimiter))
    texts = [text.strip() for n, text in lines if n >= found[0].number or not titles]
    texts = [text for text in texts if marks(text) and not text.endswith(",")]
    if best in ", " and len(texts) > 0.75 * len(data):
        return _one_number_or_two(texts, best, titles[-1] if titles else "", decimal)
    return best


def _merit(data: list[Line], titles: list[str], delimiter: str) -> tuple[int, ...]:
    """Judge a delimiter by the rows of data. Each test counts only if those before it tie."""
    rows = vote(list(split(data, delimiter)))
    if len(rows) < len(data) / 4:
        return (0,)
    cells = [cell for row in rows for cell in row.cells]
    words = [cell for cell in cells if not is_value(cell) and re.search(r"\d", cell)]
    # Names are often typed with blanks, even above columns that have tabs.
    headings = [
        h for d in {delimiter, delimiter.expandtabs(1)} for h in split(enumerate(titles), d)
    ]
    width = max(row.used for row in rows)
    return (
        not any(re.search(r"\t|[;|]$|[\d.],$", cell) for cell in cells),  # no delimiter is left
        any(1 < h.used == width and only_words(h.cells) for h in headings),  # the names fit
        not any(re.search(r"\d\s*[;|, ]\s*[-+.\d]", word) for word in words),  # no two numbers
        delimiter in "\t;|" and len(cells) > len(rows),  # these never stand within a number
        -len(words),
        len(cells),
    )


def _one_number_or_two(texts: list[str], mark: str, name: str, decimal: str | None) -> str:
    """Settle rows such as ``1,5`` or ``1 234``. A single column is read with tabs."""
    if (name and mark not in name) or mark == decimal or not all(mark in t for t in texts):
        return mark if mark in name and mark != decimal else "\t"
    firsts = [int(first) for text in texts if (first := text.partition(mark)[0]).isdecimal()]
    steps = np.diff(firsts).tolist()
    is_counter = len(firsts) == len(texts) > 2 and min(steps) > 0
    if is_counter and steps.count(min(steps)) >= 0.95 * len(steps):
        return mark
    if mark == " " or (name and ", " not in name):
        return mark
    raise ValueError(
        f"{texts[0][:40]!r} may be one number or two; give --decimal , or --delimiter comma"
    )
