"""Compiling loops with Numba, once there is enough work to pay for it.

Loading Numba takes a second or two, far longer than a short load takes to count. So a
process runs the same loops in the interpreter until it has seen `budget` values in all.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

budget = 50_000
_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()


def helper(function: Function) -> Function:
    """Let compiled loops call this function."""
    _helpers.append(function)
    return function


def compiled(function: Function) -> Function:
    """Mark a loop for compiling. Its first argument is an array that it only reads."""

    @functools.wraps(function)
    def run(array: np.ndarray, *others: Any) -> Any:
        global budget
        budget -= array.size + 20  # a call costs about as much as 20 values
        if budget > 0:
            with np.errstate(over="ignore"):  # integers wrap round, as in compiled code
                return function(array, *others)
        view = array.view()
        view.flags.writeable = False  # or read-only input would be compiled for a second time
        with _lock:
            loop = _compile(function)
        return loop(view, *others)

    return cast(Function, run)


@functools.cache
def _compile(function: Callable[..., Any]) -> Any:
    import numba.extending

    while _helpers:
        numba.extending.register_jitable(_helpers.pop())
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(function, nogil=True)
