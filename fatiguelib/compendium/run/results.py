"""Putting the results of a run in place: on the record, or beside it."""

import platform
import warnings
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

import nbformat

from ..files import write
from ..layout import is_edited
from ..protocol import PLAYING
from ..record import Entry, Record, digest, inputs, records
from .gallery import claims_csv, gallery
from .job import Job, Result
from .ledger import FIRST_RELEASE, Folder
from .runner import NotebookError, read_notebook
from .selection import defaults, numbered

PACKAGES = ("fatiguelib", "numpy", "scipy", "pandas", "numba", "matplotlib", "papermill")


def deliver(job: Job, result: Result, root: Path, output: Path) -> list[Path]:
    """Write a run's results to a folder that holds no record, and return the figures."""
    with Folder(output) as folder:
        files = [folder.put(name, content) for name, content in result.files.items()]
        _note_run(folder, job, result, root)
        if not job.figures:
            folder.put(f"notebooks/{job.path.name}", _text(result))
            _write_gallery(folder, _runs(folder))
    return files


def refresh(job: Job, result: Result, record: Record) -> Path:
    """Write a run's results in the book itself, as far as they are those on record.

    The rest goes to ``runs/edited/``. Returns the folder that took the figures.
    """
    name, new, aside = job.path.name, result.entry, record.root / "runs" / "edited"
    old, reason = record.entries.get(name), job.edit
    if old and not reason and (new.claims, new.exhibits) != (old.claims, old.exhibits):
        reason = f"{name} gives other numbers than are on record"
        new.note = f"Not the record: {reason}."
    if reason:
        deliver(job, result, record.root, aside)
        warnings.warn(f"{reason}, so the record stays as it is; see {aside}", stacklevel=2)
        return aside

    with Folder(record.root) as folder:
        for file, content in result.files.items():
            folder.put(file, content)
        _note_run(folder, job, result, record.root)
        _write_gallery(folder, record.entries if record.exists else _runs(folder))
        saved_meanwhile = folder.fingerprint(f"notebooks/{name}") != new.text
    if old:
        is_recorded = new.text == old.text
    else:
        first = FIRST_RELEASE["files"].get(f"notebooks/{name}")
        is_recorded = new.text == first or not is_edited(job.path)
    if saved_meanwhile or not is_recorded:
        reason = f"{name} is edited"
    elif old and new.printed != old.printed:
        reason = f"{name} prints other text than is on record"
    if reason:
        with Folder(aside) as folder:
            copy = folder.put(f"notebooks/{name}", _text(result))
        warnings.warn(f"{reason}, so it stays as it is; see {copy}", stacklevel=2)
    else:
        write(job.path, _text(result))
    return record.root


def accept(job: Job, result: Result, root: Path) -> None:
    """Make a run the record of its notebook, and drop what no notebook makes any more."""
    with Folder(root) as folder:
        if folder.fingerprint(f"notebooks/{job.path.name}") != result.entry.text:
            raise NotebookError(f"{job.path.name} was saved while it ran; accept it again")
        for file, content in result.files.items():
            folder.put(file, content)
        write(job.path, _text(result))
        _note_run(folder, job, result, root)
        record = Record(root)
        before = record.files()
        record.accept(job.path.name, result.entry)
        for name in set(record.entries) - {path.name for path in numbered(root)}:
            record.forget(name)
        for file in set(before) - set(record.files()):
            folder.remove(file)
        record.accept_book(_write_gallery(folder, record.entries))


def _text(result: Result) -> str:
    return str(nbformat.writes(result.notebook)) + "\n"


def _note_run(folder: Folder, job: Job, result: Result, root: Path) -> None:
    """Say in ``provenance.json`` what made the files of this folder. It holds no date."""
    made_by = {
        "notebook": job.path.name,
        "code": digest("".join(result.entry.code)),
        "edited": job.edit or False,
        "parameters": defaults(job.notebook) | job.parameters,
        "format": job.finish.form,
        "width_mm": job.finish.width,
        "files": sorted(result.files),
        "versions": _versions(),
        "platform": f"{platform.system()} {platform.machine()}",
        "inputs": inputs(root),
    }
    if job.figures:
        for file in result.files:
            folder.runs[file] = {"made_by": made_by | {"files": [file]}}
    else:
        folder.runs[job.path.name] = {"made_by": made_by, "entry": asdict(result.entry)}
        for file in result.files:
            folder.runs.pop(file, None)
    runs = {name: folder.runs[name]["made_by"] for name in sorted(folder.runs)}
    folder.put_json("provenance.json", runs)


@cache
def _versions() -> dict[str, str | None]:
    """Return the versions of Python and of the main packages; None for one that is absent."""
    installed = {package.name.lower(): package.version for package in distributions()}
    return {"python": platform.python_version()} | {
        name: installed.get(name) for name in PACKAGES
    }


def _runs(folder: Folder) -> dict[str, Entry]:
    """Return the last run of each notebook in a folder that holds no record."""
    entries = {}
    for path in numbered(folder.root):
        if path.name in folder.runs:
            entries[path.name] = Entry(**folder.runs[path.name]["entry"])
            continue
        try:  # it was run before there was a ledger
            notebook = read_notebook(path)
        except NotebookError:
            continue
        if PLAYING not in records(notebook, "role"):
            entries[path.name] = Entry.of(notebook)
    return entries


def _write_gallery(folder: Folder, entries: Mapping[str, Entry]) -> dict[str, str]:
    """List every notebook whose figures are in place. Return the pages' fingerprints."""
    figures = folder.root / "figures"
    listed = {
        name: entries[name]
        for name in sorted(entries)
        if all((figures / shown["file"]).exists() for shown in entries[name].exhibits)
    }
    pages = {"figures/claims.csv": claims_csv(listed), "figures/README.md": gallery(listed)}
    for name, text in pages.items():
        folder.put(name, text)
    return {name: digest(text) for name, text in pages.items()}
