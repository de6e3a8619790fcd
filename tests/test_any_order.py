"""`fatiguelib life --any-order`, against every order of a few events."""

import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fatiguelib as fl
from fatiguelib.cli import main

CURVES = {
    "--m 3": fl.SNCurve(3),
    "--m 1": fl.SNCurve(1),
    "--m 0.5": fl.SNCurve(0.5),
    "--m 3 --knee 5 --m2 5": fl.SNCurve(3, knee=5, m2=5),
    "--m 3 --knee 8 --m2 5 --cutoff 4": fl.SNCurve(3, knee=8, m2=5, endurance=4),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bound(runs, options):
    """Return the result for runs that each occur once a year."""
    for i, run in enumerate(runs):
        np.save(f"{i}.npy", np.array(run, dtype=float))
    rows = [f"{i}.npy,1" for i in range(len(runs))]
    Path("cases.csv").write_text("\n".join(["file,occurrences", *rows]))
    command = f"life cases.csv --any-order --n-eq 1 --json {options}"
    done = CliRunner().invoke(main, command, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def every_count(runs, gate):
    """Yield the gated count of the joined runs in each order, open and repeating."""
    for order in permutations(runs):
        load = np.concatenate(order)
        yield fl.count_rainflow(load[fl.find_reversals(load, gate)])
        repeating = fl.count_rainflow(load, "repeat")
        yield repeating[repeating.range >= gate]


def test_runs_that_are_smaller_than_the_gate_still_join():
    result = bound([[4, 0, 4], [8, 12, 8]], "--m 3 --K 1e6 --gate 5")
    assert result["life_years"] is None
    assert result["shortest_life_years"] == pytest.approx(1e6 / 12**3)
    assert result["largest_equivalent_load"] == pytest.approx(12)


@pytest.mark.parametrize("gate", [5, 1e9])
def test_a_gate_above_every_range_leaves_no_damage(gate):
    result = bound([[0, 1, 0], [3, 4, 3]], f"--m 40 --K 1 --gate {gate}")
    assert (result["shortest_life_years"], result["largest_equivalent_load"]) == (None, 0)


def test_a_range_that_passes_the_gate_by_rounding_is_counted():
    result = bound([[0.2, 0.2], [0.3, 0.3]], "--m 3 --K 1 --gate 0.1")
    assert result["shortest_life_years"] == pytest.approx(1000)


def test_a_large_offset_loses_no_equivalent_load():
    result = bound([[1e9, 1e9], [1e9 + 2, 1e9 + 2]], "--m 60")
    assert result["largest_equivalent_load"] == pytest.approx(2)


@pytest.mark.parametrize("number", range(len(CURVES)))
def test_no_order_beats_the_bound_with_or_without_a_gate(number):
    rng, (options, curve) = np.random.default_rng(number), list(CURVES.items())[number]
    for case in range(24):
        sizes = rng.integers(2, 7, size=rng.integers(1, 5))
        runs = [rng.uniform(0, 5, size) + rng.uniform(0, 8) for size in sizes]
        if case % 2:
            runs = [run.round() for run in runs]  # ties, also with the gate and the corners
        gate, factor = rng.choice([0, 1, 2, 3, 5, 8]), rng.choice([0.5, 1, 2])
        residue = rng.choice(["half", "repeat", "discard"])
        more = f"--K 1 --factor {factor} --gate {gate} --residue {residue}"
        result = bound(runs, f"{options} {more}")
        most = 1 / (result["shortest_life_years"] or np.inf)
        largest = result["largest_equivalent_load"]
        for cycles in every_count(runs, gate):
            stress = fl.Cycles(factor * cycles.valley, factor * cycles.peak, cycles.count)
            assert fl.miner_damage(stress, curve) <= most * (1 + 1e-9)
            assert fl.equivalent_load(cycles, curve.m) <= largest * (1 + 1e-9)
