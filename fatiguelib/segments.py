"""One rainflow count of many files or segments, shared out among workers."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, as_floats, check_choice
from .counting.rainflow import TREATMENTS, Treatment
from .counting.streaming import RainflowStream
from .cycles import Cycles
from .damage import SNCurve, check_curve, miner_damage
from .engine import sums
from .engine.buffers import CHUNK
from .engine.workers import in_folder, in_order
from .histograms import range_mean_matrix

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
        In order of time: arrays, paths of load files, or whatever `read` takes. A
        generator is read only a few segments ahead, and may reuse its buffer.
    curves
        The S-N curves for which to sum the damage.
    edges
        The edges of range and of mean, if a matrix is wanted.
    residue
        The treatment of the last residue, as in `count_rainflow`.
    channel
        The channel to count in each file, as in `read_channel`.
    read
        Your own function from a segment to its load. It runs on the workers, in your
        current folder.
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
    if read is None:
        _refuse_a_table(segments)
    if isinstance(curves, SNCurve):
        raise ValueError("curves must be a list of S-N curves, even if there is only one")
    curves = list(curves)
    for curve in curves:
        check_curve(curve)
    sums_of = partial(_sums_of, curves=curves, edges=edges)
    total = sums_of(Cycles([], []))  # this also checks the edges, before any work is sent
    if read is None:
        read = partial(_read, folder=Path.cwd(), channel=channel)
    elif executor is not None:
        read = partial(in_folder, Path.cwd(), read)
    work = partial(_count_one, read=read, curves=curves, edges=edges)
    stream = RainflowStream()
    with closing(in_order(work, segments, executor, _describe)) as parts:
        for part in parts:
            total = _add(_add(total, part), sums_of(stream.feed(part.residue)))
    return _add(total, sums_of(stream.finish(residue)))._replace(residue=stream.residue)


def _sums_of(cycles: Cycles, curves: list[SNCurve], edges: Edges | None) -> Summary:
    damage = np.array([miner_damage(cycles, curve) for curve in curves])
    matrix = None if edges is None else range_mean_matrix(cycles, edges=edges)[0]
    return Summary(damage, matrix, cycles.total, 0, np.empty(0))


def _add(a: Summary, b: Summary) -> Summary:
    matrix = None if a.matrix is None or b.matrix is None else a.matrix + b.matrix
    cycles, samples = a.cycles + b.cycles, a.samples + b.samples
    return Summary(a.damage + b.damage, matrix, cycles, samples, b.residue)


def _count_one(segment: Any, read: Any, curves: list[SNCurve], edges: Edges | None) -> Summary:
    """Sum the closed cycles of one segment, and leave its residue for the caller to join."""
    load = as_floats(read(segment))
    is_plain = edges is None and all(type(curve) is SNCurve for curve in curves)
    if is_plain and (found := sums.close_and_sum(load, curves)):  # as below, but sooner
        damage, closed, residue = found
        return Summary(damage, None, closed, load.size, residue)
    # Count in pieces, so that their cycles are summed while they are still in the cache.
    stream, total = RainflowStream(), _sums_of(Cycles([], []), curves, edges)
    while stream.samples < load.size:
        # Each piece copies the residue and fills a matrix, so it must be larger than both.
        cells = 0 if total.matrix is None else total.matrix.size
        size = max(CHUNK, 4 * stream.residue.size, cells)
        cycles = stream.feed(load[stream.samples : stream.samples + size])
        total = _add(total, _sums_of(cycles, curves, edges))
    return total._replace(samples=load.size, residue=stream.residue)


def _read(segment: Any, folder: Path, channel: str | int | None) -> Any:
    if isinstance(segment, str | os.PathLike):
        from .readers import read_channel  # here, so that counting arrays loads no reader

        return read_channel(folder / segment, channel).load
    return segment


def _describe(number: int, segment: Any) -> str:
    name = f" ({segment})" if isinstance(segment, str | os.PathLike) else ""
    return f"segment {number}{name}"


def _refuse_a_table(segments: Any) -> None:
    """The rows of a matrix are segments, unless a row or a column of it is plainly time."""
    if hasattr(segments, "columns"):
        raise ValueError("segments is a table; pass its load alone, as in [table['load']]")
    is_long_list = isinstance(segments, list) and len(segments) > 7
    if is_long_list and isinstance(segments[0], list | tuple):
        with suppress(ValueError, TypeError):  # rows of different lengths are no table
            segments = np.array(segments, dtype=np.float64)
    if not isinstance(segments, np.ndarray) or segments.ndim != 2 or min(segments.shape) < 2:
        return
    rows, columns = segments.shape
    for line in segments.T if rows > columns else segments[:1]:
        if line.size > 2 and np.all(line[1:] > line[:-1]):
            raise ValueError(
                "segments looks like a matrix of time and load; pass the load alone, as in "
                "[matrix[:, 1]]. If its rows really are segments, pass iter(matrix)"
            )
