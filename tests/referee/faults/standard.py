"""Faults for the notebooks on Gong's routine, ASTM E1049, the tutorials and the audit."""

from collections.abc import Callable
from typing import Any

import numpy as np

import fatiguelib as fl
from fatiguelib.counting import rules

from ..spoil import halves_count, replaced_by
from ..trial import Fault

RAINFLOW, RANGE_PAIR = "fatiguelib.count_rainflow", "fatiguelib.count_range_pair"
THREE_POINT = "fatiguelib.counting.rules.three_point_steps"


def instead(other: Callable[..., Any]) -> Callable[[Any], Any]:
    """Put another function in its place, with the same arguments."""
    return lambda _: other


def with_options(**wrong: Any) -> Callable[[Any], Any]:
    """Overrule some of its keyword arguments."""
    return lambda right: lambda *given, **options: right(*given, **options | wrong)


def _sound_gong(load: Any) -> list[float]:
    return list(fl.count_rainflow(load, "repeat").range)


def _every_peak(select: Callable[..., Any]) -> Callable[..., Any]:
    return lambda load, reference, _: select(load, reference, "all")


def _half_a_step_late(count: Callable[..., Any]) -> Callable[..., Any]:
    """Count a crossing only once the load is half a step past the level."""

    def late(load: Any, levels: Any, reference: float = 0, secondary: Any = None) -> Any:
        beyond = levels + np.sign(levels - reference) / 2
        return count(load, beyond, reference, secondary)

    return late


FAULTS = {
    "07": [
        Fault("the port counts correctly", {"support.models.gong.gong": instead(_sound_gong)}),
        Fault(
            "the port ignores the flat peak",
            {"support.models.gong.turning_points": instead(fl.find_reversals)},
        ),
    ],
    "08": [
        Fault(
            "levels count half a step late",
            {"fatiguelib.count_level_crossings": _half_a_step_late},
        ),
        Fault("peaks ignore the reference", {"fatiguelib.select_peaks": _every_peak}),
        Fault(
            "rainflow in place of simple ranges",
            {"fatiguelib.count_simple_range": replaced_by(fl.count_rainflow)},
        ),
        Fault(
            "range-pair has rainflow's clause for the start",
            {
                "fatiguelib.counting.rules.range_pair_steps": instead(rules.three_point_steps),
                RANGE_PAIR: replaced_by(fl.count_rainflow),
            },
        ),
        Fault(
            "rainflow lacks its clause for the start, and never repeats",
            {
                THREE_POINT: instead(rules.range_pair_steps),
                RAINFLOW: replaced_by(fl.count_range_pair),
            },
        ),
        Fault("half cycles count as full", {RAINFLOW: halves_count(1)}),
    ],
    "09": [
        Fault("half cycles count as full", {RAINFLOW: halves_count(1)}),
        Fault(
            "simple ranges in place of range-pair",
            {RANGE_PAIR: replaced_by(fl.count_simple_range)},
        ),
    ],
    "12": [
        Fault(
            "the audit compares with the crossing-consistent count",
            {
                "fatiguelib.audit.result.count_rainflow": replaced_by(
                    fl.count_crossing_consistent
                )
            },
        ),
        Fault(
            "the audit ignores the tolerance",
            {"fatiguelib.audit_counter": with_options(tolerance=0)},
        ),
        Fault(
            "the audit switches no cause off",
            {
                "fatiguelib.audit.routine._causes": instead(
                    lambda load, judge: judge(load).causes
                )
            },
        ),
    ],
}
