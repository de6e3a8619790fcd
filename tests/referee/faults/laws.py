"""Faults for the notebook on real damage laws."""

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


def _unmended(_: object) -> Callable[[fl.SNCurve, Any], Any]:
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
            "Goodman's line with the peak for the mean",
            edit={"1 - cycles.mean / strength": "1 - cycles.peak / strength"},
        ),
        Fault(
            "the least strength without its root",
            edit={"amplitude * np.sqrt((m + 1) / (m - 1))": "amplitude * (m + 1) / (m - 1)"},
        ),
        Fault("no convex law above", {"fatiguelib.bounds.convex_above": _unmended}),
        Fault("no convex law below", {"fatiguelib.bounds.convex_below": _unmended}),
        Fault(
            "the simple-range count in place of the crossing-consistent count",
            {"fatiguelib.count_crossing_consistent": replaced_by(fl.count_simple_range)},
        ),
    ]
}
