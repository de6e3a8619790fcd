"""The binary output of FAST and OpenFAST (``.outb``), with any of its four file IDs."""

import struct
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..columns import fill, placeholder, to_load
from ..source import suffix, unpacked
from ..table import Column, Options, Table

PACKED_TIME, TIME_STEP, NOT_PACKED, LONG_NAMES = 1, 2, 3, 4
_BLOCK = 2**20  # values read at a time


def recognises(path: Path, head: bytes) -> bool:
    """By the suffix: the format has no mark."""
    return suffix(path) == ".outb"


def read(path: Path, options: Options) -> Table:
    """Read the time and the wanted channels."""
    with unpacked(path) as plain, plain.open("rb") as file:
        size = plain.stat().st_size

        def take(form: str) -> tuple[Any, ...]:
            length = struct.calcsize(f"<{form}")
            if file.tell() + length > size:
                raise ValueError("the header promises more than the file holds")
            return struct.unpack(f"<{form}", file.read(length))

        (kind,) = take("h")
        if kind not in (PACKED_TIME, TIME_STEP, NOT_PACKED, LONG_NAMES):
            raise ValueError(f"this is not FAST binary output: its file ID is {kind}")
        (letters,) = take("H") if kind == LONG_NAMES else (10,)
        channels, steps, first, second = take("IIdd")
        scaling = take(f"{2 * channels}f") if kind != NOT_PACKED else ()
        take(f"{take('I')[0]}x")  # the description
        (labels,) = take(f"{2 * (channels + 1) * letters}s")
        if not (channels and steps and letters):
            raise ValueError(f"the header promises {steps} steps of {channels} channels")
        columns = _columns(labels.decode("latin-1"), letters)

        dtype = np.dtype("<f8" if kind == NOT_PACKED else "<i2")
        step_bytes = channels * dtype.itemsize + (4 if kind == PACKED_TIME else 0)
        spare = size - file.tell() - steps * step_bytes
        # Spare bytes are harmless, unless they come of a wrong number in the header.
        shifted = (columns[0].name.lower(), labels[len(labels) // 2]) != ("time", ord("("))
        more_steps = spare > steps * step_bytes and spare % step_bytes == 0
        if spare < 0 or (spare and shifted) or more_steps:
            promise = f"{steps} steps of {channels} channels in {size - spare} bytes"
            raise ValueError(f"the header promises {promise}, but the file has {size}")

        if kind == PACKED_TIME:
            fill(columns[0], (np.fromfile(file, "<i4", steps) - second) / first)
        else:
            fill(columns[0], first + second * np.arange(steps))
        wanted = [i - 1 for i in to_load(columns, options) if i > 0]
        stored = _read_values(file, dtype, steps, channels, wanted)
    for i, values in zip(wanted, stored, strict=True):
        if scaling:
            with np.errstate(all="ignore"):  # a broken scale makes gaps, which are reported
                values -= scaling[channels + i]
                values /= scaling[i]
        fill(columns[i + 1], values)
    passed_over = [f"{spare} bytes after the last of {steps} steps"] if spare else []
    return Table(str(path), columns, None, {"format": "OpenFAST binary"}, passed_over)


def _columns(labels: str, letters: int) -> list[Column]:
    """The labels are all names, and then all units, in so many letters each."""
    words = [labels[i : i + letters].strip() for i in range(0, len(labels), letters)]
    names, units = words[: len(words) // 2], words[len(words) // 2 :]
    return [placeholder(n, unit.strip("()")) for n, unit in zip(names, units, strict=True)]


def _read_values(
    file: IO[bytes], dtype: np.dtype[Any], steps: int, channels: int, wanted: list[int]
) -> np.ndarray:
    """Return a row for each wanted channel, with only a block of the others in memory."""
    values, block = np.empty((len(wanted), steps)), max(1, _BLOCK // channels)
    for start in range(0, steps, block):
        rows = min(block, steps - start)
        stored = np.fromfile(file, dtype, rows * channels).reshape(rows, channels)
        values[:, start : start + rows] = stored[:, wanted].T
    return values
