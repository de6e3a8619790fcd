"""Counting ranges: each on its own (simple range), or with its return (range-pair)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, Indices, as_floats, check_choice
from ..cycles import Cycles, cycles_between, unchecked
from ..engine.jit import compiled
from ..reversals import find_reversals


def count_simple_range(
    load: ArrayLike, direction: Literal["both", "rising", "falling"] = "both"
) -> Cycles:
    """Count the ranges between successive reversals (ASTM E1049, 5.3).

    Every cycle has its mean, so this is also the range-mean count of 5.3.2.

    Parameters
    ----------
    load
        The history.
    direction
        ``"both"`` counts every range as half a cycle. ``"rising"`` and ``"falling"``
        count the ranges of that direction only, each as a full cycle.

    Examples
    --------
    >>> count_simple_range([0, 4, 1, 3]).tally()
    {2.0: 0.5, 3.0: 0.5, 4.0: 0.5}
    >>> count_simple_range([0, 4, 1, 3], "rising").tally()
    {2.0: 1.0, 4.0: 1.0}
    """
    check_choice(direction, "direction", ("both", "rising", "falling"))
    load = as_floats(load)
    index = find_reversals(load)
    x = load[index]
    if direction == "both":
        return cycles_between(x, index, slice(0, -1), slice(1, None), 0.5)
    rising = x[1:] > x[:-1]
    first = np.flatnonzero(rising if direction == "rising" else ~rising)
    return cycles_between(x, index, first, first + 1, 1.0)


def count_range_pair(load: ArrayLike, leftover: Literal["half", "full"] = "half") -> Cycles:
    """Count a range as a cycle once the load has come back over it (ASTM E1049, 5.4.3).

    What remains at the end is counted backwards. The standard lets a last single range
    count as a half or a full cycle: that is `leftover`.

    Examples
    --------
    >>> count_range_pair([-2, 1, -3, 5, -1, 3, -4, 4, -2]).tally()
    {3.0: 1.0, 4.0: 1.0, 6.0: 1.0, 8.0: 1.0}
    """
    check_choice(leftover, "leftover", ("half", "full"))
    load = as_floats(load)
    index = find_reversals(load)
    rows = index.size // 2
    valley, peak, count = np.empty(rows), np.empty(rows), np.ones(rows)
    start, end = np.empty(rows, np.int64), np.empty(rows, np.int64)
    _range_pairs(load, index, valley, peak, start, end)
    if index.size % 2 == 0 and leftover == "half":
        count[-1:] = 0.5
    return unchecked(valley, peak, count, start, end)


@compiled
def _range_pairs(
    x: Floats, index: Indices, valley: Floats, peak: Floats, start: Indices, end: Indices
) -> None:
    """Apply the rule of `rules.range_pair_steps`, and fill in the four columns.

    The start of `index` serves as the stack, which is never longer than what has been read.
    """
    top = n = 0
    for i in range(index.size + 1):
        ended = i == index.size  # past the end of the data, everything pairs
        while top >= 2:
            a, b = x[index[top - 2]], x[index[top - 1]]
            if not ended and (x[index[i]] > a if a < b else x[index[i]] < a):
                break  # X < Y
            valley[n], peak[n] = min(a, b), max(a, b)
            start[n], end[n] = index[top - 2], index[top - 1]
            n += 1
            top -= 2
        if not ended:
            index[top] = index[i]
            top += 1
