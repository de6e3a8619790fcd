"""Loads for property tests, and ways to compare counts whatever their order."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st


def tied_loads(max_size=60):
    """Few levels, so that ties and plateaus abound."""
    return st.lists(st.integers(-4, 4), max_size=max_size).map(lambda x: np.array(x, float))


def any_loads(max_size=60):
    """Tied loads, and loads on a fine grid whose differences are still exact."""
    fine = st.lists(st.integers(-(10**6), 10**6), max_size=max_size)
    return tied_loads(max_size) | fine.map(lambda x: np.array(x, float) / 1024)


def pairs(cycles):
    """How many cycles there are of each (valley, peak)."""
    total = Counter()
    for valley, peak, count in zip(cycles.valley, cycles.peak, cycles.count, strict=True):
        total[valley, peak] += count
    return total


def rows(cycles):
    """Every row with its sample indices, sorted."""
    columns = cycles.start, cycles.end, cycles.valley, cycles.peak, cycles.count
    return sorted(zip(*(column.tolist() for column in columns), strict=True))
