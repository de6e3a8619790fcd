"""One run of one notebook: what is asked of it, whether it is edited, and what it gave."""

import copy
import json
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from tqdm import tqdm

from ..layout import BOOK
from ..protocol import FIGURES_VARIABLE, PLAYING, RECORDED, ROLE_VARIABLE, VARIED, FigureOptions
from ..record import Entry, Record, code_digests, digest
from . import first_release, provenance
from .runner import Runner


class Result(NamedTuple):
    """What a run gave."""

    notebook: NotebookNode
    files: dict[str, bytes]  #: by their path, as in figures/bierbooms/fig13.png
    entry: Entry
    versions: dict[str, str | None]
    seconds: float


@dataclass
class Job:
    """A notebook to run."""

    path: Path
    notebook: NotebookNode
    parameters: dict[str, float]  #: those that are changed
    figures: FigureOptions
    edit: str = ""  #: why its code is not the record's; empty if it is
    strict: bool = True  #: whether its claims must agree

    def compare(self, record: Record) -> None:
        """Find out whether this is the code from which the record was made."""
        name, code = self.path.name, code_digests(self.notebook)
        # Without a record, a notebook is compared with the packaged one of its name.
        entry = (record if record.exists else Record(BOOK)).entries.get(name)
        if not record.exists and digest("".join(code)) == first_release.CODE.get(name):
            self.strict = False  # its seeds were drawn before the library's corrections
        elif record.exists and not entry:
            self.edit = f"{name} is new"
        elif entry and code != entry.code:
            self.edit = f"{name} is edited"
        elif changed := record.changed_inputs():
            self.edit = f"{changed[0]} is edited or missing"

    def run(self, runner: Runner) -> Result:
        """Run the notebook. Nothing is written but in a folder that is then removed."""
        start, notebook = time.monotonic(), copy.copy(self.notebook)
        role = RECORDED if self.strict and not self.parameters else VARIED
        with tempfile.TemporaryDirectory() as scratch:
            environment = {
                ROLE_VARIABLE: PLAYING if self.edit else role,
                FIGURES_VARIABLE: json.dumps(self.figures._replace(folder=scratch)),
            }
            saved = Path(scratch, "versions.json")
            ask = f"from {provenance.__name__} import *; save_versions({str(saved)!r})"
            notebook.cells = [*self.cells(), new_code_cell(ask)]
            executed = runner.run(self.path, notebook, self.parameters, environment)
            executed.cells.pop()
            versions = json.loads(saved.read_bytes())
            made = sorted(Path(scratch).glob("*/*"))
            files = {f"figures/{p.parent.name}/{p.name}": p.read_bytes() for p in made}
        if not self.edit:
            self._move_warnings_to_the_terminal(executed)
        entry = Entry.of(executed)
        if self.edit:
            entry.note = f"Playing: {self.edit}, so nothing here speaks of the source."
        elif self.parameters:
            changes = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
            entry.note = f"Run with {changes}, which is not the record's setting."
        return Result(executed, files, entry, versions, time.monotonic() - start)

    def cells(self) -> list[NotebookNode]:
        """Return the cells to run: all, or up to the last that names a wanted figure."""
        cells: list[NotebookNode] = self.notebook.cells
        ends = []
        for figure in self.figures.only:
            quoted = f'"{figure.partition("/")[2]}"'
            naming = [i for i, cell in enumerate(cells, 1) if quoted in cell.source]
            ends.append(max(naming, default=len(cells)))
        return cells[: max(ends, default=len(cells))]

    def _move_warnings_to_the_terminal(self, notebook: NotebookNode) -> None:
        """Keep out of the notebook what is about this machine, as a font cache being built."""
        for cell in notebook.cells:
            for output in list(cell.get("outputs", [])):
                if output.get("name") == "stderr":
                    cell.outputs.remove(output)
                    tqdm.write(f"      {self.path.stem}: {output.text.strip()}", sys.stderr)
