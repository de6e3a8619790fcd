"""The rainflow rules in plain Python, one visible step at a time.

These are for reading, for teaching, and for checking the fast counters. They compare
loads, never differences of loads: X ≥ Y holds just when the newest point reaches or
passes the start of Y, and that test cannot be upset by rounding.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, as_finite
from ..cycles import Cycles, cycles_between


class Step(NamedTuple):
    """One decision of a rule. Points are sample indices."""

    before: tuple[int, ...]  #: the stack that the rule looks at
    after: tuple[int, ...]  #: the stack that it leaves
    pair: tuple[int, ...] = ()  #: the two points that it counts, if any
    cycles: float = 0.0  #: 1, 0.5, or 0 if it counts nothing


def reversals(x: Floats) -> list[int]:
    """Return the samples at which the load turns, with its ends. A plateau is one point."""
    points: list[int] = []
    for i, value in enumerate(x):
        if points and value == x[points[-1]]:
            continue
        if len(points) > 1 and (value > x[points[-1]]) == (x[points[-1]] > x[points[-2]]):
            points.pop()  # the load runs on in the same direction
        points.append(i)
    return points


def three_point_steps(load: ArrayLike) -> Iterator[Step]:
    """Run the rainflow rule of ASTM E1049, 5.4.4.

    Examples
    --------
    >>> [(step.pair, step.cycles) for step in three_point_steps([0, 5, 2, 6]) if step.pair]
    [((1, 2), 1.0), ((0, 3), 0.5)]
    """
    x = as_finite(load)
    stack: tuple[int, ...] = ()
    for point in reversals(x):
        stack += (point,)
        while _x_reaches_y(x, stack):
            if len(stack) == 3:  # Y contains the starting point
                step = Step(stack, stack[1:], stack[:2], 0.5)
            else:
                step = Step(stack, stack[:-3] + stack[-1:], stack[-3:-1], 1.0)
            yield step
            stack = step.after
        yield Step(stack, stack)
    for pair in pairwise(stack):
        yield Step(stack, stack[1:], pair, 0.5)
        stack = stack[1:]


def range_pair_steps(load: ArrayLike) -> Iterator[Step]:
    """Run the range-pair rule of ASTM E1049, 5.4.3. A last single range counts as half."""
    x = as_finite(load)
    stack: tuple[int, ...] = ()
    for point in reversals(x):
        stack += (point,)
        while _x_reaches_y(x, stack):
            step = Step(stack, stack[:-3] + stack[-1:], stack[-3:-1], 1.0)
            yield step
            stack = step.after
        yield Step(stack, stack)
    while len(stack) >= 2:  # the ranges that are left shrink, so backwards each one pairs
        yield Step(stack, stack[:-2], stack[-2:], 1.0 if len(stack) > 2 else 0.5)
        stack = stack[:-2]


def four_point_steps(load: ArrayLike) -> Iterator[Step]:
    """Run the four-point criterion (Marsh et al., Eq. 2). The last stack is the residue.

    Of four successive reversals, the inner two close a cycle if they lie within the outer
    two.
    """
    x = as_finite(load)
    stack: tuple[int, ...] = ()
    for point in reversals(x):
        stack += (point,)
        while _x_reaches_y(x, stack) and _x_reaches_y(x, stack[-4:-1][::-1]):
            step = Step(stack, stack[:-3] + stack[-1:], stack[-3:-1], 1.0)
            yield step
            stack = step.after
        yield Step(stack, stack)


def cycles_of(load: ArrayLike, steps: Iterable[Step]) -> Cycles:
    """Gather the cycles that a rule counted in `load`, in the order of counting."""
    x, counted = as_finite(load), [step for step in steps if step.pair]
    first, second = np.array([step.pair for step in counted], np.int64).reshape(-1, 2).T
    return cycles_between(x, np.arange(x.size), first, second, [s.cycles for s in counted])


def _x_reaches_y(x: Floats, stack: tuple[int, ...]) -> bool:
    """Is X, the last range on the stack, at least as large as Y, the one before it?"""
    if len(stack) < 3:
        return False
    a, b, c = (x[point] for point in stack[-3:])
    return bool(c <= a if a < b else c >= a)
