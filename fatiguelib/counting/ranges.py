"""Counting ranges: each on its own (simple range), or with its return (range-pair)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, Indices, as_floats, check_choice
from ..cycles import Cycles
from ..jit import compiled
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
        return Cycles._between(x, index, slice(0, -1), slice(1, None), 0.5)
    first = np.flatnonzero((x[1:] > x[:-1]) == (direction == "rising"))
    return Cycles._between(x, index, first, first + 1, 1.0)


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
    x = load[index]
    cycles = Cycles._between(x, index, *_range_pairs(x), 1.0)
    if x.size % 2 == 0 and leftover == "half":
        cycles.count[-1:] = 0.5
    return cycles


@compiled
def _range_pairs(x: Floats) -> tuple[Indices, Indices]:
    """The rule of `rules.range_pair_steps`, without the steps."""
    first, second = np.empty(x.size // 2, np.int64), np.empty(x.size // 2, np.int64)
    stack = np.empty(x.size, np.int64)
    top = n = 0
    for i in range(x.size + 1):
        while top >= 2:
            a, b = stack[top - 2], stack[top - 1]
            if i < x.size and (x[i] > x[a] if x[a] < x[b] else x[i] < x[a]):
                break  # X < Y; past the end of the data, everything pairs
            first[n], second[n] = a, b
            n += 1
            top -= 2
        if i < x.size:
            stack[top] = i
            top += 1
    return first, second
