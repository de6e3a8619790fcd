"""`fatiguelib reproduce`, on a compendium of two tiny notebooks."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from base64 import b64decode
from functools import partialmethod
from io import BytesIO

import psutil
import pytest
from books import DRAW, run, snapshot, write
from matplotlib.image import imread
from nbclient import NotebookClient

from fatiguelib.compendium import source
from fatiguelib.compendium.run import runner
from fatiguelib.compendium.source import ClaimError, Source, compare

pytestmark = pytest.mark.slow


def test_claims_and_gallery(root):
    assert (root / "figures/claims.csv").read_text().splitlines() == [
        "source,item,claim,published,computed,tolerance,basis,status",
        "demo,Fig. 1,Twice m,16.0,16.000,0.05,published,agrees",
    ]
    page = (root / "figures/README.md").read_text()
    assert r"![A line \| of slope m.](demo/fig01.png)" in page
    assert "../notebooks/01_draw.ipynb" in page and "| 16.0 | 16.000 |" in page


@pytest.mark.parametrize("arguments", [["--jobs", "1"], ["--only", "2", "-p", "m", "8.0"]])
def test_a_rerun_changes_no_byte(root, arguments):
    before = snapshot(root)
    result = run(root, *arguments)
    assert result.exit_code == 0 and "02_print" in result.stderr
    assert "Warning" not in result.stderr and snapshot(root) == before
    assert not any(str(root).encode() in content for content in before.values())


def test_a_figure_is_drawn_once_and_shown_at_its_usual_size(root):
    counting = """drawn = []
plt.gcf().canvas.mpl_connect("draw_event", lambda event: drawn.append(event.renderer.dpi))
plt.plot([0, m])"""
    again = "from fatiguelib.compendium.source import show\nplt.plot([0, m])\nshow()"
    report = "import gc\nprint(set(drawn), gc.get_threshold()[0])"
    write(root, "01_draw", DRAW.replace("plt.plot([0, m])", counting), again, report)
    assert run(root, "--accept", "--only", "01").exit_code == 0
    cells = runner.read_notebook(root / "notebooks/01_draw.ipynb").cells
    assert cells[-1].outputs[0].text == "{200.0} 100000\n"
    shrunk, inline = (cell.outputs[0].data for cell in cells[2:4])
    assert shrunk["text/plain"] == inline["text/plain"] and len(cells[2].outputs) == 3
    a, b = (imread(BytesIO(b64decode(data["image/png"]))) for data in (shrunk, inline))
    assert a.shape[:2] == pytest.approx(b.shape[:2], abs=3) and a.min() < 0.3


def test_a_run_depends_on_the_project_alone(root, tmp_path, monkeypatch):
    home, before = tmp_path / "home", snapshot(root)
    settings = {
        "matplotlibrc": "axes.grid: True\nbackend: svg",
        "profile_default/startup/mine.py": "print = None",
        "kernels/python3/kernel.json": '{"argv": ["false"], "display_name": "Another"}',
    }
    for name, text in settings.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    for variable in ("MATPLOTLIBRC", "IPYTHONDIR", "JUPYTER_PATH"):
        monkeypatch.setenv(variable, str(home))
    monkeypatch.setenv("PYTHONSTARTUP", str(home / "profile_default/startup/mine.py"))
    monkeypatch.setenv("MPLBACKEND", "Agg")
    shutil.rmtree(root / "figures")
    assert run(root).exit_code == 0
    assert snapshot(root) == before and b"image/png" in before["notebooks/01_draw.ipynb"]


@pytest.mark.parametrize(("form", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_changed_run_stands_apart_and_may_differ(root, form, magic):
    before = snapshot(root)
    assert run(root, "--only", "01", "-p", "m", "3.5", "--format", form).exit_code == 0
    assert snapshot(root) == before
    figures = root / f"runs/m=3.5_{form}/figures"
    assert (figures / f"demo/fig01.{form}").read_bytes().startswith(magic)
    assert "16.0,7.000,0.05,published,differs" in (figures / "claims.csv").read_text()
    assert "Run with m = 3.5" in (figures / "README.md").read_text()
    made_by = json.loads((figures.parent / "provenance.json").read_text())["01_draw.ipynb"]
    assert made_by["parameters"] == {"m": 3.5} and list(made_by["inputs"]) == ["data/load.txt"]
    assert made_by["versions"]["matplotlib"] == sys.modules["matplotlib"].__version__


def test_a_figure_to_order(root):
    before = snapshot(root)
    result = run(root, "--figure", "demo/fig1", "--width", "89", "--data", "--output", "out")
    assert result.exit_code == 0 and "fig01.png" in result.stdout
    assert snapshot(root) == before
    folder = root / "out/figures/demo"
    assert sorted(path.name for path in folder.iterdir()) == ["fig01.csv", "fig01.png"]
    assert imread(folder / "fig01.png").shape[1] == pytest.approx(89 / 25.4 * 600, abs=1)
    with (folder / "fig01.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["y"]) for row in csv.DictReader(file)] == [0, 8]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "drew"], "01_draw, 02_print"),
        (["-p", "slope", "3"], "choose from m"),
        (["-p", "m", "steep"], "positive number"),
        (["-p", "m", "nan"], "positive number"),
        (["--format", "bmp"], "'png', 'pdf', 'svg'"),
        (["--figure", "demo/fig02"], "choose from demo/fig01"),
        (["--width", "3.5"], "in mm"),
        (["--width", "nan"], "in mm"),
        (["--jobs", "0"], "x>=1"),
        (["--accept", "-p", "m", "3"], "as they are"),
    ],
)
def test_mistakes_list_what_is_valid(root, arguments, message):
    result = run(root, *arguments)
    assert result.exit_code != 0
    assert message in result.stderr and result.stderr.count("\n") == 1


def test_a_changed_run_cannot_be_aimed_at_the_committed_results(root):
    assert "other than" in run(root, "-p", "m", "3", "--output", str(root)).stderr
    shutil.copytree(root / "notebooks", root / "other/notebooks")
    assert "a book of its own" in run(root, "--output", "other").stderr


@pytest.mark.parametrize(
    "cell", ["1 / 0", "raise SystemExit(0)", "import os; os._exit(1)", "while True: pass"]
)
def test_a_failing_cell_is_named_and_spoils_nothing(root, cell, monkeypatch):
    figure = DRAW.replace("[0, m]", "[m, 0]")  # would change the earlier figure
    if "while" in cell:
        figure = "pass"
        monkeypatch.setattr(runner, "CELL_TIMEOUT", 2)
    write(root, "03_fail", figure, cell, "pass")
    before = snapshot(root)
    result = run(root, "--only", "03", "--accept")
    assert result.exit_code == 1
    assert f"03_fail.ipynb, cell 3 ({cell})" in result.stderr
    assert snapshot(root) == before


def test_output_that_is_late_is_no_failure(root, monkeypatch):
    """A machine may stall for longer than nbclient's own wait, which is cut to 0 s here."""
    impatient = partialmethod(NotebookClient.__init__, iopub_timeout=0)
    monkeypatch.setattr(NotebookClient, "__init__", impatient)
    result = run(root, "--only", "02")
    assert result.exit_code == 0, result.stderr


