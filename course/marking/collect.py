"""Decide what each student has handed in. Nothing that was handed in is written to."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..assignments import Assignment
from .downloads import sort_out
from .reading import files_in, is_hidden, likeness, read_cells
from .repair import Repaired, repair

RENAMED = "the notebook was "
ALIKE_ENOUGH = 1 / 3  # two different assignments share up to a fifth of their cells' names


@dataclass(kw_only=True)
class Submission(Repaired):
    """One student's work on one assignment."""

    student: str
    assignment: Assignment
    file: Path | None = None
    name: str = ""  #: the student's, on the learning platform
    account: str = ""  #: that name, with the platform's number
    set_aside: str = ""  #: why it could not be marked
    to_do: list[str] = field(default_factory=list)  #: what the teacher must settle

    def __str__(self) -> str:
        return f"{self.student}, {self.assignment.name}"


def collect(
    submitted: Path, assignments: dict[str, Assignment]
) -> tuple[list[Submission], list[str]]:
    """Return the submissions, and a line for everything else that lies in `submitted`."""
    submissions, strays = [], []
    for path in sorted(submitted.glob("*")):
        if is_hidden(Path(path.name)):
            continue
        if path.is_dir():
            theirs, unknown = _of_student(path, assignments)
            submissions += theirs
            strays += [f"{path.name}: {reason}" for reason in unknown]
        else:
            strays.append(f"{path.name} is in no student's folder: move it to submitted/ID/")
    return submissions, strays


def collect_downloads(
    downloaded: Path, assignments: dict[str, Assignment], scratch: Path
) -> tuple[list[Submission], list[str]]:
    """Do the same for the downloads, which are unpacked in `scratch`. No id is settled yet."""
    submissions, strays = [], []
    for folder in sorted(downloaded.glob("[!.]*")):
        if folder.name in assignments:
            unknown = sort_out(folder, scratch / folder.name, folder.name)
            theirs, unread = collect(scratch / folder.name, assignments)
            number = assignments[folder.name].number
            submissions += [each for each in theirs if each.assignment.number == number]
            strays += [f"downloaded/{folder.name}: {line}" for line in unknown + unread]
        elif folder.name != "ids.txt":
            strays.append(f"downloaded/{folder.name}: move it to downloaded/ASSIGNMENT/")
    for each in submissions:
        each.account, each.name = each.student, each.student.rpartition("_")[0]
        each.repairs = [line for line in each.repairs if not line.startswith(RENAMED)]
    return submissions, strays


def _of_student(
    folder: Path, assignments: dict[str, Assignment]
) -> tuple[list[Submission], list[str]]:
    """Recognise a student's notebooks by what they hold, wherever they lie."""
    files = files_in(folder)
    found: dict[str, dict[Path, Repaired]] = {}
    reasons: dict[Path, str] = {}
    for path in files:
        if re.search(r"\.ipynb|\.zip$", path.name.lower()) or path.parent.name == path.stem:
            try:
                assignment, repaired = _recognise(path, assignments)
            except ValueError as error:
                reasons[path] = str(error)
                continue
            # A blank notebook counts only in its own folder: it may just have come along.
            if repaired.work or path.is_relative_to(folder / assignment.name):
                found.setdefault(assignment.name, {})[path] = repaired

    submissions = [_choose(folder, assignments[name], each) for name, each in found.items()]
    numbers, unknown = [assignments[name].number for name in found], []
    for entry in sorted(folder.iterdir()):
        problems = "; ".join([why for p, why in reasons.items() if p.is_relative_to(entry)][:3])
        held = [name for name in found if any(p.is_relative_to(entry) for p in found[name])]
        others = [path.name for path in files if path.is_relative_to(entry)]
        due = assignments.get(entry.name)
        if due and due.number not in numbers:
            holds = f"the notebook of {held[0]}" if held else ", ".join(others[:3]) or "nothing"
            reason = problems or f"its folder holds {holds}, not this notebook"
            submissions.append(
                Submission(student=folder.name, assignment=due, set_aside=reason)
            )
        elif problems:
            unknown.append(f"{problems}: see whether it should have been marked")
        elif others and not held and not due:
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
    proper = folder / assignment.name / assignment.path.name
    filled = [path for path in found if found[path].work] or list(found)
    chosen = proper if proper in filled else filled[0]
    submission = Submission(student=folder.name, assignment=assignment, **vars(found[chosen]))
    submission.file = chosen
    rivals = [path for path in filled if found[path].work != submission.work]
    others = ", ".join(path.relative_to(folder).as_posix() for path in rivals)
    if chosen != proper:
        file = chosen.relative_to(folder).as_posix()
        submission.repairs.insert(0, RENAMED + file)
        submission.set_aside = f"{file} and {others} hold different work" if rivals else ""
    elif rivals:
        submission.doubts.append(f"{proper.name} was marked, and not the work in {others}")
    if not submission.work:
        submission.doubts.append("the notebook is blank, and may be the wrong file")
    elif assignment.is_personal and not submission.typed_id:
        submission.doubts.append('the notebook has no line such as student = "ab123"')
    return submission
