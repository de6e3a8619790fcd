"""The record cannot be spoiled by playing, and nothing of the user's is replaced."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import nbformat
import pytest
from books import DRAW, edit, run, run_cells, shown_warnings, snapshot, write

from fatiguelib.compendium import files
from fatiguelib.compendium.first_release import CODE, has_code
from fatiguelib.compendium.layout import lay_out
from fatiguelib.compendium.protocol import ROLE_VARIABLE, VARIED
from fatiguelib.compendium.record import Entry, Record, notes
from fatiguelib.compendium.run.runner import execute, read_notebook

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("notebooks/01_draw.ipynb", "float = 8", "float = 40"),
        ("notebooks/01_draw.ipynb", "[0, m]", "[]"),  # the claim still comes out true
        ("data/load.txt", "1", "2"),
    ],
)
def test_playing_leaves_the_record_alone(root, file, old, new):
    edit(root / file, old, new)
    before = snapshot(root)
    result = run(root, "--only", "01")
    assert result.exit_code == 0 and f"{Path(file).name} is edited" in result.stderr
    assert snapshot(root) == before
    played = root / "runs/edited"
    assert (played / "figures/claims.csv").read_text().endswith(",playing,playing\n")
    shown = (played / "notebooks/01_draw.ipynb").read_text("utf-8")
    assert "This is your own run" in shown and "✓" not in shown


def test_a_copy_of_a_notebook_is_playing(root):
    write(root, "01_draw-Copy1", DRAW.replace("[0, m]", "[m, 0]"))
    before = snapshot(root)
    assert "is new" in run(root, "--only", "01_draw-Copy1").stderr
    assert snapshot(root) == before


def test_a_kernel_knows_without_the_runner_whether_it_is_playing(root):
    """As in JupyterLab: run all, change m and run on, then undo that and run all again."""
    write(root, "03_session", DRAW, "m = 40", DRAW, "m: float = 8  # or m = 3", DRAW, DRAW)
    session = execute(root / "notebooks/03_session.ipynb", {}, {})
    statuses = [claim["status"] for claim in notes(session, "claim")]
    assert statuses == ["agrees", "playing", "agrees", "agrees"]


def test_half_run_and_deleted_notebooks_drop_no_claims(root):
    before = snapshot(root)
    notebook = nbformat.read(root / "notebooks/01_draw.ipynb", 4)
    notebook.cells[-1].outputs = []
    nbformat.write(notebook, root / "notebooks/01_draw.ipynb")
    assert run(root, "--only", "02").exit_code == 0
    assert snapshot(root)["figures/claims.csv"] == before["figures/claims.csv"]
    (root / "notebooks/02_print.ipynb").rename(root / "aside")
    assert run(root).exit_code == 0
    (root / "aside").rename(root / "notebooks/02_print.ipynb")
    assert snapshot(root) == before


def test_a_note_in_a_notebook_stays_and_the_figures_are_made(root):
    edit(root / "notebooks/01_draw.ipynb", "# 01_draw", "# My own title")
    before = snapshot(root)
    shutil.rmtree(root / "figures")
    assert "is edited" in run(root, "--only", "01").stderr
    assert snapshot(root) == before


def test_reference_results_that_hold_no_places_still_match(root):
    """Those of the second release do not say where a claim or a figure stands."""
    path = root / "notebooks/record/01_draw.json"
    entry = json.loads(path.read_bytes())
    for note in entry["claims"] + entry["exhibits"]:
        del note["cell"], note["heading"]
    path.write_text(json.dumps(entry))
    result = run(root, "--only", "01")
    assert result.exit_code == 0 and "Warning" not in result.stderr


def test_accepting_changes_the_record_and_drops_what_is_gone(root):
    write(root, "01_draw", DRAW.replace("fig01", "fig02").replace("Twice m", "Double"))
    (root / "notebooks/02_print.ipynb").unlink()
    assert run(root, "--accept").exit_code == 0
    assert [path.name for path in root.glob("figures/demo/*")] == ["fig02.png"]
    assert "Double" in (root / "figures/claims.csv").read_text()
    assert list(Record(root).entries) == ["01_draw.ipynb"]

    edit(root / "notebooks/01_draw.ipynb", "float = 8", "float = 40")
    before = snapshot(root)
    assert "ClaimError" in run(root, "--accept").stderr
    assert snapshot(root) == before


@pytest.mark.parametrize(
    "points", [pytest.param("[]", marks=pytest.mark.play), "[0, m / 2, m + 0.1]"]
)
def test_a_figure_with_other_numbers_fails_nbval_and_is_not_recorded(root, points):
    """The change lies outside the notebook and its inputs, as one in the library would."""
    (root / "notebooks/library.py").write_text("def points(m): return [0, m / 2, m]")
    write(root, "01_draw", "from library import points", DRAW.replace("[0, m]", "points(m)"))
    assert run(root, "--only", "01", "--accept").exit_code == 0
    (root / "notebooks/library.py").write_text(f"def points(m): return {points}")
    before = snapshot(root)
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "01_draw.ipynb"]
    tested = subprocess.run(nbval, cwd=root / "notebooks", capture_output=True, text=True)
    assert "1 failed, 2 passed" in tested.stdout
    assert "other numbers than the reference results" in run(root, "--only", "01").stderr
    assert before.items() <= snapshot(root).items()


@pytest.mark.parametrize("options", [[], ["--accept"]])
@pytest.mark.parametrize(("grey", "kept"), [(101, True), (104, False)])
def test_a_picture_is_replaced_only_if_it_looks_different(root, options, grey, kept):
    """Another processor can tip the rounding of a pixel by one level."""
    colour = root / "notebooks/colour.txt"  # unknown to the record, as the processor is
    paint = "plt.gca().set_facecolor([int(open('colour.txt').read()) / 255] * 3)\nplt.plot"
    colour.write_text("100")
    write(root, "01_draw", DRAW.replace("plt.plot", paint))
    assert run(root, "--only", "01", "--accept").exit_code == 0
    before = snapshot(root)
    colour.write_text(str(grey))
    assert "Warning" not in run(root, "--only", "01", *options).stderr
    colour.write_text("100")
    changed = {name for name, content in snapshot(root).items() if content != before[name]}
    pictures = {"figures/demo/fig01.png", "notebooks/01_draw.ipynb"}
    assert changed == set() if kept else changed >= pictures


def test_files_of_the_user_s_own_are_never_replaced(root):
    assert run(root, "--only", "01", "-p", "m", "3").exit_code == 0
    edit(root / "runs/m=3/notebooks/01_draw.ipynb", '"m = 3', '"m = 5')
    edit(root / "figures/README.md", "## 01_draw", "My notes.\n\n## 01_draw")
    (root / "figures/demo/fig01.png").write_text("retouched")
    (root / "provenance.json").write_text("mine")
    own = ["figures/README.md", "figures/demo/fig01.png", "provenance.json"]
    own += ["runs/m=3/notebooks/01_draw.ipynb"]
    before = [(root / name).read_bytes() for name in own]
    warnings = (
        run(root, "--only", "01").stderr + run(root, "--only", "1", "-p", "m", "3").stderr
    )
    assert [(root / name).read_bytes() for name in own] == before
    assert warnings.count("is yours, so it stays") == 4
    assert "Twice m" in (root / "figures/README.new.md").read_text("utf-8")


def test_a_folder_without_a_record_is_refreshed_in_place(root):
    shutil.rmtree(root / "notebooks/record")
    shutil.rmtree(root / "figures")
    edit(root / "notebooks/01_draw.ipynb", "Twice m", "Double")
    result = run(root, "--only", "01")
    assert result.exit_code == 0 and "Warning" not in result.stderr
    assert "Double" in (root / "figures/claims.csv").read_text()


def test_a_full_disk_leaves_no_half_of_a_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), ".hidden.partial")

    (tmp_path / "a.csv").write_text("earlier")
    with pytest.raises(OSError, match=r"a\.csv"), files.replacing(tmp_path / "a.csv") as file:
        file.write(b"half")
        full()
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(OSError) as raised:
        lay_out(tmp_path / "book")
    assert "partial" not in raised.value.filename
    assert [path.name for path in tmp_path.rglob("*.*") if path.suffix != ".lock"] == ["a.csv"]
    assert (tmp_path / "a.csv").read_text() == "earlier"


@pytest.fixture
def first_release(tmp_path):
    """A book as release 1.0 laid it out and ran it."""
    parts = ["notebooks", "data", "docs", "figures"]
    archive = subprocess.run(
        ["git", "archive", "b5905a0", *parts], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        pytest.skip("needs the project's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(tmp_path / "book", filter="data")
    return tmp_path / "book"


def test_a_book_of_the_first_release_is_updated_but_for_its_edits(first_release):
    edited = first_release / "notebooks/01_counting_methods.ipynb"
    edit(edited, "float = 8", "float = 40")
    mine = edited.read_bytes()
    result = run(first_release, ".", "--only", "01", "--only", "07")
    assert result.exit_code == 0 and "now up to date" in result.stdout
    assert result.stderr.count("Warning") == 1 and edited.read_bytes() == mine
    ours = snapshot(ROOT)
    book = snapshot(first_release)
    assert book["notebooks/record/book.json"] == ours["notebooks/record/book.json"]
    gong = "notebooks/07_gong_counterexample.ipynb"
    assert notes(json.loads(book[gong]), "claim") == notes(json.loads(ours[gong]), "claim")
    assert not list(first_release.rglob("*.new.*"))


def test_a_book_with_an_edited_module_stays_at_its_release(first_release):
    edit(first_release / "notebooks/support/steps.py", "Showing", "Mine: showing")
    before = snapshot(first_release)
    with pytest.warns(UserWarning, match="stays at its earlier release"):
        lay_out(first_release)
    assert snapshot(first_release) == before


def test_a_book_of_the_first_release_is_run_in_place(first_release):
    shutil.copytree(
        ROOT / "notebooks/support", first_release / "notebooks/support", dirs_exist_ok=True
    )
    result = run(first_release, "--only", "07")
    assert result.exit_code == 0 and "Warning:" not in result.stderr
    assert not (first_release / "runs").exists()


@pytest.mark.parametrize("name", [n for n in CODE if n[:2] != "11"])
def test_the_notebooks_of_the_first_release_run_on_today_s_support(
    first_release, name, monkeypatch, recwarn
):
    notebook = read_notebook(first_release / "notebooks" / name)
    assert has_code(name, Entry.of(notebook))
    monkeypatch.setenv(ROLE_VARIABLE, VARIED)  # as `reproduce` runs such a notebook
    for figure in run_cells(notebook, first_release / "notebooks"):
        figure.set_layout_engine("none")  # finding the layout is slow
        figure.draw_without_rendering()
    assert shown_warnings(recwarn) == []
