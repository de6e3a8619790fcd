"""From short runs to a life in years.

Each run stands for some hours of the year, such as those in which the wind blows at its speed.
It is repeated until it fills those hours, and the damages of all the runs are added up.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, as_rising, check_positive
from .cycles import Cycles
from .damage import SNCurve, equivalent_load

HOURS_A_YEAR = 8766  # 365.25 days

Bins = dict[float, tuple[float, float]]  # the edges of each wind speed's bin


def weibull_hours(edges: ArrayLike, mean_speed: float, shape: float = 2.0) -> Floats:
    """Return the hours a year that the wind spends in each bin, by a Weibull distribution.

    Parameters
    ----------
    edges
        The wind speeds between the bins, in increasing order.
    mean_speed
        The mean of the distribution, in the same unit.
    shape
        Its shape parameter. The default, 2, gives the Rayleigh distribution.

    Examples
    --------
    >>> weibull_hours([0, 3, 25], mean_speed=8.5).round().tolist()
    [817.0, 7939.0]
    """
    speeds = as_rising(edges, "edges")
    check_positive(mean_speed, "mean_speed")
    check_positive(shape, "shape")
    if speeds[0] < 0:
        raise ValueError(f"the edges start at {speeds[0]:g}, but no wind speed is negative")
    if shape < 0.01:
        raise ValueError(f"shape must be at least 0.01, not {shape:g}")
    scale = mean_speed / math.gamma(1 + 1 / shape)
    with np.errstate(over="ignore"):
        exceeded = np.exp(-((speeds / scale) ** shape))
    return HOURS_A_YEAR * (exceeded[:-1] - exceeded[1:])


def wind_bins(speeds: Iterable[float], width: float | None = None) -> Bins:
    """Give each wind speed a bin: of this width, or else reaching halfway to its neighbours.

    >>> wind_bins([4.0, 6.0, 10.0])
    {4.0: (3.0, 5.0), 6.0: (5.0, 8.0), 10.0: (8.0, 12.0)}
    """
    speeds = sorted(set(speeds))
    if width is not None:
        return {speed: (max(speed - width / 2, 0.0), speed + width / 2) for speed in speeds}
    inner = [(slower + faster) / 2 for slower, faster in pairwise(speeds)]
    edges = [max(2 * speeds[0] - inner[0], 0.0), *inner, 2 * speeds[-1] - inner[-1]]
    return dict(zip(speeds, pairwise(edges), strict=True))


class Run(NamedTuple):
    """What a run does to the structure each time, and how often it comes."""

    equivalent_load: float  #: the range of one cycle that does the same damage at the slope m
    damage: float | None  #: on the S-N curve; None without one
    repeats: float  #: in a year


class Year(NamedTuple):
    """What all the runs do in a year."""

    equivalent_load: float
    damage: float | None  #: None without a curve
    shares: list[float]  #: each run's part of the damage; without a curve, at the slope m

    @property
    def life(self) -> float | None:
        """The years until the damage is 1; None without a curve, or without damage."""
        years = 1 / self.damage if self.damage else math.inf
        return years if math.isfinite(years) else None


def add_up(runs: Sequence[Run], m: float, n_eq: float) -> Year:
    """Add up a year. Its equivalent load is that of `n_eq` cycles at the slope `m`.

    >>> add_up([Run(10, 1e-6, repeats=5000), Run(20, 8e-6, repeats=625)], m=3, n_eq=1e4).life
    100.0
    """
    ranges = [run.equivalent_load for run in runs]
    cycles = Cycles([0.0] * len(runs), ranges, [run.repeats for run in runs])
    load = equivalent_load(cycles, m, n_eq)
    has_curve = runs[0].damage is not None
    if has_curve:
        parts = [run.repeats * (run.damage or 0.0) for run in runs]
    else:  # relative to the largest range, so that no power overflows
        largest = max(ranges) or 1.0
        parts = [run.repeats * (run.equivalent_load / largest) ** m for run in runs]
    total = sum(parts)
    if not (math.isfinite(total) and math.isfinite(load)):
        raise ValueError("the damage fits no float; check the factor, the slope and the curve")
    shares = [part / total if total else 0.0 for part in parts]
    return Year(load, total if has_curve else None, shares)


def describe_curve(curve: SNCurve, factor: float) -> list[str]:
    """State a curve in ranges, and how the load is put on it, in a few sentences."""
    lines = [f"S-N curve: N * S^{curve.m:g} = {curve.K:.6g}, with S = {factor:.6g} * range."]
    if curve.knee is not None:
        lines.append(f"Below the knee at S = {curve.knee:.6g} its slope is {curve.m2:g}.")
    if curve.endurance:
        lines.append(f"Cycles below the cut-off at S = {curve.endurance:.6g} do no damage.")
    lines.append("Miner's sum, with failure at 1. No mean-stress correction or safety factor.")
    return lines
