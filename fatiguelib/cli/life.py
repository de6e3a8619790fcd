"""``fatiguelib life``."""

import json
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..damage import SNCurve
from ..engine.workers import in_order
from ..joins import damage_of_joins
from ..lifetime import HOURS_A_YEAR, Bins, Run, Year, add_up
from ..recordings.assessment import Assessment, Detail, Outcome, check_alike
from ..recordings.cases import NUMBERS, Case, read_cases
from ..recordings.weights import RAYLEIGH, is_by_wind, weigh
from .curve import CurveCommand, sn_curve, take_details
from .life_text import describe_life
from .options import (
    CHANNEL_HELP,
    FILE,
    check_counting,
    jobs_option,
    json_option,
    number,
    reading,
    residue_option,
    window_and_gate,
)
from .terminal import progress

DESIGN_CYCLES = 1e7  # in a design life, for the equivalent load that design codes quote


@click.command(cls=CurveCommand)
@click.argument("table", type=FILE, metavar="CASES")
@click.option("--channel", "channels", multiple=True, help=f"{CHANNEL_HELP} May be repeated.")
@sn_curve
@number("--mean-wind", None, "For a table of wind speeds: their mean over the year.", "V")
@number("--weibull-shape", None, "The shape of their distribution.  [default: 2, Rayleigh]")
@number("--bin-width", None, "Of each wind speed's bin.  [default: halfway to its neighbours]")
@number("--years", None, "A design life: give its damage, and its DEL at 1e7 cycles.", "Y")
@number("--frequency", None, "Of the equivalent load, over the whole year.  [default: 1]", "HZ")
@number("--n-eq", None, "In place of --frequency: its cycles in a year, or in --years.", "N")
@click.option(
    "--any-order", is_flag=True, help="Also bound the life for any order of the runs."
)
@window_and_gate
@residue_option
@jobs_option
@json_option
@reading
def life(table: Path, channels: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Give the life and the lifetime equivalent load of a table of load cases.

    CASES has the column `file`, relative to the table. Each row also has a `wind_speed` (with
    its `case` and `probability`, if several share it), or its `hours` a year, or for an event
    its `occurrences` a year. The options for reading apply to the files that it lists.

    The slope, the factor and the curve belong to the --channel before them.
    """
    from importlib.metadata import version  # here, so that the other commands start sooner

    wind = [options.pop(name) for name in ("mean_wind", "weibull_shape", "bin_width")]
    years, frequency, n_eq, jobs = map(options.pop, ("years", "frequency", "n_eq", "jobs"))
    counting = {name: options.pop(name) for name in ("start", "end", "gate", "residue")}
    check_counting(counting["start"], counting["end"], frequency)
    if n_eq is None:
        frequency = frequency or 1.0
        n_eq = frequency * 3600 * HOURS_A_YEAR * (years or 1)
    details, any_order = take_details(channels or [None], options), options.pop("any_order")
    listed = read_cases(table)
    cases, bins = weigh(listed, *wind)
    outcomes = _assess(
        cases, Assessment(details, options, any_order=any_order, **counting), jobs
    )

    hours = sum(case.hours or 0.0 for case in cases)
    shared = {
        "hours_covered": hours,
        "hours_uncovered": max(round(HOURS_A_YEAR - hours, 6), 0.0),
        "hours_per_year": HOURS_A_YEAR,
        "n_eq": n_eq,
        "frequency": frequency,
        "mean_wind": wind[0],
        "weibull_shape": (wind[1] or RAYLEIGH) if bins else None,
        "measure": "range",
        "method": "rainflow",
        **counting,
        "version": version("fatiguelib"),
    }
    results = []
    for detail, its_outcomes in zip(details, zip(*outcomes, strict=True), strict=True):
        check_alike(listed, its_outcomes, detail.m)
        year = add_up([one.run for one in its_outcomes], detail.m, n_eq / (years or 1))
        result = _result(detail, its_outcomes, year) | shared
        if years:
            result |= {"years": years, "damage": year.damage and years * year.damage}
            to_design = (n_eq / DESIGN_CYCLES) ** (1 / detail.m)
            result["equivalent_load_1e7"] = year.equivalent_load * to_design
        if any_order:
            result |= _in_any_order(detail, its_outcomes, n_eq / (years or 1))
        result["cases"] = list(map(partial(_case, bins), cases, its_outcomes, year.shares))
        results.append(result)
    if as_json:
        click.echo(
            json.dumps(results if channels[1:] else results[0], indent=2, allow_nan=False)
        )
    else:
        click.echo(describe_life(results, details))


def _assess(cases: list[Case], assessment: Assessment, jobs: int | None) -> list[list[Outcome]]:
    """Return the outcomes of each case, in the order of the table."""
    from ..engine.processes import processes_for  # here, so that other commands start sooner

    files = [case.path for case in cases]
    with (
        processes_for(files, jobs) as pool,
        progress(files) as each_file,
        closing(in_order(assessment.outcomes, cases, pool, lambda _, c: c.where)) as results,
    ):
        return [outcomes for _, outcomes in zip(each_file, results, strict=True)]


def _result(detail: Detail, outcomes: Sequence[Outcome], year: Year) -> dict[str, Any]:
    curve = detail.curve
    return {
        "life_years": year.life,
        "damage_per_year": year.damage,
        "equivalent_load": year.equivalent_load,
        "channel": outcomes[0].channel,
        "unit": next((one.unit for one in outcomes if one.unit), ""),
        "m": detail.m,
        "factor": detail.factor if curve else None,
        **{name: getattr(curve, name, None) for name in ("K", "knee", "m2")},
        "cutoff": (curve.endurance or None) if curve else None,
    }


def _in_any_order(detail: Detail, outcomes: Sequence[Outcome], n_eq: float) -> dict[str, Any]:
    """Bound the year: the runs apart, and as one more run, all that their joins can add."""
    runs = [one.with_halves for one in outcomes]
    repeats, damage = [run.repeats for run in runs], None
    scale = max(np.abs(one.residue).max() for one in outcomes) * 2 or 1.0  # against overflow
    joins = damage_of_joins(
        [one.residue / scale for one in outcomes], repeats, SNCurve(detail.m)
    )
    if detail.curve:
        stresses = [detail.factor * one.residue for one in outcomes]
        damage = damage_of_joins(stresses, repeats, detail.curve)
    year = add_up([*runs, Run(scale * joins ** (1 / detail.m), damage, 1)], detail.m, n_eq)
    return {"shortest_life_years": year.life, "largest_equivalent_load": year.equivalent_load}


def _case(bins: Bins, case: Case, outcome: Outcome, share: float) -> dict[str, Any]:
    return {
        "row": case.row,
        "file": case.name,
        "case": case.case or None,
        **{name: getattr(case, name) for name in NUMBERS},
        "bin": bins.get(case.wind_speed or 0.0) if is_by_wind(case) else None,
        "duration": outcome.duration,
        "time_origin": outcome.time_origin,
        "share": share,
    }
