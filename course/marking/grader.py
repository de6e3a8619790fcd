"""Have nbgrader mark the repaired copies, and lose nothing that the gradebook already holds."""

import contextlib
import hashlib
import logging
import shutil
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import compute_checksum, rmtree
from traitlets.config.loader import PyFileConfigLoader

from ..assignments import Assignment, is_answer, is_test, role, without_secrets
from .collect import Submission
from .reading import read_cells
from .repair import repair

REPAIRED = "repaired"
_NO_FAULT_OF_THE_WORK = ("ModuleNotFoundError", "CellTimeoutError", "KeyboardInterrupt")


class Failure(Exception):
    """nbgrader could not do what it was asked. The message is its own reason."""


class _Errors(logging.Handler):
    """Keeps the last line of each error that nbgrader logs."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage().strip()).startswith("Traceback"):
            self.lines.append(message.splitlines()[-1])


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
        log, errors = logging.Logger("nbgrader"), _Errors()
        log.addHandler(errors)
        folders = CourseDirectory(root=str(self.course), config=self.config, **choices)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="nbgrader")  # on its use of SQLAlchemy
                converter(coursedir=folders, config=self.config, log=log, force=True).start()
        except Exception as error:
            raise Failure(errors.lines[0] if errors.lines else str(error).strip()) from error

    def generate(self, assignment: Assignment) -> None:
        """Write release/, and put the tests and rubrics in the gradebook. Marks stay."""
        shutil.copy(self.course / "coursework.py", assignment.path.parent)
        self._run(GenerateAssignment, assignment_id=assignment.name)

    def update(self, assignment: Assignment) -> None:
        """Do `generate`, which is slow, unless the gradebook has the cells of the source."""
        shutil.copy(self.course / "coursework.py", assignment.path.parent)
        now = {}
        for given, cell in zip(assignment.blank.values(), assignment.source.cells, strict=True):
            if "grade_id" in role(cell):
                now[role(cell)["grade_id"]] = compute_checksum(
                    given if is_answer(cell) else cell
                )
        with self.gradebook() as gradebook, contextlib.suppress(MissingEntry):
            cells = gradebook.find_notebook(assignment.name, assignment.name).source_cells
            if {cell.name: cell.checksum for cell in cells} == now:
                return
        self.generate(assignment)

    def write_feedback(self, assignment: str) -> None:
        """Write the page of everyone whose work has been marked."""
        self._run(GenerateFeedback, assignment_id=assignment)

    def marked_copy(self, student: str, assignment: str) -> Path:
        """Return where nbgrader keeps a notebook that it has run."""
        return self.course / "autograded" / student / assignment / f"{assignment}.ipynb"

    def mark(self, submission: Submission) -> list[str]:
        """Mark a submission, unless that is done. Return what has become of earlier marks."""
        student, name = submission.student, submission.assignment.name
        if student != student.strip() or set(student) & set("[*?"):
            raise Failure("nbgrader takes no id with [, * or ?, or with a space at either end")
        fingerprint, marked = self._write_copy(submission), self.marked_copy(student, name)
        with self.gradebook() as gradebook:
            entry = marked_entry(gradebook, student, name)
            earlier = {grade.name: grade.to_dict() for grade in entry.grades} if entry else {}
            penalty = entry.late_submission_penalty if entry else None
        if earlier and marked.exists():
            same = nbformat.read(marked, 4).metadata.get("fingerprint") == fingerprint
            if same and all(
                earlier[t]["manual_score"] is not None for t in broken_tests(marked)
            ):
                return []
        same_work = _holds_same_work(marked, submission)
        self._autograde(student, name)
        with self.gradebook() as gradebook:
            entry = gradebook.find_submission_notebook(name, name, student)
            if entry.late_submission_penalty is None and same_work:
                entry.late_submission_penalty = penalty
            news = _keep_marks(entry, earlier, same_work)
            gradebook.db.commit()
        return news

    def _write_copy(self, submission: Submission) -> str:
        """Write the repaired copy, and return a fingerprint of all that decides its marks."""
        assert submission.file and submission.repaired
        assignment, notebook = submission.assignment, submission.repaired.notebook
        folder = self.course / REPAIRED / submission.student / assignment.name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        if submission.file.parent != self.course / "submitted" / submission.student:
            # Such as a module of the student's own.
            for path in _files_beside(submission.file):
                target = folder / path.relative_to(submission.file.parent)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        stamp = (
            self.course / "submitted" / folder.relative_to(folder.parents[1]) / "timestamp.txt"
        )
        if stamp.exists():  # nbgrader's note of when the work came in
            shutil.copyfile(stamp, folder / stamp.name)
        # nbgrader knows an unanswered question by the checksum of its blank cell.
        for cell in filter(is_answer, notebook.cells):
            blank = assignment.blank[role(cell)["grade_id"]]
            cell.metadata.nbgrader.checksum = compute_checksum(blank)
        digest = hashlib.sha256(nbformat.writes(notebook).encode())
        scheme = [*self.course.glob("schemes/*.py"), self.course / "coursework.py"]
        scheme += [assignment.path, self.course / "nbgrader_config.py"]
        for path in sorted([*scheme, *filter(Path.is_file, folder.rglob("*"))]):
            digest.update(path.read_bytes())
        notebook.metadata.fingerprint = digest.hexdigest()
        nbformat.write(notebook, folder / assignment.path.name)
        return digest.hexdigest()

    def _autograde(self, student: str, name: str) -> None:
        """Run the repaired copy. If that fails, put back the copy that was marked before."""
        folder = self.marked_copy(student, name).parent
        with tempfile.TemporaryDirectory() as scratch:
            backup = shutil.copytree(folder, Path(scratch, name)) if folder.exists() else None
            try:
                self._run(
                    Autograde,
                    assignment_id=name,
                    student_id=student,
                    submitted_directory=REPAIRED,
                )
            except (Failure, KeyboardInterrupt):
                if folder.exists():
                    rmtree(str(folder))
                if backup:
                    shutil.copytree(backup, folder)
                raise


def marked_entry(gradebook: Any, student: str, name: str) -> Any:
    """Return the gradebook's entry for a notebook, or None if that has no mark of any kind."""
    try:
        entry = gradebook.find_submission_notebook(name, name, student)
    except MissingEntry:
        return None
    scores = [score for g in entry.grades for score in (g.auto_score, g.manual_score)]
    return entry if any(score is not None for score in scores) else None


