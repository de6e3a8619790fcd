"""The drawings of the two chapters on Gaussian loads."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from fatiguelib import Cycles, gaussian, plots
from fatiguelib.checks import Floats

from . import diagrams, scales

LEVELS = np.linspace(-4, 4, 321)  # in standard deviations


def rice_densities(ax: Axes, regularity: float) -> tuple[Floats, Floats]:
    """Draw and return the densities of peaks and of valleys, Eqs. A.2 and A.3."""
    peaks, valleys = (gaussian.peak_density(z, 1, regularity) for z in (LEVELS, -LEVELS))
    ax.plot(LEVELS, peaks, color=plots.INDIGO, label="Peaks, Eq. A.2")
    ax.plot(LEVELS, valleys, "--", color=plots.INK, label="Valleys, Eq. A.3")
    ax.set(xlabel="Load / σ", ylabel="Probability density")
    return peaks, valleys


def pairing(ax: Axes, regularity: float) -> None:
    """Sketch which peaks of an endless Gaussian load go with which valleys."""
    peaks, valleys = rice_densities(ax, regularity)
    shared = np.minimum(peaks, valleys)
    ax.fill_between(LEVELS, shared, color="0.92", label="Paired at their own level")
    green: dict[str, Any] = {"facecolor": (plots.GREEN, 0.5), "label": "Surplus peaks"}
    ax.fill_between(LEVELS, shared, peaks, **green)
    hatched: dict[str, Any] = {"facecolor": "none", "edgecolor": plots.GREY, "hatch": "////"}
    ax.fill_between(LEVELS, shared, valleys, linewidth=0, label="Surplus valleys", **hatched)
    for a, label in [(0.8, "One cycle, from $-a$ to $a$"), (1.7, "_Another cycle")]:
        height = np.interp(a, LEVELS, (peaks + valleys) / 2)
        ax.plot([-a, a], [height] * 2, "o-", color=plots.RED, markersize=4, label=label)
    ax.set_ylim(bottom=0)


def turning_points(ax: Axes, peaks: Floats, valleys: Floats, regularity: float) -> None:
    """Draw Rice's densities over the histograms of simulated peaks and valleys."""
    rice_densities(ax, regularity)
    edges = LEVELS[::8].tolist()
    ax.hist(peaks, edges, density=True, histtype="stepfilled", color=plots.SKY, alpha=0.6,
            label="Simulated peaks")  # fmt: skip
    ax.hist(valleys, edges, density=True, histtype="step", color="0.5", linewidth=0.7,
            label="Simulated valleys")  # fmt: skip


def bars(ax: Axes, x: ArrayLike, found: ArrayLike, **style: Any) -> None:
    """Draw values with their intervals. `found` has a row (value, low, high) for each x."""
    value, low, high = np.transpose(found)
    ax.errorbar(x, value, [value - low, high - value], elinewidth=0.9, **style)


def log_scale(ax: Axes, values: ArrayLike, room: float = 1.6) -> None:
    """Make the y-axis logarithmic, with room for the values and their usual error bars."""
    ax.set(yscale="log", ylim=(np.min(values) / room, np.max(values) * room))
    ax.minorticks_off()


def estimates(
    ax: Axes,
    alphas: Sequence[float],
    gap: ArrayLike,
    rainflow: ArrayLike,
    lines: Mapping[str, Sequence[float]],
) -> list[float]:
    """Draw the gap and three estimates about counted rainflow; return the values drawn.

    `gap` and `rainflow` have a row (value, low, high) for each α. The notebooks of an
    earlier release call this; the book uses `formulas_over_rainflow`.
    """
    value, low, high = np.transpose(rainflow)
    ax.axhline(1, color=plots.BLUE, linewidth=0.8, label="Rainflow, counted")
    ax.fill_between(alphas, low / value, high / value, color="0.88", label="Its 99 % interval")
    looks = [("--", plots.INK), ("v-", plots.GREEN), ("x-.", plots.MAGENTA)]
    for (label, found), (form, color) in zip(lines.items(), looks, strict=True):
        ax.plot(alphas, found, form, color=color, markersize=3.5, label=label)
    style = plots.method_style("crossing-consistent")
    bars(ax, alphas, gap, linestyle="", markersize=3.5, **style)
    ax.set(xlabel="Regularity factor α", ylabel="Damage / rainflow damage")
    ax.label_outer()
    return [1, *np.transpose(gap)[0], *np.ravel(list(lines.values()))]


