"""NumPy's ``.npy`` and ``.npz`` files, and the channels in any named array."""

import math
import sys
import threading
import zipfile
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ...checks import warn
from ..columns import fill, placeholder, to_load
from ..source import check_size, suffix, unpacked
from ..table import Options, Table

Named = tuple[str, NDArray[Any]]

# NumPy reads a header with Python's parser, which two threads cannot share before 3.11.8.
_parser_lock = threading.Lock() if sys.version_info < (3, 11, 8) else nullcontext()


def recognises(path: Path, head: bytes) -> bool:
    """By the mark of an array, or by an archive whose first member is one."""
    first_member = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    is_npz = head.startswith(b"PK\3\4") and first_member.endswith(b".npy")
    return is_npz or head.startswith(b"\x93NUMPY") or suffix(path) == ".npy"


def read(path: Path, options: Options) -> Table:
    """Read one array, or those arrays of an archive that hold a wanted channel."""
    with unpacked(path) as plain, plain.open("rb") as file:
        if file.read(2) == b"PK":
            return _read_archive(path, zipfile.ZipFile(file), options)
        _outline(file, plain.stat().st_size)
        notes = Notes()
        return to_table(path, "NumPy", list(split("", _load(file), notes)), notes, options)


def _read_archive(path: Path, archive: zipfile.ZipFile, options: Options) -> Table:
    check_size(sum(member.file_size for member in archive.infolist()), "the content")
    channels: list[Named] = []
    members, notes = [], Notes()  # `members` has the member that holds each channel
    for member in archive.infolist():
        with archive.open(member) as file:
            outline = _outline(file, member.file_size)
        found = list(split(member.filename.removesuffix(".npy"), outline, notes))
        channels += found
        members += [member] * len(found)
    for member in {members[i] for i in _wanted(channels, options)}:
        with archive.open(member) as file:
            found = list(split(member.filename.removesuffix(".npy"), _load(file), Notes()))
        first = members.index(member)
        channels[first : first + len(found)] = found
    return to_table(path, "NumPy archive", channels, notes, options)


def _outline(file: IO[bytes], size: int) -> NDArray[Any]:
    """Check an array's header against its `size`. Return its shape and type, in no memory."""
    npy = np.lib.format
    file.seek(0)
    old = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
    with _parser_lock:
        shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded; save plain numbers")
    if (promised := file.tell() + math.prod(shape) * dtype.itemsize) != size:
        raise ValueError(f"the header promises {promised} bytes, but there are {size}")
    return np.broadcast_to(np.zeros((), dtype), shape)


def _load(file: IO[bytes]) -> NDArray[Any]:
    file.seek(0)
    with _parser_lock:
        return np.lib.format.read_array(file, allow_pickle=False)


@dataclass
class Notes:
    """What the user should hear of a file's variables."""

    passed_over: list[str] = field(default_factory=list)
    turned: list[tuple[int, ...]] = field(default_factory=list)  #: shapes read by rows


def split(name: str, array: NDArray[Any], notes: Notes) -> Iterator[Named]:
    """Yield the channels in one array. Single values and text are settings, not loads."""
    if array.dtype.names:
        for part in array.dtype.names:
            yield from split(f"{name}.{part}".lstrip("."), array[part], notes)
        return
    array = np.squeeze(array)
    if array.size < 2 or array.dtype.kind in "SU":
        return
    if array.dtype.kind not in "biufMm" or array.ndim > 2:
        notes.passed_over.append(f"{name!r} ({array.dtype} of shape {array.shape})")
    elif array.ndim == 1:
        yield name, array
    else:
        if array.shape[0] < array.shape[1]:
            notes.turned.append(array.shape)
            array = array.T
        for number, values in enumerate(array.T, 1):
            yield (f"{name}_{number}" if name else ""), values


def to_table(
    path: Path, format_name: str, channels: list[Named], notes: Notes, options: Options
) -> Table:
    """Make a table of these channels, with the wanted ones as floats."""
    if not channels:
        others = "".join(f"; passed over {phrase}" for phrase in notes.passed_over)
        raise ValueError(f"it holds no vector or matrix of real numbers{others}")
    for shape in notes.turned:
        fault = f"shape {shape} is taken to have a channel in each row"
        warn(f"{path}: {fault}; if it has not, save each channel as a vector")
    columns = [placeholder(name) for name, _ in channels]
    for i in _wanted(channels, options):
        fill(columns[i], channels[i][1])
    return Table(str(path), columns, None, {"format": format_name}, notes.passed_over)


def _wanted(channels: list[Named], options: Options) -> set[int]:
    times = [i for i, (_, values) in enumerate(channels) if values.dtype.kind in "Mm"]
    return {*times, *to_load([placeholder(name) for name, _ in channels], options)}
