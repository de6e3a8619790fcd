"""What a typical row of data is like: the measure by which other rows are guessed at."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...checks import Floats
from .. import numbers
from ..numbers import is_value, is_word, only_words
from ..stamps import STAMP
from .rows import Row


class Shape(NamedTuple):
    """What a typical row of data is like."""

    width: int
    key: int  #: the first column of values
    stamped: bool  #: whether those are time stamps

    def leads(self, row: Row) -> bool:
        """Does the row begin as the data does? A gap in that place is still data."""
        cell = row.cell(self.key)
        if row.cells[1:] and row.cells == ["", *map(str, range(len(row.cells) - 1))]:
            return False  # the names that pandas makes up, beside an index
        if not cell:
            return not only_words(row.cells) and len(row.cells) > self.key
        return self.stamped if STAMP.fullmatch(cell) else not is_word(cell)

    def is_data(self, row: Row) -> bool:
        """Is this a row of data, were it in the right place?"""
        return not row.comment and self.leads(row)

    def is_heading(self, row: Row) -> bool:
        """Has the row a word for each column?"""
        return sum(map(bool, row.cells)) >= self.width - self.key and only_words(row.cells)


def find_shape(rows: list[Row]) -> Shape:
    """Return the shape of most rows that have numbers."""
    rows = [row for row in rows if any(map(numbers.marks, row.cells[:50]))]
    if not rows:
        raise ValueError("there are no rows of numbers")
    # Titles and footers start with a word or a blank, and settings come early.
    numeric = [row for row in rows if is_value(row.cells[0])]
    if len(numeric) >= max(2, len(rows) / 2):
        rows = numeric
    rows = rows[len(rows) // 3 :]
    rows = rows[:: 1 + len(rows) // 200]
    widths = Counter(row.used for row in rows)
    width = max(widths, key=lambda n: (widths[n], n))
    values = Counter(
        j for row in rows for j, cell in enumerate(row.cells[:50]) if is_value(cell)
    )
    key = min(j for j in values if 2 * values[j] >= max(values.values()))
    stamps = sum(bool(STAMP.fullmatch(row.cell(key))) for row in rows)
    return Shape(max(width, key + 1), key, 2 * stamps > values[key])


def values_of(cells: Iterable[str]) -> Floats:
    """Return the numbers among these cells."""
    cells = list(cells)
    values, _ = numbers.parse(cells, numbers.notation(cells) or numbers.Notation())
    return values[np.isfinite(values)]


def rises(cells: Iterable[str]) -> bool:
    """Could this be time?"""
    cells = list(cells)
    if cells and all(map(STAMP.fullmatch, cells)):
        return True
    steps = np.diff(values_of(cells))
    return bool(steps.size and steps.max() > 0 and np.mean(steps < 0) < 0.1)
