"""The hours a year for which each load case stands."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..lifetime import Bins, weibull_hours, wind_bins
from .cases import Case

RAYLEIGH = 2.0  # as the shape of a Weibull distribution
HOURS_A_LEAP_YEAR = 8784


def weigh(
    cases: list[Case], mean_wind: float | None, shape: float | None, width: float | None
) -> tuple[list[float], Bins]:
    """Return the hours of each case, and the bins if they come from the wind."""
    first = cases[0]
    speeds = [case.wind_speed for case in cases if case.wind_speed is not None]
    if not speeds:
        of_wind = {"--mean-wind": mean_wind, "--weibull-shape": shape, "--bin-width": width}
        for name, value in of_wind.items():
            if value is not None:
                raise ValueError(f"{first.where}: it gives hours, so {name} has no use")
        return _hours_as_given(cases), {}
    if mean_wind is None:
        raise ValueError(f"{first.where}: a wind speed needs --mean-wind to give its hours")
    by_speed, seeds = dict(zip(speeds, cases, strict=True)), Counter(speeds)
    if len(seeds) == 1 and width is None:
        raise ValueError(f"{first.where}: one wind speed alone needs --bin-width")
    for slower, faster in pairwise(sorted(seeds)):
        if width and width > (faster - slower) * (1 + 1e-9):
            raise ValueError(
                f"{by_speed[faster].where}: at --bin-width {width:g}, the bins of the "
                f"wind speeds {slower:g} and {faster:g} overlap"
            )
    bins = wind_bins(speeds, width)
    hours = {v: float(weibull_hours(bins[v], mean_wind, shape or RAYLEIGH)[0]) for v in bins}
    return [hours[v] / seeds[v] for v in speeds], bins


def _hours_as_given(cases: Sequence[Case]) -> list[float]:
    """Return each case's hours a year, if together they fit in one."""
    hours = [case.hours or 0.0 for case in cases]
    rounding = min(0.5 * len(cases), 0.001 * HOURS_A_LEAP_YEAR)
    total = 0.0
    for case, more in zip(cases, hours, strict=True):
        total += more
        if total > HOURS_A_LEAP_YEAR + rounding:
            raise ValueError(
                f"{case.where}: the hours come to {total:.10g} here, more than a year has; "
                "give hours a year, and share them out among seeds"
            )
    return hours
