"""Mark a function by trying it on many loads.

A task has parts: the main idea, and the ties, plateaus and ends. Each part picks the loads that
test it, and looks only at its own side of the result, so that one slip costs one part.
"""

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .forms import contrast, same, written
from .stage import Unusable, Verdict, Work

Load = list[float]
Arguments = Callable[[Load], tuple[Any, ...]]
View = Callable[[Load, Any], Any]
TRIES = 40  # loads for each part


@dataclass(frozen=True)
class Part:
    """One thing that a function must get right."""

    name: str
    suits: Callable[[Load], bool]  #: whether a load tests this part
    hint: str  #: for a student who fails it
    cost: float = 0.5  #: in marks
    view: View | None = None  #: in place of the task's
    arguments: Arguments | None = None  #: in place of the task's
    rests_on: tuple[str, ...] = ()  #: parts whose failure explains this one's


class Edge(Part):
    """A special case. It earns nothing unless some of the main idea is right."""


class Slip(NamedTuple):
    """A usual mistake. A function that acts like `function` loses no more than `cost`."""

    cause: str
    cost: float
    function: Callable[..., Any]


@dataclass(frozen=True)
class Task:
    """A function that the student must write."""

    name: str
    solution: Callable[..., Any]
    arguments: Arguments  #: makes the function's arguments from a load
    reader: Callable[[Any], Any]  #: brings a result into one form
    parts: Sequence[Part]
    slips: Sequence[Slip] = ()
    #: What makes a result right, where there is more than one right result.
    view: View = lambda load, result: result
    unaided: bool = True

    def mark(self, work: Work) -> Verdict:
        """Charge the parts that the student's function fails, and explain them."""
        trial = Trial(work, self)
        if reason := trial.refusal():
            return Verdict(0, reason)
        # The parts have whole numbers, so that dropping fractions is charged once.
        failures = trial.failures(self.parts, WHOLE) or trial.failures([OTHERS], LOADS)
        failed = {part.name for part in failures}
        charged = [part for part in failures if failed.isdisjoint(part.rests_on)]
        marks = max(0.5, work.points - sum(part.cost for part in charged))
        if all(part in failures for part in self.parts if not isinstance(part, Edge)):
            marks = 0
        slip = trial.slip() if failures else None
        if slip and work.points - slip.cost > marks:
            comment = trial.show(charged[0], failures[charged[0]], slip)
            return Verdict(work.points - slip.cost, f"One slip, charged once.\n{comment}")
        comments = [
            f"Not right for {part.name}.\n{trial.show(part, failures[part], slip)}"
            for part in (charged if marks else charged[:1])
        ]
        return Verdict(marks, "\n".join(comments))


def _loads() -> list[Load]:
    """Return loads with and without ties. All values are quarters, so sums are exact."""
    rng = random.Random(1)
    made: list[Load] = [[], [2], [2, 2, 2], [1, 4], [4, 1]]
    for size in [*range(3, 13), 16, 24] * 50:
        made.append([*rng.sample(range(-12, 13), size)])
        made.append([*rng.choices(range(-3, 4), k=size)])
        made.append([value / 4 for value in rng.sample(range(-30, 31), size)])
    return made


LOADS = _loads()
WHOLE = [load for load in LOADS if all(isinstance(value, int) for value in load)]
OTHERS = Edge("other inputs", lambda load: True, "Is a fraction lost, as in an integer array?")


@dataclass
class Trial:
    """One student's function, set against one task."""

    work: Work
    task: Task

    def result(self, arguments: tuple[Any, ...]) -> Any:
        """Return what the function gives, or the reason why it gives nothing."""
        return self.work.attempt(self.task.name, self.task.reader, arguments, self.task.unaided)

    def acts_like(self, slip: Slip, arguments: tuple[Any, ...]) -> bool:
        """Tell whether the function gives what a usual mistake does, or fails where it does."""
        found = self.result(arguments)
        try:
            return same(found, self.task.reader(slip.function(*arguments)))
        except ValueError:
            return isinstance(found, Unusable)

    def refusal(self) -> str:
        """Say why the function earns nothing, if it is not written or calls a counter."""
        result = self.result(self.task.arguments([0, 9, 2, 7, -4, 5]))
        if isinstance(result, Unusable) and str(result) == "NotImplementedError":
            return "There is no answer to mark."
        if isinstance(result, Unusable) and "write this yourself" in str(result):
            return str(result).removeprefix("AssertionError: ").capitalize() + "."
        return ""

    def arguments(self, part: Part, load: Load) -> tuple[Any, ...]:
        """Return the arguments with which a part tries a load."""
        return (part.arguments or self.task.arguments)(load)

    def expected(self, arguments: tuple[Any, ...]) -> Any:
        """Return the right result."""
        return self.task.reader(self.task.solution(*arguments))

    def fails(self, part: Part, load: Load) -> bool:
        """Tell whether the function gets this part wrong on this load."""
        arguments = self.arguments(part, load)
        found = self.result(arguments)
        if isinstance(found, Unusable):
            return True
        view = part.view or self.task.view
        return not same(view(load, found), view(load, self.expected(arguments)))

    def failures(self, parts: Sequence[Part], loads: list[Load]) -> dict[Part, Load]:
        """Return the parts that fail, each with the first load on which it does."""
        failures = {}
        for part in parts:
            tries = 4 * TRIES if part is OTHERS else TRIES
            for load in itertools.islice(filter(part.suits, loads), tries):
                if self.fails(part, load):
                    failures[part] = load
                    break
        return failures

    def slip(self) -> Slip | None:
        """Return the usual mistake that gives the student's results, if there is one."""
        main = [part for part in self.task.parts if not isinstance(part, Edge)]
        plain = (load for load in WHOLE if any(part.suits(load) for part in main))
        cases = [self.task.arguments(load) for load in itertools.islice(plain, 2 * TRIES)]
        for slip in self.task.slips:
            if all(self.acts_like(slip, case) for case in cases):
                return slip
        return None

    def smallest(self, part: Part, load: Load) -> Load:
        """Simplify a failing load for as long as it fails, and tests the same part."""
        for simpler in _simpler(load):
            if part.suits(simpler) and self.fails(part, simpler):
                return self.smallest(part, simpler)
        return load

    def show(self, part: Part, load: Load, slip: Slip | None) -> str:
        """Describe the smallest failure that can be found from `load`."""
        if not self.work.has_looped:  # or this would take too long
            load = self.smallest(part, load)
        arguments = self.arguments(part, load)
        call, found = self.task.name + written(arguments), self.result(arguments)
        cause = slip.cause if slip and self.acts_like(slip, arguments) else ""
        return contrast(call, self.expected(arguments), found, part.hint, cause)


def _simpler(load: Load) -> Iterator[Load]:
    """Yield the load less one or two samples, and then with its values as 0, 1, 2, ..."""
    for size in (2, 1):
        for start in range(len(load) - size + 1):
            yield load[:start] + load[start + size :]
    levels = sorted(set(load))
    ranks: Load = [levels.index(value) for value in load]
    if ranks != load:
        yield ranks
