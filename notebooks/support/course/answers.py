"""The hint for each exercise, and how the library finds its answer. Students: look away."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib.counting import rules
from fatiguelib.joins import damage_of_joins

from ..models import orders, weather
from ..models.examples import ASTM, TWELVE, turbine
from ..models.gong import gong
from ..models.lifetime import read_runs

CAPSTONE = "12.2"
SIX, EIGHT = [0, 6, 2, 5, -4, 3], [2, -1, 5, 1, 3, -4, 2, 0]
GONG = [8, 6, 3, 2, 5, 10, 10, 7, 5, 6, 7, 8, 10, 8, 4, 2, 3, 6, 0, -10]

Correction = Callable[[fl.Cycles], fl.Cycles]


class Exercise(NamedTuple):
    """A hint, and a function that computes the answer."""

    hint: str
    answer: Callable[[], object]
    decimals: int | None = None  #: if the exercise asks for so many


def _damage(cycles: fl.Cycles, m: float) -> float:
    return fl.miner_damage(cycles, fl.SNCurve(m))


def _bound_over_rainflow(load: ArrayLike, m: float) -> float:
    return _damage(fl.count_crossing_consistent(load), m) / _damage(fl.count_rainflow(load), m)


def _stack(load: list[int]) -> list[int]:
    last = [step for step in rules.three_point_steps(load) if not step.pair][-1]
    return [load[i] for i in last.after]


def _residue(load: list[int]) -> ArrayLike:
    stream = fl.RainflowStream()
    stream.feed(load)
    return stream.residue


def _spectral(exercise: str) -> float:
    from fatiguelib.gaussian import Spectrum, dirlik_damage, narrow_band_damage

    flat = Spectrum.band(0, 1)
    slow, fast = (Spectrum.kaimal(np.geomspace(1 / 1200, f, 2000), 13, 1) for f in (10, 20))
    return {
        "6.1": Spectrum.band(0.5, 1).regularity,
        "6.2": narrow_band_damage(fast, 1, 3) / narrow_band_damage(slow, 1, 3),
        "14.1": dirlik_damage(flat, 1, 5) / narrow_band_damage(flat, 1, 5),
        "14.2": flat.regularity**4,
    }[exercise]


def _drag_over_narrow_band(m: float) -> float:
    """The mean crossing-consistent damage of Z|Z|, over Eq. A.7 for a variance of 3."""
    from fatiguelib.gaussian import rayleigh_density

    a = np.linspace(0, 20, 4001)
    weights = rayleigh_density(a, 1)
    return float(weights @ (2 * a**2) ** m / (weights @ (2 * np.sqrt(3) * a) ** m))


def _swap_gain(valleys: list[float], peaks: list[float], correct: Correction, m: int) -> float:
    """Nested less staggered, for valleys and peaks that are each in rising order."""
    nested, staggered = fl.Cycles(valleys, peaks[::-1]), fl.Cycles(valleys, peaks)
    return _damage(correct(nested), m) - _damage(correct(staggered), m)


def _least_strength(low: float, high: float, m: int) -> float:
    """Find the strength at which a small swap at the widest pair starts to gain."""
    from scipy.optimize import brentq

    def gain(strength: float) -> float:
        goodman = partial(fl.correct_mean_stress, rule="goodman", strength=strength)
        return _swap_gain([low, low + 0.01], [high - 0.01, high], goodman, m)

    return float(brentq(gain, high, 2 * high))


def _excess_of_tangent() -> float:
    ranges = np.linspace(0.5, 2, 1501)
    return float(np.max((1 + 3 * (ranges - 1)) / fl.SNCurve(3, knee=1, m2=5).damage(ranges)))


def _life(cycles: list[fl.Cycles], hours: Iterable[float]) -> float:
    """Return the weld's life in years, if each ten-minute count stands for its hours."""
    year = fl.Cycles.concatenate(c.weighted(6 * h) for c, h in zip(cycles, hours, strict=True))
    return 1 / fl.miner_damage(year, fl.SNCurve.through(71, 2e6, 3, knee_cycles=1e7, m2=5))