def test_an_unrelated_broken_notebook_is_a_warning(root):
    (root / "notebooks/03_torn.ipynb").write_text('{"cells": [')
    write(root, "04_mine", "1 / 0")
    result = run(root)
    assert result.exit_code == 0
    assert re.findall(r"Warning: (\w+)", result.stderr) == ["03_torn", "04_mine"]
    assert run(root, "--only", "03").exit_code == 1


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_gives_one_line_and_leaves_no_kernel(root):
    for name in ("03_long", "04_long"):
        write(root, name, f"open('../{name}', 'w').close()", "while True: pass")
    before = snapshot(root)
    command = [sys.executable, "-m", "fatiguelib", "reproduce", "--only", "3", "--only", "4"]
    process = subprocess.Popen(
        [*command, "--jobs", "2"],
        cwd=root,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(list(root.glob("*_long"))) < 2:  # both run at once, or this never ends
        assert process.poll() is None
        time.sleep(0.05)
    kernels = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    error = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and error.count("\n") == 1 and "Interrupted" in error
    assert kernels and not any(kernel.is_running() for kernel in kernels)
    assert snapshot(root) == before


@pytest.mark.parametrize(
    ("published", "computed", "agrees"),
    [
        ("1.25", 1.2549, True),
        ("1.25", 1.2551, False),
        (["1.00", "0.36"], [1, 0.354], False),
        ([1, 1], 1, False),
        (1, float("nan"), False),
        ({2: 1}, {2.0: 0.5}, False),
    ],
)
def test_tolerance_comes_from_the_printed_digits(published, computed, agrees):
    assert compare(published, computed, None)[-1] is agrees


def test_a_claim_that_should_agree_raises():
    Source("demo").claim("Eq. 1", "Explained", 1, 2, may_differ=True)
    with pytest.raises(ClaimError, match="Published 1; computed 2"):
        Source("demo").claim("Eq. 1", "Unexplained", 1, 2)
    with pytest.raises(ClaimError):
        Source("demo").holds("Eq. 1", "Untrue", False, "none")


def test_the_verdict_gives_the_reason_only_where_a_claim_differs(monkeypatch):
    shown = []
    monkeypatch.setattr(
        source, "display", lambda data, **_: shown.append(data["text/markdown"])
    )
    for computed in (1, 2):
        Source("demo").claim("Eq. 1", "One", 1, computed, may_differ="A *stand-in*.")
    assert shown == [
        "> **✓ Eq. 1 agrees**. One. Published 1; computed 1; tolerance 0.",
        "> **✗ Eq. 1 differs**. One. Published 1; computed 2; tolerance 0. "
        r"Why: A \*stand-in\*.",
    ]


def test_a_stand_in_that_differs_gets_its_own_mark_and_its_own_count(root):
    stand_in = 'paper.holds("Fig. 1", "Low", m < 0, "8", basis="stand-in", may_differ="Ours.")'
    slip = 'paper.claim("Eq. 1", "One", 1, 2, may_differ=True)'
    write(root, "01_draw", DRAW, stand_in, slip, 'paper.ours("Mine", True, "so")')
    result = run(root, "--accept", "--only", "01")
    counts = "1 agrees; 1 differs; 1 where our stand-in behaves differently."
    assert f"Claims of the sources: {counts}\n" in result.stderr
    shown = "> **△ Fig. 1: our stand-in behaves differently.** Low. We find: 8. Why: Ours."
    assert shown in (root / "notebooks/01_draw.ipynb").read_text("utf-8")
    assert "stand-in,differs" in (root / "figures/claims.csv").read_text("utf-8")


def test_exceptions_read_as_a_sentence_and_our_results_have_no_published_value(monkeypatch):
    notes = []
    monkeypatch.setattr(source, "_show", lambda _, note, **__: notes.append(note["claim"]))
    Source("demo").always("Eq. 1", "Always", [True] * 1000)
    Source("demo").ours("Mine", True, "2 of 2")
    assert notes[0]["computed"] == "no exception in 1,000 loads"
    assert (notes[1]["published"], notes[1]["basis"]) == ("", "ours")
    for cases in ([], [True, False]):
        with pytest.raises(ClaimError):
            Source("demo").ours_always("Untried, or untrue", cases)
