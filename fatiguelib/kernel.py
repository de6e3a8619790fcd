"""The tuned loops. To learn the rules, read `counting/rules.py`; tests hold these to it.

On a random load a processor mispredicts every other branch, and that is where a plain loop
spends its time. So these loops compare 64 samples at once into the bits of one integer,
which the compiler turns into vector instructions, and then visit only the set bits.

They work on blocks that fit the cache, and fill arrays that the caller provides. Indices
are unsigned, which spares Numba a test for negative ones. The functions stand in one file
because Numba's cache does not notice a change in another.
"""

import numpy as np
from numpy import uint64 as u

from .checks import Floats, Indices
from .jit import compiled, helper

BLOCK = 2048  # samples
ROOM = BLOCK + 72  # for the reversals of a block, and for reading 64 points past the last
ONE, ALL = u(1), ~u(0)

# A de Bruijn sequence: its top six bits are different for each of its 64 shifts.
DE_BRUIJN = 0x03F79D71B4CB0A89
SHIFT = np.argsort([(DE_BRUIJN << shift) % 2**64 >> 58 for shift in range(64)]).astype(u)


@helper
def _lowest_bit(mask: u) -> u:
    """Return the position of the lowest set bit."""
    position: u = SHIFT[(mask & (~mask + ONE)) * u(DE_BRUIJN) >> u(58)]
    return position


@helper
def _scan(load: Floats, begin: int, end: int, state: Indices, found: Indices) -> int:
    """Put in `found` the reversals that steps `begin` to `end` reveal; return their number.

    Step i leads from sample i to sample i + 1. `state` carries the direction (1, −1, or 0
    before the first move) and the sample at which the load last arrived. Returns −1 at a NaN.
    """
    direction, arrived, n = int(state[0]), int(state[1]), u(0)
    for base in range(begin, end, 64):
        up = down = u(0)
        if base + 64 <= end:
            for j in range(64):
                here, there = load[u(base + j)], load[u(base + j + 1)]
                up |= u(there > here) << u(j)
                down |= u(there < here) << u(j)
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
            for i in range(base, min(base + 64, end)):
                here, there = load[u(i)], load[u(i + 1)]
                if here != here or there != there:
                    return -1
                step = int(there > here) - int(there < here)
                flat = (step & 1) - 1  # all ones on a plateau: it selects without a branch
                found[n] = arrived
                n += u((step != direction) & (step != 0))
                direction = (direction & flat) | step
                arrived = (arrived & flat) | ((i + 1) & ~flat)
    state[0], state[1] = direction, arrived
    if end == load.size - 1:
        found[n] = arrived
        n += ONE
    return int(np.int64(n))


scan = compiled(_scan)


@compiled
def close(
    load: Floats,
    offset: int,
    stack: Floats,
    stack_at: Indices,
    top: int,
    work: Floats,
    work_at: Indices,
    state: Indices,
    valley: Floats,
    peak: Floats,
    start: Indices,
    end: Indices,
) -> tuple[int, int]:
    """Close the cycles of `load`, which continues the residue in `stack[:top]`.

    Returns the number of cycles and the new `top`, or −1 for both at a NaN.

    Most cycles close between near neighbours, and the order of removal does not matter
    (Marsh et al., section 3). So each block is swept for all pairs that close at once, until
    a sweep yields little; the stack does the rest. A sweep leaves a pair alone if it ties
    with the point before it. That makes the sample indices those of the stack alone.
    """
    closed = u(0)
    for begin in range(0, max(load.size - 1, 1), BLOCK):
        n = _scan(load, begin, min(begin + BLOCK, load.size - 1), state, work_at)
        if n < 0:
            return -1, -1
        # Valleys are negated, so that "further out" is "greater" for both kinds of point.
        first_sign = 1.0 if n < 2 or load[u(work_at[0])] > load[u(work_at[1])] else -1.0
        sign, odd_peaks = first_sign, u(first_sign < 0)
        for k in range(n):
            work[u(k)] = sign * load[u(work_at[u(k)])]
            work_at[u(k)] += offset
            sign = -sign

        while n > 32:
            kept, before, spill = u(0), ONE, u(0)
            for base in range(0, n, 64):
                passed = u(0)  # bit k: point k + 2 reaches point k, that is X ≥ Y
                for j in range(64):
                    passed |= u(work[u(base + j + 2)] >= work[u(base + j)]) << u(j)
                present = ALL >> u(max(base + 64 - n, 0))
                testable = ALL >> u(max(base + 66 - n, 0)) if base + 2 < n else u(0)
                pairs = passed & ~(passed << ONE | before) & testable
                keep = ~(pairs | pairs << ONE | spill) & present
                before, spill = passed >> u(63), pairs >> u(63)
                while pairs:
                    i = u(base) + _lowest_bit(pairs)
                    rises = (i ^ odd_peaks) & ONE
                    valley[closed], peak[closed] = -work[i + ONE - rises], work[i + rises]
                    start[closed], end[closed] = work_at[i], work_at[i + ONE]
                    closed += ONE
                    pairs &= pairs - ONE
                while keep:
                    i = u(base) + _lowest_bit(keep)
                    work[kept], work_at[kept] = work[i], work_at[i]
                    kept += ONE
                    keep &= keep - ONE
            n, yielded = int(np.int64(kept)), n - int(np.int64(kept))
            if 8 * yielded < n:
                break

        sign = first_sign
        for k in range(n):
            d, sign = sign * work[u(k)], -sign
            if top and d == stack[u(top - 1)]:
                continue  # a plateau across the join with the earlier residue
            if top > 1 and (d > stack[u(top - 1)]) == (stack[u(top - 1)] > stack[u(top - 2)]):
                top -= 1  # the load runs on past the point at the join
            while top > 2:
                a, b, c = stack[u(top - 3)], stack[u(top - 2)], stack[u(top - 1)]
                if (d < b or a > c) if b > c else (d > b or a < c):
                    break
                valley[closed], peak[closed] = (c, b) if b > c else (b, c)
                start[closed], end[closed] = stack_at[u(top - 2)], stack_at[u(top - 1)]
                closed += ONE
                top -= 2
            stack[u(top)], stack_at[u(top)] = d, work_at[u(k)]
            top += 1
    return int(np.int64(closed)), top
