"""The installed package, outside the checkout. Slow: `make test-install` runs these."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
UV = Path(sys.executable).with_name("uv")
pytestmark = pytest.mark.install


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def install(source, folder):
    """Install without extras, at the pinned versions, and return the command."""
    run(UV, "venv", "--python", sys.executable, "env", cwd=folder)
    pins = ["--constraints", ROOT / "requirements.txt", "--compile-bytecode"]
    run(UV, "pip", "install", "--python", "env", *pins, source, cwd=folder)
    return folder / "env/bin/fatiguelib"


def figures(root):
    return sorted(path.relative_to(root) for path in root.glob("figures/**/*.*"))


def test_a_wheel_makes_every_figure(tmp_path):
    run(UV, "build", "--out-dir", tmp_path / "dist", ROOT, cwd=tmp_path)
    command = install(next(tmp_path.glob("dist/*.whl")), tmp_path)
    run(command, "reproduce", "my book", cwd=tmp_path)
    assert figures(tmp_path / "my book") == figures(ROOT)
    claims = "figures/claims.csv"
    assert (tmp_path / "my book" / claims).read_bytes() == (ROOT / claims).read_bytes()


def test_a_git_install_keeps_an_edited_notebook(tmp_path):
    command = install(f"fatiguelib @ git+{ROOT.as_uri()}", tmp_path)
    run(command, "reproduce", "book", "--only", "05", cwd=tmp_path)
    notebook = next(tmp_path.glob("book/notebooks/05_*.ipynb"))
    content = json.loads(notebook.read_text("utf-8"))
    content["cells"][0]["source"].append("\nMy own note.")
    notebook.write_text(json.dumps(content))
    edited = notebook.read_bytes()
    shutil.rmtree(tmp_path / "book/figures")

    assert "is edited" in run(command, "reproduce", "book", "--only", "05", cwd=tmp_path).stderr
    assert notebook.read_bytes() == edited
    assert (tmp_path / "book/figures/bierbooms/fig13.png").exists()
    sample = "book/data/nrel5mw/formats/u12_20s.outb"
    run(command, "report", sample, "--channel", "rootmyb1", cwd=tmp_path)
    assert "RootMyb1" in (tmp_path / "u12_20s.html").read_text("utf-8")
