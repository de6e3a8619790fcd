"""Guess where the data begins, below any titles, and where it ends, above any footer."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from ...checks import warn
from .. import numbers
from ..names import TIME_NAME
from ..numbers import is_value, is_word
from ..table import Options
from .lines import Text
from .rows import LABEL, Row
from .shape import Shape, rises, values_of


def find_first_row(
    source: Text, rows: list[Row], plain: list[Row], shape: Shape, options: Options
) -> tuple[int, dict[int, str]]:
    """Return the first row of data, and the rows above it that only look like data.

    `plain` are those of the `rows` that are no comments, and that the `options` allow.
    """
    passed: dict[int, str] = {}
    start = _start(plain, shape)
    if options.names_row is None and start and shape.width > 1:
        # A testing machine may put a short table of results above the record.
        earlier = [sorted(row.cells) for row in plain[:start]]
        for k in range(start + 1, min(len(plain) // 2, 200)):
            apart = plain[k].number > plain[k - 1].number + 1
            if apart and shape.is_heading(plain[k]) and not shape.leads(plain[k]):
                if plain[k].cells[0] in [row.cells[0] for row in plain[:start]]:
                    break  # the same table again, or one like it
                if sorted(plain[k].cells) not in earlier:
                    passed |= {row.number: "a shorter table" for row in plain[start - 1 : k]}
                    start = k + _start(plain[k:], shape)
                    break
    if options.names_row is None and start == 0 and _is_numbering(plain, source.name):
        passed[plain[0].number] = "column numbers, as pandas writes them"
        start = 1
    above = [row for row in rows if row.number < plain[start].number]
    hashes = [row for row in above if row.is_hashes]
    if shape.width == 1 and start and hashes == above[-1:] and not above[-2].comment:
        return above[-1].number, passed  # right below the name, it is a number that did not fit
    first = plain[start].number
    before = dict(source.sample).get(first - 1, "")
    if before.strip() and not before.strip(",;| \t\x1f"):  # as pandas writes a row of gaps
        passed[first - 1] = "empty"
    return first, passed


def _start(rows: list[Row], shape: Shape) -> int:
    def is_title(k: int) -> bool:
        """Is this one value, such as a date, or a row of stars, above the names?"""
        cells = [cell for cell in rows[k].cells if cell]
        alone = len(cells) == 1 and shape.width - shape.key > 1
        if re.fullmatch(r"[*#-]{3,}", "".join(cells)):
            below = takewhile(lambda row: not is_value(row.cell(shape.key)), rows[k + 1 :])
            return len(rows[k].cells) < shape.width or not all(map(shape.leads, below))
        return alone and k + 1 < len(rows) and not shape.leads(rows[k + 1])

    k = next((k for k, row in enumerate(rows) if shape.leads(row) and not is_title(k)), None)
    if k is None:
        raise ValueError("there are no rows of numbers")
    j = k  # numbers between the names and the data are data too, however damaged
    while j > 0 and any(map(numbers.marks, rows[j - 1].cells[shape.key + 1 :])):
        j -= 1
    damaged = 0 < j < k and shape.is_heading(rows[j - 1])
    return j if damaged and not TIME_NAME.match(rows[j].cells[0]) else k


def _is_numbering(rows: list[Row], source: str) -> bool:
    """Is a first row ``0,1,2`` the names that pandas makes up? If it may be, say so."""
    top, rest = rows[0], [row for row in rows[1:200] if is_value(row.cells[0])]
    width = len(top.cells)
    if top.cells != [str(j) for j in range(width)] or len(rest) < 2:
        return False
    columns = [[row.cell(j) for row in rest] for j in range(width)]
    floats = [cells for cells in columns if not any(c.lstrip("-").isdecimal() for c in cells)]
    # A program that writes 0 for zero does not write 5.0 for five.
    if any(re.search(r"[.,](0|\d{16,})$|:", cell) for cells in floats for cell in cells):
        return True
    values = [values_of(cells) for cells in columns]
    steps = np.diff([0, *values[0][:3]])
    if width > 1 and steps.size > 1 and steps[0] <= 0 < steps[1:].min():
        return True  # time starts in the second row
    if width > 1 and np.all(steps > 0):  # time starts in the first
        return False
    far = [v.size and abs(v.mean() - j) > 3 * np.ptp(v) > 0 for j, v in enumerate(values)]
    if floats and (width > 1 or any(far)):
        return True
    if floats or any(far):
        warn(
            f"{source}: row {top.number} is counted, but may be the column numbers that pandas "
            f"writes; if so, give --first-row {top.number + 1}"
        )
    return False


def fewest_cells(body: list[Row], shape: Shape) -> int:
    """Return the fewest cells of a whole row: a channel may end early, and its cells with it.

    That takes several short rows, whose last values are like the others in their column.
    """
    rows = [row for row in body if is_value(row.cell(shape.key))]
    sizes = Counter(len(row.cells) for row in rows)
    for size in sorted(sizes):
        if 2 * sizes[size] > len(rows):
            return size
        short = values_of(row.cells[-1] for row in rows if len(row.cells) == size)
        longer = values_of(row.cells[size - 1] for row in rows if len(row.cells) > size)
        is_alike = not longer.size or all(abs(short - np.median(longer)) <= 3 * np.ptp(longer))
        if sizes[size] > 1 and size > shape.key + 1 and is_alike:
            return size
    return shape.width


def find_footer(
    body: list[Row],
    shape: Shape,
    names: list[str],
    fewest: int,
    unfinished: int | None,
    options: Options,
) -> dict[int, str]:
    """Return the rows at the end that are no samples, each with the reason."""
    key = shape.key
    whole = [row for row in body if is_value(row.cell(key)) and row.used >= shape.width]
    if not whole:
        return {}
    usual = whole[: max(2, len(whole) // 2)][-200:]
    numeric = [j for j in range(shape.width) if is_value(usual[-1].cell(j))]
    clocks = [j for j in numeric if j == key or re.match("(?i)t|zeit|date", names[j])]
    clocks = [j for j in clocks[:9] if rises(row.cell(j) for row in whole[-200:])]
    timed = key in clocks and options.time != "none"
    timed &= all(row.cell(key) for row in body[-500:] if row.number < whole[-1].number)
    # A label such as "Mean" starts the footer, unless labels are usual, or are remarks on time.
    places = slice(key if timed else None)
    last_rows = usual[-20:] + body[-20:]
    labelled = [row.number for row in last_rows if any(map(LABEL.fullmatch, row.cells[places]))]
    summary = labelled[0] if labelled else np.inf
    if summary <= usual[-1].number or (not key and summary < whole[-1].number):
        summary = np.inf

    def reason(row: Row) -> str | None:
        cut = len(row.cells) < min(fewest, numeric[-1] + 1)
        if row.number == unfinished:
            cut = cut or len(row.cells) < min(len(body[-2].cells), numeric[-1] + 1)
            if cut and re.match(r'\s*"?[-+.\d]', row.line):
                return "cut short"
        has_word = any(is_word(row.cell(j)) for j in numeric)
        if is_word(row.cell(key)) or row.number >= summary:
            return "a footer"
        if has_word and (cut or not row.cell(key) or row.used > len(names)):
            return "a footer"
        if timed and not any(row.cell(j) for j in clocks):
            return "a footer, with no time"
        return "cut short" if cut and any(row.cells) else None

    footer = {}
    for row in reversed(body[1:]):
        if not (why := reason(row)):
            break
        footer[row.number] = why
    return footer if len(footer) <= 200 else {}  # more may be a second table
