"""Numbers with no unit of time are taken as seconds. Here is what may speak against that.

Nothing here reads them in another way: the user knows, and each reason names the option.
"""

import re

import numpy as np

from ..checks import Floats
from .columns import Column
from .ranks import Rank

_DAY = r"(0[1-9]|1[0-2])[0-3]\d"  # and its month, as in 202403010930
_DATE_IN_DIGITS = re.compile(rf"(19|20)\d\d{_DAY}(\d\d){{0,3}}|[23]\d{_DAY}(\d\d){{2,3}}")
_EXCEL_DAYS, _MATLAB_DAYS = (36_526, 54_789), (730_486, 748_749)  # the years 2000 to 2049
_STEPS_IN_A_DAY = np.array([24, 48, 96, 144, 288, 1440, 8640, 86_400])  # from hours to seconds


def why_not_seconds(time: Column) -> str:
    """Return a reason to refuse seconds, with its cure, if there is one."""
    values, unit = _finite(time.values), time.parts[1]
    low, high = values.min(), values.max()
    if unit not in ("", "-", "1"):
        return f"its unit is {unit!r}; give --time-unit, or else --time-step"
    if all(_DATE_IN_DIGITS.fullmatch(f"{value:.0f}") for value in (low, high)):
        return f"{low:.15g} looks like a date in digits; give --time-step"
    if low > 1e11:  # in seconds since 1970, that would be beyond the year 5000
        return f"{low:.15g} looks like milliseconds, or less, since 1970; give --time-unit"
    is_in_excel = _may_be_days(values, _EXCEL_DAYS) and _has_decimals_beyond(3, values)
    if _may_be_days(values, _MATLAB_DAYS) or (is_in_excel and not _hertz(values)):
        return f"{low:.15g} looks like a date, counted in days; give --time-unit"
    return ""


def doubt_about_seconds(time: Column, rank: Rank, is_beside_date: bool) -> str:
    """Return a warning, with its cure, unless seconds are beyond doubt."""
    values, name = _finite(time.values), repr(time.parts[0])
    assumed = f"{name} is assumed to be in seconds"
    if rank > Rank.PLAIN:
        return (
            f"{name} is assumed to be the time, in seconds; name the right column with --time "
            "and its unit with --time-unit, or give --time-step"
        )
    if _may_be_clock_digits(time, values):
        return f"{assumed}, but may be a clock time in digits; if so, give --time-step"
    # Daily, six-hourly and three-hourly dates are as round as seconds at 1, 4 and 8 Hz.
    if _may_be_days(values, _EXCEL_DAYS) and (
        _hertz(values) in (0, 1, 4, 8) or _has_decimals_beyond(3, values)
    ):
        return f"{assumed}, but may be a date in days; if so, give --time-unit d"
    is_fraction = values.min() >= 0 and values.max() <= 1
    steps_like_days = np.isclose(_STEPS_IN_A_DAY, _rate(values), rtol=0.005).any()
    if (is_fraction and is_beside_date) or (
        steps_like_days and _has_decimals_beyond(3, values)
    ):
        return f"{assumed}, but may be in days; if so, give --time-unit d"
    return ""


def _finite(values: Floats) -> Floats:
    """Spare the copy, if there is no gap."""
    is_finite = np.isfinite(values)
    return values if is_finite.all() else values[is_finite]


def _may_be_days(values: Floats, span: tuple[int, int]) -> bool:
    if not span[0] < values.min() < span[1]:
        return False
    return bool(np.ptp(values) < 400) or _has_decimals_beyond(3, values)


def _has_decimals_beyond(places: int, values: Floats) -> bool:
    return bool(np.abs(values - values.round(places)).max() > 10.0 ** -(places + 3))


def _rate(values: Floats) -> float:
    return float((values.size - 1) / (np.ptp(values) or np.inf))


def _hertz(values: Floats) -> int:
    """Return the whole number of samples in a second, or 0 if that is unlike a sampling rate.

    Days that are cut into hours, minutes or seconds give a multiple of 24.
    """
    rate = _rate(values)
    is_whole = abs(rate - round(rate)) < rate / 200
    return round(rate) if is_whole and round(rate) % 24 else 0


def _may_be_clock_digits(time: Column, values: Floats) -> bool:
    """0950 and 1000 are ten minutes apart. Such numbers jump at each hundred, or are padded."""
    some = values[:: 1 + values.size // 997]  # which spare a long record the rest
    if values.min() < 0 or values.max() > 240_000 or np.any(some % 100 >= 60):
        return False
    if values.max() < 60 and not time.is_padded:
        return False
    steps = np.diff(np.floor(values))
    is_new_hundred = np.diff(values // 100) != 0
    jumps = is_new_hundred.any() and steps[is_new_hundred].max() >= 40 + steps.min()
    is_hourly = values.size > 1 and steps.max() == 10_000
    return bool(np.all(values % 100 < 60) and (jumps or is_hourly or time.is_padded))
