"""Experiments on a recorded signal: take a band out of it, or compare it with Gaussian ones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.signal import welch

from fatiguelib.checks import Floats


def without_band(signal: Floats, rate: float, low: float, high: float) -> Floats:
    """Remove the frequencies from `low` to `high`, in Hz."""
    frequency = np.fft.rfftfreq(signal.size, 1 / rate)
    kept = (frequency < low) | (frequency > high)
    return np.fft.irfft(np.fft.rfft(signal) * kept, signal.size)


def strongest_frequency(signal: Floats, rate: float, above: float) -> float:
    """Return the frequency at which the spectrum is highest, of those above a limit."""
    frequency, density = welch(signal, rate, nperseg=1024)
    return float(frequency[np.argmax(density * (frequency > above))])


def gaussian_twins(signal: Floats, number: int, rng: np.random.Generator) -> Floats:
    """Return surrogates: rows with the harmonics of a signal, random phases and no mean."""
    terms = np.fft.rfft(signal - signal.mean())
    phases = rng.uniform(0, 2 * np.pi, (number, terms.size))
    return np.fft.irfft(terms * np.exp(1j * phases), signal.size)


def oddness(signal: Floats, number: int, rng: np.random.Generator) -> Floats:
    """Say how unusual a signal's skewness and kurtosis are, among `number` surrogates.

    The measure is the sum of their squared standard scores. The signal's own comes first,
    and then that of each surrogate.
    """
    rows = np.vstack([signal - signal.mean(), gaussian_twins(signal, number, rng)])
    z = rows / rows.std(axis=1, keepdims=True)
    cubes = z * z * z
    moments = np.column_stack([cubes.mean(axis=1), (cubes * z).mean(axis=1)])
    scores = (moments - moments.mean(axis=0)) / moments.std(axis=0)
    return np.asarray(np.sum(scores**2, axis=1))


def surrogate_ranks(
    signals: Sequence[Floats], number: int, rng: np.random.Generator
) -> tuple[NDArray[np.int_], int]:
    """Rank each signal among `number` Gaussian surrogates, and then all the signals together.

    Rank 1 has the most unusual skewness and kurtosis. The joint rank is that of the sum of
    the signals' scores.
    """
    scores = np.array([oddness(signal, number, rng) for signal in signals])
    total = scores.sum(axis=0)
    return np.sum(scores >= scores[:, :1], axis=1), int(np.sum(total >= total[0]))
