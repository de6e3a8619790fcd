"""The audit of a routine: run it on many loads, and shrink one on which it fails."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .causes import PLATEAUS, Convention
from .result import AuditReport, Check, audit_cycles, check_options

Judge = Callable[[np.ndarray], AuditReport]


def audit_counter(
    routine: Callable[[np.ndarray], Any],
    *,
    convention: Convention = "half",
    tolerance: float = 0.0,
    seed: int = 0,
) -> AuditReport:
    """Run a rainflow routine on worked examples and random loads, and audit each result.

    The report has one check for each kind of load. If any fails, ``smallest_load`` is a
    failing load from which no sample can be removed. A routine that raises has failed. One
    that accepts a load with NaN gets a remark.

    Parameters
    ----------
    routine
        Takes a load as an array, and returns ``(ranges, counts)``.
    convention, tolerance
        As in `audit_cycles`.
    seed
        Of the random loads.

    Examples
    --------
    >>> from fatiguelib import count_rainflow
    >>> def forgetful(load):
    ...     cycles = count_rainflow(load, residue="discard")
    ...     return cycles.range, cycles.count
    >>> report = audit_counter(forgetful)
    >>> report.passed, len(report.smallest_load)
    (False, 2)
    """
    check_options(convention, tolerance)
    if not callable(routine):
        raise TypeError(f"routine must be a function, not {type(routine).__name__}")

    def judge(load: np.ndarray) -> AuditReport:
        try:
            result = routine(load.copy())
        except (Exception, SystemExit) as error:
            detail = f"raised {type(error).__name__}: {error}"
            return AuditReport([Check("running", False, detail)])
        try:
            ranges, counts = result
        except (TypeError, ValueError):
            detail = "it is not (ranges, counts)"
            return AuditReport([Check("form of the result", False, detail)])
        return audit_cycles(load, ranges, counts, convention=convention, tolerance=tolerance)

    checks, causes, failing = [], [], []
    for kind, loads in _loads(np.random.default_rng(seed)):
        wrong = [load for load in loads if not judge(load)]
        tried = f"{len(wrong)} of {len(loads)} loads fail" if wrong else f"{len(loads)} loads"
        checks.append(Check(kind, not wrong, tried))
        if wrong:  # the longest tells the mistakes apart best
            causes += _causes(max(wrong, key=len), judge)
            failing.append(min(wrong, key=len))
    remarks, smallest = [], None
    if failing:
        smallest = _shrink(failing[0], judge)
        remarks.append(f"Smallest failing load ({smallest.dtype}): {smallest.tolist()}")
        remarks += [f"  {name}: {text}" for name, ok, text in judge(smallest).checks if not ok]
    if _accepts_a_gap(routine):
        remarks.append("Remark: for 0 5 NaN 1 4 the routine returns a result, not an error.")
    alike = Counter(cause.partition(":")[0] for cause in causes)  # but for a suggested value
    likely = [max(c for c in causes if c.startswith(key)) for key, _ in alike.most_common(3)]
    return AuditReport(checks, likely, smallest, remarks)


def _loads(rng: "np.random.Generator") -> Iterator[tuple[str, list[np.ndarray]]]:
    def floats(*loads: str) -> list[np.ndarray]:
        return [np.array(load.split(), dtype=np.float64) for load in loads]

    def noise(number: int, shortest: int = 8, longest: int = 60) -> list[np.ndarray]:
        return [rng.standard_normal(n) for n in rng.integers(shortest, longest, number)]

    astm, ashes = "-2 1 -3 5 -1 3 -4 4 -2", "0 2 -14 10 0 13 -9 11 -8 8 -9 15 -4 10 0 13 0"
    gong = "8 6 3 2 5 10 10 7 5 6 7 8 10 8 4 2 3 6 0 -10"
    yield "worked examples", floats(astm, ashes, "0 6 2 5 -4 3", "0 100 50 50.4 0")
    yield "random", noise(30)
    held = [np.repeat(x, rng.integers(1, 4, x.size)) for x in noise(20)]
    yield "plateaus", floats("0 5 5 0", "6 6 5 5 5 2 0 4 0", gong) + held
    tied = [np.ceil(np.abs(x)) * (-1) ** np.arange(x.size) for x in noise(20)]
    yield "ties", floats("3 -3 3 -3 3", "0 1 0 2 1 2 0") + tied
    yield "short", floats("2 7", "0 5 -3", "2 2 2") + noise(10, 2, 6)
    yield "long", [rng.standard_normal(5000), rng.standard_normal(5000).cumsum()]
    kinds = [np.iinfo(kind) for kind in (np.int8, np.int16, np.uint16, np.int32)]
    whole = [rng.integers(k.min, k.max, 40, dtype=k.dtype) for k in kinds * 3]
    yield "integer", [np.array([-100, 100, -50, 60, -120, 120, 0], np.int8), *whole]
    yield "offset", [x + shift for x in noise(5) for shift in (1e3, -1e6, 1e9)]


def _causes(load: np.ndarray, judge: Judge) -> list[str]:
    """Take away one feature of the load at a time, and see whether the routine recovers."""
    x = load.astype(np.float64)
    moving = load[np.append(True, load[1:] != load[:-1])]
    if load.dtype.kind in "iu" and judge(x):
        return ["Integers overflow or are refused: convert the load to float64 first."]
    if 1 < moving.size < load.size and judge(moving):
        return [PLATEAUS]
    if np.abs(x).min() > np.ptp(x) > 0 and judge(x - x.mean()):
        return ["An offset upsets the count: precision is lost, or the mean is taken as zero."]
    return judge(load).causes[:1]


def _shrink(load: np.ndarray, judge: Judge) -> np.ndarray:
    """Remove samples, then simplify the values, for as long as it fails in the same way."""
    stage = judge(load).checks[0].name  # raising is not the same fault as miscounting

    def fails(trial: np.ndarray) -> bool:
        varies = trial.size > 1 and (trial.min() < trial.max() or load.min() == load.max())
        if not varies:
            return False
        report = judge(trial)
        return not report.passed and report.checks[0].name == stage

    def simpler() -> Iterator[np.ndarray]:
        for size in [load.size >> k for k in range(1, load.size.bit_length())] + [2]:
            for start in range(0, load.size, size if size > 2 else 1):
                yield np.delete(load, slice(start, start + size))
        yield np.unique(load, return_inverse=True)[1].astype(load.dtype)
        yield load.round(1)

    for _ in range(1000):
        trial = next((x for x in simpler() if not np.array_equal(x, load) and fails(x)), None)
        if trial is None:
            break
        load = trial
    return load


def _accepts_a_gap(routine: Callable[[np.ndarray], Any]) -> bool:
    try:
        routine(np.array([0, 5, np.nan, 1, 4]))
    except (Exception, SystemExit):
        return False
    return True
