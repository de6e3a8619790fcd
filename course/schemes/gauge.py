"""The scheme of 3_gauge."""

import functools
import itertools
from collections.abc import Callable, Collection

import numpy as np
from scipy.optimize import brentq

import fatiguelib as fl

from .. import coursework
from .forms import Tally, as_number, as_numbers
from .functions import Edge, Load, Part, Slip, Task
from .numbers import NUDGE, mark_numbers
from .stage import Stage, Verdict, Work

ERROR = 2  # of the gauge, in most trials


def _follow(readings: Load, start: float, error: float) -> Load:
    path, position = [], start
    for reading in readings:
        position = min(max(position, reading - error), reading + error)
        path.append(position)
    return path


def _jump(readings: Load, start: float, error: float) -> Load:
    path, position = [], start
    for reading in readings:
        position = reading if abs(reading - position) > error else position
        path.append(position)
    return path


def _directions(load: Load) -> set[str]:
    """Return the ways in which a pointer moves that starts at the first reading."""
    steps = itertools.pairwise(_follow(load, load[0], ERROR) if load else [])
    return {"up" if after > before else "down" for before, after in steps if after != before}


def _moves(load: Load) -> bool:
    return len(load) > 2 and max(load) - min(load) > 2 * ERROR


_PULLS = ("a pull upwards", "a pull downwards")
FOLLOW = Task(
    "follow",
    _follow,
    lambda load: (load, load[0], ERROR) if load else ([0], 0, ERROR),
    as_numbers,
    [
        Part(
            "a pull upwards",
            lambda load: _directions(load) == {"up"},
            "A reading more than `error` above the pointer pulls it to reading − error.",
            cost=1,
        ),
        Part(
            "a pull downwards",
            lambda load: _directions(load) == {"down"},
            "A reading more than `error` below the pointer pulls it to reading + error.",
            cost=1,
        ),
        Part(
            "pulls both ways",
            lambda load: _directions(load) == {"up", "down"},
            "Compare each reading with the pointer as it now stands.",
            cost=1,
            rests_on=_PULLS,
        ),
        Edge(
            "a start away from the first reading",
            _moves,
            "The pointer begins at `start`, and the first reading may already pull it.",
            view=lambda load, path: path[:1],
            arguments=lambda load: (load, load[-1], ERROR),
            rests_on=_PULLS,
        ),
        Edge(
            "an error that is no whole number",
            _moves,
            "Whole readings may give a position such as 4.5. An integer array cannot hold it.",
            arguments=lambda load: (load, load[0], 0.5),
            rests_on=(*_PULLS, "pulls both ways", "a start away from the first reading"),
        ),
    ],
    [
        Slip("The pointer jumps to the reading. It should stop `error` short.", 2, _jump),
        Slip(
            "The pointer may be the whole of `error` from a reading, not half of it.",
            1,
            lambda readings, start, error: _follow(readings, start, error / 2),
        ),
        Slip(
            "The list begins with `start`. It should have one position for each reading.",
            0.5,
            lambda readings, start, error: [start, *_follow(readings, start, error)],
        ),
        Slip(
            "Each position is noted before the reading has pulled the pointer, not after.",
            1,
            lambda readings, start, error: [start, *_follow(readings, start, error)][:-1],
        ),
    ],
)


def _best_start(readings: Load, error: float) -> float:
    """Run the pointer backwards: it then stops as near as it may to where it must first go."""
    return _follow(readings[::-1], readings[-1], error)[-1]


def _travel(load: Load, start: float) -> float:
    return sum(abs(b - a) for a, b in itertools.pairwise(_follow(load or [0], start, ERROR)))


def _wavers_first(load: Load) -> bool:
    """Tell whether the best start is set by a later reading than the first."""
    return _moves(load) and abs(_best_start(load, ERROR) - load[0]) < ERROR


