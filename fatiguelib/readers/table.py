"""`Table`, which every reader returns, and `Channel`, which a count takes from it."""

from typing import NamedTuple

import numpy as np

from ..checks import Floats, Indices, ReadWarning, warn
from .clock import NO_CLOCK, Clock, read_clocks
from .columns import Column
from .options import Options
from .ranks import Rank, rank_of
from .raw import RawTable
from .rivals import best_clock
from .series import check_series

__all__ = ["Channel", "Column", "Options", "ReadWarning", "Table"]  # for programs to import


class Channel(NamedTuple):
    """One channel of a file, ready to count."""

    name: str
    unit: str  #: empty if the file gives none
    load: Floats
    time: Floats | None  #: the file's time column, if it has one of plain numbers
    sample: Indices  #: the position of each value among the rows of data, gaps included
    skipped: int  #: the number of gaps left out


class Table(RawTable):
    """The columns of a file, from which to take a channel and its time."""

    def channel(
        self, wanted: str | int | None = None, skip_gaps: bool = False, timed: bool = True
    ) -> Channel:
        """Return a channel as finite numbers, after the check that it is one series."""
        return self.channel_and_clock(wanted, skip_gaps, timed)[0]

    def channel_and_clock(
        self, wanted: str | int | None, skip_gaps: bool, timed: bool, needs_time: bool = False
    ) -> tuple[Channel, Clock]:
        """Return a channel and its clock. If it `needs_time`, a row with no time is a gap."""
        column = self.find(wanted)
        if not column.loaded:
            raise ValueError(f"{self.source}: {column.name!r} was not among the channels read")
        clock = self.clock(column) if timed else None
        kept = check_series(self, column, skip_gaps, clock, needs_time)
        time = self._plain_time(column, clock, kept) if clock else None
        load, skipped = _take(column.values, kept), column.values.size - kept.size
        return Channel(*column.parts, load, time, kept, skipped), clock or NO_CLOCK

    def _plain_time(self, column: Column, clock: Clock, kept: Indices) -> Floats | None:
        """Return the numbers of the clock, or else those of a column that counts the rows."""
        for time in [clock.column or column, *self.times_of(column)]:
            if time is not column and (time is clock.column or rank_of(time) != Rank.DOUBTFUL):
                values = _take(time.values, kept)
                if np.isfinite(values).all():
                    return values
        return None

    def seconds(self, channel: Channel) -> Floats | None:
        """Return the time of each sample in seconds, or None if the file does not tell it."""
        rows = channel.load.size + channel.skipped
        alike = [column for column in self.columns if column.values.size == rows]
        named = [column for column in alike if column.parts[0] == channel.name] or alike
        same = [c for c in named if np.array_equal(c.values[channel.sample], channel.load)]
        clock = self.clock((same or named)[0]) if named else NO_CLOCK
        warn(*clock.warnings)
        return seconds_at(clock, channel.sample)

    @property
    def timelines(self) -> list[Clock]:
        """Each way in which the file tells the time, the best first."""
        if self.time_step is not None:
            return [self.clock(max(self.columns, key=lambda column: column.values.size))]
        clocks = read_clocks(self.clocks(), self.time_unit, self.time is not None)
        best = best_clock(clocks)
        known = [clock for clock in clocks if clock.seconds is not None]
        return sorted(known, key=lambda clock: clock is not best)

    @property
    def is_stamped(self) -> bool:
        """Whether `seconds` come from dates or clock times."""
        return any(clock.is_stamped for clock in self.timelines[:1])


def seconds_at(clock: Clock, samples: Indices) -> Floats | None:
    """Return the time of these samples, if each of them has one."""
    seconds = None if clock.seconds is None else _take(clock.seconds, samples)
    return seconds if seconds is not None and np.isfinite(seconds).all() else None


def _take(values: Floats, positions: Indices) -> Floats:
    """Spare the copy, if nothing is left out."""
    return values if positions.size == values.size else values[positions]
