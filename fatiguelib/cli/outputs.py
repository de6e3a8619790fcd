"""The files that a command writes. No output may cost the user a file, or half of one."""

import errno
import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from itertools import combinations
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..compendium.files import naming_errors, replacing


class Kind(NamedTuple):
    """A kind of output: what to call it, and the text with which every such file opens."""

    name: str
    opening: str
    makes_folder: bool = False


def check_outputs(outputs: Sequence[tuple[Path | None, Kind]], inputs: Iterable[Path]) -> None:
    """Before any work, refuse an output that would destroy something or cannot be written."""
    wanted = [(path, kind) for path, kind in outputs if path]
    for (path, kind), (other, other_kind) in combinations(wanted, 2):
        if _same(path, other):
            raise ValueError(f"{path} cannot be both the {kind.name} and the {other_kind.name}")
    for file in inputs:
        for path, _ in wanted:
            if _same(path, file):
                raise ValueError(f"{path} is an input, and will not be overwritten")
    for path, kind in wanted:
        if not _is_device(path) and _standard_stream(path) is None:
            _check_replaceable(path, kind)


@contextmanager
def open_output(path: Path) -> Iterator[BinaryIO]:
    """Open a file to be written whole or not at all, or a pipe or a device as it is."""
    opened: AbstractContextManager[BinaryIO]
    if (stream := _standard_stream(path)) is not None:
        sys.stdout.flush()
        opened = os.fdopen(os.dup(stream), "wb")  # shares its position with what we print
    else:
        opened = path.open("wb") if _is_device(path) else replacing(path)
    with naming_errors(path), opened as file:
        yield file


def exit_cleanly_on_signals() -> None:
    """Turn SIGTERM and SIGHUP into an ordinary exit, which removes half-written files."""
    for number in signal.Signals:
        # One that is ignored, as under nohup, stays so.
        if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) is signal.SIG_DFL:
            with suppress(ValueError):  # only the main thread may set a handler
                signal.signal(number, lambda received, _: sys.exit(128 + received))


def _check_replaceable(path: Path, kind: Kind) -> None:
    target = Path(os.path.realpath(path))
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir() or (folder != target.parent and not kind.makes_folder):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    if target.exists():
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            opening = file.read(len(kind.opening))
        if opening not in ("", kind.opening):
            raise ValueError(
                f"{path} exists and is not an earlier {kind.name}, so it will not be "
                "overwritten; give another name for the output, or delete it"
            )
    if not all(os.access(p, os.W_OK) for p in (target, folder) if p.exists()):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), str(path))


def _same(path: Path, other: Path) -> bool:
    if path.exists() and other.exists():
        return path.samefile(other)
    if path.exists() or other.exists():
        return False
    # Some file systems ignore letter case, and there is no file yet to ask.
    return os.path.realpath(path).casefold() == os.path.realpath(other).casefold()


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _standard_stream(path: Path) -> int | None:
    """Return 1 or 2 if `path` is where standard output or standard error goes."""
    for stream in (1, 2):
        with suppress(OSError):
            ours = os.fstat(stream)
            if ours.st_ino and os.path.samestat(path.stat(), ours):
                return stream
    return None
