"""Made-up work on the assignments, for the tests of marking."""

import copy
import io
import zipfile
from pathlib import Path

import nbformat

from course.assignments import is_answer, read_assignments

ROOT = Path(__file__).parents[1]
ASSIGNMENTS = read_assignments()
BY_HAND, RAINFLOW, BOUND, GAUGE, EXTENSION, TOWER = ASSIGNMENTS


def text_of(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells)


def solution(name, cell, *changes):
    """Return the source's answer, with each (right, wrong) of `changes` made in it."""
    (text,) = [each.source for each in ASSIGNMENTS[name].source.cells if each.id == cell]
    for right, wrong in changes:
        assert right in text
        text = text.replace(right, wrong)
    return text


def filled_in(name, typed="ab123", solved=True, blank=None, **answers):
    """Return the students' notebook with the source's solutions, and then with `answers`."""
    assignment = ASSIGNMENTS[name]
    notebook = copy.deepcopy(blank or assignment.source)
    if blank is None:
        notebook.cells = copy.deepcopy(list(assignment.blank.values()))
    assert answers.keys() <= assignment.blank.keys()
    answers = {"student": f"student = {typed!r}"} | answers
    for cell in filter(is_answer, notebook.cells if solved else []):
        cell.source = answers.get(cell.id, solution(name, cell.id))
    return notebook


def place(notebook, cell):
    return [each.id for each in notebook.cells].index(cell)


def duplicate(notebook, cell, text=None, below=None):
    """Copy a cell as JupyterLab does: with its metadata, under a new id."""
    twin = copy.deepcopy(notebook.cells[place(notebook, cell)])
    twin.id, twin.source = f"copy-{len(notebook.cells)}", text or twin.source
    notebook.cells.insert(place(notebook, below or cell) + 1, twin)


def delete(notebook, *cells):
    notebook.cells = [cell for cell in notebook.cells if cell.id not in cells]


def add(notebook, below, text, kind="code"):
    new = getattr(nbformat.v4, f"new_{kind}_cell")
    notebook.cells.insert(place(notebook, below) + 1, new(text))


def retype(notebook, cell, kind):
    old = notebook.cells[place(notebook, cell)]
    new = getattr(nbformat.v4, f"new_{kind}_cell")
    notebook.cells[place(notebook, cell)] = new(old.source, id=old.id, metadata=old.metadata)


def hand_in(course, student, path, notebook):
    """Save a notebook in submitted/. `path` is an assignment's name, or a path of any kind."""
    path = f"{path}/{path}.ipynb" if path in ASSIGNMENTS else path
    file = course / "submitted" / student / path
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(nbformat.v4.writes(notebook), "utf-8")
    return file


def zipped(files):
    """Return a zip of notebooks, texts or bytes, by their names."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, nbformat.v4.writes(file) if isinstance(file, dict) else file)
    return content.getvalue()


def download(course, assignment, files, name="submissions.zip"):
    """Save a platform's zip in downloaded/."""
    path = course / "downloaded" / assignment / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(zipped(files))
    return path


def moodle(name, number, file="work.ipynb"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def state(course, *lines):
    (course / "downloaded/ids.txt").write_text("\n".join(lines), "utf-8")
