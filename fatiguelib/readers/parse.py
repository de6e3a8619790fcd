"""Parse the wanted columns by a `Layout`, block by block, and account for every row."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, Indices
from . import fast, numbers, stamps
from .doubts import warn
from .layout import Layout
from .rows import split
from .slow import Sorter
from .source import Block, Source
from .table import SERIES_NAME, TIME_NAME, Column, Options, Table, matching, spans

FEW = 4000  # so many cells are not worth importing pandas for

Split = tuple[NDArray[np.bool_], dict[int, NDArray[Any]]]  # as `fast.read_block` gives it
Ahead = tuple[set[int], Future[Split]]  # one that is under way, and what it took as dotted


class _Part(NamedTuple):
    """Some rows of one column."""

    values: Floats
    text: NDArray[Any] | None = None
    seconds: Floats | None = None  #: as `stamps.to_seconds` gives them

    def only(self, rows: NDArray[np.bool_]) -> "_Part":
        text = None if self.text is None else self.text[rows]
        seconds = None if self.seconds is None else self.seconds[:, rows]
        return _Part(self.values[rows], text, seconds)


def parse(source: Source, layout: Layout, options: Options) -> Table:
    """Return the table. Ordinary rows take the fast path, and the others the slow one."""
    columns = [
        Column(name, np.empty(0), unit, loaded=False)
        for name, unit in zip(layout.names, layout.units, strict=True)
    ]
    parser = _Parser(layout, _to_load(columns, layout, options), options.channels is None)
    parser.read_all(source.blocks(layout.first_row, layout.last_row))
    rows = np.concatenate([np.empty(0, np.int64), *parser.rows])
    if not rows.size:
        raise ValueError("there are no rows of numbers")
    order = np.argsort(rows, kind="stable") if np.any(rows[1:] < rows[:-1]) else None
    if parser.sorter.withdrawn:
        order = np.argsort(rows, kind="stable")
        order = order[~np.isin(rows[order], parser.sorter.withdrawn)]
    rows = rows if order is None else rows[order]

    about = {"format": layout.format, "encoding": source.encoding, **layout.describe()}
    for j in parser.wanted:
        if cell := numbers.doubtful(parser.unproven.get(j, []), layout.delimiter):
            where = f"{cell!r} in row {parser.row_of[cell]}"
            raise ValueError(f"{where} has decimals or thousands; give --decimal")
        readings = _fill(columns[j], parser.parts.pop(j), order)
        if readings is None and (text := columns[j].text) is not None:
            if TIME_NAME.fullmatch(columns[j].parts[0]) and not columns[j].has_numbers:
                columns[j].stamps = stamps.rare_to_seconds(text)
        elif readings is not None:
            columns[j].stamps, dates, in_doubt = stamps.choose(readings)
            if dates:
                about["dates"] = dates
            if in_doubt:
                warn(f"{source.name}: day and month may be either way round; taken as {dates}")

    sorter = parser.sorter
    if sorter.padded:
        warn(
            f"{source.name}: there are too few cells in {spans(sorter.padded)}; "
            "the last columns are taken to be the missing ones"
        )
    if sorter.faults and options.channels is None:
        row = min(sorter.faults)
        warn(f"{source.name}: row {row} {sorter.faults[row]}; such rows are left as gaps")
    if layout.kinds.count("number") > rows.size + 1 and not any(
        map(str.isalpha, "".join(layout.names))
    ):
        warn(
            f"{source.name}: there are {len(columns)} columns in only {rows.size} rows; "
            "if each row is a channel, transpose the file"
        )
    passed_over = _phrases(sorter.passed_over, parser.empty_rows(rows))
    table = Table(source.name, columns, rows, about, passed_over, options.time)
    table.faults = sorter.faults
    if source.unfinished == rows[-1] and not source.sample[-1][1].endswith(('"', " ")):
        last = list(split(source.sample[-30:], layout.delimiter))
        if (j := len(last[-1].cells) - 1) < len(columns):
            columns[j].unfinished = [row.cell(j) for row in last if row.number >= rows[0]]
    return table


def _to_load(columns: list[Column], layout: Layout, options: Options) -> list[int]:
    """Return the columns that are wanted, and those that the check of a series needs."""
    if options.channels is None or None in options.channels:
        return list(range(len(columns)))
    asked = [wanted for wanted in (*options.channels, options.time) if wanted is not None]
    found = [column for wanted in asked for column in matching(columns, wanted)]
    chosen = []
    for j, (column, kind) in enumerate(zip(columns, layout.kinds, strict=True)):
        name = column.parts[0]
        tells_time = (
            j == layout.key or kind == "stamp" or TIME_NAME.fullmatch(name) or name == "t"
        )
        may_label = kind == "text" and any(c in found for c in columns[max(j - 1, 0) : j + 2])
        is_blank = kind == "empty" and not name
        if (
            column in found
            or tells_time
            or may_label
            or is_blank
            or SERIES_NAME.fullmatch(name)
        ):
            chosen.append(j)
    return chosen


class _Parser:
    """Gathers the parts of the `wanted` columns, and the number of each of their rows."""

    def __init__(self, layout: Layout, wanted: list[int], keep_stamps: bool) -> None:
        self.layout, self.wanted, self.keep_stamps = layout, wanted, keep_stamps
        self.spare = list(range(len(layout.names), layout.usual))  # after a closing delimiter
        self.sorter = Sorter(layout)
        self.rows: list[Indices] = []
        self.parts: dict[int, list[_Part]] = {j: [] for j in wanted}
        # Where the decimal mark is not proven: a cell of each form, and a row that has it.
        self.unproven: dict[int, list[str]] = {j: [] for j in wanted if not layout.notations[j]}
        self.row_of: dict[str, int] = {}
        self.run_on: list[int] = []  # lines that belong to a quoted cell

    def read_all(self, blocks: Iterator[Block]) -> None:
        """Read the blocks in order, while two threads run pandas on the next ones."""
        pending: deque[tuple[Block, Ahead]] = deque()
        with ThreadPoolExecutor(2) as threads:
            for block in blocks:
                if not self.rows:
                    self.read(block)
                    continue
                dotted = self._dotted()
                pending.append((block, (dotted, threads.submit(self._split, block, dotted))))
                if len(pending) > 2:
                    self.read(*pending.popleft())
            for block, ahead in pending:
                self.read(block, ahead)

    def read(self, block: Block, ahead: Ahead | None = None) -> None:
        """Read a block. The first rows of a file always take the slow path."""
        few = 1 + FEW // len(self.layout.names)
        if block.size > 10 * few:  # the file is long, and will take the fast path anyway
            few = min(few, 200)
        if not self.rows and block.size > few:
            *lines, rest = block.text.split("\n", few)
            if not sum(line.count('"') for line in lines) % 2:
                self._read_slowly(list(enumerate(lines, block.first)))
                block = Block(block.first + few, block.size - few, rest)
        done = self._read_quickly(block, ahead) if self.rows else np.zeros(block.size, bool)
        if not done.all():
            lines = block.text.split("\n")
            left = np.flatnonzero(~done).tolist()
            self._read_slowly([(block.first + i, lines[i]) for i in left])

    def _dotted(self) -> set[int]:
        """Return the columns that have shown a point, where no decimal mark is proven."""
        return {j for j, cells in self.unproven.items() if "." in "".join(cells)}

    def _split(self, block: Block, dotted: set[int]) -> Split:
        return fast.read_block(block, self.layout, self.wanted + self.spare, dotted)

    def _read_quickly(self, block: Block, ahead: Ahead | None) -> NDArray[np.bool_]:
        """Read the ordinary lines, and return which they were."""
        layout, dotted = self.layout, self._dotted()
        if ahead and ahead[0] == dotted:
            done, cells = ahead[1].result()
        else:
            done, cells = self._split(block, dotted)
        if not done.any():
            return done
        parts = {j: self._convert(j, cells[j]) for j in self.wanted}
        # A row with no value in its first column may be empty, or a header.
        key = parts[layout.key]
        good = np.isfinite(key.values if key.seconds is None else np.fmax(*key.seconds))
        for j in self.spare:
            good &= np.isnan(cells[j])
        if not good.all():
            done[done] = good
        self.rows.append(block.first + np.flatnonzero(done))
        for j, part in parts.items():
            self.parts[j].append(part if good.all() else part.only(good))
        return done

    def _read_slowly(self, lines: list[tuple[int, str]]) -> None:
        data = list(self.sorter.data(lines))
        rows = [number for number, _ in data]
        self.rows.append(np.array(rows, dtype=np.int64))
        self.run_on += [
            number + i + 1 for number, cells in data for i in range("".join(cells).count("\n"))
        ]
        for j in self.wanted:
            column = [cells[j] for _, cells in data]
            self.parts[j].append(self._convert(j, np.array(column, dtype=object)))
            if j in self.unproven and self.layout.kinds[j] != "stamp":
                self.unproven[j] = numbers.examples(column + self.unproven[j])
                row_of = dict(zip(column, rows, strict=True))
                self.row_of |= {c: row_of[c] for c in self.unproven[j] if c in row_of}

    def _convert(self, j: int, cells: NDArray[Any]) -> _Part:
        """Turn strings into numbers or stamps, and keep the text of what is neither."""
        if cells.dtype != object:
            return _Part(cells)
        if self.layout.kinds[j] == "stamp":
            seconds = stamps.to_seconds(cells)
            shown = np.isnan(seconds).all(0) | self.keep_stamps
            text = None
            if shown.any():
                text = np.full(cells.size, None)
                text[shown] = [cell.strip() or None for cell in cells[shown]]
            return _Part(np.broadcast_to(np.nan, cells.size), text, seconds)
        style = self.layout.notations[j] or numbers.Notation()
        if self.layout.kinds[j] != "text":
            return _Part(*numbers.parse(cells.tolist(), style))
        place: dict[str, int] = {}  # words repeat, so each is looked at once
        where = np.array([place.setdefault(cell, len(place)) for cell in cells], dtype=int)
        values, text = numbers.parse([cell.strip() for cell in place], style)
        return _Part(values[where], None if text is None else text[where])

    def empty_rows(self, rows: Indices) -> Indices:
        """Return the empty rows among the data, unless the file is double-spaced."""
        if rows[-1] - rows[0] + 1 == rows.size:  # every line is a row of data
            return np.empty(0, np.int64)
        empty = np.ones(rows[-1] + 1, bool)
        others = [n for n in (*self.sorter.passed_over, *self.run_on) if n < rows[-1]]
        empty[: rows[0]] = empty[rows] = empty[others] = False
        is_spaced = rows.size > 2 and empty[rows[:-1] + 1].all()
        return np.empty(0, np.int64) if is_spaced else np.flatnonzero(empty)


def _fill(column: Column, parts: list[_Part], order: Indices | None) -> Floats | None:
    """Put the parts into the column, in the order of the file. Return any stamps' seconds."""

    def joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
        whole = np.concatenate(arrays, axis=-1)
        return whole if order is None else whole[..., order]

    column.values, column.loaded = joined([part.values for part in parts]), True
    if any(part.text is not None for part in parts):
        blanks = [np.broadcast_to(np.array(None), part.values.size) for part in parts]
        column.text = joined(
            [b if p.text is None else p.text for p, b in zip(parts, blanks, strict=True)]
        )
    seconds = [part.seconds for part in parts if part.seconds is not None]
    return joined(seconds) if seconds else None


def _phrases(reasons: dict[int, str], empty: Indices) -> list[str]:
    """Return a phrase for each reason. An empty row above a header is part of it."""
    reasons = {row: reasons.get(row + 1, "empty") for row in empty.tolist()} | reasons
    rows: dict[str, list[int]] = {}
    for row in sorted(reasons):
        rows.setdefault(reasons[row], []).append(row)
    return [f"{spans(rows[reason])} ({reason})" for reason in rows]
