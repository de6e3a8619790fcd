"""Executing notebooks through papermill, with nothing of the machine left in them."""

import logging
import os
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from tqdm import tqdm

from ..protocol import PROGRESS, isolated

CELL_TIMEOUT = 1800  # seconds
KERNEL_OPTIONS = (
    "--log-level=ERROR",
    "--HistoryManager.enabled=False",
    # Left as it is, the garbage collector takes half a second of every notebook.
    "--IPKernelApp.code_to_run=import gc; gc.set_threshold(100_000); del gc",
)
T = TypeVar("T")

logging.getLogger("papermill").addHandler(logging.NullHandler())  # we report its errors


class NotebookError(ValueError):
    """A notebook did not run to its end."""


def read_notebook(path: Path) -> NotebookNode:
    """Read a notebook; an error names the file."""
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            _ = cell.cell_type, cell.source.strip(), cell.metadata.get("tags")  # or it raises
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise NotebookError(f"{path.name} is not a valid notebook") from error
    return notebook


def take_warnings(notebook: NotebookNode) -> list[str]:
    """Remove and return what went to stderr: it is about this machine, not about the book."""
    taken = []
    for outputs in (cell.get("outputs", []) for cell in notebook.cells):
        taken += [out.text.strip() for out in outputs if out.get("name") == "stderr"]
        outputs[:] = [out for out in outputs if out.get("name") != "stderr"]
    return taken


class Runner(ThreadPoolExecutor):
    """Threads to run notebooks on, each in a kernel of this interpreter.

    With a `label`, a bar in the terminal counts the `cells`. Leaving the ``with`` block,
    as by Ctrl-C, ends every kernel.
    """

    def __init__(self, threads: int, cells: int, label: str | None) -> None:
        super().__init__(threads)
        # On Windows, pyzmq says that it starts a thread of its own. That is no fault.
        warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)
        self._stopped = threading.Event()
        self._kernels: list[AsyncKernelManager] = []
        form = "{bar:20} {n}/{total} cells, {elapsed}  {desc}"
        hidden = None if label else True  # None leaves it to tqdm to look for a terminal
        self._bar = tqdm(total=cells, desc=label, bar_format=form, leave=False, disable=hidden)

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self.shutdown(wait=False, cancel_futures=True)
        for kernel in self._kernels:
            if process := getattr(kernel.provisioner, "process", None):
                process.kill()
        self.shutdown()
        self._bar.close()

    def run(
        self,
        path: Path,
        notebook: NotebookNode,
        parameters: Mapping[str, Any],
        environment: Mapping[str, str],
    ) -> NotebookNode:
        """Run a copy of `notebook` in the folder of `path`."""
        started: list[NotebookNode] = []
        progress = partial(_show_progress, path.stem)

        def on_cell_start(cell: NotebookNode, **_: Any) -> None:
            if self._stopped.is_set():
                raise NotebookError("interrupted")
            if "injected-parameters" not in cell.metadata.get("tags", []):
                self._bar.update()
                if cell.cell_type == "code" and cell.source.strip():
                    started.append(cell)

        # On Windows, a kernel that is still ending keeps its files from being deleted.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            variables = isolated(os.environ, Path(scratch)) | dict(environment)
            try:
                executed: NotebookNode = papermill.execute_notebook(
                    notebook,
                    None,
                    dict(parameters),
                    kernel_name="python3",
                    language="python",
                    kernel_manager_class=self._manager(variables, Path(scratch)),
                    resources={"metadata": {"path": str(path.resolve().parent)}},
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    on_cell_start=on_cell_start,
                    stdout_file=SimpleNamespace(write=progress, flush=sys.stderr.flush),
                    execution_timeout=CELL_TIMEOUT,
                    iopub_timeout=CELL_TIMEOUT,  # by default, a stall of 4 s can fail a cell
                    shutdown_kernel="immediate",
                    extra_arguments=list(KERNEL_OPTIONS),
                )
            except Exception as error:  # a cell raised or timed out, or the kernel died
                raise _failure(path.name, started, error) from error
        if started and _errors(started[-1]):  # papermill takes sys.exit() for success
            raise _failure(path.name, started, None)
        executed.metadata = notebook.metadata
        for cell in executed.cells:
            _make_repeatable(cell)
        return executed

    def _manager(self, variables: dict[str, str], scratch: Path) -> type[AsyncKernelManager]:
        """Return a kernel manager that starts this Python, whatever kernels are installed."""
        kernels = self._kernels

        class OwnKernel(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                # Kernels that start together could pick one port. Socket files cannot clash.
                if sys.platform != "win32" and len(bytes(scratch)) < 90:
                    self.transport, self.ip = "ipc", str(scratch / "kernel")
                kernels.append(self)
                await super().start_kernel(**options, env=variables)

        return OwnKernel


def execute(
    path: Path,
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    label: str | None = None,
) -> NotebookNode:
    """Run a notebook in its own folder and return it; the file stays as it is.

    `environment` is added to that of the kernel. With a `label`, progress is shown.
    """
    notebook = read_notebook(path)
    with Runner(1, len(notebook.cells), label) as runner:
        running = runner.submit(runner.run, path, notebook, parameters, environment)
        return next(as_finished([running])).result()


def as_finished(futures: Iterable[Future[T]]) -> Iterator[Future[T]]:
    """Yield each as it finishes. Wait in short spells: on Windows, Ctrl-C ends no wait."""
    waiting = set(futures)
    while waiting:
        finished, waiting = wait(waiting, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from finished


def _show_progress(notebook: str, printed: str) -> None:
    """Pass on to the terminal those lines of a notebook that report progress."""
    for line in printed.splitlines():
        if line.startswith(PROGRESS):
            tqdm.write(f"      {notebook} {line}", file=sys.stderr)


def _errors(cell: NotebookNode) -> str:
    return "\n".join(f"{out.ename}: {out.evalue}" for out in cell.outputs if "ename" in out)


def _failure(name: str, started: list[NotebookNode], cause: Exception | None) -> NotebookError:
    """Name the code cell that failed, by the number that Jupyter shows beside it."""
    if not started:
        return NotebookError(f"{name} did not start: {_first_line(str(cause))}")
    reason = _first_line(_errors(started[-1]) or str(cause))
    opening = _first_line(started[-1].source)
    return NotebookError(f"{name}, cell {len(started)} ({opening}): {reason}")


def _first_line(text: str) -> str:
    return text.strip().partition("\n")[0]


def _make_repeatable(cell: NotebookNode) -> None:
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
