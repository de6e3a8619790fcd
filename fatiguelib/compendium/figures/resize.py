"""Lay a finished figure out again, for the width of a journal's column.

Plans are tried on copies, from the least change to the greatest: the panels as they stand,
then taller, then in fewer columns. The first plan that leaves no fault is carried out.
"""

import re
import warnings
from collections.abc import Iterator
from copy import deepcopy
from itertools import product
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec, SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox, BboxBase

from . import overlaps
from .overlaps import MIN_FONT, POINT, box, collisions, covers, measuring

MM = 1 / 25.4  # in inches, as are all lengths here
PAGE = 235 * MM
MIN_WIDTH, MIN_HEIGHT, MIN_SQUARE = 31 * MM, 18 * MM, 24 * MM  # of a readable panel
PAD = 0.8 * MM

Panels = dict[Axes, SubplotSpec]


class Plan(NamedTuple):
    """A way to lay out a figure, and how it turned out on a copy."""

    columns: int | None  #: None leaves the panels as they stand
    stretch: float  #: of their height
    faults: list[str]
    penalty: float


def fit(figure: Figure, width: float) -> Bbox:
    """Lay out `figure` in place, `width` mm wide. Return the box to save, in inches.

    Not every figure fits every width: `overlaps.faults` tells what is left.
    """
    plan = best_plan(figure, width)
    _lay_out(figure, width * MM, plan.columns, plan.stretch)
    with measuring(figure):
        content = figure.get_tightbbox().padded(PAD)
    bottom, top = max(content.y0, 0), min(content.y1, figure.get_figheight())
    return Bbox.from_extents(0, bottom, width * MM, top)


def best_plan(figure: Figure, width: float) -> Plan:
    """Try plans for a `width` in mm, and return the best. The figure stays as it is."""
    before = max((spec.get_gridspec().ncols for spec in _panels(figure).values()), default=1)
    fewer = [columns for columns in (2, 1) if columns < before and _has_one_grid(figure)]
    plans = []
    for columns, stretch in product([None, *fewer], [1.0, 1.5]):
        trial = deepcopy(figure)
        try:
            _lay_out(trial, width * MM, columns, stretch)
            faults = overlaps.faults(trial)
            penalty = len(faults) + _smallness(trial, figure)
        finally:
            plt.close(trial)
        plans.append(Plan(columns, stretch, faults, penalty))
        if penalty == 0:
            break
    return min(plans, key=lambda plan: plan.penalty)


def _lay_out(figure: Figure, width: float, columns: int | None, stretch: float) -> None:
    """Carry out one plan, and fix the layout so that saving does not change it."""
    scale = width / figure.get_figwidth()
    height_scale = stretch * max(scale, scale**0.5)  # text needs some height
    heights = {ax: height_scale * _size(ax)[1] for ax in _panels(figure)}
    figure.set_layout_engine("none")
    figure.set_size_inches(width, height_scale * figure.get_figheight())
    _scale_text_and_lines(figure, scale)
    if columns:
        _stack(figure, columns)
    with measuring(figure):
        _fit_height(figure, heights)
        for remedy in (_move_legends, _clear_ticks, _wrap):
            if remedy(figure):
                _fit_height(figure, heights)
        _move_notes(figure)


def _stack(figure: Figure, columns: int) -> None:
    """Put the panels in fewer columns. Each gets back the labels that it shared."""
    panels = {ax: spec for ax, spec in _panels(figure).items() if ax.get_visible()}
    places = sorted(set(panels.values()), key=lambda spec: spec.num1)
    if any(len(spec.rowspan) > 1 for spec in places):  # such a figure is read by columns
        places.sort(key=lambda spec: spec.colspan.start)
    grid = GridSpec(int(np.ceil(len(places) / columns)), columns, figure)
    for ax, spec in panels.items():
        ax.set_subplotspec(grid[places.index(spec)])
        for other in ax.get_shared_x_axes().get_siblings(ax):
            if panels.get(other, spec) != spec:
                ax.tick_params(labelbottom=True)
                ax.set_xlabel(ax.get_xlabel() or other.get_xlabel())
        for other in ax.get_shared_y_axes().get_siblings(ax):
            if panels.get(other, spec) != spec:
                ax.tick_params(labelleft=True)
                ax.set_ylabel(ax.get_ylabel() or other.get_ylabel())


