"""The files that the commands are timed on, and the measure of a whole process."""

import subprocess
import sys

import numpy as np
import pandas as pd
from loads import smooth, white

# What a user of pandas and pyLife would write for the same equivalent load.
PANDAS_AND_PYLIFE = """
import sys
import numpy as np
import pandas as pd
from pylife.stress.rainflow import FourPointDetector, FullRecorder

load = pd.read_csv(sys.argv[1], usecols=[sys.argv[2]])[sys.argv[2]].to_numpy()
found = FourPointDetector(recorder=FullRecorder()).process(load)
closed = np.abs(found.recorder.values_to - found.recorder.values_from)
print((np.sum(closed**8) + np.sum(np.diff(found.residuals) ** 8) / 2) ** (1 / 8))
"""

# A child's peak memory starts from its parent's, so the parent must be a small process.
# The peak is that of the largest process below it, which may be a notebook's kernel.
MEASURE = """
import resource, subprocess, sys, time

start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write(path, channels):
    """Write a CSV file of time at 100 Hz and these channels."""
    frame = pd.DataFrame(channels).round(4)
    frame.insert(0, "time", np.arange(len(frame)) / 100)
    frame.to_csv(path, index=False)


def long_file(path):
    write(path, {"load": 100 * smooth(4 * 10**6)})


def wide_file(path):
    names = ["load" if i == 100 else f"channel{i}" for i in range(200)]
    write(path, {name: 100 * smooth(60_000, seed) for seed, name in enumerate(names)})


def noise_file(path):
    write(path, {"load": 100 * white(10**7)})


def measure(*arguments):
    """Run Python with these arguments. Return its output, its seconds and its peak in MB."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    output, _, last = subprocess.check_output(command, text=True).rstrip().rpartition("\n")
    seconds, peak = map(float, last.split())
    return output, seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6
