"""Running the notebooks of a compendium and putting their results in place."""

import ast
import math
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..checks import check_choice
from .gallery import claims_csv, gallery, records
from .layout import is_edited
from .protocol import FORMAT_VARIABLE, FORMATS, OUTPUT_VARIABLE
from .runner import execute, read_notebook


def reproduce(
    root: Path,
    only: Sequence[str] = (),
    parameters: Mapping[str, str] | None = None,
    form: str = "png",
    output: Path | None = None,
) -> Path:
    """Run the notebooks in `root`, and return the folder that holds the figures.

    A run with other parameters or another format goes to a folder under ``runs/``, or to
    `output`. A notebook's results replace the earlier ones only once it has run whole.
    """
    check_choice(form, "format", FORMATS)
    paths = _select(root / "notebooks", only)
    changes = _changed_parameters(paths, parameters or {})
    changed = {f"{name}={value}" for each in changes.values() for name, value in each.items()}
    label = "_".join(sorted(changed) + [form] * (form != "png"))
    scratch = bool(label) and output is None  # a folder of ours, in which nobody edits
    output = output or (root / "runs" / label if label else root)
    if label and output.resolve() == root.resolve():
        raise ValueError(f"a run with {label} needs an output folder other than {root}")
    width = max(len(path.stem) for path in paths)
    done: dict[str, NotebookNode] = {}
    try:
        for number, path in enumerate(paths, 1):
            before, title = path.read_bytes(), f"{number:2}/{len(paths)} {path.stem:{width}}"
            with tempfile.TemporaryDirectory() as staging:
                environment = {OUTPUT_VARIABLE: staging, FORMAT_VARIABLE: form}
                done[path.name] = execute(path, changes[path], environment, title)
                for file in Path(staging).glob("*/*"):
                    write(output / "figures" / file.relative_to(staging), file.read_bytes())
            target = output / "notebooks" / path.name
            if not scratch and (is_edited(target) or path.read_bytes() != before):
                target = output / "runs" / "edited" / path.name
                message = f"{path.name} is edited, so it stays as it is; see {target}"
                warnings.warn(message, stacklevel=2)
            write(target, nbformat.writes(done[path.name]) + "\n")
    finally:
        if done:
            _write_gallery(output, done)
    return output / "figures"


def write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interruption leaves no half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content.encode() if isinstance(content, str) else content)
    partial.replace(path)


def _numbered(folder: Path) -> list[Path]:
    return sorted(folder.glob("[0-9][0-9]_*.ipynb"))


def _select(folder: Path, only: Sequence[str]) -> list[Path]:
    """Find notebooks by number or by name: 5, 05, wind_turbine_loads, or the file's name."""
    paths = _numbered(folder)
    if not paths:
        raise ValueError(
            f"there are no notebooks in {folder}; to get them, name a folder to put them in"
        )
    chosen = set()
    for name in only:
        stem = Path(name).stem.zfill(2)
        matches = {path for path in paths if stem in (path.stem, *path.stem.split("_", 1))}
        if not matches:
            check_choice(name, "notebook", [path.stem for path in paths])
        chosen |= matches
    return sorted(chosen) or paths


def _changed_parameters(
    paths: Sequence[Path], given: Mapping[str, str]
) -> dict[Path, dict[str, float]]:
    """Check the parameters, as papermill does not, and give each notebook those it has."""
    declared = {path: _numeric_parameters(path) if given else {} for path in paths}
    valid = sorted({name for each in declared.values() for name in each})
    changes: dict[Path, dict[str, float]] = {path: {} for path in paths}
    for name, text in given.items():
        check_choice(name, "parameter", valid or ["none: this notebook has no parameters"])
        for path, own in declared.items():
            if name in own:
                kind, default = own[name]
                if text != str(default) and (value := _number(name, text, kind)) != default:
                    changes[path][name] = value
    return changes


def _numeric_parameters(path: Path) -> dict[str, tuple[str, float]]:
    """Return each one's type and default. papermill's own parser skips some valid lines."""
    cells = [c for c in read_notebook(path).cells if "parameters" in c.metadata.get("tags", [])]
    try:
        return {
            ast.unparse(line.target): (kind, ast.literal_eval(line.value))
            for cell in cells
            for line in ast.parse(cell.source).body
            if isinstance(line, ast.AnnAssign) and line.value
            if (kind := ast.unparse(line.annotation)) in ("int", "float")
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


def _write_gallery(output: Path, fresh: Mapping[str, NotebookNode]) -> None:
    """List every notebook whose figures are in place; `fresh` are those just run."""
    figures, done = output / "figures", {}
    for path in _numbered(output / "notebooks"):
        notebook = fresh.get(path.name) or read_notebook(path)
        if all((figures / shown["file"]).exists() for shown in records(notebook, "exhibit")):
            done[path.name] = notebook
    write(figures / "claims.csv", claims_csv(done))
    write(figures / "README.md", gallery(done))
