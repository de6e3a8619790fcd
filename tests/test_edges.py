"""What holds for every public function: own memory, finite answers, clear refusals."""

import math
import tracemalloc
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fatiguelib as fl
from fatiguelib import gaussian, plots
from fatiguelib.counting import rules
from fatiguelib.engine import buffers, jit

LOAD = np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])
CYCLES = fl.count_rainflow(LOAD)
EDGES = np.arange(-10.0, 11)


def arrays(result):
    if isinstance(result, fl.Cycles):
        result = [getattr(result, name) for name in fl.Cycles.__slots__]
    elif isinstance(result, gaussian.Spectrum):
        result = [result.frequency, result.density]
    if isinstance(result, np.ndarray):
        return [result]
    return (
        [a for part in result for a in arrays(part)] if isinstance(result, list | tuple) else []
    )


@pytest.mark.parametrize(
    "make",
    [
        *(lambda count=count: count(LOAD) for count in fl.METHODS.values()),
        lambda: fl.count_rainflow(LOAD, "repeat"),
        lambda: fl.count_simple_range(LOAD, "rising"),
        lambda: fl.Cycles(LOAD, LOAD, EDGES[11:20], CYCLES.start[[0] * 9], CYCLES.end[[0] * 9]),
        lambda: CYCLES[:],
        lambda: fl.Cycles.concatenate([CYCLES]),
        lambda: fl.correct_mean_stress(CYCLES, "goodman", 100),
        lambda: fl.range_histogram(CYCLES, edges=EDGES),
        lambda: fl.range_mean_matrix(CYCLES, edges=(EDGES, EDGES)),
        lambda: fl.from_to_matrix(CYCLES, LOAD, edges=EDGES),
        lambda: fl.select_peaks(LOAD, variant="all"),
        lambda: fl.count_segments([LOAD], edges=(EDGES, EDGES)),
        lambda: gaussian.Spectrum(EDGES[10:], EDGES[10:]),
    ],
)
def test_no_result_shares_memory(make):
    made = arrays(make())
    assert len(made) > 1
    for a, b in combinations([*made, *arrays([LOAD, CYCLES, EDGES])], 2):
        assert not np.shares_memory(a, b)


@pytest.mark.parametrize(
    ("size", "options"),
    [
        (1e9, {"m": 50, "K": 1e300}),
        (1e-9, {"m": 50, "K": 1e-300}),
        (1e12, {"m": 30, "K": 1e300}),
        (1e9, {"m": 50, "K": 1e300, "measure": "amplitude"}),
        (1e9, {"m": 50, "K": 1e300, "knee": 1e8, "m2": 60}),
        (1e7, {"m": 50, "K": 1e300, "knee": 1e8, "m2": 60}),
        (1e-7, {"m": 50, "K": 1e-300, "knee": 1e-8, "m2": 3}),
        (1e4, {"m": 3, "K": 1, "knee": 1, "m2": 1000}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_finite_damage_is_found_whatever_its_parts(size, options):
    curve = fl.SNCurve(**options)
    S = Fraction(size) / (2 if curve.measure == "amplitude" else 1)
    exact = S**curve.m / Fraction(curve.K)
    if curve.knee and curve.knee > S:
        exact *= (S / Fraction(curve.knee)) ** (curve.m2 - curve.m)
    damage = fl.miner_damage(fl.Cycles([0, 0], [size, 0]), curve)
    assert damage == pytest.approx(float(exact), rel=1e-11, abs=0)
    assert curve.life(size) == pytest.approx(float(1 / exact), rel=1e-11, abs=0)
    assert fl.damage_bounds([0, size, 0], curve)[1] == pytest.approx(damage, rel=0.06, abs=0)


@pytest.mark.filterwarnings("error")
def test_the_integral_and_the_formulas_do_not_overflow_either():
    levels = 1e9 * np.array([-0.5, 0.5, 1.5])
    table = fl.cumulative_histogram(fl.Cycles([0], [1e9]), levels)
    assert fl.histogram_damage(table, levels, 50, 1e300) == pytest.approx(1e150)
    small, large = (gaussian.Spectrum.band(0, 1, std) for std in (1, 1e9))
    for formula in ("narrow_band", "dirlik", "tovo_benasciutti"):
        damage = getattr(gaussian, f"{formula}_damage")
        assert damage(large, 1, 50, 1e300) == pytest.approx(1e150 * damage(small, 1, 50))


@given(
    st.lists(
        st.tuples(st.integers(-99, 99), st.integers(-99, 99), st.integers(0, 9)), max_size=9
    ),
    st.integers(1, 40),
)
def test_the_sums_equal_those_in_whole_numbers(rows, m):
    cycles = fl.Cycles(*np.reshape(rows, (-1, 3)).T)
    exact = sum(count * abs(peak - valley) ** m for valley, peak, count in rows)
    assert fl.miner_damage(cycles, fl.SNCurve(m)) == pytest.approx(exact, rel=1e-13)
    assert fl.equivalent_load(cycles, m, 7) == pytest.approx((exact / 7) ** (1 / m), rel=1e-13)


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9), st.integers(0, 9)), max_size=9),
    st.tuples(st.integers(1, 35), st.integers(1, 35)),
    st.tuples(st.integers(1, 9), st.integers(0, 9)),
    st.sampled_from(["range", "amplitude"]),
)
def test_a_bent_curve_sums_as_fractions_do(rows, slopes, corners, measure):
    (m, m2), (knee, endurance) = slopes, corners
    exact = 0
    for valley, peak, count in rows:
        size = Fraction(abs(peak - valley), 2 if measure == "amplitude" else 1)
        if size >= endurance:
            exact += count * (size / knee) ** (m2 if size < knee else m) * knee**m / 7
    curve = fl.SNCurve(m, 7, measure=measure, knee=knee, m2=m2, endurance=endurance)
    damage = fl.miner_damage(fl.Cycles(*np.reshape(rows, (-1, 3)).T), curve)
    assert damage == pytest.approx(float(exact), rel=1e-13, abs=0)


