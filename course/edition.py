"""Build the students' edition in build/course/. `make course` runs this."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import nbformat

from fatiguelib.compendium.record import Record, text_digest

from .assignments import COURSE, RETIRED, read_assignments
from .marking.grader import Failure, Grader
from .prose import without_dead_links

ROOT = COURSE.parent

# With the library and its settings, pip can install the edition itself.
FOLDERS = ("fatiguelib", "notebooks", "data", "docs", "figures")
FILES = ("pyproject.toml", "requirements.txt", "LICENSE", "CITATION.cff")
# The students' README says how to install, and the rest is for teachers and authors.
PAGES = ("teaching.md", "development.md", "install.md", "performance.md")
LEFT_OUT = shutil.ignore_patterns(".*", "__pycache__", "conf.py", "static", *PAGES)


def hand_out(folder: Path) -> None:
    """Have nbgrader write the assignments, and put their tests and rubrics in its gradebook."""
    grader = Grader(COURSE)
    for name, assignment in read_assignments().items():
        shutil.copy(COURSE / "coursework.py", assignment.path.parent)
        if name not in RETIRED:
            grader.generate(assignment)
            shutil.copytree(COURSE / "release" / name, folder / name)


def copy_book(edition: Path) -> None:
    """Copy the book, less the worked solutions and any notebook that is not on record."""
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, edition / folder, ignore=LEFT_OUT)
    for file in FILES:
        shutil.copy(ROOT / file, edition)
    record = Record(edition)
    record.forget("99_solutions.ipynb")
    for path in edition.glob("notebooks/*.ipynb"):
        if path.name not in record.entries:
            path.unlink()


def mend_prose(edition: Path) -> None:
    """Mend the pages and the notebooks. Only prose changes, so the record's results hold."""
    for page in [*edition.glob("docs/*.md"), *edition.glob("data/*.md")]:
        page.write_text(without_dead_links(page.read_text("utf-8"), page.parent), "utf-8")
    record = Record(edition)
    for name, entry in record.entries.items():
        path = edition / "notebooks" / name
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = without_dead_links(cell.source, path.parent)
        nbformat.write(notebook, path)
        record.accept(name, replace(entry, text=text_digest(notebook)))


def build(edition: Path) -> None:
    """Write the edition afresh, and a zip file of it."""
    shutil.rmtree(edition, ignore_errors=True)
    copy_book(edition)
    hand_out(edition / "assignments")
    shutil.copy(COURSE / "students.md", edition / "README.md")
    mend_prose(edition)
    archive = shutil.make_archive(str(edition), "zip", edition.parent, edition.name)
    print(f"Hand out {archive}")


if __name__ == "__main__":
    try:
        build(ROOT / "build" / "course")
    except (Failure, ValueError) as error:
        sys.exit(f"The assignments could not be generated: {error}")
