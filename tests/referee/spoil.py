"""Ways to spoil a counter. Each takes the right function, and returns a wrong one."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fatiguelib import Cycles

Counter = Callable[..., Cycles]
Spoiler = Callable[[Counter], Counter]


def replaced_by(other: Counter) -> Spoiler:
    """Put another counter in its place, which is given the load alone."""
    return lambda _: lambda load, *_, **__: other(load)


def afterwards(change: Callable[[Cycles], Cycles]) -> Spoiler:
    """Change the cycles that it returns."""
    return lambda count: lambda *given, **options: change(count(*given, **options))


def beforehand(change: Callable[[Any], Any]) -> Spoiler:
    """Change the load that it is given."""

    def spoil(count: Counter) -> Counter:
        return lambda load, *given, **options: count(
            change(np.asarray(load, dtype=np.float64)), *given, **options
        )

    return spoil


def halves_count(weight: float) -> Spoiler:
    """Give half cycles another weight."""

    def change(c: Cycles) -> Cycles:
        return Cycles(c.valley, c.peak, np.where(c.count < 1, weight, c.count), c.start, c.end)

    return afterwards(change)
