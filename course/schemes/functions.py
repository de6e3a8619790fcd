"""Mark a function by trying it on many loads.

A task has parts: the main idea, and the ties, plateaus and ends. Each part picks the loads that
test it, and looks only at its own side of the result, so that one slip costs one part.
"""

import functools
import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .forms import contrast, same, written
from .stage import Unusable, Verdict, Work, in_form

Load = list[float]
Arguments = Callable[[Load], tuple[Any, ...]]
TRIES = 40  # loads for each part
AGREEMENT = 0.75  # with a usual mistake, where that shows; ties may be broken in other ways


@dataclass(frozen=True)
class Part:
    """One thing that a function must get right."""

    name: str
    marks: float
    suits: Callable[[Load], bool]  #: whether a load tests this part
    hint: str  #: the usual reason for failing it
    view: Callable[[Load, Any], Any] = lambda load, result: result  #: what is compared
    arguments: Arguments | None = None  #: in place of the task's
    edge: bool = False  #: it earns nothing unless some of the main idea is right
    rests_on: tuple[str, ...] = ()  #: parts whose failure explains this one's


class Slip(NamedTuple):
    """A usual mistake. A function that acts like `function` earns at least `marks`."""

    cause: str
    marks: float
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
    view: Callable[[Load, Any], Any] = lambda load, result: result
    #: Likely causes of a wrong result, from the load and that result.
    causes: Callable[[Load, Any], list[str]] | None = None
    unaided: bool = True


@functools.cache
def loads() -> list[Load]:
    """Return loads with and without ties. All values are quarters, so sums are exact."""
    rng = random.Random(1)
    made: list[Load] = [[], [2], [2, 2, 2], [1, 4], [4, 1]]
    for size in [*range(3, 13), 16, 24] * 50:
        made.append([*rng.sample(range(-12, 13), size)])
        made.append([*rng.choices(range(-3, 4), k=size)])
        made.append([value / 4 for value in rng.sample(range(-30, 31), size)])
    return made


def mark_function(work: Work, task: Task) -> Verdict:
    """Add up the parts that the student's function passes, and explain the others."""
    trial = Trial(work, task)
    if reason := trial.refusal():
        return Verdict(0, reason)
    failures = trial.failures(task.parts)
    if not failures:
        rest = Part("other loads", 0.5, lambda load: True, "", task.view)
        failures = trial.failures([rest], tries=4 * TRIES)
    charged = {
        part: load
        for part, load in failures.items()
        if not any(other.name in part.rests_on for other in failures)
    }
    marks = sum(part.marks for part in task.parts) - sum(part.marks for part in charged)
    if all(part in failures for part in task.parts if not part.edge):
        marks = 0
    slip = trial.slip() if failures else None
    if slip and slip.marks > marks:
        part, load = next(iter(charged.items()))
        return Verdict(slip.marks, "One slip, charged once.\n" + trial.show(part, load, slip))
    comments = [
        f"Not right for {part.name}.\n{trial.show(part, load, slip)}"
        for part, load in charged.items()
    ]
    return Verdict(marks, "\n".join(comments if marks else comments[:1]))


@dataclass
class Trial:
    """One student's function, set against one task."""

    work: Work
    task: Task

    def result(self, arguments: tuple[Any, ...]) -> Any:
        """Return what the function gives, or the reason why it gives nothing."""
        try:
            result = self.work.call(self.task.name, *arguments, unaided=self.task.unaided)
            return in_form(result, self.task.reader)
        except Unusable as reason:
            return reason

    def refusal(self) -> str:
        """Say why the function earns nothing, if it is not written or calls a counter."""
        self.work[self.task.name]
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
        return not same(part.view(load, found), part.view(load, self.expected(arguments)))

    def failures(self, parts: Sequence[Part], tries: int = TRIES) -> dict[Part, Load]:
        """Return the parts that fail, each with the first load on which it does."""
        failures = {}
        for part in parts:
            for load in itertools.islice(filter(part.suits, loads()), tries):
                if self.fails(part, load):
                    failures[part] = load
                    break
        return failures

    def slip(self) -> Slip | None:
        """Return the usual mistake that gives the student's results, if there is one."""
        if not self.task.slips or self.work.has_looped:
            return None
        main = [part for part in self.task.parts if not part.edge]
        plain = (load for load in loads() if any(part.suits(load) for part in main))
        cases = [self.task.arguments(load) for load in itertools.islice(plain, 2 * TRIES)]
        theirs = [self.result(case) for case in cases]
        for slip in self.task.slips:
            copied = Trial(Work({self.task.name: slip.function}, ""), self.task)
            agreed = [
                _alike(result, slipped)
                for case, result in zip(cases, theirs, strict=True)
                if not same(slipped := copied.result(case), self.expected(case))
            ]
            if agreed and sum(agreed) >= AGREEMENT * len(agreed):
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
        found = self.result(arguments)
        causes = [slip.cause] if slip else []
        if self.task.causes:  # a long load tells the mistakes apart best
            long = max(filter(part.suits, loads()[: 10 * TRIES]), key=len, default=load)
            if not isinstance(result := self.result(self.arguments(part, long)), Unusable):
                causes += self.task.causes(long, result)
        call = self.task.name + written(arguments)
        return contrast(call, self.expected(arguments), found, [*causes, part.hint][0])


def _alike(a: Any, b: Any) -> bool:
    both_fail = isinstance(a, Unusable) and isinstance(b, Unusable)
    return both_fail or same(a, b)


def _simpler(load: Load) -> Iterator[Load]:
    """Yield the load less one or two samples, and then with its values as 0, 1, 2, ..."""
    for size in (2, 1):
        for start in range(len(load) - size + 1):
            yield load[:start] + load[start + size :]
    levels = sorted(set(load))
    ranks: Load = [levels.index(value) for value in load]
    if ranks != load:
        yield ranks
