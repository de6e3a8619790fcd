"""Delimited text: guess its layout once, and then hold every row to it.

``lines.py`` reads the file in blocks, and ``rows.py`` splits lines into cells. ``layout.py``
guesses a `Layout` from the first and last rows: ``find.py`` finds the table, with its
first and last row, and ``headings.py`` its names. ``parse.py`` then reads the columns:
ordinary rows by ``fast.py``, and all others one by one in ``slow.py``.

A text format that names itself in its first lines is a row of the table in ``dialects.py``.
"""

from pathlib import Path

from ..table import Options, Table
from .dialects import FORMATS
from .layout import Layout
from .lines import Text, from_file, from_lines
from .parse import parse_table
from .rows import cells_of

__all__ = ["FORMATS", "read", "read_text"]


def read(path: Path, options: Options) -> Table:
    """Read text that does not name its format, and guess whatever is not given."""
    return read_text(from_file(path, options))


def read_text(source: Text) -> Table:
    """Read text from a file or from memory."""
    layout = Layout(source, source.options)
    is_one_row = layout.first_row == layout.last_row and not any(layout.names)
    if is_one_row and len(layout.names) > 5:  # a row vector, as MATLAB writes one
        cells = cells_of(dict(source.sample)[layout.first_row], layout.delimiter)
        cells, passed_over = cells[: len(layout.names)], layout.passed_over
        rows = {"names_row": 0, "first_row": 1, "last_row": len(cells)}
        options = Options("\t", source.options.decimal).with_defaults(**rows)
        layout = Layout(from_lines(source.name, [c or '""' for c in cells], options), options)
        layout.passed_over = passed_over
    return parse_table(layout)
