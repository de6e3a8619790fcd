"""`RawTable`: the columns of a file as they were read, before any is checked as a load."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..checks import Indices, warn
from .clock import Clock, best_clock, own_columns, read_clocks
from .columns import SERIES_NAME, TIME_NAME, Column, matching, split_unit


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

    def __post_init__(self) -> None:
        # Blank columns keep their place, so that the others keep the numbers that users see.
        self.filled: list[Column] = []
        for number, column in enumerate(self.columns, 1):
            is_kept = column.name or not column.loaded or column.text is not None
            if is_kept or np.isfinite(column.numbers).any():
                self.filled.append(column)
            column.name = column.name or f"column {number}"
        names = Counter(column.name for column in self.columns)
        stems = Counter(split_unit(name)[0] for name in names)
        for column in self.columns:
            column.has_namesake = stems[split_unit(column.name)[0]] > 1
        for name in sorted(name for name in names if names[name] > 1):
            numbers = [str(i) for i, c in enumerate(self.columns, 1) if c.name == name]
            warn(f"{self.source}: columns {' and '.join(numbers)} are all named {name!r}")
        if self.passed_over:
            warn(f"{self.source}: passed over {', '.join(self.passed_over)}")

    @property
    def listing(self) -> str:
        """The columns with their numbers, for an error message."""
        present = [f"{self.columns.index(c) + 1} {c.label!r}" for c in self.filled[:200]]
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
            if TIME_NAME.fullmatch(split_unit(column.name)[0])
            or column.is_stamps
            or ((column is first or column.may_be_time) and column.rises)
        ]

    def times_of(self, channel: Column) -> list[Column]:
        """Return the columns that may tell the time of a channel."""
        if self.time is None:
            return own_columns(channel, self.filled, self._times)
        return [time for time in self.clocks() if time.values.size == channel.values.size]

    def clock(self, channel: Column) -> Clock:
        """Return the clock of a channel."""
        times = self.times_of(channel)
        if self.step is not None and self.time is None:
            steps = np.arange(channel.values.size, dtype=np.float64)
            times = [*times, Column("the time step", self.start + self.step * steps, "s")]
        return best_clock(read_clocks(times, self.time_unit, self.time is not None))

    @cached_property
    def series_columns(self) -> dict[int, Column]:
        """The columns that may say which series a row belongs to, by their position."""
        others = [(j, c) for j, c in enumerate(self.columns) if not c.is_stamps]
        named = {c for _, c in others if SERIES_NAME.fullmatch(c.parts[0])}
        return {j: c for j, c in others if c.text is not None or c in named}

    def find(self, wanted: str | int | None) -> Column:
        """Find a column by name, with or without its unit, or by its number from 1."""
        if wanted is None:
            clocks = self.clocks()
            found = [c for c in self.filled if c not in clocks]
            found = [c for c in found if c.has_numbers] or found
            problem = "say which --channel to use"
        else:
            found = matching(self.columns, wanted)
            problem = f"{'more than one channel is' if found else 'no channel is'} {wanted!r}"
        if len(found) != 1:
            raise ValueError(f"{self.source}: {problem}; {self.listing}")
        return found[0]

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
