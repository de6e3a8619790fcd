"""The procedures of Marsh et al. (2016), sections 2 and 3, step by step as they give them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib.checks import Floats, Indices
from fatiguelib.counting import rules


def split(load: ArrayLike) -> tuple[fl.Cycles, Floats]:
    """Return the cycles that the four-point rule closes, and the residue."""
    stream = fl.RainflowStream()
    return stream.feed(load), stream.residue


def each_alone(pieces: Sequence[Floats]) -> tuple[list[rules.Step], list[Indices]]:
    """Return the steps that close a cycle within a piece, and the points of each residue.

    The points are numbered through all the pieces.
    """
    closed, residues, offset = [], [], 0
    for piece in pieces:
        trace = list(rules.four_point_steps(piece))
        closed += [s._replace(pair=tuple(i + offset for i in s.pair)) for s in trace if s.pair]
        residues.append(np.array(trace[-1].after) + offset)
        offset += piece.size
    return closed, residues


def by_concatenation(pieces: Sequence[Floats]) -> fl.Cycles:
    """Count each piece alone, and then their residues, joined (section 2.3)."""
    closed, residues = zip(*map(split, pieces), strict=True)
    return fl.Cycles.concatenate(closed) + fl.count_rainflow(np.concatenate(residues))


def by_stream(pieces: Sequence[Floats]) -> fl.Cycles:
    """Feed the pieces to one stream."""
    stream = fl.RainflowStream()
    return fl.Cycles.concatenate([*map(stream.feed, pieces), stream.finish()])


def by_doubling(load: Floats) -> fl.Cycles:
    """Join the residue to a copy of itself, and keep the cycles that close (section 2.2)."""
    closed, residue = split(load)
    return closed + split(np.tile(residue, 2))[0]


def in_random_order(load: Floats, rng: np.random.Generator) -> fl.Cycles:
    """Close cycles wherever Eq. 2 holds, picking the place at random. Leave the residue."""
    x = load[fl.find_reversals(load)].tolist()
    pairs: list[list[float]] = []
    while True:
        r = np.abs(np.diff(x))
        places = np.flatnonzero((r[:-2] >= r[1:-1]) & (r[1:-1] <= r[2:])) + 1
        if not places.size:
            return fl.Cycles([min(pair) for pair in pairs], [max(pair) for pair in pairs])
        n = rng.choice(places)
        pairs.append(x[n : n + 2])
        del x[n : n + 2]


def three_point(load: ArrayLike) -> fl.Cycles:
    """Count by the plain rule of ASTM E1049, 5.4.4."""
    return rules.cycles_of(load, rules.three_point_steps(load))


def three_point_repeating(load: Floats) -> fl.Cycles:
    """Count by ASTM E1049, 5.4.5: from the highest peak round to it again, all cycles full."""
    top = load.argmax()
    block = np.concatenate([load[top:], load[: top + 1]])
    return rules.cycles_of(block, rules.range_pair_steps(block))


def between_extremes(load: Floats) -> Floats:
    """Cut out an end-point bounded sequence: from one extreme of the load to the other."""
    first, last = sorted([load.argmin(), load.argmax()])
    return load[first : last + 1]


def rows(cycles: fl.Cycles) -> list[tuple[int, int, float]]:
    """List each cycle as the samples at which it starts and ends, and its count."""
    assert cycles.start is not None and cycles.end is not None
    columns = cycles.start.tolist(), cycles.end.tolist(), cycles.count.tolist()
    return sorted(zip(*columns, strict=True))


def totals(cycles: fl.Cycles) -> dict[tuple[float, float], float]:
    """Add up the counts for each valley and peak. Any damage follows from these."""
    found: dict[tuple[float, float], float] = defaultdict(float)
    for valley, peak, count in zip(cycles.valley, cycles.peak, cycles.count, strict=True):
        found[valley, peak] += count
    return dict(found)


def within(part: fl.Cycles, whole: fl.Cycles) -> bool:
    """Does every cycle of `part` occur in `whole`, with the same valley and peak?"""
    available = totals(whole)
    return all(count <= available.get(pair, 0) for pair, count in totals(part).items())


def named(cycles: fl.Cycles, names: Sequence[str]) -> str:
    """List cycles by the names of their points, as in ``A-B, E-F``."""
    assert cycles.start is not None and cycles.end is not None
    pairs = zip(cycles.start, cycles.end, strict=True)
    return ", ".join(f"{names[a]}-{names[b]}" for a, b in pairs)
