"""The results of ``fatiguelib life`` as text. They come as the objects of its JSON."""

import math
from collections import defaultdict
from typing import Any

from ..lifetime import HOURS_A_YEAR, describe_curve
from ..recordings.assessment import Detail
from ..recordings.recording import RESIDUES
from .terminal import aligned, describe_counting, printable

Result = dict[str, Any]
MOST_ROWS = 15  # of a table; beyond that, it shows those that do the most damage


def describe_life(results: list[Result], details: list[Detail]) -> str:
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
        life = (
            f"life at least {_years(result['shortest_life_years'])}; " if detail.curve else ""
        )
        lines["In any order"] = (
            f"{life}DEL at most {result['largest_equivalent_load']:.6g} {unit}"
        )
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

    labels, most = list(groups), MOST_ROWS * (2 if key == "wind_speed" else 1)
    if key == "wind_speed":
        labels.sort(key=lambda label: cases[groups[label][0]][key] or math.inf)
    if len(labels) > most:
        labels.sort(key=lambda label: -max(total(label, "share", one) for one in results))
        labels = labels[: MOST_ROWS // 3]
    heading = "row file" if key == "file" else key.replace("_", " ")
    columns = {heading: labels}
    for name in (
        ("hours", "occurrences", "duration") if key == "file" else ("hours", "occurrences")
    ):
        if any(case[name] for case in cases):
            columns[name.replace("duration", "duration (s)")] = [
                f"{total(one, name):.6g}" for one in labels
            ]
    for number, result in enumerate(results, 1):
        title = f"{number}: {result['channel']}" if results[1:] else "share"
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
    notes = [
        f"{hours}.",
        "Each file is counted alone, by rainflow, and repeated by its weight.",
    ]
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
