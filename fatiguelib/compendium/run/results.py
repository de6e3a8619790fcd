"""Putting the results of a run in place. Each way returns the files for the user to open."""

import platform
import warnings
from base64 import b64decode
from contextlib import suppress
from dataclasses import asdict
from io import BytesIO
from pathlib import Path

import nbformat
import numpy as np
from PIL import Image

from ..files import write
from ..layout import BOOK
from ..protocol import PLAYING
from ..record import (
    Entry,
    Notebook,
    Record,
    as_json,
    digest,
    file_digest,
    inputs,
    notes,
    outputs,
)
from . import first_release
from .gallery import claims_csv, gallery
from .job import Job, Result
from .ledger import Ledger, open_ledger
from .runner import NotebookError, read_notebook
from .selection import defaults, numbered

GALLERY, EDITED = "figures/README.md", "runs/edited"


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
        record.accept_book(_write_gallery(ledger))
    return [root / GALLERY]


def refresh(job: Job, result: Result, root: Path) -> list[Path]:
    """Write results in the book as far as they match the record, and else in runs/edited."""
    name, new, aside = job.path.name, result.entry, root / EDITED
    with open_ledger(root) as ledger:
        old, reason = ledger.record.entries.get(name), job.edit
        if old and not reason and (new.claims, new.exhibits) != (old.claims, old.exhibits):
            reason = f"{name} gives other numbers than are on record"
            new.note = f"Not the record: {reason}."
        if reason:
            warnings.warn(f"{reason}, so the record stays as it is; see {aside}", stacklevel=2)
            return export(job, result, root, aside)

        _write_figures(ledger, job, result, root)
        _write_gallery(ledger)
        known = old or Record(BOOK).entries.get(name) or new
        unedited = new.text in (known.text, first_release.FILES.get(f"notebooks/{name}"))
        if not unedited or file_digest(job.path) != new.text:  # it may be saved while it runs
            reason = f"{name} is edited"
        elif old and new.printed != old.printed:
            reason = f"{name} prints other text than is on record"
        else:
            write(job.path, _text(result))
    if reason:
        with open_ledger(aside) as ledger:
            copy = ledger.put(f"notebooks/{name}", _text(result))
        warnings.warn(f"{reason}, so it stays as it is; see {copy}", stacklevel=2)
    return [root / GALLERY]


def export(job: Job, result: Result, root: Path, output: Path) -> list[Path]:
    """Write results to a folder of their own, and say what is amiss with them."""
    with open_ledger(output) as ledger:
        figures = _write_figures(ledger, job, result, root)
        if not job.figures.only:
            ledger.put(f"notebooks/{job.path.name}", _text(result))
            _write_gallery(ledger)
    if job.edit and output != root / EDITED:  # there, `refresh` has said so
        warnings.warn(f"{job.edit}, so these results do not speak of the source", stacklevel=2)
    for fault in notes(result.notebook, "fault"):
        warnings.warn(fault, stacklevel=2)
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


def _pictures(notebook: Notebook) -> list[dict[str, str]]:
    return [out["data"] for out in outputs(notebook) if "image/png" in out.get("data", {})]


def _look_alike(old: bytes, new: bytes) -> bool:
    """Are these two pictures whose colours differ nowhere by more than 2 in 255?"""
    with suppress(OSError):  # Pillow opens no table, PDF or SVG
        a, b = (np.asarray(Image.open(BytesIO(file)), np.int16) for file in (old, new))
        return a.shape == b.shape and bool(np.abs(a - b).max() <= 2)
    return False


def _write_gallery(ledger: Ledger) -> dict[str, str]:
    """List every notebook whose figures are in place. Return the pages' fingerprints."""
    entries = ledger.record.entries or _last_runs(ledger)
    listed = {
        name: entry
        for name, entry in sorted(entries.items())
        if all((ledger.root / "figures" / shown["file"]).exists() for shown in entry.exhibits)
    }
    pages = {"figures/claims.csv": claims_csv(listed), GALLERY: gallery(listed)}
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
