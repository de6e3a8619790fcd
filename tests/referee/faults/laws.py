"""Faults for the chapter on real damage laws."""

from collections.abc import Callable
from typing import Any

import fatiguelib as fl

from ..spoil import replaced_by
from ..trial import Fault


def _exponents_exchanged(correct: Callable[..., fl.Cycles]) -> Callable[..., fl.Cycles]:
    def wrong(cycles: fl.Cycles, rule: str, **constants: Any) -> fl.Cycles:
        if rule == "walker":
            constants["gamma"] = 1 - constants["gamma"]
        return correct(cycles, rule, **constants)

    return wrong


def _about_the_peak(correct: Callable[..., fl.Cycles]) -> Callable[..., fl.Cycles]:
    def wrong(cycles: fl.Cycles, rule: str, **constants: Any) -> fl.Cycles:
        if "strength" in constants:
            amplitude = cycles.range / 2
            cycles = fl.Cycles(cycles.valley + amplitude, cycles.peak + amplitude, cycles.count)
        return correct(cycles, rule, **constants)

    return wrong


def _in_tension_only(correct: Callable[..., fl.Cycles]) -> Callable[..., fl.Cycles]:
    def wrong(cycles: fl.Cycles, rule: str, **constants: Any) -> fl.Cycles:
        return correct(cycles, rule.removesuffix("-whole-line"), **constants)

    return wrong


def _true_law(_: object) -> Callable[[fl.SNCurve, Any], Any]:
    return fl.SNCurve.damage


FAULTS = {
    "15": [
        Fault(
            "rainflow in place of the crossing-consistent count",
            {"fatiguelib.count_crossing_consistent": replaced_by(fl.count_rainflow)},
        ),
        Fault(
            "Walker's two exponents exchanged",
            {"fatiguelib.correct_mean_stress": _exponents_exchanged},
        ),
        Fault(
            "Goodman and Gerber with the peak for the mean",
            {"fatiguelib.correct_mean_stress": _about_the_peak},
        ),
        Fault(
            "Goodman's whole line with no credit for compression",
            {"fatiguelib.correct_mean_stress": _in_tension_only},
        ),
        Fault(
            "the least strength without the factor k",
            edit={"amplitude * np.sqrt((m + 1) / (m - 1))": "amplitude"},
        ),
        Fault("no convex law above", {"fatiguelib.bounds.convex_above": _true_law}),
        Fault("no convex law below", {"fatiguelib.bounds.convex_below": _true_law}),
        Fault(
            "the simple-range count in place of the crossing-consistent count",
            {"fatiguelib.count_crossing_consistent": replaced_by(fl.count_simple_range)},
        ),
    ]
}
