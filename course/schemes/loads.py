"""Kinds of load, for the schemes that mark a counter."""

import itertools

import numpy as np

from fatiguelib.counting import rules

from .functions import Load


def turning_points(load: Load) -> Load:
    """Return the values of the reversals."""
    return [load[i] for i in rules.reversals(np.array(load))]


def has_ties(load: Load) -> bool:
    """Tell whether any value comes twice."""
    return len(set(load)) < len(load)


def has_plateau(load: Load) -> bool:
    """Tell whether any value comes twice in a row."""
    return any(a == b for a, b in itertools.pairwise(load))


def has_own_ends(load: Load) -> bool:
    """Tell whether the first value and the last come nowhere else."""
    return len(load) > 2 and load.count(load[0]) == load.count(load[-1]) == 1


def without_ends(load: Load, values: Load) -> Load:
    """Leave out the values of the ends, in a load that `has_own_ends`."""
    return [value for value in values if value not in (load[0], load[-1])]
