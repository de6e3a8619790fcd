"""Rainflow counting: close every hysteresis loop, then deal with what is left."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import kernel
from ..checks import Floats, Indices, as_finite, as_floats, check_choice
from ..cycles import Cycles
from ..reversals import repeating_reversals

Treatment = Literal["half", "repeat", "discard"]
TREATMENTS = ("half", "repeat", "discard")


class Residue(NamedTuple):
    """The reversals that belong to no closed cycle, and their sample indices."""

    load: Floats
    sample: Indices


NOTHING = Residue(np.empty(0), np.empty(0, np.int64))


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
    return close_cycles(as_floats(load), then=residue)[0]


def close_cycles(
    load: Floats, earlier: Residue = NOTHING, offset: int = 0, then: Treatment = "discard"
) -> tuple[Cycles, Residue]:
    """Split a load into its closed cycles and its residue.

    The load may continue a record of `offset` samples, whose residue is `earlier`. The
    cycles of the new residue, treated as `then` says, are added to the closed ones.
    """
    # The arrays have room for the worst case. Memory that is never written costs nothing.
    top, size = earlier.load.size, earlier.load.size + load.size
    stack, stack_at = np.empty(size), np.empty(size, np.int64)
    stack[:top], stack_at[:top] = earlier
    columns = [np.empty(size, kind) for kind in "dddqq"]
    valley, peak, count, start, end = columns
    n = 0
    if load.size:
        work = np.empty(kernel.ROOM), np.empty(kernel.ROOM, np.int64), np.zeros(2, np.int64)
        n, top = kernel.close(
            load, offset, stack, stack_at, top, *work, valley, peak, start, end
        )
    if n < 0 or not np.isfinite(stack[:top]).all():  # an infinity never leaves the residue
        as_finite(load, offset=offset)
    count[:n] = 1.0
    if then == "half" and top > 1:
        rows, a, b = slice(n, n + top - 1), slice(top - 1), slice(1, top)
        np.minimum(stack[a], stack[b], out=valley[rows])
        np.maximum(stack[a], stack[b], out=peak[rows])
        count[rows], start[rows], end[rows], n = 0.5, stack_at[a], stack_at[b], rows.stop
    elif then == "repeat" and top > 1:
        cycles = _close_by_repeating(stack[:top], stack_at[:top])
        for column, values in zip(columns, cycles._stored(), strict=True):
            column[n : n + values.size] = values
        n += len(cycles)
    for array, length in [(stack, top), (stack_at, top), *((c, n) for c in columns)]:
        array.resize(length, refcheck=False)
    return Cycles._trusted(*columns), Residue(stack, stack_at)


def _close_by_repeating(x: Floats, index: Indices) -> Cycles:
    """Close a residue by taking it to repeat (Marsh et al., section 2.2)."""
    # From the highest peak round to the highest peak, all closes but the largest cycle.
    order = repeating_reversals(x)
    x, index = x[order], index[order]
    closed, (_, left) = close_cycles(x)
    assert closed.start is not None and closed.end is not None
    first, second = np.append(closed.start, left[0]), np.append(closed.end, left[1])
    return Cycles._between(x, index, first, second, 1.0)
