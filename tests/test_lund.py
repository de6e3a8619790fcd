import numpy as np
import pytest
from hypothesis import given
from strategies import tied_loads

import fatiguelib as fl

LEVELS = np.arange(-5, 5.1, 0.5)  # on the values of the loads, and between them


@given(tied_loads())
def test_definitions(load):
    cycles = fl.count_rainflow(load)
    up = [np.sum((load[:-1] <= z) & (load[1:] > z)) for z in LEVELS]
    N = [
        [cycles[(cycles.peak > u) & (cycles.valley <= v)].total for v in LEVELS] for u in LEVELS
    ]
    assert fl.upcrossings(load, LEVELS).tolist() == up
    assert fl.cumulative_histogram(cycles, LEVELS).tolist() == N


@given(tied_loads())
def test_the_count_reaches_the_bound(load):
    up, down = fl.upcrossings(load, LEVELS), fl.upcrossings(load[::-1], LEVELS)
    for convention, crossings in {"full": up, "half": (up + down) / 2}.items():
        N = fl.cumulative_histogram(fl.count_crossing_consistent(load, convention), LEVELS)
        np.testing.assert_array_equal(np.tril(N), fl.crossing_bound(crossings))


@given(tied_loads())
def test_the_integral_is_exact_for_loads_on_the_cell_edges(load):
    cycles, levels = fl.count_rainflow(load), np.arange(-4.5, 5)
    N = fl.cumulative_histogram(cycles, levels)
    for m in (1, 1.5, 3, 8):
        miner = fl.miner_damage(cycles, fl.SNCurve(m, K=7))
        assert fl.histogram_damage(N, levels, m, K=7) == pytest.approx(miner)


def test_no_upcrossing_is_lost_between_blocks():
    load, levels = np.arange(200_001) * 7 % 11, [0, 4.5, 9, 10]
    for x in (load, load[1:], load[2:]):
        expected = [np.sum((x[:-1] <= level) & (x[1:] > level)) for level in levels]
        assert fl.upcrossings(x, levels).tolist() == expected
