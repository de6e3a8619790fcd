import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import tied_loads

import fatiguelib as fl


def test_ranges_on_the_edges_fall_in_separate_bins():
    counts, edges = fl.range_histogram(fl.count_rainflow([0, 2, 0, 4, 0, 6, 0]), width=2)
    assert (counts.tolist(), edges.tolist()) == ([1, 1, 1], [0, 2, 4, 6])


@given(tied_loads(), st.sampled_from([0.1, 0.3, 0.7, 1, 2, 50]), st.sampled_from([0.1, 0.7, 1]))
def test_no_cycle_is_lost(load, width, scale):
    load = load * scale
    for cycles in (fl.count_crossing_consistent(load), fl.count_peaks(load, variant="all")):
        assert fl.range_histogram(cycles, width)[0].sum() == cycles.total
        assert fl.range_mean_matrix(cycles, width)[0].sum() == cycles.total
    cycles = fl.count_rainflow(load)
    assert fl.from_to_matrix(cycles, load, width)[0].sum() == cycles.total


def test_from_to_matrix_equals_numpy_s():
    load, edges = np.random.default_rng(0).normal(size=500), np.linspace(-5, 5, 11)
    x = load[fl.find_reversals(load)]
    matrix, *_ = fl.from_to_matrix(fl.count_simple_range(load), load, edges=edges)
    np.testing.assert_array_equal(matrix, np.histogram2d(x[:-1], x[1:], edges)[0] / 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: fl.range_histogram(c, edges=[0, 4]), "5 to 5, beyond the edges"),
        (lambda c: fl.range_histogram(c), "either"),
        (lambda c: fl.range_histogram(c, 1, edges=[0, 9]), "either"),
        (lambda c: fl.range_histogram(c, 1e-9), "more than"),
        (lambda c: fl.from_to_matrix(c, [1, 5], 1), "not counted from this load"),
        (lambda c: fl.from_to_matrix(fl.Cycles([0], [5]), [0, 5], 1), "no direction"),
    ],
)
def test_bad_bins(call, message):
    with pytest.raises(ValueError, match=message):
        call(fl.count_rainflow([0, 5]))
