"""Reading recordings from files, each alone or several joined end to end."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..checks import Floats, warn
from ..readers import read_table
from ..readers.clock import GIVE_STEP, has_long_step
from ..readers.columns import same_unit
from ..readers.dates import settle_dates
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
    no time is a gap.
    """
    tables = (read_table(file, channels=channels, **options) for file in files)
    if join:
        in_one_order = _one_order(tables, options.get("dates"))
        every = [_take_all(table, channels, skip_gaps, needs_time) for table in in_one_order]
        del in_one_order  # joining needs the room
        yield from map(_join, zip(*every, strict=True))
        return
    for table in tables:
        parts = _take_all(table, channels, skip_gaps, needs_time)
        del table  # counting needs the room
        yield from parts


def _one_order(tables: Iterable[Table], stated: str | None) -> list[Table]:
    """Read the dates of all the tables in one order of day and month."""
    tables, dated = list(tables), defaultdict(list)
    for table in tables:
        columns = [column for column in table.columns if column.readings is not None]
        for place, column in enumerate(columns):
            dated[place].append(column)
    for columns in dated.values():
        settle_dates(columns, stated)
    return tables


def _take_all(
    table: Table, channels: Sequence[Wanted], skip_gaps: bool, needs_time: bool
) -> list[Recording]:
    names = Counter(column.parts[0] for column in set(map(table.find, channels)))
    return [_take(table, wanted, names, skip_gaps, needs_time) for wanted in channels]


def _take(
    table: Table, wanted: Wanted, names: Counter[str], skip_gaps: bool, needs_time: bool
) -> Recording:
    """Take one channel. If it shares its name with another, it gets its column's number."""
    channel, clock = table.channel_and_clock(wanted, skip_gaps, True, needs_time)
    if names[channel.name] > 1:
        number = table.positions[table.find(wanted)] + 1
        channel = channel._replace(name=f"{channel.name} (column {number})")
    if channel.skipped:
        fault = f"gaps skipped in {channel.name!r}: {channel.skipped}"
        warn(f"{table.source}: {fault}; a cycle within a gap is lost, unless you fill it")
    seconds, origin, first_stamp = seconds_at(clock, channel.sample), clock.origin, None
    if clock.seconds is not None and seconds is None:
        origin = (
            "tells no time in some rows; --skip-gaps leaves them out, --time-step times them"
        )
    elif clock.seconds is not None and clock.is_stamped:  # even if the channel has a gap there
        first_stamp = float(clock.seconds[np.isfinite(clock.seconds).argmax()])
    return Recording(
        table.source,
        channel,
        seconds,
        origin,
        clock.unit,
        first_stamp,
        first_row=table.row(channel.sample[0]),
        epoch=clock.column.epoch if clock.column else 0.0,
        doubts=tuple(clock.warnings),
        date_doubt=clock.date_doubt,
        step=table.time_step and table.time_step * clock.unit,
    )


def _join(parts: Sequence[Recording]) -> Recording:
    """Put recordings end to end. Their samples are numbered as the rows of one long file."""
    first, channels = parts[0], [part.channel for part in parts]
    for part in parts:
        new, old = part.channel, first.channel
        if new.name.casefold() != old.name.casefold() or not same_unit(new.unit, old.unit):
            has, had = (f"{c.name!r} in {c.unit or 'no unit'}" for c in (new, old))
            raise ValueError(f"cannot join: {part.source} has {has}, {first.source} has {had}")
    offsets = np.cumsum([0, *(c.load.size + c.skipped for c in channels[:-1])])
    sample = np.concatenate([c.sample + n for c, n in zip(channels, offsets, strict=True)])
    seconds, restarts = (first.step * sample, False) if first.step else _join_seconds(parts)
    units = {part.seconds_per_unit for part in parts}
    unit = units.pop() if len(units) == 1 else 1.0
    channel = first.channel._replace(
        load=np.concatenate([c.load for c in channels]),
        time=None if seconds is None else seconds / unit,
        sample=sample,
        skipped=sum(c.skipped for c in channels),
    )
    origin = " and ".join(dict.fromkeys(part.origin for part in parts))
    if seconds is None:
        reasons = (part.origin for part in parts if part.seconds is None)
        origin = next(reasons, f"tells no time, as it mixes stamps with numbers; {GIVE_STEP}")
    doubts = [doubt for part in parts for doubt in part.doubts]
    if first.date_doubt and seconds is not None and has_long_step(seconds):
        doubts.append(first.date_doubt)
    source = " + ".join(part.source for part in parts)
    joined = Recording(source, channel, seconds, origin, unit, first.first_stamp, restarts)
    return replace(joined, doubts=tuple(dict.fromkeys(doubts)), step=first.step)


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
            fault = f"time {'runs backwards' if pause else 'repeats'} at {joint}"
            cure = f"Name them in order of time; {GIVE_STEP}"
            warn(f"{part.source}: {fault}; the files are joined as they stand. {cure}")
        pieces.append(piece - piece[0] + end if pause < 0 else piece)
        restarts = restarts or pause < 0
    return np.concatenate(pieces), restarts
