"""The layout of a table that people made: where its data starts, its names and its units."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from . import numbers
from .table import GAP, STAMP, TIME_NAME, warn

HEAD = 5000  # rows from which the layout is learnt

# A comment, but not a spreadsheet's error value such as #N/A, which is a gap in the data.
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/?A\b|NV\b|#+\s*([,;\t]|$))|%|//|!)+\s?")
_ATOM = (
    r"(?:[kmcdMGµμu]?(?:s|m|N|Nm|Pa|V|A|W|g|Hz|ε|e|eps|strain|lbf?|rad|J)|[Ss]ec\w*|min|h|deg\w*"
    r"|°\w?|%|-|1|rpm|[kp]si|kips?|bar|in|ft|micro\w+|[Vv]olts?|TS|RN|Smp|Avg)(?:\^?[23²³])?"
)
_UNIT = re.compile(rf"[(\[].*[)\]]|{_ATOM}(?:[-/·*. ]{_ATOM})*|[yYdDhH]+[-/:.].*")
_DIGITS = re.compile(r"[-+.,; ]*\d[-+.,; \d]*")  # meant as a number, even if it is none


class Row(NamedTuple):
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[str]
    comment: bool = False
    line: str = ""  #: the row as written, where blanks separate the columns


def is_value(cell: str) -> bool:
    """Is this a number or a time stamp?"""
    return bool(numbers.marks(cell) or STAMP.fullmatch(cell))


def used(cells: Sequence[str]) -> int:
    """Return the length of a row without its trailing empty cells."""
    return max((i for i, cell in enumerate(cells, 1) if cell.strip()), default=0)


def find_data(head: list[Row], source: str) -> tuple[int, int]:
    """Return the number of the first row of data, and the usual number of cells."""
    rows = [row for row in head if not row.comment]
    late = [row.cells for row in rows if any(map(numbers.marks, row.cells[:50]))]
    late = late[len(late) // 2 :][-200:]  # titles and settings come early
    if not late:
        raise ValueError("there are no rows of numbers")
    widths = Counter(map(used, late))
    width = max(widths, key=lambda n: (widths[n], n))
    values = Counter(j for cells in late for j, cell in enumerate(cells[:50]) if is_value(cell))
    key = min(j for j in values if 2 * values[j] >= max(values.values()))
    stamped = any(STAMP.fullmatch(cell) for cells in late for cell in cells[key : key + 1])

    def leads(k: int) -> bool:
        """Does the row begin as the data does? A gap in that place is still data."""
        cells = rows[k].cells
        cell = cells[key] if key < len(cells) else ""
        if cells[1:] and cells == ["", *map(str, range(len(cells) - 1))]:
            return False  # the column names that pandas makes up
        if not cell:
            return cells == [""] or any(map(is_value, cells[key:]))
        if STAMP.fullmatch(cell):
            return stamped
        return bool(numbers.marks(cell) or GAP.fullmatch(cell) or _DIGITS.fullmatch(cell))

    def is_lone(k: int) -> bool:
        """Is this one value, such as a date, above the names?"""
        alone = sum(map(bool, rows[k].cells)) == 1 < width - key
        return alone and k + 1 < len(rows) and not leads(k + 1)

    def is_heading(k: int) -> bool:
        cells = rows[k].cells
        return sum(map(bool, cells)) >= width - key and not any(map(is_value, cells))

    def first_from(begin: int) -> int:
        k = next((k for k in range(begin, len(rows)) if leads(k) and not is_lone(k)), None)
        if k is None:
            raise ValueError("there are no rows of numbers")
        j = k  # numbers between the names and the data are data too, however damaged
        while j > begin and any(map(numbers.marks, rows[j - 1].cells[key + 1 :])):
            j -= 1
        damaged = begin < j < k and is_heading(j - 1) and not TIME_NAME.match(rows[j].cells[0])
        return j if damaged else k

    start = first_from(0)
    # A testing machine may put a short table of results above the record.
    for k in range(start + 1, min(len(rows) // 2, 200)):
        apart = rows[k].number > rows[k - 1].number + 1
        new = all(rows[k].cells != row.cells for row in rows[:start])
        if start and width > 1 and apart and new and is_heading(k) and not leads(k):
            warn(f"{source}: passed over a shorter table above row {rows[k].number}")
            return rows[first_from(k)].number, width
    return rows[start].number, width


def find_names(
    above: list[Row], width: int, delimiter: str, source: str
) -> tuple[list[str], list[str]]:
    """Return the names and the units, from the rows above the data."""
    plain = [row for row in above if not row.comment]
    for candidates in (plain, above):  # numpy.savetxt writes the names as a comment
        block: list[list[str]] = []
        for row in reversed(candidates[-4:]):
            cells = _regroup(row, width) if delimiter == " " else row.cells
            if row.comment and used(cells) > width and not cells[0]:
                cells = cells[1:]
            exact = delimiter == " " or row.comment
            if _are_units(cells) or used(cells) == width or (used(cells) > width and not exact):
                block.insert(0, cells)
            if not _are_units(cells):
                break
        if block:
            width = width if delimiter == " " else max(width, used(block[0]))
            names, units = ([*cells, *[""] * width][:width] for cells in [*block, []][:2])
            if any(map(numbers.marks, names)):
                warn(f"{source}: {', '.join(names[:9])} were taken as names, not as data")
            return [" ".join(name.split()) for name in names], [u.strip("()[]") for u in units]
    if plain and delimiter != " " and sum(map(bool, plain[-1].cells)) > 1:
        found = f"row {plain[-1].number} has {used(plain[-1].cells)} names for {width} columns"
        raise ValueError(found + "; decimal commas need another delimiter" * (delimiter == ","))
    return [""] * width, [""] * width


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    timed = any(TIME_NAME.fullmatch(cell) and not _UNIT.fullmatch(cell) for cell in filled)
    return 0 < len(filled) <= 2 * units and not timed


def _regroup(row: Row, width: int) -> list[str]:
    """Put together names that were split at their spaces, as in ``Blade moment (kN m)``."""
    if len(row.cells) <= width:
        return row.cells
    if len(aligned := re.split(r"\s{2,}|\t", row.line.strip())) == width:
        return aligned
    names: list[str] = []
    for word in row.cells:
        is_unit = word.startswith(("(", "[")) and names and not names[-1].endswith((")", "]"))
        if is_unit or [name.lower() for name in (*names, word)] == ["date", "time"]:
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names
