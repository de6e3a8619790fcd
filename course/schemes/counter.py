"""The scheme of 2_rainflow."""

import itertools
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from fatiguelib.counting.rules import four_point_steps

from .forms import Tally, as_numbers, as_pairs, as_tally
from .functions import Edge, Load, Part, Slip, Task
from .loads import has_own_ends, has_plateau, has_ties, turning_points, without_ends
from .stage import Stage

Pairs = list[tuple[float, float]]

REVERSALS = Task(
    "reversals",
    turning_points,
    lambda load: (load,),
    as_numbers,
    [
        Part(
            "the peaks and valleys",
            lambda load: has_own_ends(load) and not has_plateau(load),
            "Keep a sample only if the load changes direction there.",
            cost=2.5,
            view=without_ends,
        ),
        Edge(
            "the ends",
            lambda load: len(load) > 2 and not has_ties(load),
            "The first sample and the last are reversals too.",
            view=lambda load, points: points[:1] + points[-1:],
        ),
        Edge(
            "plateaus",
            lambda load: has_own_ends(load) and has_plateau(load),
            "Equal neighbours are one point, on a peak or on a slope.",
            view=without_ends,
        ),
        Edge(
            "loads that never turn",
            lambda load: len(load) < 3 or len(set(load)) == 1,
            "An empty load has no reversal, and a constant load has one.",
            rests_on=("the ends", "plateaus"),
        ),
    ],
)


def _within(a: float, b: float, c: float, d: float) -> bool:
    return min(a, d) <= min(b, c) and max(b, c) <= max(a, d)


def _close(points: Load, closes: Callable[..., bool] = _within) -> tuple[Pairs, Load]:
    """Run the four-point rule, or a mistaken one."""
    cycles: Pairs = []
    stack: Load = []
    for point in points:
        stack.append(point)
        while len(stack) >= 4 and closes(*stack[-4:]):
            cycles.append((min(stack[-3:-1]), max(stack[-3:-1])))
            del stack[-3:-1]
    return cycles, stack


def _read_closed(result: Any) -> tuple[Pairs, Load]:
    cycles, residue = result
    return as_pairs(cycles), as_numbers(residue)


def _cycles(load: Load, result: tuple[Pairs, Load]) -> list[Load]:
    return sorted(sorted(cycle) for cycle in result[0])


def _closes_two_at_once(load: Load) -> bool:
    steps = itertools.pairwise(four_point_steps(load))
    return any(first.pair and second.pair for first, second in steps)


def _is_plain(load: Load) -> bool:
    points = turning_points(load)
    return len(points) >= 4 and not has_ties(points) and not _closes_two_at_once(load)


CLOSED = Task(
    "close_cycles",
    _close,
    lambda load: (turning_points(load),),
    _read_closed,
    [
        Part(
            "the rule on four points",
            lambda load: _is_plain(load) and len(turning_points(load)) == 4,
            "B and C must both lie between A and D, whether the load rises or falls.",
            cost=2,
            view=_cycles,
        ),
        Part(
            "longer loads",
            lambda load: _is_plain(load) and len(turning_points(load)) > 5,
            "Look at the top four of the stack, and take off B and C only.",
            cost=1.5,
            view=_cycles,
        ),
        Edge(
            "the residue",
            _is_plain,
            "Return the stack as it stands after the last point.",
            view=lambda load, result: result[1],
            rests_on=("longer loads",),
        ),
        Edge(
            "a point that closes several cycles",
            lambda load: not has_ties(load) and _closes_two_at_once(load),
            "After each cycle, look at the stack again. That takes `while`, not `if`.",
            cost=1,
            view=_cycles,
        ),
        Edge(
            "ties",
            lambda load: has_ties(turning_points(load)) and not _closes_two_at_once(load),
            "The limits are included, so a tie closes a cycle. Check < and <=.",
            view=_cycles,
        ),
        Edge(
            "the order within a pair",
            _is_plain,
            "Each pair is (valley, peak), whichever came first.",
            view=lambda load, result: all(valley <= peak for valley, peak in result[0]),
        ),
    ],
    [
        Slip(
            "Cycles close only while the load rises from A to D. It may also fall.",
            2,
            partial(_close, closes=lambda a, b, c, d: a <= c <= b <= d),
        ),
        Slip(
            "B and C are compared with D only. They must not pass A either.",
            3,
            partial(_close, closes=lambda a, b, c, d: abs(b - c) <= abs(c - d)),
        ),
        Slip(
            "B and C are compared with A only. They must not pass D either.",
            3,
            partial(_close, closes=lambda a, b, c, d: abs(b - c) <= abs(a - b)),
        ),
    ],
)


def _tally(cycles: Pairs, residue: Load, size: Callable[[float], float] = abs) -> Tally:
    halves = Counter(size(b - a) for a, b in [*cycles, *cycles, *itertools.pairwise(residue)])
    return {each: number / 2 for each, number in halves.items()}


def _closed(load: Load) -> tuple[Pairs, Load]:
    return _close(turning_points(load))


def _has_equal_ranges(load: Load) -> bool:
    cycles, residue = _closed(load)
    return has_ties([abs(b - a) for a, b in [*cycles, *itertools.pairwise(residue)]])


TALLY = Task(
    "tally",
    _tally,
    _closed,
    as_tally,
    [
        Part(
            "the closed cycles",
            lambda load: bool(_closed(load)[0]) and not _has_equal_ranges(load),
            "Each closed cycle counts 1, at the range peak − valley.",
            cost=1.5,
            arguments=lambda load: (_closed(load)[0], load[:1]),
        ),
        Part(
            "the residue",
            lambda load: len(set(load)) > 1 and not _has_equal_ranges(load),
            "Each pair of neighbours in the residue counts ½, from the first to the last.",
            cost=1.5,
            arguments=lambda load: ([], _closed(load)[1]),
        ),
        Edge(
            "equal ranges",
            _has_equal_ranges,
            "Add to the count of a range that is already there, and do not replace it.",
            cost=1,
            rests_on=("the closed cycles", "the residue"),
        ),
    ],
    [
        Slip(
            "A falling range is negative here. Take its size, with abs.",
            1,
            partial(_tally, size=lambda step: step),
        ),
        Slip(
            "These are amplitudes, not ranges.",
            1,
            partial(_tally, size=lambda step: abs(step) / 2),
        ),
        Slip(
            "The ranges of the residue are counted as full ones. Each counts ½.",
            1.5,
            lambda cycles, residue: _tally([*cycles, *itertools.pairwise(residue)], []),
        ),
        Slip(
            "The last range of the residue is left out.",
            0.5,
            lambda cycles, residue: _tally(cycles, residue[:-1]),
        ),
    ],
)


mark_reversals = Stage(REVERSALS.mark)
mark_closed = Stage(CLOSED.mark)
mark_residue = Stage(TALLY.mark)
