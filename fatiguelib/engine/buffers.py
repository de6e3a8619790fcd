"""The arrays that the loops of `kernel` fill: making them, growing them and trimming them."""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, Indices, as_finite
from ..cycles import Cycles, unchecked
from . import kernel

CHUNK = 2**17  # samples for which the arrays must have room, should every one be a reversal
SHORT = 2**14  # samples: up to here, saving memory would take longer than the count
Arrays = tuple[Any, ...]


class Residue(NamedTuple):
    """The reversals that belong to no closed cycle, and their sample indices."""

    load: Floats
    sample: Indices


NO_RESIDUE = Residue(np.empty(0), np.empty(0, np.int64))


def reversals(load: Floats) -> Indices:
    """Return the samples at which a load turns."""
    index = np.empty(load.size + 1, np.int64)
    found = kernel.scan(load, index) if load.size else 0
    if found < 0 or not np.isfinite(load).all():
        as_finite(load)  # raises, and names the position
    index.resize(found, refcheck=False)
    return index


def close_with_halves(load: Floats) -> Cycles:
    """Return the closed cycles of a load, and each range of its residue as half a cycle."""
    if load.size > SHORT:
        return close_cycles(load, with_halves=True)[0]
    columns = kernel.new_columns(load.size)
    rows = kernel.close_with_halves(load, columns)
    if rows < 0:
        as_finite(load)  # raises, and names the position
    return unchecked(*trim(columns, rows))


def close_cycles(
    load: Floats, earlier: Residue = NO_RESIDUE, offset: int = 0, with_halves: bool = False
) -> tuple[Cycles, Residue]:
    """Split a load into its closed cycles and its residue.

    The load may continue a record of `offset` samples, whose residue is `earlier`.

    The arrays are sized by a guess at the number of reversals, and grow if it is too low.
    So memory follows the number of cycles, not of samples.
    """
    top, rows = earlier.load.size, 0
    turns = top + _expected_reversals(load)
    room = top + min(load.size, 2 * CHUNK)
    stack: Arrays = np.empty(room), np.empty(room, np.int64)
    stack[0][:top], stack[1][:top] = earlier
    columns = kernel.new_columns(turns // 2 + 64)
    for begin in range(0, load.size, CHUNK):
        chunk = load[begin : begin + CHUNK]
        stack = _with_room(stack, top, top + chunk.size, turns)
        columns = _with_room(columns, rows, rows + (top + chunk.size) // 2)
        top, rows = kernel.close(chunk, offset + begin, stack, top, columns, rows)
        if top < 0:
            as_finite(chunk, offset=offset + begin)  # raises, and names the position
    residue = Residue(*trim(stack, top))
    if with_halves and top > 1:
        columns = _with_room(columns, rows, rows + top - 1)
        rows = kernel.halves(*residue, columns, rows)
    return unchecked(*trim(columns, rows)), residue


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


def trim(arrays: Arrays, size: int) -> Arrays:
    """Keep the first `size` values of each array, and free the memory of the rest."""
    for array in arrays:
        array.resize(size, refcheck=False)
    return arrays
