"""Guess what stands between the columns."""

import re
from itertools import pairwise

from ..numbers import is_value
from .lines import Line
from .rows import COMMENT, cells_of


def guess_delimiter(sample: list[Line], decimal: str | None) -> str:
    """Choose the delimiter that makes the most sense of the rows of numbers."""
    lines = [line for _, line in sample if line.strip() and not COMMENT.match(line)]
    data = _typical(lines)
    if not data:
        return ","
    bare = [re.sub(r'"[^"]*"', "", line) for line in data]
    commas, blanks, tabs = (_sense(data, delimiter) for delimiter in ", \t")
    for delimiter in ";|\t":
        usual = 2 * sum(delimiter in line for line in bare) > len(bare)
        if usual and (delimiter != "\t" or not tabs <= 0.5 < max(commas, blanks)):
            return delimiter

    # A damaged line makes no sense either way, and must not tip the scales.
    sound = [line for line in data if 1 in (_sense([line], ","), _sense([line], " "))]
    if len(data) > len(sound) > 0.75 * len(data):
        commas, blanks, tabs = (_sense(sound, delimiter) for delimiter in ", \t")
    above = [line for line in lines[: lines.index(data[0])] if not _is_data(line)]
    names = above[-1] if above else ""
    splits = 2 * sum(len(cells_of(line, " ")) > 1 for line in data) > len(data)
    grouped = len(names.split()) == 1 and tabs == 1  # as in 1 234,5
    no_comma = " " if splits and not grouped else "\t"  # a single column is read with tabs
    with_comma = ["," in line for line in bare]
    as_in_names = {line.count(",") for line in bare} == {names.count(",")}
    as_in_names &= blanks < 1 or " " not in names.strip()
    if not any(with_comma) or (blanks > commas and not as_in_names):
        return no_comma
    if commas > blanks or commas < 1:
        return ","

    # Every row looks like 1,5 or 1,234.5: two columns, or a single number.
    if decimal == "," or (names and "," not in names) or not (names or all(with_comma)):
        return no_comma
    if _counts_samples(data) or (names and ", " not in names):
        return ","
    example = data[0].strip()[:40]
    raise ValueError(f"{example!r} may be one number or two; give --delimiter or --decimal")


def _typical(lines: list[str]) -> list[str]:
    """Return some lines of data: titles and settings come early, and start with a word."""
    lines = [line for line in lines if re.search(r"\d", line) and line.count('"') % 2 == 0]
    numeric = [line for line in lines if re.match(r'\s*"?[-+−.]?\d', line)]
    if len(numeric) >= max(2, len(lines) / 4):
        lines = numeric
    terse = [line for line in lines if not re.search(r"[^\W\d]{2} +[^\W\d]{2}| [a-z]{4}", line)]
    if len(terse) >= 2 * len(lines) / 3:  # the others are prose, such as "6 rows written"
        lines = terse
    late = lines[len(lines) // 2 :]
    return late[:: 1 + len(late) // 40]


def _is_data(line: str) -> bool:
    """Does the line start like a number, or end with one after a comma?"""
    return bool(re.match(r'\s*"?[-+−.]?\d', line) or re.search(r",\s*-?[\d.]+\s*$", line))


def _sense(lines: list[str], delimiter: str) -> float:
    """Return the share of the cells, words aside, that are numbers or time stamps."""
    cells = [cell for line in lines for cell in cells_of(line[:2000], delimiter)[:50]]
    cells = [cell for cell in cells if re.search(r"\d|^,$", cell)]
    values = [cell for cell in cells if is_value(cell) and not cell.endswith(",")]
    return len(values) / max(len(cells), 1)


def _counts_samples(lines: list[str]) -> bool:
    """Do the numbers before the first comma rise by equal steps?"""
    firsts = [int(first) for line in lines if (first := line.partition(",")[0]).isdecimal()]
    steps = [b - a for a, b in pairwise(firsts)]
    if len(firsts) != len(lines) or len(steps) < 2:
        return False
    exceptions = 1 if len(steps) > 20 else 0
    return min(steps) > 0 and steps.count(min(steps)) >= len(steps) - exceptions
