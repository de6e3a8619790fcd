"""From what the user asks for to the jobs that will do it, or to a clear error."""

import ast
import math
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from ...checks import check_choice
from ..protocol import FigureOptions
from ..record import Record, notes
from .job import Job
from .runner import NotebookError, read_notebook


class Request(NamedTuple):
    """The options of ``fatiguelib reproduce``, whose help explains each."""

    only: Sequence[str]
    figures: Sequence[str]
    parameters: Sequence[tuple[str, str]]
    format: str
    width: float | None
    data: bool
    output: Path | None
    jobs: int
    accept: bool


def plan(record: Record, request: Request) -> tuple[list[Job], list[NotebookError]]:
    """Return the jobs, and an error for each notebook that is wanted but cannot be read."""
    paths = numbered(record.root)
    if not paths:
        raise ValueError(
            f"there are no notebooks in {record.root / 'notebooks'}; "
            "to get them, name a folder to put them in"
        )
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
            raise ValueError(
                f"unknown figure {given!r}; choose from {', '.join(sorted(near or makers))}"
            )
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
