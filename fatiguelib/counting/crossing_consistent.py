"""The crossing-consistent peak count of Bierbooms (2026): the upper bound on damage."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, as_floats, check_choice
from ..cycles import Cycles
from ..jit import compiled
from ..reversals import find_reversals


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
        x = np.append(np.roll(x, -x.argmax()), x.max())
        x = x[find_reversals(x)]
    elif convention == "half":
        x = np.concatenate([x, x[-2::-1]])  # there and back: only the ends are not doubled
    rising = x[int(x[0] > x[1]) :]
    peaks = rising[1::2]
    valleys = np.sort(rising[0::2][: peaks.size])
    peaks = pair_with_nearest(valleys, np.sort(peaks))
    if convention != "half":
        return Cycles(valleys, peaks)
    return Cycles._trusted(*_join_halves(valleys, peaks))


@compiled
def pair_with_nearest(valleys: Floats, peaks: Floats) -> Floats:
    """Return the peak that goes with each valley. Both inputs are sorted, lowest first.

    Going down through the valleys, every peak that we pass goes on a stack. The top of
    the stack is then always the nearest free peak, so no search is needed.
    """
    partner, stack = np.empty(valleys.size), np.empty(peaks.size)
    top, p = 0, peaks.size - 1
    for v in range(valleys.size - 1, -1, -1):
        while p >= 0 and peaks[p] >= valleys[v]:
            stack[top] = peaks[p]
            top += 1
            p -= 1
        top -= 1
        partner[v] = stack[top]
    return partner


@compiled
def _join_halves(valleys: Floats, peaks: Floats) -> tuple[Floats, Floats, Floats]:
    """Merge, in place, each two equal half cycles into a full one. They are neighbours."""
    count, n = np.empty(valleys.size), 0
    for i in range(valleys.size):
        if n and count[n - 1] < 1 and valleys[i] == valleys[n - 1] and peaks[i] == peaks[n - 1]:
            count[n - 1] = 1.0
        else:
            valleys[n], peaks[n], count[n] = valleys[i], peaks[i], 0.5
            n += 1
    return valleys[:n], peaks[:n], count[:n]
