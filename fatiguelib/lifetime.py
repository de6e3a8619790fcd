"""From load cases to a year: the hours of each case, its damage, and their sum."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from .cases import Case
from .counting.rainflow import Treatment
from .cycles import Cycles
from .damage import SNCurve, equivalent_load, miner_damage
from .readers.doubts import ReadWarning, warn
from .recordings import read_recording
from .wind import weibull_hours

HOURS_A_LEAP_YEAR = 8784

Bins = dict[float, tuple[float, float]]  # the edges of each wind speed's bin


def wind_bins(cases: Sequence[Case], width: float | None = None) -> Bins:
    """Give each wind speed a bin: of this width, or else reaching halfway to its neighbours."""
    by_speed = {case.wind_speed: case for case in cases if case.wind_speed is not None}
    speeds = sorted(by_speed)
    if width is not None:
        for slower, faster in pairwise(speeds):
            if width > (faster - slower) * (1 + 1e-9):
                raise ValueError(
                    f"{by_speed[faster].where}: at --bin-width {width:g}, the bins of the "
                    f"wind speeds {slower:g} and {faster:g} overlap"
                )
        return {speed: (max(speed - width / 2, 0.0), speed + width / 2) for speed in speeds}
    if len(speeds) == 1:
        raise ValueError(f"{cases[0].where}: one wind speed alone needs --bin-width")
    inner = [(slower + faster) / 2 for slower, faster in pairwise(speeds)]
    edges = [max(2 * speeds[0] - inner[0], 0.0), *inner, 2 * speeds[-1] - inner[-1]]
    return dict(zip(speeds, pairwise(edges), strict=True))


def hours_of_wind(
    cases: Sequence[Case], bins: Bins, mean_speed: float, shape: float
) -> list[float]:
    """Return each case's hours a year. The seeds of one wind speed share its hours equally."""
    speeds = [case.wind_speed for case in cases if case.wind_speed is not None]
    seeds = Counter(speeds)
    return [float(weibull_hours(bins[v], mean_speed, shape)[0]) / seeds[v] for v in speeds]


def hours_as_given(cases: Sequence[Case]) -> list[float]:
    """Return each case's hours a year, if together they fit in one."""
    hours = [case.hours or 0.0 for case in cases]
    rounding = min(0.5 * len(cases), 0.001 * HOURS_A_LEAP_YEAR)
    total = 0.0
    for case, more in zip(cases, hours, strict=True):
        total += more
        if total > HOURS_A_LEAP_YEAR + rounding:
            raise ValueError(
                f"{case.where}: the hours come to {total:.10g} here, more than a year has; "
                "give hours a year, and share them out among seeds"
            )
    return hours


@dataclass(frozen=True)
class Outcome:
    """What one record does, once through."""

    channel: str
    unit: str
    duration: float  #: in seconds
    equivalent_load: float  #: the range of one cycle that does the same damage at the slope m
    damage: float | None  #: None without a curve
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """How every case is read, counted and turned into damage."""

    channel: str | None
    reading: Mapping[str, Any]  #: the options of `read_channel`
    start: float | None
    end: float | None
    gate: float
    residue: Treatment
    m: float
    factor: float  #: from load to stress
    curve: SNCurve | None

    def outcome(self, case: Case) -> Outcome:
        """Assess a case. Its warnings go with the result, for this may be another process."""
        with warnings.catch_warnings(record=True, action="always", category=ReadWarning) as log:
            outcome = self._outcome(case)
        return replace(outcome, warnings=tuple(str(entry.message) for entry in log))

    def _outcome(self, case: Case) -> Outcome:
        recording = read_recording(case.path, self.channel, **self.reading)
        if recording.seconds is None:
            raise ValueError(
                f"{case.path} tells no time, or not in every row, so it has no duration; "
                "if a column holds the time, give --time"
            )
        recording = recording.between(self.start, self.end)
        if not (duration := recording.duration):
            fault = "time runs backwards" if duration is None else "no time passes"
            raise ValueError(f"{case.path}: {fault}, so it has no duration")
        cycles = recording.count("rainflow", self.residue, self.gate)
        damage = None
        if self.curve is not None:
            stress = Cycles(
                self.factor * cycles.valley, self.factor * cycles.peak, cycles.count
            )
            damage = miner_damage(stress, self.curve)
        name, unit = recording.channel.name, recording.channel.unit
        return Outcome(name, unit, duration, equivalent_load(cycles, self.m), damage)


def check_alike(case: Case, new: Outcome, earlier: Case, old: Outcome) -> None:
    """Refuse channels in different units. Warn of another name, or of a missing unit."""
    has, had = (f"{one.channel!r} in {one.unit or 'no unit'}" for one in (new, old))
    message = f"{case.where}: {case.name} has {has}, but row {earlier.row} has {had}"
    units = {re.sub(r"[-·*. ]", "", one.unit) for one in (new, old)}  # kN-m is kN m
    if len(units) > 1 and new.unit and old.unit:
        raise ValueError(f"{message}; the units must be the same")
    if len(units) > 1 or new.channel.casefold() != old.channel.casefold():
        warn(f"{message}; they are taken to be alike")


@dataclass(frozen=True)
class Year:
    """The cases together, each repeated until it fills its hours."""

    equivalent_load: float
    damage: float | None  #: None without a curve
    shares: list[float]  #: of the damage: on the curve, or without one at the slope m

    @classmethod
    def of(
        cls, outcomes: Sequence[Outcome], hours: Sequence[float], m: float, n_eq: float
    ) -> "Year":
        """Add up the outcomes, in their order."""
        repeats = [3600 * h / one.duration for h, one in zip(hours, outcomes, strict=True)]
        ranges = [one.equivalent_load for one in outcomes]
        cycles = Cycles([0.0] * len(ranges), ranges, repeats)
        load = equivalent_load(cycles, m, n_eq)
        has_curve = outcomes[0].damage is not None
        if has_curve:
            parts = [n * (one.damage or 0.0) for n, one in zip(repeats, outcomes, strict=True)]
        else:  # relative to the largest range, so that no power overflows
            largest = max(ranges) or 1.0
            parts = [n * (size / largest) ** m for n, size in zip(repeats, ranges, strict=True)]
        total = sum(parts)
        if not (math.isfinite(total) and math.isfinite(load)):
            raise ValueError("the damage fits no float; check --factor, --m and the curve")
        shares = [part / total if total else 0.0 for part in parts]
        return cls(load, total if has_curve else None, shares)

    @property
    def life(self) -> float | None:
        """The years until the damage is 1; None without a curve, or without damage."""
        years = 1 / self.damage if self.damage else math.inf
        return years if math.isfinite(years) else None


def describe_curve(curve: SNCurve, factor: float) -> list[str]:
    """State a curve in ranges, and how the load is put on it, in a few sentences."""
    lines = [f"S-N curve: N * S^{curve.m:g} = {curve.K:.6g}, with S = {factor:.6g} * range."]
    if curve.knee is not None:
        lines.append(f"Below the knee at S = {curve.knee:.6g} its slope is {curve.m2:g}.")
    if curve.endurance:
        lines.append(f"Cycles below the cut-off at S = {curve.endurance:.6g} do no damage.")
    return [
        *lines,
        "Miner's sum, with failure at 1. No mean-stress correction or safety factor.",
    ]
