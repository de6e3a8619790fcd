"""Rainflow counting: close every hysteresis loop, then deal with what is left."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import kernel
from ..checks import Floats, Indices, as_finite, as_floats, check_choice
from ..cycles import Cycles, between, unchecked
from ..reversals import repeating_reversals

Treatment = Literal["half", "repeat", "discard"]
TREATMENTS = ("half", "repeat", "discard")
CHUNK = 2**17  # samples for which the arrays must have room, should every one be a reversal
SHORT = 2**14  # samples
Arrays = tuple[Any, ...]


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
    x = as_floats(load)
    if residue == "half" and x.size <= SHORT:
        return _count_short(x)
    return close_cycles(x, then=residue)[0]


def _count_short(load: Floats) -> Cycles:
    """Do as `close_cycles` does, whose care over memory would outweigh a short count."""
    columns = kernel.new_columns(load.size)
    rows = kernel.close_with_halves(load, columns)
    if rows < 0:
        as_finite(load)  # raises, and names the position
    return unchecked(*_cut(columns, rows))


def close_cycles(
    load: Floats, earlier: Residue = NOTHING, offset: int = 0, then: Treatment = "discard"
) -> tuple[Cycles, Residue]:
    """Split a load into its closed cycles and its residue.

    The load may continue a record of `offset` samples, whose residue is `earlier`. The
    cycles of the new residue, treated as `then` says, are added to the closed ones.

    The arrays are sized by a guess at the number of reversals, and grow if it is too low.
    So memory follows the number of cycles, not of samples.
    """
    top, rows = earlier.load.size, 0
    turns = top + _expected_reversals(load)
    room = top + min(load.size, 2 * CHUNK)
    stack: Arrays = np.empty(room), np.empty(room, np.int64)
    if top:
        stack[0][:top], stack[1][:top] = earlier
    columns = kernel.new_columns(turns // 2 + 64)
    for begin in range(0, load.size, CHUNK):
        chunk = load[begin : begin + CHUNK]
        stack = _with_room(stack, top, top + chunk.size, turns)
        columns = _with_room(columns, rows, rows + (top + chunk.size) // 2)
        top, rows = kernel.close(chunk, offset + begin, stack, top, columns, rows)
        if top < 0:
            as_finite(chunk, offset=offset + begin)  # raises, and names the position
    residue = Residue(*_cut(stack, top))
    if then == "half" and top > 1:
        columns = _with_room(columns, rows, rows + top - 1)
        rows = kernel.halves(*residue, columns, rows)
    cycles = unchecked(*_cut(columns, rows))
    if then == "repeat" and top > 1:
        cycles += _close_by_repeating(*residue)
    return cycles, residue


def _expected_reversals(load: Floats) -> int:
    """Guess, rather too high than too low, from a few thousand places in the load."""
    if load.size <= CHUNK:
        return load.size
    at = np.random.default_rng(0).integers(1, load.size - 1, 4000)
    share = np.mean((load[at] > load[at - 1]) != (load[at + 1] > load[at]))
    return int(min(1.2 * share, 1) * load.size) + CHUNK


def _with_room(arrays: Arrays, used: int, needed: int, expected: int = 0) -> Arrays:
    """Return the arrays, or longer ones with the same first `used` values."""
    if needed <= arrays[0].size:
        return arrays
    size = max(needed, expected, used + used // 2)
    longer = tuple(np.empty(size, array.dtype) for array in arrays)
    for new, old in zip(longer, arrays, strict=True):
        new[:used] = old[:used]
    return longer


def _cut(arrays: Arrays, size: int) -> Arrays:
    """Hand back the unused end of each array."""
    for array in arrays:
        array.resize(size, refcheck=False)
    return arrays


def _close_by_repeating(x: Floats, index: Indices) -> Cycles:
    """Close a residue by taking it to repeat (Marsh et al., section 2.2)."""
    # From the highest peak round to the highest peak, all closes but the largest cycle.
    order = repeating_reversals(x)
    x, index = x[order], index[order]
    closed, (_, left) = close_cycles(x)
    assert closed.start is not None and closed.end is not None
    first, second = np.append(closed.start, left[0]), np.append(closed.end, left[1])
    return between(x, index, first, second, 1.0)
