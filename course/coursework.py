"""What the assignments share: your own numbers, the turbine's runs, and a check.

Keep this file beside the notebook. Marking uses a fresh copy of it.
"""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import fatiguelib as fl
from fatiguelib.compendium.layout import BOOK

# Packages that count cycles, in lower case. `support` is the book's own.
COUNTERS = {
    *("fatiguelib", "support", "rainflow", "fatpack", "ffpack", "flife", "pylife"),
    *("py_fatigue", "qats", "rfcnt", "rust_fatigue", "typhoon", "wetb", "weio"),
    *("openfast_toolbox", "pcrunch"),
}
MODULUS = 975  # kN m of moment at the tower's foot for each MPa of stress, while it is new


def in_marking() -> bool:
    """Tell whether the notebook is being marked. Fuller tests then replace those you see."""
    return os.environ.get("NBGRADER_EXECUTION") == "autograde"


def handed_in_by(typed: str) -> str:
    """Return the id to mark against. In marking, it is the name of the student's folder."""
    if in_marking():
        return Path(__file__).parents[1].name  # autograded/ID/ASSIGNMENT/coursework.py
    return typed


def draw(student: str, what: str, low: int, high: int) -> int:
    """Return a whole number from `low` to `high`, the same on any machine and in any year."""
    if not isinstance(student, str) or not student.strip():
        raise ValueError(f'give your id in quotes, as in student = "ab123", not {student!r}')
    text = f"{what} of {student.strip().lower()}"
    number = int(hashlib.sha256(text.encode()).hexdigest(), 16)
    return low + number % (high - low + 1)


def samples_of(student: str) -> list[int]:
    """Return 14 samples, among which are two plateaus."""
    samples = [draw(student, f"sample {i}", -9, 9) for i in range(12)]
    for plateau in range(2):
        i = draw(student, f"plateau {plateau}", 1, len(samples) - 2)
        samples.insert(i, samples[i])
    return samples


def load_of(student: str) -> list[int]:
    """Return ten different reversals, which close two or three cycles."""
    attempt = 0
    while True:
        attempt += 1
        order = {x: draw(student, f"place {attempt} of {x}", 0, 10**9) for x in range(-9, 10)}
        load = sorted(order, key=lambda x: order[x])[:10]
        closed = fl.count_rainflow(load, residue="discard").total
        if len(fl.find_reversals(load)) == 10 and closed in (2, 3):
            return load


def blocks_of(student: str) -> dict[int, int]:
    """Return a year of service: three stress ranges in MPa, and the cycles of each."""
    return {
        draw(student, "small range", 20, 40): 1000 * draw(student, "small cycles", 100, 300),
        draw(student, "middle range", 50, 80): 1000 * draw(student, "middle cycles", 10, 30),
        draw(student, "large range", 110, 160): 100 * draw(student, "large cycles", 10, 30),
    }


class Gauge(NamedTuple):
    """One student's question about a gauge on the tower."""

    speed: int  #: of the wind, in m/s, in the run that the gauge recorded
    m: int  #: the slope of the S-N curve
    share: float  #: of the measured damage, which must be certain


def gauge_of(student: str) -> Gauge:
    """Return the run, the slope and the share of one student."""
    return Gauge(
        speed=2 * draw(student, "gauge's wind", 4, 12),
        m=draw(student, "gauge's slope", 3, 5),
        share=draw(student, "certain share", 60, 90) / 100,
    )


class Site(NamedTuple):
    """A made-up old turbine, and what its owner wants of it."""

    mean_wind: float  #: m/s
    strength: int  #: the stress range in MPa that the weld survives 2 million times
    loss: float  #: the fraction of the new wall that rust takes each year
    age: int  #: the years that the turbine has run
    extra: int  #: the further years that its owner wants
    margin: float  #: the further damage allowed, as a fraction of the damage so far


