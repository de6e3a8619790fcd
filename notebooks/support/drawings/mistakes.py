"""Drawing what faulty rainflow routines make of the loads on which they fail."""

from collections.abc import Callable, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats

from ..models.gong import trim_ends, turning_points

Routine = Callable[[np.ndarray], tuple[Floats, Floats]]


def draw_failure(ax: Axes, routine: Routine, load: np.ndarray, remark: str = "") -> None:
    """Draw a load, and beside it its largest range: as it is, and as the routine reports it.

    The `remark` is written above them.
    """
    x = load.astype(np.float64)
    low, span = x.min(), float(np.ptp(x)) or 1.0
    time = np.linspace(0, 1, x.size)
    ax.plot(time, x, "o-", color=plots.INK, label="_Load")

    right = fl.count_rainflow(x).range.max(initial=0)
    reported = float(routine(load)[0].max(initial=0))
    bars = [(1.5, right, plots.BLUE, "Correct"), (2.15, reported, plots.RED, "Reported")]
    for place, size, color, name in bars:
        ax.bar(place, size, 0.16, bottom=low, color=color, label=f"_{name} range")
        text = f"{size:.7g}" if size else "no cycle"
        ax.text(place, low + size + 0.04 * span, text, color=color, ha="center", va="bottom")

    levels = np.unique(x)
    for level in levels[[0, -1]]:
        ax.axhline(level, color="0.85", linewidth=0.6, zorder=0, label="_Guide")
    ax.set_xticks([0.5, 1.5, 2.15], ["The load", "Correct\nrange", "Reported\nrange"])
    ax.set_yticks(levels, [f"{level:.12g}".replace("-", "−") for level in levels])
    ax.tick_params(axis="x", length=0)
    top = low + 1.65 * max(span, reported)
    ax.set(xlim=(-0.15, 2.55), ylim=(low - 0.12 * span, top), ylabel="Load")
    ax.text(0.03, 0.98, remark, size=8, style="italic", va="top", transform=ax.transAxes)


def draw_gong(load: Floats, damage: Mapping[str, float], m: float) -> None:
    """Draw the points that Gong's routine keeps, and its damage beside that of three counts."""
    _, (left, right) = plt.subplots(1, 2, figsize=(7.8, 3.2), width_ratios=[3, 2])
    index = turning_points(load)
    kept = index[trim_ends(load[index])]
    lost = np.setdiff1d(index, kept)
    plots.plot_load(load, ax=left, color=plots.GREY, label="Samples").set(ylabel="Load")
    left.locator_params(axis="x", nbins=5)
    size = 5 if load.size < 100 else 1.5
    left.plot(kept, load[kept], "o", color=plots.INK, ms=size, label="Kept by the routine")
    left.plot(lost, load[lost], "X", color=plots.RED, markersize=8, label="Lost")
    left.legend(loc="lower left")

    limits = damage["simple-range"], damage["crossing-consistent"]
    band = right.axvspan(*limits, color="0.88", label="Possible for rainflow")
    right.plot(damage["Gong"], ["Gong"], "X", color=plots.INK, markersize=8, label="_Gong")
    for method in ["simple-range", "rainflow", "crossing-consistent"]:
        right.plot(damage[method], [plots.LOOKS[method].label], **plots.method_style(method))
    far_apart = 0 < 100 * min(damage.values()) < max(damage.values())
    right.set(xscale="log" if far_apart else "linear", ylim=(-0.5, 3.5))
    right.set(xlabel=rf"Damage $\sum n S^m$, $m = {m:g}$")
    right.grid(axis="y")
    right.figure.legend(handles=[band], loc="outside lower right")
    plots.letter_panels([left, right], ["A flat peak loses the last valley", "Damage"])
