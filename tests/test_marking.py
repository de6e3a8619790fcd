"""`make course` and `make marks`, with nbgrader itself. `make test-course` runs these."""

import csv
import io
import os
import re
import shutil
import subprocess
import tarfile
import zipfile
from types import SimpleNamespace

import nbformat
import pytest
from classroom import (
    ASSIGNMENTS,
    BOUND,
    BY_HAND,
    EXTENSION,
    GAUGE,
    RAINFLOW,
    ROOT,
    TOWER,
    add,
    delete,
    duplicate,
    filled_in,
    hand_in,
    retype,
    solution,
    text_of,
)

from course.assignments import is_answer
from fatiguelib.compendium.record import Entry, Record

pytestmark = pytest.mark.course

TEACHER = ROOT / "build/teacher/bin"
CURRENT = (BY_HAND, RAINFLOW, GAUGE, EXTENSION)
OF_A_CLASS = ("release", "submitted", "repaired", "autograded", "feedback", "gradebook.db*")
STRICT = ("min(b, c) < min(a, d) or max(b, c) >", "min(b, c) <= min(a, d) or max(b, c) >=")
SCRIPT = "<script>alert(1)</script>"


def run(folder, *command):
    """Run a command as in the teacher's activated environment, and return what it prints."""
    environment = os.environ | {"PATH": f"{TEACHER}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or each kernel compiles all it imports
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def make_course(root):
    """Do `make course` in a copy of the project, apart from any real class."""
    ignore = shutil.ignore_patterns(*OF_A_CLASS, "*.csv")
    shutil.copytree(ROOT / "course", root / "course", ignore=ignore, dirs_exist_ok=True)
    for path in ROOT.iterdir():
        if path.name not in ("course", "build"):
            (root / path.name).symlink_to(path)
    run(root, "python", "-m", "course.edition")
    return root / "course"


def table(course):
    with (course / "marks.csv").open(encoding="utf-8") as file:
        return {(row["student_id"], row["assignment"]): row for row in csv.DictReader(file)}


def make_marks(course):
    """Do `make marks`, and check that it changes nothing that was handed in."""
    before = handed_in(course)
    printed = run(course.parent, "python", "-m", "course.marks")
    assert handed_in(course) == before
    pages = {
        (page.parts[-3], page.stem): page.read_text("utf-8")
        for page in course.glob("feedback/*/*/*.html")
    }
    rows = table(course)
    scores = {key: row["score"] for key, row in rows.items()}
    to_do = printed.partition("Still to do")[2]
    return SimpleNamespace(printed=printed, to_do=to_do, rows=rows, scores=scores, pages=pages)


def handed_in(course):
    return {path: path.read_bytes() for path in course.glob("submitted/**/*") if path.is_file()}


def mark_by_hand(course, *marks, last_name="A"):
    """Do what Formgrader does, for each (student, assignment, cell, mark)."""
    script = f"""
from nbgrader.api import Gradebook
with Gradebook("sqlite:///gradebook.db") as book:
    for student, name, cell, mark in {marks}:
        grade = book.find_grade(cell, name, name, student)
        grade.manual_score, grade.needs_manual_grade = mark, False
        book.find_student(student).last_name = {last_name!r}
        if not cell.startswith("test"):
            book.find_comment(cell, name, name, student).manual_comment = "Well argued"
    book.db.commit()
"""
    run(course, "python", "-c", script)


class TestANewClass:
    @pytest.fixture(scope="class")
    @staticmethod
    def course(tmp_path_factory):
        return make_course(tmp_path_factory.mktemp("new"))

    @pytest.fixture(scope="class")
    @staticmethod
    def first(course):
        def given(name, student, **answers):
            blank = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
            return filled_in(name, student, blank=blank, **answers)

        untidy = {name: given(name, "a1") for name in CURRENT}
        duplicate(untidy[BY_HAND], "rainflow")
        delete(untidy[RAINFLOW], "test_reversals")
        retype(untidy[GAUGE], "follow", "markdown")
        for name, notebook in untidy.items():
            hand_in(course, "a1", f"{name}/mine.ipynb" if name == EXTENSION else name, notebook)
        hand_in(course, "b2", RAINFLOW, given(RAINFLOW, "b2", solved=False))
        hand_in(course, "c3", RAINFLOW, given(RAINFLOW, "c3", closed="import os; os._exit(1)"))
        hand_in(course, "c3", BY_HAND, given(BY_HAND, "c3")).write_text('{"cells": [')
        hand_in(course, "c[3]", BY_HAND, given(BY_HAND, "c3"))
        shadowing = solution(RAINFLOW, "residue") + "\nglobals = None"
        needing = "import a_package_of_my_own\n" + solution(RAINFLOW, "closed")
        hand_in(
            course, "d4", RAINFLOW, given(RAINFLOW, "d4", residue=shadowing, closed=needing)
        )
        strict = solution(RAINFLOW, "closed", STRICT)
        marked_up = given(RAINFLOW, "", closed=strict, why_linear=f"a < b\n\n{SCRIPT}")
        add(marked_up, "setup", SCRIPT, "raw")
        add(
            marked_up,
            "setup",
            f"%precision 0\nfrom IPython.display import HTML\nHTML({SCRIPT!r})",
        )
        hand_in(course, "=e5", RAINFLOW, marked_up)
        return make_marks(course)

    @pytest.fixture(scope="class")
    @staticmethod
    def second(course, first):
        """The teacher marks by hand. Then one student hands in anew, and one a broken file."""
        mark_by_hand(
            course,
            ("a1", BY_HAND, "working", 3),
            ("a1", BY_HAND, "why_rainflow", 2),
            ("=e5", RAINFLOW, "why_linear", 1),
            ("d4", RAINFLOW, "test_residue", 4),
            ("d4", RAINFLOW, "test_closed", 6),
            last_name='=1+1, "jr"',
        )
        hand_in(course, "=e5", RAINFLOW, filled_in(RAINFLOW))
        hand_in(course, "a1", RAINFLOW, filled_in(RAINFLOW, closed="import os; os._exit(1)"))
        return make_marks(course)

    def test_untidy_work_is_repaired_named_and_fully_marked(self, first):
        assert [first.scores["a1", name] for name in CURRENT] == ["14.0"] * 3 + ["12.0"]
        for name in CURRENT:
            assert f"a1, {name}: marked, from a repaired copy" in first.printed
            assert re.search(f"{name}: mark the written answers of .*a1", first.to_do)

    def test_blank_work_is_zero_and_needs_no_marking(self, first):
        row = first.rows["b2", RAINFLOW]
        assert (row["score"], row["status"]) == ("0.0", "marked")

    def test_what_could_not_be_marked_is_named_and_is_no_zero(self, first):
        for student, name in [
            ("c3", BY_HAND),
            ("c[3]", BY_HAND),
            ("c3", RAINFLOW),
            ("d4", RAINFLOW),
        ]:
            assert first.scores[student, name] == ""
            assert f"{student}, {name}: " in first.to_do
        assert "test_closed, test_residue could not be run (ModuleNotFound" in first.to_do
        assert first.rows["c3", GAUGE]["status"] == "not handed in"

    def test_feedback_has_part_marks_and_their_reason_but_no_secret(self, course, first):
        page = first.pages["=e5", RAINFLOW]
        assert first.scores["'=e5", RAINFLOW] == "13.5"
        assert "close_cycles([0, 1, 0, 1])" in page and "The limits are included" in page
        marked = text_of(course / f"autograded/b2/{RAINFLOW}/{RAINFLOW}.ipynb")
        for secret in ("must grow strictly", "mark_closed"):
            assert secret in marked and secret not in page

    def test_a_students_text_stays_text(self, first, second):
        page = first.pages["=e5", RAINFLOW]
        assert SCRIPT not in page and page.count("&lt;script&gt;alert(1)") >= 2
        assert second.rows["a1", BY_HAND]["last_name"] == '\'=1+1, "jr"'

    def test_marks_by_hand_reach_the_table_and_a_fresh_page(self, second):
        row, page = second.rows["a1", BY_HAND], second.pages["a1", BY_HAND]
        assert (row["score"], row["status"]) == ("19.0", "marked")
        assert "Score: 19.0 / 20.0" in page and "Well argued" in page
        assert second.scores["d4", RAINFLOW] == "14.0"

    def test_new_work_is_marked_and_keeps_its_marks_by_hand(self, second):
        assert second.scores["'=e5", RAINFLOW] == "15.0"
        assert "the work has changed since you marked why_linear" in second.to_do

    def test_new_work_that_fails_leaves_the_earlier_mark_and_page(self, first, second):
        row = second.rows["a1", RAINFLOW]
        assert (row["score"], row["status"]) == ("14.0", "set aside; earlier mark kept")
        assert second.pages["a1", RAINFLOW] == first.pages["a1", RAINFLOW]

    def test_the_edition_gives_nothing_away(self, course):
        with zipfile.ZipFile(course.parent / "build/course.zip") as archive:
            names = archive.namelist()
        secret = f"99_|teaching|gradebook|schemes|{BOUND}|{TOWER}"
        assert not [name for name in names if re.search(secret, name)]
        for name in CURRENT:
            path = course.parent / f"build/course/assignments/{name}/{name}.ipynb"
            assert not re.search("SOLUTION|HIDDEN|MARK SCHEME|schemes", text_of(path))
            cells = nbformat.read(path, 4).cells
            blank = ASSIGNMENTS[name].blank.values()
            assert [c.source.strip() for c in cells] == [c.source.strip() for c in blank]
            assert all("YOUR" in cell.source for cell in filter(is_answer, cells))

    def test_the_edition_has_no_dead_link_and_needs_no_make(self, course):
        edition = course.parent / "build/course"
        pages = {path: path.read_text("utf-8") for path in edition.rglob("*.md")}
        pages |= {path: text_of(path) for path in edition.rglob("*.ipynb")}
        for path, text in pages.items():
            assert not re.search(r"`make\b|make lab|Makefile", path.read_text("utf-8")), path
            for target in re.findall(r"\]\(([\w./-]+\.\w+)[)#]", text):
                assert (path.parent / target).exists(), f"{path.name} links to {target}"

    def test_the_edition_fits_its_record(self, course):
        edition = course.parent / "build/course"
        record = Record(edition)
        held = {path.name: nbformat.read(path, 4) for path in edition.glob("notebooks/*.ipynb")}
        assert len(held) == len(Record(ROOT).entries) - 1
        assert record.changed_inputs() == Record(ROOT).changed_inputs()
        texts = {name: Entry.of(notebook).text for name, notebook in held.items()}
        assert texts == {name: entry.text for name, entry in record.entries.items()}


class TestInMidTerm:
    """A class is marked with the course as it was before `make marks`, and then updated."""

    @pytest.fixture(scope="class")
    @staticmethod
    def term(tmp_path_factory):
        root = tmp_path_factory.mktemp("mid_term")
        archive = subprocess.run(
            ["git", "archive", "0dd8b3c", "course"], cwd=ROOT, capture_output=True
        )
        if archive.returncode:
            pytest.skip("needs the project's history")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
            tar.extractall(root, filter="data")
        course = root / "course"
        for source in course.glob("source/*"):
            shutil.copy(course / "coursework.py", source)
        run(course, "nbgrader", "generate_assignment", "*")
        blanks = {p.stem: nbformat.read(p, 4) for p in course.glob("release/*/*.ipynb")}

        def begun(name, student, **answers):
            return filled_in(name, student, blank=blanks[name], **answers)

        # Wrong on one load, which the old hidden test did not try.
        lucky = solution(
            RAINFLOW, "reversals", ("return points", "return points * (samples != [2])")
        )
        strict = solution(RAINFLOW, "closed", STRICT)
        hand_in(course, "a1", RAINFLOW, begun(RAINFLOW, "a1", reversals=lucky, closed=strict))
        hand_in(course, "a1", TOWER, begun(TOWER, "a1"))
        run(course, "nbgrader", "autograde", "*")
        mark_by_hand(course, ("a1", RAINFLOW, "why_linear", 3), ("a1", TOWER, "why_trust", 2.5))
        run(course, "nbgrader", "export", "--to", "marks.csv")
        old = table(course)

        make_course(root)
        hand_in(course, "b2", BY_HAND, begun(BY_HAND, "b2"))
        run(course, "nbgrader", "autograde", BY_HAND)
        run(course, "nbgrader", "generate_feedback", BY_HAND)
        run(course, "nbgrader", "export", "--to", "marks.csv")
        updated = table(course)

        slipped = begun(BOUND, "b2", pair=solution(BOUND, "pair", (">=", ">")))
        hand_in(course, "b2", f"{GAUGE}/{BOUND}.ipynb", slipped)
        hand_in(course, "c3", GAUGE, filled_in(GAUGE, "c3"))
        return SimpleNamespace(old=old, updated=updated, new=make_marks(course))

    def test_make_course_changes_no_mark(self, term):
        assert [term.old["a1", name]["score"] for name in (RAINFLOW, TOWER)] == ["11.0", "14.5"]
        assert {key: term.updated[key] for key in term.old} == term.old

    def test_nbgraders_own_commands_still_work(self, term):
        assert term.updated["b2", BY_HAND]["score"] == "14.0"

    def test_the_columns_stay(self, term):
        old, new = term.old["a1", TOWER], term.new.rows["a1", TOWER]
        assert list(new.items())[: len(old)] == list(old.items())

    def test_marks_rise_with_the_fairer_tests_and_none_falls(self, term):
        assert term.new.scores["a1", RAINFLOW] == "16.5"
        assert "test_reversals keeps its 4, though the test now gives 3.5" in term.new.printed
        assert "Well argued" in term.new.pages["a1", RAINFLOW]
        assert "has changed" not in term.new.to_do

    def test_work_is_marked_against_the_tasks_that_were_given(self, term):
        assert (term.new.scores["b2", BOUND], term.new.scores["c3", GAUGE]) == ("13.0", "14.0")
        for key, asked, replaced in [
            (("a1", RAINFLOW), "Why is it fast?", "Is stage 1 needed?"),
            (("b2", BY_HAND), "Why rainflow?", "One misread point"),
        ]:
            page = term.new.pages[key]
            assert asked in page and replaced not in page and "MARK SCHEME" not in page
