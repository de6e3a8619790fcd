"""The most damage that joining runs can add, whatever their order. Chapter 17 has the proofs.

Each end of a run is low or high: it is the side on which the run is first, or last, outside the
band from v to u. The joins add at most J = min(low ends, high ends) passages through the band,
and so at most the damage ½ ∬ J max(w, 0), where w is the second derivative of a cycle's damage.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import compress, pairwise

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, Indices, as_finite
from .damage import SNCurve


def damage_of_joins(residues: Sequence[ArrayLike], repeats: ArrayLike, curve: SNCurve) -> float:
    """Bound what any order of the runs adds to their damage, counted apart with half cycles.

    Run i has the rainflow residue ``residues[i]``, and occurs ``repeats[i]`` times. The order
    may be open or repeating. Beyond 1,000 levels the integral is rounded up, by at most 1 %.

    Examples
    --------
    >>> damage_of_joins([[0, 1, 0], [5, 6, 5]], repeats=[2, 2], curve=SNCurve(m=3))
    430.0
    """
    if not isinstance(curve, SNCurve):
        raise ValueError(f"expected an SNCurve, not {type(curve).__name__}")
    runs, times = [as_finite(x, "a residue") for x in residues], as_finite(repeats, "repeats")
    if times.size != len(runs) or np.any(times < 0):
        raise ValueError("repeats must hold one number, zero or positive, for each residue")
    present = [i for i, run in enumerate(runs) if run.size and times[i]]
    if not present:
        return 0.0
    runs, times = [runs[i] for i in present], times[present]
    span = np.ptp(np.concatenate(runs))
    factor = 2 if curve.measure == "amplitude" else 1
    knee, m2 = factor * (curve.knee or 0), curve.m2 or curve.m
    # At a cut-off, or on a slope below 1, the integral is of no use. So we set aside the damage
    # up to that range, and charge each join half a cycle of it.
    limit = max(factor * curve.endurance, knee if m2 < 1 else 0, span if curve.m < 1 else 0)
    aside = float(curve.damage(min(limit, span)))

    def convex(ranges: Floats) -> Floats:
        """Return the rest of the damage, without the negative w of a knee."""
        damage = np.maximum(curve.damage(np.maximum(ranges, 0)) - aside, 0)
        if limit < knee < span and m2 > curve.m:
            damage += (m2 - curve.m) * curve.damage(knee) * np.maximum(ranges / knee - 1, 0)
        return damage

    if np.isinf(aside) or np.isinf(convex(np.array(span))):
        return np.inf
    return float(aside * times.sum() + _integral(runs, times, convex)) / 2


def _integral(runs: list[Floats], times: Floats, damage: Callable[[Floats], Floats]) -> float:
    """Return ∬ J w, in strips of v. Split the least certain strips until the sum is known."""
    levels = np.unique(np.concatenate(runs))
    ranks = [np.searchsorted(levels, run) for run in runs]  # v and u are ranks from here on
    ends = ranks + [run[::-1] for run in ranks]  # a run's last end is the first of it backwards
    lowest, times = np.array([end.min() for end in ends]), np.tile(times, 2)
    highest_before = _highest_before(ends)

    def count(place: Indices, v: int, size: int) -> tuple[Floats, Floats]:
        """Count the low and the high ends at each u. An end is high below its `place`."""
        low = np.bincount(place, times * (lowest <= v), size).cumsum()
        high = np.bincount(place, times, size)[::-1].cumsum()[::-1]
        return low[:-1], high[1:]

    def strip(start: int, stop: int) -> tuple[float, float]:
        """Return the least and the most that the strip between two of the levels can hold."""
        at_bottom, at_top = highest_before(start), highest_before(stop - 1)
        matters = np.zeros(levels.size, dtype=bool)
        matters[at_bottom] = matters[at_top] = True
        u, place = levels[matters], np.empty(levels.size, dtype=np.int64)
        place[matters] = np.arange(u.size)
        weight = np.maximum(np.diff(damage(u - levels[start]) - damage(u - levels[stop])), 0)
        # As v rises, the low ends become more and the high ends fewer.
        fewest_low, most_high = count(place[at_bottom], start, u.size)
        most_low, fewest_high = count(place[at_top], stop - 1, u.size)
        least, most = np.minimum(fewest_low, fewest_high), np.minimum(most_low, most_high)
        return float(np.sum(least * weight)), float(np.sum(most * weight))

    slack = 1.01 if levels.size > 1000 else 1
    strips = {(0, levels.size - 1): strip(0, levels.size - 1)}
    while True:
        least, most = np.transpose(list(strips.values()))
        if not most.sum() > slack * least.sum():
            return float(most.sum())
        for start, stop in compress(list(strips), most - least >= 0.8 * np.max(most - least)):
            cuts = sorted({start + (stop - start) * k // 4 for k in range(5)})
            del strips[start, stop]
            strips |= {part: strip(*part) for part in pairwise(cuts)}


def _highest_before(runs: list[Indices]) -> Callable[[int], Indices]:
    """Return a function of v: how high each run gets before it is first at or below v."""
    # Only a point that is the run's highest so far can matter.
    new_high = [run == np.maximum.accumulate(run) for run in runs]
    keep, starts = np.concatenate(new_high), np.cumsum([0, *map(np.sum, new_high[:-1])])
    points = np.concatenate(runs)[keep]
    lowest_yet = np.concatenate([np.minimum.accumulate(run) for run in runs])[keep]
    return cache(lambda v: np.maximum.reduceat(np.where(lowest_yet > v, points, 0), starts))
