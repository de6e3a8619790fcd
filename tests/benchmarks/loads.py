"""The loads that the benchmarks count."""

import numpy as np
from scipy.signal import butter, sosfilt


def white(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def smooth(n, seed=0):
    """Low-passed noise with about one reversal in ten samples."""
    return sosfilt(butter(8, 0.122, output="sos"), white(n, seed))


def constant_amplitude(n):
    return np.tile([1.0, -1.0], n // 2)


def quantised(n):
    """The smooth load in about 30 steps: many plateaus and ties."""
    return np.round(10 * smooth(n))


def converging_diverging(n):
    """Nothing closes in the first half, and the second half closes it all."""
    return constant_amplitude(n) * (1 + np.abs(np.arange(n) - n // 2))


def diverging_converging(n):
    """Nothing ever closes: the whole load is residue."""
    return constant_amplitude(n) * (n - np.abs(np.arange(n) - n // 2))


LOADS = {
    "white noise": white,
    "smooth": smooth,
    "constant amplitude": constant_amplitude,
    "quantised": quantised,
    "converging-diverging": converging_diverging,
    "diverging-converging": diverging_converging,
}
