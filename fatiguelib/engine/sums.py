"""Miner's sum for an S-N curve with whole slopes, where powers are products and so are fast.

A `curve` is an `SNCurve`. Where a function cannot help it returns None, and the caller takes
the plain way.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..checks import Floats
from ..cycles import Cycles
from . import jit, kernel


def miner_sum(cycles: Cycles, curve: Any) -> float | None:
    """Return the damage of the cycles, to the same bits with Numba and without."""
    law, valley, peak, count = _coefficients(curve), cycles.valley, cycles.peak, cycles.count
    # A user may have replaced a column, and the loop would read past the end of a short one.
    if law is None or not all(_is_column(c, len(cycles)) for c in (valley, peak, count)):
        return None
    sums = np.zeros(min(valley.size, kernel.SUMS))
    with np.errstate(all="ignore"):
        if jit.is_loaded():  # the loop is quicker, but not worth loading Numba for
            kernel.add_terms(valley, peak, count, law, sums)
        else:
            m, steeper, knee, endurance = law
            for begin in range(0, valley.size, kernel.SUMS):
                rows = slice(begin, begin + kernel.SUMS)
                size = np.abs(peak[rows] - valley[rows])
                terms = kernel.term(size, count[rows], int(m), int(steeper), knee, endurance)
                sums[: size.size] += terms
        total = sums.sum()
    return _damage(total, curve) if fits(total) else None


def close_and_sum(load: Floats, curves: Sequence[Any]) -> tuple[Floats, int, Floats] | None:
    """Return the damage of a load's closed cycles on each curve, their number, and the residue.

    It is one compiled call, with no return to Python, where threads would wait for each other.
    """
    laws = [_coefficients(curve) for curve in curves]
    if any(law is None for law in laws):
        return None
    sums, closed, residue = kernel.close_and_sum(load, np.array(laws).reshape(-1, 4))
    with np.errstate(over="ignore"):  # here, since Numba would add in another order than NumPy
        totals = sums.sum(axis=1)
    if closed < 0 or (closed > 0 and not fits(totals).all()):
        return None
    return np.array(list(map(_damage, totals, curves))), closed, residue


def power(x: Floats, m: float) -> Floats:
    """Return x**m. For the usual whole slopes, multiplying is several times as fast."""
    if m % 1 or not 2 <= m <= 16:
        return x**m
    root = power(x, m // 2)
    return root * root * x if m % 2 else root * root


def fits(x: Any) -> Any:
    """Is this far from where floats overflow or vanish?"""
    return (x > 1e-250) & (x < 1e250)


def _coefficients(curve: Any) -> Floats | None:
    """Describe a curve as `kernel.term` takes it, if its slopes are whole and below 32."""
    steeper = 0 if curve.m2 is None else curve.m2 - curve.m
    if curve.m not in range(32) or steeper not in range(32):
        return None
    to_range = 2.0 if curve.measure == "amplitude" else 1.0
    knee, endurance = to_range * (curve.knee or 0), to_range * curve.endurance
    return np.array([curve.m, steeper, knee, endurance], dtype=np.float64)


def _damage(total: float, curve: Any) -> float:
    """Turn the sum of each cycle's `kernel.term` into a damage."""
    halving = 2.0**curve.m if curve.measure == "amplitude" else 1.0
    return float(float(total) / halving / curve.K)


def _is_column(values: Any, rows: int) -> bool:
    return type(values) is np.ndarray and values.dtype == np.float64 and values.shape == (rows,)
