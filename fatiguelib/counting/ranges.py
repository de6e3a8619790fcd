"""Simple-range counting: each range between successive reversals stands alone."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import as_floats, check_choice
from ..cycles import Cycles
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
    first = np.arange(x.size - 1)
    if direction == "both":
        return Cycles._between(x, index, first, first + 1, 0.5)
    first = first[(x[1:] > x[:-1]) == (direction == "rising")]
    return Cycles._between(x, index, first, first + 1, 1.0)
