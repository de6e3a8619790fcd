"""Running the notebooks of a compendium side by side: ``fatiguelib reproduce``."""

import sys
import warnings
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import as_completed
from contextlib import closing
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from ...checks import check_choice
from ...workers import cores
from ..files import write as write
from ..protocol import FORMATS
from ..record import Record, records
from . import results, selection
from .job import Finish, Job, Result
from .runner import NotebookError, Runner, progress_bar, read_notebook


def reproduce(
    root: Path,
    only: Sequence[str] = (),
    parameters: Mapping[str, str] | None = None,
    form: str = "png",
    output: Path | None = None,
) -> Path:
    """Run the notebooks in `root`, and return the folder that holds the figures."""
    check_choice(form, "format", FORMATS)
    return run(root, only, (), parameters or {}, Finish(form), output)[0].parent


def run(
    root: Path,
    only: Sequence[str],
    figures: Sequence[str],
    parameters: Mapping[str, str],
    finish: Finish,
    output: Path | None = None,
    *,
    jobs: int | None = None,
    accept: bool = False,
    runs: Path | None = None,
) -> list[Path]:
    """Run notebooks, and return what the user should open: galleries, or the `figures`.

    Anything but the record's own run goes to `output`, or to a folder under `runs`. One
    notebook that fails stops no other, and leaves its earlier results whole.
    """
    record = Record(root)
    planned, errors = _plan(record, only, figures, parameters, finish)
    changed = {f"{name}={value}" for job in planned for name, value in job.parameters.items()}
    label = "_".join(sorted(changed) + finish.labels()) or ("ordered" if figures else "")
    if accept and (label or output):
        raise ValueError(
            "--accept takes the notebooks as they are; it goes with --only and --jobs"
        )
    output = _destination(root, output, label, runs or root / "runs")
    if not accept:
        changed_inputs = record.changed_inputs()
        for job in planned:
            job.compare(record, changed_inputs)

    made: list[Path] = []
    with closing(_side_by_side(planned, jobs or cores())) as finished:
        for job, result in finished:
            if isinstance(result, NotebookError):
                if only or accept or not record.exists or job.path.name in record.entries:
                    errors.append(result)
                else:
                    warnings.warn(f"{result}; it is no part of the book", stacklevel=2)
            elif accept:
                results.accept(job, result, root)
                made.append(root / "figures/README.md")
            elif output is None:
                made.append(results.refresh(job, result, record) / "figures/README.md")
            else:
                files = results.deliver(job, result, root, output)
                made += files if job.figures else [output / "figures/README.md"]
                _report_faults(job, result)
    for error in errors[1:]:
        warnings.warn(str(error), stacklevel=2)
    if errors:
        raise errors[0]
    return sorted(set(made), key=lambda path: (len(path.parts), path))


def _plan(
    record: Record,
    only: Sequence[str],
    figures: Sequence[str],
    parameters: Mapping[str, str],
    finish: Finish,
) -> tuple[list[Job], list[NotebookError]]:
    """Return the jobs, and an error for each notebook that is wanted but cannot be read."""
    paths = selection.numbered(record.root)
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
    whole = selection.find_notebooks(paths, only)
    ordered = selection.find_figures(notebooks, record, figures)
    if not (only or figures):
        whole = [path for path in paths if path not in broken or path.name in record.entries]
    wanted = sorted({*whole, *ordered})
    for path in broken.keys() - wanted:
        warnings.warn(f"{broken[path]}; it is passed over", stacklevel=2)
    errors = [broken[path] for path in wanted if path in broken]
    readable = {path: notebooks[path] for path in wanted if path not in broken}
    if not readable:
        raise errors[0] if errors else next(iter(broken.values()))
    changes = selection.changed_parameters(readable, parameters)
    jobs = [
        Job(path, notebook, finish, changes[path], [] if path in whole else ordered[path])
        for path, notebook in readable.items()
    ]
    return jobs, errors


def _destination(root: Path, output: Path | None, label: str, runs: Path) -> Path | None:
    """Return the folder for the results, or None if it is the book itself."""
    if output is None:
        return runs / label if label else None
    if output.resolve() == root.resolve():
        if label:
            raise ValueError(f"a run with {label} needs an output folder other than {root}")
        return None
    if Record(output).exists:
        raise ValueError(f"{output} holds a book of its own; name another output folder")
    return output


def _side_by_side(
    jobs: list[Job], at_once: int
) -> Generator[tuple[Job, Result | NotebookError], None, None]:
    """Run the jobs, and yield each as it ends. Those marked as slow start first."""
    jobs = sorted(jobs, key=lambda job: not job.notebook.metadata.get("slow"))
    width, runner = max(len(job.path.stem) for job in jobs), Runner()
    cells = sum(len(job.cells()) for job in jobs)
    with progress_bar(cells, "in all") as bar, runner.threads(at_once) as pool:
        futures = {pool.submit(job.run, runner, bar.update): job for job in jobs}
        for number, future in enumerate(as_completed(futures), 1):
            job = futures.pop(future)
            result: Result | NotebookError
            try:
                result = future.result()
                outcome = f"{result.seconds:3.0f} s"
            except NotebookError as error:
                result, outcome = error, "failed"
            tqdm.write(f"{number:2}/{len(jobs)} {job.path.stem:{width}} {outcome}", sys.stderr)
            with tqdm.external_write_mode(sys.stderr):
                yield job, result


def _report_faults(job: Job, result: Result) -> None:
    if job.edit:
        warnings.warn(f"{job.edit}, so these results do not speak of the source", stacklevel=2)
    for fault in records(result.notebook, "fault"):
        warnings.warn(fault, stacklevel=2)
    for figure in job.figures:
        if not any(name.startswith(f"figures/{figure}.") for name in result.files):
            raise NotebookError(f"{job.path.name} did not make {figure}")
