"""From cycles to damage: S-N curves, Miner's sum and the damage-equivalent load."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, check_choice, check_positive
from .cycles import Cycles


@dataclass(frozen=True)
class SNCurve:
    """An S-N curve: N cycles of size S are fatal when N S^m = K.

    Parameters
    ----------
    m, K
        The slope (Wöhler exponent) and the constant.
    measure
        Whether the curve's S is a ``"range"`` or an ``"amplitude"``. Mixing up the two
        changes the damage by a factor 2^m.

    Examples
    --------
    >>> print(f"{SNCurve(m=3, K=1e12).life(100):.0f}")
    1000000
    """

    m: float
    K: float = 1.0
    _: KW_ONLY
    measure: Literal["range", "amplitude"] = "range"

    def __post_init__(self) -> None:
        check_positive(self.m, "m")
        check_positive(self.K, "K")
        check_choice(self.measure, "measure", ("range", "amplitude"))

    def damage(self, ranges: ArrayLike) -> Floats:
        """Return the damage 1/N of one cycle of each range, whatever the curve's measure."""
        size = np.abs(np.asarray(ranges, dtype=np.float64))
        if self.measure == "amplitude":
            size = size / 2
        return np.asarray(size**self.m / self.K)

    def life(self, ranges: ArrayLike) -> Floats:
        """Return the number of cycles to failure at each range."""
        with np.errstate(divide="ignore"):
            return 1 / self.damage(ranges)


def miner_damage(cycles: Cycles, curve: SNCurve) -> float:
    """Add up the damage of the cycles (Palmgren–Miner; Bierbooms, Eq. 1). Failure is at 1.

    A negative range, which only a conventional peak count gives, counts by its size.

    Examples
    --------
    >>> miner_damage(Cycles([0, 0], [2, 4], [1, 0.5]), SNCurve(m=3, K=100))
    0.4
    """
    return float(np.sum(cycles.count * curve.damage(cycles.range)))


def equivalent_load(cycles: Cycles, m: float, n_eq: float = 1.0) -> float:
    """Return the range of which `n_eq` cycles do the same damage (DEL; Bierbooms, Eq. 11).

    For the DEL at a frequency f of a record that lasts T, take ``n_eq = f * T``.

    Examples
    --------
    >>> equivalent_load(Cycles([-5], [5], 16), m=4, n_eq=1)
    20.0
    """
    check_positive(m, "m")
    check_positive(n_eq, "n_eq")
    size = np.abs(cycles.range)
    largest = size.max(initial=0.0)
    if largest == 0:
        return 0.0
    # Relative to the largest range, the powers can neither overflow nor all vanish.
    return float(largest * (np.sum(cycles.count * (size / largest) ** m) / n_eq) ** (1 / m))
