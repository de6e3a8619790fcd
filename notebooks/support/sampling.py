"""Confidence intervals for statistics of simulated records."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import t

from fatiguelib.checks import Floats


def jackknife(
    statistic: Callable[[list[Floats]], ArrayLike], records: Sequence[Floats]
) -> tuple[Floats, Floats]:
    """Return a statistic of independent records, and the half-width of its 99 % interval.

    The records are dealt into at most 20 groups, and each group is left out in turn.
    """
    groups = min(len(records), 20)
    if groups < 2:
        raise ValueError("a confidence interval needs at least two series")
    without = [
        statistic([record for i, record in enumerate(records) if i % groups != group])
        for group in range(groups)
    ]
    error = np.sqrt(groups - 1) * np.std(np.asarray(without, dtype=np.float64), axis=0)
    value = np.asarray(statistic(list(records)), dtype=np.float64)
    return value, t.ppf(0.995, groups - 1) * error
