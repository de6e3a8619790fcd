"""Faults for the chapters on the worst order and on real weather."""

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


def _memoryless(added_passages: Function) -> Function:
    return lambda P, *ends: added_passages(np.full(P.shape, 1 / len(P)), *ends)


def _only_the_next_run(_: Function) -> Function:
    return lambda P, first, last: (
        (last < 0) * ((first > 0) @ P.T) + (last > 0) * ((first < 0) @ P.T)
    )


def _first_for_last(added_passages: Function) -> Function:
    return lambda P, first, _: added_passages(P, first, first)


def _unchanged_runs(apart_and_joined: Function) -> Function:
    return lambda runs, wind, curve, *_: apart_and_joined(runs, wind, curve)


ADDED = "support.models.weather.added_passages"

FAULTS = {
    "17": [
        Fault(
            "the worst order left as it came",
            edit={"orders.worst(x, strict=True)": "orders.original(x)"},
        ),
        Fault(
            "a valley takes a peak at its own height",
            edit={"orders.worst(x, strict=True)": "orders.worst(x)"},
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
    ],
    "18": [
        Fault("every run as likely to come next", {ADDED: _memoryless}),
        Fault("a run with no ends stops a passage", {ADDED: _only_the_next_run}),
        Fault("the first end taken for the last", {ADDED: _first_for_last}),
        Fault(
            "the residues neither scaled nor shifted",
            {"support.models.lifetime.apart_and_joined": _unchanged_runs},
        ),
    ],
}
