"""What a notebook calls to state a claim or to hand in a figure or a table.

Each call leaves a note in the metadata of its output, and the gallery is built from
those notes. Files are written only under ``fatiguelib reproduce``, so that playing with
a notebook never changes the committed figures.
"""

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from ..checks import check_choice
from . import protocol
from .claims import BASES, OURS, Claim, ClaimError, Comparison, compare
from .figures import checksum, export, overlaps, resize
from .protocol import PLAYING, RECORDED, VARIED, escape
from .record import Record, digest

if TYPE_CHECKING:
    import pandas as pd

NOTICE = (
    "The code that has run is not that of the record, cell by cell from the top. From here on, "
    "figures are your own, and claims (○) no longer speak of the source. "
    "Undo your edits and run all cells to get back."
)


class Source:
    """The publication that a notebook reproduces.

    Parameters
    ----------
    name
        Its folder under ``figures/``.
    basis
        The basis of claims and figures that do not state their own.
    strict
        False keeps a claim that differs from ever raising `ClaimError`. A notebook need
        not pass it: one that is edited, or given other parameters, never raises.
    """

    def __init__(self, name: str, basis: str = "published", *, strict: bool = True) -> None:
        self.name, self.basis, self.strict = name, basis, strict
        self._record = Record(Path.cwd().parent)
        self._inputs_changed = bool(self._record.changed_inputs())
        options = json.loads(os.environ.get(protocol.FIGURES_VARIABLE, "[]"))
        self._options = protocol.FigureOptions(*options)
        self._playing = False
        self._role()

    def claim(
        self,
        item: str,
        text: str,
        published: Any,
        computed: Any,
        tolerance: float | None = None,
        *,
        basis: str | None = None,
        may_differ: bool = False,
    ) -> None:
        """Compare a published value with ours; see `claims.compare` for the tolerance.

        Pass `may_differ` where the notebook explains why the two need not agree.
        """
        self._state(item, text, compare(published, computed, tolerance), basis, may_differ)

    def holds(
        self,
        item: str,
        text: str,
        true: bool,
        evidence: str,
        *,
        basis: str | None = None,
        may_differ: bool = False,
    ) -> None:
        """Check a statement made in words. `evidence` gives the numbers that decide it."""
        self._state(item, text, ("stated", evidence, "", bool(true)), basis, may_differ)

    def always(
        self, item: str, text: str, cases: Iterable[object], *, basis: str | None = None
    ) -> None:
        """Check a statement made of every load. `cases` says, load by load, if it was true."""
        self.holds(item, text, *_tally(cases), basis=basis)

    def ours(self, text: str, true: bool, evidence: str) -> None:
        """Check a result of our own, which the source does not state."""
        self._state(OURS, text, ("", evidence, "", bool(true)), "ours", may_differ=False)

    def ours_always(self, text: str, cases: Iterable[object]) -> None:
        """As `always`, for a result of our own."""
        self.ours(text, *_tally(cases))

    def figure(self, name: str, caption: str, *, basis: str | None = None) -> None:
        """Show the current figure with its caption, and save it as `name`."""
        figure, form = plt.gcf(), self._options.format
        numbers, basis = checksum.summary(figure), self._basis(basis)
        if folder := self._folder(name):
            _save(figure, folder / f"{name}.{form}", self._options)
        plt.show()
        self._caption(f"{name}.{form}", caption, basis, numbers)

    def table(
        self, name: str, table: "pd.DataFrame", caption: str, *, basis: str | None = None
    ) -> None:
        """Save a table as `name`, to four decimals, and show its caption."""
        text = table.to_csv(float_format="%.4f", lineterminator="\n")
        if folder := self._folder(name):
            (folder / f"{name}.csv").write_bytes(text.encode())
        numbers = f"{len(table)} rows, {digest(text)}"
        self._caption(f"{name}.csv", caption, self._basis(basis), numbers)

    def _role(self) -> str:
        """Return RECORDED, VARIED or PLAYING. Show a notice when the reader starts to play."""
        role, shell = os.environ.get(protocol.ROLE_VARIABLE), get_ipython()
        if role is None and shell and shell.history_manager and self._record.exists:
            followed = self._record.is_followed_by(shell.history_manager.input_hist_raw)
            # Not strict even so: the reader may have run a cell with random numbers twice.
            role = VARIED if followed and not self._inputs_changed else PLAYING
        if role == PLAYING and not self._playing:
            _show(f"Playing. {NOTICE}", f"> **Playing.** {NOTICE}", {"role": PLAYING})
        self._playing = role == PLAYING
        return role or RECORDED

    def _state(
        self, item: str, text: str, comparison: Comparison, basis: str | None, may_differ: bool
    ) -> None:
        """Show a claim, and raise `ClaimError` if it must agree and does not."""
        published, computed, tolerance, agrees = comparison
        role, basis = self._role(), self._basis(basis)
        mark, status = ("✓", "agrees") if agrees else ("✗", "differs")
        values = f"We find: {computed}"
        if tolerance:
            values = f"Published {published}; computed {computed}; tolerance {tolerance}"
        body, heading = f"{text}. {values}.", f"{mark} {item} {status}"
        if basis == "ours":
            heading = f"{mark} {item} {'holds' if agrees else 'fails'}"
        if role == PLAYING:
            status = PLAYING
            heading = f"○ {item}, {'true' if agrees else 'not true'} of this run"
        claim = Claim(self.name, item, text, published, computed, tolerance, basis, status)
        note = {"claim": claim._asdict(), "strict": self.strict and role != PLAYING}
        opening = f"**{heading}.**" if basis == "ours" else f"**{heading}** (*{basis}*)."
        _show(f"{heading}: {body}", f"> {opening} {escape(body)}", note)
        if self.strict and role == RECORDED and not agrees and not may_differ:
            raise ClaimError(f"{item}: {body}")

    def _caption(self, file: str, caption: str, basis: str, numbers: str) -> None:
        """Show a caption. Its plain form, which nbval compares, holds the `numbers` too."""
        item = ""
        if numbered := re.fullmatch(r"(fig|table)0?(A?\d+)\.\w+", file):
            item = f"{'Fig.' if numbered[1] == 'fig' else 'Table'} {numbered[2]}"
        shown = {"file": f"{self.name}/{file}", "item": item, "text": caption, "basis": basis}
        label = f"**{item}.** " if item else ""
        if self._playing:
            label = f"**Your version of {item or 'this figure'}.** "
        plain = f"{item} {caption}\n{numbers}".strip()
        _show(plain, f"{label}*{escape(caption)}*", {"exhibit": shown | {"numbers": numbers}})

    def _basis(self, basis: str | None) -> str:
        check_choice(basis or self.basis, "basis", BASES)
        return PLAYING if self._role() == PLAYING else basis or self.basis

    def _folder(self, name: str) -> Path | None:
        """Return where to save a figure or a table, if it is to be saved."""
        only = self._options.only
        if not self._options.folder or (only and f"{self.name}/{name}" not in only):
            return None
        folder = Path(self._options.folder, self.name)
        folder.mkdir(parents=True, exist_ok=True)
        return folder


