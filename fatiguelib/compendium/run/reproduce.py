"""``fatiguelib reproduce``: running the notebooks side by side, and storing their results."""

import platform
import sys
import warnings
from base64 import b64decode
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from io import BytesIO
from pathlib import Path

import nbformat
import numpy as np
from PIL import Image
from tqdm import tqdm

from .. import first_release
from ..files import write
from ..layout import BOOK, Ledger, open_ledger
from ..protocol import OURS, PLAYING, outcome
from ..record import Entry, Record, as_json, digest, file_digest, inputs, notes, outputs
from ..templates import render
from .gallery import gallery
from .job import Job, Request, Result, defaults, numbered, plan
from .pages import claims_csv
from .runner import NotebookError, Runner, as_finished, read_notebook

GALLERY, EDITED = "figures/README.md", "runs/edited"


def reproduce(root: Path, request: Request, runs: Path) -> list[Path]:
    """Run the book in `root`, and return what the user should open: galleries, or figures.

    A run with other settings goes to the request's output, or to a folder in `runs`.
    One notebook that fails stops no other, and leaves its earlier results whole.
    """
    record = Record(root)
    jobs, errors = plan(record, request)
    output = _destination(root, request, _label(jobs, request), runs)
    store = partial(export, output=output) if output else refresh
    if request.accept:
        store = accept
    else:
        for job in jobs:
            job.compare(record)
    jobs.sort(key=lambda job: not job.notebook.metadata.get("slow"))  # the slow start first
    width = max(len(job.path.stem) for job in jobs)
    cells = sum(len(job.cells()) + 1 for job in jobs)  # one more asks for the versions
    made: set[Path] = set()
    counts: Counter[str] = Counter()
    with Runner(request.jobs, cells, "in all") as runner:
        running = {runner.submit(job.run, runner): job for job in jobs}
        for number, future in enumerate(as_finished(running), 1):
            job = running.pop(future)
            took = "failed" if future.exception() else f"{future.result().seconds:3.0f} s"
            tqdm.write(f"{number:2}/{len(jobs)} {job.path.stem:{width}} {took}", sys.stderr)
            with tqdm.external_write_mode(sys.stderr):  # a warning must not land on the bar
                try:
                    result = future.result()
                    made.update(store(job, result, root))
                    counts.update(outcome(c) for c in result.entry.claims if c["item"] != OURS)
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
    if counts and not request.figures:  # for a figure, only a part of its notebook is run
        print(render("summary.txt", counts=counts), file=sys.stderr)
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
        raise ValueError("--accept takes notebooks as they are; it goes with --only and --jobs")
    if output is None:
        return runs / label if label else None
    if output.resolve() == root.resolve():
        if label:
            raise ValueError(f"a run with {label} needs an output folder other than {root}")
        return None
    if Record(output).exists:
        raise ValueError(f"{output} holds a book of its own; name another output folder")
    return output


def accept(job: Job, result: Result, root: Path) -> list[Path]:
    """Make a run the record of its notebook, and drop what no notebook makes any more."""
    with open_ledger(root) as ledger:
        if file_digest(job.path) != result.entry.text:
            raise NotebookError(f"{job.path.name} was saved while it ran; accept it again")
        _write_figures(ledger, job, result, root)
        write(job.path, _text(result))
        record, before = ledger.record, ledger.record.files()
        record.accept(job.path.name, result.entry)
        for name in set(record.entries) - {path.name for path in numbered(root)}:
            record.forget(name)
        for file in set(before) - set(record.files()):
            ledger.remove(file)
        record.accept_book(_write_gallery(ledger, root))
    return [root / GALLERY]


def refresh(job: Job, result: Result, root: Path) -> list[Path]:
    """Write results in the book as far as they match the record, and else in runs/edited."""
    name, new, aside = job.path.name, result.entry, root / EDITED
    with open_ledger(root) as ledger:
        old, reason = ledger.record.entries.get(name), job.edit
        if old and not reason and new.results() != old.results():
            reason = f"{name} gives other numbers than the reference results"
            new.note = f"Note that {reason}."
        if reason:
            warnings.warn(f"{reason}, so the reference results stay; see {aside}", stacklevel=2)
            return export(job, result, root, aside)

        _write_figures(ledger, job, result, root)
        _write_gallery(ledger, root)
        known = old or Record(BOOK).entries.get(name) or new
        unedited = new.text == known.text or first_release.has_text(name, new)
        if not unedited or file_digest(job.path) != new.text:  # it may be saved while it runs
            reason = f"{name} is edited"
        elif old and new.printed != old.printed:
            reason = f"{name} prints other text than in the reference results"
        else:
            write(job.path, _text(result))
    if reason:
        with open_ledger(aside) as ledger:
            copy = ledger.put(f"notebooks/{name}", _text(result))
        warnings.warn(f"{reason}, so your file stays as it is; see {copy}", stacklevel=2)
    return [root / GALLERY]


