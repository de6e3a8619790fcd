"""The drawing of the life against how long the weather persists."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from fatiguelib import plots
from fatiguelib.checks import Floats, Indices
from fatiguelib.joins import damage_of_joins

from ..models import weather

POWERS = -3, 2  # of ten: the least and the most persistence
HOURS = 48  # that a sample of the weather lasts


class Year(NamedTuple):
    """The runs of a year, and their measured order."""

    loads: Sequence[Floats]
    runs: weather.Runs
    order: Indices
    runs_a_year: float

    def chain(self, persistence: float) -> Floats:
        """Return the transition matrix of weather that persists so many times as long."""
        return weather.with_persistence(weather.transitions(self.order), persistence)

    def life(self, damage: float) -> float:
        """Return the life in years, given the mean damage of a run."""
        return 1 / (self.runs_a_year * damage)


def draw(year: Year, shown: Sequence[float], seed: int) -> None:
    """Draw a sample of the weather at each persistence that is `shown`, and the life at all."""
    mosaic: Any = [[f"sample {i}", "life"] for i in range(len(shown))]
    _, panels = plt.subplot_mosaic(mosaic, figsize=(7.6, 3.9), width_ratios=[2, 3])
    life = panels.pop("life")
    samples, rng = list(panels.values()), np.random.default_rng(seed)
    means = np.array([load.mean() for load in year.loads])
    for ax, persistence in zip(samples, shown, strict=True):
        stress = means[weather.simulate(year.chain(persistence), 6 * HOURS, rng)]
        hours = np.arange(stress.size) / 6
        ax.step(hours, stress, where="post", color=plots.BLUE, linewidth=0.7, label="_Mean")
        ax.set(xticks=range(0, HOURS + 1, 12), ylim=(0, 1.1 * means.max()))
        ax.tick_params(labelbottom=ax is samples[-1])
    samples[-1].set_xlabel("Time (h)")
    samples[len(samples) // 2].set_ylabel("Mean stress of the run (MPa)")

    lives = [year.life(year.runs.mean_damage(year.chain(p))) for p in shown]
    _draw_curve(life, year)
    life.plot(shown, lives, "o", color=plots.BLUE, markersize=4, label="_Samples")
    for letter, x, y in zip(ascii_lowercase, shown, lives, strict=False):
        clear = (-12, 7) if x < 1 else (6, -12)  # of the curve and of its labels
        life.annotate(f"({letter})", (x, y), clear, textcoords="offset points", size=8)
    life.legend(loc="center right", bbox_to_anchor=(1, 0.42))
    titles = [f"Persistence {p:.3g}: {x:.1f} years" for p, x in zip(shown, lives, strict=True)]
    plots.letter_panels([*samples, life], [*titles, "The life"])


def _draw_curve(ax: Axes, year: Year) -> None:
    """Draw the life by the formula, with the measured year, the runs apart and the bound."""
    runs, persistences = year.runs, np.logspace(*POWERS, 51)
    lives = [year.life(runs.mean_damage(year.chain(p))) for p in persistences]
    ax.semilogx(persistences, lives, color=plots.BLUE, label="Markov chain, by the formula")
    measured = year.life(runs.counted_damage(year.order))
    ring: dict[str, Any] = {"markersize": 10, "markerfacecolor": "none", "markeredgewidth": 1.2}
    ax.plot(1, measured, "D", color=plots.INK, label="The measured year, counted", **ring)

    share = np.bincount(year.order) / year.order.size
    damage = float(share @ runs.apart)
    apart = year.life(damage)
    bound = year.life(damage + damage_of_joins(runs.residues, share, runs.curve))
    ax.axhline(apart, color=plots.GREY, linestyle="--", label="_Counted apart")
    ax.axhline(bound, color=plots.RED, linestyle="--", label="_Bound for any order")
    left, right = persistences[[0, -1]]
    for text, x, y, side in [
        (f"Counted apart: {apart:.2f}", left, apart, "left"),
        (f"Bound for any order: {np.floor(100 * bound) / 100:.2f}", left, bound, "left"),
        (f"Each run repeating: {lives[-1]:.2f}", right, lives[-1], "right"),
    ]:
        ax.annotate(text, (x, y), (0, 5), textcoords="offset points", ha=side, size=8)
    below: dict[str, Any] = {"xytext": (0, -12), "textcoords": "offset points", "size": 8}
    ax.annotate(f"Random order: {lives[0]:.2f}", (left, lives[0]), **below)
    ax.set(xlabel="Persistence of the weather (measured year = 1)", ylabel="Life (years)")
    ax.margins(y=0.09)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_locator(NullLocator())