def show() -> None:
    """Show the current figure without a caption, in such a way that nbval checks it."""
    numbers = checksum.summary(plt.gcf())
    plt.show()
    _show(numbers, "<!-- -->", {})


def _tally(cases: Iterable[object]) -> tuple[bool, str]:
    """Return whether there are cases and all are true, and that as a sentence."""
    true = [bool(case) for case in cases]
    failed = true.count(False)
    exceptions = {0: "no exception", 1: "one exception"}.get(failed, f"{failed:,} exceptions")
    return bool(true) and not failed, f"{exceptions} in {len(true):,} loads"


def _save(figure: Figure, path: Path, options: protocol.FigureOptions) -> None:
    """Save a figure as the runner asks: with its numbers, or at a journal's width."""
    if options.data:
        for part, table in enumerate(export.tables(figure), 1):
            stem = f"{path.stem}_{part}" if part > 1 else path.stem
            path.with_name(f"{stem}.csv").write_bytes(table)
    metadata = protocol.FORMATS[options.format]
    if options.width:
        box = resize.fit(figure, options.width)
        if faults := overlaps.faults(figure):
            fault = f"{path.parent.name}/{path.stem} is crowded at this width: {faults[0]}"
            if len(faults) > 1:
                fault += f", and {len(faults) - 1} more"
            _show(fault, escape(fault), {"fault": fault})
        figure.savefig(path, bbox_inches=box, dpi=600, metadata=metadata)
    else:
        figure.savefig(path, bbox_inches="tight", metadata=metadata)
    figure.set_layout_engine("none")  # keep that layout: finding it is slow


def _show(plain: str, markdown: str, note: dict[str, Any]) -> None:
    data = {"text/plain": plain, "text/markdown": markdown}
    display(data, raw=True, metadata={protocol.NOTE: note})
