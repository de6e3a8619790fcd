"""Counting the file of each load case, and checking that the files are alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..checks import warn
from ..counting.rainflow import Treatment
from ..cycles import Cycles
from ..damage import SNCurve, equivalent_load, miner_damage
from ..readers.names import same_unit
from . import read_recording
from .cases import Case


@dataclass(frozen=True)
class Outcome:
    """What one record does, once through."""

    channel: str
    unit: str
    duration: float  #: in seconds
    equivalent_load: float  #: the range of one cycle that does the same damage at the slope m
    damage: float | None  #: None without a curve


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
        """Read and count the file of a case."""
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
    differ = not same_unit(new.unit, old.unit)
    if differ and new.unit and old.unit:
        raise ValueError(f"{message}; the units must be the same")
    if differ or new.channel.casefold() != old.channel.casefold():
        warn(f"{message}; they are taken to be alike")
