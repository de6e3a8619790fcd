"""The table of marks, and what the teacher must still do."""

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .collect import Submission
from .grader import Grader, broken_tests, marked_entry

# Those of `nbgrader export`, and two more.
COLUMNS = (
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score", "status", "note"),
)


@dataclass
class Row:
    """Where one student stands in one assignment."""

    student: str
    assignment: str
    status: str = "not handed in"
    values: dict[str, Any] = field(default_factory=dict)  #: of the other columns
    repairs: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    to_do: list[str] = field(default_factory=list)
    overruled: bool = False  #: whether the teacher has marked any test by hand
    written: int = 0  #: answers that wait for the teacher's mark


def read_rows(grader: Grader, submissions: list[Submission]) -> list[Row]:
    """Return a row for each student and assignment of the gradebook."""
    handed_in = {(each.student, each.assignment.name): each for each in submissions}
    rows = []
    with grader.gradebook() as gradebook:
        for assignment in sorted(gradebook.assignments, key=lambda each: each.name):
            for student in sorted(gradebook.students, key=lambda each: each.id):
                row = Row(student.id, assignment.name)
                row.values = {"duedate": assignment.duedate, "max_score": assignment.max_score}
                for column in ("last_name", "first_name", "email"):
                    row.values[column] = getattr(student, column)
                if entry := marked_entry(gradebook, student.id, assignment.name):
                    _add_marks(row, entry, grader.marked_copy(student.id, assignment.name))
                if submission := handed_in.get((student.id, assignment.name)):
                    _add_notes(row, submission)
                rows.append(row)
    return rows


def _add_marks(row: Row, entry: Any, marked: Path) -> None:
    submitted = entry.assignment
    by_hand = [grade for grade in entry.grades if grade.manual_score is not None]
    waiting = [grade for grade in entry.grades if grade not in by_hand]
    row.written = sum(grade.auto_score is None for grade in waiting)
    row.status = "written answers to mark" if row.written else "marked"
    row.values["timestamp"] = submitted.timestamp
    if entry.flagged and (stale := [g.name for g in by_hand if g.needs_manual_grade]):
        row.to_do.append(f"the work has changed since you marked {', '.join(sorted(stale))}")
    row.overruled = any(grade.auto_score is not None for grade in by_hand)
    broken = broken_tests(marked) if marked.exists() else {}
    if unmarked := [g.name for g in waiting if g.name in broken and not g.auto_score]:
        row.status = "tests to mark by hand"
        names, reason = ", ".join(sorted(unmarked)), broken[min(unmarked)]
        row.to_do.append(f"{names} could not be run ({reason}): mark that by hand")
        return
    penalty = submitted.late_submission_penalty
    row.values["raw_score"], row.values["late_submission_penalty"] = submitted.score, penalty
    row.values["score"] = max(0.0, submitted.score - penalty)


def _add_notes(row: Row, submission: Submission) -> None:
    row.repairs, row.doubts = submission.repairs, submission.doubts
    if submission.other_id and not row.overruled:
        row.to_do.append(
            f"the student typed the id {submission.other_id!r}. If that was a slip, give by "
            "hand the marks that their page names; if not, confirm one test's mark by hand"
        )
    if submission.set_aside:
        has_mark = "score" in row.values
        row.status = "set aside; earlier mark kept" if has_mark else "set aside"
        row.to_do.append(f"set aside, as {submission.set_aside}. Mend or replace it")


def write_table(rows: list[Row], path: Path) -> None:
    """Write the CSV file. A score that is not known is empty, and never 0."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        for row in rows:
            values = row.values | {"assignment": row.assignment, "student_id": row.student}
            notes = row.to_do + row.doubts + row.repairs
            values |= {"status": row.status, "note": "; ".join(notes)}
            writer.writerow({column: _as_text(value) for column, value in values.items()})


def _as_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value


def tasks(rows: list[Row]) -> list[str]:
    """List what is left for the teacher."""
    lines = [f"{row.student}, {row.assignment}: {task}" for row in rows for task in row.to_do]
    for assignment in sorted({row.assignment for row in rows if row.written}):
        waiting = [row for row in rows if row.written and row.assignment == assignment]
        students = ", ".join(row.student for row in waiting)
        lines.append(f"{assignment}: mark the written answers of {students}, in Formgrader")
    return lines