def export(job: Job, result: Result, root: Path, output: Path) -> list[Path]:
    """Write results to a folder of their own, and say what is amiss with them."""
    with open_ledger(output) as ledger:
        figures = _write_figures(ledger, job, result, root)
        if not job.figures.only:
            ledger.put(f"notebooks/{job.path.name}", _text(result))
            _write_gallery(ledger, root)
    if job.edit and output != root / EDITED:  # there, `refresh` has said so
        warnings.warn(f"{job.edit}, so these results do not test the source", stacklevel=2)
    for fault in notes(result.notebook, "fault"):
        warnings.warn(render("fault.md", fault=fault, plain=True), stacklevel=2)
    for figure in job.figures.only:
        if not any(name.startswith(f"figures/{figure}.") for name in result.files):
            raise NotebookError(f"{job.path.name} did not make {figure}")
    return figures if job.figures.only else [output / GALLERY]


def _text(result: Result) -> str:
    return str(nbformat.writes(result.notebook)) + "\n"


def _write_figures(ledger: Ledger, job: Job, result: Result, root: Path) -> list[Path]:
    """Write a run's figures and tables, and say in ``provenance.json`` what made them."""
    _keep_unchanged_pictures(ledger, job, result)
    result.entry.files = {name: digest(content) for name, content in result.files.items()}
    paths = [ledger.put(name, content) for name, content in result.files.items()]
    made_by = {
        "notebook": job.path.name,
        "code": digest("".join(result.entry.code)),
        "edited": job.edit or False,
        "parameters": defaults(job.notebook) | job.parameters,
        "format": job.figures.format,
        "width_mm": job.figures.width,
        "files": sorted(result.files),
        "versions": result.versions,
        "platform": f"{platform.system()} {platform.machine()}",
        "inputs": inputs(root),
    }
    if job.figures.only:
        for file in result.files:
            ledger.runs[file] = {"made_by": made_by | {"files": [file]}}
    else:
        ledger.runs[job.path.name] = {"made_by": made_by, "entry": asdict(result.entry)}
        for file in result.files:
            ledger.runs.pop(file, None)
    runs = {name: ledger.runs[name]["made_by"] for name in sorted(ledger.runs)}
    ledger.put("provenance.json", as_json(runs))
    return paths


def _keep_unchanged_pictures(ledger: Ledger, job: Job, result: Result) -> None:
    """Where a new picture looks the same as the one that it would replace, take the old one.

    The last bits of NumPy's results depend on the processor, and can tip the rounding of a
    pixel. Without this, a run on another machine would change committed files.
    """
    for name, content in result.files.items():
        path = ledger.root / name
        if path.exists() and ledger.is_ours(name) and _look_alike(path.read_bytes(), content):
            result.files[name] = path.read_bytes()
    for old, new in zip(_pictures(job.notebook), _pictures(result.notebook), strict=False):
        with suppress(ValueError):  # the old one is damaged
            if _look_alike(b64decode(old["image/png"]), b64decode(new["image/png"])):
                new["image/png"] = old["image/png"]


def _pictures(notebook: nbformat.NotebookNode) -> list[dict[str, str]]:
    return [out["data"] for out in outputs(notebook) if "image/png" in out.get("data", {})]


def _look_alike(old: bytes, new: bytes) -> bool:
    """Are these two pictures whose colours differ nowhere by more than 2 in 255?"""
    if old == new:
        return True
    with suppress(OSError):  # Pillow opens no table, PDF or SVG
        a, b = (np.asarray(Image.open(BytesIO(file)), np.int16) for file in (old, new))
        return a.shape == b.shape and bool(np.abs(a - b).max() <= 2)
    return False


def _write_gallery(ledger: Ledger, root: Path) -> dict[str, str]:
    """List every notebook whose figures are in place. Return the pages' fingerprints."""
    entries = ledger.record.entries or _last_runs(ledger)
    listed = {
        name: entry
        for name, entry in sorted(entries.items())
        if all((ledger.root / "figures" / shown["file"]).exists() for shown in entry.exhibits)
    }
    pages = {"figures/claims.csv": claims_csv(listed), GALLERY: gallery(listed, root)}
    for name, text in pages.items():
        ledger.put(name, text)
    return {name: digest(text) for name, text in pages.items()}


def _last_runs(ledger: Ledger) -> dict[str, Entry]:
    """Return the last run of each notebook in a folder that holds no record."""
    entries = {}
    for path in numbered(ledger.root):
        if path.name in ledger.runs:
            entries[path.name] = Entry(**ledger.runs[path.name]["entry"])
            continue
        with suppress(NotebookError):  # it was last run by hand, so its outputs must tell
            notebook = read_notebook(path)
            if PLAYING not in notes(notebook, "role"):
                entries[path.name] = Entry.of(notebook)
    return entries
