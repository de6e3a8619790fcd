"""Errors and warnings about input. Each error names the argument and what is wrong with it."""

import math
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

MOST_VALUES = 2**31  # in an array whose size a caller chooses: 16 GiB

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)  # one for each thread


def as_floats(values: ArrayLike, name: str = "load", offset: int = 0) -> Floats:
    """Return `values` as a one-dimensional float64 array, which may still hold NaN.

    Integers are converted here, before any arithmetic, so they cannot overflow.
    `offset` is added to the position that an error names.
    """
    if hasattr(values, "tally"):
        raise ValueError(f"{name} must be an array of numbers, not cycles that are counted")
    array = np.asarray(values)
    if array.ndim != 1:
        got = f"shape {array.shape}" if array.ndim else f"one {type(values).__name__}"
        raise ValueError(f"{name} must be a one-dimensional array of numbers, not {got}")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        gaps = np.ma.getmaskarray(values) | np.not_equal(array, array)
        raise ValueError(f"{name} has a masked value at position {offset + gaps.argmax()}")
    if array.dtype.kind == "O":
        for position, value in enumerate(array, offset):
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise ValueError(f"{name} has {value!r} at position {position}, not a number")
    elif array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype.name}")
    return np.ascontiguousarray(array, dtype=np.float64)


def as_finite(values: ArrayLike, name: str = "load", offset: int = 0) -> Floats:
    """As `as_floats`, and refuse NaN and infinity: a gap hides an unknown cycle."""
    array = as_floats(values, name, offset)
    finite = np.isfinite(array)
    if not finite.all():
        first = int(finite.argmin())
        raise ValueError(f"{name} has {array[first]} at position {offset + first}")
    return array


def as_rising(values: ArrayLike, name: str) -> Floats:
    """As `as_finite`, for a grid: at least two values, each above the one before."""
    array = as_finite(values, name)
    if array.size < 2 or np.any(array[1:] <= array[:-1]):
        raise ValueError(f"{name} must be two or more values in increasing order")
    return array


def check_finite(value: Any, name: str) -> None:
    """Refuse anything but one finite number."""
    if not (isinstance(value, Real) and math.isfinite(value)):
        raise ValueError(f"{name} must be a finite number, not {value!r}")


def check_positive(value: float, name: str, *, or_zero: bool = False) -> None:
    """Refuse anything but one finite number above zero."""
    check_finite(value, name)
    if value < 0 or (value == 0 and not or_zero):
        allowed = "zero or positive" if or_zero else "positive"
        raise ValueError(f"{name} must be {allowed}, not {value}")


def check_choice(value: str, name: str, choices: Collection[str]) -> None:
    """Refuse a value that is not among `choices`, and list them."""
    if value not in choices:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def check_room(values: float, what: str) -> None:
    """Refuse at once to make an array beyond the limit."""
    if values > MOST_VALUES:
        size = f"{8 * values / 2**30:.3g} GiB"
        raise ValueError(f"{what} would take {size}, over the limit of 16 GiB; ask for fewer")


class ReadWarning(UserWarning):
    """A file was read, but something about it is worth a look."""


def warn(*messages: str) -> None:
    """Issue each message as a `ReadWarning`, unless `holding_warnings` is in force."""
    if (held := _held.get()) is not None:
        held.extend(messages)
        return
    for message in messages:
        warnings.warn(message, ReadWarning, stacklevel=2)


@contextmanager
def holding_warnings() -> Iterator[list[str]]:
    """Put this thread's warnings in a list, for the caller to pass on to `warn` later.

    If the block ends in an error, they are issued at once, since they may explain it.
    """
    messages: list[str] = []
    before = _held.set(messages)
    try:
        yield messages
        messages = []  # they are the caller's now
    finally:
        _held.reset(before)
        warn(*messages)
