"""Rainflow counting: close every hysteresis loop, then deal with what is left."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, Indices, as_finite, check_choice
from ..cycles import Cycles
from ..jit import compiled
from ..reversals import find_reversals

Treatment = Literal["half", "repeat", "discard"]
TREATMENTS = ("half", "repeat", "discard")


class Residue(NamedTuple):
    """The reversals that belong to no closed cycle, and their sample indices."""

    load: Floats
    sample: Indices


def count_rainflow(load: ArrayLike, residue: Treatment = "half") -> Cycles:
    """Count the rainflow cycles of a load.

    Parameters
    ----------
    load
        The history. It is neither filtered nor binned.
    residue
        What becomes of the reversals that close no cycle. ``"half"`` counts each range
        between them as half a cycle (ASTM E1049, 5.4.4). ``"repeat"`` takes the history
        to repeat, which closes them all (5.4.5); a cycle that spans the join has
        ``start > end``. ``"discard"`` leaves them out, and with them the largest range.

    Examples
    --------
    >>> history = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    >>> count_rainflow(history).tally()
    {3.0: 0.5, 4.0: 1.5, 6.0: 0.5, 8.0: 1.0, 9.0: 0.5}
    >>> count_rainflow(history, residue="repeat").tally()
    {3.0: 1.0, 4.0: 1.0, 7.0: 1.0, 9.0: 1.0}
    """
    check_choice(residue, "residue", TREATMENTS)
    closed, left = close_cycles(as_finite(load))
    return closed + count_residue(left, residue)


def close_cycles(
    load: Floats, earlier: Residue | None = None, offset: int = 0
) -> tuple[Cycles, Residue]:
    """Split a load into its closed cycles and its residue.

    The load may continue a record of `offset` samples, whose residue is `earlier`.
    """
    index = find_reversals(as_finite(load, offset=offset))
    x, index = load[index], index + offset
    if earlier is not None:
        x, index = np.append(earlier.load, x), np.append(earlier.sample, index)
        joined = find_reversals(x)
        x, index = x[joined], index[joined]
    first, second, left = _four_point(x)
    return Cycles._between(x, index, first, second, 1.0), Residue(x[left], index[left])


def count_residue(residue: Residue, treatment: Treatment) -> Cycles:
    """Turn a residue into cycles (Marsh et al., sections 2.1 and 2.2)."""
    x, index = residue
    if treatment != "repeat" or x.size < 2:
        first = np.arange(x.size - 1 if treatment == "half" else 0)
        return Cycles._between(x, index, first, first + 1, 0.5)
    # From the highest peak round to the highest peak, all closes but the largest cycle.
    order = (np.arange(x.size + 1) + x.argmax()) % x.size
    x, index = x[order], index[order]
    closed, (_, left) = close_cycles(x)
    assert closed.start is not None and closed.end is not None
    first, second = np.append(closed.start, left[0]), np.append(closed.end, left[1])
    return Cycles._between(x, index, first, second, 1.0)


@compiled
def _four_point(x: Floats) -> tuple[Indices, Indices, Indices]:
    """Of four reversals a, b, c, d, the pair b, c closes if it lies within a, d."""
    first, second = np.empty(x.size // 2, np.int64), np.empty(x.size // 2, np.int64)
    stack = np.empty(x.size, np.int64)
    top = closed = 0
    for i in range(x.size):
        while top >= 3:
            a, b, c, d = x[stack[top - 3]], x[stack[top - 2]], x[stack[top - 1]], x[i]
            if min(b, c) < min(a, d) or max(b, c) > max(a, d):
                break
            first[closed], second[closed] = stack[top - 2], stack[top - 1]
            closed += 1
            top -= 2
        stack[top] = i
        top += 1
    return first[:closed], second[:closed], stack[:top]
