import numpy as np

import fatiguelib as fl
from support.models.examples import ASTM


def test_frame_has_indices_only_where_the_method_does():
    columns = ["valley", "peak", "range", "mean", "count"]
    assert list(fl.count_crossing_consistent(ASTM).to_frame()) == columns
    assert list(fl.count_rainflow(ASTM).to_frame()) == [*columns, "start", "end"]


def test_joining():
    timed, untimed = fl.count_rainflow(ASTM), fl.count_peaks(ASTM)
    assert (timed + timed).start.tolist() == timed.start.tolist() * 2
    assert (timed + untimed).start is None
    assert (timed + untimed).total == timed.total + untimed.total
    assert len(fl.Cycles.concatenate([])) == 0


def test_a_long_table_prints_short():
    lines = repr(fl.Cycles(np.zeros(1000), np.arange(1000))).splitlines()
    assert lines[0] == "Cycles: 1000 in total (1000 full, 0 half)"
    assert len(lines) == 13
    assert lines[-1].split() == ["0", "999", "999", "499.5", "1"]
