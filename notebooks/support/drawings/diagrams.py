"""Drawing for the diagrams of the Lund framework and of the proof (Bierbooms, Figs. 3–10)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.plots import BLUE, GREEN, GREY, INK, MAGENTA, RED

from . import scales

CC = "crossing-consistent"
MOST_CYCLES = 12  # that are drawn side by side
ONE_SIDE: dict[str, Any] = {"color": INK, "linewidth": 1}
STRADDLING: dict[str, Any] = {"color": MAGENTA, "linewidth": 2.6}


def beside_the_bound(ax: Axes, load: ArrayLike, cycles: fl.Cycles, method: str) -> None:
    """Draw the cycles of a load by one method, and its crossing-consistent ones on top."""
    consistent, limits = fl.count_crossing_consistent(load), scales.limits(load)
    large, small = (11, 4.5) if len(consistent) < 50 else (3.5, 1.5)
    pale = 0.7 + 0.3 * np.array(to_rgb(plots.LOOKS[method].color))  # the diamonds show on it
    plots.plot_scatter(
        cycles, method, limits=limits, ax=ax, markersize=large, markerfacecolor=tuple(pale)
    )
    plots.plot_scatter(consistent, CC, limits=limits, ax=ax, markersize=small)
    keys, names = ax.get_legend_handles_labels()
    names = [name.replace(", ", ",\n") for name in names]  # to fit under the diagonal
    ax.legend(keys, names, loc="lower right", handlelength=1, borderaxespad=0)


def key_of_markers(figure: Figure) -> None:
    """Put one legend under scatter diagrams that each show one method."""
    keys = [
        Line2D([], [], color=GREY, marker="o", label="Filled: full cycle"),
        Line2D([], [], color=GREY, marker="o", fillstyle="none", label="Open: half cycle"),
        Line2D([], [], color=INK, marker="x", label="Negative range"),
    ]
    for key in keys:
        key.set_linestyle("")
    figure.legend(handles=keys, loc="outside lower center", ncols=3)


def mean_line(ax: Axes, mean: float) -> None:
    """Draw and name the line of cycles centred on the mean, in a finished scatter diagram."""
    line = ax.axline((mean, mean), slope=-1, label="_Mean load")
    line.set(color=GREEN, linestyle="--", linewidth=0.9, zorder=1)
    low, high = ax.get_xlim()
    along = 0.65 * min(high - mean, mean - low)  # towards the lower right, which is empty
    name = ax.text(mean + along, mean - along, "centred on\nthe mean", ha="center", va="center")
    name.set(size=7, color="0.35", zorder=1.5, gid="Name of the mean line")
    name.set_bbox({"color": "white", "pad": 1})


def framework(
    axes: Sequence[Axes], load: ArrayLike, levels: Floats, cycles: fl.Cycles, method: str
) -> None:
    """Draw a load with its levels, its cycles, and their cumulative histogram."""
    history, scatter, table = axes
    plots.plot_load(load, ax=history)
    plots.plot_scatter(cycles, method, limits=scales.limits(levels, 0.05), ax=scatter)
    plots.plot_cumulative_histogram(fl.cumulative_histogram(cycles, levels), levels, ax=table)
    names, where = scales.labels(levels, minus="-"), history.get_yaxis_transform()
    for level, name, crossings in zip(
        levels[:-1], names, fl.upcrossings(load, levels), strict=False
    ):
        for line in (history.axhline, scatter.axhline, scatter.axvline):
            line(level, color="0.8", linewidth=0.5, zorder=0, label=f"_Level {name}")
        value = history.text(1.06, level, name.replace("-", "−"), ha="right", va="center")
        value.set(transform=where, size=8, gid=f"Value of level {name}")
        number = history.text(1.09, level, crossings, color=RED, va="center", size=8)
        number.set(transform=where, gid=f"Up-crossings of {name}")
    for heading, x, color in [("$z$", 1.045, INK), ("$N_z$", 1.1, RED)]:
        history.annotate(heading, (x, levels[-2]), (0, 11), xycoords=where,
                         textcoords="offset points", color=color, ha="center")  # fmt: skip
    titles = ["Load, levels and their up-crossings", plots.LOOKS[method].label, "$N(u, v)$"]
    plots.letter_panels(axes, titles)


def one_cell(scatter: Axes, table: Axes, levels: Floats, u: int, v: int) -> None:
    """Shade the cycles that count for levels number u and v, and the cell that holds them."""
    low, high = scatter.get_xlim()
    shade(scatter, v=(low, levels[v]), u=(levels[u], high), color=GREEN)
    shade(table, v=(v - 1, v), u=(u, u + 1), color=GREEN)
    name = "Corner $u$ = {}, $v$ = {}".format(*scales.labels(levels[[u, v]], levels))
    band = scatter.plot(levels[v], levels[u], "*", color=INK, markersize=7, label=name)
    scatter.legend(band, ["A band, not a cycle"], loc="lower right", handlelength=1)
    star = table.plot(v, u, "*", color=INK, markersize=7, label=name)
    table.legend(handles=star, loc="lower right", handlelength=1, borderaxespad=0)


def fill_in(axes: Sequence[Axes], K: Floats, levels: Floats) -> None:
    """Draw the ceiling K(u, v), and how it is filled in from its two smallest red cells."""
    top = levels.size - 1
    first, second = sorted(range(top - 1, 0, -1), key=lambda level: K[level, level])[:2]
    u, v = np.indices(K.shape)  # the numbers of the levels
    once, twice = (v <= first) & (first <= u), (v <= second) & (second <= u)
    for ax, known in zip(axes, [u >= v, once, once | twice], strict=True):
        plots.plot_cumulative_histogram(np.where(known | (u == v), K, np.nan), levels, ax=ax)
    for ax in axes[1:]:
        shade(ax, v=(0, first), u=(first, top), color=RED)
    if second < first:
        green = shade(axes[2], v=(0, second), u=(second, first), color=GREEN)
    else:
        green = shade(axes[2], v=(first, second), u=(second, top), color=GREEN)
    outline = Rectangle(green.get_xy(), green.get_width(), green.get_height(), fill=False)
    axes[2].add_patch(outline).set(color=INK, linestyle="--", linewidth=1.2, zorder=2)
    for number in axes[2].texts:
        if number.get_position() == (second - 0.5, second + 0.5):
            number.set_color(GREEN)
    one, two = scales.labels(levels[[first, second]], levels)
    titles = ["$K(u, v)$", f"First from level {one}", f"Then from level {two} (dashed)"]
    plots.letter_panels(axes, titles)


def shade(
    ax: Axes, v: Sequence[float], u: Sequence[float], color: str, alpha: float = 0.25
) -> Rectangle:
    """Shade the rectangle between two values of v and two of u."""
    size = v[1] - v[0], u[1] - u[0]
    rectangle = Rectangle((v[0], u[0]), *size, color=color, alpha=alpha, linewidth=0)
    ax.add_patch(rectangle)
    return rectangle


def triangle(ax: Axes, v: float, u: float, color: str = GREEN, alpha: float = 0.25) -> None:
    """Shade the levels that lie inside the cycle from v to u."""
    ax.fill(
        [v, v, u],
        [v, u, u],
        color=color,
        alpha=alpha,
        linewidth=0,
        label=f"_Levels from {v:g} to {u:g}",
    )


def two_sets(ax: Axes, v: Sequence[float], u: Sequence[float], which: str) -> None:
    """Draw set L or set S of the valleys v = (v1, v2) and the peaks u = (u1, u2)."""
    (v1, v2), (u1, u2) = v, u
    cycles = fl.Cycles(v, u if which == "L" else u[::-1])
    color = RED if which == "L" else BLUE
    plots.plot_scatter(
        cycles,
        CC,
        limits=scales.limits([v2, u2], 0.12),
        ax=ax,
        color=color,
        label=f"_Set {which}",
    )
    for valley, peak in zip(cycles.valley, cycles.peak, strict=True):
        triangle(ax, valley, peak)
    for corners in ([(v2, v2), (v2, u2), (u2, u2)], [(v1, v1), (v1, u2)], [(v2, u1), (u1, u1)]):
        ax.plot(
            *np.transpose(corners),
            color=GREY,
            linewidth=0.6,
            zorder=1,
            label="_Border of the areas",
        )
    left, right, low, high = (v1 + v2) / 2, (2 * v1 + u1) / 3, (v1 + 2 * u1) / 3, (u1 + u2) / 2
    places = {"A1": (left, high), "A2": (right, high), "A3": (left, low), "A4": (right, low)}
    for name, place in places.items():
        ax.text(*place, name, ha="center", va="center")
    ax.set_xticks([v2, v1], ["$v_2$", "$v_1$"])
    ax.set_yticks([u1, u2], ["$u_1$", "$u_2$"])


def separate_cycles(ax: Axes, cycles: fl.Cycles, mean: float) -> None:
    """Draw each cycle as one wave; magenta and thick if it straddles the mean."""
    phase, shown = np.linspace(0, 1, 61), cycles[:MOST_CYCLES]
    loads = np.append(cycles.valley, cycles.peak)
    ax.plot([], [], **ONE_SIDE, label="On one side of the mean")
    ax.plot([], [], **STRADDLING, label="Straddles the mean")
    ax.legend(loc="lower left")
    for number, (v, u) in enumerate(zip(shown.valley, shown.peak, strict=True), 1):
        wave = v + (u - v) * np.sin(np.pi * phase) ** 2
        look = STRADDLING if v < mean < u else ONE_SIDE
        ax.plot(number + 0.9 * (phase - 0.5), wave, **look, label=f"_Cycle {number}")
        for value, shift in ((u, 7), (v, -1)):
            text, offset = scales.labels([value], loads)[0], "offset points"
            ax.annotate(text, (number, value), (0, shift), textcoords=offset, ha="center",
                        va="center", size=8, bbox={"color": "white", "pad": 0.5})  # fmt: skip
    ax.axhline(mean, color=GREY, linestyle="--", linewidth=0.8, zorder=0, label="_Mean load")
    ax.annotate("mean", (0.5, mean), (0, 3), textcoords="offset points", color="0.4", size=8)
    ax.set(xlabel=_cycle_label(cycles), ylabel="Load")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.margins(y=0.12)


def near_the_mean(ax: Axes, cycles: fl.Cycles, mean: float) -> None:
    """Enlarge a narrow strip of `separate_cycles` on both sides of the mean."""
    phase, shown = np.linspace(0, 1, 1001), cycles[:MOST_CYCLES]
    reach = scales.span(np.append(cycles.valley, cycles.peak)) / 30
    for number, (v, u) in enumerate(zip(shown.valley, shown.peak, strict=True), 1):
        wave = v + (u - v) * np.sin(np.pi * phase) ** 2
        near = np.abs(wave - mean) <= reach
        if near.any():
            look = STRADDLING if v < mean < u else ONE_SIDE
            strip = np.where(near, wave, np.nan)
            ax.plot(number + 0.9 * (phase - 0.5), strip, **look, label=f"_Cycle {number}")
    ax.axhline(mean, color=GREY, linestyle="--", linewidth=0.8, zorder=0, label="_Mean load")
    name = f"mean = {scales.labels([mean], [0, 300 * reach])[0]}"
    ax.annotate(name, (0.5, mean), (0, 3), textcoords="offset points", color="0.4", size=8)
    ax.set(xlabel=_cycle_label(cycles), ylabel="Load", ylim=(mean - reach, mean + reach))


def _cycle_label(cycles: fl.Cycles) -> str:
    note = f" (the first {MOST_CYCLES} of {len(cycles):,})" if len(cycles) > MOST_CYCLES else ""
    return f"Cycle, in the order of pairing{note}"


def pairing_step(ax: Axes, cycles: fl.Cycles, step: int) -> None:
    """Show the pairing as it makes cycle number `step`, with the points still free.

    `cycles` is the finished count, highest valley first. The free valleys are dots along the
    top, and the free peaks are dots on the right.
    """
    loads = np.append(cycles.valley, cycles.peak)
    limits, span = _pairing_limits(cycles), scales.span(loads)
    free = cycles[step - 1 :]
    plots.plot_scatter(cycles[: step - 1], CC, limits=limits, ax=ax, markerfacecolor="none",
                       label="Paired before")  # fmt: skip
    plots.plot_scatter(free[:1], CC, limits=limits, ax=ax, label="Paired now")
    valleys, peaks = np.sort(free.valley), np.sort(free.peak)
    top = limits[1] - span * (0.08 - 0.05 * _second_row(valleys, span))
    right = limits[1] - span * (0.08 - 0.05 * _second_row(peaks, span))
    ax.plot(valleys, top, "o", color=INK, markersize=3.5, label="Still free")
    ax.plot(right, peaks, "o", color=INK, markersize=3.5, label="_Free peaks")
    if len(free) <= MOST_CYCLES:
        guide: dict[str, Any] = {"color": "0.8", "linewidth": 0.5, "zorder": 0}
        for valley, end in zip(valleys, top, strict=True):
            ax.plot([valley, valley], [valley, end], **guide, label="_Line of a free valley")
        for peak, end in zip(peaks, right, strict=True):
            ax.plot([limits[0], end], [peak, peak], **guide, label="_Line of a free peak")
    for name in ax.texts:
        if name.get_gid() == "Name of the diagonal":  # the free peaks stand in its place
            name.set_visible(False)


def _pairing_limits(cycles: fl.Cycles) -> tuple[float, float]:
    """Return limits that leave room for the free points, beyond the highest peak."""
    loads = np.append(cycles.valley, cycles.peak)
    return scales.limits(loads)[0], scales.limits(loads, 0.2)[1]


def _second_row(values: Floats, span: float) -> Floats:
    """Return 1 for each sorted value whose dot would touch the one before it, or else 0."""
    row = np.zeros(values.size)
    for i in range(1, values.size):
        if values[i] - values[i - 1] < span / 30:
            row[i] = 1 - row[i - 1]
    return row


def alternatives(ax: Axes, cycles: fl.Cycles, step: int) -> None:
    """Add to `pairing_step` the two highest peaks that the valley does not take."""
    peaks = np.sort(cycles[step:].peak)[-2:]
    valley = np.repeat(cycles[step - 1 : step].valley, peaks.size)
    ax.plot(valley, peaks, "P", color=BLUE, markersize=7, label="Two alternatives")
    ax.legend(loc="lower right", handlelength=1, borderaxespad=0)


def exclusion_zones(ax: Axes, cycles: fl.Cycles) -> None:
    """Shade, for each cycle, where no later cycle can lie (Eq. 10)."""
    for v, u in zip(cycles.valley, cycles.peak, strict=True):
        shade(ax, (ax.get_xlim()[0], v), (v, u), RED, alpha=min(0.18, 4 / len(cycles)))


def zones_after(ax: Axes, cycles: fl.Cycles, step: int) -> None:
    """Draw the exclusion zone of cycle number `step`, earlier zones, and later cycles."""
    limits = _pairing_limits(cycles)
    before, now, later = cycles[: step - 1], cycles[step - 1 : step], cycles[step:]
    plots.plot_scatter(before, CC, limits=limits, ax=ax, markerfacecolor="none",
                       label="_Paired before")  # fmt: skip
    plots.plot_scatter(now, CC, limits=limits, ax=ax, label="_Paired now")
    ax.plot(later.valley, later.peak, "D", color=INK, markersize=4, label="Later cycles")
    for v, u in zip(now.valley, now.peak, strict=True):
        zone = shade(ax, (limits[0], v), (v, u), RED, alpha=0.6)
        zone.set_label("Zone of this cycle")
    exclusion_zones(ax, before)
    if len(before):
        ax.patches[-1].set_label("Earlier zones")
    ax.legend(loc="lower right", handlelength=1, borderaxespad=0)


def swap(axes: Sequence[Axes], v: Sequence[float], u: Sequence[float]) -> None:
    """Draw a set S of the valleys v = (vk, vi) and peaks u = (ui, uj), and then its swap."""
    (vk, vi), (ui, uj) = v, u
    staggered, nested = fl.Cycles([vi, vk], [uj, ui]), fl.Cycles([vi, vk], [ui, uj])
    for ax, rule, face in zip(axes, [nested[0], nested], [BLUE, "none"], strict=True):
        style: dict[str, Any] = {"method": CC, "limits": scales.limits([vk, uj]), "ax": ax}
        plots.plot_scatter(staggered, **style, color=BLUE, marker="P", markersize=7,
                           markerfacecolor=face, label="Other pairing")  # fmt: skip
        name = "The rule's choice" if ax is axes[0] else "After the swap"
        plots.plot_scatter(rule, **style, label=name)
        ax.set_xticks([vk, vi], ["$v_k$", "$v_i$"])
        ax.set_yticks([ui, uj], ["$u_i$", "$u_j$"])
        ax.grid()
        ax.legend(loc="lower right")
    shade(axes[1], v=v, u=u, color=GREEN)
    axes[1].text((vk + vi) / 2, (ui + uj) / 2, "A1", ha="center")
    plots.letter_panels(axes, ["Staggered cycles (set S)", "Peaks swapped: nested (set L)"])
