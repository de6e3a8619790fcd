"""Mark a calculation: find the slips that explain a wrong number, and charge each once."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from .forms import as_number, contrast, same
from .stage import Unusable, Verdict, Work, in_form

#: Does the calculation, making the slips that it is given by name.
Model = Callable[[Collection[str]], Any]
#: For each slip's name, the marks that it costs and the words for the student.
Slips = Mapping[str, tuple[float, str]]

THREE_DIGITS = 0.005
NEARLY = 0.03
NUDGE = "nudge"  # no slip: asks a model to change its input a little
CARRIED = "This follows from your earlier results. Their error is not charged again."


def part_marks(points: int, share: float) -> float:
    """Give marks, in halves, for the share that is right. Under half may be chance."""
    return min(points - 0.5, math.floor(2 * points * share) / 2) if share >= 0.5 else 0


def results(work: Work, name: str, cases: Iterable[tuple[Any, ...]]) -> list[float | str]:
    """Return the number that the student's function gives in each case, or else why not."""
    found: list[float | str] = []
    for case in cases:
        try:
            found.append(in_form(work.call(name, *case), as_number))
        except Unusable as reason:
            found.append(str(reason))
    if all(isinstance(each, str) for each in found):
        raise Unusable(found[0])
    return found


def mark_numbers(
    found: Any,
    model: Model,
    slips: Slips,
    points: int,
    given: str | list[str],
    *,
    hint: str,
    carried: Model | None = None,
    tolerance: float = THREE_DIGITS,
) -> Verdict:
    """Compare a number, or a list of them, with the model under none, one or two slips.

    `given` describes the input, or each input of a list. `carried` is the same model, but
    built on the student's own earlier stages.
    """
    models = [model, carried] if carried and _responds(carried) else [model]
    for number in range(3):
        for made, each in itertools.product(itertools.combinations(slips, number), models):
            if not same(found, _value(each, made), tolerance):
                continue
            if not made:
                return Verdict(points, "" if each is model else CARRIED)
            marks = max(0.5, points - sum(slips[name][0] for name in made))
            cause = " ".join(slips[name][1] for name in made)
            comment = _first_difference(given, each(()), found, cause, tolerance)
            return Verdict(marks, comment if each is model else f"{comment}\n{CARRIED}")
    right, marks = model(()), 0.0
    if any(same(found, each(()), NEARLY) for each in models):
        marks, hint = points - 0.5, "It is close. Check the details, and round only at the end."
    elif isinstance(right, list) and len(found) == len(right):
        agree = [same(a, b, tolerance) for a, b in zip(found, right, strict=True)]
        marks = part_marks(points, sum(agree) / len(agree))
    return Verdict(marks, _first_difference(given, right, found, hint, tolerance))


def _value(model: Model, slips: Collection[str]) -> Any:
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
    given: str | list[str], expected: Any, found: Any, cause: str, tolerance: float
) -> str:
    if isinstance(given, str):
        return contrast(given, expected, found, cause)
    if len(found) != len(expected):
        return contrast("", f"{len(expected)} numbers", f"{len(found)} numbers", cause)
    cases = zip(given, expected, found, strict=True)
    return next(contrast(*case, cause) for case in cases if not same(*case[1:], tolerance))
