"""`Layout`: all that the parser needs to know of a text file."""

import re
from itertools import groupby

from ...checks import warn
from ..columns import TIME_NAME, split_unit
from ..numbers import Notation, examples, kind_of, marks, notation
from ..options import DELIMITERS, Options
from .find import (
    Pattern,
    choose_delimiter,
    fewest_cells,
    find_first_row,
    find_footer,
    is_numbering,
)
from .headings import are_units, bare, find_headings, has_row_names
from .lines import Text
from .rows import Row, split

# How Excel, and LabVIEW, name the delimiter in the first line.
_DECLARED = re.compile(r'"?sep=(.)"?\s*|LabVIEW Measurement([\t,;]).*')
_PADDED = re.compile(r"0\d+")


def sample_rows(source: Text, options: Options) -> tuple[str, list[Row]]:
    """Return the delimiter, and the rows of the head and the tail."""
    lines, delimiter = source.sample, options.delimiter
    if lines and (declared := _DECLARED.fullmatch(lines[0][1])):
        lines, delimiter = lines[1:], delimiter or declared[1] or declared[2]
    if delimiter is None:
        named = [line for line in lines if line[0] >= (options.names_row or 1)]
        delimiter = choose_delimiter(named, options.decimal)
    # The head may end, and the tail begin, in the middle of a quoted cell.
    runs = groupby(enumerate(lines), key=lambda pair: pair[1][0] - pair[0])
    rows = [row for _, run in runs for row in split((line for _, line in run), delimiter)]
    return delimiter, [row for row in rows if not row.is_rule]


