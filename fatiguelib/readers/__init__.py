"""Files in, tables out. Nothing here knows how to count.

`read_table` asks ``recognise.py`` which reader a file is for. Those of text are in ``text/``,
and those of binary files and workbooks in ``formats/``, whose ``__init__`` says how to add
one. Each reader takes the user's `Options`, and returns a `Table` of `Column` objects.

`Table.channel` then hands out one column as a load, once ``series.py`` has checked that it is
one series with no gaps. Its time is a `Clock` (``clock.py``), which ``ranks.py`` and
``rivals.py`` choose if there are several. The other files are what the readers share:
``source.py`` opens a file, and ``numbers.py`` and ``stamps.py`` make sense of a cell.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import warn
from .dates import settle_dates
from .options import SECONDS
from .recognise import reader_of
from .source import check_file_size
from .table import Channel, Options, Table

if TYPE_CHECKING:
    import pandas as pd


def read_loads(
    path: str | os.PathLike[str],
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    names_row: int | None = None,
    units_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    time: str | int | None = None,
    time_unit: str | None = None,
    time_step: float | None = None,
    dates: str | None = None,
) -> pd.DataFrame:
    """Read all channels of a load file: text, or any format in ``docs/files.md``.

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
    names_row, units_row
        The rows of names and of units in text or a worksheet, from 1; 0 if there is none.
    first_row, last_row
        The first and the last row of data in text or a worksheet, from 1.
    time
        The name or number of the column that tells the time, or ``"none"``.
    time_unit
        The unit of the time, or of `time_step`, such as ``"ms"``.
    time_step
        The time between samples, in seconds or in `time_unit`. It overrules any clock.
    dates
        The order of day, month and year: ``"dmy"``, ``"mdy"`` or ``"ymd"``.

    Returns
    -------
    pandas.DataFrame
        A column for each channel, named as in the file; a repeated name gets ``" #2"``.
        An empty cell is NaN and text stays text, so no counter will take either for a load.
        ``attrs["units"]`` maps the names to their units, and ``attrs["time_step"]`` has any
        `time_step`, in seconds.
    """
    import pandas as pd

    rows = names_row, units_row, first_row, last_row
    clock = {"time": time, "time_unit": time_unit, "time_step": time_step, "dates": dates}
    table = read_table(path, delimiter, decimal, encoding, sheet, *rows, **clock)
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
        elif column.stamps is not None:  # from a binary file, which does not spell them
            values = (1e6 * column.stamps).round().astype("datetime64[us]").astype(str)
        columns[name], units[name] = pd.Series(values), column.parts[1]
    frame = pd.DataFrame(columns)
    frame.attrs["units"] = units
    if time_step is not None:
        frame.attrs["time_step"] = time_step * SECONDS[time_unit or "s"]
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
    Channel
        A named tuple of ``name``, ``unit``, ``load``, ``time`` (or None), ``sample`` (the
        position of each value, gaps included) and ``skipped``.
    """
    return read_table(path, channels=[channel], **options).channel(channel, skip_gaps)


def read_table(path: str | os.PathLike[str], *given: Any, **named: Any) -> Table:
    """Read a file with the reader of its format. The arguments are those of `Options`."""
    path, options = Path(path), Options(*given, **named)
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    path.open("rb").close()  # a missing or forbidden file stays an OSError
    try:
        check_file_size(path)
        table: Table = reader_of(path).read(path, options)
        if table.rows is None and (options.first_row or options.last_row):
            raise ValueError("a binary file has no rows to choose from; give --start or --end")
        for column in table.columns:
            if column.readings is not None:
                table.about["dates"] = settle_dates([column], options.dates)
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from error
    except Exception as error:  # each library has its own errors for a damaged file
        raise ValueError(f"{path} cannot be read: {type(error).__name__}: {error}") from error
    table.time_unit, table.time_step = options.time_unit, options.time_step
    if options.time is not None:
        table.time = options.time
    return table
