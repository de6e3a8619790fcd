"""Numba and h5py have no wheels for some platforms, and the library does without them."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import fatiguelib as fl
from fatiguelib.engine import jit

FAULTS = {
    "absent": "ModuleNotFoundError(\"No module named 'numba'\")",
    "NumPy too new": "ImportError('Numba needs NumPy 2.3 or less.\\nGot NumPy 2.4.')",
    "broken LLVM": "OSError('Could not load libllvmlite')",
}
EVERY_LOOP = """
import json, numpy as np, fatiguelib as fl
load = np.load("load.npy")
results = [count(load).to_frame().to_numpy().tolist() for count in fl.METHODS.values()]
results.append(fl.find_reversals(load, gate=1).tolist())
results.append(fl.count_level_crossings(load, [-1, 1], 0, [0, 0]).tolist())
print(json.dumps(results))
"""


def python(folder, *arguments, fault=None):
    """Run Python with every warning shown. Importing Numba raises `fault`, if there is one."""
    if fault:
        (folder / "numba.py").write_text(f"raise {fault}")
    return subprocess.run(
        [sys.executable, "-W", "always::RuntimeWarning", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
        check=True,
    )


@pytest.mark.slow
def test_a_long_load_gives_the_same_results_and_one_warning(tmp_path):
    pytest.importorskip("numba", exc_type=ImportError)
    noise = np.random.default_rng(0).standard_normal(jit.LONG // 2)
    np.save(tmp_path / "load.npy", np.concatenate([noise, noise.round()]))
    compiled = python(tmp_path, "-c", EVERY_LOOP)
    interpreted = python(tmp_path, "-c", EVERY_LOOP, fault=FAULTS["absent"])
    assert len(json.loads(compiled.stdout)[0]) > 1000
    assert interpreted.stdout == compiled.stdout
    assert compiled.stderr == ""
    assert interpreted.stderr.count("Warning") == 1


@pytest.mark.parametrize("fault", FAULTS)
def test_the_command_gives_the_cause_and_the_remedy_in_one_line(tmp_path, fault):
    np.save(tmp_path / "load.npy", np.sin(np.arange(jit.LONG) / 10))
    command = "from fatiguelib.cli import main; main()"
    done = python(tmp_path, "-c", command, "count", "load.npy", "--gate=1", fault=FAULTS[fault])
    (line,) = done.stderr.splitlines()
    assert line.startswith("Warning: Numba cannot be imported")
    assert FAULTS[fault].partition("(")[0] in line
    assert "pip install" in line


def test_short_loads_give_no_warning_however_many(tmp_path):
    code = """
import fatiguelib as fl
print({fl.count_rainflow([0, 1] * 500).total for _ in range(60)}, fl.engine.jit.budget < 0)
"""
    done = python(tmp_path, "-c", code, fault=FAULTS["absent"])
    assert (done.stdout.strip(), done.stderr) == ("{499.5} True", "")


def test_without_h5py_a_matlab_7_3_file_is_refused_with_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    path = tmp_path / "run.mat"
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")
    with pytest.raises(ValueError, match=r"run\.mat: .*pip install h5py.* -v7$"):
        fl.read_loads(path)
