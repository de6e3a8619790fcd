"""Reading recordings from files, each alone or several joined end to end."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..checks import Floats, warn
from ..readers import read_table
from ..readers.columns import same_unit
from ..readers.stamps import DAY
from ..readers.table import Table, seconds_at
from .recording import Recording

File = str | os.PathLike[str]
Wanted = str | int | None


def read_recording(file: File, channel: Wanted = None, **options: Any) -> Recording:
    """Read one channel of one file. `options` are those of `read_channel`."""
    return next(read_recordings([file], [channel], **options))


def read_recordings(
    files: Iterable[File],
    channels: Sequence[Wanted],
    *,
    join: bool = False,
    skip_gaps: bool = False,
    needs_time: bool = False,
    **options: Any,
) -> Iterator[Recording]:
    """Yield each channel of each file, or with `join` each channel of all the files as one.

    A file is read once, and only when its turn comes. If the caller `needs_time`, a row with
    no time is a gap, and any doubt about a clock is a warning.
    """
    every: list[list[Recording]] = []
    for file in files:
        table = read_table(file, channels=channels, **options)
        names = Counter(column.parts[0] for column in set(map(table.find, channels)))
        parts = [_take(table, one, names, skip_gaps, needs_time) for one in channels]
        del table  # counting needs the room
        if join:
            every.append(parts)
        else:
            yield from parts
    yield from map(_join, zip(*every, strict=True))


def _take(
    table: Table, wanted: Wanted, names: Counter[str], skip_gaps: bool, needs_time: bool
) -> Recording:
    """Take one channel. If it shares its name with another, it gets its column's number."""
    channel, clock = table.channel_and_clock(wanted, skip_gaps, True, needs_time)
    if names[channel.name] > 1:
        number = table.columns.index(table.find(wanted)) + 1
        channel = channel._replace(name=f"{channel.name} (column {number})")
    if channel.skipped:
        warn(f"{table.source}: gaps skipped in {channel.name!r}: {channel.skipped}")
    if needs_time and clock.warning:
        warn(clock.warning)
    seconds, origin, first_stamp = seconds_at(clock, channel.sample), clock.origin, None
    if clock.seconds is not None and seconds is None:
        origin = "tells no time in some rows; --skip-gaps leaves them out"
    elif clock.seconds is not None and clock.is_stamped:  # even if the channel has a gap there
        first_stamp = float(clock.seconds[np.isfinite(clock.seconds).argmax()])
    row, epoch = table.row(channel.sample[0]), clock.column.epoch if clock.column else 0.0
    recording = Recording(table.source, channel, seconds, origin, clock.unit, first_stamp)
    return replace(recording, first_row=row, epoch=epoch)


def _join(parts: Sequence[Recording]) -> Recording:
    """Put recordings end to end. Their samples are numbered as the rows of one long file."""
    first, channels = parts[0], [part.channel for part in parts]
    for part in parts:
        new, old = part.channel, first.channel
        if new.name.casefold() != old.name.casefold() or not same_unit(new.unit, old.unit):
            has, had = (f"{c.name!r} in {c.unit or 'no unit'}" for c in (new, old))
            raise ValueError(f"cannot join: {part.source} has {has}, {first.source} has {had}")
    offsets = np.cumsum([0, *(c.load.size + c.skipped for c in channels[:-1])])
    seconds, restarts = _join_seconds(parts)
    units = {part.seconds_per_unit for part in parts}
    unit = units.pop() if len(units) == 1 else 1.0
    channel = first.channel._replace(
        load=np.concatenate([c.load for c in channels]),
        time=None if seconds is None else seconds / unit,
        sample=np.concatenate([c.sample + n for c, n in zip(channels, offsets, strict=True)]),
        skipped=sum(c.skipped for c in channels),
    )
    origin = " and ".join(dict.fromkeys(part.origin for part in parts))
    if seconds is None:
        reasons = (part.origin for part in parts if part.seconds is None)
        origin = next(reasons, "tells no time, since it mixes time stamps with numbers")
    source = " + ".join(part.source for part in parts)
    return Recording(source, channel, seconds, origin, unit, first.first_stamp, restarts)


def _join_seconds(parts: Sequence[Recording]) -> tuple[Floats | None, bool]:
    """Join the times. A file that sets the clock back is moved to follow the one before."""
    first, is_stamped = parts[0], parts[0].first_stamp is not None
    if first.seconds is None:
        return None, False
    pieces, restarts = [first.seconds], False
    for before, part in pairwise(parts):
        if part.seconds is None or (part.first_stamp is not None) != is_stamped:
            return None, False
        piece, end = part.seconds, pieces[-1][-1]
        if part.epoch and first.epoch:
            piece = piece + (part.epoch - first.epoch)
        if is_stamped and piece[0] < DAY:  # clock times with no dates may pass midnight
            piece = piece + DAY * max(0, round((end - piece[0]) / DAY))
        pause, joint = piece[0] - end, f"row {part.first_row}, after the end of {before.source}"
        if pause <= 0:
            fault = "runs backwards" if pause else "repeats"
            warn(f"{part.source}: time {fault} at {joint}; the files are joined as they stand")
        pieces.append(piece - piece[0] + end if pause < 0 else piece)
        restarts = restarts or pause < 0
    return np.concatenate(pieces), restarts
