"""One rainflow count of many files or segments, shared out among workers."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, check_choice
from .counting.rainflow import TREATMENTS, Treatment
from .cycles import Cycles
from .damage import SNCurve, miner_damage
from .histograms import range_mean_matrix
from .readers import read_channel
from .streaming import RainflowStream

Edges = tuple[ArrayLike, ArrayLike]


class Summary(NamedTuple):
    """What is kept of the count of a long record."""

    damage: Floats  #: the Miner sum for each S-N curve
    matrix: Floats | None  #: the range-mean matrix, if edges were given
    cycles: float  #: the number of cycles
    samples: int  #: the number of samples
    residue: Floats  #: the reversals that closed no cycle


def count_segments(
    segments: Iterable[Any],
    curves: Sequence[SNCurve] = (),
    *,
    edges: Edges | None = None,
    residue: Treatment = "half",
    channel: str | int | None = None,
    read: Callable[[Any], ArrayLike] | None = None,
    executor: Executor | None = None,
) -> Summary:
    """Count consecutive segments as one continuous record.

    Each worker counts a segment, and returns its sums and its residue. The residues are
    then joined in order, which finds the cycles that span segments. So the cycles are
    exactly those of the whole record, and no executor changes a bit of the result.

    Parameters
    ----------
    segments
        In order of time: arrays, paths of load files, or whatever `read` takes.
    curves
        The S-N curves for which to sum the damage.
    edges
        The edges of range and of mean, if a matrix is wanted.
    residue
        The treatment of the last residue, as in `count_rainflow`.
    channel
        The channel to count in each file, as in `read_channel`.
    read
        Your own function from a segment to its load. It runs on the workers.
    executor
        Any `concurrent.futures.Executor`. Without one, the work is done here.

    Raises
    ------
    ValueError
        If a segment cannot be read or counted. The message names it.

    Examples
    --------
    >>> summary = count_segments([[0, 10, 4, 6], [5, 7, -10, 0]], [SNCurve(m=2)])
    >>> summary.cycles, summary.damage.tolist()
    (3.5, [310.0])
    """
    check_choice(residue, "residue", TREATMENTS)
    if isinstance(segments, str | os.PathLike | set):
        raise ValueError("segments must be a list in order of time, not one path or a set")
    summarise = partial(_summarise, curves=list(curves), edges=edges)
    total = summarise(Cycles([], []))  # this also checks the edges, before any work is sent
    work = partial(
        _count_one, read=read or partial(_read, channel=channel), summarise=summarise
    )
    stream, samples, damages = RainflowStream(), 0, []

    def parts() -> Iterator[Summary]:
        for part in _in_order(work, segments, executor):
            yield part
            yield summarise(stream.feed(part.residue))
        yield summarise(stream.finish(residue))

    cycles, matrix = 0.0, total.matrix
    for part in parts():
        damages.append(part.damage)
        cycles, samples = cycles + part.cycles, samples + part.samples
        if matrix is not None and part.matrix is not None:
            matrix += part.matrix
    damage = np.array([math.fsum(terms) for terms in np.transpose(damages)])
    return Summary(damage, matrix, cycles, samples, stream.residue)


def _summarise(cycles: Cycles, curves: Sequence[SNCurve], edges: Edges | None) -> Summary:
    damage = np.array([miner_damage(cycles, curve) for curve in curves])
    matrix = None if edges is None else range_mean_matrix(cycles, edges=edges)[0]
    return Summary(damage, matrix, cycles.total, 0, np.empty(0))


def _count_one(
    segment: Any, read: Callable[[Any], ArrayLike], summarise: Callable[[Cycles], Summary]
) -> Summary:
    stream = RainflowStream()
    summary = summarise(stream.feed(read(segment)))
    return summary._replace(samples=stream.samples, residue=stream.residue)


def _read(segment: Any, channel: str | int | None) -> Any:
    return (
        read_channel(segment, channel).load
        if isinstance(segment, str | os.PathLike)
        else segment
    )


def _in_order(
    work: Callable[[Any], Summary], segments: Iterable[Any], executor: Executor | None
) -> Iterator[Summary]:
    """Yield the result of each segment; name the one that fails, and cancel the rest."""
    futures = []
    if executor is not None:
        segments = list(segments)
        futures = [executor.submit(work, segment) for segment in segments][::-1]
    try:
        for number, segment in enumerate(segments):
            try:
                result = futures.pop().result() if futures else work(segment)
            except Exception as error:
                name = f" ({segment})" if isinstance(segment, str | os.PathLike) else ""
                reason = str(error) or type(error).__name__
                raise ValueError(f"segment {number}{name}: {reason}") from error
            yield result
    finally:
        for future in futures:
            future.cancel()
