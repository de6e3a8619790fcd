"""Dates and clock times, as seconds since 1970."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from .options import DATES
from .source import ignoring

HOUR, DAY = 3600, 86400
DATE = r"(?P<a>\d{1,4})[-/.](?P<b>\d\d?|[^\W\d]{3})[-/.](?P<c>\d{1,4})"
CLOCK = (
    r"(?P<hour>\d{1,5}):(?P<minute>\d\d|\d(?=:\d))(?::(?P<second>\d\d?))?"
    r"(?:[.,:](?P<fraction>\d+))?"
    r"(?: ?(?P<half>[AP])M| ?UTC|Z|(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_min>\d\d))?"
)
STAMP = re.compile(rf"(?=\d)(?:{DATE}(?:(?:T| +)(?=\d)|$))?(?:{CLOCK})?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


def to_seconds(cells: NDArray[Any]) -> Floats:
    """Return a row of seconds for each order in `DATES`, in which a date may be written.

    What is no stamp, or no date when read in that way, is NaN. Stamps of one form, such
    as ``00.00.0000 00:00``, have their fields in the same places, and are read together.
    """
    longest = min(max(map(len, cells), default=0), 60)
    text = cells.astype(f"U{longest + 1}")
    codes = text.view(np.uint32).reshape(text.size, longest + 1)
    digits = codes - np.uint32(ord("0"))
    forms = np.where(digits < 10, np.uint32(ord("0")), codes).view(text.dtype).ravel()
    seconds = np.full((len(DATES), text.size), np.nan)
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
    """As `to_seconds`, for forms such as ``Mon Jan 5 10:00:00 2026``, if pandas knows them."""
    import pandas as pd
    from pandas.tseries.api import guess_datetime_format

    first = next(filter(None, cells), "")
    if re.match(r"\d+ days? ", first):
        elapsed = pd.to_timedelta(pd.Series(cells), errors="coerce")
        return np.array([elapsed.dt.total_seconds()] * len(DATES), dtype=np.float64)
    with ignoring(module=f"pandas|dateutil|{__name__}"):  # they advise on their own options
        form = guess_datetime_format(first)
    if not form:
        return None

    def read(form: str) -> Floats:
        dates = pd.to_datetime(pd.Series(cells), format=form, errors="coerce", utc=True)
        return np.array((dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds(), np.float64)

    if either := re.search(r"%[dm](\W)%[dm](?=\W%Y)", form):
        day_first = read(form.replace(either[0], f"%d{either[1]}%m"))
        month_first = read(form.replace(either[0], f"%m{either[1]}%d"))
        return np.array([day_first, month_first, np.full(cells.size, np.nan)])
    return np.array([read(form)] * len(DATES))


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
        return np.array([clock] * len(DATES))

    a, b, c = field("a"), field("b"), field("c")
    if not form["b"].isdecimal():
        b[:] = _MONTHS.find(form["b"].lower()) // 4 + 1
    if len(form["a"]) == 4:
        return np.array([_midnight(a, b, c) + clock] * len(DATES))
    day_first = _midnight(c, b, a)
    month_first = _midnight(c, a, b) if form["b"].isdecimal() else day_first
    return np.array([day_first, month_first, _midnight(a, b, c)]) + clock


def _midnight(year: Floats, month: Floats, day: Floats) -> Floats:
    year = year + np.select([year < 69, year < 100], [2000, 1900])
    first = (12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    days = first.astype("datetime64[D]").astype(np.int64) + day - 1
    next_first = (first + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (days < next_first)
    return np.where(valid, DAY * days, np.nan)
