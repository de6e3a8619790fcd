"""The most damage that joining runs can add, whatever their order. Chapter 17 has the proofs.

Each end of a run is low or high: it is the side on which the run is first, or last, outside the
band from v to u. The joins add at most J = min(low ends, high ends) passages through the band.
If a cycle's damage is a convex function of its range, with the second derivative w, they
therefore add at most the damage ½ ∬ J w. A knee or a cut-off is not convex. There are two ways
round that, and neither is always the sharper, so we take both and keep the lower result.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .bounds import convex_above
from .checks import Floats, Indices, as_finite
from .counting.rainflow import count_rainflow
from .cycles import Cycles
from .damage import SNCurve

Law = Callable[[Floats], Floats]  # from ranges to the damage of one cycle of each

EXACT_LEVELS = 1000  # up to here the integral is exact
SLACK = 1.01  # beyond, it may be rounded up by this factor


def damage_of_joins(residues: Sequence[ArrayLike], repeats: ArrayLike, curve: SNCurve) -> float:
    """Bound what any order of the runs adds to their damage, counted apart with half cycles.

    Run i has the rainflow residue ``residues[i]``, and occurs ``repeats[i]`` times. The order
    may be open or repeating. Beyond 1,000 levels the integral is rounded up, by at most 1 %.
    On a slope below 1 the bound holds too, but it can be far above the damage of any order.

    Take the residues without a gate, which can hide a whole run. A gate acts on the joined runs
    as a cut-off does, so give it as the curve's `endurance`, here and in the count apart.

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

    ends, added = _Ends(runs, times), np.inf
    has_corner = curve.knee is not None or curve.endurance > 0
    if has_corner and min(curve.m, curve.m2 or curve.m) >= 1:
        added = _by_convex_above(ends, _cycles_apart(runs, times), curve)
    return min(added, _by_convex_part(ends, times.sum(), curve, to_beat=added))


def _cycles_apart(runs: list[Floats], times: Floats) -> Cycles:
    counts = [count_rainflow(run).weighted(n) for run, n in zip(runs, times, strict=True)]
    return Cycles.concatenate(counts)


def _by_convex_above(ends: "_Ends", apart: Cycles, curve: SNCurve) -> float:
    """Count the residues, apart and joined, on a convex curve that lies above the true one."""
    above = partial(convex_above, curve)
    if not np.isfinite(above(np.array(ends.span))):
        return np.inf
    excess = np.sum(apart.count * (above(apart.range) - curve.damage(apart.range)))
    return float(excess) + _integral(ends, above)


def _by_convex_part(ends: "_Ends", joins: float, curve: SNCurve, to_beat: float) -> float:
    """Integrate only the positive part of w, and charge each join for what that leaves out."""
    # At a cut-off, or on a slope below 1, the integral is of no use. So we set aside the damage
    # up to that range, the limit, and charge each join half a cycle of it.
    factor = 2 if curve.measure == "amplitude" else 1
    knee, m2 = factor * (curve.knee or 0), curve.m2 or curve.m
    limit = factor * curve.endurance
    if m2 < 1:
        limit = max(limit, knee)
    if curve.m < 1:
        limit = ends.span
    aside = float(curve.damage(min(limit, ends.span)))

    # A knee may lower the gradient of the damage, by this much. We undo that.
    drop = 0.0
    if limit < knee < ends.span and m2 > curve.m:
        drop = (m2 - curve.m) * float(curve.damage(knee)) / knee

    def rest(ranges: Floats) -> Floats:
        return np.maximum(curve.damage(ranges) - aside, 0) + drop * np.maximum(ranges - knee, 0)

    if np.isinf(aside + drop) or np.isinf(rest(np.array(ends.span))):
        return np.inf
    charge = float(aside * joins / 2)
    return charge + _integral(ends, rest, to_beat - charge)


