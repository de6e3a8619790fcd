"""Executing one notebook through papermill, with nothing of the machine left in it."""

import io
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbformat import NotebookNode
from tqdm import tqdm

from .protocol import BATCH_VARIABLE, PROGRESS

CELL_TIMEOUT = 1800  # seconds


class NotebookError(ValueError):
    """A notebook did not run to its end."""


class _Progress(io.StringIO):
    """Takes what a notebook prints, and shows the lines that report progress."""

    def write(self, text: str) -> int:
        for line in text.splitlines():
            if line.startswith(PROGRESS):
                tqdm.write(f"      {line}", file=sys.stderr)
        return len(text)


def read_notebook(path: Path) -> NotebookNode:
    """Read a notebook; an error names the file."""
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise NotebookError(f"{path.name} is not a valid notebook") from error
    return notebook


def _literal(path: Path) -> str:
    """Protect a path from papermill, which takes braces as places for parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")


def execute(
    path: Path,
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    label: str | None = None,
) -> NotebookNode:
    """Run a notebook in its own folder and return it; the file stays as it is.

    `environment` is added to that of the kernel. With a `label`, progress is shown.
    """
    original, cause = read_notebook(path), None
    bar = {"desc": label, "bar_format": "{desc} {bar:20} {n}/{total} cells, {elapsed}"}
    with tempfile.TemporaryDirectory() as scratch, _environment(environment):
        result = Path(scratch, path.name)
        try:
            papermill.execute_notebook(
                _literal(path.resolve()),
                _literal(result),
                dict(parameters),
                cwd=path.resolve().parent,
                kernel_name="python3",
                progress_bar=bar if label else False,
                stdout_file=_Progress(),
                execution_timeout=CELL_TIMEOUT,
                extra_arguments=["--log-level=ERROR", "--HistoryManager.enabled=False"],
            )
        except Exception as error:  # a cell raised or timed out, or the kernel died
            if not result.exists():
                raise NotebookError(f"{path.name} did not start: {error}") from error
            cause = error
        notebook = read_notebook(result)
    _raise_on_failure(path.name, notebook, cause)
    notebook.metadata = original.metadata
    for cell in notebook.cells:
        _tidy(cell)
    return notebook


def _raise_on_failure(name: str, notebook: NotebookNode, cause: Exception | None) -> None:
    """Name the first code cell that failed, by the number that Jupyter shows beside it."""
    code = [c for c in notebook.cells if c.cell_type == "code" and c.source.strip()]
    own = [c for c in code if "injected-parameters" not in c.metadata.get("tags", [])]
    started = [cell for cell in own if cell.metadata.papermill.start_time]
    for number, cell in enumerate(started, 1):
        errors = [f"{out.ename}: {out.evalue}" for out in cell.outputs if "ename" in out]
        if errors or (cause and number == len(started)):
            reason = (errors[0] if errors else str(cause)).strip().partition("\n")[0]
            opening = cell.source.strip().partition("\n")[0]
            raise NotebookError(f"{name}, cell {number} ({opening}): {reason}") from cause
    if cause:
        raise NotebookError(f"{name}: {cause}") from cause


def _tidy(cell: NotebookNode) -> None:
    """Remove times and random ids, and join printed text however it happened to arrive."""
    cell.metadata.pop("papermill", None)
    cell.metadata.pop("execution", None)
    if not cell.metadata.get("tags"):
        cell.metadata.pop("tags", None)
    elif "injected-parameters" in cell.metadata.tags:
        cell.id = "injected-parameters"
    outputs = cell.get("outputs", [])
    for i in range(len(outputs) - 1, 0, -1):
        if "name" in outputs[i] and outputs[i].name == outputs[i - 1].get("name"):
            outputs[i - 1].text += outputs.pop(i).text


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update({**variables, BATCH_VARIABLE: "1"})
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
