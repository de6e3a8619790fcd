"""The speed of the bound that `fatiguelib life --any-order` adds."""

import time
import tracemalloc

import numpy as np

import fatiguelib as fl
from fatiguelib.joins import damage_of_joins


def any_order(runs=2000, m=4):
    """Return the seconds of CPU and the peak MB for different residues of 25 points."""
    rng = np.random.default_rng(1)
    residues = []
    for _ in range(runs):
        growing, dying = np.sort(rng.rayleigh(size=13)), -np.sort(-rng.rayleigh(size=12))
        swings = np.append(growing, dying) * (-1) ** np.arange(25) * rng.choice([-1, 1])
        residues.append(rng.uniform(20, 80) + rng.uniform(2, 10) * swings)
    repeats, curve = rng.exponential(size=runs), fl.SNCurve(m)

    start = time.process_time()
    damage_of_joins(residues, repeats, curve)
    seconds = time.process_time() - start

    tracemalloc.start()  # in a second call, because tracing is slow
    damage_of_joins(residues, repeats, curve)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak / 1e6