@pytest.mark.parametrize("curve", [fl.SNCurve(13), fl.SNCurve(3, knee=2, m2=5, endurance=1)])
def test_the_interpreter_sums_to_the_same_bits(monkeypatch, curve):
    cycles = fl.count_rainflow(np.random.default_rng(0).standard_normal(40_000))
    compiled = fl.miner_damage(cycles, curve)
    exact = math.fsum(cycles.count * curve.damage(cycles.range))
    assert compiled == pytest.approx(exact, rel=1e-13)
    monkeypatch.setattr(jit, "budget", 10**9)
    assert fl.miner_damage(cycles, curve) == compiled


def test_a_replaced_column_is_summed_as_numpy_would():
    cycles = fl.Cycles([0, 0, 0], [1, 2, 3])
    for count in (2, [2, 2, 2], np.array([2]), np.array([2.0]), np.full(6, 2.0)[::2]):
        cycles.count = count
        assert fl.miner_damage(cycles, fl.SNCurve(2)) == 28
        assert fl.equivalent_load(cycles, 1) == pytest.approx(12)
    cycles.count = np.ones(2)
    with pytest.raises(ValueError, match="shapes"):
        fl.miner_damage(cycles, fl.SNCurve(2))


@pytest.mark.parametrize(
    "use",
    [
        lambda c: fl.miner_damage(c, fl.SNCurve(3)),
        lambda c: fl.equivalent_load(c, 3),
        lambda c: fl.correct_mean_stress(c, "goodman", 9),
        lambda c: fl.range_histogram(c, 1),
        lambda c: fl.range_mean_matrix(c, 1),
        lambda c: fl.from_to_matrix(c, LOAD, 1),
        lambda c: fl.cumulative_histogram(c, EDGES),
        lambda c: CYCLES + c,
        plots.plot_scatter,
        plots.plot_exceedance,
    ],
)
def test_a_load_in_place_of_cycles(use):
    for load in (LOAD, LOAD.tolist()):
        with pytest.raises(ValueError, match="count the load first"):
            use(load)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: fl.count_rainflow(CYCLES), "not cycles"),
        (lambda: fl.damage_bounds(CYCLES, fl.SNCurve(3)), "not cycles"),
        (lambda: fl.miner_damage(CYCLES, 3), "SNCurve"),
        (lambda: fl.damage_bounds(LOAD, 3), "SNCurve"),
        (lambda: fl.count_segments([LOAD], [3]), "SNCurve"),
        (lambda: fl.count_segments([LOAD], fl.SNCurve(3)), "a list"),
        (lambda: gaussian.narrow_band_damage(LOAD, 1, 3), "Spectrum"),
        (lambda: gaussian.simulate(LOAD, 1, 3, 1), "Spectrum"),
    ],
)
def test_other_slips_are_named(slip, message):
    with pytest.raises(ValueError, match=message):
        slip()


