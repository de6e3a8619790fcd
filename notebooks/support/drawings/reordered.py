"""The drawings for the chapter on the worst order."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from fatiguelib import plots
from fatiguelib.checks import Floats

COLORS = {"Mildest": plots.GREEN, "Original": plots.BLUE, "Worst": plots.RED}


def draw_orders(axes: Sequence[Axes], loads: Mapping[str, Floats], ylabel: str) -> None:
    """Draw the mildest, the original and the worst order. A short load shows its values."""
    for ax, (name, load) in zip(axes, loads.items(), strict=True):
        values = [f"{x:.3g}".replace("-", "−") for x in load] if load.size <= 13 else []
        plots.plot_load(load, names=values, ax=ax, color=COLORS[name], label=f"_{name}")
        ax.set(xlabel="Number of the reversal", ylabel=ylabel)
        ax.label_outer()


def draw_joined(ax: Axes, runs: Sequence[Sequence[float]], v: float, u: float) -> None:
    """Draw runs end to end, the joins from each to the next, and the band from v to u."""
    ax.axhspan(v, u, color="0.9", linewidth=0, label="A band")
    start = 0
    for i, run in enumerate(runs):
        hidden = "_" if i else ""
        time = start + np.arange(len(run))
        join = [time[-1], time[-1] + 1], [run[-1], runs[(i + 1) % len(runs)][0]]
        ax.plot(*join, "--", color=plots.MAGENTA, label=f"{hidden}Join")
        ax.plot(time, run, "o-", color=plots.INK, markersize=3, label=f"{hidden}Run")
        start += len(run)
    ax.set(xlabel="Sample", ylabel="Load", xticks=range(0, start + 1, 3))


def draw_added_passages(ax: Axes, v: float, u: float) -> None:
    """Draw where J is 4 for two runs of 0 1 0 and two of 5 6 5, and mark one band."""
    ax.fill([0, 5, 5, 0], [0, 5, 6, 6], color=plots.MAGENTA, alpha=0.35, linewidth=0)
    ax.plot([0, 6, 0, 0], [0, 6, 6, 0], color=plots.INK, linewidth=0.8, label="_Triangle")
    ax.plot([5, 5], [5, 6], color=plots.INK, linewidth=0.8, label="_Small triangle")
    ax.plot(v, u, "*", color=plots.INK, markersize=8, label="That band, as a point")
    ax.text(1.7, 4.9, "$J = 4$", ha="center")
    arrow = {"arrowstyle": "-", "linewidth": 0.7, "shrinkB": 0}
    ax.annotate("$J = 0$", (5.3, 5.65), (5.3, 3.4), ha="center", arrowprops=arrow)
    ax.set(xlabel="Lower level $v$", ylabel="Upper level $u$", aspect="equal")
    ax.set(xticks=range(7), yticks=range(7))


def draw_lives(ax: Axes, lives: Mapping[str, float]) -> None:
    """Draw a bar for each life. The first is counted apart, and the last is the bound."""
    colors = [plots.GREY, *[plots.BLUE] * (len(lives) - 2), plots.RED]
    bars = ax.barh(list(lives), list(lives.values()), 0.62, color=colors, label="_Life")
    ax.bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    ax.set(xlabel="Life (years)", xlim=(0, 1.3 * max(lives.values())))
    ax.set_ylim(len(lives) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
