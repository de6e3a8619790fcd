"""`Column`: one column of a file, what its name says, and how to find it by that name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from . import numbers, stamps
from .numbers import kind_of
from .options import SECONDS, Options

_SPELLINGS = {
    "s": r"s|secs?|seconds?|sek(unden?)?|seg(undos?)?",
    "ms": r"ms|msecs?|millis(ec\w*)?",
    "us": r"[uµμ]s|[uµμ]secs?|micros(ec\w*)?",
    "ns": r"ns|nanos(ec\w*)?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "d": r"d|days?",
}
# A name with a word for time in it, such as "Step time" or "t_ms".
ANY_TIME = re.compile(
    r"(?i:time(?!t)|zeit|\btemps\b|tiempo|tijd|elapsed|x_value)|^t([ _/].*|\d*)$"
)
# The name of a column that is no load, whatever it holds: a time, a date or a counter.
TIME_NAME = re.compile(
    r"((elapsed|rel\w*|test|total|running)[ _]?)?(time|date)([ _]?(time|stamp|m?s|secs?|utc))?"
    r"|zeit|temps|tiempo|tijd|datum|seconds|t[ _]m?s|x_value|samples?|index|record",
    re.IGNORECASE,
)
# A column that says to which series each row belongs.
SERIES_NAME = re.compile(
    r"(sensor|channel|gau?ge|signal|station|tag|variable|units?)([ _]?(id|name|no))?|id",
    re.IGNORECASE,
)
_SYMBOL = (
    r"(?:[kmcdMGµμu]?(?:s|m|N|Nm|Pa|V|A|W|g|Hz|ε|e|eps|strain|lbf?|rad|J)|[Ss]ec\w*|min|h|deg\w*"
    r"|°\w?|%|-|1|rpm|[kp]si|kips?|kgf|bar|in|ft|micro\w+|[Vv]olts?|TS|RN|Smp|Avg)(?:\^?[23²³])?"
)
UNIT = re.compile(rf"{_SYMBOL}(?:[-/·*. ]{_SYMBOL})*")  # the common units, not all
_WITH_UNIT = re.compile(
    r"(.+?)\s*(?:[(（]((?:[^()（）]|\([^()]*\))*)[)）]|\[([^][]*)\]|(?:,|\s/)\s*([^\s()]+))"
)
_REPEAT = re.compile(r"\.\d+$")
_NO_UNIT = re.compile(r"(?i:left|right|top|bottom|front|rear|upper|lower|raw|filtered)|[xyz]")


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str]:
    """Return a name without its unit, and the unit, which is in the last bracket.

    >>> split_unit("Force (x) left (kN)")
    ('Force (x) left', 'kN')
    """
    if match := _WITH_UNIT.fullmatch(name):
        unit = match[2] or match[3] or match[4] or ""
        if not _NO_UNIT.fullmatch(unit):
            return match[1], unit
    return name, ""


def same_unit(one: str, other: str) -> bool:
    """Are these one unit, however its factors are joined?

    >>> same_unit("kN-m", "kN·m"), same_unit("kN m", "N m")
    (True, False)
    """
    return re.sub(r"[-·*. ]", "", one) == re.sub(r"[-·*. ]", "", other)


@lru_cache(maxsize=4096)
def unit_of_time(name: str, unit: str) -> float | None:
    """Return the seconds in the unit of time that a column states, in its name or apart.

    >>> [unit_of_time(name, "") for name in ("t (ms)", "time/h", "millis", "Force_min")]
    [0.001, 3600.0, 0.001, None]
    """
    stem, bracket = split_unit(name)
    spelt = bracket or unit
    if spelt in ("", "-") and (ANY_TIME.search(stem) or re.fullmatch(r"[a-zA-Z]{5,}", stem)):
        spelt = re.split(r"(?i)[ _/]|time", stem)[-1]
    if len(spelt) > 2 or ANY_TIME.search(stem):  # otherwise uS is microstrain, and H henry
        spelt = spelt.lower()
    found = (key for key, form in _SPELLINGS.items() if re.fullmatch(form, spelt))
    return SECONDS.get(next(found, ""))


@dataclass(eq=False)
class Column:
    """One column. `values` is NaN wherever there is no number; `text` has what stood there."""

    name: str
    values: Floats
    unit: str = ""
    text: NDArray[Any] | None = None
    stamps: Floats | None = None  #: for dates and clock times, the seconds since 1970
    loaded: bool = True  #: if not, `values` is empty: the column only keeps its place
    has_namesake: bool = False  #: whether another column differs only in its last bracket
    unfinished: Sequence[str] = ()  #: its last cells, if the file has no final line end
    first_stamp: str = ""  #: as it is written
    times: "list[Column] | None" = None  #: its columns of time, if the format says which
    epoch: float = 0.0  #: for a column of time: when it was 0, in seconds since 1970
    is_first: bool = False  #: whether it is the first column of its table
    is_defined: bool = False  #: whether the format defines it as the time
    is_duration: bool = False  #: whether it was stored as durations, and is now in seconds
    is_padded: bool = False  #: whether whole numbers are written with leading zeros, as 0930
    readings: Floats | None = None  #: its stamps in each order of dates, if those differ
    date_doubt: str = ""  #: a warning, if another of the `readings` may be right

    def set_stamps(self, readings: Floats) -> None:
        """Take the rows of `stamps.to_seconds`. If they differ, `settle_dates` must choose."""
        self.stamps = readings[0].copy()
        if not all(np.array_equal(self.stamps, row, equal_nan=True) for row in readings[1:]):
            self.readings = readings

    @property
    def stem(self) -> str:
        """The name without its unit, or the number that pandas adds to a repeated name."""
        return split_unit(_REPEAT.sub("", self.name))[0]

    @property
    def seconds_per_unit(self) -> float | None:
        """The seconds in its unit, if it states a unit of time."""
        return 1.0 if self.is_duration else unit_of_time(_REPEAT.sub("", self.name), self.unit)

    @property
    def may_be_time(self) -> bool:
        """Whether the name or the unit speaks of time."""
        name = self.stem.rpartition(".")[2]
        is_named = TIME_NAME.fullmatch(name) or ANY_TIME.search(name)
        is_minimum = self.parts[1].lower() == "min"  # as in "Strain (min)"
        return bool(is_named or (self.seconds_per_unit and not is_minimum))

    @property
    def parts(self) -> tuple[str, str]:
        """The name without its unit, and the unit. A bracket that tells columns apart stays."""
        stem, unit = split_unit(self.name)
        if self.is_duration and unit_of_time(self.name, ""):
            return stem, self.unit
        if self.unit and unit != self.unit and not UNIT.fullmatch(unit):
            return self.name, self.unit
        if self.has_namesake and (not UNIT.fullmatch(unit) or unit in ("A", "1")):
            return self.name, self.unit
        return self.name if self.has_namesake else stem, unit or self.unit

    @property
    def label(self) -> str:
        """The name, with the unit."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def is_unnamed(self) -> bool:
        """Whether the file gives no name."""
        return bool(re.fullmatch(r"(column \d+)?", self.name))

    @property
    def numbers(self) -> Floats:
        """The values, or the seconds of the stamps."""
        return self.values if self.stamps is None else self.stamps

    @property
    def has_numbers(self) -> bool:
        """Whether any cell is a number."""
        return bool(np.isfinite(self.values).any())

    @property
    def rises(self) -> bool:
        """Whether the numbers go up, and never down."""
        finite = np.isfinite(self.values)
        values = self.values if finite.all() else self.values[finite]
        never_falls = np.all(values[1:] >= values[:-1])
        return bool(values.size and values[-1] > values[0] and never_falls)

    @property
    def is_stamps(self) -> bool:
        """Whether the column holds dates or clock times."""
        kinds = [] if self.text is None else [kind_of(str(cell)) for cell in self.text[:9]]
        return self.stamps is not None or 2 * kinds.count("s") > len(kinds)


