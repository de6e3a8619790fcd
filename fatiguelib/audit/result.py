"""The audit of one result: five checks, and for a wrong count the mistake that explains it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, as_finite, check_choice, check_positive
from ..counting.crossing_consistent import count_crossing_consistent
from ..counting.rainflow import count_rainflow
from ..counting.ranges import count_range_pair, count_simple_range
from ..cycles import Cycles
from ..reversals import find_reversals, repeating_reversals

Convention = Literal["half", "repeat"]
PLATEAUS = "Plateaus are mishandled: a flat peak or valley must count as one reversal."
ROUNDING = 1e-9  # of the overall range: allowed for on top of the user's tolerance


class Check(NamedTuple):
    """One check, and what it found in plain words."""

    name: str
    passed: bool
    detail: str


@dataclass(frozen=True, repr=False)
class AuditReport:
    """The outcome of an audit. Print it; it is true if the audit passed."""

    checks: list[Check]  #: each with its ``name``, ``passed`` and ``detail``
    causes: list[str] = field(default_factory=list)  #: likely causes, the best guess first
    smallest_load: np.ndarray | None = None  #: a failing load, from `audit_counter`
    remarks: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"Audit {'passed' if self.passed else 'FAILED'}."]
        for name, passed, detail in self.checks:
            lines.append(f"  {'ok  ' if passed else 'FAIL'}  {name}: {detail}")
        lines += [f"Likely cause: {cause}" for cause in self.causes]
        return "\n".join(lines + self.remarks)


def audit_cycles(
    load: ArrayLike,
    ranges: ArrayLike,
    counts: ArrayLike,
    *,
    convention: Convention = "half",
    tolerance: float = 0.0,
) -> AuditReport:
    """Judge a rainflow count of `load` that some other tool made.

    Four checks need no rainflow count to compare with: the number of cycles, the total
    variation, the largest range, and damage between the simple-range count and the
    crossing-consistent bound. The last compares with exact rainflow. Cycles of zero range
    are ignored, and two equal half cycles are as good as a full one.

    Parameters
    ----------
    load
        The history that was counted.
    ranges, counts
        The result: each range, and its number of cycles.
    convention
        What the tool does with the residue: ``"half"`` cycles, or ``"repeat"``.
    tolerance
        For tools that bin or round: how far a range may be off, as a fraction of the
        overall range. Ranges up to that size may be missing. For k classes, take 1/(k − 1).

    Examples
    --------
    >>> audit_cycles([0, 5, 5, 0], ranges=[5], counts=[1]).passed
    True
    >>> audit_cycles([0, 5, 5, 0], ranges=[2.5], counts=[1]).causes
    ['These are amplitudes, not ranges: double them.']
    """
    check_options(convention, tolerance)
    x = as_finite(load)
    try:
        sizes = as_finite(ranges, "ranges")
        if np.ndim(counts) and len(as_finite(counts, "counts")) != sizes.size:
            raise ValueError(f"there are {sizes.size} ranges, but {np.size(counts)} counts")
        theirs = Cycles(np.zeros(sizes.size), sizes, counts)
        if np.any(sizes < 0):
            raise ValueError(f"a range is negative: {sizes.min():g}")
    except (ValueError, TypeError) as error:
        return AuditReport([Check("form of the result", False, str(error))])

    span = float(np.ptp(x)) if x.size else 0.0
    slack = (tolerance + ROUNDING) * span + 2 * float(np.spacing(np.abs(x).max(initial=0)))
    theirs = theirs[(theirs.range > 0) & (theirs.count > 0)]
    exact = count_rainflow(x, convention)
    history = x[repeating_reversals(x)] if convention == "repeat" else x
    may_vanish = exact[exact.range <= slack].total
    checks = list(_without_rainflow(history, theirs, span, slack, may_vanish))
    gap = _distance(theirs, exact)
    detail = f"a range is off by {gap:.4g}, where {slack:.2g} is allowed"
    detail = detail if gap > slack else "the same cycles"
    checks.append(Check("exact rainflow", gap <= slack, detail))
    if all(check.passed for check in checks):
        return AuditReport(checks)
    return AuditReport(checks, _likely_causes(x, theirs, exact, convention, slack))


def check_options(convention: str, tolerance: float) -> None:
    """Refuse a convention or a tolerance that makes no sense."""
    check_choice(convention, "convention", ("half", "repeat"))
    check_positive(tolerance, "tolerance", or_zero=True)
    if tolerance >= 0.5:
        raise ValueError("tolerance is a fraction of the overall range, such as 0.01")


def _without_rainflow(
    x: Floats, theirs: Cycles, span: float, slack: float, may_vanish: float
) -> Iterator[Check]:
    """Yield the checks that follow from the load alone."""
    simple, bound = count_simple_range(x), count_crossing_consistent(x)
    number = simple.total
    tiny, surplus = theirs[theirs.range <= slack].total, theirs.total - number
    found = theirs.total - max(0, min(tiny, surplus))  # a surplus of tiny cycles is forgiven
    good = number - may_vanish - 1e-9 <= found <= number + 1e-9
    detail = f"{theirs.total:.12g}, and the reversals make {number:.12g}"
    yield Check("number of cycles", good, detail)

    travel = 2 * float(np.sum(simple.count * simple.range))
    theirs_travel = 2 * float(np.sum(theirs.count * theirs.range))
    good = abs(theirs_travel - travel) <= 2 * number * slack
    detail = f"the cycles travel {theirs_travel:.7g}, the load {travel:.7g}"
    yield Check("total variation", good, detail)

    largest = theirs.range.max(initial=0)
    good = bool(abs(largest - span) <= slack)
    yield Check("largest range", good, f"{largest:.7g}, and the load spans {span:.7g}")

    def damage(cycles: Cycles, m: int, shift: float = 0) -> float:
        with np.errstate(over="ignore"):
            sizes = np.maximum(cycles.range + shift, 0) / (span or 1)
            return float(np.sum(cycles.count * sizes**m))

    for m in (3, 8):
        good = damage(simple, m, -slack) <= damage(theirs, m) <= damage(bound, m, slack)
        scale = damage(bound, m) or 1
        low, value = damage(simple, m) / scale, damage(theirs, m) / scale
        detail = f"{value:.4g} of the bound; it must be from {low:.4g} to 1"
        yield Check(f"damage, m = {m}", good, detail)


def _distance(a: Cycles, b: Cycles) -> float:
    """Line up both counts, largest range first; return the largest difference in range."""
    a, b = a[np.argsort(-a.range)], b[np.argsort(-b.range)]
    ranks_a, ranks_b = np.cumsum(a.count).round(6), np.cumsum(b.count).round(6)
    ranks = np.append(ranks_a, ranks_b)
    sizes_a = np.append(a.range, 0)[np.searchsorted(ranks_a, ranks)]
    sizes_b = np.append(b.range, 0)[np.searchsorted(ranks_b, ranks)]
    return float(np.abs(sizes_a - sizes_b).max(initial=0))


def _likely_causes(
    x: Floats, theirs: Cycles, exact: Cycles, convention: Convention, slack: float
) -> list[str]:
    """Explain `theirs`, a wrong count of `x` whose ranges may be off by `slack`."""
    for cause, guess in _mistakes(x, theirs, exact, convention):
        if _distance(theirs, guess) <= slack:
            return [cause]
    span, gap = exact.range.max(initial=0), _distance(theirs, exact)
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
