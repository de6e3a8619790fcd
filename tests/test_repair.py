"""Untidy submissions: what is repaired, and what is set aside. nbgrader is not needed."""

import nbformat
import pytest
from classroom import (
    ASSIGNMENTS,
    BOUND,
    BY_HAND,
    GAUGE,
    RAINFLOW,
    ROOT,
    add,
    delete,
    duplicate,
    filled_in,
    hand_in,
    place,
    retype,
    solution,
)

from course.assignments import role, without_secrets
from course.marking.collect import collect

CLOSED = solution(RAINFLOW, "closed")
ATTEMPT = "def close_cycles(points): return [], points"
WHY = solution(RAINFLOW, "why_linear")


@pytest.fixture
def collected(tmp_path):
    return lambda: collect(tmp_path / "submitted", ASSIGNMENTS)


@pytest.fixture
def repaired(tmp_path, collected):
    """Hand in a notebook. Return its submission, and the copy's named texts, in order."""

    def repair(notebook, name=RAINFLOW):
        hand_in(tmp_path, "ab123", name, notebook)
        (submission,), strays = collected()
        nbformat.validate(submission.notebook)
        cells = submission.notebook.cells
        texts = {role(cell).get("grade_id", cell.id): cell.source for cell in cells}
        assert len(texts) == len(cells) and not strays
        return submission, texts

    return repair


def blank_texts(name=RAINFLOW):
    return {key: cell.source for key, cell in ASSIGNMENTS[name].blank.items()}


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_tidy_work_is_left_alone(repaired, name):
    submission, texts = repaired(filled_in(name), name)
    assert list(texts.values()) == [cell.source for cell in filled_in(name).cells]
    assert (submission.assignment.name, submission.repairs, submission.doubts) == (name, [], [])


def blank_again(notebook, cell):
    notebook.cells[place(notebook, cell)].source = blank_texts()[cell]


def without_metadata(notebook):
    for number, cell in enumerate(notebook.cells):
        cell.metadata, cell.id = {}, f"new-{number}"


def moved_up(notebook, cell):
    notebook.cells.insert(0, notebook.cells.pop(place(notebook, cell)))


def written_in(notebook, cell, text):
    notebook.cells[place(notebook, cell)].source += f"\n{text}"


UNTIDY = {
    "copied answer": lambda nb: duplicate(nb, "closed"),
    "copied test": lambda nb: duplicate(nb, "test_closed"),
    "copied question": lambda nb: duplicate(nb, "ask_closed", below="title"),
    "copied text": lambda nb: duplicate(nb, "why_linear"),
    "blank copy below": lambda nb: duplicate(nb, "closed", blank_texts()["closed"]),
    "answer in a copy": lambda nb: (
        duplicate(nb, "closed", below="test_closed"),
        blank_again(nb, "closed"),
    ),
    "deleted test": lambda nb: delete(nb, "test_closed"),
    "deleted givens": lambda nb: delete(nb, "title", "setup", "ask_closed", "try_it"),
    "answer as text": lambda nb: retype(nb, "closed", "markdown"),
    "test as raw": lambda nb: retype(nb, "test_closed", "raw"),
    "text as code": lambda nb: retype(nb, "why_linear", "code"),
    "typed afresh": lambda nb: (add(nb, "closed", CLOSED), delete(nb, "closed")),
    "above its blank": lambda nb: (add(nb, "ask_closed", CLOSED), blank_again(nb, "closed")),
    "below its test": lambda nb: (add(nb, "test_closed", CLOSED), blank_again(nb, "closed")),
    "text in a new cell": lambda nb: (
        add(nb, "why_linear", WHY, "markdown"),
        blank_again(nb, "why_linear"),
    ),
    "text in the question": lambda nb: (
        written_in(nb, "ask_why_linear", WHY),
        blank_again(nb, "why_linear"),
    ),
    "test moved up": lambda nb: moved_up(nb, "test_closed"),
}


@pytest.mark.parametrize("untidiness", UNTIDY)
def test_a_repair_gives_the_tidy_notebook_and_is_named(repaired, untidiness):
    notebook = filled_in(RAINFLOW)
    UNTIDY[untidiness](notebook)
    submission, texts = repaired(notebook)
    tidy = filled_in(RAINFLOW).cells
    assert texts == {cell.id: cell.source for cell in tidy}
    kinds = [cell.cell_type for cell in submission.notebook.cells]
    assert sorted(kinds) == sorted(cell.cell_type for cell in tidy)
    assert list(texts).index("closed") < list(texts).index("test_closed")
    assert submission.repairs and not submission.doubts


def test_a_notebook_without_metadata_is_known_by_its_text(repaired):
    notebook = filled_in(RAINFLOW)
    without_metadata(notebook)
    assert list(repaired(notebook)[1].values()) == [c.source for c in filled_in(RAINFLOW).cells]
    assert repaired(notebook)[1].keys() > blank_texts().keys() - {"student"}


def test_of_two_attempts_the_test_sees_what_it_saw_before(repaired):
    notebook = filled_in(RAINFLOW, closed=ATTEMPT)
    duplicate(notebook, "closed", CLOSED)
    submission, texts = repaired(notebook)
    assert texts["closed"] == CLOSED and ATTEMPT in texts.values() and not submission.doubts
    duplicate(notebook, "closed", ATTEMPT + "[:]", below="test_closed")
    submission, texts = repaired(notebook)
    assert texts["closed"] == CLOSED and "answered again" in submission.doubts[0]


def test_two_written_attempts_both_reach_the_marker(repaired):
    notebook = filled_in(RAINFLOW)
    duplicate(notebook, "why_linear", "On second thoughts")
    assert repaired(notebook)[1]["why_linear"] == f"{WHY}\n\nOn second thoughts"


