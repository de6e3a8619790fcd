"""From cycles to damage: S-N curves, mean stress, Miner's sum and the equivalent load.

A new mean-stress rule goes into `correct_mean_stress`. A new shape of S-N curve needs only a
method ``damage(ranges)``, as `SNCurve` has; `miner_damage` then takes it.
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .checks import Floats, check_choice, check_positive
from .cycles import Cycles, check_cycles
from .engine import sums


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
    knee, m2
        Below the size `knee` the curve goes on, without a jump, at the slope `m2`.
    endurance
        Cycles smaller than this do no damage. Like `knee`, it is in the curve's measure.

    Examples
    --------
    >>> print(f"{SNCurve(m=3, K=1e12).life(100):.0f}")
    1000000
    >>> SNCurve(m=3, K=1e12, knee=100, m2=5, endurance=40).life([200, 50, 30]).tolist()
    [125000.0, 32000000.0, inf]
    """

    m: float
    K: float = 1.0
    _: KW_ONLY
    measure: Literal["range", "amplitude"] = "range"
    knee: float | None = None
    m2: float | None = None
    endurance: float = 0.0

    def __post_init__(self) -> None:
        check_positive(self.m, "m")
        check_positive(self.K, "K")
        check_choice(self.measure, "measure", ("range", "amplitude"))
        check_positive(self.endurance, "endurance", or_zero=True)
        if self.knee is not None and self.m2 is not None:
            check_positive(self.knee, "knee")
            check_positive(self.m2, "m2")
        elif self.knee is not None or self.m2 is not None:
            raise ValueError("give both knee and m2, the slope below it, or neither")

    @classmethod
    def through(
        cls,
        size: float,
        cycles: float,
        m: float,
        *,
        knee_cycles: float | None = None,
        m2: float | None = None,
        endurance_cycles: float | None = None,
        measure: Literal["range", "amplitude"] = "range",
    ) -> "SNCurve":
        """Make a curve as design codes quote it: by one point, and its corners in cycles.

        Parameters
        ----------
        size, cycles
            A point of the curve, at or above its knee: so many cycles of this size are fatal.
        m, m2, measure
            As for the curve itself.
        knee_cycles, endurance_cycles
            The lives at which the slope becomes `m2`, and at which damage ceases.

        Examples
        --------
        >>> weld = SNCurve.through(71, 2e6, m=3, knee_cycles=1e7, m2=5)
        >>> print(f"{weld.life(71):.3g} cycles; the knee is at {weld.knee:.2f}")
        2e+06 cycles; the knee is at 41.52
        """
        for name, value in {"size": size, "cycles": cycles, "m": m}.items():
            check_positive(value, name)
        corners = {"knee_cycles": knee_cycles, "endurance_cycles": endurance_cycles}
        for name, life in corners.items():
            if life is not None:
                check_positive(life, name)
                if life < cycles:
                    raise ValueError(f"{name} must be at least the point's {cycles:g} cycles")
        if (knee_cycles is None) != (m2 is None):
            raise ValueError("give both knee_cycles and m2, the slope beyond it, or neither")
        if not -300 < math.log10(cycles) + m * math.log10(size) < 300:
            raise ValueError(f"K = {cycles:g} × {size:g}^{m:g} fits no float; use another unit")

        def size_at(life: float) -> float:
            if knee_cycles is None or m2 is None or life <= knee_cycles:
                return float(size * (cycles / life) ** (1 / m))
            check_positive(m2, "m2")
            return float(size_at(knee_cycles) * (knee_cycles / life) ** (1 / m2))

        return cls(
            m,
            cycles * float(size) ** m,
            measure=measure,
            knee=size_at(knee_cycles) if knee_cycles else None,
            m2=m2,
            endurance=size_at(endurance_cycles) if endurance_cycles else 0.0,
        )

    def damage(self, ranges: ArrayLike) -> Floats:
        """Return the damage 1/N of one cycle of each range, whatever the curve's measure."""
        size = np.abs(np.asarray(ranges, dtype=np.float64))
        if self.measure == "amplitude":
            size = size / 2
        # 1/N = S^m / K. With S measured from the knee, both branches have the same constant.
        knee = 1.0 if self.knee is None else self.knee
        relative = size / knee
        with np.errstate(all="ignore"):
            power, K = sums.power(relative, self.m), self.K / np.float64(knee) ** self.m
            if self.m2 is not None:
                power = np.where(relative < 1, sums.power(relative, self.m2), power)
            damage = power / K
            # At a steep slope, the power or K may overflow although their ratio does not.
            # We then take the ratio by logarithms.
            too_far = ~(sums.fits(power) & sums.fits(K)) & (size > 0)
            if np.any(too_far) or not sums.fits(K):
                slope = np.where(relative < 1, self.m2 or self.m, self.m)
                log = slope * np.log(relative) + self.m * math.log(knee) - math.log(self.K)
                damage = np.where(too_far | (size == 0), np.exp(log), damage)
        return np.where(size < self.endurance, 0.0, damage) if self.endurance else damage

    def life(self, ranges: ArrayLike) -> Floats:
        """Return the number of cycles to failure at each range."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.damage(ranges)


def correct_mean_stress(
    cycles: Cycles,
    rule: Literal[
        "goodman", "goodman-whole-line", "gerber", "soderberg", "walker", "smith-watson-topper"
    ],
    strength: float | None = None,
    *,
    gamma: float | None = None,
) -> Cycles:
    """Replace each cycle by the one of zero mean that does the same damage.

    Goodman, Gerber and Soderberg divide the range by 1 − (mean / strength)^Z (Marsh et al.,
    Eq. 6), with Z = 2 for Gerber and 1 otherwise. A mean in compression changes nothing,
    except under ``"goodman-whole-line"``, where it reduces the range by the same formula.

    Walker takes the amplitude peak^(1 − γ) amplitude^γ, and Smith–Watson–Topper is the case
    γ = ½. A mean in compression helps, and a cycle that never reaches tension does no damage.

    Parameters
    ----------
    cycles
        Cycles of stress, with tension positive.
    rule
        The correction.
    strength
        The yield stress for Soderberg, and the ultimate tensile strength for Goodman and
        Gerber. The other two rules take none.
    gamma
        Walker's exponent γ, above 0 and at most 1.

    Examples
    --------
    >>> correct_mean_stress(Cycles([15], [25]), "goodman", strength=100).range.tolist()
    [12.5]
    >>> correct_mean_stress(Cycles([8], [16]), "smith-watson-topper").range.tolist()
    [16.0]
    """
    check_cycles(cycles)
    by_mean = ("goodman", "goodman-whole-line", "gerber", "soderberg")
    by_peak = ("walker", "smith-watson-topper")
    check_choice(rule, "rule", (*by_mean, *by_peak))
    if rule in by_peak and strength is not None:
        raise ValueError(f"{rule} takes no strength")
    if rule not in by_peak and strength is None:
        raise ValueError(f"{rule} needs a strength")
    if rule == "walker" and gamma is None:
        raise ValueError(f"{rule} needs its exponent gamma")
    if rule != "walker" and gamma is not None:
        raise ValueError(f"{rule} takes no exponent gamma")
    if strength is None:
        amplitude = _walker(cycles, 0.5 if gamma is None else gamma)
    else:
        amplitude = _by_strength(cycles, strength, rule)
    return Cycles(-amplitude, amplitude, cycles.count, cycles.start, cycles.end)


def _by_strength(cycles: Cycles, strength: float, rule: str) -> Floats:
    check_positive(strength, "strength")
    power = 2 if rule == "gerber" else 1
    mean = cycles.mean if rule == "goodman-whole-line" else np.maximum(cycles.mean, 0)
    if np.any(mean >= strength):
        raise ValueError(f"a mean stress of {mean.max():g} reaches the strength, {strength:g}")
    return cycles.range / 2 / (1 - (mean / strength) ** power)


def _walker(cycles: Cycles, gamma: float) -> Floats:
    check_positive(gamma, "gamma")
    if gamma > 1:
        raise ValueError(f"gamma must be at most 1, not {gamma:g}")
    highest = np.maximum(cycles.peak, cycles.valley)  # a negative range counts by its size
    amplitude = np.maximum(highest, 0) ** (1 - gamma) * (np.abs(cycles.range) / 2) ** gamma
    return np.where(highest > 0, amplitude, 0.0)


def miner_damage(cycles: Cycles, curve: SNCurve) -> float:
    """Add up the damage of the cycles (Palmgren–Miner; Bierbooms, Eq. 1). Failure is at 1.

    A negative range, which only a conventional peak count gives, counts by its size.

    Examples
    --------
    >>> miner_damage(Cycles([0, 0], [2, 4], [1, 0.5]), SNCurve(m=3, K=100))
    0.4
    """
    check_cycles(cycles)
    check_curve(curve)
    if type(curve) is SNCurve and (total := sums.miner_sum(cycles, curve)):
        return total  # the sum below, found sooner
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
    check_cycles(cycles)
    if total := sums.miner_sum(cycles, SNCurve(m)):
        return float(total ** (1 / m) / n_eq ** (1 / m))  # the same as below, found sooner
    size = np.abs(cycles.range)
    largest = size.max(initial=0.0)
    if largest == 0:
        return 0.0
    # Relative to the largest range, the powers can neither overflow nor all vanish.
    return float(largest * (np.sum(cycles.count * (size / largest) ** m) / n_eq) ** (1 / m))


def check_curve(curve: object) -> None:
    """Refuse anything but an S-N curve. The usual slip is to pass its slope."""
    if not hasattr(curve, "damage"):
        raise ValueError(
            f"expected an S-N curve, such as SNCurve(m=3), not {type(curve).__name__}"
        )
