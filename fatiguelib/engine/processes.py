"""Processes for a command that has many files to read. They end with it, and in silence."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .workers import cores

# A process takes a second or two to start. Sharing out this many bytes saves more than that.
WORTHWHILE = 300e6
EACH_FILE = 100e3  # bytes that take as long to read as a file takes to open and look over


@contextmanager
def processes_for(files: Sequence[Path], jobs: int | None) -> Iterator[Executor | None]:
    """Start up to `jobs` processes, or None if the work is done sooner without."""
    workers = min(jobs or cores(), len(files), 61)  # the most that Windows allows
    if workers == 1 or sum(file.stat().st_size + EACH_FILE for file in files) < WORTHWHILE:
        yield None
        return
    others = set(multiprocessing.active_children())
    pool = _Pool(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        time.sleep(0.2)  # Python 3.11 prints an error if a worker ends before that is done
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    pool.shutdown()


class _Pool(ProcessPoolExecutor):
    """Blocks Ctrl-C while a worker starts, or each would print a traceback as it loads."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if not hasattr(signal, "pthread_sigmask"):  # Windows
            return super().submit(fn, *args, **kwargs)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return super().submit(fn, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    """In a worker, leave Ctrl-C to the command, and end if the command is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
