"""`RawTable`: the columns of a file as they were read, before any is checked as a load."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, Indices, warn
from .columns import Column, matching
from .names import COUNTER, TIME_NAME, split_unit
from .stamps import DAY

_SECONDS = {
    r"|s|secs?|seconds?|sek\w*|seg\w*": 1.0,
    r"ms|msecs?|millisec\w*": 1e-3,
    r"[uµμ]s|[uµμ]secs?|microsec\w*": 1e-6,
    r"ns|nanosec\w*": 1e-9,
    r"mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"d|days?": 86400.0,
}


class Timeline(NamedTuple):
    """The time of each row."""

    seconds: Floats
    is_stamped: bool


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

    def __post_init__(self) -> None:
        # Blank columns keep their place, so that the others keep the numbers that users see.
        self.filled = [
            c
            for c in self.columns
            if c.name or not c.loaded or c.text is not None or np.isfinite(c.numbers).any()
        ]
        for number, column in enumerate(self.columns, 1):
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
        """Return the columns that tell the time, by their name, their stamps or their rise."""
        if self.time == "none":
            return []
        given = [] if self.time is None else [self.find(self.time)]
        first = self.filled[:1] if len(self.filled) > 1 and not given else []
        return given + [
            column
            for column in self.filled
            if column not in given
            and (
                TIME_NAME.fullmatch(split_unit(column.name)[0])
                or column.is_stamps
                or ((column in first or split_unit(column.name)[0] == "t") and column.rises)
            )
        ]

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

    @property
    def is_stamped(self) -> bool:
        """Whether `seconds` come from dates or clock times."""
        return bool(self.timelines) and self.timelines[0].is_stamped

    @cached_property
    def timelines(self) -> list[Timeline]:
        """Each way in which the file tells the time, the finest first."""
        clocks = [c for c in self.clocks() if np.isfinite(c.numbers).any()]
        stamps = [c.stamps for c in clocks if c.stamps is not None]
        dates = [s for s in stamps if np.nanmin(s) > 1000 * DAY and not np.nansum(s % DAY)]
        lines = []
        for clock in clocks if self.time is None else clocks[:1]:
            if clock.stamps is None:
                if unit := unit_of_time(clock, is_given=self.time is not None):
                    lines.append(
                        Timeline(clock.values if unit == 1 else unit * clock.values, False)
                    )
            elif np.nanmax(clock.stamps) > 1000 * DAY:
                lines.append(Timeline(clock.stamps, True))
            elif dates:  # a clock time, beside its date
                lines.insert(0, Timeline(dates[0] + clock.stamps, True))
            else:
                steps = np.diff(clock.stamps, prepend=clock.stamps[0])
                jumps = np.select([steps < -0.9 * DAY, steps > 0.99 * DAY], [1, -1])
                midnights = np.cumsum(jumps)
                lines.append(Timeline(clock.stamps + DAY * midnights, True))
        return sorted(lines, key=lambda line: np.sum(line.seconds[1:] == line.seconds[:-1]))

    def row(self, position: int | np.integer[Any]) -> int:
        """Return the file's own number for a row of data."""
        return int(position + 1 if self.rows is None else self.rows[position])


def unit_of_time(clock: Column, is_given: bool = False) -> float | None:
    """Return the seconds in a column's unit, or None if it counts something else."""
    name, unit = split_unit(clock.name)
    unit = unit or clock.unit
    if not unit and not is_given:
        if re.fullmatch(f"{COUNTER}|date|datum", name, re.IGNORECASE):
            return None
        is_counter = not np.nansum(clock.values[:1000] % 1)
        if not (TIME_NAME.fullmatch(name) or name == "t") and (
            is_counter or not clock.is_unnamed
        ):
            return None
    if suffix := re.search(r"(?i)(?:[ _]|time)(ms|us|min|h)$", name):
        unit = unit or suffix[1]
    known = (s for units, s in _SECONDS.items() if re.fullmatch(units, unit, re.IGNORECASE))
    return next(known, None)


def spans(rows: Sequence[int]) -> str:
    """Name rising rows in a few words.

    >>> spans([3, 4, 5, 9])
    'rows 3-5 and 9'
    """
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][-1] + 1:
            runs[-1].append(row)
        elif len(runs) < 3:
            runs.append([row])
        else:
            break
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if more := len(rows) - sum(map(len, runs)):
        words.append(f"{more} more")
    listed = " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    return f"rows {listed}" if len(rows) > 1 else f"row {listed}"
