"""When work comes under another id, take its marks along, so that nobody is listed twice."""

import shutil
from typing import Any

import nbformat

from .collect import Submission
from .grader import Grader, as_marked, marked_entry
from .repair import Repaired

DETAILS = ("first_name", "last_name", "email", "lms_user_id")


def follow_renames(grader: Grader, submissions: list[Submission]) -> None:
    """Find the new id of work that was marked before: by its account, its id or its content."""
    present = {each.student for each in submissions}
    with grader.gradebook() as gradebook:
        for marked in sorted(grader.course.glob("autograded/*/*/*.ipynb")):
            old, name = marked.parts[-3:-1]
            now = [e for e in submissions if e.assignment.name == name and not e.set_aside]
            if not now or not marked_entry(gradebook, old, name):
                continue
            account = nbformat.read(marked, 4).metadata.get("account")
            heirs = [each for each in now if account and each.account == account]
            if not heirs and old not in present:
                before = as_marked(marked, now[0])
                heirs = [each for each in now if _is_renamed(gradebook, before, each)]
            if len(heirs) == 1 and heirs[0].student != old:
                _move(grader, gradebook, old, heirs[0])
        for student in gradebook.students:  # nbgrader enters even work that it fails to run
            tried = [entry.assignment.name for entry in student.submissions]
            has_marks = any(marked_entry(gradebook, student.id, name) for name in tried)
            if tried and not (has_marks or student.id in present or student.last_name):
                gradebook.remove_student(student.id)


def _is_renamed(gradebook: Any, before: Repaired, each: Submission) -> bool:
    """Tell whether a submission is the work that was marked in a folder which has gone."""
    typed = each.typed_id.lower()
    # Work with marks of its own may be a copy, unless it names its folder's id.
    is_new = not marked_entry(gradebook, each.student, each.assignment.name)
    if typed:
        return typed == before.typed_id.lower() and (is_new or typed == each.student.lower())
    return is_new and bool(each.work) and each.work == before.work


def _move(grader: Grader, gradebook: Any, old: str, heir: Submission) -> None:
    name = heir.assignment.name
    was, student = gradebook.find_student(old), gradebook.update_or_create_student(heir.student)
    if any(each.assignment.name == name for each in student.submissions):
        entry = marked_entry(gradebook, heir.student, name)
        if entry and any(grade.manual_score is not None for grade in entry.grades):
            heir.doubts.append(f"you have also marked this work under the id {old}")
            return
        gradebook.remove_submission(name, heir.student)
    gradebook.find_submission(name, old).student = student
    for detail in () if heir.account else DETAILS:
        setattr(student, detail, getattr(student, detail) or getattr(was, detail))
    gradebook.db.commit()
    # An id that was typed by mistake may be that of someone on the class list.
    if not was.submissions and not (heir.account and was.last_name):
        gradebook.remove_student(old)
    target = grader.marked_copy(heir.student, name).parent
    shutil.rmtree(target, ignore_errors=True)
    shutil.move(grader.marked_copy(old, name).parent, target)
    shutil.rmtree(grader.course / "feedback" / old / name, ignore_errors=True)
    heir.doubts.append(f"its marks have moved here from the id {old}")
