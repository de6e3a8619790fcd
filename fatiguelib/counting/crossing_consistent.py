"""The crossing-consistent peak count of Bierbooms (2026): the upper bound on damage."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import Floats, as_floats, check_choice
from ..cycles import Cycles, unchecked
from ..engine.jit import compiled
from ..reversals import find_reversals, repeating_reversals


def count_crossing_consistent(
    load: ArrayLike,
    convention: Literal["half", "full", "repeat"] = "half",
    *,
    strict: bool = False,
) -> Cycles:
    """Pair each valley, highest first, with the nearest free peak at or above it.

    No other pairing of the same peaks and valleys does more damage, provided that the
    damage of a cycle is a convex function of its range, as ``range**m`` is for m ≥ 1.
    The cost is O(n log n).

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
    strict
        What to do at a tie, where a peak is exactly as high as a valley. By default the two
        may make a cycle of zero range. If True, a valley takes only a peak above it, as the
        paper words the rule. That is the most damaging pairing with no range of zero, so it
        bounds the same counts, and more tightly. Without ties it changes nothing.

    Examples
    --------
    >>> count_crossing_consistent([-2, 1, -3, 5, -1, 3, -4, 4, -2]).tally()
    {2.0: 1.0, 5.0: 1.0, 7.0: 1.0, 9.0: 1.0}
    >>> count_crossing_consistent([0, 1, 0, 2, 1, 2, 0]).tally()
    {0.0: 1.0, 2.0: 2.0}
    >>> count_crossing_consistent([0, 1, 0, 2, 1, 2, 0], strict=True).tally()
    {1.0: 2.0, 2.0: 1.0}
    """
    check_choice(convention, "convention", ("half", "full", "repeat"))
    load = as_floats(load)
    x = load[find_reversals(load)]
    if x.size < 2:
        return Cycles([], [])
    if convention == "repeat":
        x = x[repeating_reversals(x)]
    starts_high, ends_high = bool(x[0] > x[1]), bool(x[-1] > x[-2])
    if convention != "half":  # keep the rising ranges: drop a fall at either end
        x = x[1:] if starts_high else x
        x = x if ends_high else x[:-1]
        starts_high = False
    valleys, peaks = (x[1::2], x[::2]) if starts_high else (x[::2], x[1::2])
    valleys, peaks = np.sort(valleys), np.sort(peaks)

    # A reversal belongs to two half cycles, but an end of the load belongs to one.
    valley_halves = np.full(valleys.size, 2, np.int8)
    peak_halves = np.full(peaks.size, 2, np.int8)
    if convention == "half":
        for end, is_peak in [(x[0], starts_high), (x[-1], ends_high)]:
            points, halves = (peaks, peak_halves) if is_peak else (valleys, valley_halves)
            place = np.searchsorted(points, end)
            if halves[place] == 1:  # the two ends are equal, and the other took this place
                place += 1
            halves[place] = 1

    room = 2 * max(valleys.size, peaks.size)
    valley, peak, count = np.empty(room), np.empty(room), np.empty(room)
    rows = _pair(valleys, peaks, valley_halves, peak_halves, bool(strict), valley, peak, count)
    for column in (valley, peak, count):
        column.resize(rows, refcheck=False)
    return unchecked(valley, peak, count)


@compiled
def _pair(
    valleys: Floats,
    peaks: Floats,
    valley_halves: NDArray[np.int8],
    peak_halves: NDArray[np.int8],
    strict: bool,
    valley: Floats,
    peak: Floats,
    count: Floats,
) -> int:
    """Fill in the columns `valley`, `peak` and `count`, and return the number of rows.

    Going down through the sorted valleys, every peak that we pass goes on a stack. The top
    of the stack is then always the nearest free peak, so no search is needed.
    """
    stack = np.empty(2 * peaks.size)
    top, p, n = 0, peaks.size - 1, 0  # the stack's height, the next peak, and the next row
    for i in range(valleys.size - 1, -1, -1):
        v = valleys[i]
        while p >= 0 and (peaks[p] > v if strict else peaks[p] >= v):
            stack[top] = stack[top + 1] = peaks[p]  # once for each of its half cycles
            top += int(peak_halves[p])
            p -= 1
        for _ in range(valley_halves[i]):
            top -= 1
            u = stack[top]
            if n and count[n - 1] == 0.5 and valley[n - 1] == v and peak[n - 1] == u:
                count[n - 1] = 1.0  # two equal halves make a full cycle
            else:
                valley[n], peak[n], count[n] = v, u, 0.5
                n += 1
    return n
