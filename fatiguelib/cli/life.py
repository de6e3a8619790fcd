"""``fatiguelib life``."""

import json
import math
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..engine.workers import in_order
from ..lifetime import HOURS_A_YEAR, Bins, add_up, describe_curve
from ..recordings.assessment import Detail, Outcome, assess, check_alike, in_any_order
from ..recordings.cases import NUMBERS, Case, read_cases
from ..recordings.recording import RESIDUES
from ..recordings.weights import RAYLEIGH, weigh
from . import shared
from .curve import CurveCommand, sn_curve, take_details
from .shared import FILE, number
from .terminal import Result, aligned, describe_counting, printable, progress


@click.command(cls=CurveCommand)
@click.argument("table", type=FILE, metavar="CASES")
@shared.channels
@sn_curve
@number("--mean-wind", None, "For a table of wind speeds: their mean over the year.", "V")
@number("--weibull-shape", None, "The shape of their distribution.  [default: 2, Rayleigh]")
@number("--bin-width", None, "Of each wind speed's bin.  [default: halfway to its neighbours]")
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

    Give --channel more than once for several. A slope, a factor and a curve belong to the
    channel before them.
    """
    from importlib.metadata import version  # here, so that the other commands start sooner

    from ..engine.processes import processes_for

    mean_wind, shape, width = map(options.pop, ("mean_wind", "weibull_shape", "bin_width"))
    years, any_order, jobs = map(options.pop, ("years", "any_order", "jobs"))
    how, details = shared.take_counting(options), take_details(channels or [None], options)
    if how.n_eq is None:
        hertz = how.frequency or 1.0
        how = how._replace(frequency=hertz, n_eq=hertz * 3600 * HOURS_A_YEAR * (years or 1))
    listed = read_cases(table)
    cases, bins = weigh(listed, mean_wind, shape, width)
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
    as_asked = results if len(channels) > 1 else results[0]
    click.echo(json.dumps(as_asked, indent=2) if as_json else _describe(results, details))


def _case(bins: Bins, case: Case, outcome: Outcome, share: float) -> Result:
    return {
        "row": case.row,
        "file": case.name,
        "case": case.case or None,
        **{name: getattr(case, name) for name in NUMBERS},
        "bin": bins.get(case.wind_speed or 0.0) if case.is_by_wind else None,
        "duration": outcome.duration,
        "time_origin": outcome.time_origin,
        "share": share,
    }


def _describe(results: list[Result], details: list[Detail]) -> str:
    """Return each channel's life, where the damage comes from, and the conventions."""
    parts = list(map(_headline, results, details))
    for key in ("case", "wind_speed"):
        if len({_label(case, key) for case in results[0]["cases"]}) > 1:
            parts.append(_shares(results, key))
    parts += [_shares(results, "file"), _notes(results)]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in parts)


def _headline(result: Result, detail: Detail) -> list[str]:
    unit = result["unit"] or "in the unit of the load"
    lines = {"Channel": f"{result['channel']}, at m = {result['m']:g}"}
    lines["Life"] = "needs an S-N curve; give --m, and --K or --point"
    if detail.curve:
        lines["Life"] = _years(result["life_years"])
        lines["Damage a year"] = f"{result['damage_per_year']:.5g}"
    lines["Lifetime DEL"] = f"{result['equivalent_load']:.6g} {unit}"
    if "years" in result:
        damage = f"damage {result['damage']:.5g}; " if detail.curve else ""
        load = f"DEL {result['equivalent_load_1e7']:.6g} {unit} at 1e7 cycles"
        lines[f"In {result['years']:g} years"] = damage + load
    if "shortest_life_years" in result:
        life = f"life at least {_years(result['shortest_life_years'])}; "
        load = f"DEL at most {result['largest_equivalent_load']:.6g} {unit}"
        lines["In any order"] = life + load if detail.curve else load
    curve = describe_curve(detail.curve, detail.factor) if detail.curve else []
    return [*(f"{name + ':':15} {text}" for name, text in lines.items()), *curve]


def _years(life: float | None) -> str:
    return "unlimited, for no cycle does damage" if life is None else f"{life:.5g} years"


def _label(case: Result, key: str) -> str:
    if key == "file":
        return f"{case['row']:3} {case['file']}"
    if key == "wind_speed":
        edges = " ({:g} to {:g})".format(*case["bin"]) if case["bin"] else " (events)"
        return "none" if case[key] is None else f"{case[key]:g}{edges}"
    kind = "by wind speed" if case["bin"] else "by hours"
    return str(case["case"] or f"({kind if case['occurrences'] is None else 'events'})")


def _shares(results: list[Result], key: str) -> list[str]:
    """Return a table of the hours, occurrences and damage by case, by wind speed or by file."""
    cases, groups = results[0]["cases"], defaultdict(list)
    for i, case in enumerate(cases):
        groups[_label(case, key)].append(i)

    def total(label: str, name: str, result: Result = results[0]) -> float:
        return float(sum(result["cases"][i][name] or 0 for i in groups[label]))

    labels = list(groups)
    if key == "wind_speed":
        labels.sort(key=lambda label: cases[groups[label][0]][key] or math.inf)
    if len(labels) > (30 if key == "wind_speed" else 20):  # so that it all fits on a screen
        labels.sort(key=lambda label: -max(total(label, "share", one) for one in results))
        labels = labels[:5]
    heading = "row file" if key == "file" else key.replace("_", " ")
    columns = {heading: labels}
    for name, unit in {"hours": "", "occurrences": "", "duration": " (s)"}.items():
        if any(case[name] for case in cases) and (key == "file" or name != "duration"):
            columns[name + unit] = [f"{total(label, name):.6g}" for label in labels]
    for place, result in enumerate(results, 1):
        title = f"{place}: {result['channel']}" if results[1:] else "share"
        columns[title] = [f"{total(label, 'share', result):.1%}" for label in labels]
    rest = len(groups) - len(labels)
    more = [f"and {rest} more that do less damage; --json lists them"] if rest else []
    return aligned(columns, left=[heading]) + more


def _notes(results: list[Result]) -> list[str]:
    """State the conventions of the results."""
    first = results[0]
    hours = f"Hours: {first['hours_covered']:.6g} of {HOURS_A_YEAR} a year"
    if uncovered := first["hours_uncovered"]:
        part = uncovered / HOURS_A_YEAR
        hours += f"; no case covers {uncovered:.6g} ({part:.1%}), which do no damage"
    notes = [f"{hours}.", "Each file is counted alone, by rainflow, and repeated as weighted."]
    if first["mean_wind"]:
        notes.append(
            f"Wind: Weibull, with mean {first['mean_wind']:g} and shape "
            f"{first['weibull_shape']:g}. Seeds share the weight of their case equally."
        )
    cases = [case for result in results for case in result["cases"]]
    notes += describe_counting(first, cases)
    span = f"{first['years']:g} years" if "years" in first else "a year"
    basis = f" ({first['frequency']:g} Hz all the time)" if first["frequency"] else ""
    notes += [
        f"Residue {first['residue']}: {RESIDUES[first['residue']]}.",
        f"DEL = (sum of count * range^m in {span} / n_eq)^(1/m); n_eq = {first['n_eq']:.12g}"
        f"{basis}.",
        "Shares are of the damage: on the curve, or without one at the slope m.",
    ]
    if "shortest_life_years" in first:
        notes.append("Any order: the runs join directly, with no load in the uncovered hours.")
    return notes
