"""One run of a notebook with a fault planted in it, or with another seed."""

import contextlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt

import fatiguelib as fl
from fatiguelib.compendium import protocol, source
from fatiguelib.compendium.run.runner import read_notebook

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Fault:
    """A mistake that a claim ought to notice."""

    name: str
    #: For a function's dotted name, what makes a spoiled function of the right one.
    spoil: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    #: Text in the notebook's cells, such as a load or a formula, and what takes its place.
    edit: Mapping[str, str] = field(default_factory=dict)


def claims(name: str, fault: Fault, seed: int | None = None) -> list[dict[str, str]]:
    """Run a notebook in this process, which it spoils, and return the claims that it made.

    The run ends at a cell that raises: a crash is no credit to the claims after it.
    """
    os.chdir(ROOT / "notebooks")
    sys.path.insert(0, str(ROOT / "notebooks"))
    os.environ |= {protocol.ROLE_VARIABLE: protocol.VARIED, protocol.BATCH_VARIABLE: "1"}
    warnings.simplefilter("ignore")
    plt.switch_backend("agg")
    notes: list[dict[str, Any]] = []
    mock.patch.object(source, "_show", lambda _, note, **__: notes.append(note)).start()
    mock.patch.object(source.Source, "figure", lambda *_, **__: plt.close("all")).start()
    for target, spoil in fault.spoil.items():
        _plant(target, spoil)

    cells = [cell for cell in read_notebook(Path(name)).cells if cell.cell_type == "code"]
    for old, new in fault.edit.items():
        if not any(old in cell.source for cell in cells):
            raise ValueError(f"{fault.name}: {name} does not hold {old!r}")
        for cell in cells:
            cell.source = cell.source.replace(old, new)
    names: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()):
        for number, cell in enumerate(cells, 1):
            try:
                exec(cell.source, names)
            except Exception as error:
                print(f"  {fault.name}: cell {number} raised {error!r:.100}", file=sys.stderr)
                break
            if seed is not None and "parameters" in cell.metadata.get("tags", []):
                names["seed"] = seed
    return [note["claim"] for note in notes if "claim" in note]


def _plant(target: str, spoil: Callable[[Any], Any]) -> None:
    """Replace a function where the notebooks find it, `fl.METHODS` included."""
    right = pkgutil.resolve_name(target)
    wrong = spoil(right)
    mock.patch(target, wrong).start()
    spoiled = {method: wrong for method, count in fl.METHODS.items() if count is right}
    mock.patch.object(fl, "METHODS", {**fl.METHODS, **spoiled}).start()
