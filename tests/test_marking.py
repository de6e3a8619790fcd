"""`make course` and `make marks`, with nbgrader itself. `make test-course` runs these.

nbgrader is imported from the teacher's environment. A kernel takes seconds to start, so only
`TestWithAKernel` and the last release's marking have one. Elsewhere the cells run here.
"""

import contextlib
import csv
import importlib.util
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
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
    download,
    duplicate,
    filled_in,
    hand_in,
    moodle,
    retype,
    solution,
    state,
    text_of,
    zipped,
)
from nbformat.v4 import new_output

from course.assignments import is_answer, without_secrets
from fatiguelib.compendium.record import Entry, Record

pytestmark = pytest.mark.course

TEACHER = ROOT / "build/teacher"
CURRENT = (BY_HAND, RAINFLOW, GAUGE, EXTENSION)
OF_A_CLASS = shutil.ignore_patterns(
    *("release", "submitted", "downloaded", "repaired", "autograded", "feedback"),
    *("gradebook.db*", "*.csv"),
)
STRICT = ("min(b, c) < min(a, d) or max(b, c) >", "min(b, c) <= min(a, d) or max(b, c) >=")
SCRIPT = "<script>alert(1)</script>"


@pytest.fixture(scope="module", autouse=True)
def as_the_teacher():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [*sys.path, *map(str, TEACHER.glob("lib/*/site-packages"))])
        patch.setenv("PATH", str(TEACHER / "bin"), prepend=os.pathsep)
        from sqlalchemy import Engine, event

        # nbgrader commits each cell by itself. A test need not wait for the disk.
        event.listen(Engine, "connect", lambda db, _: db.execute("PRAGMA synchronous = OFF"))
        yield


@pytest.fixture(scope="module")
def new_course(as_the_teacher, tmp_path_factory):
    """Return a function that copies course/, with a gradebook that has no student yet."""
    from course.marking.grader import Grader

    first = shutil.copytree(
        ROOT / "course", tmp_path_factory.mktemp("first") / "course", ignore=OF_A_CLASS
    )
    Grader(first).gradebook().close()
    return lambda: shutil.copytree(first, tmp_path_factory.mktemp("class") / "course")


def run_here(self, notebook, resources):
    """Stand in for nbgrader's `Execute`. A cell's value is that of its last line."""
    beside = Path(resources["metadata"]["path"], "coursework.py")
    spec, names = importlib.util.spec_from_file_location("coursework", beside), {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "coursework", importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sys.modules["coursework"])
        for cell in [cell for cell in notebook.cells if cell.cell_type == "code"]:
            code = re.sub(
                r"(?m)^(mark_\w+\()", r"_ = \1", cell.source.replace("plt.show()", "")
            )
            try:
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    exec(code, names)
                cell.outputs = [new_output("stream", text=printed.getvalue())]
                if "_ = mark_" in code:
                    data = {"text/plain": repr(names["_"])}
                    cell.outputs.append(new_output("execute_result", data))
            except Exception as error:
                details = {"ename": type(error).__name__, "evalue": str(error)}
                cell.outputs = [new_output("error", traceback=[repr(error)], **details)]
    run_here.count += 1
    return notebook, resources


@contextlib.contextmanager
def without_a_kernel():
    run_here.count = 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("nbgrader.preprocessors.Execute.preprocess", run_here)
        yield


def run(root, module):
    """Run a module of the course in `root`, as the Makefile does."""
    environment = os.environ | {"PYTHONPATH": str(root)}
    command = [TEACHER / "bin/python", "-m", module]
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def table(course):
    with (course / "marks.csv").open(encoding="utf-8") as file:
        return {(row["student_id"], row["assignment"]): row for row in csv.DictReader(file)}


def make_marks(course, kernel=False):
    """Do `make marks`, and check that it changes nothing that was handed in."""
    from course.marks import main

    before = handed_in(course)
    with (
        contextlib.nullcontext() if kernel else without_a_kernel(),
        contextlib.redirect_stdout(io.StringIO()) as output,
        tempfile.TemporaryDirectory() as scratch,
    ):
        main(course, Path(scratch))
    assert handed_in(course) == before
    pages = course.glob("feedback/*/*/*.html")
    return SimpleNamespace(
        printed=output.getvalue(),
        to_do=output.getvalue().partition("Still to do")[2],
        rows=table(course),
        scores={key: row["score"] for key, row in table(course).items()},
        students={student for student, _ in table(course)},
        pages={(page.parts[-3], page.stem): page.read_text("utf-8") for page in pages},
        runs=None if kernel else run_here.count,
    )


