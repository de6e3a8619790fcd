"""A compendium of two tiny notebooks, and ways to run and to edit a book."""

from contextlib import chdir

import matplotlib.pyplot as plt
import nbformat
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from fatiguelib.cli import main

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


def run_cells(notebook, folder):
    """Run a notebook in this process, and return its figures.

    No kernel is started and no figure is rendered, which saves most of the time.
    """
    figures, names = [], {}

    def show():
        figures.extend(plt.figure(number) for number in plt.get_fignums())
        plt.close("all")

    with chdir(folder), plt.rc_context(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(plt, "show", show)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(compile(cell.source, cell.id, "exec"), names)
                show()
    return figures


def shown_warnings(heard):
    """Leave out any ResourceWarning: no kernel shows it, and it may be an earlier test's."""
    return [warning.message for warning in heard if warning.category is not ResourceWarning]


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def snapshot(root):
    paths = [path for folder in ("figures", "notebooks") for path in (root / folder).rglob("*")]
    files = [path for path in paths if path.is_file() and path.suffix != ".pyc"]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}
