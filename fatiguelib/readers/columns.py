"""`Column`: one column of a file. How to find one by name, and which ones to load."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from . import numbers, stamps
from .names import ANY_TIME, SERIES_NAME, TIME_NAME, UNIT, split_unit, unit_of_time
from .options import Options
from .stamps import STAMP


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
    first_stamp: str = ""  #: as it is written
    times: "list[Column] | None" = None  #: its columns of time, if the format says which
    epoch: float = 0.0  #: for a column of time: when it was 0, in seconds since 1970

    @property
    def may_be_time(self) -> bool:
        """Whether the name or the unit speaks of time."""
        name = split_unit(self.name)[0].rpartition(".")[2]
        is_named = TIME_NAME.fullmatch(name) or ANY_TIME.search(name)
        return bool(is_named or unit_of_time(self.name, self.unit))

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


def matching(columns: list[Column], wanted: str | int) -> list[Column]:
    """Return the columns of this name, with or without its unit, or of this number from 1."""
    if isinstance(wanted, int) and 1 <= wanted <= len(columns):
        return [columns[wanted - 1]]
    key = _key(str(wanted))
    found = [c for c in columns if c.name == wanted]
    for spellings in (_full_names, _short_names):
        found = found or [c for c in columns if key in map(_key, spellings(c))]
    number = key.removeprefix("column")
    if not found and number.isdecimal() and 1 <= int(number) <= len(columns):
        return [columns[int(number) - 1]]
    return found


def _full_names(column: Column) -> list[str]:
    return [column.label, column.name, split_unit(column.name)[0], "".join(column.parts)]


def _short_names(column: Column) -> list[str]:
    return [re.split(r"[(\[（,]", column.name)[0]]


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\s()\[\],]", "", name).casefold()


def placeholder(name: str, unit: str = "") -> Column:
    """Return a column that is not loaded yet."""
    return Column(name, np.empty(0), unit, loaded=False)


def asked_for(columns: list[Column], options: Options) -> list[Column]:
    """Return the columns that the user names, as a channel or as the time."""
    named = [
        wanted for wanted in (*(options.channels or ()), options.time) if wanted is not None
    ]
    return [column for wanted in named for column in matching(columns, wanted)]


def to_load(columns: list[Column], options: Options) -> list[int]:
    """Return the positions of the wanted columns, and of any that may be a time or a label."""
    if options.channels is None or None in options.channels:
        return list(range(len(columns)))
    found, positions = asked_for(columns, options), []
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
        column.stamps = stamps.choose(stamps.to_seconds(np.where(cells, cells, "")))[0]
    elif isinstance(first, str) and numbers.marks(first):
        spelt = [cell or "" for cell in cells]
        column.values, text = numbers.parse(spelt, numbers.Notation())
        column.text = text if text.any() else None
