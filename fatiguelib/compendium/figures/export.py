"""The plotted numbers of a figure as CSV for a spreadsheet: a row for each point."""

import csv
import io
import math
import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from matplotlib.figure import Figure

from .plotted import Columns, Panel, named_ticks, number, panels, readable

EXCEL_ROWS = 1_048_576
ALWAYS = ["panel", "title", "series", "kind", "x_label", "y_label", "x", "y", "value"]
IF_USED = ["value_label", "text", "x_category", "y_category"]
IF_USED += ["x_from", "x_to", "y_from", "y_to"]

# What Excel reads as a date, a time, an amount or a truth value.
MONTHS = "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
MONTHS += "|oct(ober)?|nov(ember)?|dec(ember)?"
PIECE = rf"[-+\d\s.,:/%$€£()]|(?<=\d)[et]|(?<=[\d ])[ap]m?|{MONTHS}"
MISREAD = re.compile(rf"(?=.*\d)({PIECE})+|true|false", re.IGNORECASE)


def tables(figure: Figure) -> list[bytes]:
    """Return one table, or as many as Excel's number of rows needs. Call it before drawing."""
    blocks = [block for panel in panels(figure) for block in _blocks(panel)]
    used = {name for _, cells in blocks for name, column in cells.items() if any(column)}
    used |= {name for shared, _ in blocks for name, cell in shared.items() if cell}
    header = ALWAYS + [name for name in IF_USED if name in used]
    rows: list[tuple[str, ...]] = []
    for shared, cells in blocks:
        columns = [cells.get(name) or repeat(shared.get(name, "")) for name in header]
        rows += zip(*columns, strict=False)
    room, found = EXCEL_ROWS - 1, []
    for start in range(0, len(rows) or 1, room):
        file = io.StringIO()
        csv.writer(file).writerows([header, *rows[start : start + room]])
        found.append(file.getvalue().encode("utf-8-sig"))  # the mark tells Excel it is UTF-8
    return found


def _blocks(panel: Panel) -> Iterator[tuple[dict[str, str], Columns]]:
    """Yield for each series the cells that its rows share, and those that they do not."""
    ax = panel.ax
    across, up = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    x_label = ax.get_xlabel() or max(other.get_xlabel() for other in across.get_siblings(ax))
    y_label = ax.get_ylabel() or max(other.get_ylabel() for other in up.get_siblings(ax))
    common = {"panel": panel.name, "title": panel.title}
    common |= {"x_label": readable(x_label), "y_label": readable(y_label)}
    ticks = {"x": _categories(ax.xaxis), "y": _categories(ax.yaxis)}

    def block(name: str, kind: str, columns: Columns, label: str = "") -> Any:
        shared = common | {"series": name, "kind": kind, "value_label": label}
        cells = {key: list(map(_cell, column)) for key, column in columns.items()}
        for c in "xy":
            if ticks[c] and c in columns:
                cells[f"{c}_category"] = [ticks[c].get(round(at, 9), "") for at in columns[c]]
        return {key: _cell(text) for key, text in shared.items()}, cells

    for name, series in panel.series.items():
        yield block(name, series.kind, series.columns, series.value_label)
    for c in "xy":
        if ticks[c]:
            yield block(f"({c} ticks)", "ticks", {c: list(ticks[c])})


def _categories(axis: Any) -> dict[float, str]:
    """Return the cells for the named ticks, unless those only say where they are."""
    ticks = named_ticks(axis)
    if all(not text or number(text) == place for place, text in ticks.items()):
        return {}
    return {
        round(place, 9): _cell(text if math.isnan(number(text)) else number(text))
        for place, text in ticks.items()
    }


def _cell(value: float | str) -> str:
    """Write a number to Excel's 15 digits, and a text so that it is not run or converted."""
    if not isinstance(value, str):
        if math.isfinite(value):
            return f"{value + 0.0:.15g}"
        return "" if math.isnan(value) else _cell(str(value))
    if f"{number(value):.15g}" == value:
        return value
    return "'" + value if value.startswith(tuple("=+-@")) or MISREAD.fullmatch(value) else value
