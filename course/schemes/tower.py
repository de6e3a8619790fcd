"""The scheme of 4_tower, an earlier assignment."""

import math
from collections.abc import Collection
from functools import cache, partial
from typing import Any

import numpy as np

import fatiguelib as fl

from .. import coursework
from .forms import as_number, as_numbers
from .numbers import NUDGE, mark_cases, mark_numbers
from .stage import Stage, Verdict, Work


def _hours(tower: coursework.Tower, slips: Collection[str] = ()) -> list[float]:
    shape = 2 if "rayleigh" in slips else tower.shape
    scale = tower.mean_wind / (1 if "scale" in slips else math.gamma(1 + 1 / shape))
    edges = np.arange(3, 26, 2) + (1 if "edges" in slips else 0)
    shares = -np.diff(np.exp(-((edges / scale) ** shape)))
    if "density" in slips:
        middles = (edges[:-1] + 1) / scale
        shares = 2 * shape / scale * middles ** (shape - 1) * np.exp(-(middles**shape))
    if "spread" in slips:
        shares /= shares.sum()
    return as_numbers(shares * (1 if "shares" in slips else 8766))


@Stage
def mark_hours(work: Work) -> Verdict:
    tower = coursework.tower_of(work.student)
    slips = {
        "shares": (0.5, "These are shares of the year, not hours."),
        "density": (0.5, "The density at a bin's middle only roughly gives its share."),
        "rayleigh": (0.5, "The shape is `tower.shape`, not 2."),
        "edges": (0.5, "The bins' edges are 3, 5, ..., 25 m/s."),
        "scale": (1, "The mean wind is used as the Weibull scale, which it is not."),
        "spread": (1, "The hours outside the bins are spread over them."),
    }
    found, model = work.read("hours", as_numbers), partial(_hours, tower)
    bins = [f"the bin of {speed} m/s" for speed in range(4, 25, 2)]
    return mark_numbers(work, found, model, slips, bins, "Look at `fl.weibull_hours`.")


def _weld(tower: coursework.Tower, slips: Collection[str] = ()) -> fl.SNCurve:
    return fl.SNCurve.through(
        tower.strength,
        2e6,
        m=3,
        knee_cycles=5e6 if "knee" in slips else 1e7,
        m2=3 if "straight" in slips else 5,
        endurance_cycles=1e8 if "cut-off" in slips else None,
        measure="amplitude" if "amplitude" in slips else "range",
    )


@Stage
def mark_weld(work: Work) -> Verdict:
    tower, sizes = coursework.tower_of(work.student), [200, 100, 60, 45, 30, 10, 1]
    slips = {
        "knee": (0.5, "The knee is at 10 million cycles."),
        "cut-off": (0.5, "The curve has no cut-off."),
        "straight": (1, "The curve has no knee. Give `knee_cycles` and `m2`."),
        "amplitude": (1, "The strength is a range, not an amplitude."),
    }
    found = work.read("weld", lambda weld: [as_number(weld.life(size)) for size in sizes])
    verdict = mark_numbers(
        work,
        found,
        lambda slips: as_numbers(_weld(tower, slips).life(sizes)),
        slips,
        [f"the life at {size} MPa" for size in sizes],
        hint="Look at `fl.SNCurve.through`. Its knee is given in cycles.",
    )
    upper_branch = np.allclose(found[:2], _weld(tower).life(sizes[:2]), rtol=0.005)
    return Verdict(max(verdict.marks, 1 if upper_branch else 0), verdict.comment)


def _run_damage(
    tower: coursework.Tower, moment: Any, curve: fl.SNCurve, slips: Collection[str] = ()
) -> float:
    stress = moment * tower.modulus if "times" in slips else moment / tower.modulus
    stress = stress / (1 if "unit" in slips else 1000) / (2 if "amplitude" in slips else 1)
    if "simple" in slips:
        return fl.miner_damage(fl.count_simple_range(stress), curve)
    residue: Any = next((name for name in ("repeat", "discard") if name in slips), "half")
    return fl.miner_damage(fl.count_rainflow(stress, residue), curve)


@Stage
def mark_run(work: Work) -> Verdict:
    tower = coursework.tower_of(work.student)
    moments = [[0, 1e4], [0, 5e4, 2e4, 6e4], [-2e4, 1e4, -3e4, 5e4, -1e4, 3e4, -4e4, 4e4, -2e4]]
    cases = {f"{x} at m = {m}": (np.array(x), fl.SNCurve(m=m)) for m in (3, 5) for x in moments}
    slips = {
        "unit": (0.5, "kN m over m³ gives kPa. Divide by 1,000 for MPa."),
        "repeat": (0.5, "The residue counts as half cycles, not as a repeating load."),
        "times": (0.5, "The stress is the moment over the modulus."),
        "discard": (1, "The residue is dropped."),
        "amplitude": (1, "The curve takes ranges, so do not halve them."),
        "simple": (1, "This is a simple-range count, not rainflow."),
    }
    hint = "Turn the moment into MPa, count it, and use the curve that is given."
    return mark_cases(work, "run_damage", cases, partial(_run_damage, tower), slips, hint)


def _years(
    tower: coursework.Tower, damages: Any, hours: Any, slips: Collection[str] = ()
) -> float:
    of_seeds = np.sum if "summed" in slips else np.mean
    per_run = [of_seeds(seeds[:1] if "first" in slips else seeds) for seeds in damages]
    a_year = float(np.dot(per_run, hours)) * (1 if "six" in slips else 6)
    return (1 if "allowed" in slips else tower.allowed) / a_year


@Stage
def mark_years(work: Work) -> Verdict:
    tower = coursework.tower_of(work.student)
    damages = [[[1e-6]], [[1e-6, 3e-6]], [[1e-6, 3e-6], [5e-6], [1e-5, 2e-5, 6e-5]]]
    hours = [[1000.0], [1000.0], [4000.0, 1000, 100]]
    cases = {f"years({d}, {h})": (d, np.array(h)) for d, h in zip(damages, hours, strict=True)}
    slips = {
        "summed": (1, "The seeds are added. They share the hours, so average them."),
        "first": (1, "Only the first seed is used."),
        "six": (1, "An hour holds six runs."),
        "allowed": (0.5, "The life ends at the damage `tower.allowed`, not at 1."),
    }
    hint = "A bin's damage in a year is its hours, times six, times the mean of its runs."
    return mark_cases(work, "years", cases, partial(_years, tower), slips, hint)


@Stage
def mark_life(work: Work) -> Verdict:
    tower, runs = coursework.tower_of(work.student), coursework.read_runs().values()

    @cache
    def damages(factor: float, own: bool) -> list[list[float]]:
        weld = work["weld"] if own else _weld(tower)
        damage = work.function("run_damage", as_number) if own else partial(_run_damage, tower)
        return [[damage(factor * run, weld) for run in seeds] for seeds in runs]

    def life(slips: Collection[str], own: bool = False) -> float:
        each = damages(1.1 if NUDGE in slips else 1, own)
        each = [seeds[:1] if "first" in slips else seeds for seeds in each]
        if own:
            return as_number(work.function("years", as_number)(each, work["hours"]))
        return _years(tower, each, _hours(tower))

    slips = {"first": (1, "Only the first seed of each bin is used.")}
    found, carried = work.read("life", as_number), partial(life, own=True)
    hint = "Give `years` the damage of every run on your weld, and your hours."
    return mark_numbers(work, found, life, slips, str(tower), hint, carried)
