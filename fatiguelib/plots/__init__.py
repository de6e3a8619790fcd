"""The plots that recur. Each takes an `Axes`, or makes one, and returns it.

``style.mplstyle`` is the one style of every figure, and ``thinning.py`` picks the points to
draw of a very long load.
"""

from collections.abc import Iterable
from itertools import combinations_with_replacement, count, product
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple
from unicodedata import normalize

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..checks import Floats, as_finite, as_rising, check_choice
from ..cycles import Cycles, check_cycles
from ..reversals import find_reversals

INK, GREY = "#222222", "#999999"
RED, BLUE, GREEN, MAGENTA = "#D55E00", "#0072B2", "#009E73", "#CC79A7"
ORANGE, SKY, INDIGO = "#E69F00", "#56B4E9", "#332288"


class Look(NamedTuple):
    """How a counting method appears in every figure."""

    label: str
    color: str
    marker: str


LOOKS = {
    "rainflow": Look("Rainflow", BLUE, "o"),
    "crossing-consistent": Look("Crossing-consistent", RED, "D"),
    "simple-range": Look("Simple range", SKY, "^"),
    "range-pair": Look("Range-pair", INDIGO, "v"),
    "peak": Look("Conventional peak", ORANGE, "s"),
}


def use_style() -> None:
    """Apply the style of the compendium's figures to matplotlib, in place of any other."""
    plt.style.use(["default", Path(__file__).with_name("style.mplstyle")])


def method_style(method: str) -> dict[str, Any]:
    """Return the label, colour and marker of a method, as arguments for `Axes.plot`."""
    check_choice(method, "method", LOOKS)
    return LOOKS[method]._asdict()


def plain(text: str) -> str:
    """Make a user's text safe as a label: matplotlib would read ``$...$`` as mathematics."""
    return "".join(c if c.isprintable() else " " for c in text[:80]).replace("$", r"\$")


def legible(text: str, otherwise: str = "") -> str:
    """Return text that the font can draw: `text`, its plain form (㎜ as mm), or `otherwise`."""
    font = get_font(findfont(FontProperties()))
    for form in (text, normalize("NFKC", text)):
        if all(font.get_char_index(ord(c)) for c in form if c.isprintable()):
            return form
    return otherwise


def letter_panels(axes: Iterable[Axes], titles: Iterable[str]) -> None:
    """Title the panels (a), (b), and so on. After (z) come (aa) and (ab)."""
    letters = ("".join(word) for n in count(1) for word in product(ascii_lowercase, repeat=n))
    for letter, ax, title in zip(letters, axes, titles, strict=False):
        ax.set_title(rf"$\mathbf{{({letter})}}$ {title}")


