"""Parse the wanted columns by a `Layout`, block by block, and account for every row."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from ...checks import Indices, warn
from .. import numbers, stamps
from ..columns import TIME_NAME, asked_for, placeholder, to_load
from ..raw import spans
from ..stamps import STAMP
from ..table import Column, Table
from . import fast
from .layout import Layout
from .lines import Block
from .rows import split
from .slow import Classifier

HARMLESS = ("a repeated header", "a comment", "settings", "closing words")  # hold no sample


def parse_table(layout: Layout) -> Table:
    """Return the table. Ordinary rows take the fast path, and the others the slow one."""
    source, options = layout.source, layout.options
    columns = list(map(placeholder, layout.names, layout.units))
    wanted = {j: columns[j] for j in _to_load(columns, layout)}
    parser = _Parser(layout, wanted, keep_stamps=options.channels is None)
    parser.read(source.blocks(layout.first_row, layout.last_row))
    rows = parser.finish()
    if not rows.size:
        raise ValueError("there are no rows of numbers")

    for j, column in wanted.items():
        if cell := numbers.ambiguous(list(parser.unproven.get(j, ())), layout.delimiter):
            where = f"{cell!r} in row {parser.unproven[j][cell]}"
            raise ValueError(f"{where} has decimals or thousands; give --decimal")
        if j in parser.seconds:
            column.set_stamps(parser.seconds.pop(j))
        elif column.text is not None and TIME_NAME.fullmatch(column.parts[0]):
            readings = None if column.has_numbers else stamps.rare_to_seconds(column.text)
            if readings is not None:
                column.set_stamps(readings)
        column.is_padded = layout.is_padded[j]

    classifier = parser.classifier
    if classifier.padded:
        warn(
            f"{source.name}: there are too few cells in {spans(classifier.padded)}; "
            "the last columns are taken to be the missing ones; if not, mend the rows"
        )
    if classifier.faults and options.channels is None:
        row = min(classifier.faults)
        warn(f"{source.name}: row {row} {classifier.faults[row]}; mend it, or it stays a gap")
    is_named = any(map(str.isalpha, "".join(layout.names)))
    if layout.kinds.count("n") > rows.size + 1 and not is_named:
        warn(
            f"{source.name}: there are {len(columns)} columns in only {rows.size} rows; "
            "if each row is a channel, transpose the file"
        )
    phrases = _phrases(classifier.passed_over, parser.empty_rows(rows))
    doubtful = [phrase for reason, phrase in phrases.items() if reason not in HARMLESS]
    table = Table(source.name, columns, rows, layout.describe(), doubtful, options.time)
    table.passed_over = list(phrases.values())  # only the doubtful have earned a warning
    table.faults, table.above = classifier.faults, layout.other_headings
    if source.unfinished == rows[-1] and not source.sample[-1][1].endswith(('"', " ")):
        last = list(split(source.sample[-30:], layout.delimiter))
        if (j := len(last[-1].cells) - 1) < len(columns):
            columns[j].unfinished = [row.cell(j) for row in last if row.number >= rows[0]]
    return table


def _to_load(columns: list[Column], layout: Layout) -> list[int]:
    """Add to `to_load` the columns that their cells, not their names, show to be needed."""
    chosen, asked = to_load(columns, layout.options), set(asked_for(columns, layout.options))
    for j, (column, kind) in enumerate(zip(columns, layout.kinds, strict=True)):
        may_label = kind == "t" and any(c in asked for c in columns[max(j - 1, 0) : j + 2])
        if j == layout.key or kind == "s" or may_label or (kind == "-" and not column.name):
            chosen.append(j)
    return sorted(set(chosen))


class _Parser:
    """Fills the `wanted` columns, which have a place for each line, be it data or not."""

    def __init__(self, layout: Layout, wanted: dict[int, Column], keep_stamps: bool) -> None:
        self.layout, self.wanted, self.keep_stamps = layout, wanted, keep_stamps
        self.spare = range(len(layout.names), layout.usual)  # after a closing delimiter
        self.classifier = Classifier(layout)
        size = max(layout.last_row - layout.first_row + 1, 0)
        self.is_data = np.zeros(size, bool)
        for column in wanted.values():
            column.values, column.loaded = np.empty(size), True
        # For each column of stamps, the rows of `stamps.to_seconds`.
        self.seconds = {j: np.empty((3, size)) for j in wanted if layout.kinds[j] == "s"}
        # Where the decimal mark is not proven: a cell of each form, and a row that has it.
        self.unproven: dict[int, dict[str, int]] = {
            j: {} for j in wanted if not layout.notations[j] and j not in self.seconds
        }
        self.run_on: list[int] = []  # lines that belong to a quoted cell

    def read(self, blocks: Iterator[Block]) -> None:
        """Read the ordinary lines by the fast path, on two threads, and the rest slowly."""
        cut = partial(fast.cut, layout=self.layout, wanted=[*self.wanted, *self.spare])
        with ThreadPoolExecutor(2) as threads:
            while batch := [(b, threads.submit(cut, b)) for b in islice(blocks, 6)]:
                for block, future in batch:
                    top = block.first - self.layout.first_row
                    lines, cells = future.result()
                    if lines.size:
                        self._store_ordinary(top + lines, cells)
                    self._read_slowly(block, ~self.is_data[top : top + block.size])

    def _read_slowly(self, block: Block, left: NDArray[np.bool_]) -> None:
        if not left.any():
            return
        data = dict(self.classifier.data(list(compress(block.lines(), left))))
        places = np.array(list(data), np.int64) - self.layout.first_row
        self.is_data[places] = True
        for j in self.wanted:
            self._store(j, places, [cells[j] for cells in data.values()])
        for row, cells in data.items():
            self.run_on += range(row + 1, row + 1 + "".join(cells).count("\n"))

    def _store_ordinary(self, places: Indices, cells: dict[int, fast.Cells]) -> None:
        """Store the lines that `fast.cut` found, and mark those that are plainly data."""
        # A comment or a header may have the usual number of cells. It gives itself away by
        # its first character, by a cell that should be empty, or by having no value.
        good = ~np.isin(cells[0].codes[0], list(b"#%!/"), kind="sort")
        for j in [*self.spare, 0] if self.layout.kinds[0] == "-" else self.spare:
            good &= cells[j].codes.max(axis=0) <= ord(" ")
        for j in sorted(self.wanted, key=lambda j: j != self.layout.key):
            values = self.wanted[j].values
            values[places] = cells[j].values
            others = good & (np.isnan(cells[j].values) | (j in self.seconds))
            if j in self.unproven:  # the largest whole number is evidence too
                others[np.nan_to_num(np.abs(cells[j].values)).argmax()] = True
            self._store(j, places[others], cells[j].text(others))
            if j == self.layout.key and j in self.seconds:
                good &= np.isfinite(self.seconds[j][:, places]).any(axis=0)
            elif j == self.layout.key:
                good &= np.isfinite(values[places])
        self.is_data[places] = good

    def _store(self, j: int, places: Indices, cells: list[str]) -> None:
        """Store cells as numbers or stamps, and keep the text of those that are neither."""
        if not cells:
            return
        column, style = self.wanted[j], self.layout.notations[j] or numbers.Notation()
        if j in self.seconds:
            text = np.array([cell or None for cell in cells], dtype=object)
            self.seconds[j][:, places] = seconds = stamps.to_seconds(np.array(cells, object))
            text[np.isfinite(seconds).any(axis=0) & (not self.keep_stamps)] = None
            column.values[places] = np.nan
            column.first_stamp = column.first_stamp or next(filter(STAMP.fullmatch, cells), "")
        else:
            column.values[places], text = numbers.parse(cells, style)
        if column.text is None and text.any():
            column.text = np.full(column.values.size, None)
        if column.text is not None:
            column.text[places] = text
        if j in self.unproven:
            row_of = dict(zip(cells, places + self.layout.first_row, strict=True))
            row_of |= self.unproven[j]
            self.unproven[j] = {cell: row_of[cell] for cell in numbers.examples(list(row_of))}

    def finish(self) -> Indices:
        """Drop the places that are no data, and return the rows of the others."""
        withdrawn = np.array(self.classifier.withdrawn, np.int64)
        self.is_data[withdrawn - self.layout.first_row] = False
        kept = slice(None) if self.is_data.all() else self.is_data
        for column in self.wanted.values():
            column.values = column.values[kept]
            if column.text is not None:
                column.text = column.text[kept] if column.text[kept].any() else None
        self.seconds = {j: seconds[:, kept] for j, seconds in self.seconds.items()}
        return np.arange(self.layout.first_row, self.layout.last_row + 1)[kept]

    def empty_rows(self, rows: Indices) -> Indices:
        """Return the empty rows among the data, unless the file is double-spaced."""
        if rows[-1] - rows[0] + 1 == rows.size:  # every line is a row of data
            return np.empty(0, np.int64)
        empty = np.ones(rows[-1] + 1, bool)
        others = [n for n in (*self.classifier.passed_over, *self.run_on) if n < rows[-1]]
        empty[: rows[0]] = empty[rows] = empty[others] = False
        is_spaced = rows.size > 2 and empty[rows[:-1] + 1].all()
        return np.empty(0, np.int64) if is_spaced else np.flatnonzero(empty)


def _phrases(reasons: dict[int, str], empty: Indices) -> dict[str, str]:
    """Return a phrase for each reason. An empty row above a header is part of it."""
    reasons = {row: reasons.get(row + 1, "empty") for row in empty.tolist()} | reasons
    rows: dict[str, list[int]] = {}
    for row in sorted(reasons):
        rows.setdefault(reasons[row], []).append(row)
    return {reason: f"{spans(rows[reason])} ({reason})" for reason in rows}
