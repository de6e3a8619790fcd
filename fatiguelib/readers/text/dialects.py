"""Text files that name the program that wrote them, and so need less guessing."""

import codecs
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..columns import Column
from ..numbers import is_value
from ..options import Options
from ..table import Table
from .ends import values_of
from .guess import guess_layout, sample_rows
from .lines import Text, from_file
from .parse import parse_table
from .rows import split


class Dialect(NamedTuple):
    """A format of text: how its first bytes tell it, and how to read it."""

    pattern: bytes
    read_text: Callable[[Text, Options], Table]

    def recognises(self, path: Path, head: bytes) -> bool:
        """Is this a file of the dialect?"""
        return bool(re.search(self.pattern, head.removeprefix(codecs.BOM_UTF8)))

    def read(self, path: Path, options: Options) -> Table:
        """Read the file."""
        return self.read_text(from_file(path, options), options)


def _toa5(source: Text, options: Options) -> Table:
    """Campbell's loggers write a row about themselves, then names, units and processing."""
    _, rows = sample_rows(source, options)
    if len(rows) < 4:
        raise ValueError("there are no rows of numbers")
    options = options.with_defaults(names_row=rows[1].number, units_row=rows[1].number + 1)
    return parse_table(
        source, replace(guess_layout(source, options), format="Campbell TOA5"), options
    )


def _labview(source: Text, options: Options) -> Table:
    """LabVIEW writes settings, and then segments that each have a header."""
    separator = re.search(r"Measurement([\t,;])", source.sample[0][1])
    options = options.with_defaults(delimiter=separator[1] if separator else None)
    _, rows = sample_rows(source, options)
    end = next((k for k, row in enumerate(rows) if row.cells[0] == "X_Value"), None)
    settings = {row.cells[0]: row for row in rows[:end]}
    if end is not None:
        options = options.with_defaults(names_row=rows[end].number)
    if "Decimal_Separator" in settings:
        options = options.with_defaults(decimal=settings["Decimal_Separator"].cell(1) or None)

    layout = replace(guess_layout(source, options), format="LabVIEW", in_blocks=True)
    if "Y_Unit_Label" in settings:
        units = [settings["Y_Unit_Label"].cell(j) for j in range(1, len(layout.names))]
        layout = replace(layout, units=("", *units))
    table = parse_table(source, layout, options)

    if "X_Dimension" in settings and settings["X_Dimension"].cell(1) != "Time":
        return table
    for column in table.columns:
        column.unit = "s" if column.name == "X_Value" else column.unit
    if not table.columns[0].has_numbers and {"X0", "Delta_X"} <= set(settings):
        _add_labview_times(table, source, layout.delimiter)
    return table


def _add_labview_times(table: Table, source: Text, delimiter: str) -> None:
    """With no column of time, a segment starts at its X0, or else follows the one before."""
    lines = (line for block in source.blocks() for line in block.lines())
    rows = list(split((x for x in lines if x[1].startswith(("X0", "Delta_X"))), delimiter))
    assert table.rows is not None
    segments = np.split(table.rows, np.searchsorted(table.rows, [r.number for r in rows[2::2]]))
    for j, column in enumerate(table.columns):
        given = values_of(row.cell(j) for row in rows)
        if column.loaded and given.size == 2 * len(segments):
            pieces, end = [], -np.inf
            for (start, step), segment in zip(given.reshape(-1, 2), segments, strict=True):
                pieces.append(max(start, end) + step * np.arange(segment.size))
                end = max(start, end) + step * segment.size
            column.times = [Column("X0 and Delta_X", np.concatenate(pieces), "s")]


def _mts(source: Text, options: Options) -> Table:
    """MTS testing machines write blocks of data, each below a header of its own."""
    _, rows = sample_rows(source, options)
    start = next((k for k, row in enumerate(rows) if all(map(is_value, row.cells[:2]))), 0)
    if start > 2 and rows[start - 2].used == rows[start].used:
        names, units = rows[start - 2 : start]
        if not any(map(is_value, names.cells)):
            options = options.with_defaults(names_row=names.number, units_row=units.number)
    layout = replace(guess_layout(source, options), format="MTS", in_blocks=True)
    return parse_table(source, layout, options)


def _openfast(source: Text, options: Options) -> Table:
    """FAST, OpenFAST and their modules write a table whose first name is Time."""
    _, rows = sample_rows(source, options)
    for names, units in pairwise(rows[:200]):
        if names.line.split()[0] == "Time" and units.line.lstrip().startswith("("):
            options = options.with_defaults(names_row=names.number, units_row=units.number)
            break
    layout = replace(guess_layout(source, options), format="OpenFAST text")
    # OpenFAST ends each row, so a row with no line end was still being written.
    if options.last_row is None and source.unfinished == layout.last_row:
        passed_over = (*layout.passed_over, (layout.last_row, "cut short"))
        layout = replace(layout, last_row=layout.last_row - 1, passed_over=passed_over)
    return parse_table(source, layout, options)


def _tecplot(source: Text, options: Options) -> Table:
    """Tecplot lists the names after ``VARIABLES =``, and then has a row for each point."""
    layout = guess_layout(source, options.with_defaults(names_row=0))
    header = "\n".join(line for number, line in source.sample if number < layout.first_row)
    if re.search(r"(?i)\b(F|DATAPACKING) *= *BLOCK", header):
        raise ValueError("this Tecplot file is packed in blocks; save it with point packing")
    listed = re.search(r'(?i)VARIABLES *=(.*(?:\n\s*".*)*)', header)
    found = re.findall(r'"([^"]*)"|([^\s,]+)', listed[1] if listed else "")
    if len(found) != len(layout.names) or options.names_row is not None:
        return parse_table(source, guess_layout(source, options), options)
    names = tuple(quoted or word for quoted, word in found)
    return parse_table(source, replace(layout, names=names, format="Tecplot"), options)


FORMATS = (
    Dialect(rb'^"*TOA5', _toa5),
    Dialect(rb"^LabVIEW Measurement", _labview),
    Dialect(rb"^MTS[^|\n]{0,9}\|[^|\n]*\|", _mts),  # such as MTS793|MPT|ENU|1|2|.|/|:
    Dialect(rb"(?m)^\W*(These p|P)redictions were generated (by|on) ", _openfast),
    Dialect(rb"(?im)^[ \t#]*VARIABLES *=", _tecplot),
)
