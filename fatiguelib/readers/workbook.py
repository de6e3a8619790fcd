"""Excel workbooks (``.xlsx``)."""

import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from ..checks import check_choice
from . import numbers
from .grid import to_table
from .layout import COMMENT, HEAD, Row
from .table import Table


def read_workbook(path: Path, sheet: str | None, decimal: str | None) -> Table:
    """Read the named sheet, or else the only one that has a column of numbers."""
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles, which we do not use
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            sheets = {page.title: page for page in book.worksheets}
            if sheet is None:
                filled = [name for name, page in sheets.items() if _has_numbers(page)]
                if len(filled) > 1:
                    raise ValueError(
                        f"say which --sheet to read: {', '.join(map(repr, filled))}"
                    )
                sheet = [*filled, *sheets][0]
            check_choice(sheet, "sheet", sheets)
            return to_table(str(path), _rows(sheets[sheet]), "", decimal)


def _has_numbers(page: Any) -> bool:
    rows = (row for row in islice(_rows(page), HEAD) if any(map(numbers.marks, row.cells)))
    return len(list(islice(rows, 2))) == 2


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs state a smaller sheet than they write
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        # The exponent marks the point in a stored number as a decimal point for certain.
        cells = [
            "" if v is None else f"{v:.17e}" if isinstance(v, float) else str(v) for v in values
        ]
        if "".join(cells).strip():
            comment = COMMENT.match(cells[0])
            cells[0] = cells[0][comment.end() :] if comment else cells[0]
            yield Row(number, cells, bool(comment))
