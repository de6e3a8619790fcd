"""From a load to its reversals: the peaks and valleys, which are all that a count uses.

To learn the rule, read `reversals` in ``counting/rules.py``, which has it in ten plain lines.
`find_reversals` gets the same points from a compiled loop, and then applies the gate.
"""

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, Indices, as_floats, check_positive
from .cycles import rounding_error
from .engine import buffers
from .engine.jit import compiled

GATE_SLACK = 0.01  # the largest part of the gate that is ever put down to rounding


def find_reversals(load: ArrayLike, gate: float = 0.0) -> Indices:
    """Find the samples at which a load changes direction (ASTM E1049, 3.1.7).

    The end points count as reversals. A plateau is one point, at its first sample.

    Parameters
    ----------
    load
        The history, in any unit.
    gate
        Excursions smaller than this are dropped, also at the two ends. Every rainflow
        cycle with a range of at least `gate` survives unchanged. So does one that misses
        it only by the rounding of floats, as 0.3 − 0.2 misses 0.1.

    Returns
    -------
    Sample indices, alternating between peaks and valleys.

    Examples
    --------
    >>> find_reversals([0, 1, 5, 5, 4, 4.5, 2]).tolist()
    [0, 2, 4, 5, 6]
    >>> find_reversals([0, 1, 5, 5, 4, 4.5, 2], gate=1).tolist()
    [0, 2, 6]
    """
    check_positive(gate, "gate", or_zero=True)
    x = as_floats(load)
    index = buffers.reversals(x)  # as `counting.rules.reversals`, but sooner
    if gate and index.size:
        slack = rounding_error(x[index], x[index]).max()
        return index[_pass_gate(x[index], float(gate - min(slack, gate * GATE_SLACK)))]
    return index


def repeating_reversals(load: Floats) -> Indices:
    """Return the reversals of a repeating load, from its highest peak round to the same."""
    if load.size == 0:
        return np.empty(0, np.int64)
    order = (np.arange(load.size + 1) + load.argmax()) % load.size
    return order[find_reversals(load[order])]


@compiled
def _pass_gate(x: Floats, gate: float) -> Indices:
    """Keep a reversal once the load has come back from it by at least `gate`."""
    kept = np.zeros(x.size, np.int64)
    low = high = i = 0
    while x[high] - x[low] < gate:  # the direction is unknown until the load spans the gate
        i += 1
        if i == x.size:
            return kept[:1]
        low = i if x[i] < x[low] else low
        high = i if x[i] > x[high] else high
    kept[0], kept[1], last = min(low, high), i, 1
    direction = 1.0 if i == high else -1.0
    for j in range(i + 1, x.size):
        advance = direction * (x[j] - x[kept[last]])
        if advance > 0:
            kept[last] = j
        elif -advance >= gate:
            last += 1
            kept[last] = j
            direction = -direction
    return kept[: last + 1]