def gap_by_length(ax: Axes, lengths: Sequence[int], gaps: Mapping[str, Floats]) -> None:
    """Draw the gaps of five loads. Each has a row (value, low, high) for each length."""
    forms = ["o-", "s--", "^:", "D-", "D--"]
    colors = [plots.INDIGO] * 3 + [plots.GREEN] * 2
    for (label, found), form, color in zip(gaps.items(), forms, colors, strict=True):
        face = "white" if form == "D--" else color
        bars(ax, lengths, found, fmt=form, color=color, mfc=face, markersize=3.5, label=label)
    ax.set(xscale="log", xlabel="Reversals in a piece", ylabel="Gap: bound / rainflow damage")
    ax.label_outer()


def gap_map(
    axes: Sequence[Axes], tables: ArrayLike, slopes: Sequence[float], alphas: Sequence[float]
) -> None:
    """Write out the gaps. `tables` is indexed by panel, α, (value, low, high) and slope."""
    norm = LogNorm(1, 8)  # the darkest shades are left out, to keep the numbers readable
    for ax, table in zip(axes, np.asarray(tables), strict=True):
        gaps, margins = table[:, 0].T, (table[:, 2] - table[:, 1]).T / 2
        shades = ax.imshow(gaps, "Oranges", norm, origin="lower", aspect="auto", label="_Gap")
        for (row, column), gap in np.ndenumerate(gaps):
            name = f"m = {slopes[row]}, α = {alphas[column]}"
            ax.text(column, row, f"{gap:.2f}", ha="center", va="bottom", size=8, gid=name)
            ax.text(column, row - 0.06, f"±{margins[row, column]:.2f}", ha="center", va="top",
                    size=6.5, gid=f"{name}, margin")  # fmt: skip
        ax.set_xticks(range(len(alphas)), [f"{alpha:g}" for alpha in alphas])
        ax.set_yticks(range(len(slopes)), [f"{slope:g}" for slope in slopes])
        ax.set(xlabel="Regularity factor α", ylabel="Slope $m$")
        ax.label_outer()
    key = axes[0].figure.colorbar(shades, ax=axes, label="Gap: bound / rainflow damage")
    key.set_ticks([1, 1.5, 2, 3, 4], labels=["1", "1.5", "2", "3", "4"])
    key.minorticks_off()
    key.ax.set_ylim(1, 4)


def turbulence(
    example: Floats, rate: float, cycles: Cycles, spanning: Cycles, std: float
) -> None:
    """Draw a record of wind, the cycles of many, and the amplitudes that span the mean."""
    figure, panels = plt.subplot_mosaic("aa;bc", figsize=(7.2, 5.8), height_ratios=[3, 5])
    a, b, c = panels.values()
    plots.plot_load(example, np.arange(example.size) / rate, ax=a)
    a.set(ylabel="Wind speed (m/s)")

    plots.plot_scatter(cycles, "crossing-consistent", unit="m/s", ax=b, rasterized=True)
    diagrams.mean_line(b, 0)
    key = b.get_legend_handles_labels()
    figure.legend(*key, loc="outside lower left", ncols=2, markerscale=1.6)

    amplitude = np.linspace(0, 9, 200)
    c.hist(spanning.range / 2, amplitude[::6].tolist(), weights=spanning.count, density=True,
           color=plots.RED, alpha=0.6, label="Counted")  # fmt: skip
    c.plot(amplitude, gaussian.rayleigh_density(amplitude, std), label="Rayleigh")
    c.set(xlabel="Amplitude (m/s)", ylabel="Probability density (s/m)")
    c.legend()
    titles = ["One record", "Cycles, about the mean wind", "Cycles that span the mean"]
    plots.letter_panels([a, b, c], titles)


