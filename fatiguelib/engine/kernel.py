"""The tuned loops. To learn the rules, read `counting/rules.py`; tests hold these to it.

On a random load a processor mispredicts every other branch, and that is where a plain loop
spends its time. So these loops compare 64 samples at once into the bits of one integer,
which the compiler turns into vector instructions, and then visit only the set bits.

They work on blocks that fit the cache, and fill columns that the caller provides. Indices
are unsigned, which spares Numba a test for negative ones. The functions stand in one file
because Numba's cache does not notice a change in another.

Two gains are left out, as they would make this harder to read: using the stack's arrays as
columns of the result, and copying each reversal's load while searching for it.
"""

from typing import Any

import numpy as np
from numpy import uint64 as u

from ..checks import Floats, Indices
from .jit import compiled, helper

Points = tuple[Floats, Indices]  # the loads of some reversals, and their sample indices
Columns = tuple[Floats, Floats, Floats, Indices, Indices]  # valley, peak, count, start, end

BLOCK = 256 * 64 + 1  # samples: the steps between them fill 256 integers
ROOM = BLOCK + 72  # for the reversals of a block, and for reading 64 points past the last
SUMS = 4096  # partial sums of a damage
ONE, ALL, EVEN = u(1), ~u(0), u(0x5555555555555555)  # EVEN has bits 0, 2, 4, …


# Bits


@helper
def _compare(x: Floats, base: int, lag: int) -> tuple[u, u]:
    """Ask of 64 points from `base` whether the point `lag` later is higher, and lower."""
    higher = lower = u(0)
    for j in range(64):
        here, later = x[u(base + j)], x[u(base + j + lag)]
        higher |= u(later > here) << u(j)
        lower |= u(later < here) << u(j)
    return higher, lower


@helper
def _lowest_bit(mask: u) -> u:
    """Return the position of the lowest set bit, by counting the bits below it.

    They are added up in twos, fours and eights. The compiler knows this idiom, and makes a
    single instruction of it.
    """
    bits = ~mask & (mask - ONE)
    bits -= bits >> u(1) & EVEN
    bits = (bits & u(0x3333333333333333)) + (bits >> u(2) & u(0x3333333333333333))
    bits = (bits + (bits >> u(4))) & u(0x0F0F0F0F0F0F0F0F)
    return bits * u(0x0101010101010101) >> u(56)


# From a load to its reversals


@helper
def _scan(load: Floats, found: Indices) -> int:
    """Put the samples of the reversals in `found`. Return their number, or −1 at a NaN."""
    direction = 0  # 1 upward, −1 downward, 0 before the first move
    arrived = 0  # the sample at which the load reached its present value
    steps, n = load.size - 1, u(0)
    for base in range(0, steps, 64):
        up, down = _compare(load, base, 1) if base + 64 <= steps else (u(0), u(0))
        if up | down == ALL:  # no plateau and no NaN: a reversal is a change in `up`
            found[n] = arrived
            n += u(direction != (1 if up & ONE else -1))
            turns = (up ^ (up << ONE)) & ~ONE
            while turns:
                found[n] = u(base) + _lowest_bit(turns)
                n += ONE
                turns &= turns - ONE
            direction, arrived = 1 if up >> u(63) else -1, base + 64
        else:
            for i in range(base, min(base + 64, steps)):
                here, there = load[u(i)], load[u(i + 1)]
                if np.isnan(here) or np.isnan(there):
                    return -1
                step = int(there > here) - int(there < here)
                flat = (step & 1) - 1  # all ones on a plateau: it selects without a branch
                found[n] = arrived
                n += u((step != direction) & (step != 0))
                direction = (direction & flat) | step
                arrived = (arrived & flat) | ((i + 1) & ~flat)
    found[n] = arrived
    return int(np.int64(n)) + 1


scan = compiled(_scan)


# From reversals to cycles


@helper
def new_columns(rows: int) -> Columns:
    """Make room for so many cycles."""
    valley, peak, count = np.empty(rows), np.empty(rows), np.empty(rows)
    return valley, peak, count, np.empty(rows, np.int64), np.empty(rows, np.int64)


