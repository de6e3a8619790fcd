"""The time of a channel, decided here for every format.

A duration scales a life, so no clock is guessed in silence. Each channel has its own `Clock`,
which says where it came from and how its unit is known, or else why it tells no time.
"""

import re
from typing import NamedTuple

import numpy as np

from ..checks import Floats
from .columns import ANY_TIME, PLAIN_TIME, Column, split_unit, unit_of_time
from .options import SECONDS
from .stamps import DAY

YEAR = 365 * DAY


class Clock(NamedTuple):
    """The time of each row, or the reason why there is none."""

    seconds: Floats | None
    origin: str  #: such as "'Time' in ms, as the file states"; without `seconds`, the reason
    column: Column | None = None
    unit: float = 1.0  #: the seconds in one of the file's own units
    is_stamped: bool = False  #: whether it is made of dates or clock times
    warning: str = ""  #: for whoever takes a duration from it


NO_CLOCK = Clock(None, "tells no time; if a column holds the time, give --time")


def own_columns(channel: Column, columns: list[Column], times: list[Column]) -> list[Column]:
    """Return those of a file's columns of time that may belong to a channel.

    Where columns go in pairs, as in ``Time 1, Force, Time 2, Strain``, a channel has the one
    to its left. Otherwise they all may.
    """
    if channel.times is not None:
        return channel.times
    times = [time for time in times if time.values.size == channel.values.size]
    stems = {re.sub(r"[\W\d_]", "", split_unit(time.name)[0]).lower() for time in times}
    if len(times) > 1 and len(stems) == 1 and columns[0] is times[0]:
        left = [time for time in times if columns.index(time) <= columns.index(channel)]
        if columns[1] is not times[1]:
            return left[-1:]
    return times


def best_clock(clocks: list[Clock]) -> Clock:
    """Return the finest clock that never runs backwards, if no other contradicts it."""
    known = [(c, c.seconds) for c in clocks if c.seconds is not None]
    if len(known) < 2:
        return known[0][0] if known else (clocks or [NO_CLOCK])[0]
    timed = [(clock, np.diff(seconds[np.isfinite(seconds)])) for clock, seconds in known]
    forward = [(clock, steps) for clock, steps in timed if not np.any(steps < 0)] or timed[:1]
    best, ours = min(forward, key=lambda pair: (np.sum(pair[1] == 0), bool(pair[0].warning)))
    for other, steps in forward:
        # A clock that stands still, as it shows only minutes or dates, may be out by one step.
        tick = 0 if steps.all() else steps[steps > 0].min(initial=np.inf)
        if abs(steps.sum() - ours.sum()) > 0.01 * ours.sum() + tick:
            spans = f"{ours.sum():g} s by {best.origin}, or {steps.sum():g} s by {other.origin}"
            return Clock(None, f"has two clocks: it lasts {spans}; choose one with --time")
    return best


def read_clocks(times: list[Column], unit: str | None, is_chosen: bool) -> list[Clock]:
    """Read each column of time. If one `is_chosen` by the user, it is the first."""
    stamped = [time.stamps for time in times if time.stamps is not None]
    stamped = [seconds for seconds in stamped if np.isfinite(seconds).any()]
    dates = [s for s in stamped if np.nanmin(s) > 3 * YEAR and not np.nansum(s % DAY)]
    clocks = []
    for time in times[:1] if is_chosen else times:
        if not np.isfinite(time.numbers).any():
            if time.text is not None:
                cell = f"{next(filter(None, time.text), '')!r} in {time.name!r}"
                clocks.append(Clock(None, f"tells no time: {cell} is no number or known date"))
        elif dates and time.stamps is dates[0] and len(stamped) > len(dates) and not is_chosen:
            continue  # the date is added to the clock time beside it
        elif time.stamps is not None:
            clocks.append(_of_stamps(time, time.stamps, dates[0] if dates else None, unit))
        elif clock := _of_numbers(time, unit, is_chosen):
            clocks.append(clock)
    return clocks


def _of_numbers(time: Column, given: str | None, is_chosen: bool) -> Clock | None:
    """Read a column of numbers. Return None if it counts something else, such as samples."""
    name, stated = repr(time.parts[0]), unit_of_time(time.name, time.unit)
    unknown = "" if time.parts[1] in ("-", "1") else time.parts[1]
    if not (stated or is_chosen or _is_called_time(time) or (given and time.is_unnamed)):
        return None
    warning, how = "", "as the file states"
    if given:
        how = "as given"
        if stated and stated != SECONDS[given]:
            warning = f"--time-unit {given} overrules the unit that {time.label!r} states"
    elif not stated:
        how = "as assumed"
        if doubt := f"its unit is {unknown!r}" if unknown else _unlike_seconds(time.values):
            return Clock(None, f"has no unit of time in {name}: {doubt}; give --time-unit")
        if not PLAIN_TIME.fullmatch(time.parts[0]):
            warning = f"{name} is assumed to be in seconds; if it is not, give --time-unit"
    unit = SECONDS[given] if given else stated or 1.0
    symbol = next(symbol for symbol, size in SECONDS.items() if size == unit)
    seconds = time.values if unit == 1 else unit * time.values
    return Clock(seconds, f"{name} in {symbol}, {how}", time, unit, False, warning)


def _is_called_time(time: Column) -> bool:
    """Is this time by its name? With no name, it is unless it holds only whole numbers."""
    if time.is_unnamed:
        return bool(np.nansum(time.values[:1000] % 1))
    return bool(ANY_TIME.search(time.parts[0]))


def _unlike_seconds(values: Floats) -> str:
    """Say why numbers with no unit may not be seconds, if their size gives a reason."""
    low, high = np.nanmin(values), np.nanmax(values)
    if low > 1e11:  # in seconds since 1970, that would be beyond the year 5000
        return f"{low:.15g} looks like milliseconds, or less, since 1970"
    is_this_century = 36_526 < low < 54_789 or 730_486 < low < 748_749  # in Excel, in MATLAB
    has_long_decimals = np.nanmax(np.abs(values - values.round(3))) > 1e-6
    if is_this_century and (high - low < 400 or has_long_decimals):
        return f"{low:.15g} looks like a date, counted in days"
    return ""


def _of_stamps(time: Column, seconds: Floats, date: Floats | None, given: str | None) -> Clock:
    """Read a column of dates or clock times. A clock time may have its `date` beside it."""
    origin, warning = f"the stamps of {time.parts[0]!r}", ""
    if re.fullmatch(r"\d+:\d\d", time.first_stamp):  # 12:30 may be hh:mm or mm:ss
        if given == "s" or re.search(r"(?i)(?<!:)\bm+(in)?:s", time.label):
            seconds, origin = seconds / 60, f"{origin}, in minutes and seconds"
        elif not (given or date is not None or re.search(r"(?i)\bh+:m", time.label)):
            origin += ", assumed to be hours and minutes"
            warning = f"{origin}: if they are minutes and seconds, give --time-unit s"
    if date is not None and np.nanmax(seconds) < 3 * YEAR:
        seconds = date + seconds
    elif np.nanmax(seconds) < DAY:  # it starts again at midnight
        steps = np.diff(seconds, prepend=seconds[0])
        midnights = np.select([steps < -0.9 * DAY, steps > 0.99 * DAY], [1, -1])
        seconds = seconds + DAY * np.cumsum(midnights)
    return Clock(seconds, origin, time, 1.0, True, warning)
