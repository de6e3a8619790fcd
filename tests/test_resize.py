"""A figure at a journal's width, and the faults that can be left in it."""

import json
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from books import run_cells, shown_warnings
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.text import Text

from fatiguelib import plots
from fatiguelib.compendium.figures.overlaps import faults
from fatiguelib.compendium.figures.resize import best_plan, fit
from fatiguelib.compendium.protocol import FIGURES_VARIABLE, NOTE, FigureOptions
from fatiguelib.compendium.record import Record
from fatiguelib.compendium.run.runner import read_notebook
from fatiguelib.compendium.source import Source

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
X = np.linspace(0, 1, 200)


@pytest.fixture(autouse=True)
def style():
    with plt.rc_context():
        plots.use_style()
        yield


def pair():
    """Two panels with a line each, laid out, and with nothing wrong."""
    figure, axes = plt.subplots(1, 2, figsize=(4, 2))
    for ax in axes:
        ax.plot([0, 1], [0, 1], label="Line")
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    return figure, axes[0]


def millimetres(ax):
    return ax.bbox.size / ax.figure.dpi * 25.4


SPOILERS = {
    '"Small" is under 7 pt': lambda ax: ax.set_title("Small", size=6.9),
    'the legend of "Line" is under 7 pt': lambda ax: ax.legend(fontsize=6),
    '"One" overlaps "Two"': lambda ax: ax.set_xticks([0.5, 0.55], ["One", "Two"]),
    '"A" overlaps "B"': lambda ax: [ax.annotate(name, (0.1, 0.8)) for name in "AB"],
    '"A" overlaps the legend': lambda ax: (ax.text(0.2, 0.9, "A"), ax.legend(loc="upper left")),
    'the legend of "Line" covers': lambda ax: ax.legend(loc="center"),
    '"On a line" covers': lambda ax: ax.text(0.4, 0.5, "On a line"),
    '"Dot" covers': lambda ax: (ax.scatter(0.15, 0.83), ax.text(0.1, 0.8, "Dot")),
    '"Out" sticks out': lambda ax: ax.text(-0.5, 0.5, "Out"),
    '"Far" runs into another panel': lambda ax: ax.text(1.6, 0.8, "Far"),
}


@pytest.mark.parametrize("fault", SPOILERS)
def test_each_kind_of_fault_is_named(fault):
    figure, ax = pair()
    SPOILERS[fault](ax)
    assert any(found.startswith(fault) for found in faults(figure))


def test_a_fault_is_found_on_a_canvas_that_has_no_pixels():
    figure, ax = pair()
    FigureCanvasPdf(figure)
    ax.text(0.4, 0.5, "On a line")
    assert faults(figure) == ['"On a line" covers something that is drawn']


@pytest.mark.parametrize(("bottom", "found"), [(0.07, True), (0.2, False)])
def test_the_labels_of_an_inset_must_keep_off_the_axis_of_its_panel(bottom, found):
    figure, ax = pair()
    inset = ax.inset_axes((0.6, bottom, 0.3, 0.3))
    inset.set(xticks=[0.5], yticks=[])
    assert faults(figure) == ['"0.5" covers something that is drawn'] * found


def test_what_is_faint_or_not_drawn_is_no_fault():
    figure, ax = pair()
    ax.grid()
    ax.axhspan(0.83, 1, alpha=0.15)
    ax.text(0.1, 0.8, "Shaded")
    ax.text(0.5, 0.5, "Hidden", visible=False)
    ax.annotate("Beyond the limits", (9, 9))
    ax.annotate("Arrow", (0.3, 0.3), (0.65, 0.1), arrowprops={"arrowstyle": "->"})
    assert faults(figure) == []


def test_looking_for_faults_changes_nothing():
    figure, ax = pair()
    ax.fill_between([0, 1], 0.1, color=(0, 0.5, 0, 0.3), label="Band")
    ax.legend()
    figure.canvas.draw()
    before = np.array(figure.canvas.buffer_rgba())
    faults(figure)
    figure.canvas.draw()
    assert np.array_equal(figure.canvas.buffer_rgba(), before)


@pytest.mark.parametrize("width", [40, 89, 200])
def test_the_saved_page_has_the_width_and_readable_text(width, tmp_path):
    figure, ax = plt.subplots()
    ax.plot(X, X**2)
    ax.set(xlabel="Time (s)", ylabel="Load")
    ax.text(0.1, 0.8, "Note", size=5)
    with plt.rc_context({"pdf.compression": 0}):
        figure.savefig(tmp_path / "a.pdf", bbox_inches=fit(figure, width))
    pdf = (tmp_path / "a.pdf").read_bytes()
    points = float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1])
    sizes = [float(size) for size in re.findall(rb"/F\d+ (\S+) Tf", pdf)]
    assert points / 72 * 25.4 == pytest.approx(width)
    assert 7 <= min(sizes) <= max(sizes) <= 9
    assert faults(figure) == []
    assert plt.get_fignums() == [figure.number]


