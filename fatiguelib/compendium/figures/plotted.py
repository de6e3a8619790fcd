"""Reading the plotted numbers out of a figure, by panel and series, without drawing it."""

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryFormatter
from matplotlib.collections import Collection, PathCollection, PolyCollection, QuadMesh
from matplotlib.colors import Normalize, to_hex, to_rgba_array
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import AxLine, Line2D
from matplotlib.patches import Ellipse, Patch, Rectangle
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter
from matplotlib.transforms import Transform

from ...checks import Floats
from ..files import is_number

Columns = dict[str, Any]
GAP = np.full((1, 2), np.nan)


class Series(NamedTuple):
    """Something drawn. Its columns are of one length, and in data coordinates.

    They are some of x, y, value, text and look, and of x_from, x_to, y_from and y_to: the
    ends of a bar, cell, band, arrow or error bar. A row of NaN breaks a line.
    """

    kind: str
    columns: Columns
    look: str = ""  #: its colours, marker and dashes
    joined: bool = False  #: whether the order of the rows shows
    norm: Normalize | None = None  #: how a value becomes a colour
    value_label: str = ""


class Panel(NamedTuple):
    """One `Axes`, and its series by name."""

    name: str
    title: str
    ax: Axes
    series: dict[str, Series]


def panels(figure: Figure) -> list[Panel]:
    """Return the panels that show, each named by its letter or else by its number."""
    axes = [inner for ax in figure.axes for inner in (ax, *ax.get_children())]
    bars = [bar.ax for artist in axes if (bar := getattr(artist, "colorbar", None))]
    found: list[Panel] = []
    for ax in axes:
        if not isinstance(ax, Axes) or ax in bars or ax.get_label() == "<colorbar>":
            continue
        if ax.get_visible() and figure.get_visible():
            title = readable(f"{ax.get_title('left')} {ax.get_title()} {ax.get_title('right')}")
            name = str(len(found) + 1)
            if lettered := re.fullmatch(r"\(([a-z])\) ?(.*)", title):
                name, title = lettered.groups()
            found.append(Panel(name, title, ax, _named_series(ax)))
    return found


def named_ticks(axis: Axis) -> dict[float, str]:
    """Return the categories of an axis, or its ticks if they were labelled one by one."""
    formatter = axis.get_major_formatter()
    fixed = isinstance(axis.get_major_locator(), FixedLocator)
    labelled = fixed and isinstance(formatter, FixedFormatter | FuncFormatter)
    if not labelled and not isinstance(formatter, StrCategoryFormatter):
        return {}
    places = [float(place) for place in axis.get_majorticklocs()]
    labels = [readable(str(label)) for label in formatter.format_ticks(places)]
    return dict(zip(places, labels, strict=True))


def readable(label: str) -> str:
    r"""Return a label on one line, with its mathematics in plain characters.

    >>> readable(r"$\sigma^{1/m}$ at $N_\mathrm{eq} = 1$, in \$")
    'σ^(1/m) at N_eq = 1, in $'
    """

    def symbol(word: re.Match[str]) -> str:
        return chr(name2codepoint[word[1]]) if word[1] in name2codepoint else word[1]

    parts = re.split(r"(?<!\\)\$", label)
    if len(parts) % 2 == 0:  # a dollar without its partner is only a dollar
        parts = [label]
    for i in range(1, len(parts), 2):
        math = re.sub(r"\\(math[a-z]+|text|left|right)\b", "", parts[i])
        math = re.sub(r"\\frac\{(.*?)\}\{(.*?)\}", r"(\1)/(\2)", math)
        math = re.sub(r"\^\{(.*?)\}", r"^(\1)", math)
        math = re.sub(r"\\([A-Za-z]+)", symbol, re.sub(r"\\[,; ]", " ", math))
        parts[i] = re.sub("[{}]", "", math)
    return " ".join("".join(parts).replace(r"\$", "$").split())


def number(text: str) -> float:
    """Return the number that a text is, or NaN."""
    text = text.replace("−", "-")
    return float(text) if is_number(text) else np.nan


def points(series: Series) -> int:
    """Return the number of points that are drawn: the rows that are not gaps."""
    x, y = series.columns["x"], series.columns["y_to" if series.kind == "band" else "y"]
    return len(x) if series.kind == "text" else int(np.sum(np.isfinite(x) & np.isfinite(y)))


def _named_series(ax: Axes) -> dict[str, Series]:
    ax.get_xlim()  # settles the limits, on which the transforms depend
    named: dict[str, Series] = {}
    for label, series in _all_series(ax):
        if points(series):
            names = (f"{label or series.kind} {n}" for n in count(2 if label else 1))
            free = next(name for name in names if name not in named)
            named[label if label and label not in named else free] = series
    return named


