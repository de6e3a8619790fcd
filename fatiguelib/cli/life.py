"""``fatiguelib life``."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..checks import check_positive
from ..engine.workers import in_order
from ..lifetime import HOURS_A_YEAR, Bins, add_up
from ..recordings.assessment import Outcome, assess, check_alike, in_any_order
from ..recordings.cases import Case, read_cases
from ..recordings.sheet import NUMBERS
from ..recordings.weights import RAYLEIGH, weigh
from . import shared
from .curve import sn_curve, take_details
from .life_text import describe
from .owners import Command
from .shared import FILE, number
from .terminal import Result, progress


@click.command(cls=Command, epilog=shared.WHOSE.format("A slope, a factor or a curve"))
@click.argument("table", type=FILE, metavar="CASES")
@shared.channels
@sn_curve
@number("--mean-wind", None, "For a table of wind speeds: their mean over the year.", "V")
@number("--weibull-shape", None, "The shape of their distribution.  [default: 2, Rayleigh]")
@number("--bin-width", None, "Of each wind speed's bin.  [default: halfway to its neighbours]")
@click.option("--cut-in", type=float, metavar="V", help="Where the lowest bin begins.")
@number("--cut-out", None, "Where the highest bin ends.", "V")
@number("--years", None, "A design life: give its damage, and its DEL at 1e7 cycles.", "Y")
@number("--frequency", None, "Of the equivalent load, over the whole year.  [default: 1]", "HZ")
@number("--n-eq", None, "In place of --frequency: its cycles in a year, or in --years.", "N")
@click.option("--any-order", is_flag=True, help="Also bound the life for any order of runs.")
@shared.window_and_gate
@shared.residue
@shared.jobs_option
@shared.as_json
@shared.reading
def life(table: Path, channels: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Give the life and the lifetime equivalent load of a table of load cases.

    CASES has the column `file`, relative to the table. Each row also has a `wind_speed` (with
    its `case` and `probability`, if several share it), or its `hours` a year, or for an event
    its `occurrences` a year. The options for reading apply to the files that it lists.
    """
    from importlib.metadata import version  # here, so that the other commands start sooner

    from ..engine.processes import processes_for

    mean_wind, shape, width = map(options.pop, ("mean_wind", "weibull_shape", "bin_width"))
    cut_in, cut_out = _take_cuts(options)
    years, any_order, jobs = map(options.pop, ("years", "any_order", "jobs"))
    how, details = shared.take_counting(options), take_details(channels or [None], options)
    if how.n_eq is None:
        hertz = how.frequency or 1.0
        how = how._replace(frequency=hertz, n_eq=hertz * 3600 * HOURS_A_YEAR * (years or 1))
    listed = read_cases(table)
    cases, bins = weigh(listed, mean_wind, shape, width, cut_in, cut_out)
    files = [case.path for case in cases]
    work = partial(assess, details=details, how=how, any_order=any_order, **options)
    with processes_for(files, jobs) as pool, progress(files) as each_file:
        assessed = in_order(work, cases, pool, lambda _, case: case.where)
        by_case = [outcomes for _, outcomes in zip(each_file, assessed, strict=True)]

    results, hours = [], sum(case.hours or 0.0 for case in cases)
    for detail, outcomes in zip(details, zip(*by_case, strict=True), strict=True):
        check_alike(listed, outcomes, detail.m)
        year = add_up([one.run for one in outcomes], detail.m, how.n_eq / (years or 1))
        result: Result = {
            "life_years": year.life,
            "damage_per_year": year.damage,
            "equivalent_load": year.equivalent_load,
            "channel": outcomes[0].channel,
            "unit": next((one.unit for one in outcomes if one.unit), ""),
            "hours_covered": hours,
            "hours_uncovered": max(round(HOURS_A_YEAR - hours, 6), 0.0),
            "hours_per_year": HOURS_A_YEAR,
            "mean_wind": mean_wind,
            "weibull_shape": (shape or RAYLEIGH) if bins else None,
            "cut_in": cut_in,
            "cut_out": cut_out,
            "m": detail.m,
            "factor": detail.factor if detail.curve else None,
            **{name: getattr(detail.curve, name, None) for name in ("K", "knee", "m2")},
            "cutoff": getattr(detail.curve, "endurance", None) or None,
            "measure": "range",
            "method": "rainflow",
            **how._asdict(),
            "version": version("fatiguelib"),
        }
        if years:
            result |= {"years": years, "damage": year.damage and years * year.damage}
            to_1e7_cycles = (how.n_eq / 1e7) ** (1 / detail.m)
            result["equivalent_load_1e7"] = year.equivalent_load * to_1e7_cycles
        if any_order:
            worst = add_up(in_any_order(outcomes, detail), detail.m, how.n_eq / (years or 1))
            result["shortest_life_years"] = worst.life
            result["largest_equivalent_load"] = worst.equivalent_load
        result["cases"] = list(map(partial(_case, bins), cases, outcomes, year.shares))
        results.append(result)
    if as_json:
        click.echo(json.dumps(results if len(channels) > 1 else results[0], indent=2))
    else:
        click.echo(describe(results, details, listed[0].unused))


def _take_cuts(options: dict[str, Any]) -> tuple[float | None, float | None]:
    cut_in, cut_out = options.pop("cut_in"), options.pop("cut_out")
    if cut_in is not None:
        check_positive(cut_in, "--cut-in", or_zero=True)
        if cut_out is not None and cut_in >= cut_out:
            raise click.UsageError(f"--cut-in {cut_in:g} is not below --cut-out {cut_out:g}")
    return cut_in, cut_out


def _case(bins: Bins, case: Case, outcome: Outcome, share: float) -> Result:
    return {
        "row": case.row,
        "file": case.name,
        "case": case.case or None,
        "seed": case.seed or None,
        **{name: getattr(case, name) for name in NUMBERS},
        "bin": bins.get(case.wind_speed or 0.0) if case.is_by_wind else None,
        "duration": outcome.duration,
        "time_origin": outcome.time_origin,
        "share": share,
    }
