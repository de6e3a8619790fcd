"""Reading a table of load cases: files, each with its wind speed, hours or occurrences."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..checks import warn
from ..lifetime import HOURS_A_YEAR
from ..readers import numbers
from ..readers.raw import spans
from .sheet import (
    HEADINGS,
    NOTHING,
    NUMBERS,
    Rows,
    header_of,
    is_comment,
    meaning_of,
    read_rows,
)

UNITS = {
    "wind_speed": "a speed",
    "hours": "hours a year",
    "occurrences": "occurrences a year",
    "probability": "a share from 0 to 1",
}
# What may follow a weight's name, and what shows that it is not for a year.
PER_YEAR = r"((?<=hours)(h|hrs?|hours)|1|n)?(a|per|p)?(a|y|yr|year(ly)?|annu\w+)?"
OTHER_UNIT = (
    r"%|percent|share|fraction|life|years|\d *(y|a)|day|week|month|(/|per) *h"
    r"|[(\[](s|sec|min|d|-)[)\]]"
)
LIKE_A_WEIGHT = r"weight|prob|occur|hour|day|year|count|event|share|fract|perc|%|factor|^number"
LIKE_A_CASE = r"dlc|case|state|condition|mode|situation"

Records = dict[int, dict[str, str]]  # each case's cells, under the keys of `HEADINGS`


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
    seed: str = ""  #: any label: it says that the row is meant as a seed
    unused: tuple[str, ...] = ()  #: the table's headings that change no number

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
        rows, delimiter = read_rows(table)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{table}: {error}") from error
    records, names = _records(table, rows), rows[header_of(rows)]
    cleared = _keep_hours_alone(table, records, delimiter)
    idle = [key for key in cleared if not any(record[key] for record in records.values())]
    _check_headings(table, rows, records, idle)
    unused = [name for name in names if name and meaning_of(name) in (None, *idle)]
    columns = {key: _numbers(table, key, records, delimiter) for key in NUMBERS}
    cases, first_rows = [], dict[Path, int]()
    for row, record in records.items():
        given = {key: column[row] for key, column in columns.items() if row in column}
        path = _find(record["file"], table, row)
        case = Case(
            table,
            row,
            record["file"],
            path,
            record["case"],
            seed=record["seed"],
            unused=tuple(unused),
            **given,
        )
        if given.keys() <= {"probability"}:
            raise ValueError(f"{case.where}: it has neither hours, occurrences nor wind_speed")
        if len(given.keys() - {"wind_speed"}) > 1 or given.keys() == {"wind_speed", "hours"}:
            both = " and ".join(list(given)[-2:])
            raise ValueError(f"{case.where}: it has both {both}; give one of them")
        first = first_rows.setdefault(path.resolve(), row)
        if first != row:
            fault = f"{case.name} is also in row {first}, and counts in both"
            warn(f"{case.where}: {fault}; if it is a slip, mend the name or delete the row")
        cases.append(case)
    return cases


def _records(table: Path, rows: Rows) -> Records:
    """Return the cell under each key of `HEADINGS`, for each row that is a case."""
    header = header_of(rows)
    meanings = [meaning_of(name) for name in rows[header]]
    filled = [row for row, cells in rows.items() if any(cells) and not is_comment(cells)]
    if above := [row for row in filled if row < header and _may_be_a_case(rows[row])]:
        warn(f"{table}: passed over {spans(above)}, above the header; a case goes below it")
    width = max(j for j, name in enumerate(rows[header], 1) if name)
    records = {}
    for row in filled:
        if row <= header:
            continue
        beyond = rows[row][width:]
        if any(beyond) and not is_comment(beyond):
            raise ValueError(
                f"{table}, row {row}: there are more cells than headings; "
                "put quotes round a name or a number that holds the delimiter"
            )
        records[row] = dict.fromkeys(HEADINGS, "")
        for key, cell in zip(meanings, rows[row], strict=False):
            if key:  # two columns of seeds, as for wind and waves, make one label
                records[row][key] = f"{records[row][key]} {cell}".strip()
    if not records:
        raise ValueError(f"{table}: there is no case below the header in row {header}")
    return records


def _may_be_a_case(cells: list[str]) -> bool:
    """Unlike a title, a case has a number and the name of a file."""
    has_file = any(re.search(r"\w\.[a-zA-Z]\w*$", cell) for cell in cells)
    return has_file and any(map(numbers.marks, cells))


def _check_headings(table: Path, rows: Rows, records: Records, idle: list[str]) -> None:
    """Each weight must have one column, and be for a year, unless that column is `idle`."""
    header = header_of(rows)
    meanings = [meaning_of(name) for name in rows[header]]
    speeds = [cells["wind_speed"] for cells in records.values() if cells["wind_speed"]]
    has_no_cases = "case" not in meanings and len(set(speeds)) < len(speeds)  # so all are seeds
    for name, key in zip(rows[header], meanings, strict=True):
        if key in ("file", *NUMBERS) and key not in idle and meanings.count(key) > 1:
            raise ValueError(f"{table}, row {header}: more than one column is {key}")
        if key is None and re.search(LIKE_A_WEIGHT, name, re.IGNORECASE):
            warn(
                f"{table}: the column {name!r} is not used; to weigh by one, name it hours, "
                "occurrences or probability, and otherwise delete it"
            )
        elif key is None and re.search(LIKE_A_CASE, name, re.IGNORECASE) and has_no_cases:
            warn(f"{table}: the column {name!r} is not used; if it has the cases, name it case")
        if key not in NUMBERS[1:] or key in idle:
            continue
        if key == "probability" and any("%" in cells[key] for cells in records.values()):
            name = name.replace("%", "")  # as each cell has the sign, they are read as shares
        spelt = re.sub(r"[^a-z0-9%]", "", name.lower())
        if re.fullmatch(f"({HEADINGS[key]}){PER_YEAR}", spelt):
            continue
        if re.search(OTHER_UNIT, name, re.IGNORECASE):
            fault = f"{name!r} has another unit; give {UNITS[key]}"
            raise ValueError(f"{table}, row {header}: {fault}")
        warn(f"{table}: {name!r} is taken to be {UNITS[key]}; if it is, name it {key}")


def _keep_hours_alone(table: Path, records: Records, delimiter: str) -> list[str]:
    """Hours are a row's whole weight. Clear any other beside them, and return its key."""
    for record in records.values():  # a zero may stand for an empty cell
        if record["hours"] and record["occurrences"]:
            if NOTHING.fullmatch(record["occurrences"]):
                record["occurrences"] = ""
            elif NOTHING.fullmatch(record["hours"]):
                record["hours"] = ""
    cleared = []
    for key in ("probability", "occurrences"):
        beside = {row: cells for row, cells in records.items() if cells["hours"] and cells[key]}
        if not beside:
            continue
        if key == "occurrences" or not _are_shares_of_a_year(table, beside, delimiter):
            warn(
                f"{table}: of the hours and the {key} in {spans(list(beside))}, the hours "
                "alone count; give each row its whole weight in one column"
            )
        for record in beside.values():
            record[key] = ""
        cleared.append(key)
    return cleared


