"""The same peaks and valleys, or the same runs, in other orders.

An order of a repeating load is written from its highest peak round to the same peak.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib.checks import Floats, as_finite
from fatiguelib.reversals import repeating_reversals


def original(load: ArrayLike) -> Floats:
    """Return the peaks and valleys of a repeating load, in the order in which they come."""
    x = as_finite(load)
    return x[repeating_reversals(x)]


def worst(load: ArrayLike, strict: bool = False) -> Floats:
    """Return the order whose rainflow cycles are the crossing-consistent cycles."""
    cycles = fl.count_crossing_consistent(load, "repeat", strict=strict)  # highest valley first
    return _in_turn(original(load)[0], cycles.valley, cycles.peak)


def mildest(load: ArrayLike) -> Floats:
    """Return the order that keeps the largest cycle, and pairs the rest in sorted order."""
    x = original(load)
    valleys, peaks = np.sort(x[1::2])[::-1], np.sort(x[2::2])[::-1]
    return _in_turn(x[0], valleys, np.roll(peaks, -1))  # the highest peak goes last


def every_order(load: ArrayLike, strict: bool = False) -> Iterator[Floats]:
    """Yield each order in which no peak is below a valley next to it; if `strict`, no tie."""
    x = original(load)
    for valleys in permutations(x[1::2]):
        for others in permutations(x[2:-1:2]):
            order = _in_turn(x[0], valleys, [*others, x[0]])
            rises = np.minimum(order[:-1:2], order[2::2]) - order[1::2]
            if np.all(rises > 0 if strict else rises >= 0):
                yield order


def _in_turn(highest: float, valleys: ArrayLike, peaks: ArrayLike) -> Floats:
    return np.append(highest, np.column_stack([valleys, peaks]))


def residue(load: ArrayLike) -> Floats:
    """Return the reversals of a load that close no rainflow cycle."""
    stream = fl.RainflowStream()
    stream.feed(load)
    return stream.residue


def as_rayleigh(wind: Floats, mean: float) -> Floats:
    """Replace each speed by that of the same rank in a Rayleigh wind with the given mean."""
    rank = np.argsort(np.argsort(wind, kind="stable"))
    exceeded = 1 - (rank + 0.5) / wind.size
    return np.asarray(mean * np.sqrt(-4 / np.pi * np.log(exceeded)))


def high_and_low(heights: Floats) -> list[int]:
    """Return the places of the lowest, the highest, the second lowest, and so on."""
    rising = np.argsort(heights, kind="stable")
    return list(np.column_stack([rising, rising[::-1]]).ravel()[: heights.size])
