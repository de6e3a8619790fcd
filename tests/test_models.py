"""The load and material models that serve the notebooks on Marsh et al., and their names."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import fatiguelib as fl
from fatiguelib.compendium import first_release
from support.models import hysteresis, residues, standins, subsets
from support.models.catenary import Catenary
from support.models.examples import one_positive_peak, random_loads


def test_sliders_obey_masing_s_rule():
    stress, strain = hysteresis.stress_strain(np.array([300.0, -300]))
    doubled = 2 * hysteresis.ramberg_osgood((300 - stress) / 2)
    np.testing.assert_allclose(strain[0] - strain, doubled, rtol=1e-4)


def test_a_loop_that_passes_its_start_misses_by_what_masing_s_rule_gives():
    # Beyond -200 the metal is on its first-loading curve again, so at -300 its strain is known.
    there, back = hysteresis.strain_on_return(np.array([200.0, -300, 250]), 0)
    curve = hysteresis.ramberg_osgood
    assert there == pytest.approx(curve(200), rel=1e-4)
    assert back + curve(300) == pytest.approx(2 * curve(250), rel=1e-4)
    assert np.isnan(hysteresis.strain_on_return(np.array([200.0, -300, 150]), 0)).all()


def test_a_catenary_of_three_four_five():
    # A pull of 3 and 4 m of hanging chain make a tension of 5, at a height of 5 - 3.
    chain = Catenary(weight=1, height=2, pull=3)
    x, z = chain.shape()
    assert chain.tension == 5
    assert (x[-1], z[-1]) == pytest.approx((3 * np.log(3), 2))
    assert np.hypot(np.diff(x), np.diff(z)).sum() == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize("chain", [standins.CHAIN, Catenary(1, 2, 3), Catenary(50, 10, 2e4)])
def test_stiffness_is_that_of_a_chain_of_fixed_length(chain):
    def slack(pull, height):  # the chain's length less the distance to the anchor
        x, z = Catenary(chain.weight, height, pull).shape()
        return np.hypot(np.diff(x), np.diff(z)).sum() - x[-1]

    def tension(out, up):
        wanted, height = slack(chain.pull, chain.height) - out, chain.height + up
        pull = brentq(lambda p: slack(p, height) - wanted, chain.pull / 2, 2 * chain.pull)
        return Catenary(chain.weight, height, pull).tension

    slopes = [(tension(*step) - tension(*-step)) / 2e-4 for step in 1e-4 * np.eye(2)]
    assert chain.stiffness() == pytest.approx(slopes, rel=1e-3)


def test_without_waves_the_tide_lifts_its_own_height_of_chain():
    stress = np.concatenate(list(standins.mooring(0, days=2, sea=(0, 5))))
    phase = 2 * np.pi * np.arange(stress.size) / standins.RATE / standins.TIDE_PERIOD
    force = standins.DRAG + standins.CHAIN_WEIGHT * (30 + 1.4 * np.sin(phase))
    np.testing.assert_allclose(stress, force / standins.SHACKLE_AREA)


@pytest.mark.parametrize("period", [11.8, 20])
def test_long_waves_pull_by_the_chain_s_stiffness_whatever_their_period(period):
    force = next(standins.mooring(0, tide=0, sea=(2, period))) * standins.SHACKLE_AREA
    expected = 2 / 4 * np.hypot(*standins.CHAIN.stiffness())  # the height is four deviations
    # Four standard errors of a deviation, for the number of waves in a day.
    assert force.std() == pytest.approx(expected, rel=4 / np.sqrt(2 * 86_400 / period))


def test_gauges_round_the_tower_see_one_bending_moment():
    def bending(angle):
        return next(standins.tower(0, angle=angle, every=20)) - standins.DEAD_LOAD_STRESS

    lee, side = bending(0), bending(90)
    np.testing.assert_allclose(bending(180), -lee, atol=1e-9)
    np.testing.assert_allclose(bending(60), lee / 2 + side * np.sqrt(3) / 2, atol=1e-9)


def test_the_tower_s_causes_can_be_switched_off():
    def means(**changes):
        stress = np.concatenate(list(standins.tower(0, 30, every=20, **changes)))
        return stress.reshape(30, -1).mean(axis=1) - standins.DEAD_LOAD_STRESS

    assert means().max() > 10  # some days the gauge is on the windward side
    assert means(turning=False).max() < 0
    assert np.abs(means(thrust=False)).max() < np.abs(means()).max() / 10


def test_a_thinned_tower_is_the_same_signal():
    full, thin = (next(standins.tower(0, every=every)) for every in (1, 5))
    np.testing.assert_allclose(thin, full[::5], atol=1e-9)
    with pytest.raises(ValueError, match="every must divide"):
        next(standins.tower(0, every=7))


def test_blending_keeps_the_variance():
    rng = np.random.default_rng(0)
    pieces = np.array(list(standins.blend(rng.normal(size=(500, 3 * standins.FADE)))))
    assert pieces[:, : standins.FADE].var() == pytest.approx(1, abs=4 * np.sqrt(2 / 200_000))


@pytest.mark.parametrize(
    ("model", "piece"), [(standins.tower, 6000), (standins.mooring, 72000)]
)
def test_joins_add_no_jumps_and_no_cycles(model, piece):
    stress = np.concatenate(list(model(seed=0, days=3)))
    steps = np.abs(np.diff(stress, append=0)).reshape(-1, piece)[:-1]
    assert steps[:, -1].mean() < 1.5 * steps.mean()
    turns = np.bincount(fl.find_reversals(stress) % piece // standins.FADE)
    assert turns[0] < turns[1:].mean() * 1.1


def test_one_pass_equals_counting_each_subset_afresh():
    def laws(cycles):
        return {("none", 5): fl.miner_damage(cycles, fl.SNCurve(5))}

    days, edges = list(standins.tower(seed=0, days=3)), np.linspace(-300, 300, 31)
    survey = subsets.survey("tower", days, laws, (edges, edges))
    stress = np.concatenate(days)
    whole = fl.count_rainflow(stress)
    for subset, blocks in subsets.LENGTHS.items():
        parts = np.split(stress, range(blocks * 12000, stress.size, blocks * 12000))
        for residue in ("half", "repeat"):
            damage = sum(laws(fl.count_rainflow(part, residue))["none", 5] for part in parts)
            found = survey.ratios.loc[(3, subset, residue), ("none", 5)]
            assert found == pytest.approx(damage / laws(whole)["none", 5], rel=1e-12)
    np.testing.assert_array_equal(
        survey.matrix, fl.range_mean_matrix(whole, edges=(edges, edges))[0]
    )


def test_residues_treated_at_once_equal_those_treated_one_by_one():
    left = [residues.split(load)[1] for load in random_loads(200, longest=20, seed=0)]
    left.append(np.array([3.0]))
    for name, at_once in [("half", subsets.half_cycles), ("repeat", subsets.repeating)]:
        each = fl.Cycles.concatenate(fl.count_rainflow(x, name) for x in left)
        assert residues.totals(at_once(left)) == residues.totals(each)
        assert len(at_once([])) == 0


def test_the_quick_ratios_equal_counting_afresh():
    def damage(load):
        return fl.miner_damage(fl.count_rainflow(load), fl.SNCurve(5))

    days = list(standins.tower(seed=0, days=2, every=5))
    blocks = np.reshape(days, (288, -1))
    extremes = np.concatenate([x[(x == x.min()) | (x == x.max())] for x in blocks])
    apart, whole = sum(map(damage, blocks)), damage(blocks.ravel())
    expected = apart / whole, (apart + damage(extremes)) / whole
    assert subsets.ten_minute_ratios(days, 5) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
def test_the_names_of_the_first_release_give_today_s_modules(tmp_path):
    folder = tmp_path / "notebooks/support"
    shutil.copytree(Path(__file__).parents[1] / "notebooks/support", folder)
    released = [Path(name) for name in first_release.FILES if "/support/" in name]
    names = [path.stem for path in released if path.stem != "__init__"]
    for name in names:  # as an upgrade leaves them behind
        (folder / f"{name}.py").write_text("raise ImportError('the old file')")
    script = f"""
import sys, support
assert "numpy" not in sys.modules
from support.examples import DATA
from support import {", ".join(names)}
from support.drawings import steps as same
assert steps is same
print(DATA)
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=folder.parent, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert Path(run.stdout.strip()) == tmp_path.resolve() / "data"


def test_the_load_with_one_positive_peak_is_as_its_source_describes_it():
    _, load = one_positive_peak()
    cycles = fl.count_rainflow(load)
    assert load.mean() == pytest.approx(0, abs=1e-9)
    assert np.sum(load[fl.find_reversals(load)] > 0) == 1
    assert cycles[cycles.peak < 0].total == 5
