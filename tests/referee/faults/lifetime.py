"""Faults for the chapter on a life in years."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import fatiguelib as fl

from ..spoil import replaced_by
from ..trial import Fault

Function = Callable[..., Any]


def _mean_as_scale(hours: Function) -> Function:
    return lambda edges, mean: hours(edges, mean * math.gamma(1.5))


def _as_amplitude(equivalent_load: Function) -> Function:
    return lambda *given, **options: equivalent_load(*given, **options) / 2


FAULTS = {
    "16": [
        Fault("one run an hour", edit={"6 * h / len(seeds)": "h / len(seeds)"}),
        Fault("the seeds summed", edit={"6 * h / len(seeds)": "6 * h"}),
        Fault("the mean wind as Weibull's scale", {"fatiguelib.weibull_hours": _mean_as_scale}),
        Fault("the DEL as an amplitude", {"fatiguelib.equivalent_load": _as_amplitude}),
        Fault(
            "the residue discarded",
            {
                "fatiguelib.count_rainflow": replaced_by(
                    partial(fl.count_rainflow, residue="discard")
                )
            },
        ),
        Fault(
            "the safety factor on the number of cycles",
            edit={"life(raised)": "life(year.weighted(safety_factor))"},
        ),
    ]
}