def against_narrow_band(
    alphas: Sequence[float], slopes: Sequence[float], ratios: Mapping[str, ArrayLike]
) -> None:
    """Draw the damage of three methods over Eq. A.7, in a panel for each of two slopes.

    Each method's ratios are indexed by α, (value, low, high) and slope.
    """
    _, axes = plt.subplots(1, 2, figsize=(7.4, 3.5), sharey=True)
    tables = {method: np.asarray(found) for method, found in ratios.items()}
    for i, ax in enumerate(axes):
        for shift, (method, table) in zip([-0.016, 0, 0.016], tables.items(), strict=True):
            bars(ax, np.add(alphas, shift), table[:, :, i], **plots.method_style(method))
        ax.axhline(1, color=plots.INK, linewidth=0.8, linestyle="--", label="Eq. A.7", zorder=0)
        ax.set(xlabel="Regularity factor α", xlim=(0, 1.05))
    log_scale(axes[0], [table[:, 0] for table in tables.values()])
    scales.log_ticks(axes[0], [0.1, 0.2, 0.5, 1, 2, 4])
    axes[0].set(ylabel="Damage / narrow-band damage")
    axes[0].legend(loc="lower right")
    plots.letter_panels(axes, [f"$m = {m:g}$" for m in slopes])


def example_loads(spectra: Mapping[str, gaussian.Spectrum], seed: int) -> None:
    """Draw one minute of a load for each spectrum, with its average over one second."""
    _, axes = plt.subplots(1, len(spectra), figsize=(7.4, 2.2), sharey=True)
    rate = 32
    time = np.arange(60 * rate) / rate
    for ax, spectrum in zip(axes, spectra.values(), strict=True):
        load = gaussian.simulate(spectrum, 600, rate, seed) / spectrum.std
        slow = uniform_filter1d(load, rate, mode="wrap")
        plots.plot_load(load[: time.size], time, ax=ax)
        ax.plot(time, slow[: time.size], color=plots.MAGENTA, linewidth=2, label="_Average")
        ax.axhline(0, color=plots.GREY, linewidth=0.6, zorder=0, label="_Mean")
        ax.set(ylabel="Load / σ")
        ax.label_outer()
    plots.letter_panels(axes, list(spectra))


def gap_maps(
    gaps: Mapping[tuple[str, float], Mapping[float, Floats]],
    families: Sequence[str],
    alphas: Sequence[float],
    slopes: Sequence[float],
) -> None:
    """Draw a map for each family. `gaps[family, α][slope]` is (value, low, high)."""
    _, axes = plt.subplots(1, len(families), figsize=(9, 4.2), sharey=True)
    tables = [[[gaps[name, a][m] for m in slopes] for a in alphas] for name in families]
    gap_map(list(axes), np.swapaxes(tables, 2, 3), slopes, alphas)
    plots.letter_panels(axes, families)


def gaps_by_length(
    lengths: Sequence[int], slopes: Sequence[float], gaps: Mapping[str, ArrayLike]
) -> None:
    """Draw a panel for each slope. Gaps are indexed by (value, low, high), length and slope."""
    figure, axes = plt.subplots(1, len(slopes), figsize=(7.4, 3.9), sharey=True)
    tables = {name: np.asarray(found) for name, found in gaps.items()}
    for i, ax in enumerate(axes):
        gap_by_length(ax, lengths, {name: table[:, :, i].T for name, table in tables.items()})
    log_scale(axes[0], [table[0] for table in tables.values()], room=1.2)
    scales.log_ticks(axes[0], [1, 1.5, 2, 3, 5, 8])
    key = axes[0].get_legend_handles_labels()
    figure.legend(*key, loc="outside upper center", ncols=3, handlelength=3)
    plots.letter_panels(axes, [f"$m = {m:g}$" for m in slopes])


