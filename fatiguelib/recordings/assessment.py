"""Counting the file of each load case, and checking that the files are alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ..checks import Floats, warn
from ..counting.rainflow import Treatment
from ..counting.streaming import RainflowStream
from ..cycles import Cycles
from ..damage import SNCurve, equivalent_load, miner_damage
from ..lifetime import Run
from ..readers.names import same_unit
from ..reversals import find_reversals
from .cases import Case
from .reading import read_recordings
from .recording import Recording
from .weights import is_by_wind, seeds_of

WILDLY = 3  # seeds whose equivalent loads differ by more than this factor may be no seeds


class Detail(NamedTuple):
    """A place on the structure: the channel that loads it, and how that does damage."""

    channel: str | None
    m: float
    factor: float  #: from load to stress
    curve: SNCurve | None


class Outcome(NamedTuple):
    """What one channel of one file does, once through."""

    channel: str
    unit: str
    duration: float | None  #: in seconds; an event may have none
    time_origin: str | None
    run: Run
    with_halves: Run  #: the same with the residue as half cycles, whatever was asked for
    residue: Floats


@dataclass(frozen=True)
class Assessment:
    """How every case is read, counted and turned into damage."""

    details: Sequence[Detail]
    reading: Mapping[str, Any]  #: the options of `read_channel`
    start: float | None
    end: float | None
    gate: float
    residue: Treatment
    any_order: bool  #: whether the outcomes must have `with_halves` and `residue`

    def outcomes(self, case: Case) -> list[Outcome]:
        """Read the file of a case once, and count each channel."""
        channels, is_run = [detail.channel for detail in self.details], case.occurrences is None
        needs_time = is_run or (self.start, self.end) != (None, None)
        recordings = read_recordings(
            [case.path], channels, needs_time=needs_time, **self.reading
        )
        return list(map(partial(self._outcome, case), self.details, recordings))

    def _outcome(self, case: Case, detail: Detail, recording: Recording) -> Outcome:
        if case.occurrences is None or recording.seconds is not None:
            recording = recording.between(self.start, self.end)
        elif (self.start, self.end) != (None, None):
            warn(f"{case.where}: {case.name} tells no time, so the whole event is counted")
        repeats = case.occurrences
        if repeats is None:
            repeats = 3600 * (case.hours or 0.0) / recording.duration_for("a weight in hours")

        def run(residue: Treatment) -> Run:
            cycles, damage = recording.count("rainflow", residue, self.gate), None
            if detail.curve is not None:
                valley, peak = detail.factor * cycles.valley, detail.factor * cycles.peak
                damage = miner_damage(Cycles(valley, peak, cycles.count), detail.curve)
            return Run(equivalent_load(cycles, detail.m), damage, repeats)

        channel, asked, stream = recording.channel, run(self.residue), RainflowStream()
        if self.any_order:
            stream.feed(channel.load[find_reversals(channel.load, self.gate)])
        with_halves = run("half") if self.any_order and self.residue != "half" else asked
        time = recording.duration, recording.time_origin
        return Outcome(channel.name, channel.unit, *time, asked, with_halves, stream.residue)


def check_alike(cases: list[Case], outcomes: Sequence[Outcome], m: float) -> None:
    """Refuse files whose channel is in different units. Warn of other differences."""
    of = dict(zip(cases, outcomes, strict=True))
    model = next((case for case in cases if of[case].unit), cases[0])
    for case, new in of.items():
        old = of[model]
        has, had = (f"{one.channel!r} in {one.unit or 'no unit'}" for one in (new, old))
        message = f"{case.where}: {case.name} has {has}, but row {model.row} has {had}"
        if new.unit and not same_unit(new.unit, old.unit):
            raise ValueError(f"{message}; the units must be the same")
        if bool(new.unit) != bool(old.unit) or new.channel.casefold() != old.channel.casefold():
            warn(f"{message}; they are taken to be alike")

    for seeds in seeds_of([case for case in cases if is_by_wind(case)]):
        times = {case: of[case].duration or 0.0 for case in seeds}
        loads = {case: of[case].run.equivalent_load / times[case] ** (1 / m) for case in seeds}
        low, high = min(seeds, key=times.__getitem__), max(seeds, key=times.__getitem__)
        fault = f"lasts {times[low]:g} s, but row {high.row} lasts {times[high]:g} s"
        if times[low] >= times[high] / 2:
            low, high = min(seeds, key=loads.__getitem__), max(seeds, key=loads.__getitem__)
            fault = f"has under 1/{WILDLY} of the equivalent load of row {high.row}"
            if loads[low] >= loads[high] / WILDLY:
                continue
        warn(
            f"{low.where}: {low.name} {fault}, and they get the same hours, as seeds; "
            "if it is no seed, leave it out, or give it a probability or occurrences"
        )
