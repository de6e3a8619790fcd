"""`Recording`: a channel with its time, and the way to its cycles: window, gate and residue."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..checks import Floats, check_finite, check_positive, warn
from ..counting import METHODS
from ..counting.rainflow import Treatment
from ..cycles import Cycles
from ..engine.sweeps import close_neighbours
from ..readers.clock import GIVE_STEP
from ..readers.stamps import DAY, HOUR
from ..readers.table import Channel
from ..reversals import find_reversals, repeating_reversals

# What each method does with the ranges that it leaves open; see `residue_of`.
RESIDUES = {
    "half": "ranges left open count as half cycles",
    "repeat": "the history is taken to repeat, so every range closes",
    "discard": "ranges left open are not counted",
    "backwards": "ranges left open are paired from the end (ASTM E1049, 5.4.3)",
    "unpaired": "peaks above the mean pair with valleys below it, and the rest is dropped",
}


class Counting(NamedTuple):
    """A command's options for counting: window, gate, residue, and n_eq or frequency."""

    start: float | None
    end: float | None
    gate: float
    residue: Treatment
    n_eq: float
    frequency: float | None  #: in place of `n_eq`


@dataclass(frozen=True)
class Recording:
    """One channel of a file, or of several files joined, with the time of its samples."""

    source: str
    channel: Channel
    seconds: Floats | None  #: None if the file tells no time
    origin: str = "tells no time"  #: where `seconds` come from, or why there are none
    seconds_per_unit: float = 1.0  #: of the file's own time
    first_stamp: float | None = None  #: in `seconds`, if they come from dates or clock times
    restarts: bool = False  #: whether a joined file set the clock back
    first_row: int = 1  #: the file's own number for the row of the first sample
    epoch: float = 0.0  #: when the time was 0, if the file says so apart from its column
    doubts: tuple[str, ...] = ()  #: warnings about the clock, for when its time is used
    date_doubt: str = ""  #: one more, should it be joined to a file of another day
    step: float | None = None  #: the seconds between rows, if the user has stated them

    def between(self, start: float | None, end: float | None) -> Recording:
        """Keep the samples from `start` to `end`, both included, in the file's own time."""
        if start is None and end is None:
            return self
        for name, bound in {"--start": start, "--end": end}.items():
            if bound is not None:
                check_finite(bound, name)
        seconds = self._ordered_seconds("--start or --end")
        if self.restarts:
            raise ValueError(
                f"{self.source}: time starts again at a joint, so --start or --end is "
                "ambiguous; without --join they apply to each file, and with --time-step to "
                "the whole"
            )
        time = seconds / self.seconds_per_unit
        if self.first_stamp is not None:
            time = np.round(seconds - self.first_stamp, 6)
        # A time may miss its decimal, as 3 * 0.1 does, by up to the error of single precision.
        step = np.median(np.diff(time)) if time.size > 1 else np.inf
        slack = min(1e-7 * np.abs(time[[0, -1]]).max(), step / 100)
        first = 0 if start is None else int(np.searchsorted(time, start - slack))
        last = time.size if end is None else int(np.searchsorted(time, end + slack, "right"))
        if first >= last:
            raise ValueError(
                f"{self.source}: no sample lies within --start and --end; "
                f"its time runs from {time[0]:.15g} to {time[-1]:.15g}"
            )
        kept, sample = slice(first, last), self.channel.sample
        # The gaps that remain: those inside, and those at an end that is not cut off.
        top = sample[first] if first else 0
        bottom = sample[last - 1] + 1 if last < time.size else time.size + self.channel.skipped
        name, unit, load, *_ = self.channel
        gaps = int(bottom - top) - (last - first)
        channel = Channel(name, unit, load[kept], time[kept], sample[kept], gaps)
        return replace(self, channel=channel, seconds=seconds[kept])

    @property
    def duration(self) -> float | None:
        """The last time less the first, in seconds; None without a time that is in order."""
        if self.seconds is None or np.any(self.seconds[1:] < self.seconds[:-1]):
            return None
        duration = float(self.seconds[-1] - self.seconds[0])
        return duration if self.first_stamp is None else round(duration, 6)

    @property
    def time_origin(self) -> str | None:
        """Where the time comes from, and how its unit is known."""
        return None if self.seconds is None else self.origin

    def duration_for(self, purpose: str) -> float:
        """Return the duration, or say why there is none for this purpose."""
        steps = np.diff(self._ordered_seconds(purpose))
        if not (duration := self.duration):
            fault = f"no time passes, so {purpose} has no meaning"
            raise ValueError(
                f"{self.source}: {fault}" + (f"; {GIVE_STEP}" if steps.size else "")
            )
        if self.step is None:
            self._check_steps(steps, duration)
        return duration

    def _check_steps(self, steps: Floats, duration: float) -> None:
        """Warn of long pauses, and of an hour that summer time may have added or taken."""
        usual = np.median(steps[steps > 0])
        cure = f"give --time-step; the usual step is {usual:.6g} s"
        if (pauses := steps[steps > 20 * usual].sum()) > duration / 10:
            fault = f"{pauses:g} s of its {duration:g} s are pauses, and count too"
            warn(f"{self.source}: {fault}. To leave them out, {cure}")
        elif self.first_stamp is not None and self.seconds is not None:
            is_an_hour_out = np.abs(np.abs(steps - usual) - HOUR) <= min(usual / 2, 60)
            before = self.seconds[:-1][is_an_hour_out]
            # Clocks change between midnight and four o'clock.
            if np.any((before + usual) % DAY <= 4 * HOUR + usual):
                fault = "its stamps jump by an hour in the night, and are taken as they stand"
                warn(f"{self.source}: {fault}. If the clocks changed then, {cure}")

    def cycles_at(self, frequency: float) -> float:
        """Return how many cycles at this frequency, in Hz, fit in the duration."""
        check_positive(frequency, "--frequency")
        return frequency * self.duration_for("--frequency")

    def count(
        self, method: str, residue: Treatment = "half", gate: float = 0, numbered: bool = False
    ) -> Cycles:
        """Count the load that passes the gate, with the residue as `residue_of` says.

        If `numbered`, cycles are in order, and their `start` and `end` are rows of data.
        Otherwise they have neither, which saves time and memory.
        """
        load, closed = self.channel.load, list[Cycles]()
        if method == "rainflow" and not gate:
            closed, index = close_neighbours(load)  # which mostly spares us loading Numba
        else:
            index = find_reversals(load, gate)
        if residue == "repeat" and method != "peak" and (gate or method != "rainflow"):
            index = index[repeating_reversals(load[index])]
            index = index[find_reversals(load[index], gate)]  # the joint must pass the gate too
        extra = {"rainflow": (residue,), "peak": (load.mean(),)}  # their second argument
        cycles = METHODS[method](load[index], *extra.get(method, ()))
        if cycles.start is not None:
            cycles.start, cycles.end = index[cycles.start], index[cycles.end]
        cycles = Cycles.concatenate([*closed, cycles])
        if not numbered or cycles.start is None:
            cycles.start = cycles.end = None
            return cycles
        rows = self.channel.sample
        cycles.start, cycles.end = rows[cycles.start], rows[cycles.end]
        return cycles[np.argsort(cycles.start)]

    def _ordered_seconds(self, purpose: str) -> Floats:
        """Return the `seconds`, with any doubts, or say why they cannot serve this purpose."""
        if self.seconds is None:
            raise ValueError(f"{self.source} {self.origin}")
        if self.duration is None:
            fault = f"time runs backwards, so {purpose} has no meaning"
            raise ValueError(f"{self.source}: {fault}; {GIVE_STEP}")
        warn(*self.doubts)
        return self.seconds


def residue_of(method: str, asked: str) -> str:
    """Return the key in `RESIDUES` of what a method does when `asked` for a treatment."""
    if method == "peak":
        return "unpaired"
    if method == "rainflow" or asked == "repeat":
        return asked
    return "backwards" if method == "range-pair" else "half"
