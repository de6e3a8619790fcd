"""From what the user asks for to a job for each notebook, or to a clear error; and its run."""

import ast
import copy
import json
import math
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from tqdm import tqdm

from ...checks import check_choice
from .. import first_release
from ..layout import BOOK
from ..protocol import FIGURES_VARIABLE, PLAYING, RECORDED, ROLE_VARIABLE, VARIED, FigureOptions
from ..record import Entry, Record, notes
from .pages import latex
from .runner import NotebookError, Runner, read_notebook, take_warnings


class Request(NamedTuple):
    """The options of ``fatiguelib reproduce``, whose help explains each."""

    only: Sequence[str]
    figures: Sequence[str]
    parameters: Sequence[tuple[str, str]]
    format: str
    width: float | None
    data: str | None
    output: Path | None
    jobs: int
    accept: bool


class Result(NamedTuple):
    """What a run gave."""

    notebook: NotebookNode
    files: dict[str, bytes]  #: by their path, as in figures/bierbooms/fig13.png
    entry: Entry
    versions: dict[str, str | None]
    seconds: float


@dataclass
class Job:
    """A notebook to run."""

    path: Path
    notebook: NotebookNode
    parameters: dict[str, float]  #: those that are changed
    figures: FigureOptions
    edit: str = ""  #: why its code is not the record's; empty if it is
    role: str = RECORDED  #: VARIED if its claims need not agree

    def compare(self, record: Record) -> None:
        """Find out whether this is the code from which the record was made."""
        name, now = self.path.name, Entry.of(self.notebook)
        # Without a record, a notebook is compared with the packaged one of its name.
        entry = (record if record.exists else Record(BOOK)).entries.get(name)
        if not record.exists and first_release.has_code(name, now):
            self.role = VARIED  # its seeds were drawn before the library's corrections
        elif record.exists and not entry:
            self.edit = f"{name} is new"
        elif entry and now.code != entry.code:
            self.edit = f"{name} is edited"
        elif changed := record.changed_inputs():
            self.edit = f"{changed[0]} is edited or missing"

    def run(self, runner: Runner) -> Result:
        """Run the notebook. Nothing is written but in a folder that is then removed."""
        start, notebook = time.monotonic(), copy.copy(self.notebook)
        role = PLAYING if self.edit else VARIED if self.parameters else self.role
        form = "pdf" if self.figures.format == "tex" else self.figures.format
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            saving = self.figures._replace(format=form, folder=scratch)
            environment = {ROLE_VARIABLE: role, FIGURES_VARIABLE: json.dumps(saving)}
            saved = Path(scratch, "versions.json")
            ask = f"from fatiguelib.compendium.protocol import *; save_versions({str(saved)!r})"
            notebook.cells = [*self.cells(), new_code_cell(ask)]
            executed = runner.run(self.path, notebook, self.parameters, environment)
            executed.cells.pop()
            versions = json.loads(saved.read_bytes())
            made = sorted(Path(scratch).glob("*/*"))
            files = {f"figures/{p.parent.name}/{p.name}": p.read_bytes() for p in made}
        for warning in [] if self.edit else take_warnings(executed):
            tqdm.write(f"      {self.path.stem}: {warning}", sys.stderr)
        entry = Entry.of(executed)
        if self.edit:
            entry.note = f"Your own run: {self.edit}, so nothing here tests the source."
        elif self.parameters:
            changes = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
            entry.note = f"Run with {changes}, which is not the book's own setting."
        if self.figures.format == "tex":
            files |= latex(entry, files, self.figures.width)
        return Result(executed, files, entry, versions, time.monotonic() - start)

    def cells(self) -> list[NotebookNode]:
        """Return the cells to run: all, or up to the last that names a wanted figure."""
        cells: list[NotebookNode] = self.notebook.cells
        ends = []
        for figure in self.figures.only:
            quoted = f'"{figure.partition("/")[2]}"'
            naming = [i for i, cell in enumerate(cells, 1) if quoted in cell.source]
            ends.append(max(naming, default=len(cells)))
        return cells[: max(ends, default=len(cells))]


