"""A compendium of two tiny notebooks, and ways to run and to edit a book."""

from contextlib import chdir
from pathlib import Path

import nbformat
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from fatiguelib.cli import main

BIERBOOMS = [path.stem for path in Path(__file__).parents[1].glob("figures/bierbooms/*.png")]
DRAW = """\
import matplotlib.pyplot as plt
from fatiguelib import plots
from fatiguelib.compendium.source import Source
plots.use_style()
paper = Source("demo")
plt.plot([0, m])
paper.figure("fig01", "A line | of slope m.")
paper.claim("Fig. 1", "Twice m", "16.0", 2 * m)"""


def write(root, name, *sources):
    cells = [new_markdown_cell(f"# {name}")]
    cells += [new_code_cell("m: float = 8  # or m = 3", metadata={"tags": ["parameters"]})]
    cells += map(new_code_cell, sources)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / "notebooks" / f"{name}.ipynb")


def make(root):
    for folder in ("notebooks", "data"):
        (root / folder).mkdir()
    (root / "data/load.txt").write_text("0 1")
    write(root, "01_draw", DRAW)
    write(root, "02_print", "print(m, flush=True)\nprint(m)")
    result = run(root, "--accept", "--jobs", "2")
    assert result.exit_code == 0, result.output
    return root


def run(root, *arguments):
    with chdir(root):  # naming the folder would lay out the whole book in it
        return CliRunner().invoke(main, ["reproduce", *arguments])


def journal_order(width):
    """Return the options that order all of Bierbooms' figures for a journal."""
    figures = [word for name in BIERBOOMS for word in ("--figure", f"bierbooms/{name}")]
    return [*figures, "--width", width, "--format", "pdf", "--data"]


def check_journal_order(root, width):
    folder = root / f"runs/pdf_{width}mm_data/figures/bierbooms"
    for suffix in ("pdf", "csv"):
        assert len(list(folder.glob(f"*.{suffix}"))) == len(BIERBOOMS) > 16


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def snapshot(root):
    paths = [path for folder in ("figures", "notebooks") for path in (root / folder).rglob("*")]
    files = [path for path in paths if path.is_file() and path.suffix != ".pyc"]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}
