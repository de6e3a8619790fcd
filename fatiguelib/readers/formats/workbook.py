"""Excel workbooks (``.xlsx``). A worksheet is turned into lines, and read as text is."""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ...checks import check_choice, warn
from .. import numbers
from ..libraries import ignoring
from ..source import check_size, unpacked
from ..table import Options, Table
from ..text import read_text
from ..text.lines import HEAD, from_lines

Cell = tuple[int, int]  # a row and a column, from 1

_DELIMITER = "\x1f"  # a worksheet cannot hold this character


def recognises(path: Path, head: bytes) -> bool:
    """By an archive with Excel's folder in it."""
    if not head.startswith(b"PK\3\4"):
        return False
    with unpacked(path) as plain, zipfile.ZipFile(plain) as archive:
        return any(name.startswith("xl/") for name in archive.namelist())


def read(path: Path, options: Options) -> Table:
    """Read the named sheet, or else the only one that has a column of numbers."""
    with _checked(path) as file:
        blanks: set[Cell] = set()
        with closing(_open(file, values=True)) as book:
            sheet = _choose(book, options.sheet)
            try:
                table = _read_cells(str(path), _rows(book[sheet], blanks), options)
            except ValueError as error:
                if unsaved := _formulas(file, sheet, blanks):
                    raise ValueError(f"{error}; {_recalculate(unsaved)}") from error
                raise
        unsaved = _formulas(file, sheet, blanks)
    if unsaved:
        _refuse_if_wanted(table, unsaved, options)
        warn(f"{path}: {_recalculate(unsaved)}")
    table.about = {**table.about, "format": "Excel", "sheet": sheet}
    return table


def read_sheets(path: Path) -> dict[str, list[list[object]]]:
    """Return the values in each sheet, row by row."""
    with _checked(path) as file, closing(_open(file, values=True)) as book:
        return {page.title: list(_rows(page, set())) for page in book.worksheets}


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
    filled = [name for name in names if _has_numbers(_rows(book[name], set()))]
    if len(filled) > 1:
        raise ValueError(f"say which --sheet to read: {', '.join(map(repr, filled))}")
    used = (name for name in names if any(book[name].iter_rows()))
    return filled[0] if filled else next(used, names[0])


def _rows(page: Any, blanks: set[Cell]) -> Iterator[list[object]]:
    """Yield each row's values. Add to `blanks` the cells that are stored, but hold nothing."""
    for row in page.iter_rows():
        for cell in row:
            if cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                blanks.add((cell.row, cell.column))
        yield [cell.value for cell in row]


def _formulas(file: IO[bytes], sheet: str, blanks: set[Cell]) -> list[Cell]:
    """Return those of the blank cells that hold a formula."""
    if not blanks:
        return []
    with closing(_open(file, values=False)) as book:
        cells = (cell for row in book[sheet].iter_rows() for cell in row)
        return sorted(blanks & {(c.row, c.column) for c in cells if c.data_type == "f"})


def _refuse_if_wanted(table: Table, unsaved: list[Cell], options: Options) -> None:
    """Refuse a wanted channel that lacks the value of a formula among its rows."""
    assert table.rows is not None
    for wanted in options.channels or []:
        number = table.columns.index(table.find(wanted)) + 1
        rows = range(table.rows[0], table.rows[-1] + 1)
        if lacking := [(row, col) for row, col in unsaved if col == number and row in rows]:
            raise ValueError(_recalculate(lacking))


def _recalculate(unsaved: list[Cell]) -> str:
    row, column = unsaved[0]
    return (
        f"the formula in row {row}, column {column} has no saved value ({len(unsaved)} in "
        "all); open the workbook, recalculate and save it"
    )


def _read_cells(source: str, rows: Iterable[Sequence[object]], options: Options) -> Table:
    """Read a worksheet's rows, from row 1, empty ones too. A cell is as openpyxl gives it.

    Stored numbers are taken as they are: `Options.decimal` applies to text alone.
    """
    cells = [[_as_text(cell) for cell in row] for row in rows]
    width = max(map(len, cells), default=0)
    lines = [_DELIMITER.join(row + [""] * (width - len(row))) for row in cells]
    options = replace(options, delimiter=_DELIMITER)
    table = read_text(from_lines(source, lines, options), options)
    del table.about["encoding"], table.about["delimiter"]
    return table


def _has_numbers(rows: Iterable[Sequence[object]]) -> bool:
    """Has this worksheet two rows with numbers near its top?"""
    numeric = (row for row in islice(rows, HEAD) if any(numbers.marks(str(c)) for c in row))
    return len(list(islice(numeric, 2))) == 2


def _as_text(cell: object) -> str:
    if isinstance(cell, float):  # 1.25 as 125e-2, which no decimal mark can change
        sign, digits, exponent = Decimal(repr(cell)).as_tuple()
        minus = "-" if sign else ""
        return f"{minus}{''.join(map(str, digits))}e{exponent}"
    text = "" if cell is None else " ".join(str(cell).splitlines())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
