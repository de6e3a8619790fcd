"""Cycles sorted into bins, for display and exchange. Damage never needs them.

A bin includes its upper edge, and the first bin its lower edge too. Every cycle is in
exactly one bin: edges that would leave a cycle out are an error.

A value that misses an edge only by the rounding of floats lies on it. So loads in
steps of 0.1 fill their bins as the same loads in whole numbers do.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, Indices, as_finite, as_rising, check_positive, check_room
from .cycles import Cycles, check_cycles, rounding_error

MOST_BINS = 5000  # along one axis
EPSILON = np.finfo(np.float64).eps


def range_histogram(
    cycles: Cycles, width: float | None = None, *, edges: ArrayLike | None = None
) -> tuple[Floats, Floats]:
    """Count the cycles in bins of range, given their `width` or their `edges`.

    Returns
    -------
    The count in each bin, and the edges.

    Examples
    --------
    >>> range_histogram(Cycles([0, 0, 0], [2, 4, 6]), width=2)
    (array([1., 1., 1.]), array([0., 2., 4., 6.]))
    >>> 1000.1 - 1000.0 > 0.1
    True
    >>> range_histogram(Cycles([1000.0], [1000.1]), width=0.1)
    (array([1.]), array([0. , 0.1]))
    """
    check_cycles(cycles)
    error = rounding_error(cycles.valley, cycles.peak)
    row, edges = _bin(cycles.range, error, "range", width, edges)
    return np.bincount(row, cycles.count, edges.size - 1).astype(np.float64), edges


def range_mean_matrix(
    cycles: Cycles,
    width: float | None = None,
    *,
    edges: tuple[ArrayLike, ArrayLike] | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Count the cycles by range (rows) and mean (columns).

    Give the `width` of the bins, or the `edges` of range and of mean.

    Returns
    -------
    The matrix, the edges of range, and the edges of mean.
    """
    check_cycles(cycles)
    range_edges, mean_edges = (None, None) if edges is None else edges
    error = rounding_error(cycles.valley, cycles.peak)
    rows = _bin(cycles.range, error, "range", width, range_edges)
    return _matrix(cycles, rows, _bin(cycles.mean, error, "mean", width, mean_edges))


def from_to_matrix(
    cycles: Cycles,
    load: ArrayLike,
    width: float | None = None,
    *,
    edges: ArrayLike | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Count the cycles by the load where they start (rows) and where they turn (columns).

    `load` is the history that was counted. Both axes have the same bins.

    Returns
    -------
    The matrix, the edges of its rows, and those of its columns.
    """
    check_cycles(cycles)
    if cycles.start is None or cycles.end is None:
        raise ValueError("these cycles have no direction: their method ignores time")
    x, samples = as_finite(load), np.array([cycles.start, cycles.end])
    ends = [cycles.valley, cycles.peak]
    if np.any(samples >= x.size) or np.any(np.sort(x[samples], 0) != ends):
        raise ValueError("these cycles were not counted from this load")
    loads = x[samples].ravel()
    where, edges = _bin(loads, rounding_error(loads, loads), "load", width, edges)
    return _matrix(cycles, (where[: len(cycles)], edges), (where[len(cycles) :], edges))


def _matrix(
    cycles: Cycles, rows: tuple[Indices, Floats], columns: tuple[Indices, Floats]
) -> tuple[Floats, Floats, Floats]:
    row, row_edges = rows
    column, column_edges = columns
    height, width = row_edges.size - 1, column_edges.size - 1
    check_room(height * width, f"a matrix of {height:,} by {width:,} bins")
    cells = np.bincount(row * width + column, cycles.count, height * width)
    matrix = cells.reshape(height, width).astype(np.float64, copy=False)
    return matrix, row_edges, column_edges.copy()


def _bin(
    values: Floats, error: Floats, name: str, width: float | None, edges: ArrayLike | None
) -> tuple[Indices, Floats]:
    """Return the bin of each value, and the edges. Rounding has moved each by up to `error`."""
    if width is not None and edges is None:
        check_positive(width, "width")
        slack = _slack(error, width)
        low, high = ((values + slack).min(), (values - slack).max()) if values.size else (0, 0)
        edges = _multiples(width, min(low, 0) if name == "range" else low, high)
        edges = as_rising(edges, f"the edges of {name}")
    elif width is None and edges is not None:
        edges = as_rising(edges, f"the edges of {name}").copy()
        narrowest = np.diff(edges).min()
        # Edges from numpy.arange repeat the rounding of their first step in every other.
        drift = min(edges.size * EPSILON * abs(edges[0]), 1e-6 * narrowest)
        slack = _slack(error, narrowest) + drift
    else:
        raise ValueError("give either the width of the bins or their edges")
    if np.any(values + slack < edges[0]) or np.any(values - slack > edges[-1]):
        runs = f"{name} runs from {values.min():.12g} to {values.max():.12g}"
        raise ValueError(f"{runs}, beyond the edges {edges[0]:.12g} to {edges[-1]:.12g}")
    return np.searchsorted(edges[1:], values - slack), edges


def _slack(error: Floats, width: float) -> Floats:
    """Return by how much a value may miss an edge and still lie on it.

    The lower limit is for loads that were rounded before an offset was taken off. The upper
    one is for bins so fine that those last bits are the data.
    """
    return np.clip(error, 1e-10 * width, 0.01 * width)


def _multiples(width: float, low: float, high: float) -> Floats:
    """Return the multiples of `width` that just cover `low` to `high`."""
    if (high - low) / width > MOST_BINS:
        raise ValueError(f"a width of {width:g} makes more than {MOST_BINS} bins")
    multiples = np.arange(math.floor(low / width) - 1, math.ceil(high / width) + 2)
    edges: Floats = np.float64(width) * multiples
    first = np.searchsorted(edges, low, side="right") - 1
    return edges[first : max(np.searchsorted(edges, high), first + 1) + 1]
