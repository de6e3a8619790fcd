"""`Table`, which every reader returns, and `Channel`, which a count takes from it."""

from typing import NamedTuple

import numpy as np

from ..checks import Floats, Indices, ReadWarning
from .columns import Column
from .options import Options
from .raw import RawTable, unit_of_time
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
        column = self.find(wanted)
        if not column.loaded:
            raise ValueError(f"{self.source}: {column.name!r} was not among the channels read")
        kept = check_series(self, column, skip_gaps, timed)
        size = column.values.size
        clocks = [
            c for c in self.clocks() if timed and c is not column and c.values.size == size
        ]
        if self.time is None:
            clocks.sort(key=lambda clock: unit_of_time(clock) is None)  # counters come last
        times = (_take(clock.values, kept) for clock in clocks)
        time = next((values for values in times if np.isfinite(values).all()), None)
        return Channel(*column.parts, _take(column.values, kept), time, kept, size - kept.size)

    def seconds(self, channel: Channel) -> Floats | None:
        """Return the time of each sample in seconds, or None if the file does not tell it."""
        sizes = {column.values.size for column in self.columns if column.loaded}
        size = sizes.pop() if len(sizes) == 1 else channel.load.size + channel.skipped
        for line in self.timelines:
            if line.seconds.size == size and line.is_stamped == self.is_stamped:
                seconds = _take(line.seconds, channel.sample)
                if np.isfinite(seconds).all():
                    return seconds
        if self.step is not None and self.time is None:
            return self.start + self.step * channel.sample.astype(np.float64)
        return None


def _take(values: Floats, positions: Indices) -> Floats:
    """Spare the copy, if nothing is left out."""
    return values if positions.size == values.size else values[positions]
