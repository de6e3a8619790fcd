"""The drawings for the chapter on a life in years."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.mlab import psd
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator, StrMethodFormatter

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats

from ..models.lifetime import SPEEDS, Runs, in_order, of_each

WIND_AXIS: dict[str, Any] = {"xlabel": "Mean wind speed (m/s)", "xticks": SPEEDS[::2]}
RATE = 20  # Hz, of the runs
PALE = "#E8E8E8"


def draw_curve(ax: Axes, curve: fl.SNCurve, quoted: float) -> None:
    """Draw an S-N curve with a knee, the range at which it is quoted, and its upper branch."""
    assert curve.knee is not None
    ranges = np.array([15, curve.knee, 200])
    straight = fl.SNCurve(curve.m, curve.K).life(ranges[:2])
    ax.loglog(curve.life(ranges), ranges, color=plots.INK, label="The weld")
    ax.loglog(straight, ranges[:2], "--", color=plots.GREY, label="Without its knee")
    for size, marker, name in [(quoted, "o", "Quoted point"), (curve.knee, "s", "Knee")]:
        label = f"{name}, {size:.3g} MPa"
        ax.plot(curve.life(size), size, marker, color=plots.INK, label=label)
    for size, slope in [(120, curve.m), (24, curve.m2)]:
        place = float(curve.life(size)), size
        ax.annotate(f"Slope {slope:g}", place, (5, 5), textcoords="offset points")
    ax.set(xlabel="Cycles to failure $N$", ylabel="Stress range $S$ (MPa)")
    ax.set_yticks([20, 50, 100, 200], ["20", "50", "100", "200"])
    ax.minorticks_off()
    ax.legend()


def draw_winds(ax: Axes, rayleigh: Floats, measured: Floats, ylabel: str) -> None:
    """Draw two bars for each wind speed."""
    speeds = np.array(SPEEDS)
    ax.bar(speeds - 0.4, rayleigh, 0.8, color=plots.BLUE, label="Rayleigh wind")
    ax.bar(speeds + 0.4, measured, 0.7, fill=False, edgecolor=plots.INK, label="Measured year")
    ax.set(ylabel=ylabel, **WIND_AXIS)
    ax.legend()


def draw_runs(ax: Axes, damages: Mapping[int, Sequence[float]]) -> None:
    """Draw the damage of each run, and the mean at each wind speed."""
    means = [np.mean(seeds) for seeds in damages.values()]
    speeds, each = np.array([(u, d) for u, seeds in damages.items() for d in seeds]).T
    ax.plot(list(damages), 1e6 * np.array(means), color=plots.GREY, label="Mean of the seeds")
    ax.plot(speeds, 1e6 * each, "o", color=plots.BLUE, label="One simulated run")
    ax.set(ylabel="Damage in ten minutes (millionths)", ylim=(0, None), **WIND_AXIS)
    ax.legend()


def draw_ranges(ax: Axes, cycles: fl.Cycles, curve: fl.SNCurve) -> None:
    """Draw the share of the damage in each bin of range, and mark the knee."""
    assert curve.knee is not None
    each = fl.Cycles(cycles.valley, cycles.peak, cycles.count * curve.damage(cycles.range))
    damage, edges = fl.range_histogram(each, width=5)
    share = 100 * damage / damage.sum()
    ax.bar(edges[:-1], share, 4.6, align="edge", color=plots.BLUE, label="Rayleigh wind")
    ax.axvline(curve.knee, color=plots.INK, linestyle="--", label="Knee")
    ax.set(xlabel="Stress range (MPa)", ylabel="Share of the damage (%)")
    ax.margins(y=0.3)
    ax.legend(loc="upper left")


def draw_resonance(
    axes: Sequence[Axes],
    runs: Mapping[int, Floats],
    blade_passing: Mapping[int, float],
    band: tuple[float, float],
) -> None:
    """Draw the first two minutes of two runs, and their spectra with a band shaded."""
    history, spectrum = axes
    spectrum.axvspan(*band, color=PALE, label="_The band around the tower's frequency")
    for (speed, stress), color in zip(runs.items(), [plots.GREEN, plots.INDIGO], strict=True):
        start, name = stress[: 120 * RATE], f"{speed} m/s"
        history.plot(np.arange(start.size) / RATE, start, color=color, lw=0.8, label=name)
        density, frequency = np.array(psd(stress, 2000, RATE, detrend="mean", noverlap=1000))
        shown = (frequency > 0) & (frequency <= 0.8)
        spectrum.plot(frequency[shown], density[shown], color=color, label=f"_{name}")
        label = f"Blade passing at {name}"
        spectrum.axvline(blade_passing[speed], color=color, linestyle=":", label=label)
    history.set(xlabel="Time (s)", ylabel="Stress (MPa)")
    spectrum.set(xlabel="Frequency (Hz)", ylabel="Spectral density (MPa²/Hz)", xlim=(0, 0.8))


def draw_transition(ax: Axes, runs: Runs, wind: Floats) -> None:
    """Draw the runs of some winds end to end, with the largest range apart and joined."""
    loads, chosen = in_order(runs, wind)
    pieces = [loads[place] for place in chosen]
    stress = np.concatenate(pieces)
    minutes = np.linspace(0, 10 * wind.size, stress.size)
    shown = fl.find_reversals(stress, 5)
    ax.plot(minutes[shown], stress[shown], color=plots.GREY, linewidth=0.5, label="_Stress")

    largest = int(np.argmax([np.ptp(piece) for piece in pieces]))
    within, first = pieces[largest], sum(piece.size for piece in pieces[:largest])
    apart = [first + within.argmin(), first + within.argmax()]
    joined = [stress.argmin(), stress.argmax()]
    marks: list[tuple[Any, str, dict[str, Any]]] = [
        (apart, "Largest range within a run", {"color": plots.INK, "marker": "s", "ms": 8}),
        (joined, "Transition cycle", {"color": plots.BLUE, "marker": "o", "lw": 1.8}),
    ]
    for ends, name, style in marks:
        label = f"{name}: {np.ptp(stress[ends]):.0f} MPa"
        ax.plot(minutes[ends], stress[ends], label=label, markerfacecolor="white", **style)

    joins = 10 * np.arange(wind.size + 1)
    ax.set(xlabel="Time (min)", ylabel="Stress (MPa)", xticks=joins, xlim=joins[[0, -1]])
    ax.grid(axis="x")
    for start, speed in zip(joins.tolist(), wind, strict=False):
        ax.text(
            start + 5, 1.02, f"{speed:.1f}", ha="center", transform=ax.get_xaxis_transform()
        )
    ax.set_title("Measured wind speed (m/s)", loc="center", pad=18)


def draw_lives(ax: Axes, life: float, groups: Mapping[str, Mapping[str, float]]) -> None:
    """Draw a bar from one life to each of some others, in groups with headings."""
    names: list[str] = []
    rows: list[int] = []
    lives: list[float] = []
    for heading, group in groups.items():
        rows += range(len(names) + 1, len(names) + 1 + len(group))
        names += [heading, *group]
        lives += group.values()
    ax.barh(rows, np.array(lives) - life, 0.6, life, color=plots.BLUE, label="_Other lives")
    ax.axvline(life, color=plots.INK, linewidth=0.8, label="_Our life")
    for row, years in zip(rows, lives, strict=True):
        place, side = (1.04 * years, "left") if years > life else (years / 1.04, "right")
        ax.text(place, row, f"{years:.1f}", ha=side, va="center", fontsize=8)
    ax.text(life, -0.9, f"Our life: {life:.1f} years", ha="center")

    ax.set_yticks(range(len(names)), names)
    for row, label in enumerate(ax.get_yticklabels()):
        if row not in rows:
            label.set_fontweight("bold")
            ax.axhline(row, color=PALE, linewidth=0.8, zorder=0, label="_Heading")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(xlabel="Life (years)", xscale="log", ylim=(len(names) - 0.3, -0.6))
    ax.set_xlim(min(lives) / 1.5, max(lives) * 1.7)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(NullLocator())


def draw_days(ax: Axes, runs: Runs, wind: Floats, lift: Floats) -> None:
    """Draw the extent and the mean of each wind's run, and that mean after its lift."""
    low, mean, high = (
        of_each(statistic, runs, wind) for statistic in (np.min, np.mean, np.max)
    )
    hours = np.arange(wind.size) / 6
    label = "Lowest to highest of the run"
    ax.fill_between(hours, low, high, step="mid", color="#DDDDDD", linewidth=0, label=label)
    ax.step(hours, mean, where="mid", color=plots.INK, label="Its mean")
    ax.plot(hours, mean + lift, ":", color=plots.GREEN, label="Mean without the jumps")
    ax.set(xlabel="Time (h)", ylabel="Stress, constructed (MPa)")


