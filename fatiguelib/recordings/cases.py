"""Reading a table of load cases: files, each with its wind speed, hours or occurrences."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..checks import warn
from ..readers import numbers
from ..readers.columns import split_unit
from ..readers.formats import workbook
from ..readers.raw import spans
from ..readers.table import Options
from ..readers.text.lines import from_file
from ..readers.text.rows import cells_of

HEADINGS = {  # once the unit, and all but the letters, are dropped
    "file": r"file(name|path)?|path",
    "case": r"(load)?case",
    "wind_speed": r"wind(speed)?",
    "hours": r"hours((a|per)?year)?",
    "occurrences": r"occurr?[ea]nces?((a|per)?year)?",
    "probability": r"prob(ability)?",
}
NUMBERS = ("wind_speed", "hours", "occurrences", "probability")
PER_YEAR = r"((?<=hours)(h|hrs?|hours)|1|n)?(a|per|p)?(a|y|yr|year|annu\w+)?"
LIKE_A_WEIGHT = r"weight|prob|occur|hour|day|year|count|number|event|share|fract|perc|%|factor"
NEEDED = "the columns file, and hours, occurrences or wind_speed"
DELIMITERS = ",;\t| "
# A spreadsheet's error value, such as #N/A, is no comment.
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/?A$|NV$)")

Rows = dict[int, list[str]]  # the cells of each row, by its number from 1
Records = dict[int, dict[str, str]]  # the same for each case, under the keys of `HEADINGS`


@dataclass(frozen=True)
class Case:
    """One row of the table."""

    table: Path
    row: int  #: numbered from 1, as in an editor
    name: str  #: the file, as the table spells it
    path: Path
    case: str = ""  #: such as "idling"
    wind_speed: float | None = None
    hours: float | None = None  #: a year
    occurrences: float | None = None  #: a year; only an event has them
    probability: float | None = None  #: its share of the hours of its wind speed

    @property
    def is_by_wind(self) -> bool:
        """Whether it takes its hours from the distribution of the wind."""
        return self.wind_speed is not None and self.occurrences is None

    @property
    def where(self) -> str:
        """The table and the row, for a message."""
        return f"{self.table}, row {self.row}"


def read_cases(table: Path) -> list[Case]:
    """Read a table, in text or a workbook. Every file exists, and has one kind of weight."""
    try:
        rows, delimiter = _read_rows(table)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{table}: {error}") from error
    records = _records(table, rows)
    columns = {key: _numbers(table, key, records, delimiter) for key in NUMBERS}
    cases, first_rows = [], dict[Path, int]()
    for row, record in records.items():
        given = {key: column[row] for key, column in columns.items() if row in column}
        path = _find(record["file"], table, row)
        case = Case(table, row, record["file"], path, record["case"], **given)
        if given.keys() <= {"probability"}:
            raise ValueError(f"{case.where}: it has neither hours, occurrences nor wind_speed")
        if len(given.keys() - {"wind_speed"}) > 1 or given.keys() == {"wind_speed", "hours"}:
            both = " and ".join(list(given)[-2:])
            raise ValueError(f"{case.where}: it has both {both}; give one of them")
        first = first_rows.setdefault(path.resolve(), row)
        if first != row:
            warn(f"{case.where}: {case.name} is also in row {first}, and counts in both")
        cases.append(case)
    return cases


def _read_rows(table: Path) -> tuple[Rows, str]:
    """Return the rows, and their delimiter: the first that reveals a header."""
    if table.exists() and not table.is_file():
        raise ValueError("this is not a regular file")
    with table.open("rb") as file:
        is_archive = file.read(4) == b"PK\3\4"
    if is_archive:
        return _read_sheet(table), ","
    lines = [line for block in from_file(table, Options()).blocks() for line in block.lines()]
    for delimiter in DELIMITERS:
        rows = {row: cells_of(line, delimiter) for row, line in lines}
        if _header(rows):
            return rows, delimiter
    first = next((f"row {row} is {line[:60]!r}" for row, line in lines if line.strip()), None)
    raise ValueError(f"no row names {NEEDED}; {first or 'it is empty'}")


def _read_sheet(table: Path) -> Rows:
    """Return the rows of the one worksheet that has a header."""
    try:
        sheets = workbook.read_sheets(table)
    except Exception as error:  # openpyxl has many errors for a damaged file
        raise ValueError(f"it cannot be read as an xlsx workbook: {error}") from error
    found = {}
    for title, (values, unsaved) in sheets.items():
        rows = {n: ["" if x is None else str(x).strip() for x in values[n]] for n in values}
        if header := _header(rows):
            found[title] = rows
            used = [j for j, heading in enumerate(rows[header], 1) if _meaning(heading)]
            if lacking := [(row, j) for row, j in unsaved if j in used]:
                raise ValueError(workbook.recalculate(lacking))
    if not found:
        raise ValueError(f"no sheet names {NEEDED}")
    if len(found) > 1:
        raise ValueError(f"the sheets {' and '.join(map(repr, found))} list cases; keep one")
    return found.popitem()[1]


def _meaning(heading: str) -> str | None:
    """Return the key in `HEADINGS` for a heading such as ``Wind speed (m/s)``."""
    letters = re.sub(r"[\W_]", "", split_unit(heading)[0]).lower()
    return next((key for key, form in HEADINGS.items() if re.fullmatch(form, letters)), None)


def _is_comment(cells: list[str]) -> bool:
    return bool(COMMENT.match(next(filter(None, cells), "")))


def _header(rows: Rows) -> int:
    """Return the row that names a file and a weight, or 0. A comment is the last resort."""
    found = []
    for row, cells in rows.items():
        meanings = set(map(_meaning, cells))
        if "file" in meanings and meanings & {"hours", "occurrences", "wind_speed"}:
            if not _is_comment(cells):
                return row
            if "#" not in cells:  # a lone # means prose, not a header
                found.append(row)
    return max(found, default=0)


def _records(table: Path, rows: Rows) -> Records:
    """Return the cell under each key of `HEADINGS`, for each row that is a case."""
    header = _header(rows)
    names = rows[header]
    meanings = [_meaning(name) for name in names]
    for name, key in zip(names, meanings, strict=True):
        if key and meanings.count(key) > 1:
            raise ValueError(f"{table}, row {header}: more than one column is {key}")
        spelt = re.sub(r"[^a-z0-9%]", "", name.lower())
        if key in NUMBERS[1:] and not re.fullmatch(f"({HEADINGS[key]}){PER_YEAR}", spelt):
            ours = "a share from 0 to 1" if key == "probability" else f"{key} a year"
            raise ValueError(f"{table}, row {header}: {name!r} has another unit; give {ours}")
    filled = [row for row, cells in rows.items() if any(cells) and not _is_comment(cells)]
    if above := [row for row in filled if row < header]:
        warn(f"{table}: passed over {spans(above)}, above the header")
    if unused := ", ".join(repr(name) for name in names if name and not _meaning(name)):
        advice = "; to weigh by one, name it hours, occurrences or probability"
        is_weight = re.search(LIKE_A_WEIGHT, unused, re.IGNORECASE)
        warn(f"{table}: columns not used: {unused}{advice if is_weight else ''}")
    width = max(j for j, name in enumerate(names, 1) if name)
    records = {}
    for row in filled:
        if row <= header:
            continue
        beyond = rows[row][width:]
        if any(beyond) and not _is_comment(beyond):
            raise ValueError(
                f"{table}, row {row}: there are more cells than headings; "
                "put quotes round a name or a number that holds the delimiter"
            )
        cells = dict(zip(meanings, rows[row], strict=False))
        records[row] = {key: cells.get(key, "") for key in HEADINGS}
    if not records:
        raise ValueError(f"{table}: there is no case below the header in row {header}")
    return records


def _numbers(table: Path, kind: str, records: Records, delimiter: str) -> dict[int, float]:
    """Read the filled cells of a column of numbers. The cells decide the decimal mark."""
    cells = {row: record[kind] for row, record in records.items() if record[kind]}
    column = list(cells.values())
    # With semicolons, 1.000 may be a thousand even if no other cell is a whole number.
    ambiguous = numbers.ambiguous([*column, "1"] if delimiter == ";" else column, delimiter)
    every = [record[key] for record in records.values() for key in NUMBERS]
    style = numbers.notation(column) or numbers.notation(every) or numbers.Notation()
    values, _ = numbers.parse(column, style)
    for (row, cell), value in zip(cells.items(), values, strict=True):
        if ambiguous and cell == ambiguous:
            fault = "may have decimals or thousands; add a decimal, or drop the separator"
        elif not np.isfinite(value):
            fault = "is not a finite number, in the notation of its column"
        elif value < 0:
            fault = "is negative"
        else:
            continue
        raise ValueError(f"{table}, row {row}: {kind} {cell!r} {fault}")
    return dict(zip(cells, values.tolist(), strict=True))


def _find(name: str, table: Path, row: int) -> Path:
    """Return the path of a file. It is relative to the table, and may be in Windows' form."""
    if not name:
        raise ValueError(f"{table}, row {row}: it names no file")
    for spelling in (name, name.replace("\\", "/")):
        path = table.parent / spelling
        if path.is_file():
            return path
    fault = "is not a regular file" if path.exists() else "does not exist"
    raise ValueError(f"{table}, row {row}: {path} {fault}")
