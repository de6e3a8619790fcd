"""What a notebook calls to state a claim or to hand in a figure or a table.

Each call leaves a note in the metadata of its output, and the gallery is built from
those notes. Files are written only under ``fatiguelib reproduce``, so that playing with
a notebook never changes the committed figures.
"""

import gzip
import json
import math
import os
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from ..checks import check_choice
from . import protocol
from .figures import checksum, export, overlaps, resize
from .protocol import COLUMNS, OURS, PLAYING, RECORDED, VARIED
from .record import Note, Record, digest
from .templates import render

if TYPE_CHECKING:
    import pandas as pd

# What agreement is worth, by where the input comes from. The gallery explains each.
BASES = (
    *("published", "inferred", "second-hand", "ported"),
    *("reconstructed", "resimulated", "stand-in", "ours"),
)
Comparison = tuple[str, str, str, bool]  # published, computed, tolerance; whether they agree


class ClaimError(AssertionError):
    """A claim that should agree with its source does not."""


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
        basis: str = "",
        may_differ: bool | str = False,
    ) -> None:
        """Compare a published value with ours; see `compare` for the tolerance.

        Where the two need not agree, give the reason as `may_differ`, in one sentence.
        """
        self._state(item, text, compare(published, computed, tolerance), basis, may_differ)

    def holds(
        self,
        item: str,
        text: str,
        true: bool,
        evidence: str,
        *,
        basis: str = "",
        may_differ: bool | str = False,
    ) -> None:
        """Check a statement made in words. `evidence` gives the numbers that decide it."""
        self._state(item, text, ("stated", evidence, "", bool(true)), basis, may_differ)

    def always(self, item: str, text: str, cases: Iterable[object], *, basis: str = "") -> None:
        """Check a statement made of every load. `cases` says, load by load, if it was true."""
        self.holds(item, text, *_tally(cases), basis=basis)

    def ours(self, text: str, true: bool, evidence: str) -> None:
        """Check a result of our own, which the source does not state."""
        self._state(OURS, text, ("", evidence, "", bool(true)), "ours", may_differ=False)

    def ours_always(self, text: str, cases: Iterable[object]) -> None:
        """As `always`, for a result of our own."""
        self.ours(text, *_tally(cases))

    def figure(self, name: str, caption: str, *, basis: str = "") -> None:
        """Show the current figure with its caption, and save it as `name`."""
        figure, form = plt.gcf(), self._options.format
        numbers, basis = checksum.summary(figure), self._basis(basis)
        if folder := self._folder(name):
            path = folder / f"{name}.{form}"
            _save(figure, path, self._options)
            if form == "png" and not self._options.width:
                _show_saved(figure, path)
        plt.show()  # whatever is still open
        self._caption(f"{name}.{form}", caption, basis, numbers)

    def table(self, name: str, table: "pd.DataFrame", caption: str, *, basis: str = "") -> None:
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
            _show("playing.md", {"role": PLAYING})
        self._playing = role == PLAYING
        return role or RECORDED

    def _state(
        self, item: str, text: str, comparison: Comparison, basis: str, may_differ: bool | str
    ) -> None:
        """Show a claim, and raise `ClaimError` if it must agree and does not."""
        *values, agrees = comparison
        role, basis = self._role(), self._basis(basis)
        status = PLAYING if role == PLAYING else "agrees" if agrees else "differs"
        claim = dict(zip(COLUMNS, [self.name, item, text, *values, basis, status], strict=True))
        if status == "differs" and isinstance(may_differ, str):
            claim["reason"] = may_differ
        note = {"claim": claim, "strict": self.strict and role != PLAYING}
        verdict = _show("verdict.md", note, agrees=agrees)
        if self.strict and role == RECORDED and not agrees and not may_differ:
            raise ClaimError(verdict)

    def _caption(self, file: str, caption: str, basis: str, numbers: str) -> None:
        """Show a caption. Its plain form, which nbval compares, holds the `numbers` too."""
        item = ""
        if numbered := re.fullmatch(r"(fig|table)0?(A?\d+)\.\w+", file):
            item = f"{'Fig.' if numbered[1] == 'fig' else 'Table'} {numbered[2]}"
        shown = {"file": f"{self.name}/{file}", "item": item, "text": caption, "basis": basis}
        _show("caption.md", {"exhibit": shown | {"numbers": numbers}}, playing=self._playing)

    def _basis(self, basis: str) -> str:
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
    _show("caption.md", {}, exhibit={"numbers": numbers})