def matching(columns: list[Column], wanted: str | int) -> list[Column]:
    """Return the columns of this name, with or without its unit, or of this number from 1."""
    if isinstance(wanted, int) and 1 <= wanted <= len(columns):
        return [columns[wanted - 1]]
    key = _key(str(wanted))
    found = [c for c in columns if c.name == wanted]
    found = found or [c for c in columns if key in map(_key, _spellings(c))]
    found = found or [c for c in columns if key == _key(re.split(r"[(\[（,]", c.name)[0])]
    number = key.removeprefix("column")
    if not found and number.isdecimal() and 1 <= int(number) <= len(columns):
        return [columns[int(number) - 1]]
    return found


def _spellings(column: Column) -> list[str]:
    return [column.label, column.name, split_unit(column.name)[0], "".join(column.parts)]


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\s()\[\],]", "", name).casefold()


def placeholder(name: str, unit: str = "") -> Column:
    """Return a column that is not loaded yet."""
    return Column(name, np.empty(0), unit, loaded=False)


def asked_for(columns: list[Column], options: Options) -> list[Column]:
    """Return the columns that the user names, as a channel or as the time."""
    named: list[Any] = [*(options.channels or ()), options.time]
    return [column for wanted in filter(None, named) for column in matching(columns, wanted)]


def to_load(columns: list[Column], options: Options) -> list[int]:
    """Return the positions of the wanted columns, and of any that may be a time or a label."""
    if options.channels is None or None in options.channels:
        return list(range(len(columns)))
    found, positions = set(asked_for(columns, options)), []
    for i, column in enumerate(columns):
        name = split_unit(column.name)[0].rpartition(".")[2]
        if column in found or i == 0 or column.may_be_time or SERIES_NAME.fullmatch(name):
            positions.append(i)
    return positions


def fill(column: Column, values: NDArray[Any]) -> None:
    """Load a column with numbers, durations, time stamps or text."""
    column.loaded = True
    if values.dtype.kind in "biuf":
        column.values = np.ascontiguousarray(values, dtype=np.float64)
    elif values.dtype.kind == "m":
        column.values, column.unit = values / np.timedelta64(1, "s"), "s"
        column.is_duration = True
    elif values.dtype.kind == "M":
        column.values = np.full(values.size, np.nan)
        column.stamps = (values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    else:
        _fill_text(column, values)


def _fill_text(column: Column, cells: NDArray[Any]) -> None:
    """Text may spell numbers or stamps. The first cell decides."""
    column.values, column.text = np.full(cells.size, np.nan), cells
    first = next((cell for cell in cells if cell), None)
    if isinstance(first, str) and stamps.STAMP.fullmatch(first):
        column.first_stamp = first
        column.set_stamps(stamps.to_seconds(np.where(cells, cells, "")))
    elif isinstance(first, str) and numbers.marks(first):
        spelt = [cell or "" for cell in cells]
        column.values, text = numbers.parse(spelt, numbers.Notation())
        column.text = text if text.any() else None
