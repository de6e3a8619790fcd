"""A plugin for pytest: the environment of nbval's kernels, and which tests are `quick`."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from fatiguelib.compendium.protocol import isolated


def pytest_configure(config):
    """The kernels get the environment of `fatiguelib reproduce`."""
    scratch = TemporaryDirectory()
    config.add_cleanup(scratch.cleanup)
    environment = isolated(os.environ, Path(scratch.name))
    startup = Path(scratch.name, "startup.py")
    startup.write_text("import gc; gc.set_threshold(100_000); del gc")  # as in runner.py
    os.environ.clear()
    os.environ["PYTHONSTARTUP"] = str(startup)
    os.environ.update(environment, PYTHONWARNINGS="ignore:Numba cannot be imported")


@pytest.hookimpl(tryfirst=True)  # before -m chooses among them
def pytest_collection_modifyitems(items):
    """Mark the quick tests. Run them last, so that the cores finish together."""
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        if item.path.suffix != ".ipynb" and not marks & {"slow", "play", "course", "install"}:
            item.add_marker("quick")
    items.sort(key=lambda item: item.get_closest_marker("quick") is not None)