@helper
def _close(
    load: Floats, offset: int, stack: Points, top: int, cycles: Columns, rows: int
) -> tuple[int, int]:
    """Close the cycles of `load`, which continues the `top` points on the `stack`.

    The cycles go after the first `rows` of `cycles`. Returns the new `top` and `rows`, or
    −1 for both at a NaN or an infinity.

    Most cycles close between near neighbours, and the order of removal does not matter
    (Marsh et al., section 3). So each block is swept for all pairs that close at once, until
    a sweep yields little, and the stack does the rest.
    """
    x, sample = block = np.empty(ROOM), np.empty(ROOM, np.int64)
    first_row = rows
    for begin in range(0, load.size, BLOCK):
        part = load[begin : begin + BLOCK]
        n = _scan(part, sample)
        if n < 0:
            return -1, -1
        for k in range(n):
            x[u(k)] = part[u(sample[u(k)])]
        while n > 32:
            before = n
            n, rows = _sweep(block, n, offset + begin, cycles, rows)
            if before - n < n / 8:
                break
        top, rows = _push(block, n, offset + begin, stack, top, cycles, rows)
        if top < 0:
            return -1, -1
    cycles[2][first_row:rows] = 1.0
    return top, rows


close = compiled(_close)


@helper
def _sweep(block: Points, n: int, offset: int, cycles: Columns, rows: int) -> tuple[int, int]:
    """Take out every pair that lies within its neighbours; return the new `n` and `rows`.

    A pair that ties with the point before it is left to the stack. That makes the sample
    indices those of the stack alone.
    """
    (x, sample), (valley, peak, _, start, end) = block, cycles
    peaks = EVEN if x[0] > x[1] else ~EVEN
    row, kept = u(rows), u(0)
    before, spill = ONE, u(0)  # the two bits that carry over from one integer to the next
    for base in range(0, n, 64):
        higher, lower = _compare(x, base, 2)
        reached = peaks & ~lower | ~peaks & ~higher  # point k + 2 reaches point k: X ≥ Y
        present = ALL >> u(max(base + 64 - n, 0))
        testable = ALL >> u(max(base + 66 - n, 0)) if base + 2 < n else u(0)
        pairs = reached & ~(reached << ONE | before) & testable
        keep = ~(pairs | pairs << ONE | spill) & present
        before, spill = reached >> u(63), pairs >> u(63)
        while pairs:
            i = u(base) + _lowest_bit(pairs)
            b, c = x[i], x[i + ONE]
            valley[row], peak[row] = min(b, c), max(b, c)
            start[row], end[row] = offset + sample[i], offset + sample[i + ONE]
            row += ONE
            pairs &= pairs - ONE
        if keep == ALL and kept == u(base):  # nothing has gone yet, so nothing need move
            kept += u(64)
            continue
        while keep:
            i = u(base) + _lowest_bit(keep)
            x[kept], sample[kept] = x[i], sample[i]
            kept += ONE
            keep &= keep - ONE
    return int(np.int64(kept)), int(np.int64(row))


@helper
def _push(
    block: Points, n: int, offset: int, stack: Points, top: int, cycles: Columns, rows: int
) -> tuple[int, int]:
    """Push `n` points through the four-point rule; return the new `top` and `rows`."""
    (x, sample), (held, held_at), (valley, peak, _, start, end) = block, stack, cycles
    for k in range(n):
        d = x[u(k)]
        if np.isinf(d):  # no sweep takes out the extremes, so an infinity gets here
            return -1, -1
        if k < 2:  # the join with the earlier residue need not be a reversal
            if top and d == held[top - 1]:
                continue
            if top > 1 and (d > held[top - 1]) == (held[top - 1] > held[top - 2]):
                top -= 1
        while top > 2:
            a, b, c = held[u(top - 3)], held[u(top - 2)], held[u(top - 1)]
            if (d < b or a > c) if b > c else (d > b or a < c):
                break
            valley[u(rows)], peak[u(rows)] = min(b, c), max(b, c)
            start[u(rows)], end[u(rows)] = held_at[u(top - 2)], held_at[u(top - 1)]
            rows += 1
            top -= 2
        held[u(top)], held_at[u(top)] = d, offset + sample[u(k)]
        top += 1
    return top, rows


