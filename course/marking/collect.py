"""Decide what each student has handed in. Nothing in submitted/ is ever written to."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ..assignments import Assignment
from .reading import likeness, read_cells
from .repair import Repaired, repair

ALIKE_ENOUGH = 1 / 3  # two different assignments share up to a fifth of their cells' names


@dataclass
class Submission:
    """One student's work on one assignment."""

    student: str
    assignment: Assignment
    file: Path | None = None
    repaired: Repaired | None = None
    set_aside: str = ""  #: why it could not be marked
    other_id: str = ""  #: what the student typed, if that is not the folder's name
    repairs: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  #: what the teacher should look at

    def __str__(self) -> str:
        return f"{self.student}, {self.assignment.name}"


def collect(
    submitted: Path, assignments: dict[str, Assignment]
) -> tuple[list[Submission], list[str]]:
    """Return the submissions, and a line for everything else that lies in `submitted`."""
    submissions, strays = [], []
    entries = [path for path in sorted(submitted.glob("*")) if not _is_hidden(path.name)]
    for path in entries:
        if path.is_dir():
            theirs, unknown = _of_student(path, assignments)
            submissions += theirs
            strays += [f"{path.name}: {reason}" for reason in unknown]
        else:
            strays.append(f"{path.name} is in no student's folder: move it to submitted/ID/")
    spellings = Counter(path.name.lower() for path in entries)
    twice = [name for name, number in spellings.items() if number > 1]
    return submissions, strays + [f"{name} has two folders, and so two rows" for name in twice]


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name in ("__MACOSX", "__pycache__")


def _of_student(
    folder: Path, assignments: dict[str, Assignment]
) -> tuple[list[Submission], list[str]]:
    """Recognise a student's notebooks by what they hold, wherever they lie."""
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(map(_is_hidden, path.relative_to(folder).parts))
    ]
    found: dict[str, dict[Path, Repaired]] = {}
    reasons: dict[Path, str] = {}
    for path in files:
        if ".ipynb" in path.name.lower() or path.parent.name == path.stem:
            try:
                assignment, repaired = _recognise(path, assignments)
            except ValueError as error:
                reasons[path] = str(error)
                continue
            # A blank notebook counts only in its own folder: it may just have come along.
            if repaired.work or path.parent == folder / assignment.name:
                found.setdefault(assignment.name, {})[path] = repaired

    submissions = [_choose(folder, assignments[name], each) for name, each in found.items()]
    unknown = []
    for entry in sorted(folder.iterdir()):
        problems = [why for path, why in reasons.items() if path.is_relative_to(entry)]
        held = [name for name in found if any(p.is_relative_to(entry) for p in found[name])]
        assignment_due = assignments.get(entry.name)
        numbers = [assignments[name].number for name in found]
        if assignment_due and assignment_due.number not in numbers:
            others = [p.name for p in files if p.is_relative_to(entry)]
            holds = f"the notebook of {held[0]}" if held else ", ".join(others[:3]) or "nothing"
            reason = "; ".join(problems[:3]) or f"its folder holds {holds}, not this notebook"
            submissions.append(Submission(folder.name, assignment_due, set_aside=reason))
        elif problems:
            unknown.append("; ".join(problems[:3]) + ": see whether it should have been marked")
        elif not held and not assignment_due and any(p.is_relative_to(entry) for p in files):
            unknown.append(f"{entry.name} holds no work on any assignment: see what it is")
    return sorted(submissions, key=str), unknown


def _recognise(path: Path, assignments: dict[str, Assignment]) -> tuple[Assignment, Repaired]:
    cells = read_cells(path)
    shares = {name: likeness(cells, each) for name, each in assignments.items()}
    name = max(shares, key=lambda name: (shares[name], name == path.parent.name))
    if shares[name] < ALIKE_ENOUGH:
        raise ValueError(f"{path.name} is none of the assignments")
    return assignments[name], repair(cells, assignments[name])


def _choose(folder: Path, assignment: Assignment, found: dict[Path, Repaired]) -> Submission:
    """Pick the notebook to mark, if that is plain."""
    submission = Submission(folder.name, assignment)
    proper = folder / assignment.name / assignment.path.name
    filled = [path for path in found if found[path].work] or list(found)
    chosen = proper if proper in filled else filled[0]
    rivals = [path for path in filled if found[path].work != found[chosen].work]
    others = ", ".join(str(path.relative_to(folder)) for path in rivals)
    if rivals and chosen != proper:
        submission.set_aside = f"{chosen.relative_to(folder)} and {others} hold different work"
        return submission
    repaired = found[chosen]
    submission.file, submission.repaired = chosen, repaired
    submission.repairs, submission.doubts = repaired.repairs.copy(), repaired.doubts.copy()
    if chosen != proper:
        submission.repairs.insert(0, f"the notebook was {chosen.relative_to(folder)}")
    if rivals:
        submission.doubts.append(
            f"{proper.name} was marked, but there is other work in {others}"
        )
    if not repaired.work:
        submission.doubts.append("the notebook is blank, and may be the wrong file")
    if repaired.typed_id.strip().lower() not in ("", folder.name.lower()):
        submission.other_id = repaired.typed_id
    return submission