def _tower_life(mean_wind: float) -> float:
    cycles, hours = [], []
    for speed, seeds in read_runs("TwrBsMyt", 975).items():
        [in_bin] = fl.weibull_hours([speed - 1, speed + 1], mean_wind)
        cycles += [fl.count_rainflow(load) for load in seeds]
        hours += [in_bin / len(seeds)] * len(seeds)
    return _life(cycles, hours)


def _in_any_order(runs: list[list[int]], repeats: list[int]) -> float:
    apart = np.dot(repeats, [_damage(fl.count_rainflow(run), 3) for run in runs])
    residues = [_residue(run) for run in runs]
    return float(apart + damage_of_joins(residues, repeats, fl.SNCurve(3)))


def _added_passages(runs: list[list[float]], v: float, u: float) -> float:
    """Return A for one band, if the runs are equally common and in a random order."""
    band, P = (np.array([v]), np.array([u])), np.full((len(runs), len(runs)), 1 / len(runs))
    first = np.transpose([weather.first_end(np.array(run), *band) for run in runs])
    last = np.transpose([weather.first_end(np.array(run[::-1]), *band) for run in runs])
    return float(weather.added_passages(P, first, last).mean())


def _life_at_persistence(persistence: float) -> float:
    loads, order, runs_a_year = weather.rayleigh_year(read_runs("TwrBsMyt", 975))
    tower = weather.Runs(loads, fl.SNCurve.through(71, 2e6, 3, knee_cycles=1e7, m2=5))
    P = weather.with_persistence(weather.transitions(order), persistence)
    return 1 / (runs_a_year * tower.mean_damage(P))


