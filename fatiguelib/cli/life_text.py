"""What ``fatiguelib life`` prints, made from the objects of its JSON."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from ..lifetime import HOURS_A_YEAR, describe_curve
from ..recordings.assessment import Detail
from ..recordings.recording import RESIDUES
from .terminal import Result, aligned, describe_counting, printable


def describe(results: list[Result], details: list[Detail], unused: Sequence[str]) -> str:
    """Return each channel's life, where the damage comes from, and the conventions."""
    parts = list(map(_headline, results, details))
    for key in ("case", "wind_speed"):
        if len({_label(case, key) for case in results[0]["cases"]}) > 1:
            parts.append(_shares(results, key))
    parts += [_shares(results, "file"), _notes(results, unused)]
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
        life = "life unlimited; "
        if (shortest := result["shortest_life_years"]) is not None:
            life = f"life at least {_rounded(shortest, 5, ROUND_FLOOR)} years; "
        largest = _rounded(result["largest_equivalent_load"], 6, ROUND_CEILING)
        load = f"DEL at most {largest} {unit}"
        lines["In any order"] = life + load if detail.curve else load
    curve = describe_curve(detail.curve, detail.factor) if detail.curve else []
    return [*(f"{name + ':':15} {text}" for name, text in lines.items()), *curve]


def _rounded(bound: float, digits: int, way: str) -> str:
    """Write a bound to so many digits, rounded the way that keeps it a bound."""
    rounded = Context(digits, way).create_decimal(repr(float(bound)))
    return f"{float(rounded):.{digits}g}"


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


def _notes(results: list[Result], unused: Sequence[str]) -> list[str]:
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
        edges = [edge for case in first["cases"] for edge in case["bin"] or ()]
        notes.append(
            f"The bins of wind speed reach from {min(edges):g} to {max(edges):g}; "
            "--cut-in and --cut-out set these ends."
        )
    if any(case["seed"] and case["wind_speed"] is None for case in first["cases"]):
        notes.append("Rows with no wind speed add up, so seeds must share their weight out.")
    if unused:
        notes.append(f"Columns of the table that are not used: {', '.join(map(repr, unused))}.")
    cases = [case for result in results for case in result["cases"]]
    notes += describe_counting(first, cases)
    is_cut = (first["start"], first["end"]) != (None, None)
    if is_cut and any(case["occurrences"] and case["time_origin"] for case in cases):
        notes.append("That window cuts the events too: what they do outside it is not counted.")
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
