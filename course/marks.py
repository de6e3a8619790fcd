"""Mark all that is in submitted/, and write marks.csv and the feedback: `make marks`."""

import contextlib
import shutil
import sys
from pathlib import Path

from .assignments import COURSE, RETIRED, Assignment, read_assignments
from .marking.collect import Submission, collect
from .marking.grader import REPAIRED, Failure, Grader
from .marking.table import Row, read_rows, tasks, write_table


def prepare(
    grader: Grader, assignments: dict[str, Assignment], submissions: list[Submission]
) -> list[str]:
    """Enter the students and the assignments in the gradebook. Return what it refuses."""
    refused = []
    with grader.gradebook() as gradebook:
        known = {assignment.name for assignment in gradebook.assignments}
        for submission in submissions:
            gradebook.update_or_create_student(submission.student)
    for name, assignment in assignments.items():
        theirs = [each for each in submissions if each.assignment is assignment]
        if theirs or name not in {*known, *RETIRED}:
            try:
                grader.update(assignment)
            except Failure as error:
                refused.append(f"mend source/{name}, which nbgrader refuses: {error}")
                for submission in theirs:
                    submission.set_aside = f"nbgrader refuses source/{name}"
    return refused


def mark(grader: Grader, submission: Submission) -> list[str]:
    """Mark one submission, or set it aside. Return what is worth a look."""
    news = []
    if not submission.set_aside:
        try:
            news = grader.mark(submission)
        except (Failure, OSError, ValueError) as error:
            submission.set_aside = f"it could not be run ({error})"
    if submission.set_aside:
        outcome = f"set aside, as {submission.set_aside}"
    elif submission.repairs:
        outcome = f"marked, from a repaired copy: {'; '.join(submission.repairs)}"
    else:
        outcome = "marked"
    print(f"{submission}: {outcome}", flush=True)
    return [f"{submission}: {line}" for line in news + submission.doubts]


def write_feedback(grader: Grader, rows: list[Row]) -> list[str]:
    """Write every page afresh, and name the marked work that has none."""
    marked = [row for row in rows if grader.marked_copy(row.student, row.assignment).exists()]
    for assignment in sorted({row.assignment for row in marked}):
        with contextlib.suppress(Failure):  # nbgrader goes on, and removes that one page
            grader.write_feedback(assignment)
    missing = []
    for row in rows:
        page = grader.course / "feedback" / row.student / row.assignment
        if "score" in row.values and not (page / f"{row.assignment}.html").exists():
            missing.append(f"{row.student}, {row.assignment}: no feedback could be written")
    return missing


def main(course: Path) -> None:
    """Mark the class, and end with what the teacher must still do."""
    assignments = read_assignments(course)
    submissions, to_do = collect(course / "submitted", assignments)
    if not (submissions or to_do or (course / "autograded").exists()):
        sys.exit(f"Nothing to mark: put each notebook in {course}/submitted/ID/ASSIGNMENT/")
    grader = Grader(course)
    to_do += prepare(grader, assignments, submissions)
    shutil.rmtree(course / REPAIRED, ignore_errors=True)
    doubts = [line for submission in submissions for line in mark(grader, submission)]
    rows = read_rows(grader, submissions)
    write_table(rows, course / "marks.csv")
    to_do += write_feedback(grader, rows) + tasks(rows)
    print(f"\nThe marks are in {course / 'marks.csv'}, and the pages in {course / 'feedback'}.")
    if doubts:
        print("Marked, but worth a look:", *doubts, sep="\n- ")
    if to_do:
        print("Still to do, before you run this again:", *to_do, sep="\n- ")
    else:
        print("Nothing is left to do but to send each student their page.")


if __name__ == "__main__":
    try:
        main(COURSE)
    except (OSError, ValueError) as error:
        sys.exit(f"Marking has stopped: {error}")
