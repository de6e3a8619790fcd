"""Finding the table in a text file, by a vote of its rows.

Each row is reduced to the kinds of its cells: ``0.5, 12:00, ok`` is a number, a stamp and
text, or "nst". The table is the kind of row that holds the most numbers, under the delimiter
that reads those rows best. A gap votes as the number that it stands for.
"""

import re
from collections import Counter
from itertools import chain, pairwise, zip_longest

import numpy as np

from ...checks import warn
from ..columns import TIME_NAME
from ..numbers import is_value, is_word, kind_of, marks, only_words, rises, values_of
from .lines import Line
from .rows import COMMENT, LABEL, Row, split

_DELIMITERS = "\t;|, "  # where two read a file equally well, the earlier is taken
_TWO_NUMBERS = re.compile(r"\d(?! \d\d?:\d)\s*[;|, ]\s*[-+.\d]")  # unlike "5 Mar 2024 10:00"
_MOST_ABOVE = 200  # rows in a table of results above the data; a longer one is the data itself


class Pattern:
    """What the rows of the table are like. A column that is mostly gaps has the kind "-"."""

    def __init__(self, rows: list[Row]) -> None:
        winners = vote(rows[:: _spacing([row.line for row in rows])])
        if not winners:
            raise ValueError("there are no rows of numbers")
        kinds = zip_longest(*(row.kinds for row in winners), fillvalue="-")
        columns = ["".join(column).replace("-", "") for column in kinds]
        most = max(column.count("n") for column in columns)
        self.kinds = "".join(c[0] if 2 * len(c) >= most else "-" for c in columns)
        self.width = len(self.kinds)
        self.key = self.width - len(self.kinds.lstrip("t-"))  # the first column of values

    def fits(self, row: Row) -> bool:
        """Is this a row of the table, in which some values may be missing?"""
        cells = dict(enumerate(row.kinds))
        if len(row.cells) < self.width or cells.get(self.key) != self.kinds[self.key]:
            return False
        has_word = any(cells.get(j) == "t" for j, kind in enumerate(self.kinds) if kind == "n")
        return not has_word and "n" not in row.kinds[self.width :]

    def nearly_fits(self, row: Row) -> bool:
        """Does the row begin as the data does, or with a gap? Then it is data, if damaged."""
        if row.comment or row.cells == ["", *map(str, range(len(row.cells) - 1 or 1))]:
            return False  # the latter are the names that pandas makes up, beside its index
        if (kind := kind_of(row.cell(self.key))) == "-":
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


