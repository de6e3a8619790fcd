"""Excel workbooks (``.xlsx``). A worksheet is turned into lines, and read as text is."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from ...checks import check_choice, warn
from ..numbers import marks
from ..source import check_size, ignoring, unpacked
from ..table import Options, Table
from ..text import read_text
from ..text.lines import HEAD, from_lines

Cell = tuple[int, int]  # a row and a column, from 1
Sheet = tuple[dict[int, list[object]], list[Cell]]  # as `_read_sheet` returns it

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")  # in the XML of a worksheet
_MERGED_ROWS = re.compile(rb'mergeCell ref="[A-Z]+(\d+):[A-Z]+(?!\1")\d')  # A2:A4, not A2:C2
_DELIMITER = "\x1f"  # a worksheet cannot hold this character


def recognises(path: Path, head: bytes) -> bool:
    """By an archive with Excel's folder in it."""
    if not head.startswith(b"PK\3\4"):
        return False
    with unpacked(path) as plain, zipfile.ZipFile(plain) as archive:
        return any(name.startswith("xl/") for name in archive.namelist())


def read(path: Path, options: Options) -> Table:
    """Read the named sheet, or else the only one that has a column of numbers.

    Stored numbers are taken as they are: `Options.decimal` applies to text alone.
    """
    with _checked(path) as file, closing(_open(file, values=True)) as book:
        sheet = _choose(book, options.sheet)
        rows, unsaved = _read_sheet(file, book[sheet], attrgetter("value"))
    width, lines = max(map(len, rows.values()), default=0), [""] * max(rows, default=0)
    check_size(8 * width * len(rows), "the content")
    for number, row in rows.items():
        lines[number - 1] = _DELIMITER.join(map(_as_text, row + [None] * (width - len(row))))
    options = replace(options, delimiter=_DELIMITER)
    try:
        table = read_text(from_lines(str(path), lines, options))
    except ValueError as error:
        raise ValueError(f"{error}; {recalculate(unsaved)}" if unsaved else error) from error
    for wanted in (options.channels or []) if unsaved else []:
        number = table.columns.index(table.find(wanted)) + 1
        if lacking := [(r, c) for r, c in unsaved if c == number and r >= table.row(0)]:
            raise ValueError(recalculate(lacking))
    if unsaved:
        warn(f"{path}: {recalculate(unsaved)}")
    del table.about["encoding"], table.about["delimiter"]
    table.about |= {"format": "Excel", "sheet": sheet}
    return table


def read_sheets(path: Path) -> dict[str, Sheet]:
    """Return the rows of each sheet, and the places of its formulas that have no value.

    A number that is shown as a percentage is given as that text, such as ``90%``.
    """
    with _checked(path) as file, closing(_open(file, values=True)) as book:
        return {page.title: _read_sheet(file, page, _as_shown) for page in book.worksheets}


def merged_rows(path: Path) -> list[tuple[str, range, int]]:
    """Return the sheet, the rows and the first column of each block of merged cells."""
    import openpyxl

    with _checked(path) as file:
        if not _occurs(_MERGED_ROWS, zipfile.ZipFile(file)):
            return []
        book = openpyxl.load_workbook(file)  # only this slow way of opening tells of them
    return [
        (page.title, range(block.min_row, block.max_row + 1), block.min_col)
        for page in book.worksheets
        for block in page.merged_cells.ranges
    ]


def _as_shown(cell: Any) -> object:
    if not isinstance(cell.value, int | float) or "%" not in cell.number_format:
        return cell.value
    is_literal = "%" not in re.sub(r'"[^"]*"|\\.', "", cell.number_format)  # as in 0"%"
    return f"{cell.value if is_literal else 100 * cell.value:.15g}%"


def recalculate(unsaved: list[Cell]) -> str:
    """Say what to do about formulas that have no value."""
    row, column = unsaved[0]
    return (
        f"the formula in row {row}, column {column} was never calculated, so it has no saved "
        f"value ({len(unsaved)} in all); open the workbook, recalculate and save it"
    )