def plan(record: Record, request: Request) -> tuple[list[Job], list[NotebookError]]:
    """Return the jobs, and an error for each notebook that is wanted but cannot be read."""
    paths = numbered(record.root)
    if not paths:
        advice = "to get them, name a folder to put them in"
        raise ValueError(f"there are no notebooks in {record.root / 'notebooks'}; {advice}")
    notebooks: dict[Path, NotebookNode] = {}
    broken: dict[Path, NotebookError] = {}
    for path in paths:
        try:
            notebooks[path] = read_notebook(path)
        except NotebookError as error:
            notebooks[path], broken[path] = NotebookNode(cells=[]), error
    # For each notebook to run, the figures that are wanted of it. None named means all.
    wanted = _find_figures(notebooks, record, request.figures)
    wanted |= {path: [] for name in request.only for path in _find_notebooks(paths, name)}
    if not wanted:
        wanted = {p: [] for p in paths if p not in broken or p.name in record.entries}
    for path in broken.keys() - wanted:
        warnings.warn(f"{broken[path]}; it is passed over", stacklevel=2)
    errors = [broken[path] for path in sorted(wanted) if path in broken]
    options = request.format, request.width, request.data
    jobs = [
        Job(path, notebooks[path], {}, FigureOptions(*options, only=wanted[path]))
        for path in sorted(wanted.keys() - broken)
    ]
    if not jobs:
        raise errors[0] if errors else next(iter(broken.values()))
    for name, text in dict(request.parameters).items():
        _set_parameter(jobs, name, text)
    return jobs, errors


def numbered(root: Path) -> list[Path]:
    """Return the notebooks of a book, in order."""
    return sorted(root.glob("notebooks/[0-9][0-9]_*.ipynb"))


def _find_notebooks(paths: Sequence[Path], name: str) -> list[Path]:
    """Find notebooks by number or by name: 5, 05, wind_turbine_loads, or the file's name."""
    stem = Path(name).stem.zfill(2)
    matches = [path for path in paths if stem in (path.stem, *path.stem.split("_", 1))]
    if not matches:
        check_choice(name, "notebook", [path.stem for path in paths])
    return matches


def _find_figures(
    notebooks: Mapping[Path, NotebookNode], record: Record, wanted: Sequence[str]
) -> dict[Path, list[str]]:
    """Find the notebook of each figure or table: bierbooms/fig13, fig13, or its file."""
    makers: dict[str, Path] = {}
    for path in sorted(notebooks, key=lambda path: path.name not in record.entries):
        entry = record.entries.get(path.name)
        for shown in entry.exhibits if entry else notes(notebooks[path], "exhibit"):
            makers.setdefault(shown["file"].rpartition(".")[0], path)
    found: dict[Path, list[str]] = {}
    for given in wanted:
        name = "/".join(Path(given).parts[-2:]).partition(".")[0]
        ending = "/" + re.sub(r"\bfig(\d)$", r"fig0\1", name.lower())
        matches = [figure for figure in makers if f"/{figure.lower()}".endswith(ending)]
        if len(matches) > 1:
            raise ValueError(f"{given} could be {' or '.join(sorted(matches))}")
        if not matches:
            source = name.partition("/")[0]
            near = [figure for figure in makers if figure.startswith(f"{source}/")]
            choices = ", ".join(sorted(near or makers))
            raise ValueError(f"unknown figure {given!r}; choose from {choices}")
        found.setdefault(makers[matches[0]], []).append(matches[0])
    return found


def _set_parameter(jobs: list[Job], name: str, text: str) -> None:
    """Check a parameter, as papermill does not, and give it to the notebooks that have it."""
    valid = set()
    for job in jobs:
        try:
            declared = _declared(job.notebook)
        except SyntaxError as error:
            advice = "write each parameter like m: float = 8"
            raise ValueError(f"{job.path.name}: {advice}") from error
        numeric = {key for key, (kind, _) in declared.items() if kind in ("int", "float")}
        valid |= numeric
        if name in numeric:
            kind, default = declared[name]
            if text != str(default) and (value := _number(name, text, kind)) != default:
                job.parameters[name] = value
    check_choice(name, "parameter", sorted(valid) or ["none: this notebook has no parameters"])


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """Return the value that a notebook gives to each of its parameters."""
    try:
        return {name: value for name, (_, value) in _declared(notebook).items()}
    except SyntaxError:  # the cell holds more than Python, and ran all the same
        return {}


def _declared(notebook: NotebookNode) -> dict[str, tuple[str, Any]]:
    """Read ``m: float = 8`` as ``{"m": ("float", 8)}``. papermill's parser skips some lines.

    A value that is no plain number or string is given as its code.
    """
    found = {}
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    for line in ast.parse("\n".join(cell.source for cell in cells)).body:
        if isinstance(line, ast.AnnAssign) and line.value:
            value = getattr(line.value, "value", None)
            if not isinstance(value, int | float | str):
                value = ast.unparse(line.value)
            found[ast.unparse(line.target)] = ast.unparse(line.annotation), value
    return found


def _number(name: str, text: str, kind: str) -> float:
    whole = kind == "int"
    try:
        value = int(text) if whole or text.isdigit() else float(text)
    except ValueError:
        value = math.nan
    if not (0 < value < math.inf or (whole and value == 0)):
        wanted = "a whole number, zero or more" if whole else "a positive number"
        raise ValueError(f"parameter {name} must be {wanted}, not {text!r}")
    return value
