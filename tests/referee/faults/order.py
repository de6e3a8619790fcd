"""Faults for the chapter on the worst order."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..trial import Fault

Function = Callable[..., Any]


def _all_in_sorted_order(mildest: Function) -> Function:
    def wrong(load: Any) -> Any:
        order = mildest(load)
        order[2::2] = np.sort(order[2::2])[::-1]
        return order[1:]

    return wrong


def _halved(damage_of_joins: Function) -> Function:
    return lambda *given: damage_of_joins(*given) / 2


def _each_run_once(damage_of_joins: Function) -> Function:
    return lambda residues, _, curve: damage_of_joins(residues, np.ones(len(residues)), curve)


FAULTS = {
    "17": [
        Fault(
            "the worst order left as it came",
            edit={"orders.worst(x)": "orders.original(x)"},
        ),
        Fault(
            "the mildest order without its largest cycle",
            {"support.models.orders.mildest": _all_in_sorted_order},
        ),
        Fault(
            "a passage as a quarter of a cycle", {"fatiguelib.joins.damage_of_joins": _halved}
        ),
        Fault(
            "each run joined only once", {"fatiguelib.joins.damage_of_joins": _each_run_once}
        ),
    ]
}