class Move(NamedTuple):
    """The life in years before and after one choice is changed."""

    before: float
    after: float


def draw_choices(
    ax: Axes, life: float, spans: Mapping[str, Sequence[float]], moves: Mapping[str, Move]
) -> None:
    """Draw a row for each span of lives, and then one for each move."""
    ax.axvline(life, color=plots.GREY, linewidth=0.8, label=f"Our life, {life:.1f} years")
    rows = np.arange(len(spans) + len(moves))
    upper, lower = rows[: len(spans)], rows[len(spans) :]
    least, most = np.array([(min(span), max(span)) for span in spans.values()]).T
    ax.barh(upper, most - least, 0.5, least, color=plots.GREY, label="From least to most")

    before, after = np.array(list(moves.values())).T
    ax.hlines(lower, before, after, color=plots.INK, linewidth=0.8, label="_Move")
    ax.plot(before, lower, "|", color=plots.INK, markersize=8, label="Before the change")
    ax.plot(after, lower, "X", color=plots.GREEN, markersize=5, label="After it")

    values = [f"{a:.1f} to {b:.1f}" for a, b in zip(least, most, strict=True)]
    values += [f"{b:.1f} ({b / a - 1:+.0%})".replace("-", "−") for a, b in moves.values()]
    ax.set_yticks(rows, [*spans, *moves])
    ax.secondary_yaxis("right").set_yticks(rows, values)
    ax.set(xlabel="Life (years)", xscale="log", ylim=(rows.size - 0.4, -0.6))
    ax.set_xlim(min(*least, *after) / 1.3, max(*most, *before, *after) * 1.3)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
