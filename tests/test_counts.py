"""The counts, against other packages, brute force and their own definitions."""

from itertools import groupby, permutations

import numpy as np
import pytest
import rainflow
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from strategies import any_loads, pairs, tied_loads

import fatiguelib as fl
from support.models.examples import turbine
from support.models.gong import gong


def damage(cycles, m):
    return fl.miner_damage(cycles, fl.SNCurve(m))


@given(any_loads())
def test_reversals_by_definition(load):
    flat = [next(run) for _, run in groupby(range(len(load)), key=load.__getitem__)]
    inner = zip(flat, flat[1:], flat[2:], strict=False)
    turns = [b for a, b, c in inner if (load[b] > load[a]) == (load[b] > load[c])]
    assert fl.find_reversals(load).tolist() == sorted({*flat[:1], *turns, *flat[-1:]})


@given(tied_loads(), st.sampled_from([0.5, 1, 2, 3, 5, 9]))
def test_gate_removes_exactly_the_small_cycles(load, gate):
    whole, gated = fl.count_rainflow(load), load[fl.find_reversals(load, gate)]
    assert pairs(fl.count_rainflow(gated)) == pairs(whole[whole.range >= gate])
    assert len(fl.find_reversals(gated)) == len(gated)


@given(any_loads())
def test_rainflow_equals_the_rainflow_package(load):
    assume(len(fl.find_reversals(load)) > 2)
    theirs = [
        (mean - r / 2, mean + r / 2, n) for r, mean, n, *_ in rainflow.extract_cycles(load)
    ]
    assert pairs(fl.count_rainflow(load)) == pairs(fl.Cycles(*np.transpose(theirs)))


@given(any_loads())
def test_repeating_count_is_what_one_more_repetition_adds(load):
    three, two = (pairs(fl.count_rainflow(np.tile(load, n))) for n in (3, 2))
    assert pairs(fl.count_rainflow(load, "repeat")) == three - two


@given(any_loads(), st.sampled_from(["half", "repeat", "discard"]))
def test_indices_point_at_the_reversals(load, residue):
    for cycles in (fl.count_rainflow(load, residue), fl.count_simple_range(load)):
        ends = np.sort([load[cycles.start], load[cycles.end]], axis=0)
        np.testing.assert_array_equal(ends, [cycles.valley, cycles.peak])


def damage_table(valleys, peaks, m):
    ranges = peaks[None, :] - valleys[:, None]
    return np.where(ranges >= 0, np.abs(ranges) ** m, -np.inf)


@given(any_loads(12), st.sampled_from([1, 1.5, 3, 8]))
def test_full_cycles_are_the_worst_of_all_pairings(load, m):
    rising = fl.count_simple_range(load, "rising")
    table, n = damage_table(rising.valley, rising.peak, m), range(len(rising))
    worst = max(sum(table[i, order[i]] for i in n) for order in permutations(n))
    assert damage(fl.count_crossing_consistent(load, "full"), m) == pytest.approx(worst)


@given(any_loads(200))
def test_half_cycles_solve_the_assignment_problem(load):
    halves = fl.count_simple_range(load)
    table = damage_table(halves.valley, halves.peak, 3)
    worst = table[linear_sum_assignment(table, maximize=True)].sum() / 2
    cycles = fl.count_crossing_consistent(load)
    assert damage(cycles, 3) == pytest.approx(worst)
    left = cycles[cycles.count < 1]
    assert len(pairs(left)) == len(left), "equal halves must be merged"


@given(any_loads())
def test_repeating_bound_is_the_worst_pairing_of_the_repeating_count(load):
    closed = fl.count_rainflow(load, "repeat")
    table = damage_table(closed.valley, closed.peak, 3)
    worst = table[linear_sum_assignment(table, maximize=True)].sum()
    assert damage(fl.count_crossing_consistent(load, "repeat"), 3) == pytest.approx(worst)


@given(any_loads())
def test_order_of_the_damages(load):
    three = [fl.METHODS[k](load) for k in ("simple-range", "rainflow", "crossing-consistent")]
    low, middle, high = (damage(cycles, 5) for cycles in three)
    assert low <= middle * (1 + 1e-12) and middle <= high * (1 + 1e-12)
    assert {damage(cycles, 1) for cycles in three} == {np.abs(np.diff(load)).sum() / 2}


def test_a_tie_makes_a_cycle_of_zero_range():
    assert fl.count_crossing_consistent([0, 1, 0, 2, 1, 2, 0]).tally() == {0: 1, 2: 2}


@given(any_loads(), st.sampled_from(["half", "full", "repeat"]))
def test_the_strict_count_is_the_worst_pairing_with_no_range_of_zero(load, convention):
    given_pairs = {
        "half": fl.count_simple_range(load),
        "full": fl.count_simple_range(load, "rising"),
        "repeat": fl.count_rainflow(load, "repeat"),
    }[convention]
    table = damage_table(given_pairs.valley, given_pairs.peak, 3)
    table[table == 0] = -np.inf
    worst = table[linear_sum_assignment(table, maximize=True)] @ given_pairs.count
    strict = fl.count_crossing_consistent(load, convention, strict=True)
    assert damage(strict, 3) == pytest.approx(worst)
    assert strict.total == given_pairs.total and np.all(strict.range > 0)


@given(any_loads(), st.sampled_from(["half", "repeat"]))
def test_the_strict_count_lies_between_rainflow_and_the_default(load, convention):
    strict = fl.count_crossing_consistent(load, convention, strict=True)
    default = fl.count_crossing_consistent(load, convention)
    rainflow_damage = damage(fl.count_rainflow(load, convention), 5)
    assert (
        rainflow_damage <= damage(strict, 5) * (1 + 1e-12) <= damage(default, 5) * (1 + 1e-11)
    )
    if np.all(default.range > 0):
        assert pairs(strict) == pairs(default)


def test_turbine_record():
    load = turbine(24, "RootMyb1")
    expected = {"simple-range": 11107, "rainflow": 15752, "crossing-consistent": 16665}
    assert {k: round(fl.equivalent_load(fl.METHODS[k](load), 8)) for k in expected} == expected


def test_gong():
    load = [8, 6, 3, 2, 5, 10, 10, 7, 5, 6, 7, 8, 10, 8, 4, 2, 3, 6, 0, -10]
    assert gong(load) == [0, 5, 2, 0]
    assert gong(load[:5] + load[6:]) == [5, 4, 6, 20]
    assert damage(fl.count_rainflow(load), 8) == 12_809_684_577
    assert damage(fl.count_crossing_consistent(load), 8) == 12_826_005_633
