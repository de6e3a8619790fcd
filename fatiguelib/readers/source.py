"""Getting at a file's content: gzip, the size limit, companion files and other packages."""

import gzip
import importlib
import shutil
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import IO, cast

MOST_BYTES = 4 * 2**30  # of a file, and of its content once unpacked
_filter_lock = threading.RLock()
_MOST_GROWTH = 1032  # gzip cannot pack more bytes than this into one


def check_size(size: float, what: str) -> None:
    """Refuse what is beyond the size limit, before any of it is read."""
    if size > MOST_BYTES:
        raise ValueError(f"{what} is {size / 2**30:.1f} GiB, over the limit of 4 GiB; split it")


def open_bytes(path: Path) -> IO[bytes]:
    """Open a file to read its bytes, unpacked if it is gzip."""
    return cast(IO[bytes], gzip.open(path)) if _is_gzip(path) else path.open("rb")


def check_file_size(path: Path) -> None:
    """Hold a file to the size limit. Gzip's content is counted: it may claim any size."""
    size = path.stat().st_size
    check_size(size, "the file")
    if _is_gzip(path) and size * _MOST_GROWTH > MOST_BYTES:
        with open_bytes(path) as file:
            while file.read(2**20):
                check_size(file.tell(), "the content")


def _is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def plain_name(path: Path) -> Path:
    """Return the path without a closing ``.gz``."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def suffix(path: Path) -> str:
    """Return the suffix in lower case, that before ``.gz`` if there is one."""
    return plain_name(path).suffix.lower()


def companion(path: Path, its_suffix: str) -> Path:
    """Return the file of the same name with another suffix. It may not exist."""
    stem = plain_name(path).stem
    endings = [case + gz for case in (its_suffix, its_suffix.upper()) for gz in ("", ".gz")]
    candidates = [path.with_name(stem + ending) for ending in endings]
    return next((other for other in candidates if other.is_file()), candidates[0])


def pair(path: Path, header_suffix: str, data_suffix: str) -> tuple[Path, str, Path]:
    """Given either file of a pair, return the header, its text, and the file of data."""
    header = path if suffix(path) == header_suffix else companion(path, header_suffix)
    data = path if suffix(path) == data_suffix else companion(path, data_suffix)
    for file, role in [(header, "describes the channels"), (data, "holds the values")]:
        if not file.is_file():
            raise ValueError(f"its companion {file.name}, which {role}, is missing")
        check_file_size(file)
    with open_bytes(header) as stream:
        return header, stream.read().decode("latin-1"), data


@contextmanager
def copied(path: Path, name: str) -> Iterator[Path]:
    """Give an unpacked copy of a file, under this name in a temporary folder."""
    # Windows cannot delete a file that a library has left open.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, name)
        with open_bytes(path) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield copy


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """Give a file in which a library can seek: this one, or a copy if it is gzip."""
    if _is_gzip(path):
        with copied(path, "unpacked") as copy:
            yield copy
    else:
        yield path


def library(module: str, format_name: str) -> ModuleType:
    """Import a module of the extra `formats`, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ValueError(
            f"reading {format_name} needs the extra `formats` ({error}): "
            'run `pip install ".[formats]"` in the folder of fatiguelib'
        ) from error


@contextmanager
def ignoring(message: str = "", module: str = "") -> Iterator[None]:
    """Hide the warnings of another library that match these patterns.

    All threads share one list of filters. So they take turns here, or one could put back
    the filter of another for good. The patterns must not match a `ReadWarning`.
    """
    with _filter_lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, module=module)
        yield
