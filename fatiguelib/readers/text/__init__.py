"""Delimited text: guess its layout once, and then hold every row to it.

``lines.py`` reads the file in blocks, and ``rows.py`` splits lines into cells. ``guess.py``
makes a `Layout` from the first and last rows: ``vote.py`` finds the table, ``ends.py`` its
first and last row, and ``headings.py`` its names. ``parse.py`` then reads the columns:
ordinary rows by ``fast.py``, and all others one by one in ``slow.py``.

A text format that names itself in its first lines is a row of the table in ``dialects.py``.
"""

from dataclasses import replace
from pathlib import Path

from ..table import Options, Table
from .dialects import FORMATS
from .guess import guess_layout
from .lines import Text, from_file, from_lines
from .parse import parse_table
from .rows import split

__all__ = ["FORMATS", "read", "read_text"]


def read(path: Path, options: Options) -> Table:
    """Read text that does not name its format, and guess whatever is not given."""
    return read_text(from_file(path, options), options)


def read_text(source: Text, options: Options) -> Table:
    """Read text from a file or from memory."""
    layout = guess_layout(source, options)
    is_one_row = layout.first_row == layout.last_row and not any(layout.names)
    if is_one_row and len(layout.names) > 5:  # a row vector, as MATLAB writes one
        line = [line for line in source.sample if line[0] == layout.first_row]
        cells = next(split(line, layout.delimiter)).cells[: len(layout.names)]
        options = Options("\t", options.decimal, names_row=0, first_row=1, last_row=len(cells))
        column = from_lines(source.name, [cell or '""' for cell in cells], options)
        layout = replace(guess_layout(column, options), passed_over=layout.passed_over)
        return parse_table(column, layout, options)
    return parse_table(source, layout, options)
