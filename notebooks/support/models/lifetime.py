"""A year of runs in order, for the chapters on a life in years and in real weather."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

import fatiguelib as fl
from fatiguelib.checks import Floats, Indices, check_choice

from .examples import DATA, turbine

Runs = Mapping[int, Sequence[Floats]]  # for each mean wind speed, one load for each seed

SPEEDS = range(4, 25, 2)
SEEDS = {4: 2, 24: 3}  # the other speeds have one


def read_runs(channel: str, divisor: float = 1) -> Runs:
    """Read one channel of all the turbine's runs."""
    return {
        u: [turbine(u, channel, seed + 1) / divisor for seed in range(SEEDS.get(u, 1))]
        for u in SPEEDS
    }


def measured_wind() -> tuple[Floats, Floats]:
    """Return a year of ten-minute mean speeds, and the standard deviation in each (m/s)."""
    with np.load(DATA / "metocean" / "wind_10min_one_year.npz") as wind:
        return wind["ws"].astype(float), wind["ws_std"].astype(float)


def measured_direction() -> Floats:
    """Return the angle of each measured wind from the prevailing one, in radians.

    The prevailing direction is that of the year's mean wind vector.
    """
    with np.load(DATA / "metocean" / "wind_10min_one_year.npz") as wind:
        speed, direction = wind["ws"].astype(float), np.radians(wind["wd"].astype(float))
    prevailing = float(np.angle(np.mean(speed * np.exp(1j * direction))))
    return np.asarray(direction - prevailing)


def in_order(runs: Runs, wind: Floats) -> tuple[list[Floats], Indices]:
    """Return a list of loads, and for each wind the place in it of its bin's run.

    The seeds of a bin take turns. A wind in no bin gets the first load, which is zero.
    """
    loads, chosen = [np.zeros(2)], np.zeros(wind.size, dtype=np.int64)
    for speed, seeds in runs.items():
        here = (speed - 1 <= wind) & (wind < speed + 1)
        chosen[here] = len(loads) + np.arange(here.sum()) % len(seeds)
        loads += seeds
    return loads, chosen


def of_each(statistic: Callable[[Floats], float], runs: Runs, wind: Floats) -> Floats:
    """Return a statistic, such as the mean, of each wind's run."""
    loads, chosen = in_order(runs, wind)
    return np.array([statistic(load) for load in loads])[chosen]


def apart_and_joined(
    runs: Runs, wind: Floats, curve: fl.SNCurve, factor: ArrayLike = 1, lift: ArrayLike = 0
) -> tuple[float, float]:
    """Return the damage of one run for each wind: with half cycles, and by concatenation.

    Each run is multiplied by its `factor`, and then raised by its `lift`. That leaves its
    closed cycles closed, so only its residue has to be laid end to end with the others.
    """
    loads, chosen = in_order(runs, wind)
    factors, lifts = np.broadcast_to(factor, wind.shape), np.broadcast_to(lift, wind.shape)
    closed, halves, residues = 0.0, 0.0, []
    for place, load in enumerate(loads):
        stream = fl.RainflowStream()
        closed += _scaled_damage(stream.feed(load), factors[chosen == place], curve)
        halves += _scaled_damage(stream.finish(), factors[chosen == place], curve)
        residues.append(stream.residue)

    # To make a table, each residue dwells on its last value. A plateau changes no count.
    longest = max(residue.size for residue in residues)
    table = np.array([np.pad(r, (0, longest - r.size), "edge") for r in residues])
    joined = table[chosen] * factors[:, None] + lifts[:, None]
    return closed + halves, closed + fl.miner_damage(fl.count_rainflow(joined.ravel()), curve)


def two_lives(
    runs: Runs, wind: Floats, curve: fl.SNCurve, factor: ArrayLike = 1, lift: ArrayLike = 0
) -> tuple[float, float]:
    """Return the life in years with the runs apart, and joined, as in `apart_and_joined`."""
    apart, joined = apart_and_joined(runs, wind, curve, factor, lift)
    years = wind.size / (6 * 8766)
    return years / apart, years / joined


def turbulence_ratio() -> Floats:
    """Return each measured turbulence over that of its run, in tenths; 0 at a standstill."""
    wind, measured = measured_wind()
    simulated = of_each(np.std, read_runs("Wind1VelX"), wind)
    return np.round(measured / np.where(simulated > 0, simulated, np.inf), 1)


def at_the_site(runs: Runs, imitate: str) -> tuple[Floats, Floats]:
    """Return the factor and the lift of each run in the measured year.

    The turbulence scales only the swings of a run, whereas the direction scales its mean too.
    """
    check_choice(imitate, "imitate", ("hours", "turbulence", "directions", "both"))
    means = of_each(np.mean, runs, measured_wind()[0])
    ratio: Floats = np.ones(means.size)
    cosine: Floats = np.ones(means.size)
    if imitate in ("turbulence", "both"):
        ratio = turbulence_ratio()
    if imitate in ("directions", "both"):
        cosine = np.cos(measured_direction()).round(2)
    factor = np.round(cosine * ratio, 2)
    return factor, (cosine - factor) * means


def _scaled_damage(cycles: fl.Cycles, factors: Floats, curve: fl.SNCurve) -> float:
    """Return the damage of the cycles, if they occur once at each of the factors."""
    sizes, times = np.unique(np.abs(factors), return_counts=True)
    return float(times @ curve.damage(np.outer(sizes, cycles.range)) @ cycles.count)
