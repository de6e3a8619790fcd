"""Rainflow counting: close every hysteresis loop, then deal with what is left.

Of four successive reversals, the inner two close a cycle if they lie within the outer two.
That cycle is counted and its two points are removed, until no such four remain. The reversals
that are left are the residue. `rules.four_point_steps` does this one step at a time, and
`close_cycles` does the same in compiled code.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import as_floats, check_choice
from ..cycles import Cycles, cycles_between
from ..engine.buffers import Residue, close_cycles, close_with_halves
from ..reversals import repeating_reversals

Treatment = Literal["half", "repeat", "discard"]
TREATMENTS = ("half", "repeat", "discard")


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
    x = as_floats(load)
    if residue == "half":
        return close_with_halves(x)  # as below, but it saves joining two long tables
    closed, left_open = close_cycles(x)
    return closed if residue == "discard" else closed + count_residue(left_open, residue)


def count_residue(residue: Residue, treatment: Treatment) -> Cycles:
    """Count the reversals that closed no cycle, as `count_rainflow` describes."""
    x, index = residue
    if treatment == "discard" or x.size < 2:
        return Cycles([], [], [], [], [])
    if treatment == "half":  # from each reversal to the next
        return cycles_between(x, index, slice(0, -1), slice(1, None), 0.5)
    # Repeat (Marsh et al., section 2.2): go from the highest peak round to the same peak.
    # Every cycle then closes but the largest, which is all that is left.
    order = repeating_reversals(x)
    x, index = x[order], index[order]
    closed, largest = close_cycles(x)
    assert closed.start is not None and closed.end is not None
    first = np.append(closed.start, largest.sample[0])
    second = np.append(closed.end, largest.sample[1])
    return cycles_between(x, index, first, second, 1.0)
