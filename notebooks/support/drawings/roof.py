"""Rain on a pagoda roof: the picture that gave rainflow counting its name.

It is due to Matsuishi and Endo (see Marsh et al., section 1.1).
The flows are traced from the geometry alone. No stack is used, so they are an independent
check of the three-point rule.
"""

from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.reversals import repeating_reversals

from . import scales, steps


class Flow(NamedTuple):
    """The path of one stream of rain, as the corners of a line. It is half a cycle."""

    time: list[float]
    load: list[float]


def reversals(load: ArrayLike) -> Floats:
    """Return the values of the reversals."""
    return np.asarray(load, dtype=np.float64)[fl.find_reversals(load)]


def from_highest_peak(load: ArrayLike) -> Floats:
    """Rearrange a history to start and end at its highest peak."""
    x = reversals(load)
    return x[repeating_reversals(x)]


def from_lowest_valley(load: ArrayLike) -> Floats:
    """Rearrange a history to start and end at its lowest valley."""
    return -from_highest_peak(-reversals(load))


def flows(points: Floats) -> list[Flow]:
    """Let rain start at each reversal, and follow it down."""
    wet: dict[int, float] = {}  # for each roof, where rain from above lands on it
    found = []
    for start in range(points.size - 1):
        sign = np.sign(points[start + 1] - points[start])
        x = sign * points  # mirrored if need be, so that this flow runs towards larger x
        corners = [(float(start), x[start])]
        for roof in range(start, points.size - 1, 2):
            reach = corners[-1][1]
            if roof > start and x[roof] <= x[start]:
                break  # it is opposite a roof that starts further back than its own
            if x[roof + 1] < reach:
                continue  # this roof is too short to catch it
            stop = wet.get(roof, x[roof + 1])
            for level in [reach, stop] if roof > start else [stop]:
                corners.append((roof + (level - x[roof]) / (x[roof + 1] - x[roof]), level))
            joined, wet[roof] = roof in wet, reach
            if joined:
                break  # it meets rain from a roof above
        found.append(Flow([t for t, _ in corners], [sign * level for _, level in corners]))
    return found


def half_cycles(points: ArrayLike) -> fl.Cycles:
    """Count each flow as half a cycle. Points that are no reversals are passed over."""
    found = flows(reversals(points))
    ends = np.reshape([sorted([f.load[0], f.load[-1]]) for f in found], (-1, 2))
    return fl.Cycles(ends[:, 0], ends[:, 1], 0.5)


def draw_rain(rain: Axes, pairs: Axes, load: ArrayLike) -> None:
    """Draw the flows on one roof, the range-pairs on another, and equal cycles alike.

    Of a long load, the first reversals are drawn, as though it ended there.
    """
    end, note = steps.first_part(reversals(load), steps.MOST_PANELS)
    points = reversals(load)[:end]
    if note:
        rain.figure.suptitle(f"{note}, counted as though the load ended there")
    halves, cycles = half_cycles(points), fl.count_range_pair(points)
    both = halves + cycles
    spans = sorted(set(zip(-both.range, both.valley, both.peak, strict=True)))
    palette = [plots.BLUE, plots.RED, plots.GREEN, plots.ORANGE, plots.MAGENTA, plots.INDIGO]
    palette += [plots.SKY, "#882255", "#999933"]
    colors = {
        span[1:]: palette[i] if len(spans) <= 9 else colormaps["viridis"](0.9 * i / len(spans))
        for i, span in enumerate(spans)
    }
    markers = dict(zip(colors, cycle("os^DvP*X<>ph"), strict=False))
    ring: dict[str, Any] = {"color": plots.INK, "marker": "o", "mfc": "white", "zorder": 3}
    for ax in (rain, pairs):
        ax.plot(points, np.arange(points.size), color="0.75", linewidth=1, label="_Load")
        ax.set(xlabel="Load", ylabel="Reversal", ylim=(points.size - 0.3, -0.7))
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    for flow, v, u in zip(flows(points), halves.valley, halves.peak, strict=True):
        time = np.array(flow.time) - 0.09  # on top of the roof
        name = f"flow from reversal {flow.time[0]:g}"
        rain.plot(flow.load, time, color=colors[v, u], linewidth=1.6, label=f"_The {name}")
        rain.plot(
            flow.load[0],
            time[0],
            marker=markers[v, u],
            color=colors[v, u],
            markersize=5,
            label=f"_Start of the {name}",
        )
        if flow.time[-1] % 1:  # it ends partway down a roof, where it meets rain from above
            rain.plot(flow.load[-1], time[-1], label=f"_End of the {name}", **ring)
            continue
        drip = {"arrowstyle": "->", "color": colors[v, u], "shrinkA": 0, "shrinkB": 0}
        rain.annotate(
            "", (flow.load[-1], time[-1] + 0.55), (flow.load[-1], time[-1]), arrowprops=drip
        )
    assert cycles.start is not None and cycles.end is not None
    for first, second, count in zip(cycles.start, cycles.end, cycles.count, strict=True):
        v, u = sorted(points[[first, second]])
        ends, line = [first, second], "-" if count == 1 else "--"
        pairs.plot(
            points[ends],
            ends,
            line,
            color=colors[v, u],
            marker=markers[v, u],
            label=f"_Pair from reversal {first}",
        )
    for (v, u), color in colors.items():
        size, low, high = scales.labels([u - v, v, u], points)
        pairs.plot([], [], color=color, marker=markers[v, u], label=f"{size} ({low}, {high})")
    if colors:
        pairs.legend(title="Range\n(valley, peak)", loc="center left", bbox_to_anchor=(1, 0.5))
    keys = [
        Line2D([], [], color="0.75", linewidth=1, label="History"),
        Line2D(
            [],
            [],
            color=plots.INK,
            marker=r"$\downarrow$",
            ms=8,
            ls="",
            label="A flow stops at an edge",
        ),
    ]
    if any(flow.time[-1] % 1 for flow in flows(points)):
        keys.append(Line2D([], [], ls="", label="It stops at rain from above", **ring))
    if np.any(cycles.count < 1):
        keys.append(Line2D([], [], color=plots.INK, ls="--", label="Unpaired: half a cycle"))
    rain.figure.legend(handles=keys, loc="outside lower center", ncols=4)
