"""`fatiguelib reproduce`, on a compendium of two tiny notebooks."""

from contextlib import chdir

import nbformat
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_notebook

from fatiguelib.cli import main
from fatiguelib.compendium import runner
from fatiguelib.compendium.claims import ClaimError, compare
from fatiguelib.compendium.source import Source

DRAW = """\
import matplotlib.pyplot as plt
from fatiguelib import plots
from fatiguelib.compendium.source import Source
plots.use_style()
paper = Source("demo", strict=m == 8)
plt.plot([0, m])
paper.figure("fig01", "A line | of slope m.")
paper.claim("Fig. 1", "Twice m", "16.0", 2 * m)"""


def write(root, name, *sources):
    cells = [new_code_cell("m: float = 8  # or m = 3", metadata={"tags": ["parameters"]})]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells += map(new_code_cell, sources)
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / "notebooks" / f"{name}.ipynb")


def run(root, *arguments):
    with chdir(root):  # naming the folder would lay out the whole book in it
        return CliRunner().invoke(main, ["reproduce", *arguments])


def snapshot(root):
    files = (path for folder in ("figures", "notebooks") for path in (root / folder).rglob("*"))
    return {path: path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("compendium")
    (root / "notebooks").mkdir()
    write(root, "01_draw", DRAW)
    write(root, "02_print", "print(m, flush=True)\nprint(m)")
    assert run(root).exit_code == 0
    return root


def test_claims_and_gallery(root):
    assert (root / "figures/claims.csv").read_text().splitlines() == [
        "source,item,claim,published,computed,tolerance,basis,status",
        "demo,Fig. 1,Twice m,16.0,16.000,0.05,published,agrees",
    ]
    page = (root / "figures/README.md").read_text()
    assert r"![A line \| of slope m.](demo/fig01.png)" in page
    assert "../notebooks/01_draw.ipynb" in page and "| 16.0 | 16.000 |" in page


@pytest.mark.parametrize("arguments", [["--only", "draw"], ["--only", "2", "-p", "m", "8.0"]])
def test_a_rerun_of_one_notebook_changes_no_byte(root, arguments):
    before = snapshot(root)
    result = run(root, *arguments)
    assert result.exit_code == 0 and "1/1" in result.stderr
    assert snapshot(root) == before
    assert not any(str(root).encode() in content for content in before.values())


@pytest.mark.parametrize(("form", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_changed_run_stands_apart_and_may_differ(root, form, magic):
    before = snapshot(root)
    assert run(root, "--only", "01", "-p", "m", "3.5", "--format", form).exit_code == 0
    assert snapshot(root) == before
    figures = root / f"runs/m=3.5_{form}/figures"
    assert (figures / f"demo/fig01.{form}").read_bytes().startswith(magic)
    assert "16.0,7.000,0.05,published,differs" in (figures / "claims.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "drew"], "01_draw, 02_print"),
        (["-p", "slope", "3"], "choose from m"),
        (["-p", "m", "steep"], "positive number"),
        (["-p", "m", "nan"], "positive number"),
        (["--format", "bmp"], "'png', 'pdf', 'svg'"),
    ],
)
def test_mistakes_list_what_is_valid(root, arguments, message):
    result = run(root, *arguments)
    assert result.exit_code != 0
    assert message in result.stderr and result.stderr.count("\n") == 1


def test_a_changed_run_cannot_be_aimed_at_the_committed_results(root):
    assert "other than" in run(root, "-p", "m", "3", "--output", str(root)).stderr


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
    result = run(root, "--only", "03")
    after = snapshot(root)
    (root / "notebooks/03_fail.ipynb").unlink()
    assert result.exit_code == 1
    assert f"03_fail.ipynb, cell 3 ({cell})" in result.stderr
    assert after == before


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