def test_narrow_panels_are_stacked_and_get_their_labels_back():
    figure, axes = plt.subplots(1, 3, sharey=True)
    axes[0].set_ylabel("Load")
    assert fit(figure, 60).height * 25.4 <= 235
    assert axes[0].bbox.y0 > axes[1].bbox.y1 > axes[1].bbox.y0 > axes[2].bbox.y1
    assert all(ax.get_ylabel() == "Load" and ax.get_yticklabels() for ax in axes)


def test_square_panels_stay_square_and_fill_the_width():
    figure, axes = plt.subplots(2, 2, figsize=(7, 4), subplot_kw={"aspect": "equal"})
    assert fit(figure, 89).height * 25.4 < 95
    for ax in axes.flat:
        width, height = millimetres(ax)
        assert width == pytest.approx(height)
        assert width > 33


def test_legends_in_the_way_are_merged_without_mixing_up_their_keys():
    figure, axes = plt.subplots(1, 2)
    for ax, name in zip(axes, ["Mooring", "Tower"], strict=True):
        ax.plot(X, np.sin(40 * X), label=name)
        ax.legend(loc="center")
    plots.letter_panels(axes, ["One", "Two"])
    fit(figure, 120)
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["(a) Mooring", "(b) Tower"]
    assert faults(figure) == []


def test_a_moved_legend_keeps_two_keys_of_one_name():
    figure, ax = plt.subplots()
    for color in ("red", "blue"):
        ax.plot(X, np.sin(40 * X), color=color, label="Cycle")
    ax.legend(loc="center")
    fit(figure, 89)
    assert [key.get_color() for key in figure.legends[0].legend_handles] == ["red", "blue"]


def test_a_moved_legend_keeps_the_marker_of_an_error_bar():
    figure, ax = plt.subplots()
    ax.errorbar(X, np.sin(40 * X), 0.1, marker="D", label="Mean")
    figure.legend(loc="center")
    fit(figure, 89)
    assert "D" in [line.get_marker() for line in figure.legends[-1].findobj(plt.Line2D)]


def test_titles_wrap_ticks_turn_and_notes_move_but_no_word_is_lost():
    figure, ax = plt.subplots()
    ax.plot([0, 5], [0, 5])
    title = "The damage of each method at $m = 8$, over that of the rainflow count"
    ax.set_title(title)
    ax.set_xticks(range(6), [f"Method {k}" for k in range(6)])
    ax.text(0.5, 0.5, "Note", ha="center", va="center", transform=ax.transAxes)
    fit(figure, 60)
    assert faults(figure) == []
    assert ax.get_title("left").replace("\n", " ") == title
    assert "$m = 8$" in ax.get_title("left")
    assert len(ax.get_xticklabels()) == 6


def test_colour_bars_twins_and_subfigures_keep_their_places():
    figure = plt.figure()
    left, right = (part.subplots() for part in figure.subfigures(1, 2))
    left.figure.colorbar(left.imshow(np.eye(3)), label="Cycles")
    twin = right.twinx()
    fit(figure, 120)
    assert faults(figure) == []
    assert twin.bbox.bounds == pytest.approx(right.bbox.bounds)


def test_a_figure_that_cannot_fit_is_reported():
    figure, ax = plt.subplots()
    ax.set_title("Unbreakable" * 4)
    fit(figure, 40)
    assert any("sticks out" in fault for fault in faults(figure))
    assert min(text.get_size() for text in figure.findobj(Text) if text.get_text()) >= 7


# The figures of Bierbooms that each notebook makes.
BIERBOOMS = {
    name: [Path(file).stem for file in entry.files if re.fullmatch(r".*/bierbooms/.*png", file)]
    for name, entry in Record(ROOT).entries.items()
}


def test_the_record_names_every_figure_of_bierbooms():
    """Otherwise the next test could pass by trying none."""
    named = sorted(name for names in BIERBOOMS.values() for name in names)
    assert named == sorted(path.stem for path in ROOT.glob("figures/bierbooms/*.png"))
    assert len(named) > 16


@pytest.mark.play
@pytest.mark.parametrize("notebook", [name for name in BIERBOOMS if BIERBOOMS[name]])
def test_every_figure_of_bierbooms_fits_a_journal(notebook, tmp_path, monkeypatch, recwarn):
    """Each is tried at the width of a page, and then saved at that of a column."""
    names, hand_in, found = BIERBOOMS[notebook], Source.figure, []

    def figure(source, name, *others, **options):
        if name in names:
            found.extend(best_plan(plt.gcf(), 180).faults)
        hand_in(source, name, *others, **options)

    def display(data, raw, metadata=None):
        if metadata and "fault" in metadata[NOTE]:
            found.append(metadata[NOTE])

    wanted = [f"bierbooms/{name}" for name in names]
    order = FigureOptions("pdf", 89, "csv", wanted, str(tmp_path))
    monkeypatch.setenv(FIGURES_VARIABLE, json.dumps(order))
    monkeypatch.setattr(Source, "figure", figure)
    monkeypatch.setattr("fatiguelib.compendium.source.display", display)
    run_cells(read_notebook(ROOT / "notebooks" / notebook), ROOT / "notebooks")
    assert found == [] and shown_warnings(recwarn) == []
    made = {path.name for path in tmp_path.glob("bierbooms/*")}
    assert made == {f"{name}.{suffix}" for name in names for suffix in ("pdf", "csv")}