@pytest.mark.parametrize(
    "ask",
    [
        lambda grid: fl.cumulative_histogram(CYCLES, grid),
        lambda grid: fl.crossing_bound(grid),
        lambda grid: fl.range_mean_matrix(CYCLES, edges=(grid, grid)),
        lambda grid: fl.from_to_matrix(CYCLES, LOAD, edges=grid),
        lambda grid: fl.count_segments([LOAD], edges=(grid, grid)),
        lambda grid: gaussian.simulate(gaussian.Spectrum.band(0, 1), 1e9, 20, 1),
    ],
)
def test_too_large_an_array_is_refused_at_once(ask):
    with pytest.raises(ValueError, match="limit of 16 GiB"):
        ask(np.linspace(-10, 10, 100_000))


def test_equal_level_crossing_cycles_share_a_row():
    cycles = fl.level_crossing_cycles([-2, -1, 0, 1, 2], 10**12 * np.array([1, 3, 7, 3, 1]))
    assert len(cycles) == 3 and cycles.tally() == {1: 4e12, 3: 2e12, 5: 1e12}


@given(st.lists(st.integers(0, 6), min_size=2, max_size=9))
def test_level_crossing_cycles_reach_the_ceiling(counts):
    levels = np.arange(len(counts))
    cycles = fl.level_crossing_cycles(levels, counts, fill_gaps=False)
    table = np.tril(fl.cumulative_histogram(cycles, levels))
    np.testing.assert_array_equal(table, fl.crossing_bound(counts))


@pytest.mark.parametrize(("low", "high"), [(-1, 1), (-9, 4), (-3, 9), (20, 30)])
def test_a_grid_that_misses_cycles_is_loud(low, high):
    levels = np.linspace(low, high, 50)
    for table in (
        fl.cumulative_histogram(CYCLES, levels),
        fl.crossing_bound(fl.upcrossings([*LOAD, -2], levels)),
    ):
        with pytest.warns(UserWarning, match="level"):
            fl.histogram_damage(table, levels, 3)


@pytest.mark.filterwarnings("error")
def test_a_grid_beyond_the_load_is_quiet():
    levels = np.arange(-4.5, 6)
    table = fl.cumulative_histogram(CYCLES, levels)
    assert fl.histogram_damage(table, levels, 3) == pytest.approx(1094)


def test_memory_follows_the_cycles_and_not_the_samples():
    load = np.sin(np.arange(4_000_000) / 1000)
    fl.count_rainflow(load[:1000])
    tracemalloc.start()
    total = fl.count_rainflow(load).total
    reserved = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 637 and reserved < load.nbytes / 3


@pytest.mark.parametrize("residue", ["half", "repeat", "discard"])
def test_the_arrays_grow_when_the_guess_is_too_low(monkeypatch, residue):
    t = np.arange(3000)
    noise = np.random.default_rng(0).standard_normal(t.size).round()
    load = np.concatenate([noise, (-1.0) ** t * np.abs(t - 1500), noise, (-1.0) ** t * (t + 9)])
    whole = fl.count_rainflow(load, residue).to_frame().sort_values("start").to_numpy()
    monkeypatch.setattr(buffers, "SHORT", 0)
    monkeypatch.setattr(buffers, "CHUNK", 101)
    monkeypatch.setattr(buffers, "_expected_reversals", lambda load: 0)
    grown = fl.count_rainflow(load, residue)
    np.testing.assert_array_equal(grown.to_frame().sort_values("start").to_numpy(), whole)
    if residue == "half":
        assert grown.tally() == rules.cycles_of(load, rules.three_point_steps(load)).tally()
