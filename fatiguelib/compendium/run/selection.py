"""From what the user asks for to notebooks, figures and parameters, or a clear error."""

import ast
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from nbformat import NotebookNode

from ...checks import check_choice
from ..record import Record, records


def numbered(root: Path) -> list[Path]:
    """Return the notebooks of a book, in order."""
    return sorted(root.glob("notebooks/[0-9][0-9]_*.ipynb"))


def find_notebooks(paths: Sequence[Path], only: Sequence[str]) -> list[Path]:
    """Find notebooks by number or by name: 5, 05, wind_turbine_loads, or the file's name."""
    chosen = set()
    for name in only:
        stem = Path(name).stem.zfill(2)
        matches = {path for path in paths if stem in (path.stem, *path.stem.split("_", 1))}
        if not matches:
            check_choice(name, "notebook", [path.stem for path in paths])
        chosen |= matches
    return sorted(chosen)


def find_figures(
    notebooks: Mapping[Path, NotebookNode], record: Record, wanted: Sequence[str]
) -> dict[Path, list[str]]:
    """Find the notebook of each figure or table: bierbooms/fig13, fig13, or its file."""
    makers: dict[str, Path] = {}
    for path in sorted(notebooks, key=lambda path: path.name not in record.entries):
        entry = record.entries.get(path.name)
        for shown in entry.exhibits if entry else records(notebooks[path], "exhibit"):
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


def changed_parameters(
    notebooks: Mapping[Path, NotebookNode], given: Mapping[str, str]
) -> dict[Path, dict[str, float]]:
    """Check the parameters, as papermill does not, and give each notebook those it has."""
    declared = {path: _numeric(path, book) for path, book in notebooks.items() if given}
    valid = sorted({name for each in declared.values() for name in each})
    changes: dict[Path, dict[str, float]] = {path: {} for path in notebooks}
    for name, text in given.items():
        check_choice(name, "parameter", valid or ["none: this notebook has no parameters"])
        for path, own in declared.items():
            if name in own:
                kind, default = own[name]
                if text != str(default) and (value := _number(name, text, kind)) != default:
                    changes[path][name] = value
    return changes


def _parameter_lines(notebook: NotebookNode) -> dict[str, ast.AnnAssign]:
    """Return the typed lines of the parameters cell. papermill's parser skips some."""
    lines = {}
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            for line in ast.parse(cell.source).body:
                if isinstance(line, ast.AnnAssign):
                    lines[ast.unparse(line.target)] = line
    return lines


def defaults(notebook: NotebookNode) -> dict[str, object]:
    """Return each parameter's value in a notebook; as text, where it is not a number."""
    try:
        lines = _parameter_lines(notebook)
    except SyntaxError:  # the cell holds more than Python, and ran all the same
        return {}
    values: dict[str, object] = {}
    for name, line in lines.items():
        if isinstance(line.value, ast.Constant) and isinstance(
            line.value.value, int | float | str
        ):
            values[name] = line.value.value
        elif line.value:
            values[name] = ast.unparse(line.value)
    return values


def _numeric(path: Path, notebook: NotebookNode) -> dict[str, tuple[str, float]]:
    """Return the type and the default of each parameter that is a number."""
    try:
        return {
            name: (kind, ast.literal_eval(line.value))
            for name, line in _parameter_lines(notebook).items()
            if line.value and (kind := ast.unparse(line.annotation)) in ("int", "float")
        }
    except (SyntaxError, ValueError) as error:
        raise ValueError(f"{path.name}: write each parameter like m: float = 8") from error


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
