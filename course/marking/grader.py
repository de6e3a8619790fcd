"""Have nbgrader mark the repaired copies, and lose nothing that the gradebook already holds."""

import hashlib
import io
import logging
import re
import shutil
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import compute_checksum
from traitlets.config.loader import PyFileConfigLoader

from ..assignments import Assignment, is_test, role, without_secrets
from .collect import Submission
from .reading import files_in, read_cells
from .repair import Repaired, repair

REPAIRED = "repaired"
# This machine may be slow, may lack a package, and has nobody to answer `input`.
_NO_FAULT_OF_THE_WORK = (
    "(ModuleNotFound|CellTimeout|StdinNotImplemented)Error|KeyboardInterrupt"
)


class Failure(Exception):
    """nbgrader could not do what it was asked. The message is its own reason."""


class Grader:
    """nbgrader, as `course/nbgrader_config.py` sets it up."""

    def __init__(self, course: Path) -> None:
        self.course = course
        self.config = PyFileConfigLoader("nbgrader_config.py", str(course)).load_config()

    def gradebook(self) -> Any:
        """Open the gradebook, for a `with` block."""
        folders = CourseDirectory(root=str(self.course), config=self.config)
        return Gradebook(folders.db_url, folders.course_id)

    def _run(self, converter: Any, **choices: str) -> None:
        log, logged = logging.Logger("nbgrader", logging.ERROR), io.StringIO()
        log.addHandler(logging.StreamHandler(logged))
        folders = CourseDirectory(root=str(self.course), config=self.config, **choices)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="nbgrader")  # on its use of SQLAlchemy
                converter(coursedir=folders, config=self.config, log=log, force=True).start()
        except Exception as error:
            cause = re.search(r"^[\w.]+(Error|Exception): .*", logged.getvalue(), re.MULTILINE)
            raise Failure(cause[0] if cause else str(error).strip()) from error

    def generate(self, assignment: Assignment) -> None:
        """Write release/, and put the tests and rubrics in the gradebook. Marks stay."""
        shutil.copy(self.course / "coursework.py", assignment.path.parent)
        self._run(GenerateAssignment, assignment_id=assignment.name)

    def write_feedback(self, assignment: str) -> None:
        """Write the page of everyone whose work has been marked."""
        self._run(GenerateFeedback, assignment_id=assignment)

    def marked_copy(self, student: str, assignment: str) -> Path:
        """Return where nbgrader keeps a notebook that it has run."""
        return self.course / "autograded" / student / assignment / f"{assignment}.ipynb"

    def mark(self, submission: Submission) -> list[str]:
        """Mark a submission, unless that is done. Return each change to an earlier mark."""
        student, name = submission.student, submission.assignment.name
        if student != student.strip() or set(student) & set("[*?"):
            raise Failure("nbgrader takes no id with [, * or ?, or with a space at either end")
        fingerprint, marked = self._write_copy(submission), self.marked_copy(student, name)
        with self.gradebook() as gradebook:
            entry = marked_entry(gradebook, student, name)
            earlier = {grade.name: grade.to_dict() for grade in entry.grades} if entry else {}
            total = entry.score if entry else 0
            penalty = entry.late_submission_penalty if entry else None
            if entry and marked.exists():
                notebook = nbformat.read(marked, 4)
                has_run = not any(unmarked(entry, notebook.cells).values())
                if has_run and notebook.metadata.get("fingerprint") == fingerprint:
                    return []
        same_work = marked.exists() and as_marked(marked, submission).work == submission.work
        self._autograde(student, name)
        with self.gradebook() as gradebook:
            entry = gradebook.find_submission_notebook(name, name, student)
            if entry.late_submission_penalty is None and same_work:
                entry.late_submission_penalty = penalty
            news = _keep_marks(entry, earlier, same_work)
            gradebook.db.commit()
            if earlier and entry.score != total:
                news.insert(0, f"the mark has changed from {total:g} to {entry.score:g}")
        return news

    def _write_copy(self, submission: Submission) -> str:
        """Write the repaired copy, and return a fingerprint of all that decides its marks."""
        assert submission.file and submission.notebook
        assignment, notebook = submission.assignment, submission.notebook
        folder = self.course / REPAIRED / submission.student / assignment.name
        folder.mkdir(parents=True)
        submitted = self.course / "submitted" / submission.student
        beside = [] if submission.file.parent == submitted else files_in(submission.file.parent)
        for path in beside:  # such as a module of the student's own
            if path != submission.file and ".ipynb" not in path.name.lower():
                target = folder / path.relative_to(submission.file.parent)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        stamp = submitted / assignment.name / "timestamp.txt"
        if stamp.exists():  # nbgrader's note of when the work came in
            shutil.copyfile(stamp, folder / stamp.name)
        # nbgrader knows an unanswered question by the checksum of its blank cell.
        for cell in [cell for cell in notebook.cells if role(cell).get("solution")]:
            blank = assignment.blank[role(cell)["grade_id"]]
            cell.metadata.nbgrader.checksum = compute_checksum(blank)
        notebook.metadata.update(student=submission.student, account=submission.account)
        digest = hashlib.sha256(nbformat.writes(notebook).encode())
        scheme = [*self.course.glob("schemes/*.py"), self.course / "coursework.py"]
        scheme += [assignment.path, self.course / "nbgrader_config.py"]
        for path in sorted([*scheme, *files_in(folder)]):
            digest.update(path.read_bytes())
        notebook.metadata.fingerprint = digest.hexdigest()
        nbformat.write(notebook, folder / assignment.path.name)
        return digest.hexdigest()

    def _autograde(self, student: str, name: str) -> None:
        """Run the repaired copy. If that fails, the copy that was marked before stays."""
        with tempfile.TemporaryDirectory(dir=self.course / REPAIRED) as scratch:
            folders = {"submitted_directory": REPAIRED, "autograded_directory": scratch}
            self._run(Autograde, assignment_id=name, student_id=student, **folders)
            target = self.marked_copy(student, name).parent
            shutil.rmtree(target, ignore_errors=True)
            shutil.move(Path(scratch, student, name), target)


