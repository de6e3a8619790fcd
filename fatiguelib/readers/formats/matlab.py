"""MATLAB's ``.mat`` files, through SciPy up to version 7 and through h5py for version 7.3."""

import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..source import check_size, ignoring, suffix, unpacked
from ..table import Options, Table
from .arrays import Named, Notes, split, to_table

_COMPRESSED = 15  # the type of a variable that is packed with zlib
_PIECE = 2**14  # bytes unpacked at a time; zlib makes them at most 1,032 times as many
_REMEDY = "save its numbers as a plain array"


def recognises(path: Path, head: bytes) -> bool:
    """Version 4 has no mark, but starts with a small integer. ``save -ascii`` writes text."""
    unmarked = b"\0" in head[:4] or head.startswith((b"MATLAB", b"# Created by Octave"))
    is_marked = b"MAT-file" in head[:20] and b"\0" in head
    return is_marked or (suffix(path) == ".mat" and unmarked)


def read(path: Path, options: Options) -> Table:
    """Read the numeric variables, also those within structs."""
    from scipy.io.matlab import matfile_version

    notes = Notes()
    with unpacked(path) as plain:
        with plain.open("rb") as file:
            if file.read(1) == b"#":
                raise ValueError("this is Octave's own text format; save it with -v7")
        version = matfile_version(str(plain))[0]
        if version == 2:
            channels = _read_hdf5(plain, notes)
        else:
            channels = _read_classic(plain, version, notes)
    if len(channels) == 1 and channels[0][0].endswith(".time") and notes.passed_over:
        channels = []  # the time of a signal that could not be read is no load
    table = to_table(path, "MATLAB", channels, notes, options)
    times = [name for name, _ in channels if name.endswith(".time")]
    if len(times) == 1 and len(channels) > 1:  # Simulink's "structure with time"
        table.time = times[0]
    return table


def _read_classic(path: Path, version: int, notes: Notes) -> list[Named]:
    import scipy.io

    if version == 1:
        _check_unpacked_size(path)
    with suppress(TypeError):  # SciPy cannot list a string, a datetime or a table
        shapes = [shape for _, shape, kind in scipy.io.whosmat(str(path)) if kind != "sparse"]
        check_size(8 * sum(map(math.prod, shapes)), "the content")
    # We read neither objects, which SciPy all names None, nor sparse matrices.
    with ignoring('Duplicate variable name "None"|.*spmatrix'):
        variables = scipy.io.loadmat(str(path), squeeze_me=True)
    channels: list[Named] = []
    for name, value in variables.items():
        if not name.startswith("__"):
            channels += _walk(name, value, notes)
    check_size(8 * sum(values.size for _, values in channels), "the content")
    return channels


def _check_unpacked_size(path: Path) -> None:
    """Count the bytes of all variables, a piece at a time: a header may claim any size."""
    size = 0
    with path.open("rb") as file:
        order = "<" if file.read(128).endswith(b"IM") else ">"
        while len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(f"{order}II", tag)
            if file.tell() + length > path.stat().st_size:
                raise ValueError("a variable is longer than the file: it is cut short")
            unpack = zlib.decompressobj().decompress if kind == _COMPRESSED else bytes
            for done in range(0, length, _PIECE):
                size += len(unpack(file.read(min(_PIECE, length - done))))
                check_size(size, "the content")


def _walk(name: str, value: Any, notes: Notes) -> Iterator[Named]:
    """Yield the channels in a variable, as SciPy gives it."""
    from scipy.io.matlab import MatlabFunction, MatlabOpaque
    from scipy.sparse import issparse

    array = np.asarray(value)
    fields = array.dtype.names or ()
    if isinstance(value, MatlabOpaque):
        which = "a variable" if name == "None" else repr(name)
        notes.passed_over.append(f"{which} (a string, datetime, table or the like: {_REMEDY})")
    elif issparse(value):
        notes.passed_over.append(f"{name!r} (sparse: {_REMEDY})")
    elif isinstance(value, MatlabFunction):
        return
    elif fields and array.size == 1:  # a struct
        for field in fields:
            yield from _walk(f"{name}.{field}", array[field].item(), notes)
    elif name.endswith("signals") and "values" in fields:  # several signals from Simulink
        for number, signal in enumerate(array.flat, 1):
            yield from _walk(f"{name}_{number}.values", signal["values"], notes)
    elif array.dtype.hasobject and array.size > 1:
        notes.passed_over.append(f"{name!r} (a cell or struct array: {_REMEDY})")
    else:
        yield from split(name, array, notes)


def _read_hdf5(path: Path, notes: Notes) -> list[Named]:
    """Read version 7.3, which is HDF5 with its axes reversed."""
    try:
        import h5py
    except ImportError as error:
        raise ValueError(
            f"a MATLAB 7.3 file needs h5py ({error}): run `pip install h5py`, "
            "or save the file in MATLAB with the option -v7"
        ) from error

    found = {}

    def visit(name: str, item: Any) -> None:
        name, kind = name.replace("/", "."), item.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if name.startswith("#") or item.attrs.get("MATLAB_empty"):
            return
        if "MATLAB_sparse" in item.attrs:
            notes.passed_over.append(f"{name!r} (sparse: {_REMEDY})")
        elif not isinstance(item, h5py.Dataset):
            return
        elif item.external or item.is_virtual:
            raise ValueError(f"the values of {name!r} lie in another file")
        elif name.endswith("signals.values") and h5py.check_ref_dtype(item.dtype):
            check_size(8 * item.size, "the content")
            for number, signal in enumerate(item[()].flat, 1):
                visit(f"{name.removesuffix('.values')}_{number}.values", item.file[signal])
        elif kind.startswith(("double", "single", "int", "uint")) and not item.dtype.names:
            found[name] = item
        elif kind not in ("", "char"):
            kind = "complex" if item.dtype.names else kind
            notes.passed_over.append(f"{name!r} ({kind}: {_REMEDY})")

    with h5py.File(path) as file:
        file.visititems(visit)
        check_size(sum(8 * item.size for item in found.values()), "the content")
        channels: list[Named] = []
        for name, item in found.items():
            channels += split(name, item[()].T, notes)
        return channels
