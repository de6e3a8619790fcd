"""The fast path: cut the wanted cells out of a block's ordinary lines, all at once.

A line is ordinary if it has as many cells as most.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...checks import Floats, Indices
from ..numbers import Notation
from .layout import Layout
from .lines import Block
from .rows import cells_of

Bytes = NDArray[np.uint8]
FEW = 4000  # a block with fewer cells is read sooner by the slow path
LONGEST = 100  # bytes in a cell, since the longest sets the size of the matrix
_TO_TABS = bytes.maketrans(b" ", b"\t")
_POWERS_OF_TEN = np.array([float(10**n) for n in range(LONGEST + 1)])


class Cells(NamedTuple):
    """The cells of one column."""

    codes: Bytes  #: a row for each place in a cell, with zeros after the end of a cell
    values: Floats  #: NaN for a cell that is no short decimal

    def text(self, which: NDArray[np.bool_]) -> list[str]:
        """Return some of the cells as strings."""
        lines = np.vstack([self.codes[:, which], np.full(which.sum(), ord("\n"), np.uint8)])
        cells = lines.T.tobytes().replace(b"\0", b"").decode().split("\n")[:-1]
        return [cells_of(cell, "\x1f")[0] if '"' in cell else cell.strip() for cell in cells]


def cut(block: Block, layout: Layout, wanted: list[int]) -> tuple[Indices, dict[int, Cells]]:
    """Return the positions of the ordinary lines, and their cells in the `wanted` columns."""
    if block.size * len(layout.names) <= FEW or layout.usual < layout.filled:
        return np.empty(0, np.int64), {}
    content, delimiter = block.text.encode(), layout.delimiter
    if delimiter == " ":
        content, delimiter = _blanks_to_tabs(content, "s" in layout.kinds), "\t"
    codes = np.frombuffer(b"\n" + content, np.uint8)
    is_end = (codes == ord(delimiter)) | (codes == ord("\n"))
    if b'"' in content:  # within quotes, nothing ends a cell
        is_end &= ~np.logical_xor.accumulate(codes == ord('"'))
    # Cell k lies between `ends[k]` and `ends[k + 1]`, and line i starts with cell `firsts[i]`.
    ends = np.flatnonzero(is_end)
    firsts = np.flatnonzero(codes[ends] == ord("\n"))
    lines = np.flatnonzero(np.diff(firsts) == layout.usual)
    if firsts.size <= block.size or b"\0" in content or not delimiter.isascii():
        return lines[:0], {}  # as where a quoted cell has several lines
    # A # may start a remark. Between blanks, brackets join words into one cell.
    for mark in b"#([" if layout.delimiter == " " else b"#":
        if mark in content:
            marked = np.searchsorted(ends[firsts], np.flatnonzero(codes == mark)) - 1
            lines = np.setdiff1d(lines, marked)

    columns, firsts = {}, firsts[lines]
    for j in wanted:
        starts = ends[firsts + min(j, layout.usual)] + 1
        lengths = ends[firsts + min(j + 1, layout.usual)] - starts
        if b'"' in content:
            quoted = (codes[starts - 1 + lengths] == ord('"')) & (lengths > 1)
            quoted &= codes.take(starts, mode="clip") == ord('"')
            starts, lengths = starts + quoted, lengths - 2 * quoted
        if lengths.max(initial=0) > LONGEST:
            return lines[:0], {}
        places = range(lengths.max(initial=1))
        lengths = lengths.astype(np.int8)
        cells = np.array([codes[k:].take(starts, mode="clip") * (k < lengths) for k in places])
        notation = layout.notations[j] if j < len(layout.names) else None
        columns[j] = Cells(cells, _short_decimals(cells, notation))
    return lines, columns


def _short_decimals(cells: Bytes, notation: Notation | None) -> Floats:
    """Read the cells that are like ``-12.5``, with at most 15 digits. All others are NaN.

    The digits make a whole number that a float holds exactly, and so does a power of ten. One
    division then gives the nearest float, as `float` does, in a fraction of its time.
    """
    mark = ord(notation.decimal if notation else "\n")  # if none is proven, none is taken
    whole = np.zeros(cells.shape[1])
    digits, decimals, marks, others = np.zeros((4, cells.shape[1]), np.uint8)
    for codes in cells:
        value = codes - np.uint8(ord("0"))
        is_digit, is_mark = value < 10, codes == mark
        whole *= np.uint8(9) * is_digit + np.uint8(1)  # by 10 at a digit, and otherwise by 1
        whole += value * is_digit
        digits += is_digit
        decimals += is_digit & (marks > 0)
        marks += is_mark
        others += ~is_digit & ~is_mark & (codes > 0)
    negative = cells[0] == ord("-")
    whole /= _POWERS_OF_TEN[decimals]
    whole *= np.int8(1) - np.int8(2) * negative
    whole[(others > negative) | (marks > 1) | (digits == 0) | (digits > 15)] = np.nan
    return whole


def _blanks_to_tabs(content: bytes, stamped: bool) -> bytes:
    """Put one tab for each run of blanks between two cells."""
    codes = np.frombuffer(content.replace(b"\t", b" "), np.uint8)
    blank = codes == ord(" ")
    needless = blank[:-1] & (blank[1:] | (codes[1:] == ord("\n")))
    if needless.any():
        codes = codes[np.append(~needless, True)]
    content = codes.tobytes().translate(_TO_TABS).replace(b"\n\t", b"\n").removeprefix(b"\t")
    if stamped:  # but keep the space between a date and its clock time
        content = re.sub(rb"\t(?<=[-/.]\d\d\t)(?=\d\d?:)", b" ", content)
        content = re.sub(rb"\t(?<=[-/.]\d{4}\t)(?=\d\d?:)", b" ", content)
    return content
