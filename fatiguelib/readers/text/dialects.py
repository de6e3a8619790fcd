"""Text files that name the program that wrote them, and so need less guessing."""

import codecs
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..columns import Column
from ..numbers import is_value, only_words, values_of
from ..options import Options
from ..table import Table
from .layout import Layout, sample_rows
from .lines import Text, from_file
from .parse import parse_table
from .rows import Row, split


class Dialect(NamedTuple):
    """A format of text: how its first bytes tell it, and how to read it from a sample."""

    pattern: bytes
    read_text: Callable[[Text, list[Row]], Table]

    def recognises(self, path: Path, head: bytes) -> bool:
        """Is this a file of the dialect?"""
        return bool(re.search(self.pattern, head.removeprefix(codecs.BOM_UTF8)))

    def read(self, path: Path, options: Options) -> Table:
        """Read the file."""
        source = from_file(path, options)
        return self.read_text(source, sample_rows(source, options)[1])


def _layout(source: Text, format_name: str, headings: Sequence[Row], **known: Any) -> Layout:
    """Return the layout, given the rows of names and of units, or the first, or neither."""
    for option, row in zip(["names_row", "units_row"], headings, strict=False):
        known[option] = row.number
    return Layout(source, source.options.with_defaults(**known), format_name)


def _toa5(source: Text, rows: list[Row]) -> Table:
    """Campbell's loggers write a row about themselves, then names, units and processing."""
    return parse_table(_layout(source, "Campbell TOA5", rows[1:3]))


def _labview(source: Text, rows: list[Row]) -> Table:
    """LabVIEW writes settings, and then segments that each have a header."""
    end = next((k for k, row in enumerate(rows) if row.cells[0] == "X_Value"), len(rows))
    settings = {row.cells[0]: row for row in rows[:end]}
    mark, labels, x = map(settings.get, ["Decimal_Separator", "Y_Unit_Label", "X_Dimension"])
    layout = _layout(source, "LabVIEW", rows[end : end + 1], decimal=mark and mark.cell(1))
    layout.in_blocks, is_timed = True, x is None or x.cell(1) == "Time"
    for j, name in enumerate(layout.names):
        label = labels.cell(j) if labels and j else ""
        layout.units[j] = "s" if name == "X_Value" and is_timed else label
    table = parse_table(layout)
    if is_timed and not table.columns[0].has_numbers:
        _add_labview_times(table, layout)
    return table


def _add_labview_times(table: Table, layout: Layout) -> None:
    """With no column of time, a segment starts at its X0, or else follows the one before."""
    lines = (line for block in layout.source.blocks() for line in block.lines())
    lines = (line for line in lines if line[1].startswith(("X0", "Delta_X")))
    rows = list(split(lines, layout.delimiter))
    assert table.rows is not None
    segments = np.split(table.rows, np.searchsorted(table.rows, [r.number for r in rows[2::2]]))
    for j, column in enumerate(table.columns):
        given = values_of(row.cell(j) for row in rows)
        if column.loaded and given.size == 2 * len(segments):
            pieces, end = [], -np.inf
            for (start, step), segment in zip(given.reshape(-1, 2), segments, strict=True):
                pieces.append(max(start, end) + step * np.arange(segment.size))
                end = max(start, end) + step * segment.size
            seconds = np.concatenate(pieces)
            column.times = [Column("X0 and Delta_X", seconds, "s", is_defined=True)]


def _mts(source: Text, rows: list[Row]) -> Table:
    """MTS testing machines write blocks of data, each below a header of its own."""
    k = next((k for k, row in enumerate(rows) if all(map(is_value, row.cells[:2]))), 0)
    has_names = k > 2 and rows[k - 2].used == rows[k].used and only_words(rows[k - 2].cells)
    layout = _layout(source, "MTS", rows[k - 2 : k] if has_names else [])
    layout.in_blocks = True
    return parse_table(layout)


def _openfast(source: Text, rows: list[Row]) -> Table:
    """FAST, OpenFAST and their modules write a table whose first name is Time."""
    pairs = (pair for pair in pairwise(rows[:200]) if pair[0].line.split()[:1] == ["Time"])
    headings = next((pair for pair in pairs if pair[1].line.lstrip().startswith("(")), ())
    layout = _layout(source, "OpenFAST text", headings)
    # OpenFAST ends each row, so a row with no line end was still being written.
    if source.options.last_row is None and source.unfinished == layout.last_row:
        layout.passed_over[layout.last_row] = "cut short"
        layout.last_row -= 1
    return parse_table(layout)


def _tecplot(source: Text, rows: list[Row]) -> Table:
    """Tecplot lists the names after ``VARIABLES =``, and then has a row for each point."""
    layout = _layout(source, "Tecplot", [], names_row=0)
    header = "\n".join(line for number, line in source.sample if number < layout.first_row)
    if re.search(r"(?i)\b(F|DATAPACKING) *= *BLOCK", header):
        raise ValueError("this Tecplot file is packed in blocks; save it with point packing")
    listed = re.search(r'(?i)VARIABLES *=(.*(?:\n\s*".*)*)', header)
    found = re.findall(r'"([^"]*)"|([^\s,]+)', listed[1] if listed else "")
    if len(found) != len(layout.names) or source.options.names_row is not None:
        return parse_table(_layout(source, "text", []))
    layout.names = [quoted or word for quoted, word in found]
    return parse_table(layout)


FORMATS = (
    Dialect(rb'^"*TOA5', _toa5),
    Dialect(rb"^LabVIEW Measurement", _labview),
    Dialect(rb"^MTS[^|\n]{0,9}\|[^|\n]*\|", _mts),  # such as MTS793|MPT|ENU|1|2|.|/|:
    Dialect(rb"(?m)^\W*(These p|P)redictions were generated (by|on) ", _openfast),
    Dialect(rb"(?im)^[ \t#]*VARIABLES *=", _tecplot),
)