def _all_series(ax: Axes) -> Iterator[tuple[str, Series]]:
    """Yield each series with its label. Bars, error bars and texts are many artists each."""
    taken: set[Artist] = set()
    for group in ax.containers:
        parts = [part for part in group.get_children() if part.axes and part.get_visible()]
        if isinstance(group, BarContainer) and parts:
            yield _label(group, *parts), _bars(ax, parts, group.orientation)
            taken.update(parts)
        elif isinstance(group, ErrorbarContainer) and (series := _error_bars(ax, group, parts)):
            yield _label(group, *parts), series
            taken.update(parts)
    for artist in (*ax.lines, *ax.collections, *ax.images, *ax.patches):
        if artist.get_visible() and artist not in taken:
            yield _label(artist), _read(ax, artist)
    texts: dict[str, list[Text]] = {}
    for text in ax.texts:
        if text.get_visible() and (text.get_text() or getattr(text, "arrow_patch", None)):
            texts.setdefault(_label(text), []).append(text)
    for label, alike in texts.items():
        yield label, Series("text", _concatenate([_text(ax, text) for text in alike]))


def _label(*artists: Any) -> str:
    """Return the first label that matplotlib did not make up, or else the first gid."""
    labels = [str(artist.get_label() or "") for artist in artists]
    labels = [s for s in labels if not re.fullmatch(r"_(child\d+|container\d+|nolegend_)", s)]
    gids = [artist.get_gid() for artist in artists if isinstance(artist, Artist)]
    return readable(next(filter(None, labels + gids), "").removeprefix("_"))


def _read(ax: Axes, artist: Any) -> Series:
    if isinstance(artist, Line2D):
        return _line(ax, artist)
    if isinstance(artist, QuadMesh | AxesImage):
        return _cells(artist)
    if isinstance(artist, Collection):
        return _collection(ax, artist)
    if isinstance(artist, Rectangle | Ellipse) and artist.angle == 0:
        kind = "rectangle" if isinstance(artist, Rectangle) else "ellipse"
        return Series(kind, _box(ax, artist), _colours(artist))
    outline = artist.get_patch_transform().transform(artist.get_path().vertices)
    xy = _in_data(ax, outline, artist.get_data_transform())
    return Series("outline", _xy(xy), _colours(artist), joined=True)


def _line(ax: Axes, line: Line2D) -> Series:
    # The data of an AxLine mean nothing until its transform takes them to the panel's edges.
    xy = _in_data(ax, line.get_xydata(), line.get_transform())
    joined = line.get_linestyle() != "None" and line.get_linewidth() > 0
    kinds, look = [], f"{line.get_alpha()}"
    if joined:
        guide = isinstance(line, AxLine) or line.get_transform() is not ax.transData
        kinds.append("guide" if guide else line.get_drawstyle().replace("default", "line"))
        look += f" {line.get_linestyle()} {_hex(line.get_color())}"
    if str(line.get_marker()) not in ("None", "none", "", " ") and line.get_markersize() > 0:
        face, edge = _hex(line.get_markerfacecolor()), _hex(line.get_markeredgecolor())
        kinds.append("markers" if face else "open markers")
        look += f" {line.get_marker()} {face}/{edge} {line.get_markeredgewidth() > 0}"
    return Series(" with ".join(kinds) or "undrawn", _xy(xy), look, joined)


def _error_bars(ax: Axes, group: ErrorbarContainer, shown: list[Artist]) -> Series | None:
    """Return the points with their error bars; None unless each point has its own."""
    line, _, bars = group.lines
    if line not in shown:
        return None
    series = _line(ax, line)
    directions = [c for c, has in (("x", group.has_xerr), ("y", group.has_yerr)) if has]
    for c, bar in zip(directions, bars, strict=True):
        ends = np.array([path.vertices for path in bar.get_paths()])
        if bar not in shown or ends.shape != (len(series.columns[c]), 2, 2):
            return None
        series.columns[f"{c}_from"], series.columns[f"{c}_to"] = ends[:, :, "xy".index(c)].T
    look = " ".join([series.look, *map(_colours, bars)])
    return series._replace(kind=f"{series.kind} and error bars", look=look)


def _bars(ax: Axes, bars: list[Any], orientation: str | None) -> Series:
    columns = _concatenate([_box(ax, bar) | {"look": [_colours(bar)]} for bar in bars])
    c = "x" if orientation == "horizontal" else "y"
    tip, foot = columns[f"{c}_to"], columns[f"{c}_from"]
    return Series("bars", columns | {c: tip, "value": tip - foot})


def _box(ax: Axes, patch: Rectangle | Ellipse) -> Columns:
    unit = [(0, 0), (1, 1)] if isinstance(patch, Rectangle) else [(-1, -1), (1, 1)]
    corners = patch.get_patch_transform().transform(unit)
    return _between(*_in_data(ax, corners, patch.get_data_transform()))