def _fit_height(figure: Figure, heights: dict[Axes, float]) -> None:
    """Make the figure as high as its rows of panels need, but no higher than a page."""
    ratios = {ax: ratio for ax in heights if (ratio := _fixed_ratio(ax))}
    aspects = {ax: (ax.get_aspect(), ax.get_box_aspect()) for ax in ratios}
    for ax in ratios:  # constrained layout misjudges a panel that does not fill its place
        ax.set(aspect="auto", box_aspect=None)
    page = max(PAGE, 1.3 * figure.get_figwidth())
    _arrange(figure, page if _has_one_grid(figure) else min(page, figure.get_figheight()))
    for _ in range(2 if _has_one_grid(figure) else 0):
        panels = _panels(figure)
        grid = next(iter(panels.values())).get_gridspec()
        now, free, fixed = np.zeros((3, grid.nrows))
        for ax, spec in panels.items():
            if len(spec.rowspan) == 1:
                now[spec.rowspan] = _size(ax)[1]
        for ax, spec in panels.items():
            rows, (width, height) = spec.rowspan, _size(ax)
            if ax in ratios:
                gaps = height - now[rows].sum()
                fixed[rows] = np.maximum(fixed[rows], (width * ratios[ax] - gaps) / len(rows))
            else:
                free[rows] = np.maximum(free[rows], heights[ax] / len(rows))
        wanted = np.maximum(np.where(fixed > 0, fixed, free), MIN_HEIGHT)
        grid.set_height_ratios(wanted)
        _arrange(figure, min(page, figure.get_figheight() + wanted.sum() - now.sum()))
    for ax, (aspect, box_aspect) in aspects.items():
        ax.set(aspect=aspect, box_aspect=box_aspect)
    figure.draw_without_rendering()


def _arrange(figure: Figure, height: float) -> None:
    """Run constrained layout once. Where it finds no room, `overlaps.faults` will say so."""
    figure.set_figheight(height)
    engine = ConstrainedLayoutEngine(w_pad=PAD, h_pad=PAD, wspace=0.03, hspace=0.03)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        engine.execute(figure)


def _scale_text_and_lines(figure: Figure, scale: float) -> None:
    """Shrink text with the figure, but not below 7 pt, and markers and lines with the text."""
    scale = min(scale, 1)
    sizes = {text: float(text.get_fontsize()) * scale for text in figure.findobj(Text)}
    for ax in figure.findobj(Axes):
        for axis in (ax.xaxis, ax.yaxis):  # for ticks that are yet to be made
            points = float(axis.get_major_ticks(1)[0].label1.get_fontsize()) * scale
            axis.set_tick_params(which="both", labelsize=max(MIN_FONT, points))
        if (legend := ax.get_legend()) and scale < 0.75:
            legend.set_in_layout(False)  # it must not squeeze its panel; it can be moved
    for text, points in sizes.items():
        text.set_fontsize(max(MIN_FONT, points))
    scale = max(scale, 0.75)
    for artist in set(figure.findobj()):
        if isinstance(artist, Line2D | Patch | Collection):
            artist.set(linewidth=np.multiply(artist.get_linewidth(), scale))
        if isinstance(artist, Line2D):
            artist.set_markersize(artist.get_markersize() * scale)
            artist.set_markeredgewidth(artist.get_markeredgewidth() * scale)
        if isinstance(artist, PathCollection):
            artist.set_sizes(artist.get_sizes() * scale**2)


