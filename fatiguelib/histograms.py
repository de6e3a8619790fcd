"""Cycles sorted into bins, for display and exchange. Damage never needs them.

A bin includes its upper edge, and the first bin its lower edge too. Every cycle is in
exactly one bin: edges that would leave a cycle out are an error.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, Indices, as_finite, as_rising, check_positive
from .cycles import Cycles

MOST_BINS = 5000  # along one axis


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
    """
    row, edges = _bin(cycles.range, "range", width, edges)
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
    range_edges, mean_edges = (None, None) if edges is None else edges
    rows = _bin(cycles.range, "range", width, range_edges)
    return _matrix(cycles, rows, _bin(cycles.mean, "mean", width, mean_edges))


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
    if cycles.start is None or cycles.end is None:
        raise ValueError("these cycles have no direction: their method ignores time")
    x, samples = as_finite(load), np.array([cycles.start, cycles.end])
    if np.any(samples >= x.size) or np.any(
        np.sort(x[samples], 0) != [cycles.valley, cycles.peak]
    ):
        raise ValueError("these cycles were not counted from this load")
    where, edges = _bin(x[samples].ravel(), "load", width, edges)
    return _matrix(cycles, (where[: len(cycles)], edges), (where[len(cycles) :], edges))


def _matrix(
    cycles: Cycles, rows: tuple[Indices, Floats], columns: tuple[Indices, Floats]
) -> tuple[Floats, Floats, Floats]:
    height, width = rows[1].size - 1, columns[1].size - 1
    cells = np.bincount(rows[0] * width + columns[0], cycles.count, height * width)
    return cells.reshape(height, width).astype(np.float64), rows[1], columns[1]


def _bin(
    values: Floats, name: str, width: float | None, edges: ArrayLike | None
) -> tuple[Indices, Floats]:
    """Return the bin of each value, and the edges."""
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    if width is not None and edges is None:
        edges = _multiples(width, min(low, 0) if name == "range" else low, high)
    elif width is not None or edges is None:
        raise ValueError("give either the width of the bins or their edges")
    edges = as_rising(edges, f"the edges of {name}")
    if values.size and (low < edges[0] or high > edges[-1]):
        span = f"{edges[0]:g} to {edges[-1]:g}"
        raise ValueError(f"{name} runs from {low:g} to {high:g}, beyond the edges {span}")
    return np.searchsorted(edges[1:], values), edges


def _multiples(width: float, low: float, high: float) -> Floats:
    """Return the multiples of `width` that just cover `low` to `high`."""
    check_positive(width, "width")
    if (high - low) / width > MOST_BINS:
        raise ValueError(f"a width of {width:g} makes more than {MOST_BINS} bins")
    edges: Floats = np.float64(width) * np.arange(
        math.floor(low / width) - 1, math.ceil(high / width) + 2
    )
    first = np.searchsorted(edges, low, side="right") - 1
    return edges[first : max(np.searchsorted(edges, high), first + 1) + 1]