def _cells(grid: Any) -> Series:
    values = grid.get_array()
    if isinstance(grid, QuadMesh):
        corners = np.asarray(grid.get_coordinates())
    else:
        left, right, bottom, top = grid.get_extent()
        first, last = (bottom, top) if grid.origin == "lower" else (top, bottom)
        x = np.linspace(left, right, values.shape[1] + 1)
        corners = np.dstack(np.meshgrid(x, np.linspace(first, last, values.shape[0] + 1)))
    if corners.shape[:2] == values.shape:  # smooth shading has its values at the corners
        return _coloured(Series("nodes", _xy(corners.reshape(-1, 2))), grid)
    columns = _between(corners[:-1, :-1], corners[1:, 1:])
    if values.ndim == 3:  # a picture has colours, and no values
        pixels = grid.to_rgba(values, bytes=True).reshape(-1, 4)
        return Series("cells", columns | {"text": [bytes(rgba).hex() for rgba in pixels]})
    return _coloured(Series("cells", columns, f"{grid.get_alpha()}"), grid)


def _collection(ax: Axes, group: Any) -> Series:
    if isinstance(group, PathCollection) or group.get_offsets().any():
        columns = _xy(_in_data(ax, group.get_offsets(), group.get_offset_transform()))
        faces = _hex(group.get_facecolor()).split() or [""]
        columns["look"] = np.resize(faces, len(columns["x"]))
        look = " ".join(sorted(set(_hex(group.get_edgecolor()).split())))
        if isinstance(group, PathCollection):
            look += f" {group.get_sizes().any()} {[len(path) for path in group.get_paths()]}"
        series = Series("markers" if any(faces) else "open markers", columns, look)
        return series if group.get_array() is None else _coloured(series, group)
    paths = [_in_data(ax, path.vertices, group.get_transform()) for path in group.get_paths()]
    parts, kind = [_xy(np.vstack([path, GAP])) for path in paths] or [_xy(GAP)], "outline"
    # fill_between goes out along one curve and back along the other.
    sides = [(p[1 : len(p) // 2], p[-2 : len(p) // 2 : -1]) for p in paths]
    band = sides and all(len(a) and np.array_equal(a[:, 0], b[:, 0]) for a, b in sides)
    if band and isinstance(group, PolyCollection):
        sides = [(np.vstack([a, GAP]), np.vstack([b, GAP])) for a, b in sides]
        parts = [{"x": a[:, 0], "y_from": a[:, 1], "y_to": b[:, 1]} for a, b in sides]
        kind = "band"
    columns = {name: column[:-1] for name, column in _concatenate(parts).items()}
    return Series(kind, columns, _colours(group), joined=True)


def _coloured(series: Series, artist: Any) -> Series:
    """Add the values that a colour map shows."""
    bar = artist.colorbar
    return series._replace(
        columns=series.columns | {"value": _floats(artist.get_array()).ravel()},
        look=f"{series.look} {artist.get_cmap().name}",
        norm=artist.norm,
        value_label=readable(bar.ax.get_xlabel() + bar.ax.get_ylabel()) if bar else "",
    )


def _text(ax: Any, text: Any) -> Columns:
    """Return the row of a text. An annotation lies at the point that it speaks of."""

    def place(xy: Any, system: Any) -> Floats:
        known = {"data": ax.transData, "axes fraction": ax.transAxes}
        transform = system if isinstance(system, Transform) else known.get(system)
        xy = [(ax.convert_xunits(xy[0]), ax.convert_yunits(xy[1]))]
        return _in_data(ax, xy, transform) if transform else GAP

    words, tail, look = readable(text.get_text()), GAP, _hex(text.get_color())
    if not isinstance(text, Annotation):
        tip = place(text.get_position(), text.get_transform())
    else:
        tip = place(text.xy, text.xycoords)
        if text.arrow_patch:
            tail, look = place(text.xyann, text.anncoords), look + _colours(text.arrow_patch)
    row = {"text": [words], "value": [number(words)], "look": [f"{look} {text.get_alpha()}"]}
    return _xy(tip) | row | {"x_from": tail[:, 0], "y_from": tail[:, 1]}


def _in_data(ax: Axes, xy: Any, transform: Transform) -> Floats:
    """Return points in data coordinates. A coordinate that already is so stays exact."""
    given = _floats(xy).reshape(-1, 2)
    if transform is ax.transData:
        return given
    pixels = transform.transform(given)
    same = pixels == ax.transData.transform(given)
    return np.where(same, given, ax.transData.inverted().transform(pixels))


def _between(start: Floats, end: Floats) -> Columns:
    """Return the centres and edges of the boxes that have these opposite corners."""
    (x0, y0), (x1, y1) = start.reshape(-1, 2).T, end.reshape(-1, 2).T
    centre = {"x": (x0 + x1) / 2, "y": (y0 + y1) / 2}
    return centre | {"x_from": x0, "x_to": x1, "y_from": y0, "y_to": y1}


def _xy(xy: Floats) -> Columns:
    return {"x": xy[:, 0], "y": xy[:, 1]}


def _concatenate(parts: list[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _floats(values: Any) -> Floats:
    return np.asarray(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan))


def _colours(artist: Patch | Collection) -> str:
    edge = _hex(artist.get_edgecolor()) if np.any(artist.get_linewidth()) else ""
    return f"{_hex(artist.get_facecolor())}/{edge}"


def _hex(colours: Any) -> str:
    """Return the colours that are not wholly clear."""
    return " ".join(to_hex(rgba, keep_alpha=True) for rgba in to_rgba_array(colours) if rgba[3])
