"""Calling other packages: those that may not be installed, and those that warn too much."""

import importlib
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

_filter_lock = threading.RLock()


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