def _move_legends(figure: Figure) -> bool:
    """If any legend is in the way, merge them all into one under the figure."""
    shown = overlaps.labels(figure)
    legends = [label for label in shown if isinstance(label, Legend)]
    if not legends:
        return False
    picture = overlaps.backdrop(figure)
    touching = [label for pair in collisions(shown) for label in pair if label in legends]
    faults = [fault for old in legends for fault in overlaps.faults_of(old, figure, picture)]
    if not touching and not faults:
        return False
    entries = _entries(legends)
    title = ", ".join(sorted({old.get_title().get_text() for old in legends} - {""}))
    sizes = [float(text.get_fontsize()) for old in legends for text in old.get_texts()]
    points = min(sizes, default=MIN_FONT)
    for old in legends:
        old.set_visible(False)
    for rows in range(1, len(entries) + 1):
        new = figure.legend(
            entries.values(),
            [name for name, _ in entries],
            loc="outside lower center",
            ncols=int(np.ceil(len(entries) / rows)),
            title=title,
            fontsize=points,
            title_fontsize=points,
            handlelength=max(old.handlelength for old in legends),
            columnspacing=1.2,
        )
        if rows == len(entries) or new.get_window_extent().width < figure.bbox.width:
            break
        new.remove()
    return True


def _entries(legends: list[Legend]) -> dict[tuple[str, str], Any]:
    """Gather keys by label and look. If the legends conflict, each label names its panel."""
    rows = []
    for number, legend in enumerate(legends, 1):
        ax = legend.axes
        title = (ax.get_title("left") or ax.get_title()) if ax else ""
        letter = re.search(r"\([a-z]\)", title)
        panel = letter[0] if letter else f"({title or number})"
        # A legend's own key would lose the marker of an error bar.
        sources = [ax] if ax else legend.figure.axes
        bars = {bar.get_label(): bar for source in sources for bar in source.containers}
        for text, key in zip(legend.get_texts(), legend.legend_handles, strict=False):
            name = text.get_text()
            rows.append((panel, name, _look(key), bars.get(name, key)))
    pairs = {(name, look) for _, name, look, _ in rows}
    clear = len(pairs) == len(dict(pairs)) == len({look for _, look in pairs})
    if clear or len(legends) == 1:
        return {(name, look): key for _, name, look, key in rows}
    return {(f"{panel} {name}", look): key for panel, name, look, key in rows}


def _look(key: Artist | None) -> str:
    """Describe a legend's key, so as to tell whether two look alike."""
    traits = ["color", "facecolor", "markerfacecolor", "marker", "linestyle", "hatch"]
    return str([getattr(key, f"get_{trait}", str)() for trait in traits])


def _clear_ticks(figure: Figure) -> bool:
    """Turn tick labels that collide, if they were chosen; otherwise, keep every other one."""
    changed = False
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            if not collisions(overlaps.tick_labels(axis)):
                continue
            if not isinstance(axis.get_major_locator(), FixedLocator):
                axis.set_major_locator(FixedLocator(list(axis.get_majorticklocs()[1::2])))
                axis.set_tick_params(which="minor", labelbottom=False, labelleft=False)
            elif axis is ax.xaxis:
                axis.set_tick_params(labelrotation=90)
            changed = True
    return changed


def _wrap(figure: Figure) -> bool:
    """Break titles and axis labels that are longer than their panel."""
    rooms = dict.fromkeys(figure.texts, figure.bbox.width - 4 * POINT)
    for ax in figure.axes:
        place = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        for child in ax.get_children():
            if isinstance(child, Text) and child not in ax.texts:
                rooms[child] = place.x1 - ax.bbox.x0 + 2 * POINT
        rooms[ax.xaxis.label] = place.width + 4 * POINT
        rooms[ax.yaxis.label] = place.height + 20 * POINT
    changed = [_break(text, room) for text, room in rooms.items()]
    return any(changed)


