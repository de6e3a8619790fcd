"""Faults for the counting methods, the Lund framework, the theorem and half cycles."""

from functools import partial

import fatiguelib as fl

from ..spoil import beforehand, halves_count, replaced_by
from ..trial import Fault

SIMPLE = "fatiguelib.count_simple_range"
RAINFLOW = "fatiguelib.count_rainflow"
PEAKS = "fatiguelib.count_peaks"
CONSISTENT = "fatiguelib.count_crossing_consistent"

DOWN_CROSSINGS = Fault(
    "down-crossings are counted for up-crossings",
    {"fatiguelib.upcrossings": lambda right: lambda load, levels: right(load[::-1], levels)},
)
PEAKS_ARE_CONSISTENT = Fault(
    "the crossing-consistent count stands in for the conventional peak count",
    {PEAKS: replaced_by(fl.count_crossing_consistent)},
)

FAULTS = {
    "01": [
        Fault(
            "rainflow stands in for the simple-range count",
            {SIMPLE: replaced_by(fl.count_rainflow)},
        ),
        Fault("rainflow's half cycles count in full", {RAINFLOW: halves_count(1)}),
        Fault("rainflow stands in for the peak count", {PEAKS: replaced_by(fl.count_rainflow)}),
        Fault(
            "peaks below the mean are kept too",
            {PEAKS: lambda right: lambda x, **given: right(x, **given | {"reference": min(x)})},
        ),
    ],
    "02": [
        DOWN_CROSSINGS,
        Fault("the load is counted backwards", {SIMPLE: beforehand(lambda load: load[::-1])}),
        Fault(
            "N(u, v) has its two levels exchanged",
            {"fatiguelib.cumulative_histogram": lambda right: lambda *given: right(*given).T},
        ),
        Fault("the weight lacks its factor m − 1", edit={"m * (m - 1) * (u": "m * (u"}),
        Fault(
            "Eq. 2 is given the slope m − 1", edit={"grid), grid, m)": "grid), grid, m - 1)"}
        ),
    ],
    "03": [
        DOWN_CROSSINGS,
        Fault(
            "the rising ranges stand in for the crossing-consistent count",
            {CONSISTENT: replaced_by(partial(fl.count_simple_range, direction="rising"))},
        ),
        Fault(
            "the highest peak is paired with the lowest valley",
            {CONSISTENT: replaced_by(fl.count_peaks)},
        ),
        Fault("at a tie the valley goes first", edit={'== "valley"': '== "peak"'}),
        Fault("the strict count allows a range of zero", edit={"strict=True": "strict=False"}),
    ],
    "04": [
        Fault(
            "the simple-range count stands in for the crossing-consistent count",
            {CONSISTENT: replaced_by(fl.count_simple_range)},
        ),
        Fault(
            "rainflow discards its residue",
            {RAINFLOW: replaced_by(partial(fl.count_rainflow, residue="discard"))},
        ),
        Fault("the ASTM peak count is used", {PEAKS: replaced_by(fl.count_peaks)}),
        PEAKS_ARE_CONSISTENT,
    ],
}
