"""Level-crossing counting (ASTM E1049, 5.1)."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, Indices, as_finite, as_rising
from ..cycles import Cycles
from ..engine.jit import compiled
from ..lund import band_edges, upcrossings
from ..reversals import find_reversals
from .peaks import reference_load


def count_level_crossings(
    load: ArrayLike,
    levels: ArrayLike,
    reference: float | None = None,
    secondary: ArrayLike | None = None,
) -> Indices:
    """Count how often the load passes each level, moving away from the reference.

    One rule decides ties, at counting and secondary levels alike: a rise or a fall crosses
    a level if it ends beyond it, and starts before it or on it. That is the rule of
    `upcrossings`, mirrored for a fall. So ``0 1 0`` does not cross level 1, and
    ``0 2 1 2 0`` rises through it twice.

    Parameters
    ----------
    load
        The history.
    levels
        The counting levels, in any order.
    reference
        Levels at or above it count rising crossings, and those below it falling ones.
        By default it is the mean of the samples.
    secondary
        For the restricted count of 5.1.2: one secondary level for each counting level,
        nearer to the reference. After a count, a level counts again only once the load
        has crossed its secondary level on the way back; a touch is not enough. The
        reference itself then counts nothing. A secondary level equal to its counting
        level stands for none, and restricts nothing.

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


def level_crossing_cycles(
    levels: ArrayLike, counts: ArrayLike, *, fill_gaps: bool = True
) -> Cycles:
    """Derive the most damaging cycles from a level-crossing count (5.1.3).

    The largest possible cycle is built first, then the next, until no crossing is left.
    Reversals lie halfway between the levels, and equal cycles share a row.

    Parameters
    ----------
    levels, counts
        The levels, which must increase, and the plain or restricted count of each.
    fill_gaps
        A restricted count has a 0 at the reference, which would cut every large cycle in
        two. So a lone 0 between two counts is read as "not counted", and takes the smaller
        of them: the most damaging reading. False takes every 0 as it stands. A plain count
        has such a gap only where the load passes once and never returns.

    Examples
    --------
    >>> level_crossing_cycles([-1, 0, 1], [1, 2, 1]).tally()
    {1.0: 1.0, 3.0: 1.0}
    >>> level_crossing_cycles([-1, 0, 1], [2, 0, 3]).tally()
    {1.0: 1.0, 3.0: 2.0}
    """
    levels, counts = as_rising(levels, "levels"), as_finite(counts, "counts")
    if counts.size != levels.size or np.any((counts < 0) | (counts % 1 != 0)):
        raise ValueError("counts needs one whole number, zero or more, for each level")
    if fill_gaps:
        padded = np.pad(counts, 1)
        counts = np.where(counts == 0, np.minimum(padded[:-2], padded[2:]), counts)
    # Going down the levels, there are so many peaks where the count steps up, and so many
    # valleys where it steps down. Each valley takes the nearest free peak.
    steps = -np.diff(counts, prepend=0, append=0)
    free: list[tuple[float, float]] = []  # each height of peak, with the number that is left
    rows = []
    for edge, step in zip(band_edges(levels)[::-1], steps[::-1], strict=True):
        if step > 0:
            free.append((edge, step))
        while step < 0:
            peak, number = free.pop()
            taken = min(number, -step)
            rows.append((edge, peak, taken))
            step += taken
            if taken < number:
                free.append((peak, number - taken))
    valleys, peaks, numbers = np.reshape(rows, (-1, 3)).T
    return Cycles(valleys, peaks, numbers)


@compiled
def _restricted(x: Floats, level: float, reset: float) -> int:
    """Count rising crossings of `level`, but only one for each fall through `reset`."""
    count, armed = 0, True
    for i in range(1, x.size):
        if armed and x[i - 1] <= level < x[i]:
            count, armed = count + 1, False
        elif x[i] < reset or reset == level:
            armed = True
    return count
