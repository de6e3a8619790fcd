"""Dates and clock times, as seconds since 1970."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, warn
from .source import ignoring

DAY = 86400
DATE = r"(?P<a>\d{1,4})[-/.](?P<b>\d\d?|[^\W\d]{3})[-/.](?P<c>\d{1,4})"
CLOCK = (
    r"(?P<hour>\d{1,5}):(?P<minute>\d\d)(?::(?P<second>\d\d?))?(?:[.,:](?P<fraction>\d+))?"
    r"(?: ?(?P<half>[AP])M| ?UTC|Z|(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_min>\d\d))?"
)
STAMP = re.compile(rf"(?=\d)(?:{DATE}(?:(?:T| +)(?=\d)|$))?(?:{CLOCK})?")
ORDERS = ("day first", "month first", "year first")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


def to_seconds(cells: NDArray[Any]) -> Floats:
    """Return a row of seconds for each of the `ORDERS` in which a date may be written.

    What is no stamp, or no date when read in that way, is NaN. Stamps of one form, such
    as ``00.00.0000 00:00``, have their fields in the same places, and are read together.
    """
    longest = min(max(map(len, cells), default=0), 60)
    text = cells.astype(f"U{longest + 1}")
    codes = text.view(np.uint32).reshape(text.size, longest + 1)
    digits = codes - np.uint32(ord("0"))
    forms = np.where(digits < 10, np.uint32(ord("0")), codes).view(text.dtype).ravel()
    seconds = np.full((len(ORDERS), text.size), np.nan)
    left = np.arange(text.size)
    for _ in range(500):  # free text has a form for each cell
        if not left.size:
            break
        alike = forms[left] == forms[left[0]]
        if match := STAMP.fullmatch(forms[left[0]].rstrip()):
            seconds[:, left[alike]] = _read(match, digits[left[alike]])
        left = left[~alike]
    return seconds


def rare_to_seconds(cells: NDArray[Any]) -> Floats | None:
    """Read other forms, such as ``Mon Jan 5 10:00:00 2026``, if pandas knows the first one."""
    import pandas as pd
    from pandas.tseries.api import guess_datetime_format

    first = next(filter(None, cells), "")
    with ignoring(module=f"pandas|dateutil|{__name__}"):  # they advise on their own options
        form = guess_datetime_format(first)
    if re.match(r"\d+ days? ", first):
        times = pd.to_timedelta(pd.Series(cells), errors="coerce")
    elif form:
        dates = pd.to_datetime(pd.Series(cells), format=form, errors="coerce", utc=True)
        times = dates - pd.Timestamp(0, tz="UTC")
    else:
        return None
    return np.array(times.dt.total_seconds(), dtype=np.float64)


def _read(form: re.Match[str], digits: NDArray[np.uint32]) -> Floats:
    def field(name: str) -> Floats:
        number = np.zeros(len(digits))
        for place in range(*form.span(name)):
            number = 10 * number + digits[:, place]
        return number

    hour = field("hour")
    if form["half"]:
        hour = hour % 12
    if form["half"] == "P":
        hour = hour + 12
    fraction = field("fraction") / 10.0 ** len(form["fraction"] or "")
    clock = 3600 * hour + 60 * field("minute") + field("second") + fraction
    if form["fraction"] and not form["second"]:  # 59:30.5 has minutes and seconds
        clock = 60 * hour + field("minute") + fraction
    zone = 3600 * field("zone_h") + 60 * field("zone_min")
    clock += zone if form["sign"] == "-" else -zone
    if not form["a"]:
        return np.array([clock] * len(ORDERS))

    a, b, c = field("a"), field("b"), field("c")
    if not form["b"].isdecimal():
        b[:] = _MONTHS.find(form["b"].lower()) // 4 + 1
    if len(form["a"]) == 4:
        return np.array([_midnight(a, b, c) + clock] * len(ORDERS))
    day_first = _midnight(c, b, a)
    may_swap = form["b"].isdecimal() and form.string[form.end("a")] != "."
    month_first = _midnight(c, a, b) if may_swap else day_first
    year_first = _midnight(a, b, c) if len(form["c"]) < 4 else day_first
    return np.array([day_first, month_first, year_first]) + clock


def _midnight(year: Floats, month: Floats, day: Floats) -> Floats:
    year = year + np.select([year < 69, year < 100], [2000, 1900])
    first = (12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    days = first.astype("datetime64[D]").astype(np.int64) + day - 1
    next_first = (first + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (days < next_first)
    return np.where(valid, DAY * days, np.nan)


def choose(readings: Floats, source: str) -> tuple[Floats, str]:
    """Return the likeliest row of `to_seconds`, and its name. Warn if another may be right.

    We prefer the most valid dates, then the fewest steps back, then the shortest span. There is
    doubt if only the span decides, unless the time runs on in steps of an hour at most.
    """
    if all(np.array_equal(readings[0], other, equal_nan=True) for other in readings[1:]):
        return readings[0].copy(), ""
    steps = [np.diff(seconds[np.isfinite(seconds)]) for seconds in readings]
    valid = np.isfinite(readings).sum(axis=1)
    scores = [(-valid[k], np.sum(s < 0), round(abs(s).sum())) for k, s in enumerate(steps)]
    best = scores.index(min(scores))
    has_rival = any(score[:2] == scores[best][:2] and score != scores[best] for score in scores)
    if has_rival and steps[best].max() > 3600:
        warn(f"{source}: a date may be read either way round; taken as {ORDERS[best]}")
    return readings[best].copy(), ORDERS[best]
