"""From lines of text to rows of cells, and what a cell or a row looks like."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from ..numbers import is_value, kind_of
from .lines import Line

# A comment, but not a spreadsheet's error value, such as #N/A or #####, in a row of data.
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/?A\b|NV\b|#+\s*[,;\t|\x1f])|%|//|!)+ ?")
# What stands beside a number that is no sample.
LABEL = re.compile(
    r"(mean|average|avg|median|min(imum)?|max(imum)?|sum|total|overall|std|st\.? ?dev|rms"
    r"|mittel(wert)?|summe|gesamt|moyenne)\.?|.*[^\W\d].*[:=]",
    re.IGNORECASE,
)
# Blanks part words, except in quotes, in brackets, and between a date and its clock time.
WORD = re.compile(
    r'"([^"]*)"|(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4} +\d+:\d\d\S*(?: [AP]M| UTC)?(?!\S)'
    r"|\((?:[^()]|\([^()]*\))*\)|\[[^]]*]|[^ \t]+)"
)
_REMARK = re.compile(r'(?<=[\d.])\s+#(?![A-Z/0]+[!?]|N/?A\b|NV\b|#|\d)[^"]*$| # [^"]*$')
_SIMPLE = re.compile(r"[-+.,\deE \t]*")
_RULE = re.compile(r"[-=_+ ]{6,}")


@dataclass(frozen=True)
class Row:
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[str]
    comment: bool
    line: str  #: as written, but for the mark of a comment

    def cell(self, j: int) -> str:
        """Return a cell, or nothing if the row is too short to have it."""
        return self.cells[j] if j < len(self.cells) else ""

    @property
    def used(self) -> int:
        """The number of cells, without those that are empty at the end."""
        size = len(self.cells)
        while size and not self.cells[size - 1]:
            size -= 1
        return size

    @cached_property
    def kinds(self) -> str:
        """A letter for each cell that is `used`: n (number), s (stamp), t (text) or - (gap)."""
        return "".join(map(kind_of, self.cells[: self.used]))

    @property
    def has_number(self) -> bool:
        """Whether a cell is a number, or the first starts like one. If not, it is no sample."""
        return "n" in self.kinds or bool(re.match(r"\W?\d", self.cells[0]))

    @property
    def kind_of_comment(self) -> str:
        """Why a comment is passed over. One that starts with a value may have been a sample."""
        return "marked as a comment" if is_value(self.cells[0]) else "a comment"

    @property
    def is_rule(self) -> bool:
        """Whether this is a line drawn across the table."""
        return bool(_RULE.fullmatch(" ".join(self.cells))) and self.used > 0

    @property
    def is_hashes(self) -> bool:
        """Whether this is ``#####``: a banner, or a number too wide for its cell."""
        return self.comment and self.cells == ["###"]


def split(lines: Iterable[Line], delimiter: str) -> Iterator[Row]:
    """Split lines into cells, and leave out the empty rows. A space stands for any blanks."""
    lines = iter(lines)
    for number, line in lines:
        comment = COMMENT.match(line)
        if comment:
            line = line[comment.end() :]
            if not line and comment[0].endswith("##"):
                line = "###"
        if delimiter != " " and '"' in line and not comment:
            line = _close_quotes(number, line, lines, delimiter)
        cells = cells_of(line, delimiter)
        # A lone "" is how programs write a missing value in a file of one column.
        if any(cells) or line.strip() == '""':
            yield Row(number, cells, bool(comment), line)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Split one line, without any remark such as ``# a peak`` after its last number."""
    remark = _REMARK.search(line) if "#" in line else None
    if remark and (delimiter == " " or delimiter not in remark[0].lstrip()):
        line = line[: remark.start()]
    if delimiter == " ":
        if _SIMPLE.fullmatch(line):
            return line.split()
        return [quoted.strip() or word for quoted, word in WORD.findall(line)]
    cells = _unquote(line, delimiter) if '"' in line else line.split(delimiter)
    return [cell.strip() for cell in cells]


def _unquote(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _close_quotes(number: int, line: str, rest: Iterator[Line], delimiter: str) -> str:
    """A quoted cell may run on over several lines, but never over a row of data."""
    while line.count('"') % 2 and _unquote(line + "\n", delimiter)[-1].endswith("\n"):
        _, more = next(rest, (0, None))
        if more is None:  # the file is cut off, and so is this cell
            return line + " (cut off)"
        if is_value(more.partition(delimiter)[0].strip().strip('"')):
            raise ValueError(f"a quotation mark in row {number} is not closed")
        line += "\n" + more
    return line
