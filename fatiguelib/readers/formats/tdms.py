"""National Instruments' TDMS files, through npTDMS."""

from pathlib import Path
from typing import Any

import numpy as np

from ...checks import Floats, warn
from ..columns import fill, matching, placeholder, to_load
from ..libraries import library
from ..names import TIME_NAME, split_unit
from ..source import check_size, unpacked
from ..table import Column, Options, Table


def recognises(path: Path, head: bytes) -> bool:
    """By the mark of a segment."""
    return head.startswith(b"TDSm") and b"\0" in head


def read(path: Path, options: Options) -> Table:
    """Read the wanted channels. A name that several groups use becomes ``group/name``."""
    nptdms = library("nptdms", "TDMS")
    with unpacked(path) as plain, plain.open("rb") as file:
        tdms = nptdms.TdmsFile.open(file)  # an open file, so that no stale index is trusted
        channels = [c for group in tdms.groups() for c in group.channels() if len(c)]
        if not channels:
            raise ValueError("it holds no values")
        if _is_cut(plain):
            warn(f"{path}: the last segment is cut off; the values before the cut are read")
        names = [channel.name for channel in channels]
        columns = []
        for channel in channels:
            group = f"{channel.group_name}/" if names.count(channel.name) > 1 else ""
            unit = channel.properties.get("unit_string", "")
            columns.append(placeholder(group + channel.name, unit))
        clocks = [i for i, channel in enumerate(channels) if _is_clock(channel)]
        wanted = sorted({*to_load(columns, options), *clocks})
        check_size(8 * sum(len(channels[i]) for i in wanted), "the content")
        for i in wanted:
            if channels[i].dtype.kind == "c":
                warn(f"{path}: {columns[i].name!r} is complex, and is left out")
            else:
                fill(columns[i], channels[i][:])
    loads = [c for i, c in enumerate(channels) if i not in clocks]
    if options.channels and None not in options.channels:
        asked = [c for name in options.channels if name for c in matching(columns, name)]
        loads = [channels[columns.index(column)] for column in asked]

    # Each group or waveform has its own time. There is one if the wanted channels share it.
    groups = {channel.group_name for channel in loads}
    own = [i + 1 for i in clocks if {channels[i].group_name} == groups]
    time: int | str = own[0] if own else "none"
    if not own and (seconds := _waveform_time(loads)) is not None:
        columns.append(Column("Waveform time", seconds, "s"))
        time = len(columns)
    return Table(str(path), columns, about={"format": "TDMS"}, time=time)


def _is_cut(path: Path) -> bool:
    """Do the segments not end with the file? npTDMS tells only of a cut among the values."""
    size, end = path.stat().st_size, 0
    with path.open("rb") as file:
        while end < size:
            file.seek(end)
            lead_in = file.read(28).ljust(28, b"\0")
            is_big_endian = lead_in[4] & 0x40
            end += 28 + int.from_bytes(lead_in[12:20], "big" if is_big_endian else "little")
    return end > size


def _is_clock(channel: Any) -> bool:
    return bool(channel.dtype.kind == "M" or TIME_NAME.fullmatch(split_unit(channel.name)[0]))


def _waveform_time(channels: list[Any]) -> Floats | None:
    timings = {
        (c.properties.get("wf_start_offset", 0.0), c.properties.get("wf_increment"), len(c))
        for c in channels
    }
    if len(timings) != 1:
        return None
    start, step, size = timings.pop()
    return float(start) + float(step) * np.arange(size, dtype=np.float64) if step else None
