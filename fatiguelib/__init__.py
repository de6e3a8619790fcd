"""Fatigue cycle counting: load → reversals → cycles → damage.

To learn the theory, read these files in this order:

1. ``reversals.py``: from a load to its peaks and valleys.
2. ``cycles.py``: the table of cycles that every counting method returns.
3. ``counting/rules.py``: the rainflow rules, one step at a time.
4. ``counting/rainflow.py``: the rainflow count, and what becomes of its residue.
5. ``damage.py``: S-N curves, mean-stress rules, Miner's sum and the equivalent load.
6. ``counting/crossing_consistent.py``: the count that gives an upper bound on the damage.
7. ``lifetime.py``: from the damage of short runs to a life in years.

The other loose files are theory too, and so are ``counting/``, ``audit/`` and ``plots/``.
Five folders hold the machinery: ``engine/`` (speed), ``readers/`` (file formats),
``recordings/`` (from files to cycles), ``compendium/`` (running the notebooks) and ``cli/``
(the commands).

`fatiguelib.plots` and `fatiguelib.gaussian` are imported on request, and the readers on first
use, so that ``import fatiguelib`` stays quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .audit.result import AuditReport, audit_cycles
from .audit.routine import audit_counter
from .bounds import damage_bounds
from .counting import METHODS
from .counting.crossing_consistent import count_crossing_consistent
from .counting.levels import count_level_crossings, level_crossing_cycles
from .counting.peaks import count_peaks, select_peaks
from .counting.rainflow import count_rainflow
from .counting.ranges import count_range_pair, count_simple_range
from .counting.streaming import RainflowStream
from .cycles import Cycles
from .damage import SNCurve, correct_mean_stress, equivalent_load, miner_damage
from .histograms import from_to_matrix, range_histogram, range_mean_matrix
from .lifetime import weibull_hours
from .lund import crossing_bound, cumulative_histogram, histogram_damage, upcrossings
from .reversals import find_reversals
from .segments import count_segments

if TYPE_CHECKING:
    from .readers import read_channel, read_loads

__all__ = [
    "METHODS",
    "AuditReport",
    "Cycles",
    "RainflowStream",
    "SNCurve",
    "audit_counter",
    "audit_cycles",
    "correct_mean_stress",
    "count_crossing_consistent",
    "count_level_crossings",
    "count_peaks",
    "count_rainflow",
    "count_range_pair",
    "count_segments",
    "count_simple_range",
    "crossing_bound",
    "cumulative_histogram",
    "damage_bounds",
    "equivalent_load",
    "find_reversals",
    "from_to_matrix",
    "histogram_damage",
    "level_crossing_cycles",
    "miner_damage",
    "range_histogram",
    "range_mean_matrix",
    "read_channel",
    "read_loads",
    "select_peaks",
    "upcrossings",
    "weibull_hours",
]


def __getattr__(name: str) -> Any:
    """Import the readers when they are first asked for."""
    if name not in ("readers", "read_channel", "read_loads"):
        raise AttributeError(f"module 'fatiguelib' has no attribute {name!r}")
    readers = importlib.import_module("fatiguelib.readers")
    return readers if name == "readers" else getattr(readers, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
