"""The cells of a table of load cases, in text or a workbook, and what its headings mean."""

import re
from itertools import islice
from pathlib import Path

from ..readers.columns import split_unit
from ..readers.formats import workbook
from ..readers.table import Options
from ..readers.text.lines import from_file
from ..readers.text.rows import WORD, cells_of

HEADINGS = {  # once the unit, and all but the letters, are dropped
    "file": r"file(name|path)?|path",
    "case": r"(load)?case",
    "seed": r"(wind|wave|turb\w*|random)?seeds?(no|number|id)?",
    "wind_speed": r"wind(speed)?",
    "hours": r"(annual|yearly)?hours((a|per)?year)?",
    "occurrences": r"(annual|yearly)?occurr?[ea]nces?((a|per)?year)?",
    "probability": r"prob(ability)?",
}
NUMBERS = ("wind_speed", "hours", "occurrences", "probability")
NEEDED = "the columns file, and hours, occurrences or wind_speed"
NOTHING = re.compile(r"0+([.,]0*)?|-")  # as a weight
DELIMITERS = ",;\t| "
# A spreadsheet's error value, such as #N/A, is no comment.
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/?A$|NV$)")

Rows = dict[int, list[str]]  # the cells of each row, by its number from 1


def read_rows(table: Path) -> tuple[Rows, str]:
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
        header = header_of(rows)
        if header and delimiter != " ":
            return rows, delimiter
        # A header that has another delimiter was split within a name, as in "file,Total hours".
        if header and not any(re.search(r"\w[,;|]\w", cell) for cell in rows[header]):
            return _line_up(rows, dict(lines), header), delimiter
    first = next((f"row {row} is {line[:60]!r}" for row, line in lines if line.strip()), None)
    raise ValueError(f"no row names {NEEDED}; {first or 'it is empty'}")


def _line_up(rows: Rows, lines: dict[int, str], header: int) -> Rows:
    """Between blanks an empty cell leaves no trace, so a short row must show its columns."""
    names, places = _headings(lines[header].expandtabs())
    rows = rows | {header: names}
    for row, cells in rows.items():
        if row > header and 0 < len(cells) < len(names) and not is_comment(cells):
            placed = (
                _under(lines[row], len(cells), places) if _is_aligned(lines[header]) else None
            )
            if placed is None and _may_be_shifted(lines[row], names):
                raise ValueError(
                    f"row {row} has {len(cells)} cells for {len(names)} headings, and blanks "
                    "do not show which is empty; put commas between the cells"
                )
            rows[row] = placed or cells
    return rows


def _headings(line: str) -> tuple[list[str], list[range]]:
    """Return the headings between blanks, and their places. One may have several words."""
    names, places = list[str](), list[range]()
    for phrase in re.finditer(r"\S+( \S+)*", line):
        is_one = " " in phrase[0] and meaning_of(phrase[0]) and '"' not in phrase[0]
        for word in [phrase] if is_one else WORD.finditer(line, *phrase.span()):
            if word[0].startswith(("(", "[")) and names:
                names[-1] += f" {word[0]}"
                places[-1] = range(places[-1].start, word.end())
            elif word[0] != "#":
                names.append(word[0].strip('"'))
                places.append(range(*word.span()))
    return names, places


def _is_aligned(line: str) -> bool:
    return "  " in line.strip().expandtabs()


def _under(line: str, size: int, places: list[range]) -> list[str] | None:
    """Return the cell under each heading, if every cell stands under one heading of its own."""
    cells = [""] * len(places)
    for word in islice(WORD.finditer(line.expandtabs()), size):  # a remark may follow
        over = [
            j for j, p in enumerate(places) if p.start < word.end() and word.start() < p.stop
        ]
        if len(over) != 1 or cells[over[0]]:
            return None
        cells[over[0]] = word[1] or word[0]
    return cells


def _may_be_shifted(line: str, names: list[str]) -> bool:
    """Could a number of this short row belong further to the right?"""
    meanings, size = [meaning_of(name) for name in names], len(cells_of(line, " "))
    is_left_empty = any(meaning in NUMBERS for meaning in meanings[size:])
    if _is_aligned(line) and sum(meaning in NUMBERS for meaning in meanings) > 1:
        return True
    return is_left_empty and None in meanings[:size]  # as where a heading has two words


def _read_sheet(table: Path) -> Rows:
    """Return the rows of the one worksheet that has a header."""
    try:
        sheets, blocks = workbook.read_sheets(table), workbook.merged_rows(table)
    except Exception as error:  # openpyxl has many errors for a damaged file
        raise ValueError(f"it cannot be read as an xlsx workbook: {error}") from error
    found = {}
    for title, (values, unsaved) in sheets.items():
        rows = {n: ["" if x is None else str(x).strip() for x in values[n]] for n in values}
        if header := header_of(rows):
            found[title] = rows
            used = [j for j, heading in enumerate(rows[header], 1) if meaning_of(heading)]
            if lacking := [(row, j) for row, j in unsaved if j in used]:
                raise ValueError(workbook.recalculate(lacking))
    if not found:
        raise ValueError(f"no sheet names {NEEDED}")
    if len(found) > 1:
        raise ValueError(f"the sheets {' and '.join(map(repr, found))} list cases; keep one")
    title, rows = found.popitem()
    for sheet, merged, column in blocks:
        if sheet == title:
            _fill_down(rows, merged, column - 1)
    return rows


def _fill_down(rows: Rows, merged: range, j: int) -> None:
    """A merged cell is stored in its first row alone, but stands in all that it spans."""
    header, first = header_of(rows), merged[0]
    meaning, cell = meaning_of(_cell(rows[header], j)), _cell(rows.get(first, []), j)
    if first <= header or not meaning or not cell:
        return
    for row in merged[1:]:
        if row not in rows or is_comment(rows[row]) or _cell(rows[row], j):
            continue
        record = dict(zip(map(meaning_of, rows[header]), rows[row], strict=False))
        if meaning == "wind_speed" and record.get("hours"):
            continue  # hours take the place of a wind speed
        if meaning in ("hours", "occurrences") and not NOTHING.fullmatch(cell):
            raise ValueError(
                f"rows {first} to {merged[-1]} share a merged cell of {meaning}, which may be "
                "for each of them or for all together; give each row a cell of its own"
            )
        rows[row] += [""] * (j + 1 - len(rows[row]))
        rows[row][j] = cell


def _cell(cells: list[str], j: int) -> str:
    """A row ends with its last filled cell; those beyond are empty."""
    return cells[j] if j < len(cells) else ""


def meaning_of(heading: str) -> str | None:
    """Return the key in `HEADINGS` for a heading such as ``Wind speed (m/s)``."""
    letters = re.sub(r"[\W_]", "", split_unit(heading)[0]).lower()
    return next((key for key, form in HEADINGS.items() if re.fullmatch(form, letters)), None)


def is_comment(cells: list[str]) -> bool:
    return bool(COMMENT.match(next(filter(None, cells), "")))


def header_of(rows: Rows) -> int:
    """Return the row that names a file and a weight, or 0. A comment is the last resort."""
    found = []
    for row, cells in rows.items():
        meanings = set(map(meaning_of, cells))
        if "file" in meanings and meanings & {"hours", "occurrences", "wind_speed"}:
            if not is_comment(cells):
                return row
            if "#" not in cells:  # a lone # means prose, not a header
                found.append(row)
    return max(found, default=0)
