"""The bound on what joins add: against every order of short runs, and against the exact sum."""

from functools import partial
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest

import fatiguelib as fl
from fatiguelib import joins
from fatiguelib.bounds import convex_above
from fatiguelib.joins import damage_of_joins
from support.models import lifetime

CURVES = [
    fl.SNCurve(1),
    fl.SNCurve(3),
    fl.SNCurve(8, 1e5, measure="amplitude"),
    fl.SNCurve(0.4),
    fl.SNCurve(3, knee=4, m2=5),
    fl.SNCurve(1, knee=1.5, m2=9, measure="amplitude"),
    fl.SNCurve(5, knee=4, m2=2),
    fl.SNCurve(3, knee=3, m2=0.3),
    fl.SNCurve(0.5, knee=3, m2=4),
    fl.SNCurve(1, endurance=4),
    fl.SNCurve(3, endurance=3, measure="amplitude"),
    fl.SNCurve(2, knee=5, m2=6, endurance=3),
    fl.SNCurve(2, knee=3, m2=6, endurance=5),
    fl.SNCurve(0.5, knee=4, m2=0.2, endurance=2),
]

WITH_CUTOFF = {"m": 3, "knee_cycles": 5e6, "m2": 5, "endurance_cycles": 1e8}


def residue_of(load):
    stream = fl.RainflowStream()
    stream.feed(load)
    return stream.residue


def damage(load, curve, residue="half"):
    return fl.miner_damage(fl.count_rainflow(load, residue), curve)


def exact_sum(residues, repeats, curve):
    """Return ½ Σ J max(w, 0) over all the cells between the levels, by the definition of J."""
    z = np.unique(np.concatenate(residues))
    low, high = np.zeros((2, 2, z.size - 1, z.size - 1))  # first and last; v; u
    for residue, times in zip(residues, repeats, strict=True):
        for end, points in enumerate([residue, residue[::-1]]):
            least, most = z.size, 0  # the run is still inside if v < least and u ≥ most
            for point in np.searchsorted(z, points):
                low[end, point:least, most:] += times
                high[end, :least, most:point] += times
                least, most = min(least, point), max(most, point)
    J = np.minimum(low[1], high[0]) + np.minimum(high[1], low[0])
    table = curve.damage(np.maximum(z[None, :] - z[:, None], 0))
    weight = -np.diff(np.diff(table, axis=0), axis=1)
    return np.sum(J * np.maximum(weight, 0)) / 2


def test_the_case_by_hand_is_reached():
    low, high, curve = [0, 1, 0], [5, 6, 5], fl.SNCurve(3)
    assert 4 + damage_of_joins([low, high], [2, 2], curve) == 434
    assert damage(low + high + low + high, curve, "repeat") == 434
    assert 4 + damage_of_joins([low, high], [2, 2], fl.SNCurve(1)) == 14  # w is 0


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_no_order_does_more(number):
    rng, curve = np.random.default_rng(number), CURVES[number]
    for case in range(40):
        runs = [rng.uniform(0, 8, rng.integers(1, 7)) for _ in range(rng.integers(1, 4))]
        if case % 2:
            runs = [run.round() for run in runs]  # ties, also with the knees and cut-offs
        chosen = rng.integers(len(runs), size=rng.integers(1, 5))
        repeats = np.bincount(chosen, minlength=len(runs))
        apart = sum(damage(runs[i], curve) for i in chosen)
        bound = apart + damage_of_joins([residue_of(run) for run in runs], repeats, curve)
        for order in set(permutations(chosen)):
            load = np.concatenate([runs[i] for i in order])
            most = max(damage(load, curve), damage(load, curve, "repeat"))
            assert most <= bound * (1 + 1e-12)
        # Whole runs may stand in for their residues.
        assert apart + damage_of_joins(runs, repeats, curve) >= bound * (1 - 1e-12)


@pytest.mark.parametrize("m", [1, 1.5, 3, 12])
def test_few_levels_give_the_exact_sum(m):
    rng, curve = np.random.default_rng(1), fl.SNCurve(m)
    for digits in (0, 1, 9):
        residues = [residue_of(rng.normal(i % 3, 2, 30).round(digits)) for i in range(8)]
        repeats = rng.exponential(size=8)
        exact = exact_sum(residues, repeats, curve)
        assert damage_of_joins(residues, repeats, curve) == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize(
    ("m", "larger", "oftener"),
    [(3, 1, 1), (12, 1, 1), (4, 1e3, 1), (4, 1e3, 1e-12), (8, 1, 1e6)],
)
def test_many_levels_are_rounded_up_by_under_one_per_cent(m, larger, oftener):
    rng, curve = np.random.default_rng(2), fl.SNCurve(m)
    residues = [residue_of(rng.normal(rng.normal(), 1, 200)) for _ in range(12)]
    repeats = rng.exponential(size=12)
    residues[0], repeats[0] = larger * residues[0], oftener * repeats[0]
    exact = exact_sum(residues, repeats, curve)
    # Points on the way from one reversal to the next make levels, and change no J.
    steps = [np.arange(10 * x.size - 9) / 10 for x in residues]
    padded = [np.interp(t, np.arange(x.size), x) for t, x in zip(steps, residues, strict=True)]
    assert np.unique(np.concatenate(padded)).size > 1000
    assert exact * (1 - 1e-10) <= damage_of_joins(padded, repeats, curve) <= 1.01 * exact


