"""The faults to plant. Each module has `FAULTS`: a list for each notebook's number."""

import importlib
import pkgutil

from ..trial import Fault


def planted_in(notebook: str) -> list[Fault]:
    """Return the faults for a notebook, given the name of its file."""
    faults: list[Fault] = []
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        faults += module.FAULTS.get(notebook[:2], [])
    return faults
