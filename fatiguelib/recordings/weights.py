"""How often each load case comes: its hours a year, or for an event its occurrences."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

from ..checks import warn
from ..lifetime import Bins, weibull_hours, wind_bins
from .cases import Case

RAYLEIGH = 2.0  # as the shape of a Weibull distribution
HOURS_A_LEAP_YEAR = 8784
ROUNDING = 0.0011  # of probabilities that should come to 1, such as three of 0.333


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


def are_stated_seeds(rows: list[Case]) -> bool:
    """Does the table say that these rows are seeds, by giving each a `seed` of its own?"""
    return len({case.seed for case in rows if case.seed}) == len(rows)


def weigh(
    cases: list[Case],
    mean_wind: float | None,
    shape: float | None,
    width: float | None,
    cut_in: float | None = None,
    cut_out: float | None = None,
) -> tuple[list[Case], Bins]:
    """Return the cases, each with its own hours or occurrences, and the bins of wind speed."""
    bins = _bins([case for case in cases if case.is_by_wind], width, cut_in, cut_out)
    of_wind = {"--mean-wind": mean_wind, "--weibull-shape": shape, "--bin-width": width}
    of_wind |= {"--cut-in": cut_in, "--cut-out": cut_out}
    if not bins and (idle := [name for name, value in of_wind.items() if value is not None]):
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
    _check_shares(cases, shares)
    _check_hours(weighed)
    _check_events(cases)
    return weighed, bins


def _bins(
    cases: list[Case], width: float | None, cut_in: float | None, cut_out: float | None
) -> Bins:
    """Give each wind speed its bin. The outer ones end at `cut_in` and `cut_out`, if given."""
    by_speed = {case.wind_speed: case for case in cases if case.wind_speed is not None}
    if not by_speed:
        return {}
    slowest, fastest = min(by_speed), max(by_speed)
    cure = "give a case of such a wind its hours, in place of its wind speed"
    if cut_in is not None and slowest < cut_in:
        raise ValueError(f"{by_speed[slowest].where}: {slowest:g} is below --cut-in; {cure}")
    if cut_out is not None and fastest > cut_out:
        raise ValueError(f"{by_speed[fastest].where}: {fastest:g} is above --cut-out; {cure}")
    if slowest == fastest and width is None and cut_in is not None and cut_out is not None:
        return {slowest: (cut_in, cut_out)}
    if slowest == fastest and width is None:
        raise ValueError(f"{cases[0].where}: one wind speed alone needs --bin-width")
    _check_spacing(by_speed, width, {cut_in, cut_out})
    bins = wind_bins(by_speed, width)
    widest = max(high - low for low, high in bins.values())
    if cut_in is not None:
        bins[slowest] = (cut_in, bins[slowest][1])
    if cut_out is not None:
        bins[fastest] = (bins[fastest][0], cut_out)
    for speed in {slowest, fastest}:
        low, high = bins[speed]
        if high - low > 1.51 * widest:
            warn(
                f"{by_speed[speed].where}: the wind speed {speed:g} stands for all from "
                f"{low:g} to {high:g}; add any missing speed, or move --cut-in or --cut-out"
            )
    return bins


def _check_spacing(
    by_speed: dict[float, Case], width: float | None, cuts: set[float | None]
) -> None:
    steps = sorted((b - a, a, b) for a, b in pairwise(sorted(by_speed)))
    if not steps:
        return
    least, a, b = steps[0]
    if width and width > least * (1 + 1e-9):
        overlap = f"the bins of the wind speeds {a:g} and {b:g} overlap"
        raise ValueError(f"{by_speed[b].where}: at --bin-width {width:g}, {overlap}")
    # A run at the very cut-in or cut-out may lie nearer to its neighbour than the others do.
    inner = [(step, a, b) for step, a, b in steps if not {a, b} & cuts] or steps
    (least, a, b), (most, c, d) = inner[0], steps[-1]
    if most > 1.4 * least:
        effect = "no case covers the gap" if width else "so their bins differ in width"
        warn(
            f"{by_speed[a].table}: the wind speeds are unevenly spaced, {effect}: {a:g} is "
            f"followed by {b:g}, but {c:g} by {d:g}; add any speed that is missing, and "
            "give the seeds of one bin the same speed"
        )


def _check_seeds(seeds: list[Case]) -> None:
    first = seeds[0]
    for case in seeds:
        if (case.probability, case.occurrences) != (first.probability, first.occurrences):
            raise ValueError(
                f"{case.where}: it has the case and the wind speed of row {first.row}, but "
                "another weight; give each seed the weight of its case, or name another case"
            )
    if len(seeds) == 1 or are_stated_seeds(seeds):
        return
    say_so = "if they are seeds, give each its own number in a column seed"
    names = sorted({repr(case.case) for case in seeds})
    if first.occurrences is not None:
        warn(
            f"{first.where}: the {len(seeds)} events of {names[0]} at the wind speed "
            f"{first.wind_speed:g} are averaged; to add them up, give each its own case, and "
            f"{say_so}"
        )
    elif len(names) > 1:
        warn(
            f"{first.where}: the cases {' and '.join(names[:2])} have no probability, so they "
            f"share the hours of the wind speed {first.wind_speed:g} equally; give each its "
            f"share in a column probability, or {say_so}"
        )


def _check_shares(cases: list[Case], shares: dict[float, float]) -> None:
    """The probabilities of a wind speed should come to 1. Name the worst that does not."""
    odd = {speed: share for speed, share in shares.items() if abs(share - 1) > ROUNDING}
    if not odd:
        return
    is_too_much = max(odd.values()) > 1.01
    speed = (max if is_too_much else min)(odd, key=odd.__getitem__)
    rows = [case for case in cases if case.is_by_wind and case.wind_speed == speed]
    fault = (
        f"{rows[0].table}: the probabilities at the wind speed {speed:g} come to {odd[speed]:g}"
    )
    meaning = "A probability is a case's share of the hours of its wind speed"
    if is_too_much:
        raise ValueError(f"{fault}; give each case its share of 1, and seeds the same case")
    has_seeds = len(seeds_of(rows)) < len(rows)
    if has_seeds and not all(case.case for case in rows):
        cure = (
            "rows of equal probability were taken as seeds, so name each case in a column case"
        )
    elif has_seeds:
        cure = "seeds count once, so give each that of its whole case, and add any missing case"
    else:
        cure = "add any missing case, or delete the column if it is that of the wind speeds"
    among = f" (the worst of {len(odd)})" if len(odd) > 1 else ""
    warn(f"{fault}, not 1{among}, and are used as they stand. {meaning}: {cure}")


def _check_hours(cases: list[Case]) -> None:
    """The hours must fit in a year."""
    rounding = min(0.5 * len(cases), 0.001 * HOURS_A_LEAP_YEAR)
    for case, total in zip(cases, accumulate(c.hours or 0.0 for c in cases), strict=True):
        if total > HOURS_A_LEAP_YEAR + rounding:
            raise ValueError(
                f"{case.where}: the hours come to {total:.10g} here, more than a year has; "
                "give hours a year, and share them out among seeds"
            )


def _check_events(cases: list[Case]) -> None:
    """Events add up unless they share a case and a wind speed, even if they look like seeds."""
    alone = [seeds[0] for seeds in seeds_of(cases) if len(seeds) == 1]
    labelled = [case for case in alone if case.occurrences and (case.case or case.seed)]
    alike = Counter((case.case, case.wind_speed, case.occurrences) for case in labelled)
    for (name, _, times), rows in alike.items():
        if rows > 1:
            warn(
                f"{cases[0].table}: the {rows} events of {name or 'no case'!r}, each {times:g} "
                "times a year, add up; to average them as seeds, give them one case and one "
                "wind speed, and otherwise give each its own case"
            )
            return
