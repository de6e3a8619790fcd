"""Checking answers to the exercises. Nothing here prints an answer."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import fatiguelib as fl
from fatiguelib.checks import check_choice

from .answers import CAPSTONE, EXERCISES


def hint(exercise: str) -> None:
    """Print a hint for an exercise, such as ``hint("1.2")``."""
    check_choice(str(exercise), "exercise", EXERCISES)
    print(f"Hint for {exercise}: {EXERCISES[str(exercise)].hint}")


def check(exercise: str, answer: Any) -> None:
    """Say whether an answer is right, and if not, what to look at. Numbers may be 1 % off."""
    check_choice(str(exercise), "exercise", EXERCISES)
    if answer is ...:
        print(f'{exercise}: put your answer in place of the dots, or call hint("{exercise}").')
    elif (fault := _fault(str(exercise), answer)) is None:
        print(f"{exercise}: right.")
    else:
        print(f"{exercise}: not yet. {fault}".strip())
        hint(exercise)


def confirm(exercise: str, answer: Any) -> None:
    """As `check`, but a wrong answer is an error. The worked solutions use this."""
    if (fault := _fault(exercise, answer)) is not None:
        raise AssertionError(f"{exercise}: {answer!r} is wrong. {fault}")
    print(f"{exercise}: right.")


def _fault(exercise: str, answer: Any) -> str | None:
    """Return None for a right answer, and otherwise what can be said without giving it away."""
    if exercise == CAPSTONE:
        if not callable(answer):
            return "Give the function itself, without calling it."
        report = fl.audit_counter(answer)
        return None if report else f"\n{report}"
    right = EXERCISES[exercise].answer()
    try:
        if isinstance(right, dict):
            return _fault_in_tally(answer, right)
        return _fault_in_numbers(
            np.asarray(answer, dtype=float), np.asarray(right, dtype=float)
        )
    except (TypeError, ValueError):
        return "Give numbers, not text."


def _fault_in_tally(answer: Any, right: dict[float, float]) -> str | None:
    if not isinstance(answer, Mapping):
        return "Give a tally, such as {2: 0.5, 7: 1}: each range, and its number of cycles."
    tally = {float(size): float(count) for size, count in answer.items() if count}
    if tally == right:
        return None
    if {2 * size for size in tally} == set(right):
        return "Those are amplitudes. A range runs from valley to peak."
    if set(tally) == set(right):
        return "The ranges are right. Which of them are half cycles?"
    if sum(tally.values()) != sum(right.values()):
        many = sum(tally.values()) > sum(right.values())
        return f"You have too {'many' if many else 'few'} cycles."
    return f"Look again at your range of {min(set(tally) - set(right) or tally):g}."


def _fault_in_numbers(answer: np.ndarray, right: np.ndarray) -> str | None:
    if answer.shape != right.shape:
        if not right.ndim:
            return "Give one number."
        return f"Give a {'shorter' if answer.size > right.size else 'longer'} list."
    close = np.isclose(answer, right, rtol=0.01, atol=0)
    if close.all():
        return None
    if right.ndim:
        return f"Look again at entry {close.argmin() + 1}."
    if np.isclose(answer * right, 1, rtol=0.01):
        return "Your ratio is upside down."
    return "That is too high." if answer > right else "That is too low."
