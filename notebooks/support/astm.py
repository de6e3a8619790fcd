"""Drawing for Figs. 1 to 4 of ASTM E1049."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.interpolate import PchipInterpolator

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.plots import GREEN, GREY, INK


def terms(ax: Axes) -> None:
    """Label the terms of section 3 on a smooth load."""
    points = np.array([-0.6, 2.6, 0.7, 1.7, -2.4, 3.1, -1.5, 0.9, 0.4])
    time = np.linspace(0, 7.5, 751)
    load = PchipInterpolator(np.arange(9), points)(time)
    plots.plot_load(load, time, ax=ax, linewidth=1.3).set(xlabel="Time", xticks=[], yticks=[])
    ax.axhline(0, color=GREY, linestyle="--", linewidth=0.8, label="Reference load")
    turns = fl.find_reversals(load)[1:-1]
    ax.plot(time[turns], load[turns], "o", color=INK, label="Reversal")
    crossed = np.flatnonzero(np.diff(load > 0))
    ax.plot(time[crossed], 0 * crossed, "x", color=GREEN, markersize=7, label="Mean crossing")
    ax.text(1, 2.85, "Peak", ha="center")
    ax.text(2, 0.25, "Valley", ha="center")
    spans = [
        (-0.3, 4, 5, "Overall range"),
        (3, 3, 4, "Negative\nrange"),
        (7, 6, 7, "Positive\nrange"),
    ]
    for x, a, b, text in spans:
        style = "<->" if x < 0 else "->"
        arrow = {"arrowstyle": style, "color": plots.INDIGO, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (x, points[b]), (x, points[a]), arrowprops=arrow)
        ax.hlines(points[[a, b]], x, [a, b], color=GREY, linewidth=0.6, linestyle=":")
        ax.text(x + (-0.08 if x == 3 else 0.08), -1.2, text, color=plots.INDIGO, va="center",
                ha="right" if x == 3 else "left")  # fmt: skip
    ax.set(xlim=(-0.5, 7.9), ylim=(-2.8, 3.5))
    ax.legend(loc="upper right")


def level_counts(
    ax: Axes, load: Floats, levels: Floats, secondary: Floats | None = None
) -> None:
    """Draw a load and its levels, with a dot wherever the count of a level goes up."""
    plots.plot_load(load, ax=ax, marker="").set(yticks=levels)
    ax.grid(axis="y", color="0.8")
    so_far = [
        fl.count_level_crossings(load[: i + 1], levels, 0, secondary) for i in range(load.size)
    ]
    step, which = np.nonzero(np.diff(so_far, axis=0))
    time = step + (levels[which] - load[step]) / (load[step + 1] - load[step])
    ax.plot(time, levels[which], "o", color=GREEN)
    for level, count in zip(levels, so_far[-1], strict=True):
        ax.text(
            1.01, level, count, color=GREEN, va="center", transform=ax.get_yaxis_transform()
        )
    for level in [] if secondary is None else secondary[levels != 0]:
        ax.axhline(level, color=GREY, linestyle=":", linewidth=0.6, zorder=0)


def counted_peaks(ax: Axes, load: Floats, chosen: Sequence[np.ndarray]) -> None:
    """Draw a load with the peaks and valleys that a peak count selects."""
    plots.plot_load(load, ax=ax, marker="")
    ax.axhline(0, color=GREY, linestyle="--", linewidth=0.8)
    for index, shift in zip(chosen, (9, -10), strict=True):
        ax.plot(index, load[index], **plots.method_style("peak"), linestyle="")
        for i in index:
            ax.annotate(f"{load[i]:g}".replace("-", "−"), (i, load[i]), (0, shift), size=8,
                        textcoords="offset points", ha="center", va="center")  # fmt: skip


def derived_cycles(ax: Axes, cycles: fl.Cycles, color: str) -> None:
    """Draw derived cycles one after the other, largest first, each with its range."""
    cycles = cycles[np.argsort(-cycles.range)]
    for number, (v, u) in enumerate(zip(cycles.valley, cycles.peak, strict=True), 1):
        ax.plot(number + np.array([-0.45, 0, 0.45]), [v, u, v], color=color)
        ax.text(number, u + 0.2, f"{u - v:g}", ha="center")
    ax.set(xlabel="Cycle", ylabel="Load", xticks=range(1, len(cycles) + 1))
    ax.set_ylim(cycles.valley.min() - 1.4, cycles.peak.max() + 1.2)
