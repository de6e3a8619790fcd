"""Fewer points for the plots of a very long load, chosen so that they look the same.

Each function hands back a short input as it is. What is thinned is for drawing only:
no count or damage may be taken from it.
"""

from itertools import pairwise

import numpy as np

from ..checks import Floats
from ..cycles import Cycles

MOST_POINTS = 100_000  # so many samples, or cycles, are drawn in full
STRETCHES = 2000  # along an axis: several to each pixel
CELLS = 300  # along each side of a scatter diagram: several to each marker


def thin_load(load: Floats, time: Floats | None) -> tuple[Floats, Floats | None]:
    """Keep the two ends, and the lowest and the highest sample of each short stretch.

    Return the load and its time. Without a time, thinned samples get their positions.
    """
    if load.size <= MOST_POINTS:
        return load, time
    extremes = [0, load.size - 1]
    for first, last in pairwise(np.linspace(0, load.size, STRETCHES + 1).astype(int)):
        stretch = load[first:last]
        extremes += [first + stretch.argmin(), first + stretch.argmax()]
    kept = np.unique(extremes)
    return load[kept], kept.astype(np.float64) if time is None else time[kept]


def thin_scatter(cycles: Cycles) -> Cycles:
    """Keep the largest full and the largest half cycle in each cell of a fine grid.

    Every cell that had a cycle still has one, so the outline and lone cycles stay.
    """
    if len(cycles) <= MOST_POINTS:
        return cycles
    low = min(cycles.valley.min(), cycles.peak.min())
    high = max(cycles.valley.max(), cycles.peak.max())
    edges = np.linspace(low, high, CELLS + 1)[1:-1]
    cell = np.searchsorted(edges, cycles.valley) * CELLS + np.searchsorted(edges, cycles.peak)
    cell[cycles.count < 1] += CELLS**2  # half cycles have a grid of their own
    ranges, largest = cycles.range, np.full(2 * CELLS**2, -np.inf)
    np.maximum.at(largest, cell, ranges)
    winners = np.flatnonzero(ranges == largest[cell])
    _, first_of_equals = np.unique(cell[winners], return_index=True)
    return cycles[winners[first_of_equals]]


def thin_spectrum(cycles: Cycles) -> Cycles:
    """Merge cycles of nearly the same rank into the smallest of them, with all their count.

    The groups are evenly wide on a logarithmic axis, so the largest cycles stay single,
    and every corner of the thinned spectrum lies on the full one.
    """
    if len(cycles) <= MOST_POINTS:
        return cycles
    order = np.argsort(-cycles.range)
    ranks = np.unique(np.geomspace(1, len(cycles), STRETCHES).round().astype(int)) - 1
    number = np.cumsum(cycles.count[order])[ranks]
    kept = cycles[order[ranks]]
    return Cycles(kept.valley, kept.peak, np.diff(number, prepend=0))
