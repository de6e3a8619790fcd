"""`Clock`: the time that one column tells, in any format.

A duration scales a life, so no clock is guessed in silence. A `Clock` says where it came from
and how its unit is known, or else why it tells no time. ``rivals.py`` chooses among several.
"""

import re
from typing import NamedTuple

import numpy as np

from ..checks import Floats
from .columns import Column
from .options import SECONDS
from .ranks import Rank, rank_of
from .stamps import DAY, HOUR
from .unitless import doubt_about_seconds, why_not_seconds

YEAR = 365 * DAY
GIVE_STEP = "if the samples are evenly spaced, give --time-step"


class Clock(NamedTuple):
    """The time of each row, or the reason why there is none."""

    seconds: Floats | None
    origin: str  #: such as "'Time' in ms, as the file states"; without `seconds`, the reason
    column: Column | None = None
    unit: float = 1.0  #: the seconds in one of the file's own units
    is_stamped: bool = False  #: whether it is made of dates or clock times
    warning: str = ""  #: for whoever takes a duration from it
    rank: Rank = Rank.NONE
    is_assumed: bool = False  #: whether seconds are only assumed to be its unit
    date_doubt: str = ""  #: a warning, if its dates may be read in another order

    @property
    def warnings(self) -> list[str]:
        """What to tell whoever takes a duration from it."""
        doubts = [self.warning]
        if self.date_doubt and self.seconds is not None and has_long_step(self.seconds):
            doubts.append(self.date_doubt)
        return [doubt for doubt in doubts if doubt]


NO_CLOCK = Clock(None, "tells no time; name its column with --time, or give --time-step")


def has_long_step(seconds: Floats) -> bool:
    """Does any step last over an hour? If not, the dates run on, so their order is right."""
    return bool(np.any(np.diff(seconds[np.isfinite(seconds)]) > HOUR))


def stated_clock(step: float, unit: str, rows: int) -> Clock:
    """Return the clock of a user's time step. It starts from 0 at the first row."""
    column = Column("the time step", step * np.arange(rows, dtype=np.float64), unit)
    seconds = column.values if unit == "s" else SECONDS[unit] * column.values
    origin = f"steps of {step:.10g} {unit} from 0, as given"
    return Clock(seconds, origin, column, SECONDS[unit], rank=Rank.STATED)


def read_clocks(times: list[Column], unit: str | None, is_chosen: bool) -> list[Clock]:
    """Read each column of time. If one `is_chosen` by the user, it is the first."""
    stamped = [t for t in times if t.stamps is not None and np.isfinite(t.stamps).any()]
    dates = [time for time in stamped if _holds_only_dates(time.numbers)]
    date = dates[0] if dates else None
    clocks = []
    for time in times[:1] if is_chosen else times:
        rank = Rank.STATED if is_chosen else rank_of(time)
        if not np.isfinite(time.numbers).any():
            if time.text is not None:
                cell = f"{next(filter(None, time.text), '')!r} in {time.name!r}"
                reason = f"tells no time: {cell} is no number or known date; {GIVE_STEP}"
                clocks.append(Clock(None, reason, rank=rank))
        elif time is date and len(stamped) > len(dates) and not is_chosen:
            continue  # the date is added to the clock time beside it
        elif time.stamps is not None:
            rank = min(rank, Rank.PLAIN) if date else rank
            clocks.append(_of_stamps(time, date, unit)._replace(rank=rank))
        elif rank != Rank.NONE and (is_chosen or unit or not _counts_rows(time)):
            clocks.append(_of_numbers(time, unit, rank, is_beside_date=date is not None))
    return clocks


def _holds_only_dates(seconds: Floats) -> bool:
    return bool(np.nanmin(seconds) > 3 * YEAR and not np.nansum(seconds % DAY))


def _counts_rows(time: Column) -> bool:
    """A column with no name and no unit is a counter, if it holds only whole numbers."""
    is_bare = time.is_unnamed and time.seconds_per_unit is None
    return is_bare and not np.nansum(time.values[:1000] % 1)


def _of_numbers(time: Column, given: str | None, rank: Rank, is_beside_date: bool) -> Clock:
    """Read a column of numbers, in the unit that is `given`, or its own, or else seconds."""
    name, stated = repr(time.parts[0]), time.seconds_per_unit
    is_assumed, warning = not (given or stated), ""
    how = "as given" if given else "as the file states"
    if is_assumed:
        how = "as assumed"
        if reason := why_not_seconds(time):
            return Clock(None, f"has no unit of time in {name}: {reason}", rank=rank)
        warning = doubt_about_seconds(time, rank, is_beside_date)
    elif given and stated and stated != SECONDS[given]:
        warning = (
            f"--time-unit {given} overrules the unit that {time.label!r} states; "
            "if the file is right, leave the option out"
        )
    elif rank == Rank.DOUBTFUL:
        warning = (
            f"{name} is taken as the time, for want of a better column; "
            "name the right one with --time, or give --time-step"
        )
    unit = SECONDS[given] if given else stated or 1.0
    symbol = next(symbol for symbol, size in SECONDS.items() if size == unit)
    seconds = time.values if unit == 1 else unit * time.values
    origin = f"{name} in {symbol}, {how}"
    return Clock(seconds, origin, time, unit, False, warning, rank, is_assumed)


def _of_stamps(time: Column, date: Column | None, given: str | None) -> Clock:
    """Read a column of dates or clock times. A clock time may have its `date` beside it."""
    seconds, origin, warning = time.numbers, f"the stamps of {time.parts[0]!r}", ""
    if re.fullmatch(r"\d+:\d\d", time.first_stamp):  # 12:30 may be hh:mm or mm:ss
        if given == "s" or re.search(r"(?i)(?<!:)\bm+(in)?:s", time.label):
            seconds, origin = seconds / 60, f"{origin}, in minutes and seconds"
        elif not (given or date is not None or re.search(r"(?i)\bh+:m", time.label)):
            origin += ", assumed to be hours and minutes"
            warning = f"{origin}: if they are minutes and seconds, give --time-unit s"
    dated = time
    if date is not None and np.nanmax(seconds) < 3 * YEAR:
        seconds, dated = date.numbers + seconds, date
    elif np.nanmax(seconds) < DAY:  # it starts again at midnight
        steps = np.diff(seconds, prepend=seconds[0])
        midnights = np.select([steps < -0.9 * DAY, steps > 0.99 * DAY], [1, -1])
        seconds = seconds + DAY * np.cumsum(midnights)
    if dated.date_doubt and has_long_step(seconds):
        origin += ", with the order of day and month assumed"
    return Clock(seconds, origin, time, 1.0, True, warning, date_doubt=dated.date_doubt)