def compare(published: Any, computed: Any, tolerance: float | None) -> Comparison:
    """Return the two values and the tolerance as text, and whether the values agree.

    Numbers given as text, such as ``"1.25"``, are taken as printed: the tolerance is half
    a unit of the last digit. Other values must be equal, but for the rounding of floats,
    unless a tolerance is given.

    >>> compare("1.25", 1.2538, None)
    ('1.25', '1.2538', '0.005', True)
    >>> compare([2, 1], [2, 3], None)
    ('2, 1', '2, 3', '0', False)
    """
    if isinstance(computed, str | Mapping):
        return _text(published), _text(computed), "0", bool(published == computed)
    if tolerance is None and np.asarray(published).dtype.kind == "U":
        last = min(int(Decimal(text).as_tuple().exponent) for text in np.ravel(published))
        tolerance = 0.5 * 10.0**last
    expected, found = np.asarray(published, dtype=float), np.asarray(computed, dtype=float)
    limit, form = tolerance or 0, "z.12g"
    close = expected.shape == found.shape and np.allclose(found, expected, 1e-12, atol=limit)
    agrees = bool(close) and math.isfinite(limit)  # an infinite limit would let anything pass
    if 0 < limit < math.inf:
        form = f"z.{max(0, 1 - math.floor(math.log10(limit)))}f"
    return _text(published), _text(found, form), f"{limit:.2g}", agrees


def _text(value: Any, form: str = "z.12g") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return ", ".join(f"{_text(key)}×{_text(number)}" for key, number in value.items())
    return ", ".join(v if isinstance(v, str) else format(v, form) for v in np.ravel(value))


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
            content = gzip.compress(table, 6, mtime=0) if options.data == "csv.gz" else table
            path.with_name(f"{stem}.{options.data}").write_bytes(content)
    saving: dict[str, Any] = {"bbox_inches": "tight"}
    if options.width:
        saving = {"bbox_inches": resize.fit(figure, options.width), "dpi": 600}
        if found := overlaps.faults(figure):
            name = f"{path.parent.name}/{path.stem}"
            _show("fault.md", {"fault": {"figure": name, "found": found}})
    figure.savefig(path, metadata={protocol.FORMATS[options.format]: None}, **saving)
    figure.set_layout_engine("none")  # keep that layout: finding it is slow


def _show_saved(figure: Figure, path: Path) -> None:
    """Show a figure by shrinking its file, and close it. To draw it again would take longer."""
    with Image.open(path) as saved:
        scale = figure.dpi / saved.info["dpi"][0]
        size = round(scale * saved.width), round(scale * saved.height)
        shrunk = BytesIO()
        saved.convert("RGB").resize(size, Image.Resampling.HAMMING).save(shrunk, "png")
    picture = b64encode(shrunk.getvalue()).decode()
    display({"text/plain": repr(figure), "image/png": picture}, raw=True)
    plt.close(figure)


def _show(template: str, note: Note, **values: object) -> str:
    """Show a note as Markdown, keep it in the output's metadata, and return its plain form."""
    plain, markdown = (render(template, plain=p, **note, **values) for p in (True, False))
    data = {"text/plain": plain, "text/markdown": markdown}
    display(data, raw=True, metadata={protocol.NOTE: note})
    return plain
