"""Gaussian loads for the chapter on tightness, and ways to measure their gap.

The gap is the crossing-consistent damage divided by the rainflow damage. The two families of
spectra each have a member for every regularity factor from 0.15 up.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import next_fast_len
from scipy.optimize import brentq
from scipy.stats import t

import fatiguelib as fl
from fatiguelib import gaussian
from fatiguelib.checks import Floats, as_finite
from fatiguelib.gaussian import Spectrum

from .sampling import log_jackknife

DURATION, RATE = 4096, 32  # s and Hz; no spectrum reaches past 1 Hz


def power_law(regularity: float) -> Spectrum:
    """A power of the frequency, from 0.01 to 1 Hz: broad if it falls, narrow if it rises."""
    f = np.geomspace(0.01, 1, 400)
    power = brentq(lambda p: Spectrum(f, f**p).regularity - regularity, -2.8, 40)
    return Spectrum(f, f**power)


def two_bands(regularity: float) -> Spectrum:
    """A slow swing near 0.05 Hz and a vibration near 1 Hz, in the proportion that is needed."""

    def mix(slow: float) -> Spectrum:
        return Spectrum([0.04, 0.06, 0.061, 0.899, 0.9, 1], [slow, slow, 0, 0, 1, 1])

    return mix(brentq(lambda slow: mix(slow).regularity - regularity, 0, 2000))


def simulate(spectrum: Spectrum, rng: np.random.Generator, number: int = 20) -> list[Floats]:
    """Return the reversals of independent records, in standard deviations."""
    signals = (gaussian.simulate(spectrum, DURATION, RATE, rng) for _ in range(number))
    return [x[fl.find_reversals(x)] / spectrum.std for x in signals]


def kaimal(lowest: float = 1 / 1200) -> Spectrum:
    """The wind of the chapter on Gaussian loads, from a lowest frequency up to 10 Hz."""
    return Spectrum.kaimal(np.geomspace(lowest, 10, 2000), mean_speed=13, std=1)


def histories(spectrum: Spectrum, reversals: int, rng: np.random.Generator) -> list[Floats]:
    """Return 20 independent histories of so many reversals, in standard deviations."""
    rate = 16 * spectrum.frequency[-1]
    seconds = 1.1 * reversals / (2 * spectrum.peak_rate)  # with a tenth to spare
    duration = next_fast_len(round(seconds * rate), real=True) / rate
    signals = (gaussian.simulate(spectrum, duration, rate, rng) for _ in range(20))
    return [x[fl.find_reversals(x)[:reversals]] / spectrum.std for x in signals]


def damages(load: ArrayLike, slopes: Sequence[float], repeat: bool = False) -> Floats:
    """Return two rows, the bound and the rainflow damage, with a column for each slope."""
    ends: Literal["half", "repeat"] = "repeat" if repeat else "half"
    counts = fl.count_crossing_consistent(load, ends), fl.count_rainflow(load, residue=ends)
    curves = [fl.SNCurve(m) for m in slopes]
    return np.array([[fl.miner_damage(cycles, curve) for curve in curves] for cycles in counts])


def gaps_with_intervals(
    records: Sequence[Floats], slopes: Sequence[float], comparisons: int = 1
) -> dict[float, Floats]:
    """Join the records. For each slope, return the gap and the ends of its 99 % interval."""

    def gaps(some: list[Floats]) -> Floats:
        bound, rainflow = damages(np.concatenate(some), slopes)
        return np.asarray(bound / rainflow)

    rows = np.transpose(log_jackknife(gaps, records, comparisons))
    return dict(zip(slopes, rows, strict=True))


def widened(interval: Floats, comparisons: int) -> Floats:
    """Widen a lone 99 % interval from 20 records, so that so many of them hold together.

    The interval is given and returned as (value, low, high).
    """
    factor = t.ppf(1 - 0.005 / comparisons, 19) / t.ppf(0.995, 19)
    value = interval[0]
    return np.asarray(value * (interval / value) ** factor)


def crossings_and_passages(load: ArrayLike) -> tuple[int, int]:
    """Return the fewest crossings of any level, and the passages between the two extremes.

    Both directions count. As the slope grows, the gap tends to the ratio of the two numbers.
    """
    x = as_finite(load)
    heights = np.unique(x)
    levels = (heights[:-1] + heights[1:]) / 2
    crossings = fl.upcrossings(x, levels) + fl.upcrossings(x[::-1], levels)
    extremes = x[(x == heights[0]) | (x == heights[-1])]
    return int(crossings.min()), int(np.count_nonzero(np.diff(extremes)))


def damages_of_pieces(
    records: Sequence[Floats],
    lengths: Sequence[int],
    slopes: Sequence[float],
    repeat: bool = False,
) -> list[Floats]:
    """Cut up to 16 pieces of each length from each record, and add up their `damages`.

    Each record gives an array that is indexed by length, (bound, rainflow) and slope.
    """

    def total(record: Floats, length: int) -> Floats:
        starts = range(0, record.size, max(length, record.size // 16))
        pieces = [damages(record[i : i + length], slopes, repeat) for i in starts]
        return np.asarray(np.sum(pieces, axis=0))

    return [np.array([total(record, length) for length in lengths]) for record in records]


def pooled_gap(totals: Sequence[Floats]) -> Floats:
    """Return the gap by length and slope, from the arrays of `damages_of_pieces`."""
    total = np.sum(totals, axis=0)
    return np.asarray(total[:, 0] / total[:, 1])
