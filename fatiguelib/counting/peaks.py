"""Conventional peak counting: the highest peak goes with the lowest valley, and so on."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import Floats, Indices, as_floats, check_choice, check_finite
from ..cycles import Cycles
from ..reversals import find_reversals

Variant = Literal["astm", "all", "mean-crossing", "bierbooms"]


def select_peaks(
    load: ArrayLike, reference: float | None = None, variant: Variant = "astm"
) -> tuple[Indices, Indices]:
    """Find the peaks and the valleys that a peak count uses (ASTM E1049, 5.2).

    Parameters
    ----------
    load
        The history.
    reference
        The reference load; by default the mean of the samples.
    variant
        ``"astm"``: peaks above the reference and valleys below it (5.2.1).
        ``"all"``: every peak and valley, wherever it lies (5.2.1).
        ``"mean-crossing"``: the extreme of each excursion from the reference (5.2.2).
        These three leave out the end points, as the standard does.
        ``"bierbooms"``: peaks above the reference and every valley, end points included.
        This is the reading that gives Table 1 and Fig. 11 of Bierbooms (2026).

    Returns
    -------
    The sample indices of the peaks, and those of the valleys.

    Examples
    --------
    >>> select_peaks([0, 3, 1, 2, -2, 0], reference=0)
    (array([1, 3]), array([4]))
    """
    check_choice(variant, "variant", ("astm", "all", "mean-crossing", "bierbooms"))
    load = as_floats(load)
    index = find_reversals(load)
    level = reference_load(load, reference)
    if index.size < 2:
        return index[:0], index[:0]
    x = load[index]
    is_peak = np.append(x[:-1] > x[1:], x[-1] > x[-2])
    if variant == "bierbooms":
        return index[is_peak & (x > level)], index[~is_peak]
    counted = np.ones(x.size, dtype=bool)
    counted[[0, -1]] = False
    if variant != "all":
        counted &= np.where(is_peak, x > level, x < level)
    if variant == "mean-crossing":
        counted = _extreme_of_each_excursion(x - level, counted)
    return index[counted & is_peak], index[counted & ~is_peak]


def count_peaks(
    load: ArrayLike, reference: float | None = None, variant: Variant = "astm"
) -> Cycles:
    """Derive full cycles from a peak count (ASTM E1049, 5.2.3).

    The highest peak is paired with the lowest valley, then the next two, until peaks or
    valleys run out. The arguments are those of `select_peaks`. With ``"all"`` and
    ``"bierbooms"`` a peak may meet a valley above it, which gives a negative range.

    Examples
    --------
    >>> count_peaks([0, 3, -1, 2, -2, 1, 0], reference=0).tally()
    {3.0: 1.0, 5.0: 1.0}
    """
    load = as_floats(load)
    peaks, valleys = select_peaks(load, reference, variant)
    n = min(peaks.size, valleys.size)
    return Cycles(np.sort(load[valleys])[:n], np.sort(load[peaks])[::-1][:n])


def reference_load(load: Floats, reference: float | None) -> float:
    """Return the reference load that was given, or else the mean (ASTM E1049, 3.2.2)."""
    if reference is None:
        return float(load.mean()) if load.size else 0.0
    check_finite(reference, "reference")
    return reference


def _extreme_of_each_excursion(x: Floats, counted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the `counted` points between two zero crossings of `x`, keep the first largest."""
    off = np.flatnonzero(x != 0)  # touching the reference is not crossing it
    crossed = np.diff(x[off] > 0, prepend=x[off[0]] < 0)
    excursion = np.cumsum(crossed) - 1
    size = np.abs(x[off]) * counted[off]
    largest = np.maximum.reduceat(size, np.flatnonzero(crossed))
    winners = np.flatnonzero(counted[off] & (size == largest[excursion]))
    kept = np.zeros_like(counted)
    kept[off[winners[np.diff(excursion[winners], prepend=-1) > 0]]] = True
    return kept