@helper
def _halves(x: Floats, sample: Indices, cycles: Columns, rows: int) -> int:
    """Add each range of a residue to `cycles`, as half a cycle; return the new `rows`."""
    valley, peak, count, start, end = cycles
    ranges = max(x.size - 1, 0)
    for k in range(ranges):
        a, b = x[u(k)], x[u(k + 1)]
        valley[u(rows + k)], peak[u(rows + k)] = min(a, b), max(a, b)
    for k in range(ranges):  # two loops are faster than one over all the columns
        start[u(rows + k)], end[u(rows + k)] = sample[u(k)], sample[u(k + 1)]
    count[rows : rows + ranges] = 0.5
    return rows + ranges


halves = compiled(_halves)


@compiled
def close_with_halves(load: Floats, cycles: Columns) -> int:
    """Count a whole load in one call. Return the number of rows, or −1 as `close` does."""
    x, sample = stack = np.empty(load.size), np.empty(load.size, np.int64)
    top, rows = _close(load, 0, stack, 0, cycles, 0)
    return _halves(x[:top], sample[:top], cycles, rows) if top >= 0 else -1


# From cycles to damage


@helper
def _times_power(factor: Any, base: Any, exponent: int) -> Any:
    """Return factor × base^exponent, for a whole exponent below 32."""
    for bit in (1, 2, 4, 8, 16):  # base^13 is base × base^4 × base^8
        if exponent & bit:
            factor = factor * base
        base = base * base
    return factor


@helper
def term(size: Any, count: Any, m: int, steeper: int, knee: float, endurance: float) -> Any:
    """Return count × size^m, for one cycle or for whole columns.

    Below the knee the slope is m + `steeper`, and below the endurance limit there is nothing.
    """
    damage = _times_power(count, size, m)
    if steeper:  # `/` would test for a zero, which keeps the loop from vector instructions
        damage = _times_power(damage, np.minimum(np.divide(size, knee), 1.0), steeper)
    return damage * (size >= endurance)


@helper
def _add_terms(valley: Floats, peak: Floats, count: Floats, law: Floats, sums: Floats) -> None:
    """Add each cycle's `term` to one of the `sums`. The `law` holds its last four arguments.

    With a single sum each addition would wait for the last, and the rounding would be larger.
    """
    m, steeper, knee, endurance = int(law[0]), int(law[1]), law[2], law[3]
    for begin in range(0, valley.size, SUMS):
        for k in range(min(SUMS, valley.size - begin)):
            i = u(begin + k)
            sums[u(k)] += term(abs(peak[i] - valley[i]), count[i], m, steeper, knee, endurance)


add_terms = compiled(_add_terms)


@compiled
def close_and_sum(load: Floats, laws: Floats) -> tuple[Floats, int, Floats]:
    """Return the closed cycles' row of `sums` for each law, their number, and the residue.

    The cycles of each block overwrite those of the last. The number is −1 as for `close`.
    """
    sums, closed, top = np.zeros((len(laws), SUMS)), 0, 0
    x, sample, cycles = np.empty(ROOM), np.empty(ROOM, np.int64), new_columns(ROOM)
    for begin in range(0, load.size, BLOCK):
        if top + BLOCK > x.size:  # double the stack, and make room to close all of it
            x, sample, cycles = np.append(x, x), np.append(sample, sample), new_columns(x.size)
        top, rows = _close(load[begin : begin + BLOCK], 0, (x, sample), top, cycles, 0)
        if top < 0:
            return sums, -1, x[:0]
        valley, peak, count, _, _ = cycles
        for k, law in enumerate(laws):
            _add_terms(valley[:rows], peak[:rows], count[:rows], law, sums[k])
        closed += rows
    return sums, closed, x[:top].copy()