@contextmanager
def _checked(path: Path) -> Iterator[IO[bytes]]:
    """Open the file, unless it is too large or of the wrong kind."""
    with unpacked(path) as plain, plain.open("rb") as file:
        archive = zipfile.ZipFile(file)
        check_size(sum(member.file_size for member in archive.infolist()), "the content")
        if "xl/workbook.bin" in archive.namelist():
            raise ValueError("this is a binary Excel workbook (xlsb); save it as xlsx")
        with ignoring(module="openpyxl"):  # it warns of styles, which we do not use
            yield file


def _open(file: IO[bytes], values: bool) -> Any:
    """Open the workbook with the saved values of its formulas, or else with their text."""
    import openpyxl

    book = openpyxl.load_workbook(file, read_only=True, data_only=values)
    for page in book.worksheets:
        page.reset_dimensions()  # some programs state a smaller sheet than they write
    return book


def _choose(book: Any, sheet: str | None) -> str:
    names: list[str] = [page.title for page in book.worksheets]
    if sheet is not None:
        check_choice(sheet, "sheet", names)
        return sheet
    filled = [name for name in names if _has_numbers(book[name])]
    if len(filled) > 1:
        raise ValueError(f"say which --sheet to read: {', '.join(map(repr, filled))}")
    used = (name for name in names if any(book[name].iter_rows()))
    return filled[0] if filled else next(used, names[0])


def _has_numbers(page: Any) -> bool:
    """Has this worksheet two rows with numbers near its top?"""
    numeric = (row for row in islice(page.values, HEAD) if any(map(marks, map(str, row))))
    return len(list(islice(numeric, 2))) == 2


def _read_sheet(file: IO[bytes], page: Any, value_of: Callable[[Any], object]) -> Sheet:
    """Return the values of each filled row, and the places of the formulas that have none.

    A program that does not calculate may save 0 for every formula. It then marks the workbook,
    so that a spreadsheet will calculate it on opening.
    """
    archive = zipfile.ZipFile(file)
    is_marked = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    rows: dict[int, list[object]] = {}
    blanks, zeros = set(), set()
    for row in filter(None, page.iter_rows()):
        stored = [cell for cell in row if hasattr(cell, "row")]
        for cell in stored:
            if cell.data_type == "n" and cell.value is None:
                blanks.add((cell.row, cell.column))
            elif is_marked and cell.value in (0, "0"):
                zeros.add((cell.row, cell.column))
        if filled := [cell for cell in stored if cell.value is not None]:  # not a style alone
            rows[filled[0].row] = [value_of(cell) for cell in row[: filled[-1].column]]
    if not (blanks or zeros) or not _occurs(_FORMULA, archive):
        return rows, []
    with closing(_open(file, values=False)) as book:
        cells = (cell for row in book[page.title].iter_rows() for cell in row)
        formulas = {(cell.row, cell.column) for cell in cells if cell.data_type == "f"}
    calculated = {column for _, column in formulas - blanks - zeros}
    return rows, sorted(formulas & (blanks | {z for z in zeros if z[1] not in calculated}))


def _occurs(pattern: re.Pattern[bytes], archive: zipfile.ZipFile) -> bool:
    """Is this in the XML of any worksheet?"""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    return any(map(pattern.search, sheets))


def _as_text(cell: object) -> str:
    if isinstance(cell, datetime) and cell.year <= 1900:  # a time that has passed 24:00
        cell -= datetime(1899, 12, 31)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, float):  # 1.25 as 125e-2, which no decimal mark can change
        sign, digits, exponent = Decimal(repr(cell)).as_tuple()
        minus = "-" if sign else ""
        return f"{minus}{''.join(map(str, digits))}e{exponent}"
    text = "" if cell is None else " ".join(str(cell).splitlines())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
