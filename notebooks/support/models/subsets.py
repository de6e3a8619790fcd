"""One pass over a long record that gives its damage for every subset length and treatment.

A cycle that closes within ten minutes also closes within any longer subset, so it is
counted once for all. Only the ten-minute residues are counted again for each length.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.compendium.protocol import PROGRESS

from .standins import TEN_MINUTES

# Subset lengths, in blocks of ten minutes.
LENGTHS = {"10 min": 1, "1 h": 6, "3 h": 18, "12 h": 72, "2 days": 288, "2 weeks": 2016}
Laws = Callable[[fl.Cycles], dict[tuple[str, float], float]]


class Survey(NamedTuple):
    """What is kept of a long record."""

    ratios: pd.DataFrame  #: rows (day, subset, residue), columns the laws: damage / continuous
    envelope: Floats  #: the lowest, mean and highest stress of each ten minutes
    matrix: Floats  #: the range-mean matrix of the continuous count
    samples: int

    @property
    def final(self) -> pd.DataFrame:
        """The damage ratios of the whole record: those of its last day."""
        return pd.DataFrame(self.ratios.loc[self.ratios.index[-1][0]])

    def ratio(self, subset: str, residue: str, m: float) -> "pd.Series[float]":
        """Return the damage ratio up to each day, on a straight curve with no correction."""
        rows = self.ratios.xs(subset, level="subset").xs(residue, level="residue")
        return pd.Series(rows["none", m])


def damage_laws(yield_stress: float, ultimate_stress: float, knees: Sequence[float]) -> Laws:
    """Return a function that gives the damage of some cycles under each of several laws.

    The slopes 3 and 5 come with no mean-stress correction, and with each of three. Slope 3
    also comes with a knee at each stress range in `knees`, and with an endurance limit at
    each but the last.
    """
    straight = {m: fl.SNCurve(m) for m in (3, 5)}
    bent = {("knee", S): fl.SNCurve(3, knee=S, m2=5) for S in knees}
    bent |= {("endurance", S): fl.SNCurve(3, endurance=S) for S in knees[:-1]}

    def damages(cycles: fl.Cycles) -> dict[tuple[str, float], float]:
        corrected = {
            "none": cycles,
            "goodman": fl.correct_mean_stress(cycles, "goodman", ultimate_stress),
            "gerber": fl.correct_mean_stress(cycles, "gerber", ultimate_stress),
            "soderberg": fl.correct_mean_stress(cycles, "soderberg", yield_stress),
        }
        found: dict[tuple[str, float], float] = {
            (rule, m): fl.miner_damage(corrected[rule], straight[m])
            for rule, m in product(corrected, straight)
        }
        return found | {key: fl.miner_damage(cycles, curve) for key, curve in bent.items()}

    return damages


def beside_published(
    results: Mapping[str, Survey], published: Mapping[str, str]
) -> pd.DataFrame:
    """Put our damage ratios beside those of Marsh et al., Table 2.

    `published` has the table's row for each mean-stress correction, as printed: by structure,
    then by length of subset, then by treatment, then by slope.
    """
    final = {name: result.final for name, result in results.items()}
    cases = list(product(results, ["10 min", "3 h"], ["half", "repeat"], [3, 5]))
    rows = []
    for rule, values in published.items():
        for (name, subset, residue, m), value in zip(cases, values.split(), strict=True):
            ours = final[name][rule, m][subset, residue]
            rows.append((name, subset, residue, m, rule, float(value), ours))
    keys = ["structure", "subset", "residue", "m", "correction"]
    return pd.DataFrame(rows, columns=[*keys, "published", "stand-in"]).set_index(keys)


def half_cycles(residues: list[Floats]) -> fl.Cycles:
    """Count the ranges of many residues at once, each as half a cycle."""
    a = np.concatenate([[], *(residue[:-1] for residue in residues)])
    b = np.concatenate([[], *(residue[1:] for residue in residues)])
    return fl.Cycles(np.minimum(a, b), np.maximum(a, b), 0.5)


def repeating(residues: list[Floats]) -> fl.Cycles:
    """Count many residues at once, each as if it repeated. One by one is much slower.

    Each runs from its highest peak round to that peak again. A valley deeper than any other
    keeps them apart, and the cycles that reach down to it are left out.
    """
    floor = np.concatenate([[0], *residues]).min() * 2 - 1
    parts = [np.array([floor])]
    for residue in residues:
        top = residue.argmax()
        parts += [residue[top:], residue[: top + 1], parts[0]]
    cycles = fl.count_rainflow(np.concatenate(parts), "discard")
    return cycles[cycles.valley > floor]


def count_blocks(blocks: Floats) -> tuple[fl.Cycles, list[Floats]]:
    """Count each row alone. Return the cycles that close in any, and the residue of each."""
    streams = [fl.RainflowStream() for _ in blocks]
    each = map(fl.RainflowStream.feed, streams, blocks)
    # The empty table drops the sample indices, which we do not need and would have to copy.
    closed = fl.Cycles.concatenate([fl.Cycles([], []), *each])
    return closed, [stream.residue for stream in streams]


class Subsets:
    """Counts ten-minute residues in subsets of a given length, each as if it stood alone."""

    def __init__(self, length: float) -> None:
        self.length, self.filled, self.stream = length, 0, fl.RainflowStream()

    def feed(self, residues: list[Floats]) -> dict[str, fl.Cycles]:
        """Return, for each treatment, the cycles that these residues settle."""
        if self.length == 1:  # nothing more can close
            return {"half": half_cycles(residues), "repeat": repeating(residues)}
        closed, ended = [], []
        while residues:
            room = int(min(self.length - self.filled, len(residues)))
            closed.append(self.stream.feed(np.concatenate(residues[:room])))
            residues, self.filled = residues[room:], self.filled + room
            if self.filled == self.length:
                ended.append(self.stream.residue)
                self.filled, self.stream = 0, fl.RainflowStream()
        both = fl.Cycles.concatenate(closed)
        return {"half": both + half_cycles(ended), "repeat": both + repeating(ended)}

    def unsettled(self) -> dict[str, fl.Cycles]:
        """Return the cycles of the present subset's residue, were it to end now."""
        return {"half": self.stream.finish("half"), "repeat": self.stream.finish("repeat")}


