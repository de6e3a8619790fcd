"""From files to cycles, as the commands and the report go: join, window, gate and residue."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .checks import Floats, Indices, check_finite, check_positive
from .counting import METHODS
from .counting.rainflow import Treatment
from .counting.sweeps import count_by_sweeps
from .cycles import Cycles
from .readers import read_table
from .readers.check import check_join
from .readers.doubts import warn
from .readers.stamps import DAY
from .readers.table import Channel, Table
from .reversals import find_reversals, repeating_reversals

File = str | os.PathLike[str]
Wanted = str | int | None

LONG = 25_000  # samples: the interpreter counts fewer than this sooner than Numba loads

# What each method does with the ranges that it leaves open; see `residue_of`.
RESIDUES = {
    "half": "ranges left open count as half cycles",
    "repeat": "the history is taken to repeat, so every range closes",
    "discard": "ranges left open are not counted",
    "backwards": "ranges left open are paired from the end (ASTM E1049, 5.4.3)",
    "unpaired": "peaks above the mean pair with valleys below it, and the rest is dropped",
}


@dataclass(frozen=True)
class Recording:
    """One channel of a file, or of several files joined, with the time of its samples."""

    source: str
    channel: Channel
    seconds: Floats | None  #: None if the file tells no time
    first_stamp: float | None = None  #: in `seconds`, if they come from dates or clock times
    restarts: bool = False  #: whether a joined file set the clock back

    def between(self, start: float | None, end: float | None) -> Recording:
        """Keep the samples from `start` to `end`, both included, in the file's own time."""
        if start is None and end is None:
            return self
        for name, bound in {"--start": start, "--end": end}.items():
            if bound is not None:
                check_finite(bound, name)
        seconds = self._ordered_seconds("--start or --end")
        if self.restarts:
            raise ValueError(
                f"{self.source}: time starts again at a joint, so --start or --end is "
                "ambiguous; without --join they apply to each file"
            )
        time = seconds if self.channel.time is None else self.channel.time
        if self.first_stamp is not None:
            time = np.round(seconds - self.first_stamp, 6)
        slack = _rounding_error(time)
        first = 0 if start is None else int(np.searchsorted(time, start - slack))
        last = time.size if end is None else int(np.searchsorted(time, end + slack, "right"))
        if first >= last:
            raise ValueError(
                f"{self.source}: no sample lies within --start and --end; "
                f"its time runs from {time[0]:.15g} to {time[-1]:.15g}"
            )
        kept, sample = slice(first, last), self.channel.sample
        # The gaps that remain: those inside, and those at an end that is not cut off.
        top = sample[first] if first else 0
        bottom = sample[last - 1] + 1 if last < time.size else _rows(self.channel)
        channel = self.channel._replace(
            load=self.channel.load[kept],
            time=time[kept],
            sample=sample[kept],
            skipped=int(bottom - top) - (last - first),
        )
        return replace(self, channel=channel, seconds=seconds[kept])

    @property
    def duration(self) -> float | None:
        """The last time less the first, in seconds; None without a time that is in order."""
        if self.seconds is None or _runs_back(self.seconds):
            return None
        duration = float(self.seconds[-1] - self.seconds[0])
        return duration if self.first_stamp is None else round(duration, 6)

    def cycles_at(self, frequency: float) -> float:
        """Return how many cycles at this frequency, in Hz, fit in the duration."""
        check_positive(frequency, "--frequency")
        self._ordered_seconds("--frequency")
        if not (duration := self.duration):
            raise ValueError(f"{self.source}: no time passes, so --frequency gives no cycles")
        return frequency * duration

    def count(
        self,
        method: str,
        residue: Treatment = "half",
        gate: float = 0.0,
        numbered: bool = False,
    ) -> Cycles:
        """Count the load that passes the gate, with the residue as `residue_of` says.

        If `numbered`, cycles are in order, and their `start` and `end` are rows of data.
        Otherwise they have neither, which saves time and memory.
        """
        load = self.channel.load
        if method == "rainflow" and not gate and load.size > LONG:
            return _numbered(count_by_sweeps(load, residue), self.channel.sample, numbered)
        index = find_reversals(load, gate)
        if method == "rainflow":
            cycles = METHODS[method](load[index], residue)
        elif method == "peak":
            cycles = METHODS[method](load[index], load.mean())
        else:
            if residue == "repeat":
                index = index[repeating_reversals(load[index])]
            cycles = METHODS[method](load[index])
        return _numbered(cycles, self.channel.sample[index], numbered)

    def _ordered_seconds(self, purpose: str) -> Floats:
        if self.seconds is None:
            raise ValueError(
                f"{self.source} tells no time, or not in every row, and {purpose} needs it; "
                "if a column holds the time, give --time"
            )
        if _runs_back(self.seconds):
            raise ValueError(f"{self.source}: time runs backwards, so {purpose} has no meaning")
        return self.seconds


def residue_of(method: str, asked: str) -> str:
    """Return the key in `RESIDUES` of what a method does when `asked` for a treatment."""
    if method == "peak":
        return "unpaired"
    if method == "rainflow" or asked == "repeat":
        return asked
    return "backwards" if method == "range-pair" else "half"


