"""``fatiguelib life``."""

import json
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from ..counting.rainflow import Treatment
from ..engine.workers import in_order
from ..lifetime import HOURS_A_YEAR, Run, add_up, describe_curve
from ..recordings.assessment import Assessment, Outcome, check_alike
from ..recordings.cases import Case, read_cases
from ..recordings.recording import RESIDUES
from ..recordings.weights import RAYLEIGH, weigh
from .curve import sn_curve, take_curve
from .options import (
    CHANNEL_HELP,
    FILE,
    check_counting,
    number,
    reading,
    residue_option,
    window_and_gate,
)
from .terminal import aligned, printable, progress


@click.command()
@click.argument("table", type=FILE, metavar="CASES")
@click.option("--channel", help=CHANNEL_HELP)
@number("--m", 8.0, "The slope of the S-N curve, and of the equivalent load.", "M")
@sn_curve
@number("--mean-wind", None, "For a table of wind speeds: their mean over the year.", "V")
@number("--weibull-shape", None, "The shape of their distribution.  [default: 2, Rayleigh]")
@number("--bin-width", None, "Of each wind speed's bin.  [default: halfway to its neighbours]")
@number("--frequency", None, "Of the equivalent load, over the whole year.  [default: 1]", "HZ")
@number("--n-eq", None, "In place of --frequency: the equivalent load's cycles a year.", "N")
@window_and_gate
@residue_option
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most processes to use.  [default: one for each core]",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the text.")
@reading
def life(
    table: Path,
    channel: str | None,
    m: float,
    mean_wind: float | None,
    weibull_shape: float | None,
    bin_width: float | None,
    frequency: float | None,
    n_eq: float | None,
    start: float | None,
    end: float | None,
    gate: float,
    residue: Treatment,
    jobs: int | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Give the life and the lifetime equivalent load of a table of load cases.

    CASES has the column `file`, relative to the table, and either `hours` (a year) or
    `wind_speed`. The options for reading apply to the files that it lists.
    """
    check_counting(start, end, frequency)
    if n_eq is None:
        frequency = frequency or 1.0
        n_eq = frequency * 3600 * HOURS_A_YEAR
    curve, factor = take_curve(m, options)
    cases = read_cases(table)
    hours, bins = weigh(cases, mean_wind, weibull_shape, bin_width)
    assessment = Assessment(channel, options, start, end, gate, residue, m, factor, curve)
    outcomes = _assess(cases, assessment, jobs)
    runs = [
        Run(one.equivalent_load, one.damage, 3600 * its_hours / one.duration)
        for one, its_hours in zip(outcomes, hours, strict=True)
    ]
    year = add_up(runs, m, n_eq)
    result = {
        "life_years": year.life,
        "damage_per_year": year.damage,
        "equivalent_load": year.equivalent_load,
        "channel": outcomes[0].channel,
        "unit": next((one.unit for one in outcomes if one.unit), ""),
        "hours_covered": sum(hours),
        "hours_uncovered": max(round(HOURS_A_YEAR - sum(hours), 6), 0.0),
        "hours_per_year": HOURS_A_YEAR,
        "n_eq": n_eq,
        "frequency": frequency,
        "mean_wind": mean_wind,
        "weibull_shape": (weibull_shape or RAYLEIGH) if bins else None,
        **_conventions(assessment),
        "cases": [
            {
                "row": case.row,
                "file": case.name,
                "wind_speed": case.wind_speed,
                "bin": None if case.wind_speed is None else bins[case.wind_speed],
                "hours": its_hours,
                "duration": one.duration,
                "share": share,
            }
            for case, its_hours, one, share in zip(
                cases, hours, outcomes, year.shares, strict=True
            )
        ],
    }
    if as_json:
        click.echo(json.dumps(result, indent=2, allow_nan=False))
    else:
        parts = [_headline(result), _table(result["cases"]), _notes(result, assessment)]
        click.echo("\n\n".join("\n".join(lines) for lines in parts))


def _assess(cases: list[Case], assessment: Assessment, jobs: int | None) -> list[Outcome]:
    """Return the outcome of each case, in the order of the table."""
    from ..engine.processes import (
        processes_for,  # here, so that the other commands start sooner
    )

    files = [case.path for case in cases]
    outcomes: list[Outcome] = []
    model: tuple[Case, Outcome] | None = None  # the first case, or the first with a unit
    with (
        processes_for(files, jobs) as pool,
        progress(files) as each_file,
        closing(in_order(assessment.outcome, cases, pool, lambda _, c: c.where)) as results,
    ):
        for _, case, outcome in zip(each_file, cases, results, strict=True):
            if model:
                check_alike(case, outcome, *model)
            if not model or (outcome.unit and not model[1].unit):
                model = case, outcome
            outcomes.append(outcome)
    return outcomes


def _conventions(assessment: Assessment) -> dict[str, Any]:
    from importlib.metadata import version  # here, so that the other commands start sooner

    curve = assessment.curve
    return {
        "m": assessment.m,
        "factor": assessment.factor if curve else None,
        "K": curve.K if curve else None,
        "knee": curve.knee if curve else None,
        "m2": curve.m2 if curve else None,
        "cutoff": (curve.endurance or None) if curve else None,
        "measure": "range",
        "method": "rainflow",
        "residue": assessment.residue,
        "gate": assessment.gate,
        "start": assessment.start,
        "end": assessment.end,
        "version": version("fatiguelib"),
    }


def _headline(result: dict[str, Any]) -> list[str]:
    if result["damage_per_year"] is None:
        lines = ["Life:           needs an S-N curve; give --m, and --K or --point"]
    else:
        years = result["life_years"]
        text = "unlimited, for no cycle does damage" if years is None else f"{years:.5g} years"
        lines = [f"Life:           {text}", f"Damage a year:  {result['damage_per_year']:.5g}"]
    unit = result["unit"] or "in the unit of the load"
    load = f"{result['equivalent_load']:.6g} {unit} ({result['channel']}, m = {result['m']:g})"
    hours = f"{result['hours_covered']:.6g} of {HOURS_A_YEAR} a year"
    if uncovered := result["hours_uncovered"]:
        part = uncovered / HOURS_A_YEAR
        hours += f"; no case covers {uncovered:.6g} ({part:.1%}), which do no damage"
    return [*lines, f"Lifetime DEL:   {printable(load)}", f"Hours:          {hours}"]


def _table(cases: list[dict[str, Any]]) -> list[str]:
    columns = {key: [str(case[key]) for case in cases] for key in ("row", "file")}
    if cases[0]["bin"]:
        columns["wind speed"] = [f"{case['wind_speed']:g}" for case in cases]
        columns["bin"] = ["{:g} to {:g}".format(*case["bin"]) for case in cases]
    columns["hours"] = [f"{case['hours']:.6g}" for case in cases]
    columns["duration (s)"] = [f"{case['duration']:.8g}" for case in cases]
    columns["share"] = [f"{case['share']:.1%}" for case in cases]
    return aligned(columns, left=["file"])


def _notes(result: dict[str, Any], assessment: Assessment) -> list[str]:
    """State the conventions of the result."""
    gate, residue, curve = assessment.gate, assessment.residue, assessment.curve
    notes = ["Each file is counted alone, by rainflow, and repeated to fill its hours."]
    if result["mean_wind"]:
        notes.append(
            f"Wind: Weibull, with mean {result['mean_wind']:g} and shape "
            f"{result['weibull_shape']:g}. Seeds share the hours of their bin equally."
        )
    for word, time in {"before": assessment.start, "after": assessment.end}.items():
        if time is not None:
            notes.append(f"The time {word} {time:.15g} is left out of each file.")
    gated = f"Excursions below {gate:g} are dropped." if gate else "No gate."
    basis = f" ({result['frequency']:g} Hz for the whole year)" if result["frequency"] else ""
    notes += [
        f"Sizes are ranges, not amplitudes, and are not binned. {gated}",
        f"Residue {residue}: {RESIDUES[residue]}.",
        f"DEL = (a year's sum of count * range^m / n_eq)^(1/m); n_eq = {result['n_eq']:.12g}"
        f"{basis}.",
    ]
    if curve is None:
        return [*notes, "Shares are of the damage on a straight curve of slope m."]
    return [*notes, *describe_curve(curve, assessment.factor), "Shares are of that damage."]
