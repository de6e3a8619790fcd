"""The installed package, outside the checkout. Slow: `make test-install` runs these."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from books import check_journal_order, journal_order

ROOT = Path(__file__).parents[1]
UV = Path(sys.executable).with_name("uv")
pytestmark = pytest.mark.install


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def install(source, folder):
    """Install without extras, at the pinned versions, and return the command."""
    run(UV, "venv", "--python", sys.executable, "env", cwd=folder)
    pins = ["--constraints", ROOT / "requirements.txt"]
    run(UV, "pip", "install", "--python", "env", *pins, source, cwd=folder)
    return folder / "env/bin/fatiguelib"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """A folder with a wheel in `dist`, which is installed in `env`."""
    folder = tmp_path_factory.mktemp("wheel")
    run(UV, "build", "--out-dir", folder / "dist", ROOT, cwd=folder)
    install(next(folder.glob("dist/*.whl")), folder)
    return folder


def test_a_wheel_has_the_library_and_the_book_byte_for_byte(wheel):
    """So what `make test` shows of the checkout holds for the wheel too."""
    tracked = run("git", "ls-files", "fatiguelib", "notebooks", "data", "docs", cwd=ROOT)
    with zipfile.ZipFile(next(wheel.glob("dist/*.whl"))) as archive:
        for name in tracked.stdout.splitlines():
            packed = name if name.startswith("fatiguelib/") else f"fatiguelib/book/{name}"
            assert archive.read(packed) == (ROOT / name).read_bytes(), name


def test_the_notebooks_need_no_extra(wheel):
    """All that a notebook or its support imports is there, but for the sliders' ipywidgets."""
    texts = [path.read_text("utf-8") for path in ROOT.glob("notebooks/support/**/*.py")]
    for path in ROOT.glob("notebooks/*.ipynb"):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        texts += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    pattern = r"(?m)^ *(?:import ([\w.]+)(?: as \w+)?$|from (\w[\w.]*) import )"
    modules = {plain or named for plain, named in re.findall(pattern, "\n".join(texts))}
    code = f"import {', '.join(sorted(modules - {'ipywidgets'}))}"
    assert "scipy" in code
    run(wheel / "env/bin/python", "-c", code, cwd=ROOT / "notebooks")


def test_a_wheel_makes_bierbooms_figures_at_the_width_of_a_column(wheel):
    done = run(
        wheel / "env/bin/fatiguelib", "reproduce", "my book", *journal_order("89"), cwd=wheel
    )
    assert "Warning" not in done.stderr
    check_journal_order(wheel / "my book", "89")


def test_a_git_install_keeps_an_edited_notebook(tmp_path):
    command = install(f"fatiguelib @ git+{ROOT.as_uri()}", tmp_path)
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