def read_recording(file: File, channel: Wanted = None, **options: Any) -> Recording:
    """Read one channel of one file. `options` are those of `read_channel`."""
    return next(read_recordings([file], [channel], **options))


def read_recordings(
    files: Iterable[File],
    channels: Sequence[Wanted],
    *,
    join: bool = False,
    skip_gaps: bool = False,
    **options: Any,
) -> Iterator[Recording]:
    """Yield each channel of each file, or with `join` each channel of all the files as one.

    A file is read once, and only when its turn comes.
    """
    parts: list[list[Recording]] = []
    earlier: list[tuple[Table, Channel]] = []
    for file in files:
        table = read_table(file, channels=channels, **options)
        chosen = _choose(table, channels, skip_gaps)
        recordings = [_recording(str(file), table, channel) for channel in chosen]
        if join:
            later = [(table, channel) for channel in chosen]
            for old, new in zip(earlier, later, strict=False):
                check_join(old, new)
            earlier = later
            parts.append(recordings)
        else:
            del table  # counting needs the room
            yield from recordings
    yield from map(_join, zip(*parts, strict=True))


def _choose(table: Table, channels: Sequence[Wanted], skip_gaps: bool) -> list[Channel]:
    """Return the channels. Any that share a name get their column's number."""
    columns = {table.find(wanted) for wanted in channels}
    names = Counter(column.parts[0] for column in columns)
    chosen = []
    for wanted in channels:
        channel = table.channel(wanted, skip_gaps)
        if names[channel.name] > 1:
            number = table.columns.index(table.find(wanted)) + 1
            channel = channel._replace(name=f"{channel.name} (column {number})")
        if channel.skipped:
            warn(f"{table.source}: gaps skipped in {channel.name!r}: {channel.skipped}")
        chosen.append(channel)
    return chosen


def _recording(source: str, table: Table, channel: Channel) -> Recording:
    seconds = table.seconds(channel)
    if seconds is not None and not table.timelines:  # they come from a format's time step
        channel = channel._replace(time=seconds)
    if seconds is None or not table.is_stamped:
        return Recording(source, channel, seconds)
    # The file's first stamp, even if this channel has a gap there.
    first = table.seconds(channel._replace(sample=np.zeros(1, np.int64)))
    return Recording(source, channel, seconds, float(seconds[0] if first is None else first[0]))


def _join(parts: Sequence[Recording]) -> Recording:
    """Put recordings end to end. Their samples are numbered as the rows of one long file."""
    channels = [part.channel for part in parts]
    offsets = np.cumsum([0, *map(_rows, channels[:-1])])
    seconds, restarts = _join_seconds(parts)
    channel = channels[0]._replace(
        load=np.concatenate([c.load for c in channels]),
        time=_join_own_time(parts),
        sample=np.concatenate([c.sample + n for c, n in zip(channels, offsets, strict=True)]),
        skipped=sum(c.skipped for c in channels),
    )
    source = " + ".join(part.source for part in parts)
    return Recording(source, channel, seconds, parts[0].first_stamp, restarts)


def _join_seconds(parts: Sequence[Recording]) -> tuple[Floats | None, bool]:
    """A file that sets the clock back is moved to follow the last, so that durations add."""
    pieces: list[Floats] = []
    restarts = False
    for part in parts:
        piece = part.seconds
        if piece is None or (part.first_stamp is None) != (parts[0].first_stamp is None):
            return None, False
        if pieces and part.first_stamp is not None and piece[0] < DAY:  # clock times, no dates
            piece = piece + DAY * max(0, round((pieces[-1][-1] - piece[0]) / DAY))
        if pieces and piece[0] < pieces[-1][-1]:
            piece, restarts = piece - piece[0] + pieces[-1][-1], True
        pieces.append(piece)
    return np.concatenate(pieces), restarts


def _join_own_time(parts: Sequence[Recording]) -> Floats | None:
    """Join the files' own times, unless they are in different units."""
    times, scales = [], []
    for part in parts:
        if part.channel.time is None or part.seconds is None:
            return None
        times.append(part.channel.time)
        if times[-1][-1]:
            scales.append(part.seconds[-1] / times[-1][-1])
    return np.concatenate(times) if np.allclose(scales, scales[:1], atol=0) else None


def _numbered(cycles: Cycles, rows: Indices, wanted: bool) -> Cycles:
    """Turn `start` and `end` into these rows and sort by them, or drop them if not `wanted`."""
    if not wanted or cycles.start is None or cycles.end is None:
        cycles.start = cycles.end = None
        return cycles
    cycles.start, cycles.end = rows[cycles.start], rows[cycles.end]
    return cycles[np.argsort(cycles.start)]


def _rows(channel: Channel) -> int:
    return channel.load.size + channel.skipped


def _runs_back(time: Floats) -> bool:
    return bool(np.any(time[1:] < time[:-1]))


def _rounding_error(time: Floats) -> float:
    """Return how far a time may be from the decimal that it stands for, as 3 * 0.1 is.

    That is the error of single precision, but never more than a small part of a step.
    """
    step = np.median(np.diff(time)) if time.size > 1 else np.inf
    return float(min(1e-7 * np.abs(time[[0, -1]]).max(), step / 100))
