"""The book fits its course: the length of a meeting, the student's path, the solutions."""

import re
from pathlib import Path

import pytest

from fatiguelib.compendium.record import notes
from fatiguelib.compendium.run.runner import read_notebook
from support.course.answers import CAPSTONE, EXERCISES
from support.course.exercises import confirm

ROOT = Path(__file__).parents[1]
CHAPTERS = {int(p.name[:2]): read_notebook(p) for p in ROOT.glob("notebooks/[0-9]*.ipynb")}
MEETINGS = re.findall(r"^\| \d \|.*", (ROOT / "docs/teaching.md").read_text("utf-8"), re.M)
STUDENT = [0, 9, 1, 8, 10, 12, 16]
MOST_WORDS = 5000  # that a class can read in a meeting of two hours
END_OF_LESSON = "## Further reading"


def prose(number):
    cells = CHAPTERS[number].cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def lesson(number):
    return prose(number).partition(END_OF_LESSON)[0]


def figures_in_lesson(number):
    cells = []
    for cell in CHAPTERS[number].cells:
        if END_OF_LESSON in cell.source:
            break
        cells.append(cell)
    return {shown["file"] for shown in notes({"cells": cells}, "exhibit")}


def linked_chapters(text):
    return [int(number) for number in re.findall(r"\b(\d\d)_\w+\.ipynb", text)]


def between(text, start, end):
    return text.partition(start)[2].partition(end)[0]


# The opening chapter and the worksheet are all lesson.
@pytest.mark.parametrize("number", sorted(set(CHAPTERS) - {0, 13, 99}))
def test_a_chapter_says_where_its_lesson_ends(number):
    headings = re.findall(r"^## .*", prose(number), re.M)
    ending = ["## What we found", "## Exercises", END_OF_LESSON, "## Where to go next"]
    assert headings[-4:] == ending


@pytest.mark.parametrize("meeting", MEETINGS, ids=lambda row: row[2])
def test_a_meeting_can_be_read_in_its_time(meeting):
    words = sum(len(lesson(number).split()) for number in linked_chapters(meeting))
    assert 0 < words <= MOST_WORDS


@pytest.mark.parametrize("meeting", MEETINGS, ids=lambda row: row[2])
def test_a_meeting_shows_only_figures_of_its_own_lessons(meeting):
    assigned = set().union(*map(figures_in_lesson, linked_chapters(meeting)))
    assert {f"{name}.png" for name in re.findall(r"`(\w+/\w+)`", meeting)} <= assigned


def test_the_students_path_is_the_same_everywhere():
    readme, index, settings = (
        (ROOT / name).read_text("utf-8")
        for name in ("README.md", "docs/index.md", "docs/conf.py")
    )
    sidebar = between(settings, "A student's path", "\n").rpartition(" in ")[2]
    paths = {
        "README": linked_chapters(between(readme, "**Student:**", "\n- ")),
        "front page": linked_chapters(between(index, "## For a student", "\n## ")),
        "sidebar": [int(number) for number in re.findall(r"\d+", sidebar)],
        "chapter 0": [0, *linked_chapters(between(prose(0), "**Student:**", "\n- "))],
        "syllabus": linked_chapters("\n".join(MEETINGS[:4])),
    }
    assert paths == dict.fromkeys(paths, STUDENT)


@pytest.mark.parametrize("exercise", [key for key in EXERCISES if key != CAPSTONE])
def test_a_solution_opens_with_an_answer_that_check_accepts(exercise):
    right = EXERCISES[exercise].answer()
    opening = re.split(r"\.\s", between(prose(99), f"**{exercise}**", "\n\n"))[0]
    words = re.sub(r"\$[^$]*\$", "", opening).replace("−", "-")  # without the formulas
    found = re.findall(r"-?\d+(?:,\d{3})*(?:\.\d+)?", words)
    numbers = [float(number.replace(",", "")) for number in found]
    if isinstance(right, dict):  # a tally, whose counts are in words
        assert set(numbers) == set(right)
    else:
        confirm(exercise, numbers if hasattr(right, "__len__") else numbers[0])
