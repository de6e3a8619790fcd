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


@pytest.mark.parametrize(
    ("rule", "expected"), [("goodman", 12.5), ("soderberg", 12.5), ("gerber", 10 / 0.96)]
)
def test_mean_stress(rule, expected):
    corrected = fl.correct_mean_stress(fl.Cycles([15, -25], [25, -15]), rule, strength=100)
    assert corrected.range == pytest.approx([expected, 10])
    assert corrected.mean.tolist() == [0, 0]
    for strength in (20, 19):
        with pytest.raises(ValueError, match="20 reaches the strength"):
            fl.correct_mean_stress(fl.Cycles([15], [25]), rule, strength)


def test_the_whole_goodman_line_gives_credit_for_compression():
    cycles = fl.Cycles([15, -5, -30, -305], [25, 5, -20, -295])
    corrected = fl.correct_mean_stress(cycles, "goodman-whole-line", strength=100)
    assert corrected.range == pytest.approx([12.5, 10, 8, 2.5])
    with pytest.raises(ValueError, match="20 reaches the strength"):
        fl.correct_mean_stress(cycles, "goodman-whole-line", strength=20)


@pytest.mark.parametrize(
    ("rule", "bounded"), [("goodman", False), ("goodman-whole-line", True)]
)
def test_the_whole_goodman_line_keeps_the_bound_at_zero_mean(rule, bounded):
    load = [21, -19, 21, -21, 19, -21]
    rainflow, bound = (
        fl.miner_damage(fl.correct_mean_stress(count(load), rule, 42), fl.SNCurve(8))
        for count in (fl.count_rainflow, fl.count_crossing_consistent)
    )
    assert (rainflow <= bound) == bounded


@pytest.mark.parametrize(("measure", "factor"), [("range", 1), ("amplitude", 2)])
def test_knee_and_endurance_limit(measure, factor):
    curve = fl.SNCurve(3, 1e7 * 50**3, measure=measure, knee=50, m2=5, endurance=25)
    lives = curve.life([factor * size for size in (100, 50, 25, 24.9, 0)])
    assert lives == pytest.approx([1e7 / 8, 1e7, 32e7, float("inf"), float("inf")])


def test_a_knee_needs_its_second_slope():
    with pytest.raises(ValueError, match="both knee and m2"):
        fl.SNCurve(3, knee=50)


def test_a_knee_can_break_the_bound():
    load, curve = [9, 1, 9, 0, 8, 0], fl.SNCurve(3, knee=8, m2=5)
    bound = fl.miner_damage(fl.count_crossing_consistent(load), curve)
    assert fl.miner_damage(fl.count_rainflow(load), curve) / bound == pytest.approx(
        1.024, abs=5e-4
    )


@pytest.mark.parametrize("ratio", [-3, -1, 0, 0.5])
@pytest.mark.parametrize("gamma", [0.3, 0.5, 1])
def test_walker_in_terms_of_the_stress_ratio(ratio, gamma):
    cycles = fl.Cycles([200 * ratio], [200])
    corrected = fl.correct_mean_stress(cycles, "walker", gamma=gamma)
    assert corrected.peak == pytest.approx(200 * ((1 - ratio) / 2) ** gamma)
    assert corrected.mean == 0


def test_smith_watson_topper_spares_cycles_in_compression():
    cycles = fl.Cycles([-9, -9, -4, 0], [-1, 0, 4, 8])
    corrected = fl.correct_mean_stress(cycles, "smith-watson-topper")
    assert corrected.peak == pytest.approx([0, 0, 4, 32**0.5])


@pytest.mark.parametrize(
    ("rule", "options", "message"),
    [
        ("goodman", {}, "needs a strength"),
        ("goodman-whole-line", {}, "needs a strength"),
        ("walker", {}, "needs its exponent"),
        ("walker", {"strength": 0.5}, "takes no strength"),
        ("walker", {"gamma": 1.5}, "at most 1"),
        ("smith-watson-topper", {"gamma": 0.4}, "takes no exponent"),
    ],
)
def test_a_correction_takes_just_what_it_uses(rule, options, message):
    with pytest.raises(ValueError, match=message):
        fl.correct_mean_stress(fl.Cycles([0], [1]), rule, **options)
