"""`Options`: what a user may tell the readers about a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..checks import check_choice, check_positive

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
DATES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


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
    time_unit: str | None = None  #: a key of `SECONDS`
    time_step: float | None = None  #: between rows, in seconds or in `time_unit`
    dates: str | None = None  #: a key of `DATES`

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice(self.decimal, "decimal mark", (".", ","))
        if self.time_unit is not None:
            check_choice(self.time_unit, "unit of time", SECONDS)
        if self.time_step is not None:
            check_positive(self.time_step, "the time step")
        if self.dates is not None:
            check_choice(self.dates, "order of dates", DATES)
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
