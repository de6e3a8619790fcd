"""One run of one notebook: what is asked of it, how it stands to the record, what it gave."""

import copy
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from .. import protocol
from ..layout import BOOK
from ..record import Entry, Record, code_digests, digest
from .ledger import FIRST_RELEASE
from .runner import Runner


@dataclass(frozen=True)
class Finish:
    """How the figures are to be handed over."""

    form: str = "png"
    width: float | None = None  #: in mm
    data: bool = False

    def labels(self) -> list[str]:
        """Name each way in which it differs from the record's figures."""
        labels = [self.form] if self.form != "png" else []
        if self.width:
            labels.append(f"{self.width:g}mm")
        if self.data:
            labels.append("data")
        return labels


@dataclass
class Result:
    """What a run gave."""

    notebook: NotebookNode
    files: dict[str, bytes]  #: by their path, as in figures/bierbooms/fig13.png
    entry: Entry
    seconds: float


@dataclass
class Job:
    """A notebook to run."""

    path: Path
    notebook: NotebookNode
    finish: Finish
    parameters: dict[str, float] = field(default_factory=dict)  #: those that are changed
    figures: list[str] = field(default_factory=list)  #: if any, the only ones wanted
    edit: str = ""  #: why its code is not the record's; empty if it is
    strict: bool = True  #: whether its claims must agree

    def compare(self, record: Record, changed_inputs: list[str]) -> None:
        """Find out whether this is the code from which the record was made."""
        name, code = self.path.name, code_digests(self.notebook)
        if not record.exists:  # a book of the first release, or one of the user's own
            if digest("".join(code)) == FIRST_RELEASE["code"].get(name):
                self.strict = False  # its seeds were drawn before the library's corrections
            elif (packaged := Record(BOOK).entries.get(name)) and code != packaged.code:
                self.edit = f"{name} is edited"
        elif name not in record.entries:
            self.edit = f"{name} is new"
        elif code != record.entries[name].code:
            self.edit = f"{name} is edited"
        elif changed_inputs:
            self.edit = f"{changed_inputs[0]} is edited or missing"

    def run(self, runner: Runner, tick: Callable[[], object]) -> Result:
        """Run the notebook. Nothing is written but in a folder that is then removed."""
        start, notebook = time.monotonic(), copy.copy(self.notebook)
        notebook.cells = self.cells()
        with tempfile.TemporaryDirectory() as staging:
            environment = self._environment() | {protocol.OUTPUT_VARIABLE: staging}
            executed = runner.run(self.path, notebook, self.parameters, environment, tick)
            made = sorted(Path(staging).glob("*/*"))
            files = {f"figures/{p.parent.name}/{p.name}": p.read_bytes() for p in made}
        if not self.edit:
            self._move_warnings_to_the_terminal(executed)
        entry = Entry.of(executed)
        entry.files = {name: digest(content) for name, content in files.items()}
        entry.note = self._note()
        return Result(executed, files, entry, time.monotonic() - start)

    def cells(self) -> list[NotebookNode]:
        """Return the cells to run: all, or as many as make the figures that are wanted."""
        cells: list[NotebookNode] = self.notebook.cells
        ends = []
        for figure in self.figures:
            quoted = f'"{figure.partition("/")[2]}"'
            naming = [i for i, cell in enumerate(cells, 1) if quoted in cell.source]
            ends.append(max(naming, default=len(cells)))
        return cells[: max(ends, default=len(cells))]

    def _move_warnings_to_the_terminal(self, notebook: NotebookNode) -> None:
        """They speak of the machine, as when matplotlib builds its font cache."""
        for cell in notebook.cells:
            for output in list(cell.get("outputs", [])):
                if output.get("name") == "stderr":
                    cell.outputs.remove(output)
                    tqdm.write(f"      {self.path.stem}: {output.text.strip()}", sys.stderr)

    def _environment(self) -> dict[str, str]:
        role = protocol.RECORDED if self.strict and not self.parameters else protocol.VARIED
        variables = {
            protocol.ROLE_VARIABLE: protocol.PLAYING if self.edit else role,
            protocol.FORMAT_VARIABLE: self.finish.form,
            protocol.WIDTH_VARIABLE: str(self.finish.width or ""),
            protocol.DATA_VARIABLE: "1" if self.finish.data else "",
            protocol.FIGURES_VARIABLE: " ".join(self.figures),
        }
        return {name: value for name, value in variables.items() if value}

    def _note(self) -> str:
        changes = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        if self.edit:
            return f"Playing: {self.edit}, so nothing here speaks of the source."
        return f"Run with {changes}, which is not the record's setting." if changes else ""
