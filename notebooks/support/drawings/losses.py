"""Drawing what the stand-in structures lose when their records are cut into subsets."""

from collections.abc import Mapping, Sequence
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from fatiguelib import plots
from fatiguelib.checks import Floats

from ..models.subsets import LENGTHS, Survey, draw_ratios, draw_stress, line_style
from . import scales

RATIO = "Damage ratio"


def over_time(record: Survey) -> None:
    """Draw the stress, and the damage ratios up to each day (Marsh et al., Figs. 8 and 9).

    Each slope has a column and a scale of its own, since little is lost at m = 3.
    """
    figure, panels = plt.subplot_mosaic("aa;bB;cC", figsize=(7.4, 6.8))
    draw_stress(panels["a"], record)
    for row, subset in [("bB", "10 min"), ("cC", "3 h")]:
        for key, m in zip(row, [3, 5], strict=True):
            draw_ratios(panels[key], record, subset, [m])
            panels[key].locator_params(axis="x", nbins=5)
            panels[key].locator_params(axis="y", nbins=4)
    for upper, lower in [("b", "c"), ("B", "C")]:
        panels[lower].sharey(panels[upper])
        panels[lower].autoscale()
    for ax in panels.values():
        ax.set(xlabel="Time (days)")
    titles = ["Stand-in stress", "Ten minutes, $m = 3$", "Three hours, $m = 3$"]
    plots.letter_panels([panels[key] for key in "abc"], titles)
    panels["B"].set_title("Ten minutes, $m = 5$")
    panels["C"].set_title("Three hours, $m = 5$")
    keys = [key for name in "abB" for key in panels[name].get_legend_handles_labels()[0]]
    legend = figure.legend(handles=keys, loc="outside lower center", ncols=3, handlelength=2.6)
    plt.setp(legend.get_lines(), linewidth=1.2)  # the mean's own line is too thin to see here


def matrices(records: Mapping[str, Survey], edges: Mapping[str, tuple[Floats, Floats]]) -> None:
    """Draw the range-mean matrix of each record (Marsh et al., Fig. 10)."""
    _, axes = plt.subplots(1, 2, figsize=(8, 3.3))
    for ax, (name, record) in zip(axes, records.items(), strict=True):
        (ranges, means), (rows, columns) = edges[name], record.matrix.nonzero()
        plots.plot_matrix(record.matrix, ranges, means, ax=ax)
        ax.set(xlabel="Mean stress (MPa)", xlim=scales.limits(means[columns]))
        ax.set(ylabel="Stress range (MPa)", ylim=(0, 1.1 * ranges[rows.max()]))
    plots.letter_panels(axes, [f"Stand-in {name}" for name in records])


def by_length(final: Mapping[str, pd.DataFrame]) -> None:
    """Draw the last ratios of each record against the length of the subsets."""
    hours = np.array(list(LENGTHS.values())) / 6
    _, axes = plt.subplots(1, 2, figsize=(7.8, 3.2))
    for ax, table in zip(axes, final.values(), strict=True):
        for m, residue in product([3, 5], ["half", "repeat"]):
            ratios = table["none", m].xs(residue, level="residue")[list(LENGTHS)]
            marker = "o" if m == 3 else "s"
            ax.semilogx(hours, ratios, marker=marker, markersize=3, **line_style(residue, m))
        ax.set_xticks(hours, LENGTHS)
        ax.minorticks_off()
        ax.set(xlabel="Length of the subsets", ylabel=RATIO)
    axes[0].legend(loc="lower right", handlelength=3.5)
    plots.letter_panels(axes, [f"Stand-in {name}" for name in final])


def gauges(ax: Axes, angles: Sequence[int]) -> None:
    """Draw the tower from above, with a gauge at each angle from the downwind side."""
    ax.add_patch(Circle((0, 0), 1, facecolor="0.92", edgecolor=plots.INK))
    ax.text(0, 0, "Tower", ha="center", va="center")
    x, y = np.cos(np.radians(angles)), -np.sin(np.radians(angles))
    ax.plot(x, y, "o", color=plots.INDIGO, label="_Gauges")
    for angle, across, up in zip(angles, x, y, strict=True):
        ax.text(1.45 * across, 1.3 * up, f"{angle}°", ha="center", va="center")
    arrow = {"arrowstyle": "->", "color": plots.GREY}
    for height in (-0.4, 0, 0.4):
        ax.annotate("", (-2, height), (-3, height), arrowprops=arrow)
    ax.text(-2.5, 0.6, "Usual\nwind", ha="center", va="bottom")
    ax.set(xlim=(-3.1, 1.8), ylim=(-1.7, 1.7), aspect="equal", anchor="N")
    ax.set_axis_off()


def by_angle(ratios: Mapping[int, float], published: float) -> None:
    """Draw the gauges round the tower, and their ratios. Opposite gauges have the same."""
    _, (plan, ax) = plt.subplots(1, 2, figsize=(7.4, 3), width_ratios=[1, 1.25])
    angles, values = list(ratios), list(ratios.values())
    gauges(plan, [*angles, *(angle + 180 for angle in angles)])
    ax.plot(angles, values, "o", color=plots.INDIGO, label="_Stand-in tower")
    for angle, ratio in ratios.items():
        ax.annotate(
            f"{ratio:.2f}", (angle, ratio), (0, 6), textcoords="offset points", ha="center"
        )
    ax.axhline(published, color=plots.INK, linestyle=":", label="_Published")
    note = f"The paper's gauge: {published:.2f}"
    ax.annotate(note, (angles[0], published), (-8, 5), textcoords="offset points")
    ax.set_xticks(angles, [f"{angle}°\n{angle + 180}°" for angle in angles])
    ax.set(xlabel="Position of the gauge", ylabel=RATIO)
    ax.margins(0.12, 0.2)
    plots.letter_panels([plan, ax], ["The gauges, from above", "Stand-in tower, $m = 5$"])


def by_knee(ratios: "pd.Series[float]") -> None:
    """Draw the tower's ratios for S-N curves with a knee or a cut-off."""
    _, ax = plt.subplots(figsize=(5.4, 3.3))
    ax.plot(ratios["knee"], "o-", color=plots.INK, label="Slope 5 below a knee")
    ax.plot(ratios["endurance"], "s-.", color=plots.MAGENTA, label="No damage below a cut-off")
    for m, dashes in [(3, ":"), (5, "--")]:
        style = line_style("half", m) | {"label": f"Straight, $m = {m}$", "ls": dashes}
        ax.axhline(ratios["none", m], **style)
    ax.set(xlabel="Stress range at the knee or cut-off (MPa)", ylabel=RATIO)
    ax.set_title("Stand-in tower")
    ax.margins(y=0.1)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 0.1), handlelength=3)