BEST_START = Task(
    "best_start",
    _best_start,
    lambda load: (load or [0], ERROR),
    as_number,
    [
        Part(
            "readings that rise at once",
            lambda load: len(load) > 2 and load[1] - load[0] > 2 * ERROR,
            "If the pointer must first go up, start it as high as it may be.",
            cost=1,
        ),
        Part(
            "readings that fall at once",
            lambda load: len(load) > 2 and load[0] - load[1] > 2 * ERROR,
            "If the pointer must first go down, start it as low as it may be.",
            cost=1,
        ),
        Part(
            "readings that waver first",
            _wavers_first,
            "The start must suit every reading until the pointer has to move, not just one.",
            cost=2.5,
        ),
        Edge(
            "a pointer that need never move",
            lambda load: bool(load) and max(load) - min(load) <= 2 * ERROR,
            "If one position suits all the readings, return it.",
        ),
        Edge(
            "an error that is no whole number",
            lambda load: len(load) > 2 and abs(load[1] - load[0]) > 1,
            "The start must lie within `error` of the first reading, and need not be whole.",
            view=lambda load, start: start,
            arguments=lambda load: (load, 0.5),
            rests_on=("readings that rise at once", "readings that waver first"),
        ),
    ],
    [
        Slip(
            "The pointer may be the whole of `error` from a reading, not half of it.",
            1,
            lambda readings, error: _best_start(readings, error / 2),
        )
    ],
    view=_travel,
)


def _least(tally: Tally, error: float, m: float) -> float:
    return float(sum(n * max(size - 2 * error, 0) ** m for size, n in tally.items()))


def _rainflow(load: Load) -> Tally:
    return fl.count_rainflow(load).tally()


def _all_large(load: Load) -> bool:
    return min(_rainflow(load), default=0) > 2 * ERROR


LEAST = Task(
    "least_damage",
    _least,
    lambda load: (_rainflow(load), ERROR, 3),
    as_number,
    [
        Part(
            "large cycles",
            _all_large,
            "Compare the two tallies again: what has each range lost, at each of its ends?",
            cost=2,
        ),
        Edge(
            "small cycles",
            lambda load: not _all_large(load),
            "A range of 2 × error or less vanishes. It cannot become negative.",
        ),
        Edge(
            "another slope and error",
            _all_large,
            "Use the `m` and the `error` that are given. The error need not be whole.",
            arguments=lambda load: (_rainflow(load), 0.25, 4),
        ),
    ],
    [
        Slip(
            "A range loses `error` at its peak, and again at its valley.",
            1,
            lambda tally, error, m: _least(tally, error / 2, m),
        ),
        Slip(
            "Each range must be weighted by its number of cycles.",
            1,
            lambda tally, error, m: _least(dict.fromkeys(tally, 1), error, m),
        ),
        Slip(
            "The small cycles vanish, but the large ones shrink too.",
            2,
            lambda tally, error, m: sum(n * s**m for s, n in tally.items() if s > 2 * error),
        ),
    ],
)


mark_follow = Stage(FOLLOW.mark)
mark_least = Stage(LEAST.mark)


@Stage
def mark_start(work: Work) -> Verdict:
    """A student's `best_start` may call their `follow`, whose fault is not charged again."""
    verdict = BEST_START.mark(work)
    if verdict.marks < work.points and "follow" in work.names:
        theirs, work.names["follow"] = work.names["follow"], _follow
        verdict = max(verdict, BEST_START.mark(work), key=lambda each: each.marks)
        work.names["follow"] = theirs
    return verdict


@Stage
def mark_allowed(work: Work) -> Verdict:
    gauge = coursework.gauge_of(work.student)
    tally = fl.count_rainflow(coursework.read_runs()[gauge.speed][0]).tally()

    def allowed(slips: Collection[str], least: Callable[..., float] = _least) -> float:
        share = 1 - gauge.share if "rest" in slips else gauge.share
        m = 3 if "slope" in slips else gauge.m
        wanted = (0.9 if NUDGE in slips else 1) * share * _least(tally, 0, m)
        # The first crossing, for a mistaken damage may rise again at a larger error.
        errors = np.geomspace(10, max(tally), 30).tolist()
        beyond = next((e for e in errors if least(tally, e, m) < wanted), 0.0)
        error: float = brentq(lambda e: least(tally, e, m) - wanted, 0, beyond)
        return error * (2 if "band" in slips else 1)

    slips = {
        "band": (0.5, "This is the width of the whole band. The error is half of that."),
        "rest": (0.5, "`gauge.share` is the part that must remain, not the part that may go."),
        "slope": (0.5, "Use the slope `gauge.m`."),
    }
    carried = functools.partial(allowed, least=work.function("least_damage", as_number))
    hint = "To within 1 %, find where the least damage is `gauge.share` of that at no error."
    found = work.read("allowed", as_number)
    return mark_numbers(work, found, allowed, slips, str(gauge), hint, carried, tolerance=0.011)
