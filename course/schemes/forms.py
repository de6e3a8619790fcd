"""Read an answer in any reasonable form, compare it, and write it out for the student."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

Tally = dict[float, float]


def as_number(answer: Any) -> float:
    """Read a number, which may stand alone in an array."""
    return float(np.asarray(answer).item())


def as_numbers(answer: Any) -> list[float]:
    """Read a list, a tuple, an array, or the values of a dictionary."""
    values = answer.values() if isinstance(answer, Mapping) else answer
    return [as_number(value) for value in values]


def as_pairs(answer: Any) -> list[tuple[float, float]]:
    """Read pairs of numbers, whose order does not matter."""
    return sorted((as_number(first), as_number(second)) for first, second in answer)


def as_tally(answer: Any) -> Tally:
    """Read ranges and their cycles. A range of zero, or with no cycles, says nothing."""
    tally: Tally = defaultdict(float)
    for size, count in answer.items():
        tally[round(as_number(size), 9)] += as_number(count)
    if not np.isfinite([*tally, *tally.values()]).all():
        raise ValueError("a tally holds finite numbers")
    return {size: count for size, count in sorted(tally.items()) if size and count}


def same(a: Any, b: Any, tolerance: float = 1e-6) -> bool:
    """Compare numbers, or lists and tallies of them, to a relative tolerance."""
    if isinstance(a, dict) and isinstance(b, dict):
        a, b = sorted(a.items()), sorted(b.items())
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(
            same(x, y, tolerance) for x, y in zip(a, b, strict=True)
        )
    if isinstance(a, int | float) and isinstance(b, int | float):
        return math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-13)
    return bool(a == b)


def written(value: Any) -> str:
    """Write a value as a student would type it, with 3 for 3.0."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{written(k)}: {written(v)}" for k, v in value.items()) + "}"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(written, value)) + ")"
    if isinstance(value, list | np.ndarray):
        return "[" + ", ".join(map(written, value)) + "]"
    return f"{value:.6g}" if isinstance(value, int | float) else str(value)


def contrast(given: str, expected: Any, found: Any, hint: str = "", slip: str = "") -> str:
    """Set out the input and both results. A slip is shown by the result, and a hint is not."""
    lines = {"For": given, "Expected": written(expected), "You have": written(found)[:400]}
    lines |= {"Likely slip": slip} if slip else {"Hint": hint}
    return "\n".join(f"  {label + ':':13}{text}" for label, text in lines.items() if text)