def survey(
    name: str, days: Iterable[Floats], laws: Laws, edges: tuple[Floats, Floats]
) -> Survey:
    """Count a record that arrives a day at a time. `laws` gives the damages of some cycles."""

    def damage(cycles: fl.Cycles) -> Floats:
        return np.array(list(laws(cycles).values())) if len(cycles) else np.zeros(1)

    counters = {key: Subsets(n) for key, n in (LENGTHS | {"continuous": np.inf}).items()}
    settled: dict[tuple[str, str], Floats] = {}
    ratios, envelope = {}, []
    matrix = np.zeros((edges[0].size - 1, edges[1].size - 1))
    for day, stress in enumerate(days, 1):
        blocks = stress.reshape(-1, TEN_MINUTES)
        envelope.append([blocks.min(axis=1), blocks.mean(axis=1), blocks.max(axis=1)])
        closed, residues = count_blocks(blocks)
        shared, so_far = damage(closed), {}
        for subset, counter in counters.items():
            new, unsettled = counter.feed(residues), counter.unsettled()
            for treatment, cycles in new.items():
                key = subset, treatment
                settled[key] = settled.get(key, 0) + shared + damage(cycles)
                so_far[key] = settled[key] + damage(unsettled[treatment])
            if subset == "continuous":
                matrix += fl.range_mean_matrix(closed + new["half"], edges=edges)[0]
        with np.errstate(invalid="ignore"):  # no ratio until a cycle passes the endurance limit
            for key, total in so_far.items():
                ratios[day, *key] = total / so_far["continuous", "half"]
        if day % 60 == 0:
            print(f"{PROGRESS}{name}: {day} days counted", flush=True)
    matrix += fl.range_mean_matrix(counters["continuous"].unsettled()["half"], edges=edges)[0]
    table = pd.DataFrame(
        np.array(list(ratios.values())),
        pd.MultiIndex.from_tuples(ratios, names=["day", "subset", "residue"]),
        pd.MultiIndex.from_tuples(laws(fl.Cycles([], [])), names=["law", "parameter"]),
    )
    extremes = np.hstack(envelope)
    return Survey(table, extremes, matrix, extremes.shape[1] * TEN_MINUTES)


class Ratios(NamedTuple):
    """Damages of ten-minute subsets, each divided by that of the continuous count."""

    half: float  #: with half cycles
    extremes: float  #: the same, plus a count of the subsets' highest and lowest points


def ten_minute_ratios(days: Iterable[Floats], m: float) -> Ratios:
    """Count a record as `survey` does, but quickly: for one slope and one subset length."""
    curve, shared, residues = fl.SNCurve(m), 0.0, []
    for stress in days:
        closed, left = count_blocks(stress.reshape(144, -1))
        shared += fl.miner_damage(closed, curve)
        residues += left
    continuous = shared + fl.miner_damage(fl.count_rainflow(np.concatenate(residues)), curve)
    apart = shared + fl.miner_damage(half_cycles(residues), curve)
    extremes = np.concatenate([x[sorted([x.argmin(), x.argmax()])] for x in residues])
    added = fl.miner_damage(fl.count_rainflow(extremes), curve)
    return Ratios(apart / continuous, (apart + added) / continuous)


def line_style(residue: str, m: float) -> dict[str, Any]:
    """Return the look of one residue treatment and slope."""
    name, dashes = {"half": ("Half cycles", "--"), "repeat": ("Repeating", "-")}[residue]
    color = plots.GREEN if m == 3 else plots.INDIGO
    return {"label": f"{name}, $m = {m}$", "color": color, "ls": dashes}


def draw_stress(ax: Axes, record: Survey) -> None:
    """Draw the mean and the extremes of the stress in each ten minutes."""
    low, mean, high = record.envelope
    time = (np.arange(mean.size) + 0.5) / 144
    band = "Ten-minute extremes"
    ax.fill_between(time, low, high, color="0.7", linewidth=0.3, label=band, rasterized=True)
    ax.plot(time, mean, linewidth=0.3, label="Ten-minute mean", rasterized=True)
    ax.set(ylabel="Stress (MPa)")


def draw_ratios(ax: Axes, record: Survey, subset: str, slopes: Iterable[float]) -> None:
    """Draw the damage ratio up to each day, for both treatments of the residue."""
    for m, residue in product(slopes, ["half", "repeat"]):
        ratio = record.ratio(subset, residue, m)
        ax.plot(ratio.index, ratio, **line_style(residue, m))
    ax.axhline(1, color=plots.GREY, linewidth=0.6, zorder=0, label="_Continuous")
    ax.set(ylabel="Damage ratio")


def draw_record(axes: list[Axes], record: Survey) -> None:
    """Draw the stress and the damage ratios on three axes, with both slopes together."""
    draw_stress(axes[0], record)
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    for ax, subset in zip(axes[1:], ["10 min", "3 h"], strict=True):
        draw_ratios(ax, record, subset, [3, 5])
    axes[2].sharey(axes[1])
    axes[2].set(xlabel="Time (days)")
    axes[2].legend(loc="lower right", ncols=2, handlelength=3)
    plots.letter_panels(axes, ["Stand-in stress", "Ten-minute subsets", "Three-hour subsets"])
