"""One stage of an assignment: run the student's code safely, and report the mark."""

import contextlib
import copy
import io
import signal
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .. import coursework

SECONDS = 4.0  # of processor time, for one call of a student's function


class Unusable(Exception):
    """The student's answer is missing, or their code gives none. The message says why."""


class TooSlow(BaseException):
    """Stops a student's loop. It is no Exception, or `except Exception` would catch it."""


class Verdict(NamedTuple):
    """The marks of a stage, and what the student should know about them."""

    marks: float
    comment: str = ""


@dataclass
class Work:
    """What a student's notebook has defined, and the id that it is marked against."""

    names: Mapping[str, Any]
    student: str
    has_looped: bool = False

    def __getitem__(self, name: str) -> Any:
        if name not in self.names:
            raise Unusable(f"`{name}` is not defined: its cell is empty, or has an error.")
        return self.names[name]

    def read(self, name: str, reader: Callable[[Any], Any]) -> Any:
        """Return a variable, in the form that `reader` gives it."""
        return in_form(self[name], reader)

    def call(self, name: str, *arguments: Any, unaided: bool = False) -> Any:
        """Call the student's function on a copy of the arguments."""
        function, arguments = self[name], copy.deepcopy(arguments)
        try:
            # After one endless loop, be quick to leave time for the other inputs.
            with _limited(SECONDS / 20 if self.has_looped else SECONDS):
                if unaided:
                    return coursework.unaided(function, *arguments)
                return function(*arguments)
        except TooSlow:
            self.has_looped = True
            raise Unusable("no result, for it does not stop") from None
        except (Exception, SystemExit) as error:
            raise Unusable(f"{type(error).__name__}: {error}".removesuffix(": ")) from None


def in_form(answer: Any, reader: Callable[[Any], Any]) -> Any:
    """Return `reader(answer)`, or say that the answer has the wrong form."""
    try:
        return reader(answer)
    except Exception:
        raise Unusable(f"{answer!r:.200}, which is not of the form asked for") from None


@contextlib.contextmanager
def _limited(seconds: float) -> Iterator[None]:
    """Raise TooSlow after so much processor time. A busy machine thus costs no marks."""

    def stop(*_: object) -> None:
        raise TooSlow

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


class Score(float):
    """The value of a test cell. nbgrader reads it as text, which `%precision` cannot round."""

    def __repr__(self) -> str:
        return f"{self:g}"


@dataclass(frozen=True)
class Stage:
    """A mark scheme. A hidden test calls it on `globals()`, in the cell's last line."""

    points: int
    scheme: Callable[[Work], Verdict]

    def __call__(self, names: Mapping[str, Any]) -> Score:
        typed = str(names.get("student", "")).strip()
        # The copy beside the notebook knows whose folder it is in.
        work = Work(names, names["coursework"].handed_in_by(typed))
        marks, comment = self.judge(work)
        print(f"{marks:g} of {self.points} marks.\n{comment}".strip())
        if typed and typed.lower() != work.student.lower():
            otherwise = self.judge(replace(work, student=typed)).marks
            if otherwise > marks:
                print(f"You typed the id {typed!r}, but handed in as {work.student!r}.")
                print(f"For {typed!r}, this would earn {otherwise:g}. Speak to your teacher.")
        return Score(marks)

    def judge(self, work: Work) -> Verdict:
        """Apply the scheme. The student's printing is dropped: on stderr it would cost all."""
        unread = io.StringIO()
        with contextlib.redirect_stdout(unread), contextlib.redirect_stderr(unread):
            try:
                return self.scheme(work)
            except Unusable as reason:
                return Verdict(0, f"There is no answer to mark: {reason}")


def stage(points: int) -> Callable[[Callable[[Work], Verdict]], Stage]:
    """Make a function the scheme of a stage. `points` must be those of its test cell."""
    return lambda scheme: Stage(points, scheme)