def _break(text: Text, room: float) -> bool:
    """Break a text into lines of at most `room` pixels. Return whether it was too long."""
    along = 1 if text.get_rotation() % 180 == 90 else 0
    if not text.get_text().strip() or box(text).size[along] <= room:
        return False
    # A formula, or a unit in brackets, is one word.
    lines, *words = re.findall(r"(?:\\\$|\$.*?\$|\([^$()]*\)|\S)+", text.get_text())
    for word in words:
        text.set_text(f"{lines} {word}")
        lines += f" {word}" if box(text).size[along] <= room else f"\n{word}"
    text.set_text(lines)
    return True


def _move_notes(figure: Figure) -> None:
    """Move each note that lies on the drawing to the nearest clear spot, if there is one."""
    if not any(ax.texts for ax in figure.axes):
        return
    picture, shown = overlaps.backdrop(figure), overlaps.labels(figure)
    notes = [(ax, text) for ax in figure.axes for text in ax.texts if text in shown]
    for ax, note in notes:
        start = box(note)
        if not covers(start.padded(-POINT / 2), picture):
            continue
        others = [box(other).padded(POINT) for other in shown if other is not note]
        for spot in _spots(note, ax, figure):
            if not covers(spot, picture) and not spot.count_overlaps(others):
                _shift(note, np.subtract(spot.min, start.min))
                break


def _spots(note: Text, ax: Axes, figure: Figure) -> Iterator[Bbox]:
    """Yield the places to which a note may move, the nearest first.

    A note that belongs to its panel may go anywhere in it. One that belongs to a point
    moves by 5 pt at most.
    """
    start = box(note)
    room: BboxBase
    if note.get_transform() is ax.transAxes and overlaps.inside(start, ax.bbox.padded(POINT)):
        room, reach, number = ax.bbox, max(ax.bbox.size), 121
    else:
        room, reach, number = figure.bbox, 5 * POINT, 11
    steps = np.linspace(-reach, reach, number)
    for shift in sorted(product(steps, steps), key=lambda shift: np.hypot(*shift)):
        spot = start.translated(*shift)
        if overlaps.inside(spot, room):
            yield spot


def _shift(note: Text, pixels: np.ndarray) -> None:
    """Move a note by so many pixels to the right and up."""
    place = note.get_transform()
    moved = place.transform(note.get_unitless_position()) + pixels
    note.set_position(tuple(place.inverted().transform(moved)))


def _smallness(trial: Figure, original: Figure) -> float:
    """Return a penalty for small panels: as for one fault, for each 10% that one lacks."""
    total = 0.0
    for ax, was in zip(_panels(trial), _panels(original), strict=True):
        narrowest = MIN_SQUARE if _fixed_ratio(ax) else MIN_WIDTH
        least = np.minimum((narrowest, 0.9 * MIN_HEIGHT), 0.6 * _size(was))
        total += 10 * max(0, 1 - min(np.divide(ax.bbox.size, trial.dpi) / least))
    return total


def _panels(figure: Figure) -> Panels:
    """Return the axes that have a place in a grid. Colour bars and insets follow them."""
    return {ax: spec for ax in figure.axes if (spec := ax.get_subplotspec())}


def _has_one_grid(figure: Figure) -> bool:
    grids = {spec.get_gridspec() for spec in _panels(figure).values()}
    return len(grids) == 1 and not figure.subfigs


def _size(ax: Axes) -> np.ndarray:
    """Return the width and height of a panel's place, which it need not fill."""
    place = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.array(place.size) / ax.figure.dpi


def _fixed_ratio(ax: Axes) -> float | None:
    """Return a panel's height over its width, if that is fixed."""
    aspect = ax.get_aspect()
    if aspect == "auto" or ax.get_adjustable() != "box":
        return ax.get_box_aspect()
    return float(aspect) * ax.get_data_ratio()
