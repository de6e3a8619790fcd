"""Drawings and summary tables for the figures of ASTM E1049."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats, as_finite
from fatiguelib.counting.rules import Step
from fatiguelib.plots import GREEN, GREY, INK
from fatiguelib.reversals import repeating_reversals

from . import diagrams, scales, steps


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
    ax: Axes, load: ArrayLike, levels: Floats, secondary: Floats | None = None
) -> None:
    """Draw a load and its levels, with a dot wherever the count of a level goes up."""
    load = as_finite(load)
    plots.plot_load(load, ax=ax, marker="").set(yticks=levels)
    ax.grid(axis="y", color="0.8")
    so_far = [
        fl.count_level_crossings(load[: i + 1], levels, 0, secondary) for i in range(load.size)
    ]
    step, which = np.nonzero(np.diff(so_far, axis=0))
    time = step + (levels[which] - load[step]) / (load[step + 1] - load[step])
    ax.plot(time, levels[which], "o", color=GREEN, label="_Counted crossings")
    for level, count in zip(levels, so_far[-1], strict=True):
        ax.text(
            1.01,
            level,
            count,
            gid=f"Count at {level:.12g}",
            color=GREEN,
            va="center",
            transform=ax.get_yaxis_transform(),
        )
    for level in [] if secondary is None else secondary[levels != 0]:
        ax.axhline(
            level, color=INK, dashes=(4, 4), linewidth=0.5, zorder=0, label="_Secondary level"
        )


def level_key() -> None:
    """Put the key to `level_counts` under the current figure."""
    keys = [
        Line2D([], [], color=INK, linewidth=1, label="Load"),
        Line2D([], [], color=GREEN, marker="o", linestyle="", label="Count"),
        Line2D([], [], color="0.8", linewidth=0.6, label="Counting level"),
        Line2D([], [], color=INK, dashes=(4, 4), linewidth=0.5, label="Secondary level"),
    ]
    plt.gcf().legend(handles=keys, loc="outside lower center", ncols=4)


def peak_key() -> None:
    """Put the key to `counted_peaks` under the current figure."""
    keys = [
        Line2D([], [], color=INK, linewidth=1, label="Load"),
        Line2D([], [], linestyle="", **plots.method_style("peak") | {"label": "Counted"}),
        Line2D([], [], color=GREY, linestyle="--", linewidth=0.8, label="Reference load"),
    ]
    plt.gcf().legend(handles=keys, loc="outside lower center", ncols=3)


def counted_peaks(ax: Axes, load: ArrayLike, chosen: Sequence[np.ndarray]) -> None:
    """Draw a load with the peaks and valleys that a peak count selects."""
    x, names = as_finite(load), scales.labels(load)
    plots.plot_load(x, ax=ax, marker="")
    ax.axhline(0, color=GREY, linestyle="--", linewidth=0.8, label="_Reference load")
    for index, shift, label in zip(chosen, (9, -10), ("_Peaks", "_Valleys"), strict=True):
        ax.plot(index, x[index], **plots.method_style("peak") | {"label": label}, linestyle="")
        for i in index if fl.find_reversals(x).size <= steps.MOST_NAMES else []:
            ax.annotate(names[i], (i, x[i]), (0, shift), size=8,
                        textcoords="offset points", ha="center", va="center")  # fmt: skip


def derived_cycles(ax: Axes, cycles: fl.Cycles, color: str) -> None:
    """Draw derived cycles one after the other, largest first, each with its range."""
    order = np.argsort(-cycles.range)
    cycles = cycles[np.repeat(order, np.ceil(cycles.count[order]).astype(int))]
    shown = cycles[: diagrams.MOST_CYCLES]
    loads = np.append(shown.valley, shown.peak)
    for number, (v, u) in enumerate(zip(shown.valley, shown.peak, strict=True), 1):
        time = number + np.array([-0.45, 0, 0.45])
        ax.plot(time, [v, u, v], color=color, label=f"_Cycle {number}")
        size = scales.labels([u - v], loads)[0]
        ax.annotate(size, (number, u), (0, 3), textcoords="offset points", ha="center")
    note = f" (the largest {len(shown)} of {len(cycles):,})" if len(cycles) > len(shown) else ""
    ax.set(xlabel=f"Cycle{note}", ylabel="Load", xticks=range(1, len(shown) + 1))
    ax.set_ylim(scales.limits(np.append(loads, ax.get_ylim()), 0.14))


def simple_ranges(ax: Axes, load: ArrayLike, cycles: fl.Cycles) -> None:
    """Draw a load and the simple ranges that were counted; of a long load, the first."""
    end, note = steps.first_part(load, steps.MOST_PANELS)
    x = as_finite(load)[:end]
    steps.draw_points(ax, x, fl.find_reversals(x).tolist(), scales.letters(x))
    assert cycles.start is not None and cycles.end is not None
    for first, second, count in zip(cycles.start, cycles.end, cycles.count, strict=True):
        if second < end:
            steps.mark(ax, x, Step((), (), (first, second), count), "simple-range")
    if note:
        ax.figure.suptitle(note)


def rearranged(load: ArrayLike) -> tuple[Floats, list[str]]:
    """Return the reversals from the highest peak round to the same, and their letters."""
    x, names = as_finite(load), scales.letters(load)
    if x[-1] == x[0]:  # the two ends become one point, which keeps the first letter
        names[fl.find_reversals(x)[-1]] = names[0]
    order = repeating_reversals(x)
    return x[order], [names[i] for i in order]


def range_mean_panels(counts: Mapping[str, fl.Cycles], width: float) -> None:
    """Draw the range-mean matrices of four counts, with ranges in bins of this width."""
    every = fl.Cycles.concatenate(counts.values())
    edges = scales.bins(every.range, width), scales.bins(every.mean, width / 2)
    _, axes = plt.subplots(2, 2, figsize=(6.6, 4.6), sharex=True, sharey=True)
    for ax, cycles in zip(axes.flat, counts.values(), strict=True):
        plots.plot_matrix(*fl.range_mean_matrix(cycles, edges=edges), ax=ax).label_outer()
    plots.letter_panels(axes.flat, counts)


def against_rainflow(rainflow: fl.Cycles, others: Mapping[str, fl.Cycles], unit: str) -> None:
    """Draw six exceedance spectra, each in a panel of its own over that of rainflow."""
    figure, axes = plt.subplots(2, 3, figsize=(7.8, 4.8), sharex=True, sharey=True)
    for ax, (name, cycles) in zip(axes.flat, others.items(), strict=True):
        plots.plot_exceedance(rainflow, ax=ax, marker="", linewidth=3.5, alpha=0.4)
        plots.plot_exceedance(cycles, unit=unit, ax=ax, label=name, color=INK, marker="")
        ax.set_xlabel("Cycles at least as large")
        ax.label_outer()
    plots.letter_panels(axes.flat, others)
    names = ["Rainflow", "The method in the title"]
    figure.legend(axes[0, 0].lines, names, loc="outside lower center", ncols=2)


def events(cycles: fl.Cycles, names: Sequence[str]) -> dict[float, str]:
    """Map each range to the events that have it, as in ``{8: "C-D G-H"}``."""
    assert cycles.start is not None and cycles.end is not None
    found: dict[float, list[str]] = {size: [] for size in cycles.tally()}
    for row in np.argsort(cycles.start):
        [size] = cycles[row].tally()
        found[size].append(f"{names[cycles.start[row]]}-{names[cycles.end[row]]}")
    return {size: " ".join(pairs) for size, pairs in found.items()}


def summary(cycles: fl.Cycles, names: Sequence[str]) -> str:
    """Write out the standard's table: each range, largest first, its cycles and its events."""
    tally, named = cycles.tally(), events(cycles, names)
    lines = [f"{size:8g} {tally[size]:7.1f}  {named[size]}" for size in reversed(tally)]
    return _table("   Range  Cycles  Events", lines)


def peak_summary(load: ArrayLike, chosen: Mapping[str, Sequence[np.ndarray]]) -> str:
    """Write out how often each variant of the peak count records each peak and valley."""
    x, lines = as_finite(load), []
    for side, kind in enumerate(["Peak", "Valley"]):
        counted = {variant: x[points[side]] for variant, points in chosen.items()}
        for value in np.unique(np.concatenate(list(counted.values())))[::-1]:
            counts = [f"{np.sum(values == value):14}" for values in counted.values()]
            lines.append(f"{kind:6} {value:8g}" + "".join(counts))
    return _table(" " * 15 + "".join(f"{variant:>14}" for variant in chosen), lines)


def _table(heading: str, lines: list[str]) -> str:
    more = len(lines) - steps.MOST_NAMES
    note = [f"({more:,} more rows.)"] if more > 0 else []
    return "\n".join([heading, *lines[: steps.MOST_NAMES], *note])