class Layout:
    """It is guessed once, from the head and the tail, wherever the `options` do not say.

    Rows are numbered from 1, as in an editor, and columns from 0. A delimiter that is a space
    stands for any run of blanks.
    """

    def __init__(self, source: Text, options: Options, format_name: str = "text") -> None:
        self.source, self.options, self.format = source, options, format_name
        self.in_blocks = False  # whether any row that starts with a word is a block's header
        self.passed_over: dict[int, str] = {}  # rows outside the data, each with the reason
        self.delimiter, rows = sample_rows(source, options)
        top = options.first_row or max(options.names_row or 0, options.units_row or 0) + 1
        plain = [row for row in rows if row.number >= top and not row.comment]
        self.table = Pattern(plain)
        self.key = self.table.key  # a row with a word in this column is suspect
        self.first_row = options.first_row or self._find_first_row(rows, plain)
        if not source.has_shown(top, self.first_row):
            raise ValueError("there are no rows of numbers near the top; give --first-row")
        body = [row for row in plain if row.number >= self.first_row]
        self._find_names([row for row in rows if row.number < self.first_row], body)
        is_blank = self.delimiter == " "  # then no cell can be empty, and none may be missing
        self.fewest = len(self.names) if is_blank else fewest_cells(body, self.table)
        last = options.last_row or self._find_end(rows, body)
        self.last_row = min(last, source.sample[-1][0])
        self._find_kinds([row for row in body if row.number <= self.last_row])

    def _find_first_row(self, rows: list[Row], plain: list[Row]) -> int:
        """Also note the rows above it that look like data."""
        has_names = self.options.names_row is not None
        start = find_first_row(plain, self.table, has_names)
        numeric = [row for row in plain[:start] if row.kinds.count("n") > 1]
        is_long = len(numeric) > max(9, len(plain) - start)
        for row in numeric if is_long else filter(self.table.fits, plain[:start]):
            self.passed_over[row.number] = "another table"
        if not has_names and start == 0 and is_numbering(plain, self.source.name):
            self.passed_over[plain[0].number] = "column numbers, as pandas writes them"
            start = 1
        first = plain[start].number
        above = [row for row in rows if row.number < first]
        if self.table.width == 1 and start and above[-1].is_hashes and not above[-2].comment:
            return above[-1].number  # right below the name, it is a number that did not fit
        before = dict(self.source.sample).get(first - 1, "")
        if before.strip() and not before.strip(",;| \t\x1f"):  # as pandas writes a row of gaps
            self.passed_over[first - 1] = "empty"
        return first

    def _find_names(self, above: list[Row], body: list[Row]) -> None:
        """Set the `names` and `units`, and the `header`: the rows that may come again."""
        options, table, delimiter = self.options, self.table, self.delimiter
        above = [row for row in above if not (row.is_hashes or row.number in self.passed_over)]
        if options.first_row:  # the user may be leaving out some data
            given = options.names_row, options.units_row
            above = [r for r in above if r.number in given or not table.nearly_fits(r)]
        self.header = {tuple(row.cells[: row.used]) for row in above}
        unnamed = [""] if has_row_names(above, body, table, delimiter, options) else []
        named = table.width - len(unnamed)
        found = find_headings(above, named, delimiter, self.first_row, options)
        self.names_row, self.units_row = (row.number if row else 0 for row in found)
        names, units = (unnamed + (row.cells[: row.used] if row else []) for row in found)
        # A last column of remarks may be empty in most rows.
        wider = [row for row in body if row.used > table.width and table.nearly_fits(row)]
        noted = [row.used for row in wider if "n" not in row.kinds[table.width :]]
        width = table.width if delimiter == " " else max(table.width, len(names), *noted)
        self.names = [" ".join(name.split()) for name in (names + [""] * width)[:width]]
        self.units = [bare(unit) for unit in (units + [""] * width)[:width]]
        others = [row for row in above if row.used >= named and row.number != self.names_row]
        self.other_headings = {row.number: row.cells for row in others}
        if options.names_row is not None or not self.names_row:
            return
        has_number = any(marks(name) or re.match(r"-?\d+[.,]\d", name) for name in names)
        if has_number and not TIME_NAME.fullmatch(split_unit(names[0])[0]):
            warn(
                f"{self.source.name}: {', '.join(names[:9])} were taken as names, not as data; "
                "state the row of names with --names-row, or 0 if there is none"
            )
        for row in [] if options.first_row else above:
            is_below = row.number > max(self.names_row, self.units_row)
            if is_below and not (row.comment or are_units(row.cells)):
                self.passed_over[row.number] = (
                    "below the names" if row.has_number else "settings"
                )

    def _find_end(self, rows: list[Row], body: list[Row]) -> int:
        """Return the last row of data, and note those below it."""
        is_timed, end = self.options.time != "none", self.source.sample[-1][0]
        footer = find_footer(body, self.table, self.fewest, self.source.unfinished, is_timed)
        row = body[-1 - len(footer)]
        last = row.number + row.line.count("\n")
        if not self.source.has_shown(last, end):
            return end  # the tail has no data, which then ends somewhere in between
        for row in rows:
            if row.number > last:
                self.passed_over[row.number] = footer.get(row.number, row.kind_of_comment)
        return last

    def _find_kinds(self, body: list[Row]) -> None:
        """Set each column's kind and notation, and the `usual` number of cells in a row."""
        data = [row for row in body if self.table.nearly_fits(row)] or body
        self.usual = sorted(len(row.cells) for row in data)[len(data) // 2]
        columns = [examples([row.cell(j) for row in data]) for j in range(len(self.names))]
        self.kinds = [_kind(list(map(kind_of, filter(None, cells)))) for cells in columns]
        self.is_padded = [any(map(_PADDED.fullmatch, cells)) for cells in columns]
        self.kinds[self.key] = self.table.kinds[self.key]
        self.filled = len("".join(self.kinds).rstrip("t-"))  # up to the last column of values
        # A column's own cells prove its notation, or else the other columns do, if they agree.
        given = Notation(self.options.decimal, grouped=True) if self.options.decimal else None
        own = [given or notation(cells) for cells in columns]
        proven = {style.decimal for style in own if style}
        shared = Notation(proven.pop()) if len(proven) == 1 else None
        self.notations = [style or shared for style in own]

    def describe(self) -> dict[str, str]:
        """Return the layout in words."""
        spelt = {mark: name for name, mark in DELIMITERS.items()}
        delimiter = spelt.get(self.delimiter, self.delimiter)
        proven = [style.decimal for style in self.notations if style]
        above = self.first_row - 1 - bool(self.names_row) - bool(self.units_row)
        return {
            "format": self.format,
            "encoding": self.source.encoding,
            "delimiter": delimiter if len(self.names) > 1 else "none",
            "decimal": max(".,", key=proven.count),
            "names row": str(self.names_row or "none"),
            "units row": str(self.units_row or "none"),
            "first row": str(self.first_row),
            "last row": str(self.last_row),
            "other rows above": str(max(above, 0) or "none"),
        }


def _kind(kinds: list[str]) -> str:
    """Return the kind of a column from those of its filled cells, or "-" if it has none."""
    if kinds.count("s") > kinds.count("n"):
        return "s"
    if "n" in kinds and 2 * kinds.count("n") >= kinds.count("t"):
        return "n"
    return "t" if kinds else "-"
