"""Sharing out work so that no executor changes the result."""

import copy
import os
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor, Future
from contextlib import chdir, suppress
from itertools import starmap
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..checks import holding_warnings, warn

Result = TypeVar("Result")

_IN_THE_WORK = "This was raised on a worker."
_folder_lock = threading.RLock()


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_order(
    work: Callable[[Any], Result],
    items: Iterable[Any],
    executor: Executor | None,
    describe: Callable[[int, Any], str],
) -> Generator[Result, None, None]:
    """Yield the result for each item. Name the one that fails, and cancel the rest.

    Only a window of items is with the executor at a time, so memory stays flat. The
    warnings about an item's file are issued here, in its turn, wherever the work was done.
    """

    def outcome(number: int, item: Any, future: Future[Any] | None = None) -> Result:
        try:
            if executor is None or future is None:
                return work(item)
            # If the executor failed, and not the work, try once more. Dask gives an error
            # for a finished task whose worker dies just as it is fetched.
            failure = future.exception()
            if failure is not None and _IN_THE_WORK not in getattr(failure, "__notes__", ()):
                future = _submit(executor, work, item)
            result: Result
            result, warnings = future.result()
            warn(*warnings)
            return result
        except Exception as error:
            name = describe(number, item)
            raise ValueError(f"{name}: {str(error) or type(error).__name__}") from error

    if executor is None:
        yield from starmap(outcome, enumerate(items))
        return

    pending: deque[tuple[int, Any, Future[Any]]] = deque()
    try:
        for number, item in enumerate(items):
            sent = item if isinstance(items, Sequence) else _snapshot(item)
            pending.append((number, sent, _submit(executor, work, sent)))
            is_name = isinstance(item, str | os.PathLike | int)  # and so costs no memory
            while len(pending) > (256 if is_name else 2 * cores()):
                yield outcome(*pending.popleft())
        while pending:
            yield outcome(*pending.popleft())
    finally:
        for _, _, future in pending:
            future.cancel()


def in_folder(folder: Path, function: Callable[[Any], Result], item: Any) -> Result:
    """Call a function in the caller's folder, if this worker is in another and can get there.

    A process has one folder for all its threads, so such calls take turns.
    """
    with _folder_lock:
        if folder.is_dir() and not folder.samefile("."):
            with chdir(folder):
                return function(item)
    return function(item)


def _submit(executor: Executor, work: Callable[[Any], Any], item: Any) -> Future[Any]:
    # Without a ticket, Dask would reuse an earlier call, though its file has changed.
    ticket = uuid.uuid4().hex
    try:
        return executor.submit(_run, work, item, ticket)
    except RuntimeError as error:  # a broken pool refuses work; report that in its turn
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _run(work: Callable[[Any], Result], item: Any, ticket: str) -> tuple[Result, list[str]]:
    try:
        with holding_warnings() as warnings:
            return work(item), warnings
    except Exception as error:
        error.add_note(_IN_THE_WORK)
        raise


def _snapshot(item: Any) -> Any:
    """Copy what a generator yields, for it may fill the same buffer again."""
    if isinstance(item, memoryview):
        return np.array(item)
    if hasattr(item, "__len__"):
        with suppress(TypeError):  # such as an open data set, which is no buffer
            return copy.deepcopy(item)
    return item
