"""Compiling loops with Numba, once there is enough work to pay for it.

Loading Numba takes a second or two, far longer than a short load takes to count. So a
process runs the same loops in the interpreter until it has seen `budget` values in all.
Without Numba it keeps to the interpreter, which gives the same results more slowly.
"""

import functools
import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

LONG = 50_000  # values

budget = LONG
_warned = False
_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()


def helper(function: Function) -> Function:
    """Let compiled loops call this function."""
    _helpers.append(function)
    return function


def compiled(function: Function) -> Function:
    """Mark a loop for compiling. Its first argument is an array that it only reads."""
    loop: Callable[..., Any] | None = None

    @functools.wraps(function)
    def run(array: np.ndarray, *others: Any) -> Any:
        global budget
        nonlocal loop
        budget -= array.size + 20  # a call costs about as much as 20 values
        if budget > 0 or (loop is None and not _can_compile(array.size)):
            with np.errstate(all="ignore"):  # compiled code overflows in silence too
                return function(array, *others)
        if loop is None:
            with _lock:
                loop = _compile(function)
        view = array.view()
        view.setflags(write=False)  # or read-only input would be compiled for a second time
        return loop(view, *others)

    return cast(Function, run)


def is_loaded() -> bool:
    """Has this process begun to use compiled loops?"""
    return budget <= 0 and _compile.cache_info().currsize > 0


def _can_compile(size: int) -> bool:
    """Tell whether Numba works. If it does not, say so at the first long load."""
    global _warned
    with _lock:
        fault = _import_fault()
        if fault and size >= LONG and not _warned:
            _warned = True
            warnings.warn(
                f"Numba cannot be imported ({fault}), so long loads are counted slowly, "
                "with the same results. Run `pip install --upgrade --only-binary :all: numba`; "
                "if there is none for your Python, use an older Python.",
                RuntimeWarning,
                stacklevel=3,
            )
    return not fault


@functools.cache
def _import_fault() -> str:
    """Return why Numba cannot be imported, on one line, or nothing if it can."""
    try:
        import numba.extending  # noqa: F401
    except Exception as error:  # a mismatch with NumPy or LLVM need not be an ImportError
        return " ".join(f"{type(error).__name__}: {error}".split())
    return ""


@functools.cache
def _compile(function: Callable[..., Any]) -> Any:
    import numba.extending

    while _helpers:
        numba.extending.register_jitable(_helpers.pop())
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(function, nogil=True)
