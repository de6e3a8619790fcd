"""The slow path: what becomes of a row that is not plainly a sample."""

import re
from collections.abc import Iterable, Iterator

from ..numbers import is_value, is_word, only_words
from .layout import Layout
from .lines import Line
from .rows import LABEL, Row, split


class Classifier:
    """Tells apart samples, gaps, rows to pass over, and errors."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.passed_over = dict(layout.passed_over)  #: by row, the reason
        self.faults: dict[int, str] = {}  #: by row, why none of its cells can be trusted
        self.padded: list[int] = []  #: short rows, in a file where those are common
        self.withdrawn: list[int] = []  #: rows that were yielded, and then passed over
        self._wordy: list[int] = []
        self._width, self._filled = len(layout.names), layout.filled
        is_blank = layout.delimiter == " "
        self._fewest = layout.fewest if is_blank else min(layout.fewest, layout.filled)
        self._header = {cells for cells in layout.header if any(map(is_word, cells))}
        self._names = [name for name in layout.names if name]
        titles = [cells for cells in layout.header if _is_title(cells)]
        if self._width > 1:
            titles = [cells for cells in titles if _as_names(cells) != self._names]
        self._titles = set(map(_without_numbers, titles))
        self._names_again = -1  # the row in which they last came

    def data(self, lines: Iterable[Line]) -> Iterator[tuple[int, list[str]]]:
        """Yield the rows of data, each with its number and a cell for each column."""
        for row in split(lines, self.layout.delimiter):
            if reason := self._reason_to_pass(row):
                self.passed_over[row.number] = reason
                continue
            if is_word(row.cell(self.layout.key) or row.cells[0]):
                self._wordy.append(row.number)
            yield row.number, self._fit(row)

    def _open_block(self, number: int) -> None:
        """The names have come again, so the rows of words just above them were no data."""
        self._names_again = number
        while self._wordy:
            while number - 1 in self.passed_over:
                number -= 1
            if self._wordy[-1] < number - 2:  # an empty row may stand between
                break
            number = self._wordy.pop()
            self.passed_over[number] = "between blocks"
            self.faults.pop(number, None)
            self.withdrawn.append(number)

    def _reason_to_pass(self, row: Row) -> str | None:
        is_plain = not row.comment and len(row.cells) == self._width and is_value(row.cells[0])
        if is_plain and tuple(row.cells) not in self._header:
            return None
        if row.is_hashes and self._width == 1:
            return None
        cells = tuple(row.cells[: row.used])
        names = _as_names(cells)
        if names == self._names:
            self._open_block(row.number)
        if cells in self._header:
            return "a repeated header"
        if self._is_other_heading(row, names):
            raise ValueError(
                f"row {row.number} has other names or units ({row.line.strip()[:60]!r}) than "
                f"the first header; read one table at a time, with --last-row {self._end(row)}"
            )
        if row.comment and len(names) == len(self._names) and set(names) & set(self._names):
            return "a comment with other names"
        if row.comment or (row.is_rule and self._width > 1):
            return row.kind_of_comment
        is_title = _without_numbers(cells) in self._titles
        if self.layout.in_blocks and (is_title or is_word(row.cells[0])):
            return "a repeated header"
        return "a header with other numbers" if is_title else None

    def _end(self, heading: Row) -> int:
        """Return the last row above a heading and the titles that go with it."""
        last = heading.number - 1
        while last in self.passed_over or last in self._wordy:
            last -= 1
        return last

    def _is_other_heading(self, row: Row, names: list[str]) -> bool:
        if names == self._names:
            return False
        if not only_words(row.cells):  # a channel may have a number for its name
            is_alike = len(names) == len(self._names) and names[0] == self._names[0]
            is_setting = _without_numbers(tuple(row.cells[: row.used])) in self._titles
            return is_alike and is_word(names[0]) and not (is_setting or row.comment)
        if self.layout.units_row and row.number == self._names_again + 1:
            return not row.comment
        if self.layout.in_blocks and row.cells[0].endswith("Unit_Label"):
            return True
        if row.comment:
            return sorted(names) == sorted(self._names)
        if len(set(names)) < max(2, self._filled - 1) or not all(map(is_word, names)):
            return False
        if set(names) & set(self._names):
            return True
        # Between blanks, any remark has as many cells as words.
        is_full = len(names) >= self._filled
        return is_full and self.layout.delimiter != " " and not self.layout.in_blocks

    def _fit(self, row: Row) -> list[str]:
        """Pad or trim a row. If a value might land in the wrong column, the row is a fault."""
        size = len(row.cells)
        has_values = size != self._width and any(map(is_value, row.cells))
        if has_values and row.used > self._width and not is_word(row.cells[0]):
            raise ValueError(f"row {row.number} has {row.used} cells, not {self._width}")
        if size != self._width and not has_values and not any(map(is_word, row.cells)):
            return [""] * self._width  # nothing but gaps
        # Where a delimiter closes each row, it must not pass for an empty last cell.
        is_short = self._width <= size < self.layout.usual and row.used < self._filled
        if is_short and not row.cells[-1]:
            size = row.used
        if size < self._fewest or row.used > self._width:
            noun = "cells" if size > 1 else "cell"
            fault = f"has {size} {noun}, not {self._width}"
            self.faults[row.number] = f"{fault}: {row.line.strip()[:40]!r}"
        elif size < self._filled:
            self.padded.append(row.number)
        elif self._width > 1 and LABEL.fullmatch(label := row.cells[self.layout.key]):
            self.faults[row.number] = f"is no sample: it starts with {label[:40]!r}"
        cells = [] if row.number in self.faults else row.cells[: self._width]
        return cells + [""] * (self._width - len(cells))


def _as_names(cells: tuple[str, ...]) -> list[str]:
    return [" ".join(cell.split()) for cell in cells if cell]


def _is_title(cells: tuple[str, ...]) -> bool:
    """Titles and settings may come again with other numbers, but names may not."""
    is_setting = any(map(is_word, cells[:1])) and any(map(is_value, cells))
    return is_setting or sum(map(bool, cells)) == 1


def _without_numbers(cells: tuple[str, ...]) -> str:
    return re.sub(r"-?\d+([.,]\d+)?", "0", "\t".join(cells))