def test_a_blank_does_not_undo_an_answer_in_an_earlier_cell(repaired):
    notebook = filled_in(RAINFLOW, reversals=solution(RAINFLOW, "reversals") + "\n" + CLOSED)
    blank_again(notebook, "closed")
    assert "def " not in repaired(notebook)[1]["closed"]


def test_a_stub_that_was_left_in_is_removed(repaired):
    left = CLOSED.replace("### END SOLUTION", "raise NotImplementedError()")
    assert "raise" not in repaired(filled_in(RAINFLOW, closed=left))[1]["closed"]


def test_an_import_added_to_a_given_cell_is_kept(repaired):
    notebook = filled_in(RAINFLOW)
    written_in(notebook, "setup", "import math")
    assert "import coursework\nimport math" in repaired(notebook)[1].values()


def test_a_replaced_question_stays_with_its_own_rubric(repaired):
    notebook, earlier = filled_in(RAINFLOW), ASSIGNMENTS[RAINFLOW].earlier
    for cell, text in earlier.items():
        notebook.cells[place(notebook, cell)].source = without_secrets(text)
    submission, texts = repaired(notebook)
    assert set(earlier.values()) < set(texts.values()) and not earlier.keys() & texts.keys()
    assert not submission.repairs


def test_an_edition_that_asked_for_no_id_needs_no_repair(repaired):
    notebook = filled_in(RAINFLOW)
    delete(notebook, "student")
    submission, texts = repaired(notebook)
    assert list(texts) == [cell.id for cell in notebook.cells]
    assert (submission.repairs, submission.doubts, submission.typed_id) == ([], [], "")


@pytest.mark.parametrize(
    ("line", "typed"),
    [
        ('student = " AB123"  # not "ab132"', "AB123"),
        ("student='ab123'", "ab123"),
        ('student: str = "ab123"', "ab123"),
        ("student = 20261234", "20261234"),
        ('student = input("Your id?")', ""),
        ('# student = "ab123"\nstudent_name = "Ada"', ""),
    ],
)
def test_the_typed_id_is_read_or_the_teacher_is_told(repaired, line, typed):
    submission, _ = repaired(filled_in(BY_HAND, student=line), BY_HAND)
    assert (submission.typed_id, bool(submission.doubts)) == (typed, not typed)


def test_the_teacher_is_told_of_a_blank(repaired):
    assert "blank" in repaired(filled_in(BY_HAND, solved=False), BY_HAND)[0].doubts[0]


@pytest.mark.parametrize(
    "path",
    [
        f"{BOUND}/mine (1).ipynb",
        f"{BOUND}/{BOUND}.ipynb.json",
        f"{BOUND}/unzipped/{BOUND}.ipynb",
        "Assignment 3/work.IPYNB",
        "work.ipynb",
        f"{GAUGE}/{GAUGE}.ipynb",
    ],
)
def test_a_notebook_is_known_by_what_it_holds(tmp_path, collected, path):
    file = hand_in(tmp_path, "ab123", path, filled_in(BOUND))
    hand_in(tmp_path, "ab123", f"{BOUND}/.ipynb_checkpoints/a.ipynb", filled_in(BOUND, pair=""))
    (submission,), strays = collected()
    assert (submission.assignment.name, submission.file, strays) == (BOUND, file, [])
    assert path in submission.repairs[0]


def test_work_is_preferred_to_a_blank_of_the_right_name(tmp_path, collected):
    hand_in(tmp_path, "ab123", BOUND, filled_in(BOUND, solved=False))
    file = hand_in(tmp_path, "ab123", f"{BOUND}/mine.ipynb", filled_in(BOUND))
    assert [submission.file for submission in collected()[0]] == [file]


def test_a_second_version_is_named_and_two_renamed_ones_are_set_aside(tmp_path, collected):
    proper = hand_in(tmp_path, "ab123", BOUND, filled_in(BOUND))
    hand_in(tmp_path, "ab123", f"{BOUND}/final.ipynb", filled_in(BOUND, pair="pair = 1"))
    (submission,), _ = collected()
    assert submission.file == proper and "final.ipynb" in submission.doubts[0]
    proper.rename(proper.with_name("last.ipynb"))
    assert "different work" in collected()[0][0].set_aside


@pytest.mark.parametrize(
    ("file", "content", "reason"),
    [
        (f"{BY_HAND}.ipynb", b'{"cells": [{"cell_ty', "cannot be read"),
        (f"{BY_HAND}.ipynb", b"", "cannot be read"),
        (f"{BY_HAND}.ipynb", b"[1, 2]", "cannot be read"),
        (f"{BY_HAND}.pdf", b"%PDF", "cannot be read"),
        ("scan.png", b"", "holds scan.png"),
        ("a.ipynb", next(ROOT.glob("notebooks/16_*")).read_bytes(), "none of the assignments"),
        ("a.ipynb", nbformat.writes(filled_in(RAINFLOW)).encode(), f"notebook of {RAINFLOW}"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_the_assignment_is_set_aside(tmp_path, collected, file, content, reason):
    folder = tmp_path / "submitted/ab123" / BY_HAND
    folder.mkdir(parents=True)
    (folder / file).write_bytes(content)
    assert reason in collected()[0][0].set_aside


def test_nothing_in_submitted_is_passed_over_in_silence(tmp_path, collected):
    hand_in(tmp_path, "", "whose.ipynb", filled_in(BOUND))
    hand_in(tmp_path, "ab123", "work.zip", filled_in(BOUND))
    submissions, strays = collected()
    assert not submissions and "work.zip" in strays[0] and "whose.ipynb" in strays[1]