def marked_entry(gradebook: Any, student: str, name: str) -> Any:
    """Return the gradebook's entry for a notebook, or None if that has no mark of any kind."""
    try:
        entry = gradebook.find_submission_notebook(name, name, student)
    except MissingEntry:
        return None
    scores = [score for g in entry.grades for score in (g.auto_score, g.manual_score)]
    return entry if any(score is not None for score in scores) else None


def as_marked(marked: Path, submission: Submission) -> Repaired:
    """Return what a marked copy holds, to compare it with a submission."""
    cells = [replace(cell, text=without_secrets(cell.text)) for cell in read_cells(marked)]
    return repair(cells, submission.assignment)


def unmarked(entry: Any, cells: list[NotebookNode]) -> dict[str, str]:
    """Name what waits for the teacher. A test whose 0 says nothing comes with the reason."""
    grades = [g for g in entry.grades if g.manual_score is None and not g.auto_score]
    waiting = {grade.name: "" for grade in grades if grade.auto_score is None}
    trouble = ""
    for cell in cells:
        outputs, name = cell.get("outputs", []), role(cell).get("grade_id", "")
        errors = [f"{o.ename}: {o.evalue}".strip(": ") for o in outputs if "ename" in o]
        printed = "".join(output.get("text", "") for output in outputs)
        if "course.schemes" in cell.source and name in [grade.name for grade in grades]:
            # A scheme reports a wrong answer, and never raises.
            if not any(output.output_type == "execute_result" for output in outputs):
                waiting[name] = errors[0] if errors else "no result"
            elif cause := re.search(f"({_NO_FAULT_OF_THE_WORK}).*", printed):
                waiting[name] = cause[0]
            elif trouble and "is not defined" in printed:
                waiting[name] = trouble
        elif errors and re.match(_NO_FAULT_OF_THE_WORK, errors[-1]) and not is_test(cell):
            trouble = errors[-1]
    return waiting


def _keep_marks(entry: Any, earlier: dict[str, Any], same_work: bool) -> list[str]:
    """Let no mark of unchanged work fall, and flag marks by hand whose work has changed."""
    news = []
    for grade in [grade for grade in entry.grades if grade.name in earlier]:
        old = min(earlier[grade.name]["auto_score"] or 0, grade.max_score)
        new = grade.auto_score
        if grade.manual_score is not None:
            if same_work:
                grade.needs_manual_grade = earlier[grade.name]["needs_manual_grade"]
            else:
                entry.flagged = True
        elif new is not None and new < old and same_work:
            grade.auto_score = old
            news.append(f"{grade.name} keeps its {old:g}, though the test now gives {new:g}")
        elif new is not None and new != old:
            news.append(f"{grade.name} went from {old:g} to {new:g}")
    return news
