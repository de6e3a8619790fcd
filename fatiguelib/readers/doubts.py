"""Warnings about files, also while other threads or processes are reading."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_heard: ContextVar[list[str]] = ContextVar("heard")
_filter_lock = threading.RLock()


class ReadWarning(UserWarning):
    """A file was read, but something about it is worth a look."""


def warn(message: str) -> None:
    """Issue a `ReadWarning`."""
    warnings.warn(message, ReadWarning, stacklevel=2)
    _heard.get([]).append(message)


@contextmanager
def listening() -> Iterator[list[str]]:
    """Give a list, which gets a copy of each message that this thread issues."""
    messages: list[str] = []
    token = _heard.set(messages)
    try:
        yield messages
    finally:
        _heard.reset(token)


@contextmanager
def ignoring(message: str = "", module: str = "") -> Iterator[None]:
    """Hide the warnings of another library that match these patterns.

    All threads share one list of filters. So they take turns, lest one restore another's
    filter for good; and the patterns must not match a `ReadWarning`.
    """
    with _filter_lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, module=module)
        yield
