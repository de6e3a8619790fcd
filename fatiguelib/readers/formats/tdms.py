"""National Instruments' TDMS files, through npTDMS."""

from pathlib import Path
from typing import Any

import numpy as np

from ...checks import warn
from ..columns import asked_for, fill, placeholder, to_load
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
            warn(f"{path}: the last segment is cut off; the values before the cut are read")
        names = [channel.name for channel in channels]
        columns = []
        for channel in channels:
            group = f"{channel.group_name}/" if names.count(channel.name) > 1 else ""
            unit = channel.properties.get("unit_string", "")
            columns.append(placeholder(group + channel.name, unit))
        clocks = [i for i, c in enumerate(channels) if c.dtype.kind == "M"]
        wanted = sorted({*to_load(columns, options), *clocks})
        check_size(8 * sum(len(channels[i]) for i in wanted), "the content")
        asked = asked_for(columns, options)
        for i in wanted:
            if fault := _fault(channels[i]):
                if None in (options.channels or ()) or columns[i] in asked:
                    raise ValueError(f"{columns[i].name!r} {fault}; export it as CSV")
                warn(f"{path}: {columns[i].name!r} {fault}, and is left out")
            else:
                fill(columns[i], channels[i][:])

    # A waveform has its own time. Any other channel has the times of its group.
    table = Table(str(path), columns, about={"format": "TDMS"})
    rows = [(channel.group_name, len(channel)) for channel in channels]
    waveforms: dict[Timing, Column] = {}
    for i in wanted:
        if timing := _timing(channels[i]):
            waveforms[timing] = waveforms.get(timing) or _waveform_time(*timing)
            columns[i].times = [waveforms[timing]]
        else:
            beside = [columns[k] for k in wanted if rows[k] == rows[i]]
            columns[i].times = [time for time in table.clocks() if time in beside]
    if len(waveforms) == 1 and not any(time.may_be_time for time in table.clocks()):
        return Table(str(path), [*columns, *waveforms.values()], about=table.about)
    return table


def _fault(channel: Any) -> str:
    """Say why a channel's values are of no use. npTDMS would give raw counts, and only log."""
    scales = {v for key, v in channel.properties.items() if key.endswith("]_Scale_Type")}
    if scales - _SCALES and channel.properties.get("NI_Scaling_Status") != "scaled":
        return f"has a scale that npTDMS cannot apply ({', '.join(sorted(scales - _SCALES))})"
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
    return Column("Waveform time", values, unit, epoch=epoch)
