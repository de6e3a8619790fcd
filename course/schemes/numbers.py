"""Mark a calculation: find the slip that explains a wrong number, and charge it once."""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from .forms import as_number, contrast, same
from .stage import Unusable, Verdict, Work

#: Does the calculation, making the slips that it is given.
Model = Callable[[Collection[Any]], Any]
#: For each slip, the marks that it costs and the words for the student. A slip that is a
#: float is a factor on the result.
Slips = Mapping[Any, tuple[float, str]]
#: The arguments of each case, under the words that describe them.
Cases = Mapping[str, tuple[Any, ...]]

THREE_DIGITS = 0.005
NEARLY = 0.03
NUDGE = "nudge"  # no slip: asks a model to change its input a little
CARRIED = "This follows from your earlier results. Their error is not charged again."


def part_marks(points: float, share: float) -> float:
    """Give marks, in halves, for the share that is right. Under half may be chance."""
    return min(points - 0.5, math.floor(2 * points * share) / 2) if share >= 0.5 else 0


class Fit(NamedTuple):
    """Slips that give a student's result."""

    marks: float
    words: str
    model: Model
    is_exact: bool  #: whether it agrees too well for chance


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
    """Compare a number, or a list of them, with the model under none, one or two slips.

    `given` describes the input, or each input of a list. `carried` is the same model, but
    built on the student's own earlier stages.
    """
    models = [model, carried] if carried and _responds(carried) else [model]
    for each in models:
        if same(found, each(()), tolerance):
            return Verdict(work.points, "" if each is model else CARRIED)
    slips = {**_powers_of_ten(found, model(())), **slips}

    def fits(number: int) -> Iterator[Fit]:
        for each, made in itertools.product(models, itertools.combinations(slips, number)):
            if same(found, value := _value(each, made), tolerance):
                marks = max(0.5, work.points - sum(slips[name][0] for name in made))
                words = " ".join(slips[name][1] for name in made)
                yield Fit(marks, words, each, _is_exact(found, value, made))

    single = list(fits(1))
    exact = [fit for fit in single if fit.is_exact] or [fit for fit in fits(2) if fit.is_exact]
    if len({fit.words for fit in exact}) == 1:
        marks, words, each, _ = exact[0]
        comment = _first_difference(given, each(()), found, tolerance, slip=words)
        return Verdict(marks, comment if each is model else f"{comment}\n{CARRIED}")
    # No slip is named, but the student has the benefit of the doubt.
    right, marks = model(()), 0.0
    if any(same(found, each(()), NEARLY) for each in models):
        marks, hint = work.points - 0.5, f"{hint} You are close, so check the details."
    elif isinstance(right, list) and len(found) == len(right):
        agree = [same(a, b, tolerance) for a, b in zip(found, right, strict=True)]
        marks = part_marks(work.points, sum(agree) / len(agree))
    marks = max([marks, *(fit.marks for fit in single + exact)])
    return Verdict(marks, _first_difference(given, right, found, tolerance, hint=hint))


def mark_cases(
    work: Work, name: str, cases: Cases, right: Callable[..., float], slips: Slips, hint: str
) -> Verdict:
    """Mark a function on a few cases. `right` takes a case's arguments, and then the slips."""
    results = [work.attempt(name, as_number, case) for case in cases.values()]
    if all(isinstance(each, Unusable) for each in results):
        raise results[0]

    def model(slips: Collection[Any]) -> list[float]:
        return [right(*case, slips) for case in cases.values()]

    found = [str(each) if isinstance(each, Unusable) else each for each in results]
    return mark_numbers(work, found, model, slips, list(cases), hint, tolerance=1e-5)


def _powers_of_ten(found: Any, right: Any) -> Slips:
    """Return as slips the powers of ten that lie nearest to the error."""
    if isinstance(right, list):
        found, right = next(iter(found), 0.0), right[0]
    if isinstance(found, str) or not 1e-13 < found / right < 1e13:
        return {}
    power = math.log10(found / right)
    factors = [10.0**k for k in (math.floor(power), math.ceil(power)) if k]
    return {x: (0.5, f"A factor of {x:g} has slipped in. Check the units.") for x in factors}


def _is_exact(found: Any, value: Any, made: tuple[Any, ...]) -> bool:
    """Tell whether a fit is evidence. A single number may lie near a slip's by chance."""
    if isinstance(found, list):
        return True
    if len(made) > 1:
        return same(found, value, 1e-6)
    rounded = [float(f"{value:.{digits}g}") for digits in (3, 4)]
    return isinstance(made[0], float) or found in rounded or same(found, value, 1e-4)


def _value(model: Model, slips: Collection[Any]) -> Any:
    """Return a model's result, or None if the student's stages in it give none."""
    factor = math.prod(slip for slip in slips if isinstance(slip, float))
    try:
        return np.multiply(model(slips), factor).tolist()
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
