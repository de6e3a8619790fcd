"""The checksum of a figure, and its numbers as CSV."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

import fatiguelib as fl
from fatiguelib import plots
from fatiguelib.compendium.figures import export
from fatiguelib.compendium.figures.checksum import summary

X, Y = np.random.default_rng(1).normal(size=(2, 100_000))


def blank(**options):
    return Figure(**options).subplots()


def busy(noise=0.0, **options):
    """A panel with one of everything that the book draws."""
    rng = np.random.default_rng(2)

    def rough(values):
        return values + noise * rng.normal(size=np.shape(values))

    ax, x = blank(**options), np.arange(4.0)
    ax.plot(rough(x), rough(x / 8), "o-", label="line")
    ax.plot(rough(X), rough(Y), ".")
    ax.bar(x, rough(x + 1))
    ax.errorbar(x, rough(x), 0.5)
    ax.fill_between(x, rough(x), x + 1)
    ax.hist(rough(X), 5, histtype="step", density=True)
    ax.scatter(rough(x), x)
    ax.figure.colorbar(ax.pcolormesh(rough(np.eye(2))), label="Cycles")
    ax.axline((0, rough(0.0)), slope=1)
    ax.axhline(rough(1.0))
    ax.axvspan(1, 2)
    ax.text(0.5, 0.5, "note", transform=ax.transAxes)
    ax.annotate("A", (1, 1), (0, 8), textcoords="offset points", arrowprops={})
    ax.set(xlim=rough(np.array([0, 4.125])), ylim=rough(np.array([-0.5, 2.5])))
    ax.legend()
    return ax


def table(ax):
    (data,) = export.tables(ax.figure)
    return pd.read_csv(io.BytesIO(data), encoding="utf-8-sig")


def rows(ax, series, *columns):
    found = table(ax)
    return found[found.series == series][list(columns)].to_numpy().tolist()


def test_summary_has_a_line_for_each_panel_and_none_for_a_colour_bar():
    figure = Figure()
    a, b = figure.subplots(2)
    plots.letter_panels([a], ["Load"])
    a.plot([1, 2, np.nan, 3])
    a.plot([], [], label="only for the legend")
    figure.colorbar(b.imshow(np.eye(2)))
    lines = r"\(a\) 1 series, 3 points, [0-9a-f]{8}\n\(2\) 1 series, 4 points, [0-9a-f]{8}"
    assert re.fullmatch(lines, summary(figure))
    assert summary(Figure()) == "no panels"


CHANGES = {
    "cleared": lambda ax: ax.clear(),
    "hidden panel": lambda ax: ax.set_visible(False),
    "hidden line": lambda ax: ax.lines[0].set_visible(False),
    "hidden bar": lambda ax: ax.patches[0].set_visible(False),
    "hidden error bars": lambda ax: ax.collections[0].set_visible(False),
    "limits": lambda ax: ax.set_xlim(50, 60),
    "reversed axis": lambda ax: ax.invert_yaxis(),
    "scale": lambda ax: ax.set_yscale("symlog"),
    "no colour": lambda ax: ax.lines[1].set_color("none"),
    "clear": lambda ax: ax.lines[1].set_alpha(0),
    "no size": lambda ax: ax.lines[1].set_markersize(0),
    "no width": lambda ax: ax.lines[0].set_linewidth(0),
    "open markers": lambda ax: ax.lines[0].set_markerfacecolor("none"),
    "order of a line": lambda ax: ax.lines[0].set_data(*ax.lines[0].get_xydata()[::-1].T),
    "pairing": lambda ax: ax.lines[1].set_ydata(Y[::-1]),
    "bar": lambda ax: ax.patches[0].set_height(1.01),
    "bar colour": lambda ax: ax.patches[1].set_facecolor("red"),
    "band colour": lambda ax: ax.collections[1].set_facecolor("red"),
    "scatter": lambda ax: ax.collections[2].set_offsets(np.ones((4, 2))),
    "cell": lambda ax: ax.collections[3].set_array([[1, 0], [0.01, 1]]),
    "colour limits": lambda ax: ax.collections[3].set_clim(0, 2),
    "colour map": lambda ax: ax.collections[3].set_cmap("Greys"),
    "slope": lambda ax: ax.lines[-2].set_slope(1.01),
    "level": lambda ax: ax.lines[-1].set_ydata([1.01, 1.01]),
    "text": lambda ax: ax.texts[0].set_text("Note"),
    "text colour": lambda ax: ax.texts[0].set_color("red"),
    "label": lambda ax: ax.lines[0].set_label("other"),
    "axis label": lambda ax: ax.set_xlabel("Time"),
    "title": lambda ax: ax.set_title("Load", loc="left"),
    "ticks": lambda ax: ax.set_xticks([1], ["one"]),
    "legend": lambda ax: ax.legend(["other"]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_summary_changes_with_what_is_plotted(change):
    ax = busy()
    before = summary(ax.figure)
    CHANGES[change](ax)
    assert summary(ax.figure) != before


@pytest.mark.parametrize("style", [".", "-"])
def test_summary_sees_one_point_among_many_move_in_any_direction(style):
    ax, seen = blank(), set()
    (line,) = ax.plot(X, Y, style)
    ax.set(xlim=(-5, 5), ylim=(-5, 5))
    for angle in np.arange(12) * np.pi / 6:
        step = 0.1 * (np.arange(X.size) == 777)
        line.set_data(X + step * np.cos(angle), Y + step * np.sin(angle))
        seen.add(summary(ax.figure))
    assert len(seen) == 12


def test_summary_sees_a_change_of_unit_that_leaves_the_picture_alone():
    a, b = blank(), blank()
    a.plot([1, 3, 2])
    b.plot([1000, 3000, 2000])
    assert summary(a.figure) != summary(b.figure)


def test_summary_ignores_noise_size_font_and_the_order_of_markers():
    expected = summary(busy().figure)
    for noise in (1e-12, -1e-12):
        assert summary(busy(noise).figure) == expected
    with rc_context({"font.size": 17, "font.family": "serif"}):
        assert summary(busy(figsize=(3, 7), dpi=173).figure) == expected
    ax = busy()
    ax.lines[1].set_data(X[::-1], Y[::-1])
    assert summary(ax.figure) == expected


def test_the_csv_holds_the_cycles_of_a_scatter_diagram():
    cycles, ax = fl.count_rainflow(X[:200]), blank()
    plots.plot_scatter(cycles, limits=(-4, 4), unit="MPa", ax=ax)
    found = table(ax)
    for kind, count in (("markers", 1), ("open markers", 0.5)):
        wanted, given = cycles[cycles.count == count], found[found.kind == kind]
        np.testing.assert_allclose(given[["x", "y"]].T, [wanted.valley, wanted.peak], 1e-14)
    np.testing.assert_allclose(found[found.kind == "guide"][["x", "y"]], [[-4, -4], [4, 4]])
    assert set(found.x_label) == {"Valley v (MPa)"}


def test_the_csv_holds_bars_error_bars_and_bands():
    ax = blank()
    ax.hist([0, 1, 1, 3], [0, 2, 4], label="counts")
    ax.hist([0, 1, 1, 3], [0, 2, 4], histtype="step", label="steps")
    ax.barh([5], [2], 1, left=1, label="lying")
    ax.errorbar([1], [4], yerr=[[1], [2]], xerr=0.5, label="mean")
    ax.fill_between([0, 1], [2, 3], [5, 7], label="band")
    assert rows(ax, "counts", "x_from", "x_to", "y") == [[0, 2, 3], [2, 4, 1]]
    assert rows(ax, "steps", "x", "y") == [[0, 0], [0, 3], [2, 3], [2, 1], [4, 1], [4, 0]]
    assert rows(ax, "lying", "x", "y", "value") == [[3, 5, 2]]
    assert rows(ax, "mean", "y", "y_from", "y_to", "x_from", "x_to") == [[4, 3, 6, 0.5, 1.5]]
    assert rows(ax, "band", "x", "y_from", "y_to") == [[0, 2, 5], [1, 3, 7]]
    assert table(ax).series.nunique() == 5


def test_the_csv_holds_cells_and_the_numbers_written_in_them():
    ax = blank()
    ax.pcolormesh([0, 2, 6], [0, 1], [[7, 8]], label="mesh")
    ax.imshow([[1], [2]], origin="upper", label="down")
    ax.imshow([[1], [2]], origin="lower", extent=(0, 2, 0, 4), label="up")
    ax.imshow([[[1.0, 0, 0]]], label="picture")
    ax.text(1, 0.5, "−2.5")
    assert rows(ax, "mesh", "x", "y", "value") == [[1, 0.5, 7], [4, 0.5, 8]]
    assert rows(ax, "down", "y", "value") == [[0, 1], [1, 2]]
    assert rows(ax, "up", "y", "value") == [[1, 1], [3, 2]]
    assert rows(ax, "picture", "text") == [["ff0000ff"]]
    assert rows(ax, "text 1", "x", "y", "value") == [[1, 0.5, -2.5]]


def test_the_csv_gives_guides_in_data_coordinates():
    ax = blank()
    ax.axhline(0.3, label="level")
    ax.axvspan(2, 3, label="span")
    ax.set(xlim=(1, 100), ylim=(-1, 1), xscale="log")
    np.testing.assert_allclose(rows(ax, "level", "x", "y"), [[1, 0.3], [100, 0.3]])
    ends = rows(ax, "span", "x_from", "x_to", "y_from", "y_to")
    np.testing.assert_allclose(ends, [[2, 3, -1, 1]])


def test_the_csv_names_categories_and_labelled_ticks():
    ax = blank()
    ax.plot([5, 6], ["Gong", "Rainflow"], label="damage")
    ax.set_xticks([5, 7], ["$v_i$", -1.5])
    assert rows(ax, "damage", "x", "y_category") == [[5, "Gong"], [6, "Rainflow"]]
    assert rows(ax, "(x ticks)", "x", "x_category") == [[5, "v_i"], [7, "-1.5"]]


def test_series_of_a_panel_never_share_a_name():
    ax = blank()
    for label, gid in [("_A", "B"), ("A", None), (None, "B"), ("line 1", None), (None, None)]:
        ax.plot([1], label=label, gid=gid)
    assert list(table(ax).series) == ["A", "A 2", "B", "line 1", "line 2"]


def cells(ax):
    (data,) = export.tables(ax.figure)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-x", "@A1", "1-2", "3/4", "12:30", "Mar 1", "1E5", "007", "TRUE"]
)
def test_text_that_a_spreadsheet_would_convert_stays_text(text):
    ax = blank()
    ax.plot([text], [1], label=text)
    ax.set(xlabel=text, title=text)
    row = cells(ax)[0]
    assert {row[name] for name in ("series", "title", "x_label")} == {"'" + text}
    assert row["x_category"] in ("'" + text, "7")


def test_numbers_and_ordinary_text_are_left_alone():
    ax = blank()
    ax.plot([-1 / 3, -0.0, 1e-20], [np.nan, -np.inf, 2], label='σ, "10 min"')
    found = [(row["x"], row["y"]) for row in cells(ax)]
    assert found == [("-0.333333333333333", ""), ("0", "'-inf"), ("1e-20", "2")]
    assert cells(ax)[0]["series"] == 'σ, "10 min"'


@pytest.mark.parametrize(("size", "lines"), [(0, [1]), (3, [4]), (4, [4, 2])])
def test_tables_are_split_only_beyond_the_rows_of_a_sheet(monkeypatch, size, lines):
    monkeypatch.setattr(export, "EXCEL_ROWS", 4)
    ax = blank()
    ax.plot(range(size))
    tables = export.tables(ax.figure)
    assert [data.count(b"\n") for data in tables] == lines
    assert all(data.startswith(b"\xef\xbb\xbfpanel,") for data in tables)
