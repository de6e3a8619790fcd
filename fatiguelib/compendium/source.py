"""What a notebook calls to state a claim or to hand in a figure or a table.

Each call leaves a record in the metadata of its output, and the gallery is built from
those records. Files are written only under ``fatiguelib reproduce``, so that playing with
a notebook never changes the committed figures.
"""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
from IPython.display import display

from ..checks import check_choice
from .claims import BASES, Claim, ClaimError, compare
from .protocol import FORMAT_VARIABLE, FORMATS, OUTPUT_VARIABLE, RECORD, escape

if TYPE_CHECKING:
    import pandas as pd


class Source:
    """The publication that a notebook reproduces.

    Parameters
    ----------
    name
        Its folder under ``figures/``.
    basis
        The basis of claims and figures that do not state their own.
    strict
        Whether a claim that differs raises `ClaimError`. A notebook passes False once its
        parameters are not the committed ones.
    """

    def __init__(self, name: str, basis: str = "published", *, strict: bool = True) -> None:
        self.name, self.basis, self.strict = name, basis, strict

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
        self._state(item, text, *compare(published, computed, tolerance), basis, may_differ)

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
        self._state(item, text, "stated", evidence, "", bool(true), basis, may_differ)

    def figure(self, name: str, caption: str, *, basis: str | None = None) -> None:
        """Show the current figure with its caption, and save it as `name`."""
        form = os.environ.get(FORMAT_VARIABLE, "png")
        if path := self._path(f"{name}.{form}"):
            plt.gcf().savefig(path, bbox_inches="tight", metadata=FORMATS[form])
            plt.gcf().set_layout_engine("none")  # keep that layout: finding it is slow
        plt.show()
        self._caption(f"{name}.{form}", caption, basis)

    def table(
        self, name: str, table: "pd.DataFrame", caption: str, *, basis: str | None = None
    ) -> None:
        """Save a table as `name`, to four decimals, and show its caption."""
        if path := self._path(f"{name}.csv"):
            table.to_csv(path, float_format="%.4f", lineterminator="\n")
        self._caption(f"{name}.csv", caption, basis)

    def _state(
        self,
        item: str,
        text: str,
        published: str,
        computed: str,
        tolerance: str,
        agrees: bool,
        basis: str | None,
        may_differ: bool,
    ) -> None:
        status, basis = "agrees" if agrees else "differs", self._basis(basis)
        claim = Claim(self.name, item, text, published, computed, tolerance, basis, status)
        values = f"Computed: {computed}"
        if tolerance:
            values = f"Published {published}; computed {computed}; tolerance {tolerance}"
        body = f"{text}. {values}."
        heading = f"{'✓' if agrees else '✗'} {item} {status}"
        record = {"claim": claim._asdict(), "strict": self.strict}
        _show(f"{heading}: {body}", f"> **{heading}** (*{basis}*). {escape(body)}", record)
        if self.strict and not agrees and not may_differ:
            raise ClaimError(f"{item}: {body}")

    def _caption(self, file: str, caption: str, basis: str | None) -> None:
        item, basis = "", self._basis(basis)
        if numbered := re.fullmatch(r"(fig|table)0?(A?\d+)\.\w+", file):
            item = f"{'Fig.' if numbered[1] == 'fig' else 'Table'} {numbered[2]}"
        shown = {"file": f"{self.name}/{file}", "item": item, "text": caption, "basis": basis}
        label = f"**{item}.** " if item else ""
        _show(f"{item} {caption}".strip(), f"{label}*{escape(caption)}*", {"exhibit": shown})

    def _basis(self, basis: str | None) -> str:
        check_choice(basis or self.basis, "basis", BASES)
        return basis or self.basis

    def _path(self, file: str) -> Path | None:
        if OUTPUT_VARIABLE not in os.environ:
            return None
        folder = Path(os.environ[OUTPUT_VARIABLE], self.name)
        folder.mkdir(parents=True, exist_ok=True)
        return folder / file


def _show(plain: str, markdown: str, record: dict[str, Any]) -> None:
    data = {"text/plain": plain, "text/markdown": markdown}
    display(data, raw=True, metadata={RECORD: record})
