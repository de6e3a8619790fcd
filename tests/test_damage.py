import pytest

import fatiguelib as fl


@pytest.mark.parametrize(("measure", "expected"), [("range", 8e-6), ("amplitude", 1e-6)])
def test_range_or_amplitude(measure, expected):
    curve = fl.SNCurve(m=3, K=1e6 * 100**3, measure=measure)
    assert fl.miner_damage(fl.count_rainflow([0, 200, 0]), curve) == pytest.approx(expected)


@pytest.mark.parametrize(("frequency", "expected"), [(1, 8.409), (0.5, 10)])
def test_equivalent_load_at_a_frequency(frequency, expected):
    cycles = fl.count_rainflow([-5, 5] * 4 + [-5])
    assert fl.equivalent_load(cycles, 4, frequency * 8) == pytest.approx(expected, abs=5e-4)


def test_a_negative_range_counts_by_its_size():
    assert fl.miner_damage(fl.Cycles([3], [1]), fl.SNCurve(3)) == 8