def _are_shares_of_a_year(table: Path, records: Records, delimiter: str) -> bool:
    """Do the probabilities only repeat the hours, to two digits or as percentages?"""
    try:
        hours, shares = (
            _numbers(table, k, records, delimiter) for k in ("hours", "probability")
        )
    except ValueError:
        return False
    whole = 100 if max(shares.values()) > 1 else 1
    return all(abs(shares[row] / whole - hours[row] / HOURS_A_YEAR) < 0.006 for row in records)


def _numbers(table: Path, kind: str, records: Records, delimiter: str) -> dict[int, float]:
    """Read the filled cells of a column of numbers. The cells decide the decimal mark."""
    cells = {row: record[kind] for row, record in records.items() if record[kind]}
    column = [cell.removesuffix("%").strip() for cell in cells.values()]
    # With semicolons, 1.000 may be a thousand even if no other cell is a whole number.
    ambiguous = numbers.ambiguous([*column, "1"] if delimiter == ";" else column, delimiter)
    every = [record[key] for record in records.values() for key in NUMBERS]
    style = numbers.notation(column) or numbers.notation(every) or numbers.Notation()
    values, _ = numbers.parse(column, style)
    found = {}
    for (row, cell), number, value in zip(cells.items(), column, values.tolist(), strict=True):
        is_percent = cell.endswith("%")
        if is_percent and kind != "probability":
            fault = f"is a percentage; give {UNITS[kind]}"
        elif ambiguous and number == ambiguous and not is_percent:
            fault = "may have decimals or thousands; add a decimal, or drop the separator"
        elif not np.isfinite(value):
            fault = "is not a finite number, in the notation of its column"
        elif value < 0:
            fault = "is negative"
        else:
            found[row] = value / 100 if is_percent else value
            continue
        raise ValueError(f"{table}, row {row}: {kind} {cell!r} {fault}")
    return found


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
