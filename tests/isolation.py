"""A plugin for pytest: nbval's kernels get the environment of `fatiguelib reproduce`."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from fatiguelib.compendium.protocol import isolated


def pytest_configure(config):
    scratch = TemporaryDirectory()
    config.add_cleanup(scratch.cleanup)
    environment = isolated(os.environ, Path(scratch.name))
    os.environ.clear()
    os.environ.update(environment, PYTHONWARNINGS="ignore:Numba cannot be imported")


def pytest_collection_modifyitems(items):
    """Start with the longest notebook, so that the cores finish together."""
    items.sort(key=lambda item: item.path.name != "11_long_records.ipynb")
