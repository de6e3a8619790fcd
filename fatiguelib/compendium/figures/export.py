"""The plotted numbers of a figure as CSV for a spreadsheet: a row for each point."""

import csv
import io
import math
from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from ..files import as_text
from .plotted import Panel, Series, named_ticks, number, panels, readable

EXCEL_ROWS = 1_048_576
ALWAYS = ["panel", "title", "series", "kind", "x_label", "y_label", "x", "y", "value"]
IF_USED = ["value_label", "text", "x_category", "y_category"]
IF_USED += ["x_from", "x_to", "y_from", "y_to"]


def tables(figure: Figure) -> list[bytes]:
    """Return one table, or as many as Excel's number of rows needs. Call it before drawing."""
    blocks = [block for panel in panels(figure) for block in _blocks(panel)]
    header = ALWAYS + [name for name in IF_USED if any(any(block[name]) for block in blocks)]
    rows = [row for block in blocks for row in zip(*(block[n] for n in header), strict=True)]
    room, found = EXCEL_ROWS - 1, []
    for start in range(0, len(rows) or 1, room):
        file = io.StringIO()
        csv.writer(file).writerows([header, *rows[start : start + room]])
        found.append(file.getvalue().encode("utf-8-sig"))  # the mark tells Excel it is UTF-8
    return found


def _blocks(panel: Panel) -> Iterator[dict[str, list[str]]]:
    """Yield the columns of each series, and of the named ticks of each axis."""
    ax = panel.ax
    across, up = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    x_label = ax.get_xlabel() or max(other.get_xlabel() for other in across.get_siblings(ax))
    y_label = ax.get_ylabel() or max(other.get_ylabel() for other in up.get_siblings(ax))
    shared = {"panel": panel.name, "title": panel.title}
    shared |= {"x_label": readable(x_label), "y_label": readable(y_label)}
    ticks = {"x": _categories(ax.xaxis), "y": _categories(ax.yaxis)}
    named = {f"({c} ticks)": Series("ticks", {c: list(ticks[c])}) for c in "xy" if ticks[c]}
    for name, series in (panel.series | named).items():
        cells = {key: list(map(_cell, column)) for key, column in series.columns.items()}
        for c in "xy":
            if ticks[c] and c in cells:
                places = series.columns[c]
                cells[f"{c}_category"] = [ticks[c].get(round(at, 9), "") for at in places]
        shared |= {"series": name, "kind": series.kind, "value_label": series.value_label}
        size = len(cells.get("x") or cells["y"])
        yield {key: [as_text(shared.get(key, ""))] * size for key in ALWAYS + IF_USED} | cells


def _categories(axis: Any) -> dict[float, str]:
    """Return the cells for the named ticks, unless each only gives its own position."""
    ticks = named_ticks(axis)
    if all(not text or number(text) == place for place, text in ticks.items()):
        return {}
    return {
        round(place, 9): _cell(text if math.isnan(number(text)) else number(text))
        for place, text in ticks.items()
    }


def _cell(value: float | str) -> str:
    """Write a number to Excel's 15 digits, and a text so that it is not run or converted."""
    if isinstance(value, str) or math.isinf(value):
        return as_text(str(value))
    return "" if math.isnan(value) else f"{value:z.15g}"
