"""Rainflow counting by whole arrays, for a process that counts once and then ends.

Loading Numba takes longer than reading a file of millions of rows. Most cycles close
between neighbours, and in any order (Marsh et al., section 3), so NumPy can remove those.
What is left of an ordinary load is short enough for the interpreter.
"""

import numpy as np

from ..checks import Floats, Indices
from ..cycles import Cycles, cycles_between


def close_neighbours(load: Floats) -> tuple[list[Cycles], Indices]:
    """Return most of a finite load's closed cycles, and the reversals that are left."""
    index, closed = _reversals(load), []
    while index.size > 3:
        x = load[index]
        outward = x.copy()  # with valleys negated, "further out" is "greater" for every point
        outward[int(x[0] > x[1]) :: 2] *= -1
        reached = outward[2:] >= outward[:-2]  # whether point k + 2 is as far out as point k
        first = np.flatnonzero(reached[1:] & ~reached[:-1]) + 1
        if first.size < index.size / 50:  # too few to be worth another sweep
            break
        closed.append(cycles_between(x, index, first, first + 1, 1.0))
        index = np.delete(index, np.append(first, first + 1))
    return closed, index


def _reversals(load: Floats) -> Indices:
    """Do as `find_reversals` does without a gate, with no array of floats but the load."""
    moves = np.append(True, load[1:] != load[:-1])  # False on the rest of a plateau
    rising = (load[1:] > load[:-1])[moves[1:]]
    turns = np.ones(rising.size + 1, dtype=bool)  # the two ends are reversals
    turns[1:-1] = rising[1:] != rising[:-1]
    is_reversal = np.zeros(load.size, dtype=bool)
    is_reversal[moves] = turns
    return np.flatnonzero(is_reversal)
