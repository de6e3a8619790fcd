"""The mean damage of runs in a Markov order, which serves the chapter on real weather."""

from itertools import pairwise, product

import numpy as np
import pytest

import fatiguelib as fl
from support.models import lifetime, weather

CURVES = [
    fl.SNCurve(1),
    fl.SNCurve(0.5),
    fl.SNCurve(3, knee=4, m2=5),
    fl.SNCurve(3, endurance=2, measure="amplitude"),
]


@pytest.mark.parametrize("curve", CURVES)
def test_a_ring_of_runs_gives_its_repeating_count(curve):
    rng = np.random.default_rng(1)
    for size in [1, 2, 3, 4, 5] * 8:
        loads = [rng.integers(0, 9, rng.integers(1, 7)) for _ in range(size)]
        ring = np.roll(np.eye(size), 1, axis=1)
        counted = fl.miner_damage(fl.count_rainflow(np.concatenate(loads), "repeat"), curve)
        assert size * weather.Runs(loads, curve).mean_damage(ring) == pytest.approx(counted)


@pytest.mark.parametrize("curve", CURVES)
def test_it_is_what_one_more_run_adds_to_the_mean_over_all_orders(curve):
    """The middle run alone has no ends in some bands, and it never comes twice in a row."""
    loads = [[1, 3, 0, 2], [4, 5, 4], [6, 9, 0, 8]]
    P = np.array([[0, 0.3, 0.7], [0.6, 0, 0.4], [0.2, 0.3, 0.5]])
    share = np.linalg.matrix_power(P, 200)[0]

    def mean_damage(length):
        total = 0
        for order in product(range(3), repeat=length):
            chance = share[order[0]] * np.prod([P[i, j] for i, j in pairwise(order)])
            load = np.concatenate([loads[i] for i in order])
            total += chance * fl.miner_damage(fl.count_rainflow(load), curve)
        return total

    by_formula = weather.Runs(loads, curve).mean_damage(P)
    assert by_formula == pytest.approx(mean_damage(5) - mean_damage(4), rel=1e-9)


def test_the_year_of_the_weld():
    """The lives come from separate code."""
    loads, order, runs_a_year = weather.rayleigh_year(lifetime.read_runs("TwrBsMyt", 975))
    tower = weather.Runs(loads, fl.SNCurve.through(71, 2e6, 3, knee_cycles=1e7, m2=5))
    P = weather.transitions(order)
    fast = weather.with_persistence(P, 1e-4)
    damages = [tower.mean_damage(fast), tower.mean_damage(P), tower.counted_damage(order)]
    assert 1 / (runs_a_year * np.array(damages)) == pytest.approx(
        [22.73, 26.70, 26.78], abs=5e-3
    )


@pytest.mark.parametrize(
    ("P", "message"),
    [([[1, 0], [0.5, 0.5]], "lead to every"), ([[1, 1], [0, 1]], "add up to 1")],
)
def test_a_matrix_that_the_theorem_does_not_cover_is_refused(P, message):
    with pytest.raises(ValueError, match=message):
        weather.Runs([[0, 1], [5, 6]], fl.SNCurve(3)).mean_damage(P)