def plot_load(
    load: ArrayLike,
    time: ArrayLike | None = None,
    *,
    names: Iterable[str] = (),
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw a load history. `names` label its reversals, in order."""
    ax = ax or plt.subplots()[1]
    x = as_finite(load)
    t = np.arange(x.size) if time is None else as_finite(time, "time")
    short = x.size <= 40
    style: dict[str, Any] = {
        "label": "_Load",  # the underscore keeps a name out of the legend
        "color": INK,
        "marker": "o" if short else "",
        "markersize": 3,
        "linewidth": 1.0 if short else 0.5,
    }
    ax.plot(t, x, **(style | line))
    index = find_reversals(x)
    for k, (i, name) in enumerate(zip(index, names, strict=False)):
        neighbour = index[k - 1 if k else min(1, index.size - 1)]
        shift = (0, 8 if x[i] > x[neighbour] else -9)
        ax.annotate(
            name, (t[i], x[i]), shift, textcoords="offset points", ha="center", va="center"
        )
        ax.margins(y=0.13)
    ax.set(xlabel="Sample" if time is None else "Time (s)", ylabel="Load")
    if time is None:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return ax


def plot_scatter(
    cycles: Cycles,
    method: str = "rainflow",
    *,
    limits: tuple[float, float] | None = None,
    unit: str = "",
    ax: Axes | None = None,
    **markers: Any,
) -> Axes:
    """Draw each cycle at (valley, peak): full cycles filled, half cycles open.

    A cycle of negative range, which a peak count can give, is a black cross below the diagonal.
    A legend keys each kind of marker that is drawn. Call again on the same axes to compare
    methods.
    """
    check_cycles(cycles)
    ax = ax or plt.subplots(figsize=(3.6, 3.6))[1]
    if not ax.lines:
        _zero_range(ax)
    small = {"markersize": 2.8, "markeredgewidth": 0.4}
    size = {"markersize": 5} if len(cycles) < 50 else small
    style = method_style(method) | {"linestyle": ""} | size | markers
    negative, cycles = cycles[cycles.range < 0], cycles[cycles.range >= 0]
    full, half = cycles[cycles.count >= 1], cycles[cycles.count < 1]
    name = str(style["label"] or f"_{LOOKS[method].label}")
    hidden = "_" + name.removeprefix("_")  # the underscore keeps a name out of the legend
    style["label"] = hidden if len(half) and not len(full) else name
    ax.plot(full.valley, full.peak, **style)
    style["label"] = f"{name if len(half) else hidden}, half cycles"
    ax.plot(half.valley, half.peak, **style | {"markerfacecolor": "none"})
    if len(negative):
        cross = {"marker": "x", "color": INK, "markeredgewidth": 1, "label": "Negative range"}
        ax.plot(negative.valley, negative.peak, **style | cross)
    if limits is None:
        loads = np.concatenate([np.ravel(drawn.get_xydata()) for drawn in ax.lines[1:]])
        low, high = (loads.min(), loads.max()) if loads.size else (0.0, 0.0)
        margin = 0.08 * (high - low if high > low else abs(high)) or 1.0
        limits = (low - margin, high + margin)
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    ax.set(xlabel=_label("Valley $v$", unit), ylabel=_label("Peak $u$", unit))
    return ax


def plot_cumulative_histogram(
    histogram: ArrayLike, levels: ArrayLike, *, ax: Axes | None = None
) -> Axes:
    """Write out N(u, v) or K(u, v) as Bierbooms does, in the cells between the levels.

    A cell shows the value at its lower right corner, and is bold and red where that corner
    has u = v. NaN leaves a cell blank. Cells are drawn as unit squares, whatever the levels.
    """
    ax = ax or plt.subplots(figsize=(3.6, 3.6))[1]
    table, z = np.asarray(histogram), as_rising(levels, "levels")
    names = _level_names(z)
    for v, u in combinations_with_replacement(range(z.size - 1), 2):
        cell = ax.add_patch(Rectangle((v, u), 1, 1, fill=False, color=GREY, linewidth=0.5))
        if u == v + 1:
            cell.set(color=RED, linewidth=1.4, zorder=1.5)
        text = "" if np.isnan(table[u, v + 1]) else f"{table[u, v + 1]:g}"
        color, weight = (RED, "bold") if u == v + 1 else (INK, "normal")
        number = ax.text(v + 0.5, u + 0.5, text, ha="center", va="center")
        number.set(color=color, weight=weight, gid=f"u = {names[u]}, v = {names[v + 1]}")
    labels = [name.replace("-", "−") for name in names]
    ax.set_xticks(range(z.size), labels, rotation=90 if max(map(len, labels)) > 5 else 0)
    ax.set_yticks(range(z.size), labels)
    limits = (-0.02, z.size - 0.98)
    ax.set(xlim=limits, ylim=limits, aspect="equal", xlabel="Level $v$", ylabel="Level $u$")
    ax.spines[:].set_visible(False)
    return ax


def plot_exceedance(
    cycles: Cycles,
    method: str = "rainflow",
    *,
    unit: str = "",
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw the load spectrum: each range against the number of cycles at least as large."""
    check_cycles(cycles)
    ax = ax or plt.subplots(figsize=(4.8, 3.4))[1]
    order = np.argsort(-cycles.range)
    ranges, number = cycles.range[order], np.cumsum(cycles.count[order])
    style = method_style(method) | {"markevery": 0.12, "markersize": 4} | line
    ax.step(np.append(0.4, number), np.append(ranges[:1].sum(), ranges), where="pre", **style)
    ax.set(xscale="log", xlabel="Cycles with at least this range")
    ax.set(ylabel=_label("Range", unit))
    return ax


def plot_matrix(
    matrix: ArrayLike,
    rows: ArrayLike,
    columns: ArrayLike,
    *,
    unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw a range-mean matrix with its edges; for a from-to matrix, relabel the axes.

    A matrix with few cycles has its counts written out. Others get a logarithmic scale.
    """
    ax = ax or plt.subplots(figsize=(4.8, 3.6))[1]
    counts = np.ma.masked_equal(np.asarray(matrix, dtype=np.float64), 0)
    y, x = as_rising(rows, "rows"), as_rising(columns, "columns")
    if counts.count() <= 12 and max(counts.shape) <= 20:
        ax.pcolormesh(x, y, np.ma.ones_like(counts), cmap="Greys", vmin=0, vmax=5)
        for i, j in zip(*counts.nonzero(), strict=True):
            centre = x[j : j + 2].mean(), y[i : i + 2].mean()
            name = f"row {y[i]:.12g} to {y[i + 1]:.12g}, column {x[j]:.12g} to {x[j + 1]:.12g}"
            ax.text(*centre, f"{counts[i, j]:g}", ha="center", va="center", size=8, gid=name)
    else:
        norm = LogNorm(0.5, max(10, counts.filled(0).max()))
        mesh = ax.pcolormesh(x, y, counts, norm=norm, rasterized=True, label="_Cycles")
        ax.figure.colorbar(mesh, ax=ax, label="Cycles")
    ax.set(xlabel=_label("Mean", unit), ylabel=_label("Range", unit))
    return ax


def _zero_range(ax: Axes) -> None:
    """Draw the diagonal of a scatter diagram, and name it just under its upper end."""
    ax.axline((0, 0), slope=1, color=MAGENTA, linewidth=0.9, zorder=1, label="_Zero range")
    name = ax.annotate(
        "zero\nrange", (1, 1), (-2, -23), xycoords="axes fraction", textcoords="offset points"
    )
    name.set(ha="right", va="top", ma="right", size=7, color="0.35", gid="Name of the diagonal")


def _level_names(levels: Floats) -> list[str]:
    """Write out levels to three digits, or as many more as it takes to tell them apart."""
    for digits in range(3, 18):
        rounded = np.array([float(f"{level:.{digits}g}") for level in levels])
        if np.abs(rounded - levels).max() < np.diff(levels).min() / 20:
            break
    return [f"{level:z.{max(digits, 6)}g}" for level in rounded]


def _label(name: str, unit: str) -> str:
    return f"{name} ({plain(unit)})" if unit else name
