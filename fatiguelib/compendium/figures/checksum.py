"""A line of text for each panel, which changes with what is plotted and with nothing else.

A hash of rounded points would not do: among 100,000, one lies so near a rounding boundary
that another platform tips it over. So each series is first reduced to a few smooth sums,
and only those are rounded.
"""

import math
from typing import Any
from zlib import crc32

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...checks import Floats
from .plotted import Panel, Series, named_ticks, panels, points

# One point among 100,000, moved by 1% of an axis, moves a sum by 20 steps or more.
STEP = 1e-5


def summary(figure: Figure) -> str:
    """Return lines such as "(a) 3 series, 12001 points, 9f3a2c1b". Call it before drawing."""
    texts = figure.texts + [text for legend in figure.legends for text in legend.get_texts()]
    words = [text.get_text() for text in texts if text.get_visible()]
    return "\n".join(_line(panel, words) for panel in panels(figure)) or "no panels"


def _line(panel: Panel, words: list[str]) -> str:
    ax, legend = panel.ax, panel.ax.get_legend()
    facts: list[Any] = [words, panel.title, ax.get_xlabel(), ax.get_ylabel()]
    if legend and legend.get_visible():
        facts.append([text.get_text() for text in (legend.get_title(), *legend.get_texts())])
    for axis in (ax.xaxis, ax.yaxis):
        ticks = named_ticks(axis)
        facts += [axis.get_scale(), _limits(*axis.get_view_interval()), list(ticks.values())]
        facts.append([_rounded(place) for place in _fractions(axis, np.array(list(ticks)))])
    for name, series in panel.series.items():
        facts += [name, series.kind, series.look, series.value_label, _sums(ax, series)]
        if series.norm and series.norm.scaled():
            facts.append(_limits(series.norm.vmin, series.norm.vmax))
    total = sum(map(points, panel.series.values()))
    code = crc32(ascii(facts).encode())
    return f"({panel.name}) {len(panel.series)} series, {total} points, {code:08x}"


def _sums(ax: Axes, series: Series) -> list[int]:
    """Reduce a series to four numbers: the sums of cos and sin of a·x + b·y over its points.

    One pair (a, b) would miss a point that moves along a·x + b·y = constant, so there are two.
    The points of a line also add their index to the angle, since their order shows.
    """
    fractions = []
    for name, column in series.columns.items():
        if name in ("text", "look"):
            fractions.append(np.array([crc32(text.encode()) / 2**32 for text in column]))
        elif name != "value":
            fractions.append(_fractions(ax.xaxis if name[0] == "x" else ax.yaxis, column))
        elif series.norm:
            fractions.append(_compress(series.norm(np.ma.masked_invalid(column))))
    size, k = len(fractions[0]), np.arange(len(fractions))
    sums = []
    for weights in (np.sqrt(47 + 74 * k), np.sqrt(173 + 29 * k) * (-1) ** k):
        phase = weights @ np.array(fractions) + series.joined * np.arange(size)
        sums += [np.cos(phase).sum(), np.sin(phase).sum()]
    return [_rounded(total / math.sqrt(size)) for total in sums]


def _fractions(axis: Any, values: Floats) -> Floats:
    """Return where values lie along an axis as it is scaled: 0 at one end, 1 at the other."""
    scale = axis.get_transform().transform
    low, high = scale(axis.get_view_interval())
    return _compress((scale(values) - low) / (high - low))


def _compress(fractions: Any) -> Floats:
    """Compress by arcsinh, so that a far outlier's rounding error is small too. NaN is -π."""
    return np.asarray(np.ma.masked_invalid(np.arcsinh(fractions)).filled(-math.pi))


def _limits(low: Any, high: Any) -> list[int]:
    """Round limits by their distance apart, so that 0 and 1e-17 are alike beside 1."""
    span = abs(high - low) or 1.0
    return [_rounded(x) for x in (*_compress([low / span, high / span]), math.log(span))]


def _rounded(value: float) -> int:
    """Round to whole steps. The shift keeps a value such as 0.5 off a rounding boundary."""
    return math.floor(value / STEP + 1 / math.pi)
