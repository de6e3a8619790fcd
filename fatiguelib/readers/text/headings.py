"""Guess the names and the units of the columns, from the rows above the data."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace

from ..columns import TIME_NAME, UNIT, split_unit
from ..numbers import is_word, only_words, rises
from ..table import Options
from .find import Pattern
from .rows import LABEL, WORD, Row, cells_of

Headings = tuple[Row | None, Row | None]  # the names, and the units
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|{UNIT.pattern}|[yYdDhH]+[-/:.].*")
_NEAREST = 20  # the rows above the data that may hold its names, unless more have its width


def find_headings(
    above: list[Row], width: int, delimiter: str, first: int, options: Options
) -> Headings:
    """Return the row of names and the row of units, each with a cell for each column."""
    given = {row.number: _regroup(row, width, delimiter) for row in above[-500:] + above[:500]}
    if options.names_row is None:
        near = _near_the_data([given[row.number] for row in above[-500:]], width, delimiter)
        others = [row for row in near if row.number != options.units_row]
        names, units = _guess(others, width, delimiter, first)
    else:
        names = _given(given, options.names_row, "names")
        below = [row for number, row in given.items() if names and number == names.number + 1]
        units = below[0] if below and are_units(below[0].cells) else None
    if options.units_row is not None:
        units = _given(given, options.units_row, "units")
    if names and units and units.used != width and not _is_delimited(units, delimiter):
        units = _under(names, units)
    return names, units


def _near_the_data(above: list[Row], width: int, delimiter: str) -> list[Row]:
    """Return the nearest rows. Where each channel has many settings, return all of those."""
    top = len(above)
    while top and above[top - 1].used == width and _is_delimited(above[top - 1], delimiter):
        top -= 1
    return above[top:] if len(above) - top > _NEAREST else above[-_NEAREST:]


def _given(rows: dict[int, Row], number: int, what: str) -> Row | None:
    if number and number not in rows:
        raise ValueError(f"row {number} has no {what}: it is empty, or not above the data")
    return rows.get(number)


def _guess(above: list[Row], width: int, delimiter: str, first: int) -> Headings:
    """Of the rows that have a cell for each column, take the one most like names."""

    def fits(row: Row) -> bool:
        if delimiter == " " or (row.comment and not _tell_time(row)):
            return row.used == width and (not row.comment or _may_be_names(row, above[-1]))
        return row.used >= width

    def units_of(row: Row) -> Row | None:
        below = next((other for other in above if other.number > row.number), None)
        if below is None or below.comment > row.comment:
            return None
        is_seconds = _tell_time(row) and fits(below) and UNIT.fullmatch(below.cells[0])
        return below if are_units(below.cells) or is_seconds else None

    def likeness(row: Row) -> tuple[bool, ...]:
        """Each sign counts only if those before it tie."""
        return has_units(row), is_next_to_data(row), _tell_time(row), only_words(row.cells)

    def has_units(row: Row) -> bool:
        units = None if are_units(row.cells) else units_of(row)
        if units is None or units is above[-1]:
            return units is not None
        is_section = units.used == 1 and not UNIT.fullmatch(bare(units.cells[0]))  # as [Data]
        return are_units(units.cells[:1]) and not is_section

    def is_next_to_data(row: Row) -> bool:
        if not plain or row is not plain[-1] or row.used != width:
            return False
        is_statistic = LABEL.fullmatch(row.cells[0])  # as in "Max, 530"
        return only_words(row.cells) or (row.number + 1 == first and not is_statistic)

    plain = [row for row in above if not row.comment]
    if names := max(filter(fits, reversed(above)), key=likeness, default=None):
        return names, units_of(names)
    if plain and delimiter != " " and sum(map(bool, plain[-1].cells)) > 1:
        found = f"row {plain[-1].number} has {plain[-1].used} names for {width} columns"
        if delimiter == ",":
            raise ValueError(f"{found}; decimal commas need another delimiter")
        raise ValueError(f"{found}; if it is a title, give --names-row 0")
    return None, None


def _may_be_names(comment: Row, last: Row) -> bool:
    """numpy.savetxt writes names as the last comment. Earlier ones must look the part."""
    is_worded = len(comment.cells) > 1 and all(cell[:1].isalpha() for cell in comment.cells)
    is_above_units = comment.number + 1 == last.number and are_units(last.cells)
    return comment is last or is_worded or is_above_units


def _tell_time(row: Row) -> bool:
    names = [split_unit(cell)[0] for cell in row.cells]
    return only_words(row.cells) and any(TIME_NAME.fullmatch(n) or n == "t" for n in names)


def are_units(cells: list[str]) -> bool:
    """Do half of these cells look like units?"""
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT_CELL.fullmatch(cell)) for cell in filled)
    timed = any(TIME_NAME.fullmatch(cell) and not UNIT.fullmatch(cell) for cell in filled)
    return 0 < len(filled) <= 2 * units and not timed


def bare(unit: str) -> str:
    """Return a unit without the brackets around it."""
    return unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit


def _is_delimited(row: Row, delimiter: str) -> bool:
    return delimiter != " " and delimiter in row.line


def _regroup(row: Row, width: int, delimiter: str) -> Row:
    """Split a heading anew, if that gives a cell for each column.

    Names may hold spaces, as in ``Blade moment (kN m)``, or be parted otherwise than the data.
    """
    if row.comment and row.used > width and not row.cells[0]:
        return replace(row, cells=row.cells[1:])
    if width == 1 or _is_delimited(row, delimiter):
        return row
    if len(row.cells) == width and not row.cells[0].endswith(","):
        return row
    aligned = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", row.line.strip())]
    words = _join_units(cells_of(row.line, " "))
    for cells in (aligned, words, cells_of(row.line, ",")):
        if len(cells) == width and not cells[0].endswith(","):
            regrouped = replace(row, cells=cells)
            if delimiter == " " and cells in (aligned, words):
                return regrouped
            is_plain = cells is aligned or all(map(_UNIT_CELL.fullmatch, cells))
            if only_words(cells) and (is_plain or _tell_time(regrouped)):
                return regrouped
    return row


def _join_units(words: list[str]) -> list[str]:
    names: list[str] = []
    for word in words:
        is_unit = word.startswith(("(", "[")) and names and not names[-1].endswith((")", "]"))
        is_date_time = len(names) == 1 and (names[0].lower(), word.lower()) == ("date", "time")
        if is_unit or is_date_time:
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _under(names: Row, units: Row) -> Row:
    """Where a unit is missing, give each of the others to the one name that it stands under."""
    line, begins, ends = names.line.expandtabs(), [], list[int]()
    for name in names.cells:
        begins.append(line.find(name, ends[-1] if ends else 0))
        ends.append(begins[-1] + len(name))
    cells = [""] * len(names.cells)
    aligned = "  " in units.line.expandtabs().strip()
    for unit in WORD.finditer(units.line.expandtabs()):
        over = range(bisect_right(ends, unit.start()), bisect_left(begins, unit.end()))
        if aligned and len(over) == 1:
            cells[over[0]] = unit[0]
    return replace(units, cells=cells)


def has_row_names(
    above: list[Row], body: list[Row], table: Pattern, delimiter: str, options: Options
) -> bool:
    """R writes a name for each row, and none for that column."""
    named = [row for row in above if options.names_row in (None, row.number)]
    if not named or named[-1].comment or named[-1].used != table.width - 1 or not body:
        return False
    names, rows = named[-1], [row for row in body[:50] if row.used == table.width]
    if not only_words(names.cells) or len({row.cells[0] for row in rows}) < len(rows):
        return False
    if len(named) > 1 and named[-2].used == table.width:  # units, of which one is missing
        return False
    if all(row.line.lstrip().startswith('"') for row in [names, *rows]):
        return all(row.cells[0].isdecimal() or is_word(row.cells[0]) for row in rows)
    counted = [row.cells[0] for row in rows] == [str(i + 1) for i in range(len(rows))]
    has_points = any("." in row.line for row in rows)  # so no comma is a decimal comma
    timed = bool(TIME_NAME.fullmatch(split_unit(names.cells[0])[0])) or names.cells[0] == "t"
    if table.width < 3 or (timed and not rises(row.cells[1] for row in rows)):
        return False
    return (counted or table.key == 1) and (delimiter != "," or has_points)
