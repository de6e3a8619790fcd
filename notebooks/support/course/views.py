"""Interactive views. Each is a plain drawing function, with sliders put on it in JupyterLab."""

import os
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib import gaussian, plots
from fatiguelib.checks import Floats, as_finite
from fatiguelib.compendium.protocol import BATCH_VARIABLE
from fatiguelib.counting import rules

from ..drawings import diagrams, scales, steps
from ..drawings import persistence as weather_drawing


def draw_stack(load: ArrayLike, step: int) -> None:
    """Draw one decision of the rainflow rule: its stack, X against Y, and what it counts."""
    trace = list(rules.three_point_steps(load))
    now, (_, ax) = trace[step - 1], plt.subplots()
    names, (end, _) = scales.labels(load, minus="-"), steps.first_part(load, steps.MOST_NAMES)
    steps.draw_points(ax, as_finite(load)[: max(end, now.before[-1] + 1)], now.before, names)
    steps.mark(ax, load, now)
    if ranges := steps.compared(load, now):
        Y, X = scales.labels(ranges, load)
        reason = f"X = {X} {'≥' if now.pair else '<'} Y = {Y}"
        for name, ends in {"Y": list(now.before[-3:-1]), "X": list(now.before[-2:])}.items():
            middle = float(np.mean(ends)), float(as_finite(load)[ends].mean())
            box = {"boxstyle": "circle", "facecolor": "white", "edgecolor": plots.INK}
            ax.text(*middle, name, ha="center", va="center", bbox=box)
    elif now.pair:
        reason = "The data have ended: nothing is compared"
    else:
        reason = "Fewer than three points: no X and Y to compare"
    action = "Nothing to count: read on."
    if now.pair:
        kind = "one cycle" if now.cycles == 1 else "half a cycle"
        action = f"Count {names[now.pair[0]]} to {names[now.pair[1]]} as {kind}."
    total = rules.cycles_of(load, trace[:step]).total
    ax.set_title(f"{reason}\n{action} Cycles so far: {total:g}")


def draw_pairing(cycles: fl.Cycles, step: int) -> None:
    """Draw one step of the crossing-consistent pairing, and the exclusion zones so far."""
    _, ax = plt.subplots(figsize=(4.4, 4.4))
    diagrams.pairing_step(ax, cycles, step)
    diagrams.exclusion_zones(ax, cycles[:step])
    pair = cycles.valley[step - 1], cycles.peak[step - 1]
    valley, peak = scales.labels(pair, ax.get_xlim(), minus="-")
    ax.set_title(f"Valley {valley} takes peak {peak}", pad=9)
    ax.legend(loc="lower right")


def draw_bandwidth(regularity: float, m: float, seed: int = 1) -> dict[str, float]:
    """Draw a Gaussian load and its counts; return their damage over the narrow-band damage."""
    spectrum, load, duration = _signal(regularity, seed)
    narrow_band = gaussian.narrow_band_damage(spectrum, duration, m) / spectrum.std**m
    counts = {"peak": fl.count_peaks(load, variant="bierbooms")}
    for method in ["crossing-consistent", "rainflow", "simple-range"]:
        counts[method] = fl.METHODS[method](load)
    ratios = {k: fl.miner_damage(c, fl.SNCurve(m)) / narrow_band for k, c in counts.items()}

    _, panels = plt.subplot_mosaic("aa;bc", figsize=(7.6, 5), height_ratios=[1, 2])
    a, b, c = panels.values()
    shown = 120 * round(load.size / duration)
    plots.plot_load(load[:shown], np.linspace(0, 120, shown), ax=a)
    reach = max(4, 1.05 * np.abs(load[:shown]).max())
    a.set(ylabel="Load / σ", ylim=(-reach, reach))
    for row, (method, cycles) in enumerate(counts.items()):
        plots.plot_exceedance(cycles[cycles.range >= 0], method, unit="σ", ax=b)
        c.plot(max(ratios[method], 0.011), -row, **plots.method_style(method), markersize=8)
        c.axhline(-row, color="0.88", linewidth=0.6, zorder=0, label="_Guide")
        c.text(0.011, 0.15 - row, f"{plots.LOOKS[method].label}: {ratios[method]:.2f}", size=8)
    ranges = np.linspace(0, 10, 100)
    rayleigh = spectrum.upcrossing_rate * duration * np.exp(-(ranges**2) / 8)
    b.plot(rayleigh, ranges, "--", color=plots.INK, label="Narrow band")
    b.set(xlim=(0.4, 3e4), ylim=(0, 12))
    b.legend(loc="upper right", labelspacing=0.25)
    c.axvline(1, linestyle="--", color=plots.INK, zorder=0, label="_Narrow band")
    c.set(
        xscale="log",
        xlim=(0.01, max(10, 1.5 * max(ratios.values()))),
        ylim=(-3.5, 0.6),
        yticks=[],
    )
    c.set(xlabel="Damage / narrow-band damage")
    plots.letter_panels([a, b, c], [f"α = {regularity:.2f}", "Exceedance", f"$m = {m:g}$"])
    return ratios


def stack(load: ArrayLike) -> None:
    """Step through the rainflow stack; for a long load, through its first reversals."""
    x = as_finite(load)
    end, note = steps.first_part(x, steps.MOST_NAMES)
    if note:
        print(f"{note}.")
    last = sum(step.before[-1] < end for step in rules.three_point_steps(x))
    _interact(partial(draw_stack, x), step=(1, 1, last, 1))


def pairing(load: ArrayLike) -> None:
    """Step through the crossing-consistent pairing, in full cycles."""
    cycles = fl.count_crossing_consistent(load, "full")
    if not len(cycles):
        print("This load never rises, so it has no full cycle to pair.")
        return
    _interact(partial(draw_pairing, cycles), step=(1, 1, len(cycles), 1))


def bandwidth(seed: int = 1) -> None:
    """Vary the regularity factor and the slope."""
    _interact(
        partial(draw_bandwidth, seed=seed), regularity=(0.5, 0.15, 0.95, 0.05), m=(4, 1, 12, 1)
    )


def persistence(year: weather_drawing.Year, seed: int = 1) -> None:
    """Vary how long the weather persists."""

    def draw(power: float) -> None:
        weather_drawing.draw(year, [10.0**power], seed)

    _interact(draw, power=(0, *weather_drawing.POWERS, 0.25))


@cache
def _signal(regularity: float, seed: int) -> tuple[gaussian.Spectrum, Floats, float]:
    from ..models import tightness

    spectrum, duration = tightness.power_law(regularity), 4 * tightness.DURATION
    load = gaussian.simulate(spectrum, duration, tightness.RATE, seed)
    return spectrum, load / spectrum.std, duration


def _interact(
    draw: Callable[..., object], **sliders: tuple[float, float, float, float]
) -> None:
    """Put sliders on a drawing. Each is given as (value, least, most, step)."""
    if BATCH_VARIABLE in os.environ or not find_spec("ipywidgets"):
        print("An interactive view appears here when you run this cell in JupyterLab.")
        return
    import ipywidgets

    def show(**values: float) -> None:
        draw(**values)
        plt.show()

    controls = {}
    for name, (value, least, most, step) in sliders.items():
        kind = ipywidgets.IntSlider if step == 1 else ipywidgets.FloatSlider
        controls[name] = kind(value, min=least, max=most, step=step, continuous_update=False)
    ipywidgets.interact(show, **controls)
