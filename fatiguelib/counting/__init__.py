"""The counting methods. Each takes a load and returns `Cycles`."""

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