def formulas_over_rainflow(
    alphas: Sequence[float],
    cases: Sequence[tuple[str, float]],
    ratios: Mapping[tuple[str, float], Mapping[str, ArrayLike]],
) -> None:
    """Draw three formulas over rainflow, for four cases of a family and a slope.

    `ratios[case][formula]` has a row (value, low, high) for each α.
    """
    figure, axes = plt.subplots(2, 2, figsize=(7.4, 6), sharex=True, sharey=True)
    looks = [("D--", plots.RED), ("v-", plots.GREEN), ("x-.", plots.MAGENTA)]
    drawn = [1.0]
    for ax, case in zip(axes.flat, cases, strict=True):
        ax.axhline(1, color=plots.BLUE, linewidth=0.8, label="Rainflow")
        for (label, found), (form, color) in zip(ratios[case].items(), looks, strict=True):
            bars(ax, alphas, found, fmt=form, color=color, markersize=3.5, label=label)
            drawn += list(np.transpose(found)[0])
        ax.set(xlabel="Regularity factor α", ylabel="Damage / mean rainflow damage")
        ax.label_outer()
    log_scale(ax, drawn, room=1.25)
    scales.log_ticks(ax, [0.5, 0.7, 1, 1.5, 2, 3, 4])
    key = ax.get_legend_handles_labels()
    figure.legend(*key, loc="outside upper center", ncols=4, handlelength=3)
    plots.letter_panels(axes.flat, [f"{name}, $m = {m:g}$" for name, m in cases])


def not_gaussian(
    z: Floats,
    rate: float,
    transform: Callable[[Floats], Floats],
    slopes: Floats,
    theory: Floats,
    means: Mapping[str, ArrayLike],
    records: Mapping[str, ArrayLike],
) -> None:
    """Draw a transformed Gaussian load, and the damage of two counts of it over Eq. A.7.

    For each method, `means` is indexed by (value, low, high) and slope, and `records` by
    record and slope. The single records are drawn at the last slope.
    """
    _, panels = plt.subplot_mosaic("aa;bc", figsize=(7.2, 5.6), height_ratios=[2, 4])
    a, b, c = panels.values()
    time = np.arange(z.size) / rate
    a.plot(time, z, color=plots.GREY, linewidth=0.9, label="Gaussian, $Z$")
    a.plot(time, transform(z), color=plots.INK, linewidth=0.9, label="Transformed, $g(Z)$")
    a.set(xlabel="Time (s)", ylabel="Load", xlim=(0, time[-1]))
    a.set_ylim(top=a.get_ylim()[1] + 1.3)  # room for the legend
    a.legend(loc="upper right", ncols=2)

    formula: dict[str, Any] = {"color": plots.INK, "linewidth": 0.8, "linestyle": "--"}
    b.axhline(1, label="Eq. A.7", **formula)
    b.plot(slopes, theory, color=plots.RED, linewidth=1, label="The theorem")
    for shift, (method, found) in zip([0, 0.08], means.items(), strict=True):
        style = plots.method_style(method) | {"linestyle": "", "markersize": 4}
        bars(b, slopes + shift, np.transpose(found), **style)
    b.set(xlabel="Slope $m$", xticks=slopes, ylabel="Mean damage / Eq. A.7")
    b.legend(loc="upper left")

    bound = np.asarray(records["crossing-consistent"])[:, -1]
    rainflow = np.asarray(records["rainflow"])[:, -1]
    limits = scales.limits(np.concatenate([[1], bound, rainflow]))
    c.axhline(1, label="Rainflow = Eq. A.7", **formula)
    c.plot(limits, limits, color=plots.RED, linewidth=1, label="Rainflow = crossing-consistent")
    c.plot(bound, rainflow, "o", color=plots.BLUE, markersize=3.5, label="One record")
    c.set(xlabel="Crossing-consistent damage / Eq. A.7", ylabel="Rainflow damage / Eq. A.7")
    c.set(xlim=limits, ylim=(limits[0], limits[1] + 0.25 * (limits[1] - limits[0])))
    c.legend(loc="upper left")
    titles = ["One minute of the load", "The mean of the records"]
    plots.letter_panels([a, b, c], [*titles, f"Each record, $m = {slopes[-1]:g}$"])