class _Ends:
    """Both ends of all the runs. Here u and v are places in the array `levels`."""

    def __init__(self, runs: list[Floats], times: Floats) -> None:
        self.levels = np.unique(np.concatenate(runs))
        self.span = float(self.levels[-1] - self.levels[0])
        forwards = [np.searchsorted(self.levels, run) for run in runs]
        paths = forwards + [run[::-1] for run in forwards]  # a last end is the first, backwards
        self._times = np.tile(times, 2)
        self._lowest = np.array([path.min() for path in paths])
        # Only a point that is the highest so far can be the reach of its path. We lay those of
        # all the paths end to end, so that NumPy can take them at once.
        points, lowest_yet = [], []
        for path in paths:
            is_highest = path == np.maximum.accumulate(path)
            points.append(path[is_highest])
            lowest_yet.append(np.minimum.accumulate(path)[is_highest])
        self._points, self._lowest_yet = np.concatenate(points), np.concatenate(lowest_yet)
        self._starts = np.cumsum([0] + [part.size for part in points[:-1]])
        self._reaches: dict[int, Indices] = {}

    def reach(self, v: int) -> Indices:
        """Return how high each path gets before it is first at or below v."""
        if v not in self._reaches:
            before_the_fall = np.where(self._lowest_yet > v, self._points, 0)
            self._reaches[v] = np.maximum.reduceat(before_the_fall, self._starts)
        return self._reaches[v]

    def count(self, v: int, u: Indices) -> tuple[Floats, Floats]:
        """Count the low and the high ends between each u and the next. `u` holds every reach.

        An end is high while u is below its reach. Otherwise it is low, if it falls to v.
        """
        reach, size = self.reach(v), self.levels.size
        turn_low = np.bincount(reach, self._times * (self._lowest <= v), size)[u]
        stop_being_high = np.bincount(reach, self._times, size)[u]
        low = np.cumsum(turn_low, dtype=np.float64)
        high = np.cumsum(stop_being_high[::-1], dtype=np.float64)[::-1]
        return low[:-1], high[1:]


class _Strip(NamedTuple):
    """The bands whose v lies between two of the levels, and the limits of their ½ ∬ J w."""

    start: int
    stop: int
    least: float
    most: float


def _integral(ends: _Ends, law: Law, to_beat: float = np.inf) -> float:
    """Return ½ ∬ J w for a convex law, or any upper limit on it if it is above `to_beat`."""
    last = ends.levels.size - 1
    if last < EXACT_LEVELS:  # J does not change between one level and the next
        return float(sum(_strip(ends, law, i, i + 1).most for i in range(last)))
    strips = [_strip(ends, law, 0, last)]
    while True:  # cut the least certain strips into quarters, until the sum is known
        least, most = sum(s.least for s in strips), sum(s.most for s in strips)
        if most <= SLACK * least or least >= to_beat or most == np.inf:
            return most
        widest = max(s.most - s.least for s in strips)
        for strip in [s for s in strips if s.most - s.least >= 0.8 * widest]:
            cuts = np.unique(np.linspace(strip.start, strip.stop, 5, dtype=int)).tolist()
            strips.remove(strip)
            strips += [_strip(ends, law, start, stop) for start, stop in pairwise(cuts)]


def _strip(ends: _Ends, law: Law, start: int, stop: int) -> _Strip:
    """Enclose ½ ∬ J w over the bands whose v lies from the level `start` up to `stop`."""
    is_reach = np.zeros(ends.levels.size, dtype=bool)
    is_reach[ends.reach(start)] = is_reach[ends.reach(stop - 1)] = True
    u = np.flatnonzero(is_reach)  # only here can a number of ends change
    # The integral of w over a rectangle of bands is a second difference of the law. Where the
    # rectangle meets the line u = v, this includes the term for a law that starts straight.
    from_start = law(np.maximum(ends.levels[u] - ends.levels[start], 0))
    from_stop = law(np.maximum(ends.levels[u] - ends.levels[stop], 0))
    weight = np.maximum(np.diff(from_start - from_stop), 0)  # only rounding makes it negative
    # As v rises, the low ends become more and the high ends fewer.
    fewest_low, most_high = ends.count(start, u)
    most_low, fewest_high = ends.count(stop - 1, u)
    least = np.sum(np.minimum(fewest_low, fewest_high) * weight)
    most = np.sum(np.minimum(most_low, most_high) * weight)
    return _Strip(start, stop, float(least) / 2, float(most) / 2)
