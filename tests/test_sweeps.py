"""Counting by sweeps gives the cycles of the stack, and spares the command Numba."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fatiguelib as fl
from fatiguelib.counting.rainflow import TREATMENTS
from fatiguelib.readers.table import Channel
from fatiguelib.recordings import recording


def count_by_sweeps(load, residue):
    channel = Channel("F", "", load, None, np.arange(load.size), 0)
    return recording.Recording("a", channel, None).count("rainflow", residue, numbered=True)


def rows(cycles):
    return sorted(cycles.to_frame().to_numpy().tolist())


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=60), st.sampled_from(TREATMENTS))
def test_ties_and_plateaus_give_the_same_cycles_at_the_same_samples(load, residue):
    load = np.array(load, dtype=float)
    assert rows(count_by_sweeps(load, residue)) == rows(fl.count_rainflow(load, residue))


@pytest.mark.parametrize("decimals", [0, 9])
def test_a_long_load_gives_the_same_cycles(decimals):
    load = np.random.default_rng(0).normal(0, 3, 20_000).round(decimals)
    assert rows(count_by_sweeps(load, "half")) == rows(fl.count_rainflow(load))


def test_the_command_counts_a_long_file_without_numba(tmp_path):
    load = np.random.default_rng(0).standard_normal(300_000)
    np.save(tmp_path / "a.npy", load)
    code = (
        "import sys; from fatiguelib.cli import main\n"
        "main(['count', 'a.npy'], standalone_mode=False); print('numba' in sys.modules)"
    )
    shown = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert f"{fl.equivalent_load(fl.count_rainflow(load), 8):.6g}" in shown
    assert shown.endswith("False\n")
