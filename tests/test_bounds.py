"""`damage_bounds`, near the corners of a curve and with ties."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial import ConvexHull

import fatiguelib as fl
from fatiguelib.bounds import convex_above, convex_below

slopes = st.sampled_from([1, 1.001, 1.5, 2, 3, 3.000001, 5, 9, 22])
corners = st.sampled_from([1, 2.5, 4, 7, 7.5, 8])
measures = st.sampled_from(["range", "amplitude"])
cutoffs = st.just(0) | corners
curves = st.builds(fl.SNCurve, slopes, measure=measures, endurance=cutoffs) | st.builds(
    fl.SNCurve,
    slopes,
    st.just(1e6),
    measure=measures,
    knee=corners,
    m2=slopes,
    endurance=cutoffs,
)
# Whole numbers give ties, and ranges that fall right on a corner.
loads = st.lists(st.sampled_from([0, 1, 2, 7, 8, 9, 15, 16]) | st.floats(0, 10), max_size=14)


def plain(load, curve):
    methods = ["simple-range", "rainflow", "crossing-consistent"]
    return [fl.miner_damage(fl.METHODS[method](load), curve) for method in methods]


@given(loads, curves)
def test_the_bracket_holds(load, curve):
    lower, upper = fl.damage_bounds(load, curve)
    rainflow = plain(load, curve)[1]
    assert 0 <= lower <= rainflow <= upper


def test_rounding_leaves_no_single_range_outside():
    weld = fl.SNCurve.through(71, 2e6, m=3, knee_cycles=1e7, m2=5)
    for size in range(1, 200):
        lower, upper = fl.damage_bounds([0, size], weld)
        assert lower <= fl.miner_damage(fl.count_rainflow([0, size]), weld) <= upper


def test_rounding_leaves_no_load_outside_where_the_three_counts_are_equal():
    for load in np.random.default_rng(1).normal(size=(50, 200)):
        lower, upper = fl.damage_bounds(load, fl.SNCurve(1))
        assert lower <= fl.miner_damage(fl.count_rainflow(load), fl.SNCurve(1)) <= upper


@given(loads, curves)
def test_no_pairing_exceeds_the_upper_bound(load, curve):
    halves = fl.count_simple_range(load)
    ranges = halves.peak[None, :] - halves.valley[:, None]
    table = np.where(ranges >= 0, curve.damage(ranges) / 2, -np.inf)
    most = table[linear_sum_assignment(table, maximize=True)].sum()
    assert most <= fl.damage_bounds(load, curve)[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("endurance", [0, 1e-9, 4, np.nextafter(8, 0), 8, np.nextafter(8, 9)])
@pytest.mark.parametrize(
    ("m", "m2"),
    [(1, 200), (np.nextafter(1, 2), 60), (3, np.nextafter(3, 4)), (60, 1), (199, 200)],
)
def test_extreme_slopes_and_corners_that_nearly_coincide(m, m2, endurance):
    curve = fl.SNCurve(m, knee=8, m2=m2, endurance=endurance)
    for load in ([9, 1, 9, 0, 8, 0], [0, 8, 1, 9], [0, 8], [0, 4, 0.5, 4.5]):
        lower, upper = fl.damage_bounds(load, curve)
        rainflow = plain(load, curve)[1]
        assert 0 <= lower <= rainflow <= upper
        assert np.isfinite(upper)


@pytest.mark.parametrize("unit", [2.0**-30, 1, 2.0**30])
@pytest.mark.parametrize(("measure", "factor"), [("range", 1), ("amplitude", 2)])
def test_the_bracket_does_not_depend_on_unit_or_measure(unit, measure, factor):
    load, size = np.array([9, 1, 9, 0, 8, 0, 5, 2]), unit / factor
    curve = fl.SNCurve(3, size**3, measure=measure, knee=8 * size, m2=5, endurance=4.5 * size)
    expected = fl.damage_bounds(load, fl.SNCurve(3, knee=8, m2=5, endurance=4.5))
    assert fl.damage_bounds(load * unit, curve) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("kind", [np.int8, np.float32])
def test_a_curve_of_narrow_numbers_gives_the_same_bracket(kind):
    def bounds(number):
        corners = {"knee": number(100), "m2": number(5), "endurance": number(70)}
        curve = fl.SNCurve(3, measure="amplitude", **corners)
        return fl.damage_bounds([0, 190, 40, 210, 0], curve)

    assert bounds(kind) == pytest.approx(bounds(float), rel=1e-12)


@given(curves)
def test_the_two_functions_are_convex_and_enclose_the_curve(curve):
    ranges = np.arange(0, 40, 1 / 16)
    below, above = convex_below(curve, ranges), convex_above(curve, ranges)
    assert np.all(below <= curve.damage(ranges)) and np.all(curve.damage(ranges) <= above)
    for damage in (below, above):
        assert np.all(np.diff(damage, 2) >= -1e-9 * damage[2:])


@pytest.mark.parametrize("endurance", [0, 0.4, 0.7, 0.95, 1.5])
@pytest.mark.parametrize(("m", "m2"), [(3, 5), (5, 3), (2, 9)])
def test_the_lower_function_is_the_hull_that_qhull_finds(m, m2, endurance):
    curve, ranges = fl.SNCurve(m, knee=1, m2=m2, endurance=endurance), np.arange(40001) / 10000
    points = np.column_stack([ranges, curve.damage(ranges)])
    corners = np.sort(ConvexHull(points).vertices)
    hull = np.interp(ranges, *points[corners].T)
    ours = convex_below(curve, ranges)
    # On a grid, the step at a cut-off starts one point early.
    assert np.all(ours <= hull + 1e-6) and np.all(ours[1:] >= hull[:-1] - 1e-6)


@given(loads, slopes, measures)
def test_a_straight_curve_gives_the_two_plain_counts(load, m, measure):
    curve = fl.SNCurve(m, 7, measure=measure)
    simple, _, consistent = plain(load, curve)
    widened = simple * (1 - 1e-10), consistent * (1 + 1e-10)
    assert fl.damage_bounds(load, curve) == pytest.approx(widened, rel=1e-14)


@given(loads, corners)
def test_a_knee_of_3_and_5_costs_under_six_per_cent(load, knee):
    curve = fl.SNCurve(3, knee=knee, m2=5)
    consistent = plain(load, curve)[2]
    assert consistent <= fl.damage_bounds(load, curve)[1] <= 1.054 * consistent


@pytest.mark.parametrize("curve", [fl.SNCurve(3, knee=8, m2=5), fl.SNCurve(3, endurance=7.5)])
def test_it_holds_where_the_plain_bound_fails(curve):
    _, rainflow, consistent = plain([9, 1, 9, 0, 8, 0], curve)
    assert consistent < rainflow <= fl.damage_bounds([9, 1, 9, 0, 8, 0], curve)[1]


@pytest.mark.parametrize("curve", [fl.SNCurve(3, knee=8, m2=5), fl.SNCurve(3, endurance=7.5)])
def test_it_holds_where_the_simple_range_count_is_too_high(curve):
    simple, rainflow, _ = plain([0, 8, 1, 9], curve)
    assert fl.damage_bounds([0, 8, 1, 9], curve)[0] <= rainflow < simple


def test_a_load_below_the_cut_off_does_no_damage():
    assert fl.damage_bounds([0, 7, 0], fl.SNCurve(3, endurance=7.5)) == (0, 0)


@pytest.mark.parametrize("curve", [fl.SNCurve(0.9), fl.SNCurve(3, knee=1, m2=0.5)])
def test_a_slope_below_one_is_refused(curve):
    with pytest.raises(ValueError, match="slopes of 1 or more"):
        fl.damage_bounds([0, 1], curve)


class Root:
    def damage(self, ranges):
        return np.sqrt(ranges)


class Capped(fl.SNCurve):
    def damage(self, ranges):
        return np.minimum(super().damage(ranges), 512)


@pytest.mark.parametrize("curve", [Root(), Capped(3)])
def test_a_curve_of_unknown_shape_is_refused(curve):
    _, rainflow, consistent = plain([9, 1, 9, 0, 8, 0], curve)
    assert rainflow > consistent
    with pytest.raises(ValueError, match=f"SNCurve.*{type(curve).__name__}"):
        fl.damage_bounds([9, 1, 9, 0, 8, 0], curve)


def test_a_subclass_that_keeps_the_damage_is_taken():
    class Named(fl.SNCurve):
        name = "weld"

    load, corner = [9, 1, 9, 0, 8, 0], {"knee": 8, "m2": 5}
    expected = fl.damage_bounds(load, fl.SNCurve(3, **corner))
    assert fl.damage_bounds(load, Named(3, **corner)) == expected
