"""The crossing-consistent peak count of Bierbooms (2026): the upper bound on damage."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, as_floats, check_choice
from ..cycles import Cycles, unchecked
from ..engine.buffers import trim
from ..engine.jit import compiled
from ..reversals import find_reversals, repeating_reversals


def count_crossing_consistent(
    load: ArrayLike, convention: Literal["half", "full", "repeat"] = "half"
) -> Cycles:
    """Pair each valley, highest first, with the nearest free peak at or above it.

    No other pairing of the same peaks and valleys does more damage, provided that the
    damage of a cycle is a convex function of its range, as ``range**m`` is for m ≥ 1.
    Equal peaks and valleys give cycles of zero range. The cost is O(n log n).

    Parameters
    ----------
    load
        The history.
    convention
        ``"half"`` (section 5) uses the end points once and the other reversals twice, as
        half cycles; it bounds ``count_rainflow(load)``. ``"full"`` (section 3) uses the
        valley and peak of each rising range once, as full cycles; it bounds
        ``count_simple_range(load, "rising")``. ``"repeat"`` takes the history to repeat;
        it bounds ``count_rainflow(load, residue="repeat")``.

    Examples
    --------
    >>> count_crossing_consistent([-2, 1, -3, 5, -1, 3, -4, 4, -2]).tally()
    {2.0: 1.0, 5.0: 1.0, 7.0: 1.0, 9.0: 1.0}
    """
    check_choice(convention, "convention", ("half", "full", "repeat"))
    load = as_floats(load)
    x = load[find_reversals(load)]
    if x.size < 2:
        return Cycles([], [])
    if convention == "repeat":
        x = x[repeating_reversals(x)]
    starts_high = int(x[0] > x[1])
    if convention == "half":
        ends = [(x[0], starts_high), (x[-1], int(x[-1] > x[-2]))]
        return pair_with_nearest(x[starts_high::2], x[1 - starts_high :: 2], ends)
    peaks = x[starts_high + 1 :: 2]
    return pair_with_nearest(x[starts_high::2][: peaks.size], peaks)


def pair_with_nearest(
    valleys: Floats, peaks: Floats, ends: Iterable[tuple[float, int]] = ()
) -> Cycles:
    """Pair the valleys and peaks of a load.

    Each of them belongs to two half cycles, except that the two `ends` of the load belong to
    one. An end is given as its load and its kind: 0 for a valley, 1 for a peak.
    """
    points = np.sort(valleys), np.sort(peaks)
    halves = np.full(valleys.size, 2, np.int8), np.full(peaks.size, 2, np.int8)
    for value, kind in ends:
        first = np.searchsorted(points[kind], value)
        if halves[kind][first] == 1:  # the two ends are equal, and the other took this place
            halves[kind][first + 1] = 1
        else:
            halves[kind][first] = 1
    room = 2 * max(valleys.size, peaks.size)
    cycles = np.empty(room), np.empty(room), np.empty(room)
    return unchecked(*trim(cycles, _pair(*points, halves, np.empty(room), cycles)))


@compiled
def _pair(valleys: Floats, peaks: Floats, halves: Any, stack: Floats, cycles: Any) -> int:
    """Fill in the three columns of `cycles`, and return the number of rows.

    Going down through the sorted valleys, every peak that we pass goes on a stack. The top
    of the stack is then always the nearest free peak, so no search is needed.
    """
    (valley_halves, peak_halves), (valley, peak, count) = halves, cycles
    top, p, n = 0, peaks.size - 1, 0
    for i in range(valleys.size - 1, -1, -1):
        v = valleys[i]
        while p >= 0 and peaks[p] >= v:
            stack[top] = stack[top + 1] = peaks[p]
            top += int(peak_halves[p])
            p -= 1
        for _ in range(valley_halves[i]):
            top -= 1
            if n and count[n - 1] == 0.5 and valley[n - 1] == v and peak[n - 1] == stack[top]:
                count[n - 1] = 1.0  # two equal halves make a full cycle
            else:
                valley[n], peak[n], count[n] = v, stack[top], 0.5
                n += 1
    return n
