"""Gaussian loads: spectra, simulation, and what theory predicts for their cycles.

Frequencies are in Hz and spectra are one-sided. Equation numbers are those of the
appendix of Bierbooms (2026).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .checks import Floats, as_finite, as_rising, check_positive, check_room
from .damage import SNCurve


class Spectrum:
    """A one-sided power spectral density, linear between its points and zero outside them.

    Examples
    --------
    >>> white = Spectrum.band(0, 1)
    >>> round(white.std, 3), round(white.regularity, 3)
    (1.0, 0.745)
    """

    def __init__(self, frequency: ArrayLike, density: ArrayLike) -> None:
        self.frequency = as_rising(frequency, "frequency").copy()
        self.density = as_finite(density, "density").copy()
        if self.density.size != self.frequency.size:
            raise ValueError("frequency and density must have the same length")
        if self.frequency[0] < 0 or self.density.min() < 0 or self.density.max() == 0:
            raise ValueError("a spectrum needs some power, and no negative value")

    @classmethod
    def band(cls, low: float, high: float, std: float = 1.0) -> "Spectrum":
        """Spread the variance evenly between two frequencies."""
        check_positive(std, "std")
        check_positive(high - low, "high - low")
        return cls([low, high], [std**2 / (high - low)] * 2)

    @classmethod
    def kaimal(
        cls, frequency: ArrayLike, mean_speed: float, std: float, length: float = 340.2
    ) -> "Spectrum":
        """The Kaimal spectrum of wind turbulence, with its length scale in metres.

        `std` belongs to the whole spectrum; the part within `frequency` has less.
        """
        for name, value in {"mean_speed": mean_speed, "std": std, "length": length}.items():
            check_positive(value, name)
        f, scale = as_rising(frequency, "frequency"), length / mean_speed
        return cls(f, 4 * std**2 * scale / (1 + 6 * np.abs(f) * scale) ** (5 / 3))

    def moment(self, order: int) -> float:
        """Return the integral of f^order times the density."""
        check_positive(order, "order", or_zero=True)
        # Gauss-Legendre quadrature is exact for a polynomial on each linear piece.
        nodes, weights = np.polynomial.legendre.leggauss(order // 2 + 2)
        half = np.diff(self.frequency)[:, None] / 2
        f = self.frequency[:-1, None] + half * (1 + nodes)
        density = np.interp(f, self.frequency, self.density)
        return float(np.sum(half * weights * f**order * density))

    @property
    def std(self) -> float:
        """The standard deviation σ of the signal."""
        return math.sqrt(self.moment(0))

    @property
    def upcrossing_rate(self) -> float:
        """Up-crossings of the mean per second."""
        return math.sqrt(self.moment(2) / self.moment(0))

    @property
    def peak_rate(self) -> float:
        """Peaks per second."""
        return math.sqrt(self.moment(4) / self.moment(2))

    @property
    def regularity(self) -> float:
        """The regularity factor α: mean up-crossings per peak, 1 for a narrow band."""
        return self.upcrossing_rate / self.peak_rate


def simulate(
    spectrum: Spectrum, duration: float, rate: float, seed: int | np.random.Generator
) -> Floats:
    """Draw a Gaussian signal of zero mean: a sum of harmonics of 1/`duration`.

    Each harmonic carries the variance of the frequencies nearest to it, so together they
    have all of the spectrum's. What is too slow for the record goes to the first harmonic.

    Amplitudes are random as well as phases, which makes the signal exactly Gaussian. It
    repeats after `duration` seconds. `rate` is the sampling rate in Hz; samples miss the
    true peaks unless it is many times the highest frequency.

    Examples
    --------
    >>> simulate(Spectrum.band(0, 1), duration=60, rate=20, seed=1).shape
    (1200,)
    """
    _check_spectrum(spectrum)
    check_positive(duration, "duration")
    check_positive(rate, "rate")
    check_room(duration * rate, f"{duration * rate:.3g} samples")
    if rate < 2 * spectrum.frequency[-1]:
        raise ValueError(f"rate must be at least {2 * spectrum.frequency[-1]:g} Hz")
    n = round(duration * rate)
    # The harmonics do not depend on the rate: one seed gives one signal, sampled differently.
    variance = _harmonic_variances(spectrum, step=rate / max(n, 1))
    cosine, sine = np.random.default_rng(seed).standard_normal((variance.size, 2)).T
    terms = np.zeros(n // 2 + 1, dtype=complex)
    terms[1 : variance.size + 1] = np.sqrt(variance) * (cosine - 1j * sine) * n / 2
    if n % 2 == 0:
        terms[-1] *= 2  # the harmonic at half the sampling rate has no mirror image
    return np.fft.irfft(terms, n)


def _harmonic_variances(spectrum: Spectrum, step: float) -> Floats:
    """Integrate a spectrum over bins that are centred on `step`, twice `step`, and so on."""
    low, high = spectrum.frequency[0], spectrum.frequency[-1]
    slack = 1e-6  # in steps: a band's edge may miss a harmonic or a border by rounding
    if math.floor(high / step + slack) < max(1, math.ceil(low / step - slack)):
        raise ValueError("duration is too short: no harmonic falls within the spectrum")
    count = math.ceil(high / step - 0.5 - slack)
    borders = step * (np.arange(1, count) + 0.5)
    # Cut the spectrum into straight pieces, each within one bin.
    cuts = np.union1d(spectrum.frequency, borders[borders > low])
    middle = (cuts[:-1] + cuts[1:]) / 2
    area = np.interp(middle, spectrum.frequency, spectrum.density) * np.diff(cuts)
    bins = np.searchsorted(borders, middle)
    return np.asarray(np.bincount(bins, weights=area, minlength=count), dtype=np.float64)


def peak_density(u: ArrayLike, std: float, regularity: float) -> Floats:
    """Rice's probability density of the peaks (Eq. A.2). For the valleys, pass −v (Eq. A.3).

    Examples
    --------
    >>> print(f"{peak_density(0, std=1, regularity=0):.4f}")  # a normal density
    0.3989
    """
    check_positive(std, "std")
    if not 0 <= regularity <= 1:
        raise ValueError(f"regularity must lie between 0 and 1, not {regularity}")
    z, width = np.asarray(u, dtype=np.float64) / std, math.sqrt(1 - regularity**2)
    if width == 0:
        return rayleigh_density(u, std)
    normal = width * np.exp(-((z / width) ** 2) / 2) / math.sqrt(2 * math.pi)
    rayleigh = regularity * z * np.exp(-(z**2) / 2) * ndtr(regularity * z / width)
    return np.asarray((normal + rayleigh) / std)


def rayleigh_density(amplitude: ArrayLike, std: float) -> Floats:
    """The Rayleigh density of amplitudes, with scale `std` (Eq. A.5)."""
    check_positive(std, "std")
    z = np.maximum(np.asarray(amplitude, dtype=np.float64) / std, 0)
    return np.asarray(z * np.exp(-(z**2) / 2) / std)


def narrow_band_damage(spectrum: Spectrum, duration: float, m: float, K: float = 1.0) -> float:
    """The mean damage of one Rayleigh cycle per mean up-crossing (Eq. A.7).

    It bounds the mean damage of every crossing-consistent count. The S-N curve is
    N S^m = K, with S a range.
    """
    _check_spectrum(spectrum)
    check_positive(duration, "duration")
    check_positive(m, "m")
    # The one range that does the mean damage of a cycle. Its power may overflow; this cannot.
    size = math.sqrt(8) * spectrum.std * math.exp(math.lgamma(1 + m / 2) / m)
    return float(spectrum.upcrossing_rate * duration * SNCurve(m, K).damage(size))


def dirlik_damage(spectrum: Spectrum, duration: float, m: float, K: float = 1.0) -> float:
    """Dirlik's estimate of the mean rainflow damage, with the S-N curve of Eq. A.7.

    It was fitted to simulations, and takes the amplitudes to follow a mixture of one
    exponential and two Rayleigh densities. See Dirlik and Benasciutti, Metals 11 (2021).
    """
    narrow_band = narrow_band_damage(spectrum, duration, m, K)
    a1, a2 = _bandwidths(spectrum)
    mean_frequency = a1 * a2
    g1 = 2 * (mean_frequency - a2**2) / (1 + a2**2)
    r = (a2 - mean_frequency - g1**2) / (1 - a2 - g1 + g1**2)
    g2 = (1 - a2 - g1 + g1**2) / (1 - r)
    g3 = 1 - g1 - g2
    q = 1.25 * g1  # Dirlik's longer expression for Q reduces to this
    log_gammas = math.lgamma(1 + m) - math.lgamma(1 + m / 2)
    exponential = (q * math.exp(log_gammas / m) / 2**0.5) ** m
    return float(narrow_band / a2 * (g1 * exponential + g2 * abs(r) ** m + g3))


def tovo_benasciutti_damage(
    spectrum: Spectrum, duration: float, m: float, K: float = 1.0
) -> float:
    """The Tovo–Benasciutti estimate of the mean rainflow damage, with the weight of 2005.

    It is a weighted mean of the two bounds: the narrow-band damage, and α^(m − 1) times
    that, which approximates the simple-range count. The source is that of `dirlik_damage`.
    """
    narrow_band = narrow_band_damage(spectrum, duration, m, K)
    a1, a2 = _bandwidths(spectrum)
    fitted = 1.112 * (1 - a1) * (1 - a2) * math.exp(2.11 * a2)
    weight = (a1 - a2) * (fitted + a1 - a2) / (1 - a2) ** 2
    return float(narrow_band * (weight + (1 - weight) * a2 ** (m - 1)))


def _check_spectrum(spectrum: object) -> None:
    if not isinstance(spectrum, Spectrum):
        raise ValueError(f"expected a Spectrum, not {type(spectrum).__name__}")


def _bandwidths(spectrum: Spectrum) -> tuple[float, float]:
    """Return α₁, and α₂, which is the regularity factor."""
    if spectrum.regularity > 1 - 1e-7:
        raise ValueError("this band is too narrow for the formula; use narrow_band_damage")
    first = spectrum.moment(1) / math.sqrt(spectrum.moment(0) * spectrum.moment(2))
    return first, spectrum.regularity
