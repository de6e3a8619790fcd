"""Files in, tables out. Knows no counting."""

from __future__ import annotations

import os
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import check_choice
from . import binary
from .table import Channel, Table, check_size, warn
from .text import read_text
from .workbook import read_workbook

if TYPE_CHECKING:
    import pandas as pd

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}


def read_loads(
    path: str | os.PathLike[str],
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read delimited text, xlsx, npy, npz, MATLAB .mat, or FAST .out and .outb.

    The options are needed only where the file is ambiguous, and the error then says so.

    Parameters
    ----------
    path
        The file.
    delimiter
        Between the columns of a text file: the character, or ``"comma"``,
        ``"semicolon"``, ``"tab"``, ``"space"`` or ``"bar"``.
    decimal
        The decimal mark, ``"."`` or ``","``. The other one then separates thousands.
    encoding
        Of a text file.
    sheet
        The name of a worksheet.

    Returns
    -------
    A column for each channel, named as in the file; a repeated name gets ``" #2"``.
    An empty cell is NaN and text stays text, so no counter will take either for a load.
    ``attrs["units"]`` maps the names to their units.
    """
    import pandas as pd

    table = read_table(path, delimiter, decimal, encoding, sheet)
    if len({column.values.size for column in table.columns}) > 1:
        warn(f"{path}: the channels differ in length; the shorter ones end in NaN")
    columns, units = {}, {}
    for column in table.filled:
        name, repeat, values = column.name, 1, column.values
        while name in columns:
            repeat += 1
            name = f"{column.name} #{repeat}"
        if column.text is not None:
            values = np.where(column.text.astype(bool), column.text, values)
        columns[name], units[name] = pd.Series(values), column.parts[1]
    frame = pd.DataFrame(columns)
    frame.attrs["units"] = units
    return frame


def read_channel(
    path: str | os.PathLike[str],
    channel: str | int | None = None,
    *,
    skip_gaps: bool = False,
    **options: Any,
) -> Channel:
    """Read one channel of a file, ready to count. `options` are those of `read_loads`.

    Parameters
    ----------
    path
        The file.
    channel
        A name, in any letter case and with or without its unit, or a column number from 1.
        It may be left out if there is one channel besides time.
    skip_gaps
        Leave out missing and non-numeric values, and report their number. Otherwise the
        first is an error that names its row and column.

    Returns
    -------
    A named tuple of ``name``, ``unit``, ``load``, ``time`` (or None), ``sample`` (the
    position of each value, gaps included) and ``skipped``.
    """
    return read_table(path, **options).channel(channel, skip_gaps)


def read_table(
    path: str | os.PathLike[str],
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Choose the reader by the file's first bytes. Every error names the file."""
    if decimal is not None:
        check_choice(decimal, "decimal mark", (".", ","))
    if delimiter is not None and len(delimiter := delimiter.replace(r"\t", "\t")) != 1:
        check_choice(delimiter, "delimiter", DELIMITERS)
        delimiter = DELIMITERS[delimiter]
    path = Path(path)
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    with path.open("rb") as file:
        magic, suffix = file.read(128), path.suffix.lower()
    try:
        check_size(path.stat().st_size, "the file")
        if not magic:
            raise ValueError("the file is empty")
        if magic.startswith(b"\x93NUMPY") or suffix == ".npy":
            return binary.read_npy(path)
        if magic.startswith(b"PK\x03\x04") or suffix == ".npz":
            with zipfile.ZipFile(path) as archive:
                check_size(
                    sum(member.file_size for member in archive.infolist()), "the content"
                )
                names = archive.namelist()
            if all(name.endswith(".npy") for name in names):
                return binary.read_npz(path)
            if not any(name.startswith("xl/") for name in names):
                raise ValueError("this archive is neither an xlsx workbook nor an npz file")
            return read_workbook(path, sheet, decimal)
        if magic.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError("this is an old or encrypted Excel file; save it as plain xlsx")
        if b"MAT-file" in magic[:20] or suffix == ".mat":
            return binary.read_mat(path)
        if suffix == ".outb":
            return binary.read_outb(path)
        return read_text(path, delimiter, decimal, encoding)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    except Exception as error:  # each library has its own errors for a damaged file
        raise ValueError(f"{path} cannot be read: {type(error).__name__}: {error}") from error
