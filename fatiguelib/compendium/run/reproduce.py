"""Running the notebooks of a compendium side by side: ``fatiguelib reproduce``."""

import sys
import warnings
from concurrent.futures import as_completed
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ..record import Record
from . import results
from .job import Job
from .runner import NotebookError, Runner
from .selection import Request, plan


def reproduce(root: Path, request: Request, runs: Path) -> list[Path]:
    """Run the book in `root`, and return what the user should open: galleries, or figures.

    Anything but the record's own run goes to the request's output, or to a folder in `runs`.
    One notebook that fails stops no other, and leaves its earlier results whole.
    """
    record = Record(root)
    jobs, errors = plan(record, request)
    output = _destination(root, request, _label(jobs, request), runs)
    store = partial(results.export, output=output) if output else results.refresh
    if request.accept:
        store = results.accept
    else:
        for job in jobs:
            job.compare(record)
    jobs.sort(key=lambda job: not job.notebook.metadata.get("slow"))  # the slow start first
    width = max(len(job.path.stem) for job in jobs)
    cells = sum(len(job.cells()) + 1 for job in jobs)  # one more asks for the versions
    made: set[Path] = set()
    with Runner(request.jobs, cells, "in all") as runner:
        running = {runner.submit(job.run, runner): job for job in jobs}
        for number, future in enumerate(as_completed(running), 1):
            job = running.pop(future)
            outcome = "failed" if future.exception() else f"{future.result().seconds:3.0f} s"
            tqdm.write(f"{number:2}/{len(jobs)} {job.path.stem:{width}} {outcome}", sys.stderr)
            with tqdm.external_write_mode(sys.stderr):  # a warning must not land on the bar
                try:
                    made.update(store(job, future.result(), root))
                except NotebookError as error:
                    unlisted = record.exists and job.path.name not in record.entries
                    if unlisted and not (request.only or request.figures or request.accept):
                        warnings.warn(f"{error}; it is no part of the book", stacklevel=2)
                    else:
                        errors.append(error)
    for later in errors[1:]:
        warnings.warn(str(later), stacklevel=2)
    if errors:
        raise errors[0]
    return sorted(made, key=lambda path: (len(path.parts), path))


def _label(jobs: list[Job], request: Request) -> str:
    """Name how a run differs from the record's, as in "m=4_pdf_89mm"; empty if it does not."""
    changed = {f"{name}={value}" for job in jobs for name, value in job.parameters.items()}
    words = sorted(changed)
    if request.format != "png":
        words.append(request.format)
    if request.width:
        words.append(f"{request.width:g}mm")
    if request.data:
        words.append("data")
    return "_".join(words) or ("ordered" if request.figures else "")


def _destination(root: Path, request: Request, label: str, runs: Path) -> Path | None:
    """Return the folder for the results, or None if it is the book itself."""
    output = request.output
    if request.accept and (label or output):
        raise ValueError(
            "--accept takes the notebooks as they are; it goes with --only and --jobs"
        )
    if output is None:
        return runs / label if label else None
    if output.resolve() == root.resolve():
        if label:
            raise ValueError(f"a run with {label} needs an output folder other than {root}")
        return None
    if Record(output).exists:
        raise ValueError(f"{output} holds a book of its own; name another output folder")
    return output
