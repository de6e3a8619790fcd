"""Mark all that was handed in, and write marks.csv and the feedback: `make marks`."""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

from .assignments import COURSE, RETIRED, Assignment, read_assignments
from .marking.collect import Submission, collect, collect_downloads
from .marking.grader import REPAIRED, Failure, Grader
from .marking.ids import identify, read_stated
from .marking.renames import follow_renames
from .marking.table import Row, read_rows, tasks, write_table


def prepare(
    grader: Grader, assignments: dict[str, Assignment], submissions: list[Submission]
) -> list[str]:
    """Enter the assignments in the gradebook. Return what it refuses."""
    refused = []
    with grader.gradebook() as gradebook:
        known = {assignment.name for assignment in gradebook.assignments}
    for name, assignment in assignments.items():
        theirs = [each for each in submissions if each.assignment is assignment]
        if theirs or name not in {*known, *RETIRED}:
            try:
                grader.generate(assignment)
            except Failure as error:
                refused.append(f"mend source/{name}, which nbgrader refuses: {error}")
                for submission in theirs:
                    submission.set_aside = f"nbgrader refuses source/{name}"
    return refused


def mark(grader: Grader, submission: Submission) -> list[str]:
    """Mark one submission, or set it aside. Return what has become of its earlier marks."""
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
    return news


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


def main(course: Path, scratch: Path) -> None:
    """Mark the class, and end with what the teacher must still do."""
    assignments, grader = read_assignments(course), Grader(course)
    submitted, to_do = collect(course / "submitted", assignments)
    downloaded, strays = collect_downloads(course / "downloaded", assignments, scratch)
    to_do += strays
    if not (submitted or downloaded or to_do or (course / "autograded").exists()):
        sys.exit(f"Nothing to mark: put the download in {course}/downloaded/ASSIGNMENT/")
    with grader.gradebook() as gradebook:
        known = [student.id for student in gradebook.students]
    stated = read_stated(course / "downloaded" / "ids.txt")
    submissions = identify(submitted + downloaded, stated, known)
    to_do += prepare(grader, assignments, submissions)
    follow_renames(grader, submissions)
    shutil.rmtree(course / REPAIRED, ignore_errors=True)
    changes = [f"{s}: {'; '.join(news)}" for s in submissions if (news := mark(grader, s))]
    rows = read_rows(grader, submissions)
    write_table(rows, course / "marks.csv")
    to_do += write_feedback(grader, rows) + tasks(rows)
    print(f"\nThe marks are in {course / 'marks.csv'}, and the pages in {course / 'feedback'}.")
    if changes:
        print("Marked again:", *changes, sep="\n- ")
    if doubts := [f"{each}: {line}" for each in submissions for line in each.doubts]:
        print("Worth a look:", *doubts, sep="\n- ")
    if to_do:
        print("Still to do, before you run this again:", *to_do, sep="\n- ")
    else:
        print("Nothing is left to do but to send each student their page.")


if __name__ == "__main__":
    if sys.platform == "win32":
        sys.exit("Marking times the students' code with a signal that Windows lacks: use WSL.")
    try:
        with tempfile.TemporaryDirectory() as folder:
            main(COURSE, Path(folder))
    except (OSError, ValueError) as error:
        sys.exit(f"Marking has stopped: {error}")
