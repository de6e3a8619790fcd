"""The small examples with which the book and its notes show where a statement stops holding."""

import numpy as np
import pytest

import fatiguelib as fl
from support.models import residues, tightness
from support.models.examples import random_loads


def damage(cycles):
    return fl.miner_damage(cycles, fl.SNCurve(3))


def test_another_pairing_can_do_less_damage_than_the_simple_ranges():
    simple = fl.count_simple_range([0, 10, 1, 9, 2, 8])
    in_order = fl.Cycles(np.sort(simple.valley), np.sort(simple.peak), 0.5)
    assert in_order.tally() == {8: 2.5} and damage(in_order) < damage(simple)


def test_a_repeating_count_can_exceed_the_bound_of_the_open_load():
    repeating = fl.count_rainflow([0, 5, -3], "repeat")
    assert repeating.tally() == {8: 1}
    assert damage(repeating) > damage(fl.count_crossing_consistent([0, 5, -3]))


def test_an_open_load_need_not_reach_its_bound():
    bound = fl.count_crossing_consistent([1, 5, 0, 4], strict=True)
    assert damage(fl.count_rainflow([1, 5, 0, 4])) < damage(bound)


def test_at_a_tie_three_points_and_four_list_one_tally_differently():
    assert sorted(fl.count_rainflow([0, 2, 0, 2]).count) == [0.5, 1]
    assert sorted(residues.three_point([0, 2, 0, 2]).count) == [0.5, 0.5, 0.5]


def test_a_residue_of_three_ranges_can_close_two_cycles():
    residue = [0, 6, -4, 3]
    assert (len(fl.count_rainflow(residue)), len(fl.count_rainflow(residue, "repeat"))) == (
        3,
        2,
    )


def test_at_a_steep_slope_the_gap_is_the_fewest_crossings_over_the_passages():
    assert tightness.crossings_and_passages([5, 9, 0, 7]) == (2, 1)
    for load in [np.array([5, 9, 0, 7]), *random_loads(100, longest=30, seed=1)]:
        bound, rainflow = tightness.damages(load / np.ptp(load), [1e9])
        crossings, passages = tightness.crossings_and_passages(load)
        assert bound / rainflow == pytest.approx(crossings / passages)
