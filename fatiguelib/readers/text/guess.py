"""Guess the layout of a text file, once, from its head and its tail."""

import re
from itertools import groupby

from ...checks import warn
from .. import numbers
from ..names import TIME_NAME, split_unit
from ..numbers import is_word, only_words
from ..stamps import STAMP
from ..table import Options
from .ends import fewest_cells, find_first_row, find_footer, is_numbering, rises
from .headings import are_units, bare, find_headings
from .layout import Kind, Layout
from .lines import Text
from .rows import Row, split
from .vote import Pattern, choose_delimiter, find_pattern


def sample_rows(source: Text, options: Options) -> tuple[str, list[Row]]:
    """Return the delimiter, and the rows of the head and the tail."""
    lines, delimiter = source.sample, options.delimiter
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1])):
        lines, delimiter = lines[1:], delimiter or declared[1]
    if delimiter is None:
        named = [line for line in lines if line[0] >= (options.names_row or 1)]
        delimiter = choose_delimiter(named, options.decimal)
    # The head may end, and the tail begin, in the middle of a quoted cell.
    runs = groupby(enumerate(lines), key=lambda pair: pair[1][0] - pair[0])
    rows = [row for _, run in runs for row in split((line for _, line in run), delimiter)]
    return delimiter, [row for row in rows if not row.is_rule]


