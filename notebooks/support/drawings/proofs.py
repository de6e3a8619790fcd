"""The pictures of two proofs: the stack of free peaks, and the passages through a band."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats, Indices, as_finite
from fatiguelib.plots import BLUE, GREEN, GREY, INK, RED

from . import scales
from .diagrams import MOST_CYCLES


def stack(
    ax: Axes, load: ArrayLike, rows: Sequence[tuple[float, float, int]], v: float, u: float
) -> None:
    """Draw a bar for each (valley, peak, place on the stack), under a load's up-crossings."""
    valley, peak, place = np.reshape(rows, (-1, 3)).T
    spans, few = (valley <= v) & (peak > u), len(rows) <= MOST_CYCLES
    for chosen, color, alpha, name in [
        (spans, RED, 0.75, "Cycle that spans the band"),
        (~spans, GREY, 0.3, "Other cycle"),
    ]:
        width = (peak - valley)[chosen]
        ax.barh(place[chosen] - 0.5, width, 0.7, valley[chosen], color=color, alpha=alpha,
                label=name)  # fmt: skip
    if few:
        for low, high, height in rows:
            to = " to " if high - low > scales.span(load) / 6 else "\nto\n"
            name = to.join(scales.labels([high, low], load))
            ax.text((low + high) / 2, height - 0.5, name, ha="center", va="center", size=7)

    low, high = scales.limits(load, 0.04)
    z = np.unique(np.append(as_finite(load), [low, high, v]))
    crossings = fl.upcrossings(load, z)
    ax.step(z, crossings, where="post", color=INK, label="Up-crossings $N_z$ of the load")
    least = crossings[(v <= z) & (z <= u)].min()
    ax.plot(
        [v, u], [least, least], ":", color=INK, linewidth=3, label="Least height, $K(u, v)$"
    )
    ax.axvspan(v, u, color=GREEN, alpha=0.15, linewidth=0, zorder=0, label="_Band")
    for level, letter, number in zip([v, u], "vu", scales.labels([v, u], load), strict=True):
        ax.text(level, 1.02, f"${letter}$ = {number}", ha="center", size=8,
                transform=ax.get_xaxis_transform())  # fmt: skip
    ax.set(
        xlim=(high, low), ylim=(0, 1.1 * crossings.max() + 0.1), ylabel="Height of the stack"
    )
    ax.set(xlabel="Level $z$, falling as the sweep goes on")
    ax.locator_params(axis="y", integer=True)
    ax.figure.legend(loc="outside lower center", ncols=2)


def passages(axes: Sequence[Axes], load: ArrayLike, v: float, u: float) -> None:
    """Draw the passages of a load through a band, and those of its rainflow residue."""
    x = as_finite(load)
    closed = fl.count_rainflow(x, residue="discard")
    assert closed.start is not None and closed.end is not None
    reversals = fl.find_reversals(x)
    residue = np.setdiff1d(reversals, np.append(closed.start, closed.end))
    for ax, points in zip(axes, [reversals, residue], strict=True):
        names = scales.labels(x[points], x)
        plots.plot_load(x[points], points, names=names, ax=ax, zorder=3).set(xlabel="Sample")
        ax.axhspan(v, u, color=GREEN, alpha=0.15, linewidth=0, zorder=0, label="_Band")
        ax.set_yticks([v, u], [f"$v$ = {v:g}", f"$u$ = {u:g}"])
        _mark_passages(ax, x, points, v, u)
    for i, j in zip(closed.start, closed.end, strict=True):
        axes[1].plot(
            [i, j], x[[i, j]], ":s", color=INK, markersize=3, label="Full cycle, removed"
        )
        for k, name in zip([i, j], scales.labels(x[[i, j]], x), strict=True):
            shift = 8 if x[k] == max(x[i], x[j]) else -9
            axes[1].annotate(name, (k, x[k]), (0, shift), textcoords="offset points",
                             ha="center", va="center")  # fmt: skip
    keys, names = axes[1].get_legend_handles_labels()
    once = dict(zip(names, keys, strict=True))
    axes[1].figure.legend(once.values(), once.keys(), loc="outside lower center", ncols=2)
    plots.letter_panels(axes, ["The load", "Its residue"])


def _mark_passages(ax: Axes, x: Floats, points: Indices, v: float, u: float) -> None:
    outside = [i for i in points if not v < x[i] <= u]
    for i, j in pairwise(outside):
        if (x[i] > u) != (x[j] > u):
            way = points[(i <= points) & (points <= j)]
            ax.plot(way, x[way], color=BLUE, alpha=0.4, linewidth=5, label="Passage")
