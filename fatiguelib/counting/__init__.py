"""The counting methods. Each takes a load and returns `Cycles`.

Start with ``rules.py``, which has the rainflow rules in plain Python. ``rainflow.py`` gives
the same cycles quickly, and ``streaming.py`` does so for a load that arrives in pieces.
``ranges.py``, ``peaks.py`` and ``levels.py`` have the other methods of ASTM E1049, and
``crossing_consistent.py`` has that of Bierbooms (2026).

A new method is a file here, with a function from a load to its `Cycles`. Name it in `METHODS`
below, which the commands offer as ``--method``, and give it a colour in `plots.LOOKS`.
If it leaves no half cycles, say what it does instead in `recordings.recording.residue_of`.
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from ..cycles import Cycles
from .crossing_consistent import count_crossing_consistent
from .peaks import count_peaks
from .rainflow import count_rainflow
from .ranges import count_range_pair, count_simple_range

METHODS: Mapping[str, Callable[..., Cycles]] = MappingProxyType(
    {
        "rainflow": count_rainflow,
        "crossing-consistent": count_crossing_consistent,
        "simple-range": count_simple_range,
        "range-pair": count_range_pair,
        "peak": count_peaks,
    }
)
