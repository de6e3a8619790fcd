"""A bracket on the rainflow damage, also for an S-N curve with a knee or a cut-off.

Simple range ≤ rainflow ≤ crossing-consistent holds for any damage that is a convex function
of the range. A knee or a cut-off puts a corner in that function. So we take the upper count
with a convex function above it, and the lower count with one below it.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats
from .counting.crossing_consistent import count_crossing_consistent
from .counting.ranges import count_simple_range
from .damage import SNCurve, check_curve, miner_damage

Bridge = tuple[float, float, Floats]  # the ranges at its two ends, and its line's damages
MARGIN = 1e-10  # relative: far more than the rounding error of a sum of damages


def damage_bounds(load: ArrayLike, curve: SNCurve) -> tuple[float, float]:
    """Return a lower and an upper bound on ``miner_damage(count_rainflow(load), curve)``.

    For a straight curve they are the damages of the simple-range count and of the
    crossing-consistent count. With a knee or a cut-off those two can fail, and the bracket
    is widened so that it holds for every load. A knee between slopes 3 and 5 adds at most
    5.4 % to the upper bound; a cut-off can add much more. The slopes must be 1 or more.
    Each bound is moved outwards by one part in 10¹⁰, so that rounding cannot break it.

    Examples
    --------
    >>> lower, upper = damage_bounds([0, 10, 4, 6, 0], SNCurve(m=2))
    >>> print(f"{lower:g} to {upper:g}")
    88 to 104
    """
    check_curve(curve)
    if not isinstance(curve, SNCurve) or type(curve).damage is not SNCurve.damage:
        kind = type(curve).__name__
        raise ValueError(f"the bounds need an SNCurve: the shape of a {kind} is unknown")
    for name, slope in {"m": curve.m, "m2": curve.m2}.items():
        if slope is not None and slope < 1:
            raise ValueError(f"the bounds need slopes of 1 or more, but {name} is {slope:g}")
    simple, consistent = count_simple_range(load), count_crossing_consistent(load)
    if curve.knee is None and not curve.endurance:
        lower, upper = miner_damage(simple, curve), miner_damage(consistent, curve)
    elif not curve.damage(consistent.range).any():  # even the overall range does no harm
        lower, upper = 0.0, 0.0
    else:
        lower = float(np.sum(simple.count * convex_below(curve, simple.range)))
        upper = float(np.sum(consistent.count * convex_above(curve, consistent.range)))
    return lower * (1 - MARGIN), upper * (1 + MARGIN)


def convex_above(curve: SNCurve, ranges: Floats) -> Floats:
    """Return a convex damage on or above the curve's.

    At each concave corner it is the larger of the curve and a line through the corner.
    """
    knee, cutoff, below, above = _corners(curve)
    damage = curve.damage(ranges)
    if below > above:  # any slope between the two would do
        damage = np.maximum(damage, _line(curve, knee, (below + above) / 2, ranges))
    if cutoff:
        damage = np.maximum(damage, _line(curve, cutoff, below, ranges))
    return damage


def convex_below(curve: SNCurve, ranges: Floats) -> Floats:
    """Return a convex damage on or below the curve's.

    It is the curve's convex hull: a straight bridge passes under each concave corner.
    """
    damage = curve.damage(ranges)
    for start, end, bridge in _under_knee(curve, ranges) + _under_cutoff(curve, ranges):
        under = (ranges >= start) & (ranges < end)
        damage = np.where(under, np.minimum(damage, bridge), damage)
    return damage


def _under_knee(curve: SNCurve, ranges: Floats) -> list[Bridge]:
    """Return the tangent to both branches, if the knee is concave."""
    knee, _, below, above = _corners(curve)
    if below <= above:
        return []
    # The tangents at `start` and at `spread` times that are zero at the same range.
    spread = _touch(above) / _touch(below)
    # They are also equally steep if (start / knee)^(below − above) has this value.
    power = above / below * spread ** (above - 1)
    start = knee * min(power, 1) ** (1 / (below - above))  # only rounding can pass 1
    return [(start, start * spread, _line(curve, start, below, ranges))]


def _under_cutoff(curve: SNCurve, ranges: Floats) -> list[Bridge]:
    """Return the lines from the foot of the step to where they touch each branch."""
    knee, cutoff, below, above = _corners(curve)
    if not cutoff:
        return []
    ends = [max(cutoff * _touch(above), knee)]
    if knee:
        ends.append(min(cutoff * _touch(below), knee))
    bridges = []
    for end in ends:
        if end < math.inf:
            rise = _height(curve, end) / (end - cutoff)
        else:  # a branch of slope 1 is a line, and the bridge runs beside it for ever
            anywhere = max(knee, cutoff)
            rise = _height(curve, anywhere) / anywhere
        bridges.append((cutoff, end, rise * (ranges - cutoff)))
    return bridges


def _corners(curve: SNCurve) -> tuple[float, float, float, float]:
    """Return the knee and the cut-off as ranges, and the slopes below and above the knee.

    A corner that is not there is 0, and so is a knee that the cut-off hides.
    """
    factor = 2 if curve.measure == "amplitude" else 1
    knee, cutoff = factor * float(curve.knee or 0), factor * float(curve.endurance)
    if curve.m2 is None or knee <= cutoff:
        return 0, cutoff, float(curve.m), float(curve.m)
    return knee, cutoff, float(curve.m2), float(curve.m)


def _touch(slope: float) -> float:
    """A tangent to S^slope that is zero at S = 1 touches the curve here."""
    return slope / (slope - 1) if slope > 1 else math.inf


def _height(curve: SNCurve, size: float) -> float:
    """Return the damage at a range, as if there were no cut-off."""
    with np.errstate(over="ignore"):  # far out, in the branch that does not apply there
        return float(replace(curve, endurance=0.0).damage(size))


def _line(curve: SNCurve, size: float, slope: float, ranges: Floats) -> Floats:
    """Return the line through the curve at `size` that is as steep there as S^slope."""
    return _height(curve, size) * (1 + slope * (ranges / size - 1))
