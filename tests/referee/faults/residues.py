"""Faults for the notebooks on Marsh et al."""

from collections.abc import Callable
from typing import Any

import numpy as np

import fatiguelib as fl

from ..spoil import beforehand, halves_count, replaced_by
from ..trial import Fault

Function = Callable[..., Any]


def last_left_open(feed: Function) -> Function:
    """Stop one sample short of the end of each chunk."""
    return lambda stream, chunk: feed(stream, chunk[:-1])


def elastic(_: Function) -> Function:
    """Leave the plastic part out of the strain."""
    return lambda stress: stress / 210e3


def every_point(_: Function) -> Function:
    """Take every sample for a reversal."""
    return lambda load: np.arange(len(load))


def binned(damage: Function) -> Function:
    """Round the ranges up to whole units, as a histogram's upper edges do."""
    return lambda c, curve: damage(fl.Cycles(0 * c.range, np.ceil(c.range), c.count), curve)


def peak_for_mean(correct: Function) -> Function:
    """Correct each cycle for its peak, not its mean."""
    return lambda c, *rule: correct(
        fl.Cycles(c.peak - c.range / 2, c.peak + c.range / 2, c.count), *rule
    )


FAULTS = {
    "10": [
        Fault(
            "a metal that never yields", {"support.models.hysteresis.ramberg_osgood": elastic}
        ),
        Fault(
            "simple ranges for rainflow",
            {"fatiguelib.count_rainflow": replaced_by(fl.count_simple_range)},
        ),
        Fault(
            "the four-point rule skips the first sample",
            {"fatiguelib.counting.rules.four_point_steps": beforehand(lambda x: x[1:])},
        ),
        Fault("a stream one sample short", {"fatiguelib.RainflowStream.feed": last_left_open}),
        Fault("no points deleted at a join", {"fatiguelib.find_reversals": every_point}),
    ],
    "11": [
        Fault(
            "half cycles count as full", {"support.models.subsets.half_cycles": halves_count(1)}
        ),
        Fault("residues thrown away", {"support.models.subsets.half_cycles": halves_count(0)}),
        Fault(
            "no residue is carried beyond ten minutes",
            {"support.models.subsets.Subsets": lambda subsets: lambda _: subsets(1)},
        ),
        Fault("the peak for the mean", {"fatiguelib.correct_mean_stress": peak_for_mean}),
        Fault("ranges binned to whole MPa", {"fatiguelib.miner_damage": binned}),
    ],
}
