"""The Lund framework: damage seen through level crossings (Bierbooms, section 2).

A load that only touches a level from below has not crossed it, and one that starts on
it has. With that one rule for ties, N(u, u) equals the number of up-crossings at every
level, for every crossing-consistent count.
"""

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, Indices, as_finite, as_rising, check_positive
from .cycles import Cycles


def upcrossings(load: ArrayLike, levels: ArrayLike) -> Indices:
    """Count how often the load passes from at or below each level to above it.

    Examples
    --------
    >>> upcrossings([0, 3, 1, 4], levels=[0.5, 2, 3.5]).tolist()
    [1, 2, 1]
    """
    x, levels = as_finite(load), as_finite(levels, "levels")
    grid, which = np.unique(levels, return_inverse=True)
    change, block = np.zeros(grid.size + 1, np.int64), max(grid.size, 2**16)
    for first in range(0, x.size, block):  # in blocks that fit the cache
        below = np.searchsorted(grid, x[first : first + block + 1])  # levels below each sample
        rising = np.flatnonzero(below[1:] > below[:-1])
        change += np.bincount(below[rising], minlength=change.size)
        change -= np.bincount(below[rising + 1], minlength=change.size)
    return np.cumsum(change)[which]


def cumulative_histogram(cycles: Cycles, levels: ArrayLike) -> Floats:
    """Return N(u, v): the number of cycles with a peak above u and a valley at or below v.

    Row i is ``u = levels[i]`` and column j is ``v = levels[j]``; the levels increase.
    Only the triangle u ≥ v, `numpy.tril` of the result, bears on damage.

    Examples
    --------
    >>> cumulative_histogram(Cycles([0, 1], [3, 4]), levels=[0.5, 2, 3.5])
    array([[1., 2., 2.],
           [1., 2., 2.],
           [0., 1., 1.]])
    """
    levels = as_rising(levels, "levels")
    cells = np.zeros((levels.size + 1, levels.size + 1))
    where = np.searchsorted(levels, cycles.peak), np.searchsorted(levels, cycles.valley)
    np.add.at(cells, where, cycles.count)
    return cells[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)[1:, :-1]


def crossing_bound(crossings: ArrayLike) -> Floats:
    """Return K(u, v): the fewest crossings of any level from v to u (Eq. 7).

    `crossings` holds the count at each level, lowest first. The layout is that of
    `cumulative_histogram`, with zeros where u < v.

    Examples
    --------
    >>> crossing_bound([1, 2, 1])
    array([[1., 0., 0.],
           [1., 2., 0.],
           [1., 1., 1.]])
    """
    counts = as_finite(crossings, "crossings")
    bound = np.zeros((counts.size, counts.size))
    for v in range(counts.size):
        bound[v:, v] = np.minimum.accumulate(counts[v:])
    return bound


def histogram_damage(
    histogram: ArrayLike, levels: ArrayLike, m: float, K: float = 1.0
) -> float:
    """Integrate N(u, v) to a damage (Eq. 2), or K(u, v) to its bound (Eq. 6).

    Each level stands for the band that reaches halfway to its neighbours. The weight
    m (m − 1) (u − v)^(m − 2) is integrated exactly over each cell, so the only error is
    that of the grid, which must span all the cycles.

    Examples
    --------
    >>> levels = [0.5, 1.5, 2.5]
    >>> histogram_damage(cumulative_histogram(Cycles([0], [3]), levels), levels, m=3)
    27.0
    """
    check_positive(m, "m")
    check_positive(K, "K")
    z, table = as_rising(levels, "levels"), np.asarray(histogram, dtype=np.float64)
    if table.shape != (z.size, z.size):
        raise ValueError(f"histogram has shape {table.shape}, but there are {z.size} levels")
    edges = band_edges(z)
    primitive = np.maximum(edges[:, None] - edges[None, :], 0) ** m
    weight = -np.diff(np.diff(primitive, axis=0), axis=1)
    return float(np.sum(np.tril(table * weight)) / K)


def band_edges(levels: Floats) -> Floats:
    """Return the points halfway between the levels, and half a step beyond each end."""
    half = np.diff(levels) / 2
    return np.concatenate([[levels[0] - half[0]], levels[:-1] + half, [levels[-1] + half[-1]]])