def handed_in(course):
    paths = [*course.glob("submitted/**/*"), *course.glob("downloaded/**/*")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def mark_by_hand(course, *marks, last_name=None):
    """Do what Formgrader does, for each (student, assignment, cell, mark)."""
    from nbgrader.api import Gradebook

    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        for student, name, cell, mark in marks:
            grade = book.find_grade(cell, name, name, student)
            grade.manual_score, grade.needs_manual_grade = mark, False
            book.find_student(student).last_name = last_name
            if not cell.startswith("test"):
                book.find_comment(
                    cell, name, name, student
                ).manual_comment = "Well argued: $S^3$"
        book.db.commit()


def nbgrader(course, command, name="*"):
    """Run one of nbgrader's own commands."""
    from nbgrader import converters
    from nbgrader.plugins import CsvExportPlugin

    from course.marking.grader import Grader

    if command == "export":
        with Grader(course).gradebook() as gradebook:
            return CsvExportPlugin(to=str(course / "marks.csv")).export(gradebook)
    with without_a_kernel():
        return Grader(course)._run(getattr(converters, command), assignment_id=name)


class TestTheEdition:
    @pytest.fixture(scope="class")
    @staticmethod
    def course(new_course):
        course = new_course()
        for path in ROOT.iterdir():
            if path.name not in ("course", "build"):
                (course.parent / path.name).symlink_to(path)
        run(course.parent, "course.edition")
        return course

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
            if path.parent.name != "docs":  # the manual serves the whole repository too
                assert not re.search(r"`make\b|make lab", path.read_text("utf-8")), path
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


class TestWithAKernel:
    @pytest.fixture(scope="class")
    @staticmethod
    def marked(new_course):
        course = new_course()
        with (course / "nbgrader_config.py").open("a", encoding="utf-8") as config:
            config.write('c.Execute.timeout_func = lambda c: 1 if "#loop" in c.source else 30')
        asking = filled_in(GAUGE, student='student = input("Your id?")', why_most=SCRIPT)
        add(asking, "title", SCRIPT, "raw")
        add(asking, "title", f"%precision 0\nimport IPython\nIPython.display.HTML({SCRIPT!r})")
        hand_in(course, "a1", GAUGE, asking)
        looping = "while True: pass #loop\n" + solution(RAINFLOW, "closed")
        shadowing = solution(RAINFLOW, "residue") + "\nglobals = None"
        stuck = filled_in(RAINFLOW, "b2", closed=looping, residue=shadowing)
        hand_in(course, "b2", RAINFLOW, stuck)
        hand_in(course, "c3", RAINFLOW, filled_in(RAINFLOW, student="import os; os._exit(1)"))
        marked = make_marks(course, kernel=True)
        shutil.rmtree(course / "submitted")
        marked.later = make_marks(course)
        return marked

    def test_an_id_that_is_asked_for_with_input_costs_nothing(self, marked):
        assert marked.scores["a1", GAUGE] == "14.0"
        assert "no line such as student = " in marked.rows["a1", GAUGE]["note"]

    def test_an_endless_loop_is_no_zero_in_the_table_or_on_the_page(self, marked):
        assert marked.scores["b2", RAINFLOW] == ""
        assert "test_closed, test_residue could not be run" in marked.to_do
        page = marked.pages["b2", RAINFLOW]
        assert "not fully marked yet</h1>" in page and "Your teacher will mark it" in page
        assert not re.search(r"\b0 of \d", page)

    def test_a_kernel_that_dies_leaves_no_mark_and_no_trace(self, marked):
        assert marked.scores["c3", RAINFLOW] == ""
        assert "c3, 2_rainflow: set aside" in marked.to_do
        assert marked.later.students == {"a1", "b2"}

    def test_a_students_text_stays_text(self, marked):
        page = marked.pages["a1", GAUGE]
        assert "<script" not in page and page.count("&lt;script&gt;alert(1)") >= 2


class TestAClassInFolders:
    @pytest.fixture(scope="class")
    @staticmethod
    def course(new_course):
        return new_course()

    @pytest.fixture(scope="class")
    @staticmethod
    def first(course):
        untidy = {name: filled_in(name, "a1") for name in CURRENT}
        duplicate(untidy[BY_HAND], "rainflow")
        delete(untidy[RAINFLOW], "test_reversals")
        retype(untidy[GAUGE], "follow", "markdown")
        for name, notebook in untidy.items():
            hand_in(course, "a1", f"{name}/mine.ipynb" if name == EXTENSION else name, notebook)
        hand_in(course, "b2", RAINFLOW, filled_in(RAINFLOW, solved=False))
        hand_in(course, "c3", BY_HAND, filled_in(BY_HAND)).write_text('{"cells": [')
        hand_in(course, "c[3]", BY_HAND, filled_in(BY_HAND, "c3"))
        needing = "import a_package_of_my_own\n" + solution(RAINFLOW, "closed")
        hand_in(course, "d4", RAINFLOW, filled_in(RAINFLOW, "d4", closed=needing))
        strict = solution(RAINFLOW, "closed", STRICT)
        hand_in(course, "=e5", RAINFLOW, filled_in(RAINFLOW, "e5", closed=strict))
        hand_in(course, "f66", RAINFLOW, filled_in(RAINFLOW, "f6"))
        hand_in(course, "g7", RAINFLOW, filled_in(RAINFLOW, "e5", closed=strict))
        return make_marks(course)

    @pytest.fixture(scope="class")
    @staticmethod
    def second(course, first):
        """The teacher marks by hand and renames and removes a folder. Two hand in again."""
        mark_by_hand(
            course,
            ("a1", BY_HAND, "working", 3),
            ("a1", BY_HAND, "why_rainflow", 2),
            ("=e5", RAINFLOW, "why_linear", 1),
            ("d4", RAINFLOW, "test_closed", 6),
            ("f66", RAINFLOW, "why_linear", 2),
            last_name='=1+1, "jr"',
        )
        (course / "submitted/f66").rename(course / "submitted/f6")
        shutil.rmtree(course / "submitted/g7")
        hand_in(course, "=e5", RAINFLOW, filled_in(RAINFLOW, "e5"))
        hand_in(course, "a1", RAINFLOW, filled_in(RAINFLOW)).write_text("")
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
        for student, name in [("c3", BY_HAND), ("c[3]", BY_HAND), ("d4", RAINFLOW)]:
            assert first.scores[student, name] == ""
            assert f"{student}, {name}: " in first.to_do
        assert "test_closed could not be run (ModuleNotFound" in first.to_do
        assert first.rows["c3", GAUGE]["status"] == "not handed in"

    def test_feedback_has_part_marks_and_their_reason_but_no_secret(self, course, first):
        page = first.pages["=e5", RAINFLOW]
        assert first.scores["'=e5", RAINFLOW] == "13.5"
        assert "close_cycles([0, 1, 0, 1])" in page and "The limits are included" in page
        marked = text_of(course / f"autograded/b2/{RAINFLOW}/{RAINFLOW}.ipynb")
        for secret in ("must grow strictly", "mark_closed"):
            assert secret in marked and secret not in page

    def test_the_contents_name_each_question_with_its_mark(self, first):
        page = first.pages["=e5", RAINFLOW]
        rows = re.findall(r'href="#(\w+)">(.*?)</a></td><td>(.*?)<', page)
        assert rows[1] == ("test_closed", "2. Closed cycles", "5.5 of 6")
        assert rows[4] == ("why_linear", "5. Is stage 1 needed?", "not marked yet")
        assert all(f'id="{anchor}"' in page for anchor, *_ in rows)

    def test_a_page_needs_no_network(self, second):
        for page in second.pages.values():
            text = re.sub(r"(?s)<pre>.*?</pre>", "", page)  # a student's text is as typed
            assert "<math" in text and not re.search(r"\$|<script|<link|src=.http", text)

    def test_a_name_stays_text_in_the_table(self, second):
        assert second.rows["a1", BY_HAND]["last_name"] == '\'=1+1, "jr"'

    def test_marks_by_hand_reach_the_table_and_a_fresh_page(self, second):
        row, page = second.rows["a1", BY_HAND], second.pages["a1", BY_HAND]
        assert (row["score"], row["status"]) == ("19.0", "marked")
        assert "19 of 20 marks</h1>" in page and "Well argued" in page
        assert second.scores["d4", RAINFLOW] == "14.0"
        assert "0 of 6" not in second.pages["d4", RAINFLOW]

    def test_new_work_keeps_its_marks_by_hand_and_the_change_is_reported(self, second):
        assert second.scores["'=e5", RAINFLOW] == "15.0"
        assert "the work has changed since you marked why_linear" in second.to_do
        assert "changed from 14.5 to 15; test_closed went from 5.5 to 6" in second.printed

    def test_new_work_that_fails_leaves_the_earlier_mark_and_page(self, first, second):
        row = second.rows["a1", RAINFLOW]
        assert (row["score"], row["status"]) == ("14.0", "set aside; earlier mark kept")
        assert second.pages["a1", RAINFLOW] == first.pages["a1", RAINFLOW]

    def test_a_renamed_folder_takes_its_marks_along(self, second):
        assert "f66" not in second.students and ("f66", RAINFLOW) not in second.pages
        row = second.rows["f6", RAINFLOW]
        assert (row["score"], row["last_name"]) == ("16.0", '\'=1+1, "jr"')
        assert "Well argued" in second.pages["f6", RAINFLOW]

    def test_marks_of_a_folder_that_has_gone_stay_and_pass_to_no_copy(self, second):
        assert second.scores["g7", RAINFLOW] == "13.5"
        assert "g7, 2_rainflow: the work has gone" in second.to_do

    def test_only_what_has_changed_is_run_again(self, second):
        assert second.runs == 2


class TestADownload:
    """Moodle hands over one assignment, and Canvas the other."""

    @pytest.fixture(scope="class")
    @staticmethod
    def runs(new_course):
        course, no_id = new_course(), filled_in(RAINFLOW, why_linear="An earlier edition")
        delete(no_id, "student")
        from_moodle = {
            moodle("Zoë Byron", 481516): filled_in(RAINFLOW, "ZB101"),
            moodle("Old Hand", 481517): no_id,
            moodle("Slip Up", 481518): filled_in(RAINFLOW, "su330"),
        }
        download(course, RAINFLOW, from_moodle, "ME101_2026_1_Assignment 2-77.zip")
        from_canvas = {
            "byronzoe_2342_99017_1_by_hand-1.ipynb": filled_in(BY_HAND, "zb101"),
            "copy_2343_99018_1_by_hand.ipynb": filled_in(BY_HAND, "zb101"),
            "zip_LATE_2344_99019_a.zip": zipped({"a/b.ipynb": filled_in(BY_HAND, "zz404")}),
        }
        download(course, BY_HAND, from_canvas)
        first = make_marks(course)
        mark_by_hand(
            course,
            ("Old Hand_481517", RAINFLOW, "why_linear", 1),
            ("su330", RAINFLOW, "why_linear", 2),
        )
        from_moodle[moodle("Slip Up", 481518)] = filled_in(RAINFLOW, "su303")
        download(course, RAINFLOW, from_moodle, "ME101_2026_1_Assignment 2-77.zip")
        state(course, "Old Hand_481517 = oh202", "copy_2343 = cc505", "byronzoe = zb101")
        return first, make_marks(course)

    def test_work_is_marked_under_the_typed_id_beside_the_platforms_name(self, runs):
        for key, name in [(("zb101", RAINFLOW), "Zoë Byron"), (("zz404", BY_HAND), "zip")]:
            assert (runs[0].scores[key], runs[0].rows[key]["platform_name"]) == ("14.0", name)

    def test_a_notebook_that_asked_for_no_id_is_marked_and_listed(self, runs):
        assert runs[0].scores["Old Hand_481517", RAINFLOW] == "14.0"
        assert "Add 'Old Hand_481517 = ID' to downloaded/ids.txt" in runs[0].to_do

    def test_an_id_that_is_claimed_twice_waits_for_the_teacher(self, runs):
        first, second = runs
        assert first.scores["zb101", BY_HAND] == "" and "'copy_2343 = ID'" in first.to_do
        assert second.scores["zb101", BY_HAND] == "14.0"
        assert "cc505, 1_by_hand: the student typed the id 'zb101'" in second.to_do

    def test_marks_follow_the_account_to_its_right_id(self, runs):
        assert runs[1].students == {"cc505", "oh202", "su303", "zb101", "zz404"}
        assert [runs[1].scores[each, RAINFLOW] for each in ("oh202", "su303")] == [
            "15.0",
            "16.0",
        ]


def of_release(new_course, commit):
    """Return course/ as it was at a release, with an empty gradebook."""
    archive = subprocess.run(
        ["git", "archive", commit, "course"], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        pytest.skip("needs the project's history")
    course = new_course()
    gradebook = (course / "gradebook.db").read_bytes()
    shutil.rmtree(course)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(course.parent, filter="data")
    (course / "gradebook.db").write_bytes(gradebook)
    return course


def update(course):
    shutil.copytree(ROOT / "course", course, ignore=OF_A_CLASS, dirs_exist_ok=True)


def begun(course, name, student, **answers):
    """Fill in the notebook that a release handed out."""
    blank = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
    return filled_in(name, student, blank=blank, **answers)


class TestAfterTheFirstCourse:
    """A class is marked with the course as it was before `make marks`, and then updated."""

    @pytest.fixture(scope="class")
    @staticmethod
    def term(new_course):
        course = of_release(new_course, "0dd8b3c")
        for source in course.glob("source/*"):
            shutil.copy(course / "coursework.py", source)
        nbgrader(course, "GenerateAssignment")
        # Wrong on one load, which the old hidden test did not try.
        lucky = solution(
            RAINFLOW, "reversals", ("return points", "return points * (samples != [2])")
        )
        strict = solution(RAINFLOW, "closed", STRICT)
        counter = begun(course, RAINFLOW, "a1", reversals=lucky, closed=strict)
        hand_in(course, "a1", RAINFLOW, counter)
        hand_in(course, "a1", TOWER, begun(course, TOWER, "a1"))
        nbgrader(course, "Autograde")
        mark_by_hand(course, ("a1", RAINFLOW, "why_linear", 3), ("a1", TOWER, "why_trust", 2.5))
        nbgrader(course, "export")
        old = table(course)

        hand_in(course, "b2", BY_HAND, begun(course, BY_HAND, "b2"))
        slipped = begun(course, BOUND, "b2", pair=solution(BOUND, "pair", (">=", ">")))
        update(course)
        for name in (BY_HAND, RAINFLOW):  # as `make course` does
            shutil.copy(course / "coursework.py", course / "source" / name)
            nbgrader(course, "GenerateAssignment", name)
        nbgrader(course, "Autograde", BY_HAND)
        nbgrader(course, "GenerateFeedback", BY_HAND)
        nbgrader(course, "export")
        updated = table(course)

        hand_in(course, "b2", f"{GAUGE}/{BOUND}.ipynb", slipped)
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
        assert "a1, 2_rainflow: the mark has changed from 11 to 16.5" in term.new.printed
        assert "test_reversals keeps its 4, though the test now gives 3.5" in term.new.printed
        assert "Well argued" in term.new.pages["a1", RAINFLOW]
        assert "has changed" not in term.new.to_do

    def test_work_is_marked_against_the_tasks_that_were_given(self, term):
        assert term.new.scores["b2", BOUND] == "13.0"
        for key, asked, replaced in [
            (("a1", RAINFLOW), "Why is it fast?", "Is stage 1 needed?"),
            (("b2", BY_HAND), "Why rainflow?", "One misread point"),
        ]:
            page = term.new.pages[key]
            assert asked in page and replaced not in page and "MARK SCHEME" not in page


class TestAfterTheLastRelease:
    """Its own `make marks` has marked a class, one student under Moodle's folder name."""

    FOLDER = "Ada Byron_481516_assignsubmission_file"

    @pytest.fixture(scope="class")
    @classmethod
    def term(cls, new_course):
        course = of_release(new_course, "2402661")
        sources = {name: course / f"source/{name}/{name}.ipynb" for name in CURRENT}
        for name in (BY_HAND, EXTENSION):  # which take time, and are not needed
            shutil.rmtree(sources[name].parent)
        counter = filled_in(RAINFLOW, blank=nbformat.read(sources[RAINFLOW], 4))
        gauge = filled_in(GAUGE, "ab123", blank=nbformat.read(sources[GAUGE], 4))
        for cell in [*counter.cells, *gauge.cells]:
            cell.source = without_secrets(cell.source)
        hand_in(course, "a1", RAINFLOW, counter)
        hand_in(course, cls.FOLDER, GAUGE, gauge)
        run(course.parent, "course.marks")
        old = table(course)
        mark_by_hand(
            course, ("a1", RAINFLOW, "why_linear", 3), (cls.FOLDER, GAUGE, "why_most", 2)
        )

        update(course)
        shutil.rmtree(course / "submitted" / cls.FOLDER)
        download(course, GAUGE, {f"{cls.FOLDER}/{GAUGE}.ipynb": gauge})
        return SimpleNamespace(old=old, new=make_marks(course))

    def test_every_mark_and_column_stays(self, term):
        old, new = term.old["a1", RAINFLOW], term.new.rows["a1", RAINFLOW]
        assert list(new) == [*old, "platform_name"] and old["score"] == "14.0"
        assert new == old | {"raw_score": "17.0", "score": "17.0", "platform_name": ""}

    def test_the_download_takes_over_the_marks_of_moodles_folder(self, term):
        assert term.old[self.FOLDER, GAUGE]["score"] == "12.0"
        assert (
            term.new.students == {"a1", "ab123"} and term.new.scores["ab123", GAUGE] == "16.0"
        )
        assert "from 14 to 16" in term.new.printed and "since you marked" not in term.new.to_do
