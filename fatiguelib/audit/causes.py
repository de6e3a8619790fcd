"""Why a count is wrong: the usual mistakes are tried, until one gives that very count."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from ..checks import Floats
from ..counting.rainflow import count_rainflow
from ..counting.ranges import count_range_pair, count_simple_range
from ..cycles import Cycles
from ..reversals import find_reversals

Convention = Literal["half", "repeat"]
PLATEAUS = "Plateaus are mishandled: a flat peak or valley must count as one reversal."


def distance(a: Cycles, b: Cycles) -> float:
    """Line up both counts, largest range first; return the largest difference in range."""
    a, b = a[np.argsort(-a.range)], b[np.argsort(-b.range)]
    ranks_a, ranks_b = np.cumsum(a.count).round(6), np.cumsum(b.count).round(6)
    ranks = np.append(ranks_a, ranks_b)
    sizes_a = np.append(a.range, 0)[np.searchsorted(ranks_a, ranks)]
    sizes_b = np.append(b.range, 0)[np.searchsorted(ranks_b, ranks)]
    return float(np.abs(sizes_a - sizes_b).max(initial=0))


def likely_causes(
    x: Floats, theirs: Cycles, exact: Cycles, convention: Convention, slack: float
) -> list[str]:
    """Explain `theirs`, a wrong count of `x` whose ranges may be off by `slack`."""
    for cause, guess in _mistakes(x, theirs, exact, convention):
        if distance(theirs, guess) <= slack:
            return [cause]
    span, gap = exact.range.max(initial=0), distance(theirs, exact)
    if theirs.range.max(initial=0) < 0.95 * span - slack:
        causes = ["The highest peak or the lowest valley is lost."]
        if np.any(x[1:] == x[:-1]):
            causes.append("The load has plateaus, which often cause this.")
        return causes
    # Binning moves nearly every range; a fault in the logic leaves most of them exact.
    window = [theirs.range - slack, theirs.range + slack]
    below, above = np.searchsorted(np.sort(exact.range), window)
    most_are_off = 2 * np.sum(above > below) < len(theirs)
    if slack < gap < span * (0.05 if most_are_off else 0.001):
        return [f"The ranges are binned or rounded: try a tolerance of {1.1 * gap / span:.2g}."]
    return []


def _mistakes(
    x: Floats, theirs: Cycles, exact: Cycles, convention: Convention
) -> Iterator[tuple[str, Cycles]]:
    """Yield the usual mistakes, each with the count that it would give."""

    def scaled(size: float = 1, number: float = 1) -> Cycles:
        return Cycles(np.zeros(len(exact)), size * exact.range, number * exact.count)

    yield "These are amplitudes, not ranges: double them.", scaled(size=0.5)
    yield "The ranges are twice too large.", scaled(size=2)
    if x.size > 2 and np.any(x[1:] == x[:-1]):
        strict = np.sign(x[1:-1] - x[:-2]) * np.sign(x[1:-1] - x[2:]) > 0
        yield PLATEAUS, count_rainflow(x[np.r_[True, strict, True]], convention)
    half = count_rainflow(x)
    yield "The residue is dropped, and with it the largest ranges.", half[half.count == 1]
    other: Convention = "repeat" if convention == "half" else "half"
    yield f"The count follows the other convention, {other!r}.", count_rainflow(x, other)
    yield "Half cycles are counted as full ones.", Cycles(half.valley, half.peak)
    yield "Half cycles are counted, not cycles.", scaled(number=2)
    inner = count_rainflow(x[find_reversals(x)[1:-1]], convention)
    yield "The first and last samples are not taken as reversals.", inner
    yield "This is a simple-range count, not rainflow.", count_simple_range(x)
    yield "This is a range-pair count, not rainflow.", count_range_pair(x)
    smallest = theirs.range.min(initial=np.inf) * (1 - 1e-9)
    yield "Small cycles are dropped, as by a gate.", exact[exact.range >= smallest]
