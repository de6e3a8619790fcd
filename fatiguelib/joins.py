"""The most damage that joining runs can add, whatever their order. Chapter 17 has the proofs.

A run leaves the band from v to u first and last on the low side or on the high side. The joins
add at most J = min(last low, first high) + min(last high, first low) passages through it,
and so at most the damage ½ ∬ J max(w, 0), where w is the second derivative of a cycle's damage.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, as_finite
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

    if np.isinf(aside) or np.isinf(convex(span)):
        return np.inf
    return float(aside * times.sum() + _integral(runs, times, convex)) / 2


def _integral(runs: list[Floats], times: Floats, damage: Callable[[Floats], Floats]) -> float:
    """Return ∬ J w, in strips of v. Halve the least certain strip until the sum is known."""
    levels, lowest = np.unique(np.concatenate(runs)), np.array([run.min() for run in runs])
    first, last = _highest_before(runs), _highest_before([run[::-1] for run in runs])

    def sides(highest: Floats, v: float, u: Floats) -> tuple[Floats, Floats]:
        """Count the runs that leave low, and those that leave high, between the levels u."""
        place = np.searchsorted(u, highest)
        low = np.bincount(place, times * (lowest <= v), u.size).cumsum()
        high = np.bincount(place, times, u.size)[::-1].cumsum()[::-1]
        return low[:-1], high[1:]

    def strip(start: int, stop: int) -> tuple[float, float]:
        """Return the least and the most that the strip between two of the levels can hold."""
        edges = levels[start], levels[stop - 1]
        u = np.unique([end(v) for end in (first, last) for v in edges])
        weight = np.maximum(np.diff(damage(u - levels[start]) - damage(u - levels[stop])), 0)
        first_low, first_high = np.stack([sides(first(v), v, u) for v in edges], axis=1)
        last_low, last_high = np.stack([sides(last(v), v, u) for v in edges], axis=1)
        # As v rises, more runs leave low and fewer high. So J is least with the lows of the
        # lower edge and the highs of the upper one, and greatest the other way round.
        J = np.minimum(last_low, first_high[::-1]) + np.minimum(last_high[::-1], first_low)
        return float(J[0] @ weight), float(J[1] @ weight)

    slack = 1.01 if levels.size > 1000 else 1
    strips = {(0, levels.size - 1): strip(0, levels.size - 1)}
    while True:
        least, most = map(sum, zip(*strips.values(), strict=True))
        start, stop = max(strips, key=lambda key: strips[key][1] - strips[key][0])
        if most <= slack * least or stop - start <= 1:
            return float(most)
        del strips[start, stop]
        middle = (start + stop) // 2
        strips[start, middle], strips[middle, stop] = strip(start, middle), strip(middle, stop)


def _highest_before(runs: list[Floats]) -> Callable[[float], Floats]:
    """Return a function of v: how high each run gets before it is first at or below v."""
    points, starts = np.concatenate(runs), np.cumsum([0, *map(len, runs[:-1])])
    lowest_yet = np.concatenate([np.minimum.accumulate(run) for run in runs])

    @cache
    def highest(v: float) -> Floats:
        return np.maximum.reduceat(np.where(lowest_yet > v, points, -np.inf), starts)

    return highest
