"""Level-crossing counting (ASTM E1049, 5.1)."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, Indices, as_finite, as_rising
from ..cycles import Cycles
from ..jit import compiled
from ..lund import band_edges, upcrossings
from ..reversals import find_reversals
from .crossing_consistent import pair_with_nearest
from .peaks import reference_load


def count_level_crossings(
    load: ArrayLike,
    levels: ArrayLike,
    reference: float | None = None,
    secondary: ArrayLike | None = None,
) -> Indices:
    """Count how often the load passes each level, moving away from the reference.

    Parameters
    ----------
    load
        The history.
    levels
        The counting levels, in any order. Touching a level is not passing it.
    reference
        Levels at or above it count rising crossings, and those below it falling ones.
        By default it is the mean of the samples.
    secondary
        For the restricted count of 5.1.2: one secondary level for each counting level,
        nearer to the reference. After a count, a level counts again only once the load
        has come back to its secondary level. The reference itself then counts nothing.

    Returns
    -------
    The number of crossings of each level. `level_crossing_cycles` makes cycles of them.

    Examples
    --------
    >>> load = [0, 1.2, 0.9, 1.3, -1.5, 0]
    >>> count_level_crossings(load, [-1, 1], reference=0).tolist()
    [1, 2]
    >>> count_level_crossings(load, [-1, 1], reference=0, secondary=[-0.5, 0.5]).tolist()
    [1, 1]
    """
    load, levels = as_finite(load), as_finite(levels, "levels")
    reference = reference_load(load, reference)
    x = load[find_reversals(load)]
    if secondary is None:
        return np.where(levels >= reference, upcrossings(x, levels), upcrossings(-x, -levels))
    resets, side = as_finite(secondary, "secondary"), np.sign(levels - reference)
    if resets.size != levels.size or np.any(side * resets > side * levels):
        raise ValueError("secondary needs one value per level, on the side of the reference")
    counts = [
        _restricted(sign * x, sign * level, sign * reset) if sign else 0
        for sign, level, reset in zip(side, levels, resets, strict=True)
    ]
    return np.array(counts, dtype=np.int64)


def level_crossing_cycles(levels: ArrayLike, counts: ArrayLike) -> Cycles:
    """Derive the most damaging cycles from a level-crossing count (5.1.3).

    The largest possible cycle is built first, then the next, until no crossing is left.
    Reversals lie halfway between the levels, which must increase. Leave out a level at
    which nothing was counted by design, such as the reference of a restricted count.

    Examples
    --------
    >>> level_crossing_cycles([-1, 0, 1], [1, 2, 1]).tally()
    {1.0: 1.0, 3.0: 1.0}
    """
    levels, counts = as_rising(levels, "levels"), as_finite(counts, "counts")
    if counts.size != levels.size or np.any((counts < 0) | (counts % 1 != 0)):
        raise ValueError("counts needs one whole number, zero or more, for each level")
    # Where the count steps up there are that many valleys; where it steps down, peaks.
    step, edges = np.diff(counts, prepend=0, append=0).astype(np.int64), band_edges(levels)
    valleys, peaks = np.repeat(edges, step.clip(0)), np.repeat(edges, (-step).clip(0))
    return pair_with_nearest(valleys, peaks)


@compiled
def _restricted(x: Floats, level: float, reset: float) -> int:
    """Count rising crossings of `level`, but only one for each return to `reset`."""
    count, armed = 0, True
    for i in range(1, x.size):
        if armed and x[i - 1] <= level < x[i]:
            count, armed = count + 1, False
        elif x[i] <= reset:
            armed = True
    return count
