"""National Instruments' TDMS files, through npTDMS."""

from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...checks import warn
from ..columns import asked_for, fill, placeholder, to_load
from ..ranks import Rank, rank_of
from ..raw import MOST
from ..source import check_size, library, unpacked
from ..table import Column, Options, Table

Timing = tuple[float, float, int, str, float]  # the arguments of `_waveform_time`
_SCALES = {"Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple"}
_SCALES |= {"Add", "Subtract", "AdvancedAPI"}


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
            warn(f"{path}: the last segment is cut off; for the rest, copy the file anew")
        names = Counter(channel.name for channel in channels)
        columns = []
        for channel in channels:
            prefix = f"{channel.group_name}/" if names[channel.name] > 1 else ""
            unit = channel.properties.get("unit_string", "")
            columns.append(placeholder(prefix + channel.name, unit))
        clocks = [i for i, c in enumerate(channels) if c.dtype.kind == "M"]
        wanted = sorted({*to_load(columns, options), *clocks})
        check_size(8 * sum(len(channels[i]) for i in wanted), "the content")
        asked = asked_for(columns, options)
        for i in wanted:
            group = tdms[channels[i].group_name]
            if fault := _fault(channels[i], [group.properties, tdms.properties]):
                if None in (options.channels or ()) or columns[i] in asked:
                    raise ValueError(f"{columns[i].name!r} {fault}; export it as CSV")
                warn(f"{path}: {columns[i].name!r} {fault}, and is left out; export it as CSV")
            else:
                fill(columns[i], channels[i][:])

    table = Table(str(path), columns, about={"format": "TDMS"})
    groups = defaultdict(list)
    for column, channel in zip(columns, channels, strict=True):
        groups[channel.group_name, len(channel)].append((column, _timing(channel)))
    waveforms: dict[Timing, Column] = {}
    clock_columns = set(table.clocks())
    for group in groups.values():
        _give_times(group, clock_columns, waveforms)
    is_only_time = not any(time.may_be_time for time in clock_columns)
    if len(waveforms) == 1 and (is_only_time or options.time == "Waveform time"):
        return Table(str(path), [*columns, *waveforms.values()], about=table.about)
    return table


def _give_times(
    group: list[tuple[Column, Timing | None]],
    clocks: set[Column],
    waveforms: dict[Timing, Column],
) -> None:
    """Give each channel of a group its waveform's time, and the group's columns of time.

    Where some channels have no waveform, a column of time that has none is theirs alone.
    """
    times = {column: timing for column, timing in group if column in clocks}
    all_have_one = all(timing for column, timing in group if column not in clocks)
    rivals = [time for time, timing in times.items() if timing or all_have_one][:MOST]
    for column, timing in group:
        if timing is None or _is_default(timing, rivals):
            column.times = list(islice(times, MOST))
        elif column.loaded:
            waveforms[timing] = waveforms.get(timing) or _waveform_time(*timing)
            column.times = [waveforms[timing], *rivals]


def _is_default(timing: Timing, times: list[Column]) -> bool:
    """LabVIEW writes an increment of 1 if none was set. A clock beside it shows that."""
    _, step, size, *_ = timing
    if step != 1:
        return False
    named = [time for time in times if rank_of(time) < Rank.DOUBTFUL]
    plain = [time for time in named if time.seconds_per_unit or rank_of(time) == Rank.PLAIN]
    spans = [np.ptp(time.numbers) * (time.seconds_per_unit or 1) for time in plain]
    return any(span > 0 and abs(span / (size - 1) - 1) > 0.01 for span in spans)


def _fault(channel: Any, inherited: list[dict[str, Any]]) -> str:
    """Say why a channel's values are of no use. npTDMS would give raw counts, and only log.

    A channel with no scale of its own has that of its group, or else of the file.
    """
    for facts in [channel.properties, *inherited]:
        scales = {value for key, value in facts.items() if key.endswith("]_Scale_Type")}
        is_scaled = facts.get("NI_Scaling_Status") == "scaled"
        if (unknown := ", ".join(sorted(scales - _SCALES))) and not is_scaled:
            return f"has a scale that npTDMS cannot apply ({unknown})"
        if scales or is_scaled:
            break
    return "is complex" if channel.dtype.kind == "c" else ""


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


def _timing(channel: Any) -> Timing | None:
    facts = channel.properties
    if not facts.get("wf_increment"):
        return None
    began = facts.get("wf_start_time", np.datetime64(0, "s")) - np.datetime64(0, "s")
    start, unit = facts.get("wf_start_offset", 0.0), facts.get("wf_xunit_string") or "s"
    return start, facts["wf_increment"], len(channel), unit, began / np.timedelta64(1, "s")


def _waveform_time(start: float, step: float, size: int, unit: str, epoch: float) -> Column:
    values = start + step * np.arange(size, dtype=np.float64)
    return Column("Waveform time", values, unit, epoch=epoch, is_defined=True)
