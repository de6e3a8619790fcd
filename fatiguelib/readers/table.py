"""`Table`: the channels of a file, and how to choose one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, Indices, check_choice
from .doubts import ReadWarning as ReadWarning  # programs import it from here
from .doubts import warn
from .stamps import DAY, STAMP

MOST_BYTES = 4 * 2**30  # of a file, and of its content once unpacked
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}

_COUNTER = r"samples?|index|record"
TIME_NAME = re.compile(
    r"((elapsed|rel\w*|test|total|running)[ _]?)?(time|date)([ _]?(time|stamp|m?s|secs?|utc))?"
    rf"|zeit|temps|tiempo|tijd|datum|seconds|t[ _]m?s|x_value|{_COUNTER}",
    re.IGNORECASE,
)
# A column that says to which series each row belongs.
SERIES_NAME = re.compile(
    r"(sensor|channel|gau?ge|signal|station|tag|variable|units?)([ _]?(id|name|no))?|id",
    re.IGNORECASE,
)
_ATOM = (
    r"(?:[kmcdMGµμu]?(?:s|m|N|Nm|Pa|V|A|W|g|Hz|ε|e|eps|strain|lbf?|rad|J)|[Ss]ec\w*|min|h|deg\w*"
    r"|°\w?|%|-|1|rpm|[kp]si|kips?|kgf|bar|in|ft|micro\w+|[Vv]olts?|TS|RN|Smp|Avg)(?:\^?[23²³])?"
)
UNIT = re.compile(rf"{_ATOM}(?:[-/·*. ]{_ATOM})*")  # the common units, not all
_WITH_UNIT = re.compile(
    r"(.+?)\s*(?:[(（]((?:[^()（）]|\([^()]*\))*)[)）]|\[([^][]*)\]|(?:,|\s/)\s*([^\s()]+))"
)
_NO_UNIT = re.compile(r"(?i:left|right|top|bottom|front|rear|upper|lower|raw|filtered)|[xyz]")
_SECONDS = {
    r"|s|secs?|seconds?|sek\w*|seg\w*": 1.0,
    r"ms|msecs?|millisec\w*": 1e-3,
    r"[uµμ]s|[uµμ]secs?|microsec\w*": 1e-6,
    r"ns|nanosec\w*": 1e-9,
    r"mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"d|days?": 86400.0,
}


def check_size(size: float, what: str) -> None:
    """Refuse what is beyond the size limit, before any of it is read."""
    if size > MOST_BYTES:
        raise ValueError(f"{what} is {size / 2**30:.1f} GiB, over the limit of 4 GiB; split it")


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


@dataclass(frozen=True)
class Options:
    """What a user may overrule; None leaves it to the reader. Rows are numbered from 1."""

    delimiter: str | None = None  #: a character, or a key of `DELIMITERS`
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    names_row: int | None = None  #: 0 if there is none
    units_row: int | None = None  #: 0 if there is none
    first_row: int | None = None
    last_row: int | None = None
    time: str | int | None = None  #: a column's name or number, or "none"
    channels: Sequence[str | int | None] | None = None  #: those to load; None loads all

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice(self.decimal, "decimal mark", (".", ","))
        if self.delimiter is not None:
            delimiter = self.delimiter.replace(r"\t", "\t")
            if len(delimiter) != 1:
                check_choice(delimiter, "delimiter", DELIMITERS)
            object.__setattr__(self, "delimiter", DELIMITERS.get(delimiter, delimiter))
        for name, least in {"names": 0, "units": 0, "first": 1, "last": 1}.items():
            row = getattr(self, f"{name}_row")
            if row is not None and row < least:
                raise ValueError(f"the {name} row must be {least} or more, not {row}")
        if self.first_row and self.last_row and self.last_row < self.first_row:
            raise ValueError(f"the last row, {self.last_row}, is above the first")

    def with_defaults(self, **defaults: Any) -> "Options":
        """Return these options, with what a format knows in the place of each None."""
        return replace(self, **{k: v for k, v in defaults.items() if getattr(self, k) is None})


class Channel(NamedTuple):
    """One channel of a file, ready to count."""

    name: str
    unit: str  #: empty if the file gives none
    load: Floats
    time: Floats | None  #: the file's time column, if it has one of plain numbers
    sample: Indices  #: the position of each value among the rows of data, gaps included
    skipped: int  #: the number of gaps left out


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
    unfinished: Sequence[str] = ()  #: its last cells, if the file ends in the last of them

    @property
    def parts(self) -> tuple[str, str]:
        """The name without its unit, and the unit. A bracket that tells columns apart stays."""
        stem, unit = split_unit(self.name)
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
        return bool(
            values.size and values[-1] > values[0] and np.all(values[1:] >= values[:-1])
        )

    @property
    def is_stamps(self) -> bool:
        """Whether the column holds dates or clock times."""
        if self.stamps is not None:
            return True
        first = [] if self.text is None else [str(cell) for cell in self.text[:9]]
        stamps = [cell for cell in first if STAMP.fullmatch(cell)]
        return 2 * len(stamps) > len(first)


class Timeline(NamedTuple):
    """The time of each row."""

    seconds: Floats
    is_stamped: bool


def matching(columns: list[Column], wanted: str | int) -> list[Column]:
    """Return the columns of this name, with or without its unit, or of this number from 1."""
    key = _key(str(wanted))
    found = [c for c in columns if c.name == wanted]
    for spellings in (_full_names, _short_names):
        found = found or [c for c in columns if key in map(_key, spellings(c))]
    number = key.removeprefix("column")
    if number.isdecimal() and 1 <= int(number) <= len(columns):
        return [columns[int(number) - 1]] if isinstance(wanted, int) or not found else found
    return found


def _full_names(column: Column) -> list[str]:
    return [column.label, column.name, split_unit(column.name)[0], "".join(column.parts)]


def _short_names(column: Column) -> list[str]:
    return [re.split(r"[(\[（,]", column.name)[0]]


def _key(name: str) -> str:
    return re.sub(r"[\s()\[\],]", "", name).casefold()


@dataclass
class Table:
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

    def channel(
        self, wanted: str | int | None = None, skip_gaps: bool = False, timed: bool = True
    ) -> Channel:
        """Return a channel as finite numbers, after the check that it is one series."""
        from .check import check_series  # which imports this module

        column = self.find(wanted)
        if not column.loaded:
            raise ValueError(f"{self.source}: {column.name!r} was not among the channels read")
        kept = check_series(self, column, skip_gaps, timed)
        size = column.values.size
        clocks = [
            c for c in self.clocks() if timed and c is not column and c.values.size == size
        ]
        if self.time is None:
            clocks.sort(key=lambda clock: _unit_of_time(clock) is None)  # counters come last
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
                if unit := _unit_of_time(clock, is_given=self.time is not None):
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


def _unit_of_time(clock: Column, is_given: bool = False) -> float | None:
    """Return the seconds in a column's unit, or None if it counts something else."""
    name, unit = split_unit(clock.name)
    unit = unit or clock.unit
    if not unit and not is_given:
        if re.fullmatch(f"{_COUNTER}|date|datum", name, re.IGNORECASE):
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


def _take(values: Floats, positions: Indices) -> Floats:
    """Spare the copy, if nothing is left out."""
    return values if positions.size == values.size else values[positions]