def broken_tests(marked: Path) -> dict[str, str]:
    """Name the stages whose 0 says nothing about the work, each with the reason.

    A scheme reports a wrong answer, and never raises. And an answer may be missing only because
    this machine was slow, or lacks a package that the student has.
    """
    broken, trouble = {}, ""
    for cell in nbformat.read(marked, 4).cells:
        outputs = cell.get("outputs", [])
        errors = [f"{o.ename}: {o.evalue}".strip(": ") for o in outputs if "ename" in o]
        if is_test(cell) and "course.schemes" in cell.source:
            printed = "".join(output.get("text", "") for output in outputs)
            if not any(output.output_type == "execute_result" for output in outputs):
                broken[role(cell)["grade_id"]] = errors[0] if errors else "no result"
            elif printed.startswith("0 of") and "ModuleNotFoundError" in printed:
                broken[role(cell)["grade_id"]] = printed.splitlines()[1]
            elif trouble and "is not defined" in printed and printed.startswith("0 of"):
                broken[role(cell)["grade_id"]] = trouble
        elif errors and errors[0].startswith(_NO_FAULT_OF_THE_WORK):
            trouble = errors[0]
    return broken


def _files_beside(notebook: Path) -> list[Path]:
    """Return the files that came with a notebook, less hidden ones and other notebooks."""
    return [
        path
        for path in notebook.parent.rglob("*")
        if path.is_file() and path != notebook and ".ipynb" not in path.name.lower()
        if not any(part.startswith(".") for part in path.relative_to(notebook.parent).parts)
    ]


def _holds_same_work(marked: Path, submission: Submission) -> bool:
    """Tell whether the copy that was marked before holds what the student has now."""
    assert submission.repaired
    if not marked.exists():
        return False
    cells = [replace(cell, text=without_secrets(cell.text)) for cell in read_cells(marked)]
    return repair(cells, submission.assignment).work == submission.repaired.work


def _keep_marks(entry: Any, earlier: dict[str, Any], same_work: bool) -> list[str]:
    """Let no mark of unchanged work fall, and flag marks by hand whose work has changed."""
    news = []
    for grade in entry.grades:
        before = earlier.get(grade.name)
        if before is None:
            continue
        if grade.manual_score is not None:
            if same_work:
                grade.needs_manual_grade = before["needs_manual_grade"]
            else:
                entry.flagged = True
        elif grade.auto_score is not None and grade.auto_score < (before["auto_score"] or 0):
            old, new = min(before["auto_score"], grade.max_score), grade.auto_score
            if same_work:
                grade.auto_score = old
                news.append(
                    f"{grade.name} keeps its {old:g}, though the test now gives {new:g}"
                )
            else:
                news.append(f"{grade.name} fell from {old:g} to {new:g} with the new work")
    return news
