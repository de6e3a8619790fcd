"""What the assignments draw, check and offer. test_schemes.py tries their marks."""

import functools
import re
import sys

import numpy as np
import pytest
import rainflow
from classroom import ASSIGNMENTS, ROOT, text_of

import fatiguelib as fl
from course import coursework
from course.assignments import RETIRED, role


def test_an_id_draws_the_same_numbers_for_ever():
    """`printf 'mean wind of ab123' | sha256sum` gives the number."""
    number = 0xEC35693349F9F225BBE586B6EAAC5074823A91278A5314CD1CC098377A8AA41F
    assert coursework.tower_of(" AB123 ").mean_wind == (70 + number % 31) / 10


def test_neighbours_differ_and_each_has_something_to_count():
    ids = [f"s{number}" for number in range(60)]
    for of in (coursework.samples_of, coursework.blocks_of, coursework.site_of):
        assert len({str(of(student)) for student in ids}) == len(ids)
    tallies = {str(rainflow.count_cycles(coursework.load_of(student))) for student in ids}
    assert len(tallies) == len(ids)
    for load in map(coursework.load_of, ids):
        assert len(list(rainflow.reversals(load))) == 10
        assert fl.count_rainflow(load).tally() != fl.count_simple_range(load).tally()


@pytest.mark.parametrize("student", ["", " ", 123, None])
def test_a_missing_id_is_named(student):
    with pytest.raises(ValueError, match="give your id in quotes"):
        coursework.load_of(student)


def hiding_errors(load):
    try:
        return fl.find_reversals(load)
    except Exception:
        return []


@pytest.mark.parametrize(
    "function",
    [
        fl.count_rainflow,
        functools.partial(fl.count_rainflow, residue="repeat"),
        lambda load: map(fl.find_reversals, [load]),
        lambda load: np.apply_along_axis(fl.find_reversals, 0, load),
        lambda load: coursework.suspect(load) and fl.find_reversals(load),
        hiding_errors,
        rainflow.count_cycles,
        rainflow.reversals,
    ],
)
def test_a_call_to_a_counter_is_seen(function):
    with pytest.raises(AssertionError, match="write this yourself"):
        coursework.unaided(function, [0, 5, 2, 6])
    assert sys.getprofile() is None


def test_numpy_printing_and_a_given_routine_are_allowed():
    def rainflow(load):
        print(load)
        return np.ptp(load) + coursework.suspect(load)

    assert coursework.unaided(rainflow, [0, 2]) == 2 + 0.5 * 2**3


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_each_assignment_has_twenty_marks_and_a_rubric_for_each_written_answer(name):
    cells = ASSIGNMENTS[name].source.cells
    marked = [cell for cell in cells if role(cell).get("grade")]
    assert sum(cell.metadata.nbgrader.points for cell in marked) == 20
    rubrics = [cell.source for cell in cells if "MARK SCHEME" in cell.source]
    offered = [sum(map(int, re.findall(r"^- (\d):", text, re.M))) for text in rubrics]
    assert offered == [c.metadata.nbgrader.points for c in marked if c.cell_type == "markdown"]


@pytest.mark.parametrize("name", sorted(ASSIGNMENTS.keys() - RETIRED))
def test_each_assignment_asks_for_the_id(name):
    assert 'student = "ab123"\n# YOUR CODE HERE' in ASSIGNMENTS[name].blank["student"].source


def test_the_syllabus_names_figures_and_exercises_that_exist():
    page = (ROOT / "docs/teaching.md").read_text("utf-8")
    meetings = "\n".join(re.findall(r"^\| \d \|.*", page, re.M))
    figures = re.findall(r"`(\w+/\w+)`", meetings)
    assert figures and [f for f in figures if not (ROOT / f"figures/{f}.png").exists()] == []
    for chapter, number in re.findall(r" (\d+)\.(\d)", meetings):
        (path,) = ROOT.glob(f"notebooks/{int(chapter):02}_*.ipynb")
        assert f"{chapter}.{number}**" in text_of(path)


def test_the_stated_hours_agree():
    pages = [
        (ROOT / page).read_text("utf-8") for page in ("docs/teaching.md", "course/students.md")
    ]
    for name in ASSIGNMENTS.keys() - RETIRED:
        (hours,) = re.findall(r"about (\S+) hours", ASSIGNMENTS[name].blank["title"].source)
        for page in pages:
            assert re.search(rf"^\|.*{name}.*\| {hours} ", page, re.M)
