"""The installed package, outside the checkout. Slow: `make test-install` runs these."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
UV = Path(sys.executable).with_name("uv")
pytestmark = pytest.mark.install


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def install(source, folder):
    """Install without extras, at the pinned versions, and in place of any earlier install."""
    options = ["--constraints", ROOT / "requirements.txt", "--reinstall-package", "fatiguelib"]
    run(UV, "pip", "install", "--python", "env", *options, source, cwd=folder)
    return folder / "env/bin/fatiguelib"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A folder with a wheel in `dist`, and an environment `env` that the tests share."""
    folder = tmp_path_factory.mktemp("wheel")
    run(UV, "build", "--out-dir", folder / "dist", ROOT, cwd=folder)
    run(UV, "venv", "--python", sys.executable, "env", cwd=folder)
    return folder


@pytest.fixture
def wheel(folder):
    return next(folder.glob("dist/*.whl"))


def test_a_wheel_has_the_library_and_the_book_byte_for_byte(wheel):
    """So what `make test` shows of the checkout holds for the wheel too."""
    tracked = run("git", "ls-files", "fatiguelib", "notebooks", "data", "docs", cwd=ROOT)
    with zipfile.ZipFile(wheel) as archive:
        for name in tracked.stdout.splitlines():
            packed = name if name.startswith("fatiguelib/") else f"fatiguelib/book/{name}"
            assert archive.read(packed) == (ROOT / name).read_bytes(), name


def test_the_notebooks_need_no_extra(wheel, folder):
    """All that a notebook or its support imports is there, but for the sliders' ipywidgets."""
    texts = [path.read_text("utf-8") for path in ROOT.glob("notebooks/support/**/*.py")]
    for path in ROOT.glob("notebooks/*.ipynb"):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        texts += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    pattern = r"(?m)^ *(?:import ([\w.]+)(?: as \w+)?$|from (\w[\w.]*) import )"
    modules = {plain or named for plain, named in re.findall(pattern, "\n".join(texts))}
    code = f"import {', '.join(sorted(modules - {'ipywidgets'}))}"
    assert "scipy" in code
    install(wheel, folder)
    run(folder / "env/bin/python", "-c", code, cwd=ROOT / "notebooks")


def test_a_wheel_makes_a_figure_to_order(wheel, folder, tmp_path):
    order = ["--figure", "bierbooms/fig12", "--width", "89", "--format", "pdf", "--data"]
    done = run(install(wheel, folder), "reproduce", "my book", *order, cwd=tmp_path)
    assert "Warning" not in done.stderr
    made = tmp_path / "my book/runs/pdf_89mm_data/figures/bierbooms"
    assert sorted(path.name for path in made.iterdir()) == ["fig12.csv", "fig12.pdf"]


def test_a_git_install_keeps_an_edited_notebook(folder, tmp_path):
    command = install(f"fatiguelib @ git+{ROOT.as_uri()}", folder)
    run(command, "reproduce", "book", "--only", "07", cwd=tmp_path)
    notebook = next(tmp_path.glob("book/notebooks/07_*.ipynb"))
    content = json.loads(notebook.read_text("utf-8"))
    content["cells"][0]["source"].append("\nMy own note.")
    notebook.write_text(json.dumps(content))
    edited = notebook.read_bytes()
    shutil.rmtree(tmp_path / "book/figures")

    assert "is edited" in run(command, "reproduce", "book", "--only", "07", cwd=tmp_path).stderr
    assert notebook.read_bytes() == edited
    assert (tmp_path / "book/figures/bierbooms/gong.png").exists()
    sample = "book/data/nrel5mw/formats/u12_20s.outb"
    run(command, "report", sample, "--channel", "rootmyb1", cwd=tmp_path)
    assert "RootMyb1" in (tmp_path / "u12_20s.html").read_text("utf-8")
