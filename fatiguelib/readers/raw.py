"""`RawTable`: the columns of a file as they were read, before any is checked as a load."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..checks import Indices, warn
from .clock import Clock, read_clocks, stated_clock
from .columns import SERIES_NAME, TIME_NAME, Column, matching, placeholder, split_unit
from .ranks import Rank, rank_of
from .rivals import best_clock, neighbours, partners

MOST = 8  # of a wide file's clocks, or labels, that each channel is checked against


@dataclass
class RawTable:
    """The columns of a file. `rows` has the file's own number for each row of data.

    Making a table warns, in one line, of all that is in `passed_over`.
    """

    source: str
    columns: list[Column]
    rows: Indices | None = None
    about: dict[str, str] = field(default_factory=dict)  #: what was recognised or guessed
    passed_over: list[str] = field(default_factory=list)  #: such as "rows 9-10 (a footer)"
    time: str | int | None = None  #: `Options.time`; `read_table` sets it for every format
    step: float | None = None  #: seconds between rows, where a format has no column of time
    start: float = 0.0  #: the time of the first row, with `step`
    faults: dict[int, str] = field(default_factory=dict)  #: rows that are gaps in every column
    time_unit: str | None = None  #: `Options.time_unit`, set as `time` is
    time_step: float | None = None  #: `Options.time_step`, likewise
    above: dict[int, list[str]] = field(default_factory=dict)  #: other rows that may be names

    def __post_init__(self) -> None:
        # Blank columns keep their place, so that the others keep the numbers that users see.
        self.filled: list[Column] = []
        for number, column in enumerate(self.columns, 1):
            is_kept = column.name or not column.loaded or column.text is not None
            if is_kept or np.isfinite(column.numbers).any():
                self.filled.append(column)
            column.name = column.name or f"column {number}"
        if self.filled:
            self.filled[0].is_first = True
        self.positions = {column: j for j, column in enumerate(self.columns)}  #: from 0
        self._clocks: dict[tuple[object, ...], Clock] = {}  # many channels share one
        numbers = defaultdict(list)
        for number, column in enumerate(self.columns, 1):
            numbers[column.name].append(str(number))
        stems = Counter(split_unit(name)[0] for name in numbers)
        for column in self.columns:
            column.has_namesake = stems[split_unit(column.name)[0]] > 1
        for name in sorted(numbers):
            if len(numbers[name]) > 1 and not placeholder(name).may_be_time:
                alike = f"columns {' and '.join(numbers[name])} are all named {name!r}"
                warn(f"{self.source}: {alike}; give --channel with a number")
        if self.passed_over:
            cure = "if that holds the load, export it as CSV"
            if self.rows is not None:
                cure = "if those are samples, mend them, or give --first-row and --last-row"
            warn(f"{self.source}: passed over {', '.join(self.passed_over)}; {cure}")

    @property
    def listing(self) -> str:
        """The columns with their numbers, for an error message."""
        present = [f"{self.positions[c] + 1} {c.label!r}" for c in self.filled[:200]]
        if len(self.filled) > 200:
            present.append("...")
        return "the columns are " + ", ".join(present)

    def clocks(self) -> list[Column]:
        """Return the columns that tell the time or count the rows, a given one first."""
        if self.time is None:
            return self._times
        if self.time == "none":
            return []
        given = self.find(self.time)
        others = [c for c in self._times if c.may_be_time or c.is_stamps]
        return [given, *(column for column in others if column is not given)]

    @cached_property
    def _times(self) -> list[Column]:
        """Stamps, names such as Time, and rising columns that come first or speak of time."""
        first = self.filled[0] if len(self.filled) > 1 else None
        return [
            column
            for column in self.filled
            if TIME_NAME.fullmatch(column.stem)
            or column.is_stamps
            or ((column is first or column.may_be_time) and column.rises)
        ]

    @cached_property
    def _partners(self) -> dict[Column, Column]:
        return partners(self.filled, self._times)

    @cached_property
    def _neighbours(self) -> dict[Column, Column]:
        return neighbours(self.filled, self._times)

    @cached_property
    def _shared(self) -> dict[int, list[Column]]:
        """The columns of time that are of no pair, by their length."""
        by_size = defaultdict(list)
        for time in self._times:
            # A column that only rises, and has a word for time in its name, is a load.
            is_counter = time.is_first or TIME_NAME.fullmatch(time.stem)
            is_paired = self._partners.get(time) is time
            if not is_paired and (is_counter or rank_of(time) < Rank.NONE):
                by_size[time.values.size].append(time)
        for size, times in by_size.items():
            plainest = set(sorted(times, key=rank_of)[:MOST])
            by_size[size] = [time for time in times if time in plainest]
        return by_size

    def times_of(self, channel: Column) -> list[Column]:
        """Return the columns that may tell the time of a channel, or count its rows."""
        size = channel.values.size
        if self.time is not None:
            times = self.clocks()[:MOST]
        elif channel.times is not None:
            times = channel.times
        elif channel in self._partners:
            times = [self._partners[channel], *self._shared[size]]
        elif channel in self._neighbours:
            times = [*self._shared[size], self._neighbours[channel]]
        else:
            times = self._shared[size]
        return [time for time in dict.fromkeys(times) if time.values.size == size]

    def clock(self, channel: Column) -> Clock:
        """Return the clock of a channel."""
        size, near = channel.values.size, self._neighbours.get(channel)
        if self.time_step is not None:
            return stated_clock(self.time_step, self.time_unit or "s", size)
        times = self.times_of(channel)
        if self.time is None and rank_of(channel) > Rank.PLAIN:  # no load is its own clock
            times = [time for time in times if time is not channel]
        key = (size, self.time, self.time_unit, near, *times)
        if key not in self._clocks:
            if self.step is not None and self.time is None:
                seconds = self.start + self.step * np.arange(size, dtype=np.float64)
                times = [*times, Column("the time step", seconds, "s", is_defined=True)]
            clocks = read_clocks(times, self.time_unit, self.time is not None)
            self._clocks[key] = best_clock(clocks, near)
        return self._clocks[key]

    @cached_property
    def series_columns(self) -> list[Column]:
        """The columns that are named as if they said which series a row belongs to."""
        named = [column for column in self.columns if SERIES_NAME.fullmatch(column.parts[0])]
        return [column for column in named if not column.is_stamps][:MOST]

    def find(self, wanted: str | int | None) -> Column:
        """Find a column by name, with or without its unit, or by its number from 1."""
        if wanted is None:
            clocks = set(self.clocks())
            found = [c for c in self.filled if c not in clocks]
            found = [c for c in found if c.has_numbers] or found
            problem = "say which --channel to use"
        else:
            found = matching(self.columns, wanted)
            problem = f"{'more than one channel is' if found else 'no channel is'} {wanted!r}"
        if len(found) != 1:
            cure = self._other_names(wanted) if isinstance(wanted, str) and not found else ""
            raise ValueError(f"{self.source}: {problem}; {cure}{self.listing}")
        return found[0]

    def _other_names(self, wanted: str) -> str:
        """Say which row above the data has this name, if one has."""
        for row, names in reversed(self.above.items()):
            if not wanted.isdecimal() and matching(list(map(placeholder, names)), wanted):
                return f"row {row} has that name, so give --names-row {row}; as it is, "
        return ""

    def row(self, position: int | np.integer[Any]) -> int:
        """Return the file's own number for a row of data."""
        return int(position + 1 if self.rows is None else self.rows[position])


def spans(rows: Sequence[int]) -> str:
    """Name rising rows in a few words.

    >>> spans([3, 4, 5, 9])
    'rows 3-5 and 9'
    """
    runs = np.split(np.asarray(rows), np.flatnonzero(np.diff(rows) != 1)[:3] + 1)
    words = [f"{run[0]}-{run[-1]}" if run.size > 1 else str(run[0]) for run in runs[:3]]
    words += [f"{rest.size} more" for rest in runs[3:]]
    listed = " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    return f"rows {listed}" if len(rows) > 1 else f"row {listed}"
