"""The table of marks, and what the teacher must still do."""

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat

from .collect import Submission
from .grader import Grader, marked_entry, unmarked

# Those of `nbgrader export`, and three more.
COLUMNS = (
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score", "status", "note"),
    "platform_name",
)


@dataclass
class Row:
    """Where one student stands in one assignment."""

    student: str
    assignment: str
    status: str = "not handed in"
    values: dict[str, Any] = field(default_factory=dict)  #: of the other columns
    notes: list[str] = field(default_factory=list)
    to_do: list[str] = field(default_factory=list)
    overruled: bool = False  #: whether the teacher has marked any test by hand
    written: bool = False  #: whether written answers wait for the teacher's mark


def read_rows(grader: Grader, submissions: list[Submission]) -> list[Row]:
    """Return a row for each student and assignment, of the gradebook or handed in."""
    handed_in = {(each.student, each.assignment.name): each for each in submissions}
    names = {each.student: each.name for each in submissions if each.name}
    rows, present = [], {each.student for each in submissions}
    with grader.gradebook() as gradebook:
        students = {student.id: student for student in gradebook.students}
        for assignment in sorted(gradebook.assignments, key=lambda each: each.name):
            for student in sorted({*students, *present}):
                row = Row(student, assignment.name)
                row.values = {"duedate": assignment.duedate, "max_score": assignment.max_score}
                row.values["platform_name"] = names.get(student)
                for column in ("last_name", "first_name", "email"):
                    row.values[column] = getattr(students.get(student), column, None)
                if entry := marked_entry(gradebook, student, assignment.name):
                    _add_marks(row, entry, grader.marked_copy(student, assignment.name))
                if submission := handed_in.get((student, assignment.name)):
                    _add_notes(row, submission)
                elif entry and student not in present:
                    row.to_do.append("the work has gone: see that nobody is listed twice")
                rows.append(row)
    return rows


def _add_marks(row: Row, entry: Any, marked: Path) -> None:
    submitted = entry.assignment
    by_hand = [grade for grade in entry.grades if grade.manual_score is not None]
    waiting = unmarked(entry, nbformat.read(marked, 4).cells if marked.exists() else [])
    row.written = "" in waiting.values()
    row.status = "written answers to mark" if row.written else "marked"
    row.values["timestamp"] = submitted.timestamp
    if entry.flagged and (stale := [g.name for g in by_hand if g.needs_manual_grade]):
        row.to_do.append(f"the work has changed since you marked {', '.join(sorted(stale))}")
    row.overruled = any(grade.auto_score is not None for grade in by_hand)
    if broken := sorted(name for name in waiting if waiting[name]):
        row.status = "tests to mark by hand"
        names, reason = ", ".join(broken), waiting[broken[0]]
        row.to_do.append(f"{names} could not be run ({reason}): mark that by hand")
        return
    penalty = submitted.late_submission_penalty
    row.values["raw_score"], row.values["late_submission_penalty"] = submitted.score, penalty
    row.values["score"] = max(0.0, submitted.score - penalty)


def _add_notes(row: Row, submission: Submission) -> None:
    row.notes, typed = submission.doubts + submission.repairs, submission.typed_id
    row.values["platform_name"] = submission.name or row.values["platform_name"]
    is_other_id = typed.lower() not in ("", row.student.lower())
    if is_other_id and submission.assignment.is_personal and not row.overruled:
        row.to_do.append(
            f"the student typed the id {typed!r}. If that was a slip, give by "
            "hand the marks that their page names; if not, confirm one test's mark by hand"
        )
    if submission.set_aside:
        row.status = "set aside; earlier mark kept" if "score" in row.values else "set aside"
        row.to_do.append(f"set aside, as {submission.set_aside}")
    row.to_do += submission.to_do


def write_table(rows: list[Row], path: Path) -> None:
    """Write the CSV file. A score that is not known is empty, and never 0."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        for row in rows:
            values = row.values | {"assignment": row.assignment, "student_id": row.student}
            values |= {"status": row.status, "note": "; ".join(row.to_do + row.notes)}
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
