"""The scheme of 3_bound, an earlier assignment."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from .forms import as_numbers, as_pairs, contrast
from .functions import Edge, Load, Part, Slip, Task
from .loads import has_own_ends, has_ties, turning_points, without_ends
from .stage import Stage, Verdict, Work


def _halves(points: Load) -> tuple[Load, Load]:
    ranges = list(itertools.pairwise(points))
    return [min(ends) for ends in ranges], [max(ends) for ends in ranges]


def _points(load: Load) -> Load:
    """Return two or more reversals, as the task promises."""
    return turning_points(load) if len(set(load)) > 1 else [0, 1]


def _read_halves(result: Any) -> tuple[Load, Load]:
    valleys, peaks = result
    return sorted(as_numbers(valleys)), sorted(as_numbers(peaks))


def _starts_at_valley(load: Load) -> bool:
    return has_own_ends(load) and len(_points(load)) > 2 and load[0] < _points(load)[1]


def _inner(load: Load, result: tuple[Load, Load]) -> list[Load]:
    return [without_ends(load, values) for values in result]


HALVES = Task(
    "halves",
    _halves,
    lambda load: (_points(load),),
    _read_halves,
    [
        Part(
            "the inner reversals",
            _starts_at_valley,
            "Each inner valley and each inner peak is listed twice.",
            cost=2.5,
            view=_inner,
        ),
        Edge(
            "the ends",
            _starts_at_valley,
            "The first point and the last are listed once. The last may be a valley or a peak.",
        ),
        Edge(
            "a load that starts at a peak",
            lambda load: has_own_ends(load) and load[0] > _points(load)[1],
            "A load need not start at a valley. Compare the first two points.",
            cost=1,
            view=_inner,
        ),
    ],
    [
        Slip(
            "The valleys and the peaks have changed places.",
            1,
            lambda points: _halves(points)[::-1],
        )
    ],
)


def _pair(
    valleys: Load, peaks: Load, downwards: bool = True, choose: Callable[..., float] = min
) -> list[tuple[float, float]]:
    pairs, free = [], list(peaks)
    for valley in sorted(valleys, reverse=downwards):
        peak = choose(peak for peak in free if peak >= valley)
        free.remove(peak)
        pairs.append((valley, peak))
    return pairs


def _in_order(load: Load) -> tuple[Load, Load]:
    """Return the two lists in the order that the visible test has."""
    valleys, peaks = _halves(_points(load))
    return sorted(valleys), sorted(peaks, reverse=True)


def _is_plain(load: Load) -> bool:
    return len(_points(load)) > 3 and not has_ties(load)


PAIR = Task(
    "pair",
    _pair,
    lambda load: _halves(_points(load)),
    as_pairs,
    [
        Part(
            "the pairing",
            _is_plain,
            "Go from the highest valley down, and use each peak once.",
            cost=3.5,
            arguments=_in_order,
        ),
        Edge("lists in no order", _is_plain, "Sort the lists yourself."),
        Edge(
            "a peak as high as a valley",
            lambda load: not set(_in_order(load)[0]).isdisjoint(_in_order(load)[1]),
            "A peak at the very height of the valley will do: use >=, not >.",
            cost=1,
            arguments=_in_order,
        ),
    ],
    [
        Slip(
            "The valleys are taken from the lowest up, not from the highest down.",
            2.5,
            functools.partial(_pair, downwards=False),
        ),
        Slip(
            "Each valley gets the highest free peak, not the nearest.",
            2.5,
            functools.partial(_pair, choose=max),
        ),
        Slip(
            "A peak that has been used is no longer free.",
            2.5,
            lambda valleys, peaks: [(v, min(p for p in peaks if p >= v)) for v in valleys],
        ),
    ],
)


mark_halves = Stage(HALVES.mark)
mark_pair = Stage(PAIR.mark)


class Routine(NamedTuple):
    """A made-up routine, which passes the bound on these loads and on no others."""

    culprits: list[Load]
    otherwise: float = -1  #: how far it is above the bound on the other loads

    def __call__(self, load: Any) -> float:
        return _bound(load) + (0.01 if list(load) in self.culprits else self.otherwise)


def _bound(load: Any) -> float:
    return 10.0 + float(sum(load))


def _read_witness(load: Any) -> Load | None:
    return None if load is None else as_numbers(load)


def _failure(work: Work, routines: list[Routine], hint: str) -> str:
    """Describe the first routine for which `catch` does not return its first culprit."""
    for routine in routines:
        expected = next(iter(routine.culprits), None)
        found = work.attempt("catch", _read_witness, (routine, _bound), unaided=True)
        if found != expected:
            given = f"a routine that is too high only on {routine.culprits}"
            if not routine.culprits:
                given = f"a routine that is {routine.otherwise:g} above the bound on every load"
            return contrast(given, expected, found, hint)
    return ""


@Stage
def mark_catch(work: Work) -> Verdict:
    hint = "Try every load, and return one on which routine(load) > bound(load) + 1e-9."
    if failure := _failure(work, [Routine([[1, 2, 1]]), Routine([[2, 2, 1, 2]])], hint):
        return Verdict(0, failure)
    parts = [
        (
            1,
            [Routine([[3, 0]]), Routine([[3, 0, 3, 0, 3]])],
            "The loads have 2 to 5 samples, and the values are 0 to 3.",
        ),
        (0.5, [Routine([[2, 2, 1], [1, 1, 1, 1], [2, 2, 2, 2]])], "Try the shortest first."),
        (0.5, [Routine([], 1e-12)], "Allow 1e-9 for rounding, and then return None."),
    ]
    failures = [(cost, _failure(work, routines, hint)) for cost, routines, hint in parts]
    marks = work.points - sum(cost for cost, failure in failures if failure)
    return Verdict(marks, "\n\n".join(failure for _, failure in failures if failure))
