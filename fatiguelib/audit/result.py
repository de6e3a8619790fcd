"""The audit of one result: five checks of a table of cycles against its load."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats, as_finite, check_choice, check_positive
from ..counting.crossing_consistent import count_crossing_consistent
from ..counting.rainflow import count_rainflow
from ..counting.ranges import count_simple_range
from ..cycles import Cycles
from ..reversals import repeating_reversals
from .causes import Convention, distance, likely_causes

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
    gap = distance(theirs, exact)
    detail = f"a range is off by {gap:.4g}, where {slack:.2g} is allowed"
    detail = detail if gap > slack else "the same cycles"
    checks.append(Check("exact rainflow", gap <= slack, detail))
    if all(check.passed for check in checks):
        return AuditReport(checks)
    return AuditReport(checks, likely_causes(x, theirs, exact, convention, slack))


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