EXERCISES = {
    "0.1": Exercise(
        "Lift out the wiggle that interrupts the fall. What is left is two half cycles.",
        lambda: fl.count_rainflow([0, 8, 3, 6, 1]).tally(),
    ),
    "0.2": Exercise(
        "The damage of every cycle goes with its range to the power m.",
        lambda: 20 * fl.SNCurve(3).life(1.1),
    ),
    "1.1": Exercise(
        "Subtract each point from the next. Every such range is half a cycle.",
        lambda: fl.count_simple_range(SIX).tally(),
    ),
    "1.2": Exercise(
        "At m = 1, what does the sum of the ranges say about the path of the load?",
        lambda: _damage(fl.count_rainflow(ASTM), 1) / _damage(fl.count_simple_range(ASTM), 1),
    ),
    "1.3": Exercise(
        "Only the largest range matters now. How often does each method count it?",
        lambda: _bound_over_rainflow(ASTM, 40),
        decimals=2,
    ),
    "2.1": Exercise(
        "Count the rows with a valley below 0.5 and a peak above 2.0.",
        lambda: fl.cumulative_histogram(fl.count_simple_range(TWELVE, "rising"), [0.5, 2])[
            1, 0
        ],
    ),
    "2.2": Exercise(
        "Slide a ruler from 0.5 up to 2.0, and keep the fewest up-crossings that you see.",
        lambda: fl.upcrossings(TWELVE, np.linspace(0.5, 2, 151)).min(),
    ),
    "2.3": Exercise(
        "At m = 2 the weight in Eq. 2 is a constant. A1 is a rectangle.",
        lambda: (
            _damage(fl.Cycles([1.5, 0], [3.5, 5]), 2)
            - _damage(fl.Cycles([1.5, 0], [5, 3.5]), 2)
        ),
    ),
    "3.1": Exercise(
        "Start with the highest valley, and give it the lowest peak that is above it.",
        lambda: fl.count_crossing_consistent([0, 5, 3, 9, 1, 4], "full").tally(),
    ),
    "3.2": Exercise(
        "Use fl.miner_damage with fl.SNCurve(0.5). What sign has m (m − 1)?",
        lambda: (
            _damage(fl.count_simple_range([0, 5, 4, 9], "rising"), 0.5)
            / _damage(fl.count_crossing_consistent([0, 5, 4, 9], "full"), 0.5)
        ),
    ),
    "4.1": Exercise(
        "List the two inner reversals twice and the ends once: three valleys, three peaks.",
        lambda: fl.count_crossing_consistent([0, 6, 2, 5]).tally(),
    ),
    "4.2": Exercise(
        "Change m in the first code cell, run all cells, and read the last row of the table.",
        lambda: _bound_over_rainflow(TWELVE, 3),
        decimals=3,
    ),
    "5.1": Exercise(
        "In Eq. 11, N_eq stands under the m-th root.",
        lambda: fl.equivalent_load(fl.count_rainflow(turbine(24, "RootMyb1")), 8, 600),
    ),
    "5.2": Exercise(
        "The series `del_ratio` holds the ratio at each wind speed.",
        lambda: max(
            range(4, 25, 2), key=lambda u: _bound_over_rainflow(turbine(u, "RootMyb1"), 8)
        ),
    ),
    "5.3": Exercise(
        "A ratio of damages is a ratio of DELs to the power m.",
        lambda: _bound_over_rainflow(turbine(24, "RootMyb1"), 4),
    ),
    "6.1": Exercise(
        "The k-th moment is proportional to (1 − 0.5^(k+1)) / (k + 1).",
        lambda: _spectral("6.1"),
    ),
    "6.2": Exercise(
        "Use gaussian.narrow_band_damage on kaimal(20) and kaimal(10). Which factor grows?",
        lambda: _spectral("6.2"),
    ),
    "6.3": Exercise(
        "The range of a cycle is 2a², which is 4t. The integral of tⁿ exp(−t) is n!.",
        lambda: _drag_over_narrow_band(4),
    ),
    "7.1": Exercise(
        "Run gong on the new load. What does a range of zero take off the stack?",
        lambda: max(gong([*GONG[:18], *GONG[17:]])),
    ),
    "7.2": Exercise(
        "The overall range is always counted, but perhaps not as a full cycle.",
        lambda: _damage(fl.count_rainflow([min(GONG), max(GONG)]), 8),
    ),
    "8.1": Exercise(
        "Below the reference count the falls through a level; above it, the rises.",
        lambda: fl.count_level_crossings(ASTM, [-2.5, 0.5, 3.5], 0),
    ),
    "8.2": Exercise(
        "Unlike rainflow, a range that holds the first point is a full cycle too.",
        lambda: fl.count_range_pair(SIX).tally(),
    ),
    "8.3": Exercise(
        "A point stays only if it belongs to a rainflow range of 5 or more. See Fig. 6.",
        lambda: len(fl.find_reversals(ASTM, 5)),
    ),
    "9.1": Exercise(
        "Nothing is counted while each range is smaller than the one before.",
        lambda: _stack([1, 8, 2, 6, 3, 7]),
    ),
    "9.2": Exercise(
        "After each count, look at the stack again before you read on or finish.",
        lambda: fl.count_rainflow([1, 8, 2, 6, 3, 7, 0]).tally(),
    ),
    "10.1": Exercise(
        "Delete a pair only if the ranges on both sides of it are at least as large.",
        lambda: _residue(EIGHT),
    ),
    "10.2": Exercise(
        "Write the residue twice in a row, and apply Eq. 2. Keep the cycle that closed before.",
        lambda: fl.count_rainflow(EIGHT, "repeat").tally(),
    ),
    "10.3": Exercise(
        "Draw the six points. Through which of them does the load just keep falling?",
        lambda: 6 - len(fl.find_reversals([0, 5, 2, 1, -3, 4])),
    ),
    "11.1": Exercise(
        "Both tallies are printed under the first heading. Add up count times range squared.",
        lambda: (
            2
            * _damage(fl.count_rainflow([0, 1, 0, 1]), 2)
            / _damage(fl.count_rainflow([0, 1, 0, 1, 10, 11, 10, 11]), 2)
        ),
    ),
    "11.2": Exercise(
        "Use Eq. 6, with the tower's ultimate stress from Table 1.",
        lambda: fl.correct_mean_stress(fl.Cycles([40], [80]), "goodman", 490).range[0],
    ),
    "12.1": Exercise(
        "Add up all rises and falls of the load. A full cycle travels twice its range.",
        lambda: (
            np.abs(np.diff(SIX)).sum()
            - 2 * _damage(fl.Cycles([0, 0, 0], [3, 6, 10], [1, 0.5, 0.5]), 1)
        ),
    ),
    CAPSTONE: Exercise(
        "Convert to float, drop repeated values, keep the turning points, then run the stack.",
        lambda: None,
    ),
    "14.1": Exercise(
        "Use gaussian.dirlik_damage on Spectrum.band(0, 1). The duration cancels.",
        lambda: _spectral("14.1"),
    ),
    "14.2": Exercise(
        "Set the weight b to zero. For this spectrum α is √5 / 3.", lambda: _spectral("14.2")
    ),
    "15.1": Exercise(
        "Nested minus staggered. Here w is a constant, and A1 is a rectangle.",
        # The library's corrected range, squared, is 2 u S.
        lambda: (
            _swap_gain(
                [0, 2], [5, 8], partial(fl.correct_mean_stress, rule="smith-watson-topper"), 2
            )
            / 2
        ),
    ),
    "15.2": Exercise(
        "Take the mean and the amplitude, not the range, of the largest cycle.",
        lambda: _least_strength(20, 100, 4),
    ),
    "15.3": Exercise(
        "This line is the tangent to the upper branch. Divide it by the lower branch.",
        _excess_of_tangent,
    ),
    "16.1": Exercise(
        "The two seeds share the gale's 1,000 hours.",
        lambda: _life(
            [
                fl.Cycles([0], [size], n)
                for size, n in [(20.76, 20), (71, 1), (71, 3), (142, 1)]
            ],
            [4000, 500, 500, 100],
        ),
    ),
    "16.2": Exercise(
        "Weigh the tenth powers, and then take the root.",
        lambda: fl.equivalent_load(fl.Cycles([0, 0], [1000, 2000], [0.9, 0.1]), 10),
    ),
    "16.3": Exercise(
        "Run all cells, and read the life under 'The life'. Only the hours change.",
        lambda: _tower_life(10),
    ),
    "17.1": Exercise(
        "In both orders the valley 0 takes the peak 8. Then go down the valleys 3, 2 and 1.",
        lambda: [
            _damage(fl.count_rainflow(order([8, 3, 6, 1, 7, 2, 4, 0, 8]), "repeat"), 2)
            for order in (orders.mildest, orders.worst)
        ],
    ),
    "17.2": Exercise(
        "The area is as before. How many ends are high? Then add the damage of the runs apart.",
        lambda: _in_any_order([[0, 1, 0], [5, 6, 5]], [3, 1]),
    ),
    "17.3": Exercise(
        "Apart, each run is half a cycle. Is its first end low or high? And its last?",
        lambda: _in_any_order([[0, 4]], [10]),
    ),
    "18.1": Exercise(
        "Find the shares first: the weather leaves each of the two runs equally often.",
        lambda: weather.Runs([[0, 1, 0], [5, 6, 5]], fl.SNCurve(3)).mean_damage(
            [[0.9, 0.1], [0.3, 0.7]]
        ),
    ),
    "18.2": Exercise(
        "One run has no ends. All rows of P are alike, so h is the same after every run.",
        lambda: _added_passages([[0, 1, 0], [3, 3.5, 3], [5, 6, 5]], 2, 4),
    ),
    "18.3": Exercise(
        "The persistence is 0.1. Multiply the mean damage of a run by runs_a_year.",
        lambda: _life_at_persistence(0.1),
    ),
}
