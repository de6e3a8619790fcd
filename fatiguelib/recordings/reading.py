"""Reading recordings from files, each alone or several joined end to end."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..checks import Floats, warn
from ..readers import read_table
from ..readers.names import same_unit
from ..readers.stamps import DAY
from ..readers.table import Channel, Table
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


def check_join(earlier: tuple[Table, Channel], later: tuple[Table, Channel]) -> None:
    """Refuse to join different channels, and warn if time does not go on at the joint."""
    (first, old), (second, new) = earlier, later
    if new.name.casefold() != old.name.casefold() or not same_unit(new.unit, old.unit):
        has, had = (f"{c.name!r} in {c.unit or 'no unit'}" for c in (new, old))
        raise ValueError(
            f"cannot join: {second.source} has {has}, but {first.source} has {had}"
        )
    before, after = first.seconds(old), second.seconds(new)
    if before is None or after is None:
        before, after = old.time, new.time
    if before is None or after is None or first.is_stamped != second.is_stamped:
        return
    past_midnight = first.is_stamped and before[-1] % DAY - after[0] > DAY / 2 > after[0]
    if after[0] <= before[-1] and not past_midnight:
        fault = "repeats" if after[0] == before[-1] else "runs backwards"
        warn(
            f"{second.source}: time {fault} at row {second.row(new.sample[0])}, after the end "
            f"of {first.source}; the files are joined as they stand"
        )


def _join(parts: Sequence[Recording]) -> Recording:
    """Put recordings end to end. Their samples are numbered as the rows of one long file."""
    channels = [part.channel for part in parts]
    offsets = np.cumsum([0, *(c.load.size + c.skipped for c in channels[:-1])])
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