def test_a_knee_gives_the_lower_of_two_sums():
    residues, repeats = [np.array(x) for x in ([0, 1, 0], [5, 6.3, 5], [2, 7, 1])], [2, 2, 1]
    lower_ones = set()
    for knee, times in [(4.1, 1), (0.5, 1), (6.9, 1), (1, 1000)]:
        curve, repeats[0] = fl.SNCurve(3, knee=knee, m2=5), 2 * times
        above = SimpleNamespace(damage=partial(convex_above, curve))
        excess = np.dot(repeats, [damage(x, above) - damage(x, curve) for x in residues])
        # A run that never occurs adds nothing but its levels, which make the cells small.
        fine = [*residues, np.linspace(0, 7, 701)], [*repeats, 0]
        sums = [exact_sum(*fine, curve), excess + exact_sum(residues, repeats, above)]
        assert damage_of_joins(residues, repeats, curve) == pytest.approx(min(sums), rel=0.01)
        lower_ones.add(np.argmin(sums))
    assert lower_ones == {0, 1}


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_strips_enclose_the_exact_result_on_every_curve(number, monkeypatch):
    rng, curve = np.random.default_rng(number), CURVES[number]
    residues = [residue_of(rng.normal(rng.normal(), 1, 40)) for _ in range(12)]
    repeats = rng.exponential(size=12)
    exact = damage_of_joins(residues, repeats, curve)
    monkeypatch.setattr(joins, "EXACT_LEVELS", 0)
    assert exact * (1 - 1e-10) <= damage_of_joins(residues, repeats, curve) <= 1.01 * exact


def test_many_different_runs_are_rounded_up_by_under_one_per_cent():
    rng, curve = np.random.default_rng(3), fl.SNCurve(5)
    residues = [residue_of(rng.normal(rng.normal(), 1, 200)) for _ in range(110)]
    repeats = rng.exponential(size=110)
    assert np.unique(np.concatenate(residues)).size > 1000
    exact = exact_sum(residues, repeats, curve)
    assert exact < damage_of_joins(residues, repeats, curve) <= 1.01 * exact


@pytest.mark.parametrize(
    ("corners", "years"),
    [
        ({"m": 3}, 13.26),
        ({"m": 5}, 25.60),
        ({"m": 3, "knee_cycles": 1e7, "m2": 5}, 20.57),
        (WITH_CUTOFF, 27.43),
        (WITH_CUTOFF | {"size": 160}, 1156),  # the convex curve above gives only 1,139
    ],
)
def test_the_year_of_the_tower(corners, years):
    """The lives come from separate code, to four digits."""
    curve = fl.SNCurve.through(**{"size": 71, "cycles": 2e6, **corners})
    runs = lifetime.read_runs("TwrBsMyt", 975)
    hours = dict(zip(runs, fl.weibull_hours(np.arange(3, 26, 2), 8.5), strict=True))
    loads = [load for speed in runs for load in runs[speed]]
    repeats = [6 * hours[speed] / len(runs[speed]) for speed in runs for _ in runs[speed]]
    apart = np.dot(repeats, [damage(load, curve) for load in loads])
    added = damage_of_joins([residue_of(load) for load in loads], repeats, curve)
    assert 1 / (apart + added) == pytest.approx(years, rel=5e-4)


def test_many_runs_far_below_a_cut_off_are_charged_nothing():
    curve, repeats = fl.SNCurve.through(71, 2e6, **WITH_CUTOFF), [52_596, 10]
    runs = [[0, 5, 0], [0, 60, 0]]
    apart = np.dot(repeats, [damage(run, curve) for run in runs])
    assert 1 / apart == pytest.approx(331_399, abs=1)
    assert 1 / (apart + damage_of_joins(runs, repeats, curve)) == pytest.approx(314_911, abs=1)


def test_runs_that_are_empty_constant_or_absent():
    curve = fl.SNCurve(3)
    assert damage_of_joins([], [], curve) == 0
    assert damage_of_joins([[], [7], [7]], [1, 2, 3], curve) == 0
    assert damage_of_joins([[0], [], [2], [0, 1e200]], [0.25, 9, 3, 0], curve) == 0.25 * 2**3


def test_a_cut_off_above_every_range_leaves_nothing():
    assert damage_of_joins([[0, 1], [5, 6]], [1, 1], fl.SNCurve(3, endurance=7)) == 0


def test_a_steep_slope_overflows_only_with_the_damage():
    residues, curve = [[0], [1000]], fl.SNCurve(150, 1e300)
    assert damage_of_joins(residues, [1, 1], curve) == pytest.approx(1e150)
    assert damage_of_joins(residues, [1, 1], fl.SNCurve(150)) == np.inf
    far_knee = fl.SNCurve(150, 1e300, knee=1e9, m2=151)
    assert damage_of_joins(residues, [1, 1], far_knee) == pytest.approx(1e144)


@pytest.mark.parametrize(
    ("residues", "repeats", "curve", "message"),
    [
        ([[0, 1]], [-1], fl.SNCurve(3), "zero or positive"),
        ([[0, 1]], [1, 1], fl.SNCurve(3), "for each residue"),
        ([[0, 1]], [np.inf], fl.SNCurve(3), "repeats has inf"),
        ([[0, np.nan]], [1], fl.SNCurve(3), "a residue has nan"),
        ([[0, 1]], [1], 3, "expected an SNCurve"),
    ],
)
def test_bad_input_is_refused(residues, repeats, curve, message):
    with pytest.raises(ValueError, match=message):
        damage_of_joins(residues, repeats, curve)
