"""Find what an editor would send back: text that is too small, cut off or on something else.

A text is taken as the upright box round it, so slanted text may be blamed too soon.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxBase
from numpy.typing import NDArray

MIN_FONT = 7.0  # points; subscripts and superscripts are smaller still
DPI = 216
POINT = DPI / 72  # in pixels
CONTRAST = 0.3  # of black on white; grid lines and shading have less, and may lie under text

Label = Text | Legend
Picture = NDArray[np.uint8]


def faults(figure: Figure) -> list[str]:
    """Name what overlaps, sticks out of the figure, or is under 7 pt."""
    with measuring(figure):
        picture, shown = backdrop(figure), labels(figure)
        found = [fault for label in shown for fault in faults_of(label, figure, picture)]
        found += [f"{_name(a)} overlaps {_name(b)}" for a, b in collisions(shown)]
    return list(dict.fromkeys(found))


def faults_of(label: Label, figure: Figure, picture: Picture) -> Iterator[str]:
    """Name what is wrong with one label, apart from its touching another."""
    name, own, space = _name(label), label.axes, box(label).padded(-POINT / 2)
    if any(t.get_text() and float(t.get_fontsize()) < MIN_FONT for t in label.findobj(Text)):
        yield f"{name} is under {MIN_FONT:g} pt"
    if not inside(space, figure.bbox):
        yield f"{name} sticks out of the figure"
    if _lies_over_the_plot(label, figure) and covers(space, picture):
        yield f"{name} covers something that is drawn"
    # Twins and insets share their place on purpose.
    neighbours = [ax for ax in figure.axes if not (own and ax.bbox.fully_overlaps(own.bbox))]
    if any(ax.axison and ax.get_visible() and space.overlaps(ax.bbox) for ax in neighbours):
        yield f"{name} runs into another panel"


@contextmanager
def measuring(figure: Figure) -> Iterator[None]:
    """Measure finely: on a screen's few pixels, text is not as wide as in print."""
    dpi = figure.dpi
    figure.set_dpi(DPI)
    try:
        yield
    finally:
        figure.set_dpi(dpi)


def backdrop(figure: Figure) -> Picture:
    """Draw the figure without text and legends, as RGBA pixels, bottom row first."""
    alphas = {text: text.get_alpha() for text in figure.findobj(Text)}
    legends = [legend for legend in figure.findobj(Legend) if legend.get_visible()]
    for text in alphas:
        text.set_alpha(0)  # hiding it would hide its arrow, and move its neighbours
    for legend in legends:
        legend.set_visible(False)
    canvas = figure.canvas
    if not isinstance(canvas, FigureCanvasAgg):
        canvas = FigureCanvasAgg(figure)
    with measuring(figure):
        canvas.draw()  # `savefig` would draw it twice
    for text, alpha in alphas.items():
        text.set_alpha(alpha)
    for legend in legends:
        legend.set_visible(True)
    return np.array(canvas.buffer_rgba())[::-1]


def covers(space: Bbox, picture: Picture) -> bool:
    """Tell whether a line, a marker or an edge shows in this part of the backdrop."""
    left, bottom, right, top = np.maximum(space.extents, 0).round().astype(int)
    greys = picture[bottom:top, left:right, :3].mean(axis=2) / 255
    return bool(greys.size and np.ptp(greys) > CONTRAST)


def labels(figure: Figure) -> list[Label]:
    """List the texts and legends that show."""
    found: list[Label] = []
    for part in [figure, *figure.subfigs]:
        found += [*part.texts, *part.legends]
    for ax in figure.findobj(Axes):
        if not ax.get_visible():
            continue
        found += [child for child in ax.get_children() if isinstance(child, Label)]
        for axis in (ax.xaxis, ax.yaxis):
            if ax.axison and axis.get_visible():
                for text in [axis.label, axis.get_offset_text(), *tick_labels(axis)]:
                    text.axes = ax  # matplotlib leaves this out
                    found.append(text)
    return [label for label in found if _shows(label)]


def tick_labels(axis: Axis) -> list[Text]:
    """List the tick labels that show; matplotlib keeps others beyond the limits."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    along = 0 if axis is axis.axes.xaxis else 1
    texts = [text for text in axis.get_ticklabels(which="both") if text.get_text()]
    return [text for text in texts if low - slack <= text.get_position()[along] <= high + slack]


def collisions(shown: list[Label] | list[Text]) -> list[tuple[Label, Label]]:
    """Pair the labels that overlap, or that stand so close as to read as one word."""
    boxes = {label: box(label).padded(0.75 * POINT, -0.25 * POINT) for label in shown}
    return [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]


def box(label: Label) -> Bbox:
    """Return the pixels that a label takes, without an annotation's arrow."""
    if isinstance(label, Text):
        return Text.get_window_extent(label)
    return label.get_window_extent().padded(0 if label.get_frame_on() else -POINT)


def inside(inner: BboxBase, outer: BboxBase) -> bool:
    return outer.contains(*inner.min) and outer.contains(*inner.max)


def _lies_over_the_plot(label: Label, figure: Figure) -> bool:
    """Is this a legend, a note in a panel, or any label of an inset?"""
    if isinstance(label, Legend):
        return True
    ax = label.axes
    return ax is not None and (label in ax.texts or ax not in figure.axes)


def _shows(label: Label) -> bool:
    if isinstance(label, Text) and not label.get_text().strip():
        return False
    # An annotation of a point beyond the limits is not drawn, and gives the unit box.
    return label.get_visible() and label.get_window_extent().bounds != (0, 0, 1, 1)


def _name(label: Label) -> str:
    if isinstance(label, Legend):
        return " of ".join(["the legend", *map(_name, label.get_texts()[:1])])
    return f'"{" ".join(label.get_text().split())}"'
