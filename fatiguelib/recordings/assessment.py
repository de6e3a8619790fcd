"""Counting the file of each load case, and checking that the files are alike."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, warn
from ..counting.streaming import RainflowStream
from ..cycles import Cycles
from ..damage import SNCurve, equivalent_load, miner_damage
from ..joins import damage_of_joins
from ..lifetime import Run
from ..readers.columns import same_unit
from ..reversals import GATE_SLACK
from .cases import Case
from .reading import read_recordings
from .recording import Counting
from .weights import seeds_of

SEED_RATIO = 3  # runs whose equivalent loads differ by a larger factor may be no seeds


class Detail(NamedTuple):
    """A place on the structure: the channel that loads it, and how that does damage."""

    channel: str | None
    m: float
    factor: float  #: from load to stress
    curve: SNCurve | None


class Outcome(NamedTuple):
    """The damage and the duration of one pass through one channel of a file."""

    channel: str
    unit: str
    duration: float | None  #: in seconds; an event may have none
    time_origin: str | None
    run: Run
    with_halves: Run  #: for `in_any_order`: the same, with the residue as half cycles
    residue: Floats  #: for that too; it has passed no gate
    cutoff: float  #: for that too: no smaller range can pass the gate


def assess(
    case: Case, details: list[Detail], how: Counting, any_order: bool, **options: Any
) -> list[Outcome]:
    """Read the file of a case once, with these `options`, and count each channel."""
    has_window, outcomes = (how.start, how.end) != (None, None), []
    options["needs_time"] = has_window or case.occurrences is None
    recordings = read_recordings([case.path], [one.channel for one in details], **options)
    for detail, recording in zip(details, recordings, strict=True):
        if case.occurrences is None or recording.seconds is not None:
            recording = recording.between(how.start, how.end)
        elif has_window:
            warn(f"{case.where}: {case.name} tells no time, so the whole event is counted")
        if (repeats := case.occurrences) is None:
            repeats = 3600 * (case.hours or 0.0) / recording.duration_for("a weight in hours")
        run = _run(recording.count("rainflow", how.residue, how.gate), detail, repeats)
        name, unit, load, *_ = recording.channel
        with_halves, stream, cutoff = run, RainflowStream(), how.gate * (1 - GATE_SLACK)
        if any_order:
            # What is too small for the gate may yet be part of a large cycle between runs. So
            # the residue keeps it, and the gate acts on the cycles, as a cut-off.
            cycles = stream.feed(load) + stream.finish()
            with_halves = _run(cycles, detail, repeats, cutoff)
        time = recording.duration, recording.time_origin
        outcomes.append(Outcome(name, unit, *time, run, with_halves, stream.residue, cutoff))
    return outcomes


def _run(cycles: Cycles, detail: Detail, repeats: float, cutoff: float = 0.0) -> Run:
    """Sum up the cycles, but for those with a range below the `cutoff`."""
    stress = Cycles(detail.factor * cycles.valley, detail.factor * cycles.peak, cycles.count)
    curve = _with_cutoff(detail, cutoff)
    damage = miner_damage(stress, curve) if curve else None
    kept = cycles[cycles.range >= cutoff] if cutoff else cycles
    return Run(equivalent_load(kept, detail.m), damage, repeats)


def _with_cutoff(detail: Detail, cutoff: float) -> SNCurve | None:
    """Return the detail's curve, with no damage from a range of load below the `cutoff`."""
    if detail.curve is None:
        return None
    size = detail.factor * cutoff / (2 if detail.curve.measure == "amplitude" else 1)
    return replace(detail.curve, endurance=max(detail.curve.endurance, size))


def in_any_order(outcomes: Sequence[Outcome], detail: Detail) -> list[Run]:
    """Return the runs, and one more for the most damage that joining them can add."""
    runs, residues = [one.with_halves for one in outcomes], [one.residue for one in outcomes]
    repeats, cutoff, damage = [run.repeats for run in runs], outcomes[0].cutoff, None
    if curve := _with_cutoff(detail, cutoff):
        damage = damage_of_joins([detail.factor * x for x in residues], repeats, curve)
    # In a unit near the overall range no power overflows, and a power of 2 rounds nothing.
    unit = 2.0 ** round(math.log2(np.ptp(np.concatenate(residues)) or 1.0))
    slope = SNCurve(detail.m, endurance=cutoff / unit)
    power = damage_of_joins([x / unit for x in residues], repeats, slope)
    return [*runs, Run(unit * power ** (1 / detail.m), damage, 1)]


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

    for seeds in seeds_of([case for case in cases if case.is_by_wind]):
        times = {case: of[case].duration or 0.0 for case in seeds}
        loads = {case: of[case].run.equivalent_load / times[case] ** (1 / m) for case in seeds}
        low, high = min(seeds, key=times.__getitem__), max(seeds, key=times.__getitem__)
        fault = f"lasts {times[low]:g} s, but row {high.row} lasts {times[high]:g} s"
        if times[low] >= times[high] / 2:
            low, high = min(seeds, key=loads.__getitem__), max(seeds, key=loads.__getitem__)
            fault = f"has under 1/{SEED_RATIO} of the equivalent load of row {high.row}"
            if loads[low] >= loads[high] / SEED_RATIO:
                continue
        warn(
            f"{low.where}: {low.name} {fault}, and they get the same hours, as seeds; "
            "if it is no seed, leave it out, or give it a probability or occurrences"
        )
