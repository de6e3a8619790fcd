"""One stage of an assignment: run the student's code safely, and report the mark."""

import contextlib
import copy
import io
import json
import re
import signal
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from .. import coursework

Reader = Callable[[Any], Any]  # brings an answer into one form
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
    """What a student's notebook has defined, the id that counts, and the points at stake."""

    names: dict[str, Any]
    student: str
    points: float
    has_looped: bool = False

    def __getitem__(self, name: str) -> Any:
        if name not in self.names:
            raise Unusable(f"`{name}` is not defined: its cell is empty, or has an error.")
        return self.names[name]

    def read(self, name: str, reader: Reader) -> Any:
        """Return a variable, in the form that `reader` gives it."""
        return in_form(self[name], reader)

    def attempt(self, name: str, reader: Reader, arguments: Any, unaided: bool = False) -> Any:
        """Return what the student's function gives for a copy of the arguments, or why not."""
        function, arguments = self[name], copy.deepcopy(arguments)
        try:
            # After one endless loop, be quick to leave time for the other inputs.
            with _limited(SECONDS / 20 if self.has_looped else SECONDS):
                if unaided:
                    return in_form(coursework.unaided(function, *arguments), reader)
                return in_form(function(*arguments), reader)
        except TooSlow:
            self.has_looped = True
            return Unusable("no result, for it does not stop")
        except Unusable as reason:
            return reason
        except (Exception, SystemExit) as error:
            return Unusable(f"{type(error).__name__}: {error}".removesuffix(": "))

    def function(self, name: str, reader: Reader, otherwise: Any = None) -> Callable[..., Any]:
        """Return the student's function for a later stage, or `otherwise` if they have none."""

        def theirs(*arguments: Any) -> Any:
            if isinstance(result := self.attempt(name, reader, arguments), Unusable):
                raise result
            return result

        return otherwise if otherwise and name not in self.names else theirs


def in_form(answer: Any, reader: Reader) -> Any:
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

    scheme: Callable[[Work], Verdict]

    @property
    def points(self) -> float:
        """The points of the test cell in source/ that imports this stage."""
        for path in Path(__file__).parents[1].glob("source/*/*.ipynb"):
            for cell in json.loads(path.read_bytes())["cells"]:
                call = re.search(r"from (course\.\S+) import (\w+)", "".join(cell["source"]))
                if call and getattr(sys.modules.get(call[1]), call[2], None) is self:
                    return float(cell["metadata"]["nbgrader"]["points"])
        raise LookupError("no test cell in source/ imports this stage")

    def __call__(self, names: dict[str, Any]) -> Score:
        typed = str(names.get("student", "")).strip()
        # The copy beside the notebook knows whose folder it is in.
        work = Work(names, names["coursework"].handed_in_by(typed), self.points)
        marks, comment = self.judge(work)
        if typed and typed.lower() != work.student.lower() and marks < work.points:
            otherwise = self.judge(replace(work, student=typed)).marks
            if otherwise > marks:
                comment = f"You typed the id {typed!r}, but handed in as {work.student!r}.\n"
                comment += f"For {typed!r}, this would earn {otherwise:g}. Ask your teacher."
        print(f"{marks:g} of {work.points:g} marks.\n{comment}".strip())
        return Score(marks)

    def judge(self, work: Work) -> Verdict:
        """Apply the scheme. The student's printing is dropped: on stderr it would cost all."""
        unread = io.StringIO()
        with contextlib.redirect_stdout(unread), contextlib.redirect_stderr(unread):
            try:
                return self.scheme(work)
            except Unusable as reason:
                return Verdict(0, f"There is no answer to mark: {reason}")
