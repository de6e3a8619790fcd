"""`Layout`: all that the parser needs to know of a text file."""

from dataclasses import dataclass
from typing import Literal

from ..numbers import Notation
from ..options import DELIMITERS

Kind = Literal["number", "stamp", "text", "empty"]


@dataclass(frozen=True)
class Layout:
    """Rows are numbered from 1, as in an editor, and columns from 0."""

    delimiter: str  #: a space stands for any run of blanks
    names_row: int  #: 0 if there is none
    units_row: int
    first_row: int
    last_row: int

    names: tuple[str, ...]  #: one for each column, like the next three
    units: tuple[str, ...]
    kinds: tuple[Kind, ...]
    notations: tuple[Notation | None, ...]  #: None where no cell proves one

    key: int  #: the first column of values; a row with a word there is suspect
    fewest: int  #: a row with fewer cells is cut short
    usual: int  #: the cells in most rows, with any empty ones at the end

    header: tuple[tuple[str, ...], ...] = ()  #: the rows above the data, which may come again
    passed_over: tuple[tuple[int, str], ...] = ()  #: rows outside the data, each with a reason
    format: str = "text"
    in_blocks: bool = False  #: whether any row that starts with a word is a block's header

    @property
    def decimal(self) -> str | None:
        """The decimal mark of most columns, if anything proves one."""
        known = [notation.decimal for notation in self.notations if notation]
        return max(".,", key=known.count) if known else None

    @property
    def filled(self) -> int:
        """The number of columns, up to the last that holds values."""
        return max(j + 1 for j, kind in enumerate(self.kinds) if kind in ("number", "stamp"))

    def describe(self) -> dict[str, str]:
        """Return the layout in words."""
        spelt = {mark: name for name, mark in DELIMITERS.items()}
        delimiter = spelt.get(self.delimiter, self.delimiter)
        above = self.first_row - 1 - bool(self.names_row) - bool(self.units_row)
        return {
            "delimiter": delimiter if len(self.names) > 1 else "none",
            "decimal": self.decimal or ".",
            "names row": str(self.names_row or "none"),
            "units row": str(self.units_row or "none"),
            "first row": str(self.first_row),
            "last row": str(self.last_row),
            "other rows above": str(max(above, 0) or "none"),
        }
