"""Flex's results (``.int``, ``.res``), through weio. A sensor list names the channels."""

import struct
from pathlib import Path

import numpy as np

from ...checks import warn
from ..columns import fill, placeholder, to_load
from ..source import check_size, library, plain_name, suffix, unpacked
from ..table import Column, Options, Table


def recognises(path: Path, head: bytes) -> bool:
    """By the suffix, if the file starts with a small integer: other programs write text."""
    return suffix(path) in (".int", ".res") and head[2:4] == b"\0\0" and len(head) > 80


def read(path: Path, options: Options) -> Table:
    """Read the time and the sensors."""
    weio = library("weio.flex_out_file", "Flex")
    with unpacked(path) as plain:
        _check_header(plain)
        # weio's class makes one time too many for some steps, and fails; this is its reader.
        values, start, step, *_ = weio.read_flex_res(str(plain), dtype=np.float64)
    steps, sensors = values.shape
    columns = [placeholder("Time", "s"), *_sensors(path, sensors)]
    # Through text, the single-precision 0.025 becomes 0.025, not 0.02500000037.
    fill(columns[0], float(str(start)) + float(str(step)) * np.arange(steps))
    for i in to_load(columns, options)[1:]:
        fill(columns[i], values[:, i - 1])
    return Table(str(path), columns, about={"format": "Flex"})


def _check_header(path: Path) -> None:
    size = path.stat().st_size
    with path.open("rb") as file:
        (sensors,) = struct.unpack_from("<I", file.read(80), 76)
        data = size - 96 - 8 * sensors
        if sensors == 0 or data <= 0 or data % (2 * sensors):
            raise ValueError(f"it is cut short, or not from Flex: it claims {sensors} sensors")
        file.seek(84 + 4 * sensors)
        (version,) = struct.unpack("<i", file.read(4))
    if version not in (0, 2, 3):
        raise ValueError(f"Flex's version {version} is not read; export the channels as CSV")
    check_size(4 * data, "the content")


def _sensors(path: Path, number: int) -> list[Column]:
    """Name the channels from the sensor list of this run, or else from that of the folder."""
    stem = plain_name(path).stem.lower()
    beside = {file.name.lower(): file for file in path.parent.iterdir() if file.is_file()}
    for name in (f"{stem}.sensor", f"sensor_{stem}", "sensor"):
        lines = beside[name].read_text("latin-1").splitlines()[2:] if name in beside else []
        # A row has a number, a gain, an offset, two more numbers, a unit and a name.
        rows = [line.split() for line in lines if line.strip()]
        if len(rows) == number and all(len(row) >= 7 for row in rows):
            if any(float(row[1]) != 1 or float(row[2]) != 0 for row in rows):
                fault = f"the gains and offsets in {beside[name].name} are not applied"
                warn(f"{path}: {fault}; for a life, put the gain into --factor")
            return [placeholder(row[6], row[5].strip("()[]")) for row in rows]
    fault = f"its companion `sensor`, with the names of {number} channels, is missing"
    warn(f"{path}: {fault}; put it beside the file, or choose a --channel by its number")
    return [placeholder(f"S{i:04}") for i in range(1, number + 1)]
