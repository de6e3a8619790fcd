"""Which of a file's clocks is that of a channel?"""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..checks import Floats
from .clock import NO_CLOCK, Clock
from .columns import Column
from .options import SECONDS
from .ranks import Rank, letters_of, may_time_its_neighbours


def partners(columns: list[Column], times: list[Column]) -> dict[Column, Column]:
    """Where columns go in pairs, as in ``Time 1, Force, Time 2, Strain``, give each its time.

    A column of time is its own partner. Where there are no pairs, the result is empty.
    """
    stems = {time: letters_of(time.stem) for time in times}
    alike = {time for time in times if stems[time] == stems.get(columns[0])}
    if len(alike) < 2 or columns[1] in alike:
        return {}
    found, left = {}, columns[0]
    for column in columns:
        if column in alike:
            left = column
        found[column] = left
    return found


def neighbours(columns: list[Column], times: list[Column]) -> dict[Column, Column]:
    """Give each column the time that opens its block, as in ``Time, A, Force time, Force``."""
    found, left, is_time = {}, None, set(times)
    for before, column in pairwise(columns):
        if column in is_time and before not in is_time and may_time_its_neighbours(column):
            left = column
        elif left is not None:
            found[column] = left
    return found


class _Rival(NamedTuple):
    """A clock, with what it takes to compare it with another."""

    clock: Clock
    span: float  #: in seconds
    stills: int  #: the steps in which it stands still, as it shows only minutes or dates
    tick: float  #: the most by which the span may then be out
    runs_forward: bool


def best_clock(clocks: list[Clock], neighbour: Column | None = None) -> Clock:
    """Return the clock of the highest rank that runs forward. Two of that rank must agree.

    Where it stands still in some rows, a finer one of a lower rank is taken, if that agrees.
    A `neighbour` that disagrees, though it stands nearer to the channel, earns a warning.
    """
    clocks = sorted(clocks, key=lambda clock: clock.rank)
    if len(clocks) < 2:
        return clocks[0] if clocks else NO_CLOCK
    known = [_measure(clock, clock.seconds) for clock in clocks if clock.seconds is not None]
    rivals = [rival for rival in known if rival.runs_forward]
    sure = [rival for rival in rivals if rival.clock.rank < Rank.DOUBTFUL]
    if not rivals or (clocks[0].rank < Rank.DOUBTFUL and not sure):
        # A doubtful column does not stand in for a clock that runs backwards or has no unit.
        faulty = [rival.clock for rival in known if not rival.runs_forward]
        return (faulty or clocks)[0]
    stated = [rival for rival in sure if not rival.clock.is_assumed]
    if stated:
        rivals = [rival for rival in rivals if not _is_not_in_seconds(rival, stated[0])]

    best, *peers = _finest_of_the_highest(rivals)
    for other in peers:
        if not _agree(best.span, other):
            return Clock(None, f"has two clocks: {_both(best, other)}")
    nearer = [rival for rival in rivals if rival.clock.column is neighbour]
    surer = stated if best.clock.is_assumed else []
    for other in nearer + surer:
        if not _agree(best.span, other):
            warning = f"of two clocks, the first is taken: {_both(best, other)}"
            return best.clock._replace(warning=warning)
    return best.clock


def _finest_of_the_highest(rivals: list[_Rival]) -> list[_Rival]:
    """Return the clock to take, and after it the others that must agree with it."""
    chosen: list[_Rival] = []
    for rank, of_one_rank in groupby(rivals, key=lambda rival: rival.clock.rank):
        group = list(of_one_rank)
        if chosen:
            best = chosen[0]
            group = [r for r in group if r.stills < best.stills and _agree(r.span, best)]
        if rank == Rank.DOUBTFUL:
            group = group[:1]  # its warning already asks for the right column
        chosen = sorted(group, key=lambda r: (r.stills, bool(r.clock.warning))) or chosen
    return chosen


def _both(one: _Rival, other: _Rival) -> str:
    spans = ", or ".join(f"{rival.span:g} s by {rival.clock.origin}" for rival in (one, other))
    return f"it lasts {spans}; choose one with --time, or give --time-step"


def _measure(clock: Clock, seconds: Floats) -> _Rival:
    steps = np.diff(seconds[np.isfinite(seconds)])
    stills = int(np.sum(steps == 0))
    tick = steps[steps > 0].min(initial=np.inf) if stills else 0.0
    return _Rival(clock, steps.sum(), stills, tick, not np.any(steps < 0))


def _agree(span: float, rival: _Rival) -> bool:
    return abs(rival.span - span) <= 0.01 * span + rival.tick


def _is_not_in_seconds(rival: _Rival, stated: _Rival) -> bool:
    """Does a clock that states its unit show that seconds were wrongly assumed for another?"""
    if not rival.clock.is_assumed or _agree(rival.span, stated):
        return False
    was_doubted = rival.clock.rank == Rank.PLAIN and bool(rival.clock.warning)
    return was_doubted or any(_agree(rival.span * unit, stated) for unit in SECONDS.values())
