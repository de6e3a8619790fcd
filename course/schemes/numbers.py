"""Mark a calculation: find the slip that explains a wrong number, and charge it once."""

import itertools
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from .forms import as_number, contrast, same
from .stage import Unusable, Verdict, Work

#: Does the calculation, making the slips that it is given.
Model = Callable[[Collection[Any]], Any]
#: For each slip, the marks that it costs and the words for the student.
Slips = Mapping[Any, tuple[float, str]]
#: The arguments of each case, under the words that describe them.
Cases = Mapping[str, tuple[Any, ...]]

THREE_DIGITS = 0.005
NEARLY = 0.03
POWERS_OF_TEN = [10.0**k for k in range(-9, 10) if k]
NUDGE = "nudge"  # no slip: asks a model to change its input a little
CARRIED = "This follows from your earlier results. Their error is not charged again."


def part_marks(points: float, share: float) -> float:
    """Give marks, in halves, for the share that is right. Under half may be chance."""
    return min(points - 0.5, math.floor(2 * points * share) / 2) if share >= 0.5 else 0


def mark_numbers(
    work: Work,
    found: Any,
    model: Model,
    slips: Slips,
    given: str | list[str],
    hint: str,
    carried: Model | None = None,
    tolerance: float = THREE_DIGITS,
) -> Verdict:
    """Compare a number, or a list of them, with the model: as it is, and with each slip.

    `given` describes the input, or each input of a list. `carried` is the same model, but
    built on the student's own earlier stages.
    """
    models = [model, carried] if carried and _responds(carried) else [model]
    for each in models:
        if same(found, each(()), tolerance):
            return Verdict(work.points, "" if each is model else CARRIED)
    right, fits = model(()), _fits(found, models, slips, tolerance)
    shown = [(made, each) for made, each in fits if _shows(found, each(made), each(()))]
    costs = [sum(slips[name][0] for name in made) for made, _ in shown or fits]
    marks = max(0.5, work.points - min(costs)) if costs else 0
    if len(causes := {" ".join(slips[name][1] for name in made) for made, _ in shown}) == 1:
        each = shown[0][1]
        comment = _first_difference(given, each(()), found, tolerance, slip=causes.pop())
        return Verdict(marks, comment if each is model else f"{comment}\n{CARRIED}")
    # No slip is named, but the student has the benefit of the doubt.
    for value, factor in itertools.product([each(()) for each in models], POWERS_OF_TEN):
        if same(found, np.multiply(value, factor).tolist(), tolerance):
            marks, hint = work.points - 0.5, f"Out by a factor of {factor:g}: check the units."
    if any(same(found, each(()), NEARLY) for each in models):
        marks, hint = work.points - 0.5, "It is close. Check the details, and keep more digits."
    elif isinstance(right, list) and len(found) == len(right):
        agree = [same(a, b, tolerance) for a, b in zip(found, right, strict=True)]
        marks = max(marks, part_marks(work.points, sum(agree) / len(agree)))
    return Verdict(marks, _first_difference(given, right, found, tolerance, hint=hint))


def mark_cases(
    work: Work, name: str, cases: Cases, right: Callable[..., float], slips: Slips, hint: str
) -> Verdict:
    """Mark a function on a few cases. `right` takes a case's arguments, and then any slips."""
    results = [work.attempt(name, as_number, case) for case in cases.values()]
    if all(isinstance(each, Unusable) for each in results):
        raise results[0]

    def model(slips: Collection[Any]) -> list[float]:
        return [right(*case, slips) if slips else right(*case) for case in cases.values()]

    found = [str(each) if isinstance(each, Unusable) else each for each in results]
    return mark_numbers(work, found, model, slips, list(cases), hint, tolerance=1e-5)


def _fits(found: Any, models: list[Model], slips: Slips, tolerance: float) -> list[Any]:
    """Return the fewest slips that give a result, each with the model in which they do."""
    # A list can show two slips at once. A single number would fit some pair by chance.
    for number in (1, 2) if isinstance(found, list) else (1,):
        tried = itertools.product(itertools.combinations(slips, number), models)
        if fits := [(x, each) for x, each in tried if same(found, _value(each, x), tolerance)]:
            return fits
    return []


def _shows(found: Any, slipped: Any, right: Any) -> bool:
    """Tell whether a fit is evidence. A single number may be a slip's by chance or rounding."""
    if isinstance(found, list):
        return True
    is_slipped = same(found, slipped, 1e-4) or found in _rounded(slipped, 3, 4)
    return is_slipped and found not in _rounded(right, 1, 2)


def _rounded(value: float, *digits: int) -> list[float]:
    return [float(f"{value:.{each}g}") for each in digits]


def _value(model: Model, slips: Collection[Any]) -> Any:
    """Return a model's result, or None if the student's stages in it give none."""
    try:
        return model(slips)
    except (Unusable, ArithmeticError, ValueError, TypeError):
        return None


def _responds(model: Model) -> bool:
    """Tell whether the result depends on the input. A made-up constant is not carried on."""
    plain = _value(model, ())
    return plain is not None and not same(plain, _value(model, [NUDGE]))


def _first_difference(
    given: str | list[str], expected: Any, found: Any, tolerance: float, **advice: str
) -> str:
    if isinstance(given, str):
        return contrast(given, expected, found, **advice)
    if len(found) != len(expected):
        return contrast("", f"{len(expected)} numbers", f"{len(found)} numbers", **advice)
    cases = zip(given, expected, found, strict=True)
    return next(contrast(*case, **advice) for case in cases if not same(*case[1:], tolerance))