def guess_layout(source: Text, options: Options) -> Layout:
    """Return the layout, with whatever `options` give in place of a guess."""
    delimiter, rows = sample_rows(source, options)
    top = options.first_row or max(options.names_row or 0, options.units_row or 0) + 1
    plain = [row for row in rows if row.number >= top and not row.comment]
    table = find_pattern(plain)
    first, passed = options.first_row, dict[int, str]()
    if first is None:
        first, passed = _first_row(source, rows, plain, table, options)
    if not source.has_shown(top, first):
        raise ValueError("there are no rows of numbers near the top; give --first-row")
    body = [row for row in plain if row.number >= first]
    above = [row for row in rows if row.number < first and row.number not in passed]
    above = [row for row in above if not row.is_hashes]
    if options.first_row:  # the user may be leaving out some data
        given = (options.names_row, options.units_row)
        above = [r for r in above if r.number in given or r.comment or not table.nearly_fits(r)]

    unnamed = [""] if _has_row_names(above, body, table, delimiter, options) else []
    headings = find_headings(above, table.width - len(unnamed), delimiter, first, options)
    if headings[0] and options.names_row is None and options.first_row is None:
        below = [r for r in above if r.number > headings[0].number]
        others = [r for r in below if not (r.comment or are_units(r.cells))]
        units_row = headings[1].number if headings[1] else 0
        passed |= {r.number: "below the names" for r in others if r.number != units_row}
    names, units = (unnamed + (row.cells[: row.used] if row else []) for row in headings)
    width = table.width if delimiter == " " else max(len(names), _widest(body, table))
    names, units = ([*cells, *[""] * width][:width] for cells in (names, units))
    numeric = [name for name in names if numbers.marks(name) or re.match(r"-?\d+[.,]\d", name)]
    if options.names_row is None and numeric:
        warn(f"{source.name}: {', '.join(names[:9])} were taken as names, not as data")

    fewest = width if delimiter == " " else fewest_cells(body, table)
    last = options.last_row
    if last is None:
        footer = find_footer(body, table, fewest, source.unfinished, options.time != "none")
        body = [row for row in body if row.number not in footer]
        last, end = body[-1].number + body[-1].line.count("\n"), source.sample[-1][0]
        if source.has_shown(last, end):
            comments = [row.number for row in rows if row.comment and row.number > last]
            passed |= footer | dict.fromkeys(comments, "a comment")
        else:  # the tail has no data, which then ends somewhere in between
            last = end

    data = [row for row in body if table.nearly_fits(row)] or body
    padded = [[*row.cells, *[""] * (width - len(row.cells))] for row in data]
    columns = list(zip(*padded, strict=False))[:width]
    examples = [numbers.examples(cells) for cells in columns]
    kinds = [_kind(cells) for cells in examples]
    kinds[table.key] = "stamp" if table.kinds[table.key] == "s" else "number"
    sizes = sorted(len(row.cells) for row in data)
    return Layout(
        delimiter=delimiter,
        names_row=headings[0].number if headings[0] else 0,
        units_row=headings[1].number if headings[1] else 0,
        first_row=first,
        last_row=min(last, source.sample[-1][0]),
        names=tuple(" ".join(name.split()) for name in names),
        units=tuple(map(bare, units)),
        kinds=tuple(kinds),
        notations=_notations(examples, options.decimal),
        key=table.key,
        fewest=fewest,
        usual=sizes[len(sizes) // 2],
        header=tuple(tuple(row.cells[: row.used]) for row in above),
        passed_over=tuple(passed.items()),
    )


def _first_row(
    source: Text, rows: list[Row], plain: list[Row], table: Pattern, options: Options
) -> tuple[int, dict[int, str]]:
    """Return the first row of data, and the rows above it that look like data, with reasons."""
    start, reason = find_first_row(plain, table, options.names_row is not None)
    passed = {row.number: reason for row in plain[:start] if table.fits(row)}
    numeric = [row.number for row in plain[:start] if row.kinds.count("n") > 1]
    if len(numeric) > max(9, len(plain) - start):
        passed |= dict.fromkeys(numeric, "settings, or another table")
    if options.names_row is None and start == 0 and is_numbering(plain, source.name):
        passed[plain[0].number], start = "column numbers, as pandas writes them", 1
    first = plain[start].number
    above = [row for row in rows if row.number < first]
    if table.width == 1 and start and above[-1].is_hashes and not above[-2].comment:
        return above[-1].number, passed  # right below the name, it is a number that did not fit
    before = dict(source.sample).get(first - 1, "")
    if before.strip() and not before.strip(",;| \t\x1f"):  # as pandas writes a row of gaps
        passed[first - 1] = "empty"
    return first, passed


def _widest(body: list[Row], table: Pattern) -> int:
    """A last column of remarks may be empty in most rows."""
    wider = [row for row in body if row.used > table.width and table.nearly_fits(row)]
    noted = [row.used for row in wider if "n" not in row.kinds[table.width :]]
    return max(noted, default=table.width)


def _has_row_names(
    above: list[Row], body: list[Row], table: Pattern, delimiter: str, options: Options
) -> bool:
    """R writes a name for each row, and none for that column."""
    named = [row for row in above if options.names_row in (None, row.number)]
    if not named or named[-1].comment or named[-1].used != table.width - 1 or not body:
        return False
    names, rows = named[-1], [row for row in body[:50] if row.used == table.width]
    if not only_words(names.cells) or len({row.cells[0] for row in rows}) < len(rows):
        return False
    if len(named) > 1 and named[-2].used == table.width:  # units, of which one is missing
        return False
    if all(row.line.lstrip().startswith('"') for row in [names, *rows]):
        return all(row.cells[0].isdecimal() or is_word(row.cells[0]) for row in rows)
    counted = [row.cells[0] for row in rows] == [str(i + 1) for i in range(len(rows))]
    has_points = any("." in row.line for row in rows)  # so no comma is a decimal comma
    timed = bool(TIME_NAME.fullmatch(split_unit(names.cells[0])[0])) or names.cells[0] == "t"
    if table.width < 3 or (timed and not rises(row.cells[1] for row in rows)):
        return False
    return (counted or table.key == 1) and (delimiter != "," or has_points)


def _kind(examples: list[str]) -> Kind:
    cells = [cell for cell in examples if cell]
    stamps = sum(bool(STAMP.fullmatch(cell)) for cell in cells)
    figures = sum(bool(numbers.marks(cell)) for cell in cells)
    if stamps > figures:
        return "stamp"
    if figures and 2 * figures >= sum(map(is_word, cells)):
        return "number"
    return "text" if cells else "empty"


def _notations(
    examples: list[list[str]], decimal: str | None
) -> tuple[numbers.Notation | None, ...]:
    """Learn each column's notation from its own cells, or else from the other columns."""
    if decimal:
        return (numbers.Notation(decimal, grouped=True),) * len(examples)
    own = [numbers.notation(cells) for cells in examples]
    proven = {style.decimal for style in own if style}
    shared = numbers.Notation(proven.pop()) if len(proven) == 1 else None
    return tuple(style or shared for style in own)