def site_of(student: str) -> Site:
    """Return the turbine of one student. It cannot run its extra years without stopping."""
    return Site(
        mean_wind=draw(student, "mean wind", 70, 100) / 10,
        strength=draw(student, "old weld", 80, 100),
        loss=draw(student, "loss", 20, 50) / 10_000,
        age=draw(student, "age", 18, 22),
        extra=draw(student, "extra years", 10, 15),
        margin=draw(student, "margin", 20, 35) / 100,
    )


def weld_at(site: Site) -> fl.SNCurve:
    """Return the S-N curve of the weld at the tower's foot, with its knee."""
    return fl.SNCurve.through(site.strength, 2e6, m=3, knee_cycles=1e7, m2=5)


def hours_at(site: Site) -> NDArray[np.float64]:
    """Return the hours a year in each of the eleven bins of wind speed."""
    return fl.weibull_hours(np.arange(3, 26, 2), site.mean_wind)


def cycles_at(site: Site) -> list[fl.Cycles]:
    """Return a year's stress cycles in MPa for each bin, while the wall is new."""
    bins = []
    for seeds, hours in zip(read_runs().values(), hours_at(site), strict=True):
        cycles = fl.Cycles.concatenate(fl.count_rainflow(run / MODULUS) for run in seeds)
        bins.append(cycles.weighted(6 * hours / len(seeds)))
    return bins


def read_runs(channel: str = "TwrBsMyt") -> dict[int, list[NDArray[np.float64]]]:
    """Return one run for each seed at each wind speed: by default the tower's moment, kN m."""
    runs = {}
    for speed in range(4, 25, 2):
        files = sorted(BOOK.glob(f"data/nrel5mw/u{speed:02}_seed*.npz"))
        runs[speed] = [np.load(file)[channel].astype(float) for file in files]
    return runs


def unaided(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call `function`, and fail if it enters a package that counts cycles, by any name."""
    entered: set[str] = set()

    def watch(frame: FrameType, event: str, callee: Any) -> None:
        if event == "call":
            entered.add(frame.f_globals.get("__name__") or "")
        elif event == "c_call":
            entered.add(getattr(callee, "__module__", None) or "")

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        result = function(*arguments)
        if isinstance(result, Iterator):  # a generator works only when it is read
            result = list(result)
    finally:
        sys.setprofile(before)
    used = COUNTERS & {module.split(".")[0].lower() for module in entered}
    if used:
        raise AssertionError(f"write this yourself: it calls {', '.join(sorted(used))}")
    return result


def given(function: Callable[[Any], float]) -> Callable[[Any], float]:
    """Mark a function that a test hands to yours. What it calls is not held against you."""

    def unwatched(load: Any) -> float:
        watch = sys.getprofile()
        sys.setprofile(None)
        try:
            return function(load)
        finally:
            sys.setprofile(watch)

    return unwatched


# The rest serves the earlier assignments 3_bound and 4_tower.


class Tower(NamedTuple):
    """A made-up site, and a made-up weld at the foot of the tower."""

    mean_wind: float  #: m/s
    shape: float  #: of the wind's Weibull distribution
    strength: int  #: the stress range in MPa that the weld survives 2 million times
    modulus: float  #: of the section, in m³
    allowed: float  #: the damage at which the weld's life is taken to end


def tower_of(student: str) -> Tower:
    """Return the site and the detail of one student."""
    return Tower(
        mean_wind=draw(student, "mean wind", 70, 100) / 10,
        shape=draw(student, "shape", 180, 240) / 100,
        strength=draw(student, "strength", 63, 90),
        modulus=draw(student, "modulus", 900, 1100) / 1000,
        allowed=draw(student, "allowed damage", 50, 100) / 100,
    )


@given
def suspect(load: ArrayLike) -> float:
    """Return the rainflow damage at m = 3, as a faulty program has it."""
    cycles = fl.count_rainflow(load)
    classes = 2 * np.ceil(cycles.range / 2)
    return float(np.sum(cycles.count * classes**3))
