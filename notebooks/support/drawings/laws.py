"""Loads and drawings for the chapter on real damage laws."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.bounds import convex_above, convex_below
from fatiguelib.checks import Floats

Law = Callable[[fl.Cycles], Floats]  # the damage of one cycle, for each row

ABOVE: dict[str, Any] = {"color": plots.LOOKS["crossing-consistent"].color, "linestyle": "--"}
BELOW: dict[str, Any] = {"color": plots.LOOKS["simple-range"].color, "linestyle": "-."}
TRUE: dict[str, Any] = {"color": plots.INK, "linewidth": 1.6}
GAINS, LOSES = "#F5F5F5", "#CDBFE6"


def loads_near_eight(number: int, seed: int) -> list[Floats]:
    """Draw short loads with ranges from 6 to 10. Every other one is rounded, for ties."""
    rng = np.random.default_rng(seed)
    loads = []
    for i in range(number):
        load = rng.uniform(0, 2, rng.integers(4, 11))
        load[1::2] += 8
        loads.append(load.round() if i % 2 else load)
    return loads


def sign_of_weight(ax: Axes, law: Law, v2: float, v1: float, u1: float, u2: float) -> None:
    """Colour the plane around two valleys and two peaks by whether a small swap loses damage.

    The corners of the rectangle A1 are the two staggered and the two nested cycles.
    """
    around = (v1 - v2) * np.linspace(-2.5, 2.5, 126)
    valleys, peaks = (v2 + v1) / 2 + around, (u1 + u2) / 2 + around
    v, u = np.meshgrid(valleys, peaks)
    f = law(fl.Cycles(v.ravel(), u.ravel())).reshape(v.shape)
    # Each swap is between valleys, and between peaks, three steps of the grid apart.
    loses = f[3:, :-3] + f[:-3, 3:] < f[3:, 3:] + f[:-3, :-3]
    colors: dict[str, Any] = {"cmap": ListedColormap([GAINS, LOSES]), "vmin": 0, "vmax": 1}
    ax.pcolormesh(valleys[1:-1], peaks[1:-1], loses, rasterized=True, label="_Loses", **colors)
    ax.fill([], [], color=GAINS, ec=plots.GREY, label="$w > 0$: a swap gains damage")
    ax.fill([], [], color=LOSES, ec=plots.GREY, label="$w < 0$: a swap loses damage")
    ax.add_patch(Rectangle((v2, u1), v1 - v2, u2 - u1, fill=False, label="_A1"))
    for method, its_peaks, label in [
        ("rainflow", [u1, u2], "Staggered cycles (rainflow)"),
        ("crossing-consistent", [u2, u1], "Nested cycles (crossing-consistent)"),
    ]:
        style = plots.method_style(method) | {"label": label, "linestyle": "", "markersize": 6}
        ax.plot([v2, v1], its_peaks, **style)
    ax.set(xlabel="Valley $v$", ylabel="Peak $u$", aspect="equal")
    ax.set(xticks=[v2, v1], yticks=[u1, u2])


def losing_swaps(ax: Axes, law: Law, lift: float) -> None:
    """Try the swap on each square of a fine grid, and shade those where it loses damage.

    The square A1 is that of the valleys 0 and 1 and the peaks 8 and 9, raised by `lift`.
    """
    levels = lift + np.linspace(-3, 9.8, 65)
    v, u = np.meshgrid(levels, levels)
    f = np.full(v.shape, np.nan)
    f[u >= v] = law(fl.Cycles(v[u >= v], u[u >= v]))
    nested, staggered = f[1:, :-1] + f[:-1, 1:], f[1:, 1:] + f[:-1, :-1]
    loses = np.ma.masked_equal(nested < staggered * (1 - 1e-12), False)
    ax.pcolormesh(
        levels, levels, loses, cmap="Greys", vmin=0, vmax=2, rasterized=True, label="_Loses"
    )
    ax.fill([], [], color=plots.GREY, label="$w < 0$: the swap loses damage")
    ax.add_patch(Rectangle((lift, lift + 8), 1, 1, fill=False, color=plots.INK, label="A1"))
    ax.plot(levels[[0, -1]], levels[[0, -1]], color=plots.MAGENTA, label="Zero range")
    ax.set(xlabel="Valley $v$", ylabel="Peak $u$", aspect="equal")
    ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def mend(ax: Axes, curve: fl.SNCurve, low: float, high: float) -> None:
    """Draw the damage of one cycle between two ranges, with the convex laws on either side."""
    ranges = np.linspace(low, high, 801)
    ax.plot(ranges, curve.damage(ranges), label="The true law", **TRUE)
    ax.plot(ranges, convex_above(curve, ranges), label="Convex law above", **ABOVE)
    ax.plot(ranges, convex_below(curve, ranges), label="Convex law below", **BELOW)
    ax.set(xlabel="Range $S$", ylabel="Damage of one cycle")


def mend_relative(ax: Axes, curve: fl.SNCurve, low: float, high: float) -> None:
    """As `mend`, with each law as its excess over the curve's own damage."""
    ranges = np.linspace(low, high, 801)
    true = curve.damage(ranges)
    ax.plot(ranges, np.zeros_like(ranges), label="_The true law", **TRUE)
    ax.plot(ranges, 100 * (convex_above(curve, ranges) / true - 1), label="_Above", **ABOVE)
    ax.plot(ranges, 100 * (convex_below(curve, ranges) / true - 1), label="_Below", **BELOW)
    ax.set(xlabel="Range $S$", ylabel="Difference from the true law (%)")


def against_wind(ax: Axes, ratios: Mapping[str, "pd.Series[float]"]) -> None:
    """Draw, for three laws, the bounds over the rainflow damage. Each has its own line."""
    for (name, ratio), line in zip(ratios.items(), ["-", "--", ":"], strict=True):
        ax.plot(ratio.index, ratio, line, color=plots.INK, label=name)
    ax.axhline(1, color=plots.LOOKS["rainflow"].color, linewidth=2, label="Rainflow")
    ax.set(xlabel="Mean wind speed (m/s)", ylabel="Bound / rainflow damage")
    ax.set_xticks(ratio.index[::2])
    ax.legend()


def bracket(ax: Axes, damages: pd.DataFrame) -> None:
    """Draw the columns lower, rainflow and upper against the wind speed."""
    for column, method, label in [
        ("upper", "crossing-consistent", "Widened upper bound"),
        ("rainflow", "rainflow", "Rainflow"),
        ("lower", "simple-range", "Widened lower bound"),
    ]:
        ax.plot(damages.index, damages[column], **plots.method_style(method) | {"label": label})
    ax.set(xlabel="Mean wind speed (m/s)", ylabel="Damage in ten minutes", yscale="log")
    ax.set_xticks(damages.index[::2])
    ax.minorticks_off()
    ax.legend()