def _spacing(lines: list[str]) -> int:
    """Every so many lines has a vote. That makes 120 voters, or only 12 if they are long."""
    return 1 + max(len(lines) // 120, min(sum(map(len, lines)) // 30_000, len(lines) // 12))


def choose_delimiter(sample: list[Line], decimal: str | None) -> str:
    """Find the rows of the table by any delimiter, and then the one that reads them best."""
    lines = [(n, text) for n, text in sample if text.strip() and not COMMENT.match(text)]
    lines = [(n, text) for n, text in lines if text.count('"') % 2 == 0]
    lines = lines[:: _spacing([text for _, text in lines])]
    present = [d for d in _DELIMITERS if d == "\t" or any(d in text for _, text in lines)]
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
    headings = split(enumerate(titles), delimiter), split(enumerate(titles), " ")
    names = chain(*headings) if delimiter == "\t" else headings[0]
    names = (row for row in names if not any(cell.startswith((",", ";")) for cell in row.cells))
    width = max(row.used for row in rows)
    return (
        not any(re.search(r"\t|(^|\d)[;|,]$", cell) for cell in cells),  # no delimiter is left
        any(1 < h.used == width and only_words(h.cells) for h in names),  # the names fit
        not any(map(_TWO_NUMBERS.search, words)),
        delimiter in "\t;|" and len(cells) > len(rows),  # these never stand within a number
        -len(words),
        len(cells),
    )


def _one_number_or_two(texts: list[str], mark: str, name: str, decimal: str | None) -> str:
    """Settle rows such as ``1,5`` or ``1 234``. A single column is read with tabs."""
    if mark == decimal or not all(mark in text for text in ([name] if name else texts)):
        return "\t"
    firsts = [int(first) for text in texts if (first := text.partition(mark)[0]).isdecimal()]
    steps = [b - a for a, b in pairwise(firsts)] if len(firsts) == len(texts) > 2 else [0]
    is_counter = min(steps) > 0 and steps.count(min(steps)) >= 0.95 * len(steps)
    if is_counter or mark == " " or (name and ", " not in name):
        return mark
    advice = "give --decimal , or --delimiter comma"
    raise ValueError(f"{texts[0][:40]!r} may be one number or two; {advice}")


def find_first_row(rows: list[Row], table: Pattern, has_names: bool) -> int:
    """Return the position of the first row of data.

    The table starts with the first run of rows that fit, and with the damaged rows just above.
    Unless the user `has_names` to go by, a few rows above a new heading are no such run.
    """
    fitting = (k for k, row in enumerate(rows) if table.fits(row))
    start = next(fitting, 0)
    earlier = [sorted(row.cells) for row in rows[:start]] + [r.cells[:1] for r in rows[:start]]
    is_headed = any(map(table.is_heading, rows[:start]))
    upper_half = rows[: len(rows) // 2 + 1]  # the data is longer than any table above it
    for k, row in enumerate(upper_half[:_MOST_ABOVE]):
        if k > start and table.width > 1 and table.is_heading(row) and not has_names:
            is_lone = k == start + 1 and not is_headed
            is_apart = row.number > rows[k - 1].number + 1 and k < len(rows) // 2
            is_new = sorted(row.cells) not in earlier and row.cells[:1] not in earlier
            if is_new and (is_lone or is_apart):
                start = next((later for later in fitting if later > k), start)
                break
    while start and table.nearly_fits(rows[start - 1]):
        start -= 1
    # Where the data starts with text, statistics such as "Max, 530" look just like it.
    labelled = [any(map(LABEL.fullmatch, row.cells[: table.key])) for row in rows[start:]]
    if labelled[0] and not any(labelled[len(labelled) // 3 : -len(labelled) // 3]):
        return start + (labelled.index(False) if False in labelled else 0)
    # Rows such as "start, 7" that fill the space up to the names are damaged data too.
    for top in range(start, 0, -1):
        row, first = rows[top - 1], rows[top - 1].cells[0]
        if table.is_heading(row):
            return top
        is_apart = row.number + 1 < rows[top].number or row.used > table.width
        if is_apart or "n" not in row.kinds or TIME_NAME.match(first) or LABEL.fullmatch(first):
            break
    return start


def is_numbering(rows: list[Row], source: str) -> bool:
    """Is a first row ``0,1,2`` the names that pandas makes up? If it may be, say so."""
    top, rest = rows[0], [row for row in rows[1:200] if is_value(row.cells[0])]
    if top.cells != [str(j) for j in range(len(top.cells))] or len(rest) < 2:
        return False
    columns = [[row.cell(j) for row in rest] for j in range(len(top.cells))]
    floats = [cells for cells in columns if not any(c.lstrip("-").isdecimal() for c in cells)]
    # A program that writes 0 for zero does not write 5.0 for five.
    if any(re.search(r"[.,](0|\d{16,})$|:", cell) for cells in floats for cell in cells):
        return True
    first = values_of(columns[0])
    if columns[1:] and first.size > 1 and np.all(np.diff(first[:3]) > 0):
        return bool(first[0] <= 0)  # time starts in the second row, or else in the first
    is_far_off = first.size and abs(first.mean()) > 3 * np.ptp(first) > 0
    if floats and (columns[1:] or is_far_off):
        return True
    if floats or is_far_off:
        warn(
            f"{source}: row {top.number} is counted, but may be the column numbers that pandas "
            f"writes; if so, give --first-row {top.number + 1}"
        )
    return False


def fewest_cells(body: list[Row], table: Pattern) -> int:
    """Return the fewest cells of a whole row: a channel may end early, and its cells with it.

    That takes several short rows, whose last values are like the others in their column.
    """
    rows = [row for row in body if is_value(row.cell(table.key))]
    sizes = Counter(len(row.cells) for row in rows)
    for size in sorted(sizes):
        if 2 * sizes[size] > len(rows):
            return size
        short = values_of(row.cells[-1] for row in rows if len(row.cells) == size)
        longer = values_of(row.cells[size - 1] for row in rows if len(row.cells) > size)
        is_alike = not longer.size or all(abs(short - np.median(longer)) <= 3 * np.ptp(longer))
        if sizes[size] > 1 and size > table.key + 1 and is_alike:
            return size
    return table.width


def find_footer(
    body: list[Row], table: Pattern, fewest: int, unfinished: int | None, is_timed: bool
) -> dict[int, str]:
    """Return the rows at the end that are no samples, each with the reason.

    They lie below the last row that has all its values. A row of a footer has a word for its
    first value, or a label such as "Mean", or no time. No data may follow it.
    """
    key, numeric = table.key, [j for j, kind in enumerate(table.kinds) if kind in "ns"]
    whole = (
        k for k in reversed(range(len(body))) if all(is_value(body[k].cell(j)) for j in numeric)
    )
    end = next((k for k in whole if not any(map(LABEL.fullmatch, body[k].cells[:key]))), 0)
    is_timed &= all(row.cell(key) for row in body[:end][-500:])
    is_timed &= rises(row.cell(key) for row in body[: end + 1][-200:])

    footer: dict[int, str] = {}
    for above, row in pairwise(body[end:]):
        needed = min(len(above.cells) if row.number == unfinished else fewest, numeric[-1] + 1)
        is_cut = len(row.cells) < needed and any(row.cells)
        has_word = any(is_word(row.cell(j)) for j in numeric)
        is_odd = is_cut or not is_value(row.cell(key)) or row.used > len(above.cells)
        is_labelled = any(map(LABEL.fullmatch, row.cells[: key if is_timed else None]))
        has_no_time = not is_value(row.cell(key)) if footer else is_timed and not row.cell(key)
        if is_cut and row.number == unfinished and re.match(r'\s*"?[-+.\d]', row.line):
            footer[row.number] = "cut short"
        elif _looks_like_data(row, key) and not (is_cut and row is body[-1]):
            footer.clear()
        elif is_word(row.cell(key)) or (has_word and is_odd) or is_labelled or has_no_time:
            footer[row.number] = "a footer" if row.has_number else "closing words"
        elif is_cut:
            footer[row.number] = "cut short"
        else:  # data after all, so the rows above it are the parser's to refuse
            footer.clear()
    return footer if len(footer) <= 200 else {}  # more may be a second table


def _looks_like_data(row: Row, key: int) -> bool:
    """Does the row start with a value in a form that we cannot read, such as ``6 Mar 0:5``?"""
    cell = row.cell(key) or row.cells[0]
    has_label = re.search(r"%|[^\W\d]{4}", cell)  # as in "99.9 %" and "2.5 sigma"
    return bool(is_word(cell) and re.match(r"\W?\d+\D+\d", cell) and not has_label)
