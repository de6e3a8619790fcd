"""From rows of text cells to a `Table`: find the data, its names and its units."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from . import numbers
from .table import STAMP, TIME_NAME, Column, Table, warn

HEAD = 5000  # rows from which the layout and the notation are learnt
CHUNK = 50_000  # rows converted at a time

_GAP = re.compile(
    r"[-+]?(nan|inf\w*)|n/?a|null|none|err\w*|ov\w*r\w*|missing|#.+|\*+|--+|\?", re.I
)
_ATOM = (
    r"(?:[kmcdMGµμu]?(?:s|m|N|Nm|Pa|V|A|W|g|Hz|ε|e|eps|strain|lbf?|rad|J)|kNm|[Ss]ec\w*|min|h|deg\w*"
    r"|°\w?|%|-|1|rpm|[kp]si|kips?|bar|in|ft|micro\w+|[Vv]olts?|TS|RN|Smp|Avg)(?:\^?[23²³])?"
)
_UNIT = re.compile(rf"[(\[].*[)\]]|{_ATOM}(?:[-/·*. ]{_ATOM})*|[yYdDhH]+[-/:.].*")


class Row(NamedTuple):
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[str]
    comment: bool = False


def is_value(cell: str) -> bool:
    """Is this a number or a time stamp?"""
    return bool(numbers.marks(cell) or STAMP.fullmatch(cell))


def to_table(source: str, rows: Iterator[Row], delimiter: str, decimal: str | None) -> Table:
    """Build the table. `delimiter` is a space for blanks, and empty for a worksheet."""
    head = [row._replace(cells=[c.strip() for c in row.cells]) for row in islice(rows, HEAD)]
    start, width = _find_data(head)
    names, units = _header(head[:start], width, delimiter, source)
    width = len(names)
    body = [row for row in head[start:] if not row.comment]
    if len(body) == 1 and width > 5 and not any(names):  # a row vector, as MATLAB writes one
        body = [Row(body[0].number, [cell]) for cell in body[0].cells[:width]]
        names, units, width = [""], [""], 1
    styles = _notations(body, width, delimiter, decimal)

    parts: list[list[tuple[np.ndarray, np.ndarray | None]]] = [[] for _ in names]
    data, lines = chain(body, (row for row in rows if not row.comment)), []
    while chunk := list(islice(data, CHUNK)):
        lines.append(np.array([row.number for row in chunk]))
        cells = [r.cells if len(r.cells) == width else _fit(r, width, delimiter) for r in chunk]
        for part, texts, style in zip(parts, zip(*cells, strict=True), styles, strict=True):
            part.append(numbers.parse(texts, style))

    columns = []
    for name, unit, part in zip(names, units, parts, strict=True):
        column = Column(name, np.concatenate([values for values, _ in part]), unit)
        if any(text is not None for _, text in part):
            column.text = np.concatenate(
                [np.full(v.size, None) if t is None else t for v, t in part]
            )
        if name or column.text is not None or not np.isnan(column.values).all():
            columns.append(column)
    return Table(source, columns, np.concatenate(lines))


def _used(cells: Sequence[str]) -> int:
    """Return the length of a row without its trailing empty cells."""
    return max((i for i, cell in enumerate(cells, 1) if cell.strip()), default=0)


def _find_data(head: list[Row]) -> tuple[int, int]:
    """Return the position of the first row of data, and the usual number of cells."""
    plain = [(i, row.cells) for i, row in enumerate(head) if not row.comment]
    late = [cells for _, cells in plain if any(map(numbers.marks, cells[:50]))]
    late = late[len(late) // 2 :][-200:]  # titles and settings come early
    if not late:
        raise ValueError("there are no rows of numbers")
    widths = Counter(map(_used, late))
    width = max(widths, key=lambda n: (widths[n], n))
    values = Counter(j for cells in late for j, cell in enumerate(cells[:50]) if is_value(cell))
    key = min(j for j in values if 2 * values[j] >= max(values.values()))
    stamped = any(STAMP.fullmatch(cell) for cells in late for cell in cells[key : key + 1])

    def leads(cells: list[str]) -> bool:
        """Does the row begin as the data does? A gap in that place is still data."""
        if cells[1:] == [str(j) for j in range(len(cells) - 1)] and cells[1:] and not cells[0]:
            return False  # the column names that pandas makes up
        cell = cells[key] if key < len(cells) else ""
        if not cell:
            return cells == [""] or any(map(is_value, cells[key:]))
        return bool(numbers.marks(cell) or _GAP.fullmatch(cell) or (stamped and is_value(cell)))

    def is_heading(cells: list[str]) -> bool:
        return sum(map(bool, cells)) >= width - key and not any(map(is_value, cells))

    for k, (i, cells) in enumerate(plain):
        if leads(cells):
            alone = sum(map(bool, cells)) == 1 < width - key
            if not (alone and plain[k + 1 :] and not leads(plain[k + 1][1])):  # as a date is
                # Numbers between the names and the data are data too, however damaged.
                j = k
                while j and any(map(numbers.marks, plain[j - 1][1][key + 1 :])):
                    j -= 1
                named = j < k and j and is_heading(plain[j - 1][1])
                return plain[j][0] if named and not TIME_NAME.match(
                    plain[k - 1][1][0]
                ) else i, width
    raise ValueError("there are no rows of numbers")


def _header(
    above: list[Row], width: int, delimiter: str, source: str
) -> tuple[list[str], list[str]]:
    """Return the names and the units, from the rows above the data."""
    plain = [row for row in above if not row.comment]
    for candidates in (plain, above):  # numpy.savetxt writes the names as a comment
        block: list[list[str]] = []
        for row in candidates[:-5:-1]:
            cells = _regroup(row.cells, width) if delimiter == " " else row.cells
            cells = (
                cells[1:] if row.comment and _used(cells) > width and not cells[0] else cells
            )
            units = _are_units(cells)
            exact = delimiter == " " or row.comment
            if (_used(cells) != width if exact else _used(cells) < width) and not units:
                break
            block.insert(0, cells)
            if not units:
                break
        if block:
            width = max(width, _used(block[0])) if delimiter != " " else width
            names, below = ([*cells, *[""] * width][:width] for cells in [*block, []][:2])
            if any(map(numbers.marks, names)):
                warn(f"{source}: {', '.join(names[:9])} were taken as names, not as data")
            return [" ".join(name.split()) for name in names], [u.strip("()[]") for u in below]
    if plain and delimiter != " " and sum(map(bool, plain[-1].cells)) > 1:
        found = f"row {plain[-1].number} has {_used(plain[-1].cells)} names for {width} columns"
        raise ValueError(found + "; decimal commas need another delimiter" * (delimiter == ","))
    return [""] * width, [""] * width


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    return 0 < len(filled) <= 2 * units and not any(
        TIME_NAME.fullmatch(c) for c in filled[:1] if c != "seconds"
    )


def _regroup(words: list[str], width: int) -> list[str]:
    """Put together names that were split at their spaces, as in ``Load (kN)``."""
    names: list[str] = []
    for word in words:
        is_unit = word.startswith(("(", "[")) and names and not names[-1].endswith((")", "]"))
        is_time = word.lower() == "time" and [name.lower() for name in names] == ["date"]
        if len(words) > width and (is_unit or is_time):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _notations(
    body: list[Row], width: int, delimiter: str, decimal: str | None
) -> list[numbers.Notation]:
    """Learn each column's notation from its own cells, or else from the other columns."""
    if decimal:
        return [numbers.Notation(decimal, True)] * width
    columns = [[r.cells[j] for r in body if j < len(r.cells)] for j in range(width)]
    own = [numbers.notation(list(dict.fromkeys(cells))[:500]) for cells in columns]
    proven = {style.decimal for style in own if style}
    shared = numbers.Notation(proven.pop(), False) if len(proven) == 1 else None
    return [
        style or shared or numbers.unproven(cells, dots_may_group=delimiter == ";")
        for style, cells in zip(own, columns, strict=True)
    ]


def _fit(row: Row, width: int, delimiter: str) -> list[str]:
    """Pad or trim a row, if it is certain that no value lands in the wrong column."""
    shifted = delimiter == " " and any(map(numbers.marks, row.cells))
    if shifted or (_used(row.cells) > width and delimiter != " "):
        raise ValueError(f"row {row.number} has {_used(row.cells)} cells, not {width}")
    return [*row.cells, *[""] * width][:width]
