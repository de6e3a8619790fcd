"""Fatigue cycle counting: load → reversals → cycles → damage.

`fatiguelib.plots` and `fatiguelib.gaussian` are imported on request, so that
``import fatiguelib`` stays quick.
"""

from .counting import METHODS
from .counting.crossing_consistent import count_crossing_consistent
from .counting.peaks import count_peaks, select_peaks
from .counting.rainflow import count_rainflow
from .counting.ranges import count_simple_range
from .cycles import Cycles
from .damage import SNCurve, equivalent_load, miner_damage
from .lund import crossing_bound, cumulative_histogram, histogram_damage, upcrossings
from .reversals import find_reversals

__all__ = [
    "METHODS",
    "Cycles",
    "SNCurve",
    "count_crossing_consistent",
    "count_peaks",
    "count_rainflow",
    "count_simple_range",
    "crossing_bound",
    "cumulative_histogram",
    "equivalent_load",
    "find_reversals",
    "histogram_damage",
    "miner_damage",
    "select_peaks",
    "upcrossings",
]
