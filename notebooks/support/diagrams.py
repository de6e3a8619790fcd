"""Drawing for the diagrams of the Lund framework and of the proof (Bierbooms, Figs. 3–10)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.plots import BLUE, GREEN, GREY, INK, MAGENTA, RED

CC = "crossing-consistent"


def framework(
    axes: Sequence[Axes], load: Floats, levels: Floats, cycles: fl.Cycles, method: str
) -> None:
    """Draw a load with its levels, its cycles, and their cumulative histogram."""
    history, scatter, table = axes
    plots.plot_load(load, ax=history)
    plots.plot_scatter(cycles, method, limits=(levels[0] - 0.4, levels[-1] + 0.3), ax=scatter)
    plots.plot_cumulative_histogram(fl.cumulative_histogram(cycles, levels), levels, ax=table)
    for level, crossings in zip(levels[:-1], fl.upcrossings(load, levels), strict=False):
        for line in (history.axhline, scatter.axhline, scatter.axvline):
            line(level, color="0.8", linewidth=0.5, zorder=0)
        where = history.get_yaxis_transform()
        history.text(1.01, level, crossings, color=RED, va="center", size=8, transform=where)
    history.text(1.02, 0.73, "$N_u$", color=RED, ha="center", transform=history.transAxes)
    titles = ["Load, levels and their up-crossings", plots.LOOKS[method].label, "$N(u, v)$"]
    plots.letter_panels(axes, titles)


def shade(
    ax: Axes, v: Sequence[float], u: Sequence[float], color: str, alpha: float = 0.25
) -> None:
    """Shade the rectangle between two values of v and two of u."""
    size = v[1] - v[0], u[1] - u[0]
    ax.add_patch(Rectangle((v[0], u[0]), *size, color=color, alpha=alpha, linewidth=0))


def triangle(ax: Axes, v: float, u: float, color: str = GREEN, alpha: float = 0.25) -> None:
    """Shade the levels that lie inside the cycle from v to u."""
    ax.fill([v, v, u], [v, u, u], color=color, alpha=alpha, linewidth=0)


def two_sets(ax: Axes, v: Sequence[float], u: Sequence[float], which: str) -> None:
    """Draw set L or set S of the valleys v = (v1, v2) and the peaks u = (u1, u2)."""
    (v1, v2), (u1, u2) = v, u
    cycles = fl.Cycles(v, u if which == "L" else u[::-1])
    color = RED if which == "L" else BLUE
    plots.plot_scatter(cycles, CC, limits=(v2 - 0.6, u2 + 0.6), ax=ax, color=color)
    for valley, peak in zip(cycles.valley, cycles.peak, strict=True):
        triangle(ax, valley, peak)
    for corners in ([(v2, v2), (v2, u2), (u2, u2)], [(v1, v1), (v1, u2)], [(v2, u1), (u1, u1)]):
        ax.plot(*np.transpose(corners), color=GREY, linewidth=0.6, zorder=1)
    left, right, low, high = (v1 + v2) / 2, (2 * v1 + u1) / 3, (v1 + 2 * u1) / 3, (u1 + u2) / 2
    places = {"A1": (left, high), "A2": (right, high), "A3": (left, low), "A4": (right, low)}
    for name, place in places.items():
        ax.text(*place, name, ha="center", va="center")
    ax.set_xticks([v2, v1], ["$v_2$", "$v_1$"])
    ax.set_yticks([u1, u2], ["$u_1$", "$u_2$"])


def separate_cycles(ax: Axes, cycles: fl.Cycles, mean: float) -> None:
    """Draw each cycle as one wave; magenta if it straddles the mean."""
    phase = np.linspace(0, 1, 61)
    for number, (v, u) in enumerate(zip(cycles.valley, cycles.peak, strict=True), 1):
        wave = v + (u - v) * np.sin(np.pi * phase) ** 2
        ax.plot(number + 0.9 * (phase - 0.5), wave, color=MAGENTA if v < mean < u else INK)
        for value, shift in ((u, 7), (v, -1)):
            text, offset = f"{value:g}".replace("-", "−"), "offset points"
            ax.annotate(text, (number, value), (0, shift), textcoords=offset, ha="center",
                        va="center", size=8, bbox={"color": "white", "pad": 0.5})  # fmt: skip
    ax.axhline(mean, color=GREY, linestyle="--", linewidth=0.8, zorder=0)
    ax.annotate("mean", (0.5, mean), (0, 3), textcoords="offset points", color="0.4", size=8)
    ax.set(xlabel="Cycle, in the order of pairing", ylabel="Load")
    ax.margins(y=0.12)


def pairing_step(ax: Axes, cycles: fl.Cycles, step: int) -> None:
    """Show the pairing as it makes cycle number `step`, with the points still free.

    `cycles` is the finished count, highest valley first.
    """
    margin = 0.1 * (cycles.peak.max() - cycles.valley.min())
    limits = (cycles.valley.min() - margin, cycles.peak.max() + margin)
    free, edge = cycles[step - 1 :], np.full(len(cycles) - step + 1, limits[1])
    plots.plot_scatter(cycles[: step - 1], CC, limits=limits, ax=ax, markerfacecolor="none",
                       label="Paired before")  # fmt: skip
    plots.plot_scatter(cycles[step - 1], CC, limits=limits, ax=ax, label="Paired now")
    ax.plot(free.valley, edge, ".", color=INK, clip_on=False, label="Still free")
    ax.plot(edge, free.peak, ".", color=INK, clip_on=False)
    ax.axvline(free.valley[0], color=GREY, linewidth=0.6, linestyle=":", zorder=0)
    ax.spines[:].set_visible(True)


def exclusion_zones(ax: Axes, cycles: fl.Cycles) -> None:
    """Shade, for each cycle, where no later cycle can lie (Eq. 10)."""
    for v, u in zip(cycles.valley, cycles.peak, strict=True):
        shade(ax, (ax.get_xlim()[0], v), (v, u), RED, alpha=0.18)
