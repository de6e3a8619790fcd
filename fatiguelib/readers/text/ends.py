"""Where the table begins, below any titles, and where it ends, above any footer."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ...checks import Floats, warn
from .. import numbers
from ..names import TIME_NAME
from ..numbers import is_value, is_word
from ..stamps import STAMP
from .rows import LABEL, Row
from .vote import Pattern

FOOTER = 200  # rows at most; more may be a second table


def find_first_row(rows: list[Row], table: Pattern, has_names: bool) -> tuple[int, str]:
    """Return the position of the first row of data, and what the numbers above it are.

    The table starts with the first run of rows that fit, and with the damaged rows just above.
    Unless the user `has_names` to go by, a few rows above a new heading are no such run.
    """
    start, skipped = _next_fitting(rows, 0, table), "a title"
    for k in range(start + 1, min(len(rows) // 2 + 1, 200)):
        if has_names or table.width == 1 or not table.is_heading(rows[k]):
            continue
        is_lone = k == start + 1 and not any(map(table.is_heading, rows[:start]))
        is_apart = rows[k].number > rows[k - 1].number + 1 and k < len(rows) // 2
        is_new = rows[k].cells[0] not in [row.cells[0] for row in rows[:start]]
        is_new &= sorted(rows[k].cells) not in [sorted(row.cells) for row in rows[:start]]
        if is_new and (is_lone or is_apart) and not table.nearly_fits(rows[k]):
            start, skipped = _next_fitting(rows, k, table), "a shorter table"
            break
    while start and table.nearly_fits(rows[start - 1]):
        start -= 1
    # Rows such as "start, 7" that fill the space up to the names are damaged data too.
    top = start
    while top and _has_a_word_for_a_value(rows[top - 1], rows[top], table):
        top -= 1
    return (top if top and table.is_heading(rows[top - 1]) else start), skipped


def _next_fitting(rows: list[Row], start: int, table: Pattern) -> int:
    return next((k for k in range(start, len(rows)) if table.fits(rows[k])), start)


def _has_a_word_for_a_value(row: Row, below: Row, table: Pattern) -> bool:
    is_named = TIME_NAME.match(row.cells[0]) or LABEL.fullmatch(row.cells[0])
    touches = row.number + 1 == below.number and row.used <= table.width
    return touches and "n" in row.kinds[table.key + 1 :] and not is_named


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

    They lie below the last row that has all its values. A footer starts at the first of them
    that has a word for its first value, or a label, or no time, and is not followed by data.
    """
    key, numeric = table.key, [j for j, kind in enumerate(table.kinds) if kind in "ns"]
    whole = (k for k in reversed(range(len(body))) if _is_whole(body[k], numeric))
    end = next(whole, 0)
    is_timed &= all(row.cell(key) for row in body[:end][-500:])
    is_timed &= rises(row.cell(key) for row in body[: end + 1][-200:])

    footer: dict[int, str] = {}
    for above, row in pairwise(body[end:]):
        needed = min(len(above.cells) if row.number == unfinished else fewest, numeric[-1] + 1)
        is_cut = len(row.cells) < needed and any(row.cells)
        has_word = any(is_word(row.cell(j)) for j in numeric)
        is_odd = is_cut or not is_value(row.cell(key)) or row.used > len(above.cells)
        is_labelled = any(map(LABEL.fullmatch, row.cells[: key if is_timed else None]))
        if is_cut and row.number == unfinished and re.match(r'\s*"?[-+.\d]', row.line):
            footer[row.number] = "cut short"
        elif is_word(row.cell(key)) or (has_word and is_odd) or is_labelled:
            footer[row.number] = "a footer"
        elif is_timed and not row.cell(key):
            footer[row.number] = "a footer, with no time"
        elif footer and not is_value(row.cell(key)):
            footer[row.number] = "a footer"
        elif is_cut:
            footer[row.number] = "cut short"
        else:  # data after all, so the rows above it are the parser's to refuse
            footer.clear()
    return footer if len(footer) <= FOOTER else {}


def _is_whole(row: Row, numeric: list[int]) -> bool:
    is_labelled = any(map(LABEL.fullmatch, row.cells[: numeric[0]]))
    return all(is_value(row.cell(j)) for j in numeric) and not is_labelled


def values_of(cells: Iterable[str]) -> Floats:
    """Return the numbers among these cells."""
    cells = list(cells)
    values, _ = numbers.parse(cells, numbers.notation(cells) or numbers.Notation())
    return values[np.isfinite(values)]


def rises(cells: Iterable[str]) -> bool:
    """Could this be time? It could if it is stamps, or if nine steps in ten do not fall."""
    cells = list(cells)
    steps = np.diff(values_of(cells))
    is_stamps = bool(cells) and all(map(STAMP.fullmatch, cells))
    return is_stamps or bool(steps.size and steps.max() > 0 and np.mean(steps < 0) < 0.1)
