"""The load and material models that serve the notebooks on Marsh et al."""

import numpy as np
import pytest

import fatiguelib as fl
from support import hysteresis, standins, subsets


def test_sliders_obey_masing_s_rule():
    stress, strain = hysteresis.stress_strain(np.array([300.0, -300]))
    doubled = 2 * hysteresis.ramberg_osgood((300 - stress) / 2)
    np.testing.assert_allclose(strain[0] - strain, doubled, rtol=1e-4)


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
