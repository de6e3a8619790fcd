"""How often each load case comes: its hours a year, or for an event its occurrences."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

from ..checks import warn
from ..lifetime import Bins, weibull_hours, wind_bins
from .cases import Case

RAYLEIGH = 2.0  # as the shape of a Weibull distribution
HOURS_A_LEAP_YEAR = 8784


def seeds_of(cases: list[Case]) -> list[list[Case]]:
    """Group the rows that are seeds: those of one case and wind speed. Others stand alone.

    If no row of a wind speed has a probability, all of them are seeds. Rows that have one but
    name no case stand alone, unless their probabilities come to more than 1.
    """
    shares: dict[float | None, float] = defaultdict(float)
    for case in cases:
        shares[case.wind_speed] += case.probability or 0.0
    groups = defaultdict(list)
    for case in cases:
        key: tuple[object, ...] = (case.row,)
        if case.is_by_wind and not shares[case.wind_speed]:
            key = (case.wind_speed, case.probability)
        elif case.wind_speed is not None and case.case:
            key = (case.wind_speed, case.case, case.occurrences is None)
        elif case.is_by_wind and (shares[case.wind_speed] > 1.01 or case.probability is None):
            key = (case.wind_speed, case.probability)
        groups[key].append(case)
    return list(groups.values())


def weigh(
    cases: list[Case], mean_wind: float | None, shape: float | None, width: float | None
) -> tuple[list[Case], Bins]:
    """Return the cases, each with its own hours or occurrences, and the bins of wind speed."""
    bins = _bins([case for case in cases if case.is_by_wind], width)
    of_wind = {"--mean-wind": mean_wind, "--weibull-shape": shape, "--bin-width": width}
    if not bins and (idle := [name for name, value in of_wind.items() if value]):
        given = "occurrences" if cases[0].hours is None else "hours"
        raise ValueError(f"{cases[0].where}: it gives {given}, so {idle[0]} has no use")
    weighed, shares = [], dict.fromkeys(bins, 0.0)
    for seeds in seeds_of(cases):
        first, hours = seeds[0], seeds[0].hours or 0.0
        _check_seeds(seeds)
        if first.wind_speed is not None and first.is_by_wind:
            if mean_wind is None:
                raise ValueError(f"{first.where}: a wind speed needs --mean-wind for its hours")
            share = 1.0 if first.probability is None else first.probability
            shares[first.wind_speed] += share
            (in_bin,) = weibull_hours(bins[first.wind_speed], mean_wind, shape or RAYLEIGH)
            hours = share * float(in_bin)
        times = first.occurrences and first.occurrences / len(seeds)
        weighed += [replace(one, hours=hours / len(seeds), occurrences=times) for one in seeds]
    weighed.sort(key=lambda case: case.row)
    _check_sums(weighed, shares)
    return weighed, bins


def _bins(cases: list[Case], width: float | None) -> Bins:
    by_speed = {case.wind_speed: case for case in cases if case.wind_speed is not None}
    if len(by_speed) == 1 and width is None:
        raise ValueError(f"{cases[0].where}: one wind speed alone needs --bin-width")
    if steps := sorted((b - a, a, b) for a, b in pairwise(sorted(by_speed))):
        (least, a, b), (most, c, d) = steps[0], steps[-1]
        if width and width > least * (1 + 1e-9):
            overlap = f"the bins of the wind speeds {a:g} and {b:g} overlap"
            raise ValueError(f"{by_speed[b].where}: at --bin-width {width:g}, {overlap}")
        if most > 1.4 * least:
            effect = "no case covers the gap" if width else "so their bins differ in width"
            warn(
                f"{cases[0].table}: the wind speeds are unevenly spaced, {effect}: {a:g} is "
                f"followed by {b:g}, but {c:g} by {d:g}; add any speed that is missing, and "
                "give the seeds of one bin the same speed"
            )
    return wind_bins(by_speed, width) if by_speed else {}


def _check_seeds(seeds: list[Case]) -> None:
    first = seeds[0]
    for case in seeds:
        if (case.probability, case.occurrences) != (first.probability, first.occurrences):
            raise ValueError(
                f"{case.where}: it has the case and the wind speed of row {first.row}, but "
                "another weight; give each seed the weight of its case, or name another case"
            )
    if len(names := sorted({repr(case.case) for case in seeds})) > 1:
        warn(
            f"{first.where}: the cases {' and '.join(names[:2])} have no probability, so they "
            f"share the hours of the wind speed {first.wind_speed:g} equally, as seeds"
        )


def _check_sums(cases: list[Case], shares: dict[float, float]) -> None:
    """The probabilities of a wind speed should come to 1, and the hours fit in a year."""
    table = cases[0].table
    if odd := {speed: share for speed, share in shares.items() if abs(share - 1) > 1e-3}:
        speed = max(odd, key=lambda speed: odd[speed])
        fault = f"{table}: the probabilities at the wind speed {speed:g} come to {odd[speed]:g}"
        if odd[speed] > 1.01:
            raise ValueError(f"{fault}; give each case its share of 1, and seeds the same case")
        warn(f"{fault}, not 1, and are used as they stand (wind speeds in all: {len(odd)})")
    rounding = min(0.5 * len(cases), 0.001 * HOURS_A_LEAP_YEAR)
    for case, total in zip(cases, accumulate(c.hours or 0.0 for c in cases), strict=True):
        if total > HOURS_A_LEAP_YEAR + rounding:
            raise ValueError(
                f"{case.where}: the hours come to {total:.10g} here, more than a year has; "
                "give hours a year, and share them out among seeds"
            )
    alike = Counter((c.case, c.hours, c.occurrences) for c in cases if c.wind_speed is None)
    for name in [name for (name, *_), rows in alike.items() if name and rows > 1][:1]:
        warn(f"{table}: the weights of {name!r} add up; if its rows are seeds, divide them")
