"""Drawing for the diagrams of Marsh et al. (2016)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Ellipse, Rectangle
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats, Indices, as_finite
from fatiguelib.counting.rules import Step
from fatiguelib.plots import BLUE, GREY, INK, SKY

from ..models import standins
from ..models.hysteresis import strain_on_return, stress_strain
from . import scales, steps

SHADE: dict[str, Any] = {"color": BLUE, "alpha": 0.25, "linewidth": 0}


def loops(
    ax: Axes,
    points: Floats,
    names: Sequence[str],
    beside: str = "",
    leaders: Mapping[str, tuple[int, int]] | None = None,
) -> None:
    """Draw the stress-strain path through some reversals, and shade the loops that close.

    The name `beside` goes to the right of its point, clear of a path that passes over it.
    A name in `leaders` stands at the given offset, with a line to its point.
    """
    stress, strain = stress_strain(points)
    ax.plot(100 * strain, stress, color=INK, linewidth=1, label="_Stress-strain path")
    closed = fl.count_rainflow(points, "discard")
    assert closed.start is not None and closed.end is not None
    for first, second in zip(closed.start, closed.end, strict=True):
        back = (stress[100 * second :] - points[first]) * (points[first] - points[second]) >= 0
        loop = slice(100 * first, 100 * second + back.argmax() + 1)
        ax.fill(100 * strain[loop], stress[loop], label="_Closed loop", **SHADE)
    for i, name in enumerate(names):
        if not name:
            continue
        side = 1 if points[i] > points[i - 1 if i else 1] else -1
        place = 100 * strain[100 * i], points[i]
        ax.plot(*place, "o", color=INK, markersize=3, label=f"_Point {name}")
        shift = (-3 * side, 8 * side) if i else (-15, 0)
        if name == beside:
            shift = (10, -7)
        line = None
        if leaders and name in leaders:
            shift, line = leaders[name], {"arrowstyle": "-", "color": GREY, "linewidth": 0.6}
        ax.annotate(name, place, shift, textcoords="offset points", ha="center", va="center",
                    arrowprops=line)  # fmt: skip
    ax.set(xlabel="Strain (%)", ylabel="Stress (MPa)")
    ax.margins(0.22, 0.15)
    ax.locator_params(nbins=6)


def residue(ax: Axes, load: ArrayLike, trace: Sequence[Step], names: Sequence[str]) -> None:
    """Draw a load, the cycles that the four-point rule closes, and what it leaves."""
    x, left = as_finite(load), list(trace[-1].after)
    steps.draw_named(ax, x, names, linestyle=":", color=GREY, label="Load")
    ax.plot(left, x[left], "o-", color=INK, label="Residue")
    closed = [step for step in trace if step.pair]
    for step in closed[: steps.MOST_NAMES]:
        steps.mark(ax, x, step)
    if len(closed) > steps.MOST_NAMES:
        ax.set_title(f"The first {steps.MOST_NAMES} of {len(closed):,} closed cycles")
    ax.plot([], [], **plots.method_style("rainflow") | {"label": "Closed cycle"})
    ax.set(xlabel="Point", xticks=[])
    ax.legend(loc="upper right", ncols=3)


def histories(bounded: Floats, diverging: Floats) -> None:
    """Draw two histories of four points, and their stress-strain paths (Fig. 1)."""
    names = ["$n-1$", "$n$", "$n+1$", "$n+2$"]
    _, axes = plt.subplots(2, 2, figsize=(7.2, 5.4), sharey=True)
    for (left, right), points in zip(axes, [bounded, diverging], strict=True):
        plots.plot_load(points, names=names, ax=left).set(xlabel="Point", ylabel="Stress (MPa)")
        left.set_xlim(-0.35, 3.35)
        loops(right, points, names, beside="$n$")
        back = 2 + (points[1] - points[2]) / (points[3] - points[2])
        strains = 100 * np.array(strain_on_return(points, 1))
        for ax, x, shift in [(left, np.array([1, back]), (7, -8)), (right, strains, (-12, 6))]:
            ax.plot(x, [points[1]] * 2, ":o", color=BLUE, markersize=7, markevery=[1],
                    markerfacecolor="none", label="Back at the stress of $n$")  # fmt: skip
            ax.annotate("$n'$", (x[1], points[1]), shift, textcoords="offset points")
    axes[0, 1].fill([], [], label="Closed loop", **SHADE)
    axes[0, 1].legend(loc="lower right")
    titles = ["A smaller range closes a loop", "Growing ranges close none"]
    plots.letter_panels(axes[:, 0], titles)


def concatenation(
    load: Floats, names: Sequence[str], closed: Sequence[Step], residues: Sequence[Indices]
) -> None:
    """Draw the two subsets of Fig. 4, their residues, and what joining these gives."""
    joined = np.concatenate(residues)
    kept = joined[fl.find_reversals(load[joined])]
    _, axes = plt.subplots(4, figsize=(7.2, 9), height_ratios=[1, 1, 1, 2.3])
    *upper, path = axes
    subsets = np.split(np.arange(load.size), 2)
    for ax, groups in zip(upper, [subsets, residues, [kept]], strict=True):
        for points in groups:
            plots.plot_load(load[points], points, names=[names[i] for i in points], ax=ax)
        ax.set(xlabel="", xticks=[], ylabel="Stress (MPa)", ylim=scales.limits(load, 0.25))
    upper[-1].set(xlabel="Point")
    for step in closed:
        steps.mark(axes[0], load, step)
    axes[0].plot([], [], **plots.method_style("rainflow") | {"label": "Closed cycle"})
    axes[0].legend(loc="lower right", borderaxespad=0)
    offsets = {"A₁": (12, -3), "B₁": (11, 3), "G₁": (-11, 0), "A₂": (-34, -16),
               "B₂": (-32, 6), "D₂": (-11, -2)}  # fmt: skip
    loops(path, load[kept], [names[i] for i in kept], leaders=offsets)
    path.margins(0.05, 0.1)
    path.fill([], [], label="Closed loop", **SHADE)
    path.legend(loc="lower right")
    titles = [
        "Two subsets, each with one closed cycle",
        "Their residues",
        "The residues joined",
    ]
    plots.letter_panels(upper, titles)
    path.set_title("The stress–strain path of (c)")


def process(ax: Axes) -> None:
    """Draw the three ways from a long record to its cycles."""
    boxes: dict[str, tuple[float, float, str]] = {
        "read": (1, 5, "Read the next subset"),
        "turn": (1, 4.1, "Find its reversals"),
        "close": (1, 3.1, "Close cycles by the\nfour-point rule"),
        "residue": (1, 2.1, "Residue"),
        "half": (0, 0.9, "2.1 Half cycles\nCount each range\nas half a cycle"),
        "repeat": (1, 0.9, "2.2 Repeating\nJoin it to itself,\nand close cycles"),
        "join": (2, 0.9, "2.3 Concatenation\nJoin it to the residue\nso far; close cycles"),
        "store": (1, -0.4, "Add to the cycles counted"),
        "more": (1, -1.3, "Another subset?"),
        "end": (1, -2.4, "End. After 2.3, treat the\nlast residue by 2.1 or 2.2"),
    }
    drawn = {}
    for name, (x, y, text) in boxes.items():
        fill = "0.88" if text.startswith("2.") else "white"
        box = {"boxstyle": "round,pad=0.5", "facecolor": fill, "linewidth": 0.8}
        drawn[name] = ax.text(x, y, text, ha="center", va="center", bbox=box).get_bbox_patch()

    def link(a: str, b: str, round_by: float | None = None) -> None:
        """Draw an arrow from box to box: straight, or round by a vertical line."""
        start, end = boxes[a][:2], boxes[b][:2]
        arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 1}
        ends = {"patchA": drawn[a]}
        if round_by is not None:
            corner = round_by, end[1]
            line = {"arrowstyle": "-", "connectionstyle": "angle,angleA=0,angleB=90"}
            ax.annotate("", corner, start, arrowprops=arrow | ends | line | {"shrinkB": 0})
            start, ends = corner, {}
        ax.annotate("", end, start, arrowprops=arrow | ends | {"patchB": drawn[b]})

    for treatment in ("half", "repeat", "join"):
        for a, b in pairwise(["residue", treatment, "store"]):
            link(a, b)
    for a, b in [*pairwise(["read", "turn", "close", "residue"]), ("store", "more")]:
        link(a, b)
    link("more", "end")
    link("close", "store", round_by=-0.5)
    link("more", "read", round_by=2.55)
    for x, y, text in [(0.05, 3.2, "closed cycles"), (1.9, -1.2, "yes"), (1.08, -1.8, "no")]:
        ax.text(x, y, text, ha="center", size=8)
    ax.set(xlim=(-0.55, 2.6), ylim=(-2.85, 5.3))
    ax.set_axis_off()


def join(ax: Axes, first: Sequence[float], second: Sequence[float]) -> list[str]:
    """Draw two residues and their join; return the names of the points that it deletes."""
    names = ["A₁", "B₁", "C₁", "A₂", "B₂", "C₂"]
    time, load = np.arange(6), np.array([*first, *second])
    kept = fl.find_reversals(load)
    for part in (slice(0, 3), slice(3, 6)):
        plots.plot_load(
            load[part], time[part], names=names[part], ax=ax, linestyle=":", marker=""
        )
    for a, b in pairwise(kept):
        bridge = a < 3 <= b
        line, color = ("--", BLUE) if bridge else ("-", INK)
        ax.plot([a, b], load[[a, b]], line, color=color, label=f"_{names[a]} to {names[b]}")
    ax.plot([2, 3], load[2:4], "o", color=INK, label="_End points")
    ax.set(xlabel="Point", xticks=[], yticks=[])
    return [names[i] for i in time if i not in kept]


def joins(cases: Sequence[tuple[Sequence[float], Sequence[float]]]) -> list[str]:
    """Draw some joins side by side (Fig. 6); return what each deletes."""
    figure, axes = plt.subplots(1, len(cases), figsize=(7.8, 2.9), sharey=True)
    gone = [join(ax, *case) for ax, case in zip(axes, cases, strict=True)]
    deleted = [" and ".join(points) or "Nothing" for points in gone]
    plots.letter_panels(axes, [f"{points} deleted" for points in deleted])
    keys = [
        Line2D([], [], color=INK, label="Range that stays"),
        Line2D([], [], color=INK, linestyle=":", label="Range that goes"),
        Line2D([], [], color=BLUE, linestyle="--", label="New range"),
        Line2D([], [], color=INK, linestyle="", marker="o", label="End of a residue"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4)
    return deleted


def structures(buoy: Axes, turbine: Axes) -> None:
    """Sketch the two stand-in structures, and where their stress is taken."""
    x = np.linspace(0, 10, 200)
    buoy.fill_between(x, 0, 7 + 0.12 * np.sin(3 * x), color=SKY, alpha=0.25, linewidth=0)
    for ax in (buoy, turbine):
        ax.fill_between(x, -0.4, 0, color="0.75", linewidth=0)
        ax.set(xlim=(0, 10), ylim=(-0.4, 11), aspect="equal")
        ax.set_axis_off()
    buoy.add_patch(Ellipse((6, 7), 2, 1, facecolor="white", edgecolor=INK))
    buoy.plot([5.6, 6, 6.4], [7.45, 9, 7.45], color=INK)
    out, up = 6.4 / standins.DEPTH * np.array(standins.CHAIN.shape())
    chain = np.append(1, 6 - out[-1] + out), 0.08 + np.append(0, up)
    buoy.plot(*chain, color=INK, linestyle=(0, (2, 0.6)), linewidth=2, label="_Chain")
    turbine.fill([4.7, 4.88, 5.12, 5.3], [0, 7.8, 7.8, 0], fc="white", ec=INK)
    turbine.add_patch(Rectangle((4.4, 7.8), 1.3, 0.45, facecolor="white", edgecolor=INK))
    turbine.add_patch(Ellipse((4.3, 8), 0.22, 5.6, facecolor="white", edgecolor=INK))
    for ax, place, text in ((buoy, (6, 6.4), "Shackle"), (turbine, (5.3, 0.5), "Strain gauge")):
        ax.add_patch(Circle(place, 0.17, color=plots.RED, zorder=3))
        ax.annotate(text, place, (8, -10 if ax is buoy else 0), textcoords="offset points")
    arrow = {"arrowstyle": "<->", "color": GREY}
    buoy.annotate("", (2, 8), (2, 6), arrowprops=arrow)
    buoy.text(2, 8.3, "Waves and tide", ha="center")
    buoy.text(2.4, 0.8, "Chain", ha="center")
    buoy.annotate("", (9.3, 3.5), (7.3, 3.5), arrowprops=arrow | {"arrowstyle": "->"})
    buoy.text(8.3, 3.8, "Current", ha="center")
    for height in (6.8, 8, 9.2):
        turbine.annotate(
            "", (3.4, height), (1, height), arrowprops=arrow | {"arrowstyle": "->"}
        )
    turbine.text(2.2, 9.7, "Wind", ha="center")
