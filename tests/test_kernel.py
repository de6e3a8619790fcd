"""The tuned loops against the plain rules, at lengths that reach every path."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from strategies import rows

import fatiguelib as fl
from fatiguelib.counting import rules
from fatiguelib.engine import jit, kernel
from fatiguelib.engine.buffers import SHORT

NOISE = np.random.default_rng(0).standard_normal(2 * kernel.BLOCK + 99)


@st.composite
def long_loads(draw, longest=3 * kernel.BLOCK):
    """Stretches of several kinds, cut near the ends of words and of blocks."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    ends = [n + k for n in (32, 64, 128, kernel.BLOCK, 2 * kernel.BLOCK) for k in range(-2, 4)]
    n = rng.choice([n for n in ends if n < longest] if draw(st.booleans()) else longest)
    t, noise = np.arange(n), rng.standard_normal(n)
    zigzag = (-1.0) ** t
    kinds = [
        noise,
        noise.round(),
        noise.cumsum(),
        noise.cumsum().round(),
        zigzag,
        zigzag * rng.integers(1, 4, n),  # ties without plateaus
        zigzag * np.abs(t - n // 2),
        zigzag * (t % 70),
        0 * t,
        t,
    ]
    picks = draw(st.lists(st.integers(0, len(kinds) - 1), min_size=1, max_size=3))
    return np.array(kinds)[np.array(picks)[t * len(picks) // max(n, 1)], t]


@given(long_loads())
def test_reversals(load):
    assert fl.find_reversals(load).tolist() == rules.reversals(load.tolist())


@given(long_loads(6000), st.lists(st.integers(0, 6000), max_size=3).map(sorted))
@example(NOISE, [kernel.BLOCK + 1])
@example(NOISE.round(), [kernel.BLOCK + 1])
def test_cycles_indices_and_residue(load, cuts):
    steps = list(rules.four_point_steps(load))
    expected, stream = rows(rules.cycles_of(load, steps)), fl.RainflowStream()
    assert rows(fl.count_rainflow(load, "discard")) == expected
    assert rows(fl.Cycles.concatenate(map(stream.feed, np.split(load, cuts)))) == expected
    assert stream.residue.tolist() == [load[i] for step in steps[-1:] for i in step.after]


@given(long_loads())
def test_the_ends_of_blocks_change_nothing(load):
    """The plain rules would take minutes here, so the judge is a stream of short pieces."""
    stream = fl.RainflowStream()
    closed = [stream.feed(piece) for piece in np.array_split(load, 20)]
    assert rows(fl.count_rainflow(load)) == rows(
        fl.Cycles.concatenate([*closed, stream.finish()])
    )


@given(long_loads())
def test_one_call_gives_what_a_stream_gives(load):
    stream = fl.RainflowStream()
    closed = stream.feed(load)
    assert rows(fl.count_rainflow(load)) == rows(closed + stream.finish())
    sums, number, residue = kernel.close_and_sum(load, np.array([[1.0, 0, 0, 0], [3, 0, 0, 0]]))
    assert (number, residue.tolist()) == (len(closed), stream.residue.tolist())
    expected = [closed.range.sum(), np.sum(closed.range**3)]
    assert sums.sum(axis=1) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
@settings(max_examples=40)
@given(long_loads(2000))
@example(NOISE[: kernel.BLOCK + 99])
@example(NOISE[: kernel.BLOCK + 99].round())
def test_interpreted_and_compiled_loops_agree_row_for_row(load):
    def results():
        counts = [count(load).to_frame().to_numpy().tolist() for count in fl.METHODS.values()]
        restricted = fl.count_level_crossings(load, [-1, 1], 0, [0, 0])
        damage = fl.count_segments([load], [fl.SNCurve(3, knee=1, m2=5)]).damage.tolist()
        return counts, fl.find_reversals(load, gate=1).tolist(), restricted.tolist(), damage

    compiled = results()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "budget", 10**9)
        assert results() == compiled


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize(
    "where", [0, 1, 63, 64, 65, *range(kernel.BLOCK - 2, kernel.BLOCK + 2), -2, -1]
)
@pytest.mark.parametrize("every", [2, 1000, 10**6])
@pytest.mark.parametrize("size", [SHORT, 2 * kernel.BLOCK + 800])
def test_a_bad_value_is_found_anywhere(bad, where, every, size):
    load, where = np.random.default_rng(0).standard_normal(size), where % size
    load[where::every] = bad
    for function in (
        fl.count_rainflow,
        fl.find_reversals,
        fl.RainflowStream().feed,
        lambda load: fl.count_segments([load], [fl.SNCurve(3)]),
    ):
        with pytest.raises(ValueError, match=f"position {where}$"):
            function(load)


@pytest.mark.slow
def test_no_loop_leaves_its_arrays(tmp_path):
    """Compiled code checks no index, unless it is asked to."""
    code = """
import numpy as np, fatiguelib as fl
from fatiguelib.engine import jit, kernel
jit.budget = 0
block = kernel.BLOCK
for n in (0, 1, 2, 65, block - 1, block, block + 1, 2 * block, 17 * block):
    t = np.arange(n)
    for size in (1, 1 + t, 1 + abs(t - n // 2), np.where(t < n - 1, n - t, 2 * n)):
        load = (-1.0) ** t * size
        assert fl.count_rainflow(load).total == max(n - 1, 0) / 2
        assert fl.count_segments([load], [fl.SNCurve(3)]).cycles == max(n - 1, 0) / 2
"""
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


@pytest.mark.slow
def test_it_works_where_nothing_can_be_cached(tmp_path):
    """A file in place of each cache folder stops even the root user from writing there."""
    package = tmp_path / "fatiguelib"
    shutil.copytree(Path(fl.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    for module in package.rglob("__init__.py"):
        module.with_name("__pycache__").touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(package / "__pycache__"))
    code = "import fatiguelib as f; print(f.__file__, f.count_rainflow([0, 1] * 50_000).total)"
    environment = os.environ | blocked | {"NUMBA_CACHE_DIR": ""}
    shown = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    assert shown.decode().split() == [str(package / "__init__.py"), "49999.5"]
    assert not list(tmp_path.rglob("*.nbi"))
