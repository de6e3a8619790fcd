"""The drawings of the chapter on wind-turbine loads. Moments are in MN m."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats

from . import diagrams, scales


def four_counts(load: Floats, counts: Mapping[str, fl.Cycles], m: float) -> None:
    """Draw a scatter diagram for each of four methods, with any negative ranges enlarged."""
    figure, axes = plt.subplots(2, 2, figsize=(6.8, 7.2), sharex=True, sharey=True)
    limits, mean, titles = scales.limits(load, 0.08), float(load.mean()), []
    for ax, (method, cycles) in zip(axes.flat, counts.items(), strict=True):
        plots.plot_scatter(cycles, method, limits=limits, unit="MN m", ax=ax)
        if np.any(cycles.range < 0):
            _half_mean_line(ax, mean)
            _enlarge_negative_ranges(ax, cycles, method)
        else:
            diagrams.mean_line(ax, mean)
        ax.label_outer()
        equivalent = fl.equivalent_load(cycles, m)
        titles.append(f"{plots.LOOKS[method].label}\nDEL {equivalent:.1f} MN m")
    figure.legend(loc="outside lower center", ncols=3, markerscale=1.6)
    plots.letter_panels(axes.flat, titles)


def _half_mean_line(ax: Axes, mean: float) -> None:
    """Draw the line of cycles centred on the mean, but leave the lower right free."""
    low, high = ax.get_xlim()
    reach = min(mean - low, high - mean)
    style: dict[str, Any] = {"color": plots.GREEN, "linewidth": 0.9, "zorder": 1}
    ax.plot([mean - reach, mean], [mean + reach, mean], "--", label="_Mean load", **style)


def _enlarge_negative_ranges(ax: Axes, cycles: fl.Cycles, method: str) -> None:
    """Show, in an inset, where the cycles pass through the diagonal of zero range."""
    negative, positive = cycles[cycles.range < 0], cycles[cycles.range >= 0]
    limits = scales.limits(np.append(negative.valley, negative.peak), 0.12)
    inset = ax.inset_axes((0.56, 0.13, 0.39, 0.39), xlim=limits, ylim=limits)
    inset.axline((limits[0],) * 2, slope=1, color=plots.MAGENTA, linewidth=0.9, zorder=1)
    near = positive[(positive.valley > limits[0]) & (positive.peak < limits[1])]
    style = plots.method_style(method) | {"label": "_Enlarged", "markersize": 2.5}
    inset.plot(near.valley, near.peak, linestyle="", **style)
    style |= {"marker": "x", "color": plots.INK, "markersize": 3, "markeredgewidth": 0.6}
    inset.plot(negative.valley, negative.peak, linestyle="", **style)
    inset.spines[:].set(visible=True, color=plots.GREY)
    inset.tick_params(labelsize=7, length=2, pad=1)
    inset.locator_params(nbins=3)
    inset.yaxis.tick_right()
    ax.indicate_inset_zoom(inset, edgecolor="0.3", label="_Enlarged part")


def edgewise(time: Floats, load: Floats, crest: int) -> None:
    """Draw the load about the sample `crest`, that crest enlarged, and the load's cycles."""
    _, panels = plt.subplot_mosaic("ab;zb", figsize=(7.6, 3.9))
    wave, enlarged, scatter = panels["a"], panels["z"], panels["b"]
    part, zoom = slice(crest - 300, crest + 300), slice(crest - 3, crest + 11)

    plots.plot_load(load[part], time[part], ax=wave, linewidth=1)
    ring: dict[str, Any] = {"color": plots.GREY, "mfc": "none", "ms": 9, "clip_on": False}
    wave.plot(time[crest], load[crest], "o", label="_The enlarged crest", **ring)
    wave.margins(y=0.12)
    plots.plot_load(load[zoom], time[zoom], ax=enlarged)
    enlarged.set_title("The ringed crest, enlarged")
    for ax in (wave, enlarged):
        ax.set(ylabel="Moment (MN m)")

    cycles = fl.count_crossing_consistent(load)
    plots.plot_scatter(cycles, "crossing-consistent", unit="MN m", ax=scatter, markersize=4)
    scatter.legend(loc="lower right")
    plots.letter_panels([wave, scatter], ["Edgewise moment", "Crossing-consistent cycles"])
