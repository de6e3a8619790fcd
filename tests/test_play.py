"""The notebooks as a reader changes them: each invitation, odd loads, other parameters.

The invitations run with every `make test`. The sweep, marked `play`, takes minutes.
"""

import ast
import re
import shutil
from itertools import cycle, islice, product
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from books import run_cells
from matplotlib.lines import AxLine

import fatiguelib as fl
from fatiguelib.compendium.protocol import BATCH_VARIABLE, PLAYING, ROLE_VARIABLE
from fatiguelib.compendium.run.runner import execute, read_notebook
from support.course.answers import EXERCISES
from support.models import standins

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
NOTEBOOKS = {path.name[:2]: path for path in sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))}

# Each load as a reader would type it.
LOADS = {
    "plateaus": "[10, 10, 25, 40, 40, 40, 20, 30, 35, -5, -5, 60, 15, 15]",
    "one point": "[3]",
    "rise": "[0, 5]",
    "fall": "np.array([5, 0])",
    "constant": "[7.5, 7.5, 7.5, 7.5]",
    "tiny": "np.array([3, 9, 1, 6, 4, 12, 2, 7]) * 1e-6",
    "huge": "[5e6, 9e6, 1e6, 6.5e6, 4e6, 12e6, 2e6]",
    "offset": "1e6 + np.array([0.5, 3, -1, 2, 1.25, 4, 0])",
    "narrow integers": "np.array([-100, 120, -20, 90, -120, 40], dtype=np.int8)",
    "long": "np.random.default_rng(1).normal(50, 20, 2000)",
}

# How the statements start that give each notebook its main loads.
PLACES = {
    "01": ["load = [-2, 1"],
    "02": ["history = TWELVE"],
    "03": ["history = TWELVE"],
    "04": ["history = TWELVE"],
    "07": ["original = "],
    "08": ["points = ASTM", "history = np.array([-0.8", "peak_history = "],
    "09": ["load = [0, 2", "history = ASTM"],
    "10": ["series = [0, 6"],
    "17": ["load = [5, -1"],
}


class Invitation(NamedTuple):
    """Words that ask the reader to try something, the edit, and what must then appear."""

    notebook: str
    words: str
    old: str
    new: str
    shown: str  # in what is printed, or in a figure's title
    slow: bool = False
    parameters: dict | None = None  # so that one run of a slow notebook serves for those too


def answer(exercise, expression):
    """The edit that gives `check` an answer, and what it says to a right one."""
    return (
        f'check("{exercise}", ...)',
        f'check("{exercise}", {expression})',
        f"{exercise}: right",
    )


def solution(exercise):
    return EXERCISES[exercise].answer()


def solved_capstone():
    cells = read_notebook(NOTEBOOKS["99"]).cells
    return next(cell.source for cell in cells if "def my_rainflow" in cell.source)


INVITATIONS = [
    Invitation("00", "Give your answers to `check`", *answer("0.2", "20 / 1.1**3")),
    Invitation("01", "Guess, compute", "m: float = 8", "m: float = 1",
               f"simple-range         {1 / solution('1.2'):.2f} times"),
    Invitation("01", "Set `m = 40`", "m: float = 8", "m: float = 40",
               f"crossing-consistent  {solution('1.3'):.2f} times"),
    Invitation("02", "Try $u = 2.7$ and $v = 0.9$",
               "u, v = 2.7, 0.9", "u, v = 2.0, 0.5", f"N(2.0, 0.5) = {solution('2.1'):g}\n"),
    Invitation("03",
               "the slider below steps through the whole pairing. Try it on a load of your own",
               "views.pairing(history)", "views.pairing([100, 100, 350, 500, 300, 900, 200])",
               "Valley 100 takes peak 900"),
    Invitation("04", "Try it on `0 4 1 3`", "fl.count_crossing_consistent([0, 4, 1, 3])",
               "print(fl.count_crossing_consistent([0, 6, 2, 5]).tally())",
               str(solution("4.1"))),
    Invitation("04", "Set `m = 3`", "m: float = 8", "m: float = 3", f"{solution('4.2'):.3f}"),
    Invitation("05", "Plot that record", 'check("5.2", ...)',
               'plots.plot_load(flap[del_ratio.idxmax()])\ncheck("5.2", del_ratio.idxmax())',
               "5.2: right"),
    Invitation("05", "Set `m = 4`", "m: float = 8", "m: float = 4",
               f"in damage: {solution('5.3'):.2f} to"),
    Invitation("06", "cut off at 20 Hz", "wind = kaimal(10)",
               "wind = kaimal(20)\nfrom support.course.exercises import check\n"
               "new, old = (gaussian.narrow_band_damage(s, 1, 3) for s in (wind, kaimal(10)))\n"
               'check("6.2", new / old)', "6.2: right",
               slow=True, parameters={"m": 3, "seed": 2, "n_series": 2}),
    Invitation("07", "Make the last peak, 6, flat", "3, 6, 0, -10.0", "3, 6, 6, 0, -10.0",
               f"largest range {solution('7.1'):g}\n"),
    Invitation("09", "put in a history of your own",
               "[0, 2, -14, 10, 0, 13, -9, 11, -8, 8, -9, 15, -4, 10, 0, 13, 0]",
               "[100, 100, 250, 800, 300, 600, 0]",
               "range 300: 1\nrange 700: 0.5\nrange 800: 0.5"),
    Invitation("09", "the slider below", "views.stack(load)", "views.stack([1, 4, 8, 8, 2])",
               "Count 8 to 2 as half a cycle. Cycles so far: 1"),
    Invitation("09", "in place of `ASTM`", "history = ASTM", "history = [1, 8, 2, 6, 3, 7, 0]",
               f"rain:       {solution('9.2')}\nrange-pair: {{3.0: 1.0, 5.0: 1.0, 7.0: 1.0}}"),
    Invitation("12", "a rainflow counter of your own", 'check("12.2", ...)',
               f'{solved_capstone()}\ncheck("12.2", my_rainflow)', "12.2: right"),
    Invitation("13", "Put your file's path and channel",
               'u12_seed1.npz"\nchannel: str = "TwrBsMyt"',
               'u24_seed1.npz"\nchannel: str = "RootMyb1"', "15752"),  # as in exercise 5.1
    Invitation("14", "move the sliders", "views.bandwidth(seed)", "views.bandwidth(2)",
               "α = 0.95", slow=True, parameters={"m": 40, "seed": 2}),
    Invitation("16", "Set `mean_wind = 10`", "mean_wind: float = 8.5", "mean_wind: float = 10",
               f"life:          {solution('16.3'):.1f} years", slow=True),
    Invitation("17", "Give `load` some values of your own",
               "load = [5, -1, 3, -4, 4, -2, 1, -3, 5]", "load = [0, 0, 8, 3, 6, 1, 7, 2, 4]",
               "Worst    order: ranges [1. 4. 6. 8.], damage 793", slow=True),
    Invitation("18", "move the slider", "views.persistence(year, seed)",
               "views.persistence(year, 2)", "Persistence 0.001: 22.7 years",
               slow=True, parameters={"seed": 2}),
]  # fmt: skip

# Words that invite no edit of their own notebook, and the test that answers for them.
ELSEWHERE = {
    "00": ["change one, and run"],  # test_other_parameters
    "09": ["try the first few lines yourself"],  # with a pencil
}
INVITING = re.compile(
    r"Set `|of your own|in place of `|Try (it|\$)"
    r"|put in a |Put your |slider|yourself|change one"
)


def prose(number):
    cells = read_notebook(NOTEBOOKS[number]).cells
    return " ".join(" ".join(c.source for c in cells if c.cell_type == "markdown").split())


def uncovered(number, text):
    """Return the invitations in a text that no row quotes."""
    rows = [row.words for row in INVITATIONS if row.notebook == number]
    for words in rows + ELSEWHERE.get(number, []):
        assert words in text, f"notebook {number} no longer says {words!r}"
        text = text.replace(words, "", 1)
    return [text[found.start() :][:60] for found in INVITING.finditer(text)]


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_every_invitation_has_a_row(number):
    assert uncovered(number, prose(number)) == []
    assert uncovered(number, prose(number) + " Set `n = 5`.") == ["Set `n = 5`."]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A copy of the notebooks, with the data beside it."""
    root = tmp_path_factory.mktemp("play")
    for folder in ("notebooks", "data"):
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("__*__"))
    return root / "notebooks"


def edited(number, old, new, parameters=None):
    notebook = with_parameters(number, parameters)
    [cell] = [c for c in notebook.cells if c.cell_type == "code" and old in c.source]
    cell.source = cell.source.replace(old, new)
    return notebook


def with_load(number, load, parameters=None):
    """Return a notebook in which `load` is assigned wherever a main load was."""
    notebook = with_parameters(number, parameters)
    for start in PLACES[number]:
        [(cell, statement)] = [
            (cell, text)
            for cell in notebook.cells
            if cell.cell_type == "code"
            for node in ast.parse(cell.source).body
            if (text := ast.get_source_segment(cell.source, node)).startswith(start)
        ]
        new = f"import numpy as np\n{start.split()[0]} = {load}"
        cell.source = cell.source.replace(statement, new)
    return notebook


class Run(NamedTuple):
    text: str  # what was printed, and the titles of the figures
    figures: list


@pytest.fixture
def run(book, monkeypatch, capsys):
    """Run a notebook in this process, with each slider at both its ends."""

    def both_ends(draw, **sliders):
        for end in ("min", "max"):
            draw(**{name: getattr(slider, end) for name, slider in sliders.items()})

    def run(notebook):
        figures = run_cells(notebook, book)
        titles = [ax.get_title("left") for figure in figures for ax in figure.axes]
        titles += [figure.get_suptitle() for figure in figures]
        assert figures and [fault for figure in figures for fault in cut_off(figure)] == []
        return Run("\n".join([capsys.readouterr().out, *titles]), figures)

    monkeypatch.setattr("ipywidgets.interact", both_ends)
    monkeypatch.setenv(ROLE_VARIABLE, PLAYING)
    monkeypatch.delenv(BATCH_VARIABLE, raising=False)
    return run


def cut_off(figure):
    """Name the series that have a point beyond their axes."""
    for ax in figure.axes:
        series = [
            (line.get_label(), line.get_xydata())
            for line in ax.lines
            if line.get_transform() is ax.transData and not isinstance(line, AxLine)
        ]
        series += [
            (bars.get_label(), bar.get_bbox().get_points())
            for bars in ax.containers
            for bar in getattr(bars, "patches", [])
        ]
        low, high = np.sort([ax.get_xlim(), ax.get_ylim()]).T
        slack = 1e-9 * (high - low)
        for name, points in series:
            points = points[~np.isnan(points).any(axis=1)]  # such as a ratio of no damages
            beyond = np.any((points < low - slack) | (points > high + slack))
            if beyond and name != "Narrow band":  # a formula, which has no end
                yield f"{name} in {ax.get_title('left') or ax.get_xlabel()}"


def test_a_point_beyond_the_axes_is_noticed():
    figure, ax = plt.subplots()
    ax.plot([0, 1], [0, 5], label="load")
    assert list(cut_off(figure)) == []
    ax.set(ylim=(0, 4), xlabel="time")
    assert list(cut_off(figure)) == ["load in time"]


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, marks=[pytest.mark.play] * row.slow) for row in INVITATIONS],
    ids=[f"{row.notebook} {row.words[:30]}" for row in INVITATIONS],
)
def test_invitation(run, row):
    text, _ = run(edited(row.notebook, row.old, row.new, row.parameters))
    assert row.shown in text
    assert not row.parameters or not re.search(r"\b(nan|inf)\b", text)


def drawn(figures):
    """Return every value at which some line has a point."""
    lines = [line for figure in figures for ax in figure.axes for line in ax.lines]
    return {value for line in lines for value in line.get_xydata().ravel()}


SWEEP = [
    *product(["01", "07", "09"], LOADS),
    *product(
        ["02", "03", "04", "08", "10"], ["plateaus", "fall", "constant", "offset", "long"]
    ),
    *product(["17"], ["constant", "long"]),
]
# One run serves for an odd load and for odd parameters.
SLOPES = {"plateaus": 0.5, "offset": 3, "long": 40}


def parameters_with(number, name):
    names = re.findall(r"^(m|seed):", parameters_of(number), re.MULTILINE)
    values = {"m": SLOPES[name], "seed": 2 + list(SLOPES).index(name)} if name in SLOPES else {}
    return {key: value for key, value in values.items() if key in names}


@pytest.mark.parametrize(
    ("number", "name"),
    [
        pytest.param(*case, marks=[pytest.mark.play] * (case != ("01", "offset")))
        for case in SWEEP
    ],
)
def test_another_load(run, number, name):
    load = np.asarray(eval(LOADS[name]), dtype=float)
    text, figures = run(with_load(number, LOADS[name], parameters_with(number, name)))
    assert name not in SLOPES or not re.search(r"\b(nan|inf)\b", text)
    if number == "04":  # it draws only the cycles, about the mean
        load = load - load.mean() if np.ptp(load) else load[:0]
    assert not load.size or {load.min(), load.max()} <= drawn(figures)
    if number == "09":
        assert f"rain:       {fl.count_rainflow(load).tally()}" in text
        assert ("The first 18 of" in text) == (name == "long")


@pytest.mark.play
@pytest.mark.parametrize("name", [name for name in LOADS if name != "one point"])
def test_a_file_of_your_own(run, tmp_path, name):
    load = eval(LOADS[name])
    np.save(tmp_path / "mine.npy", load)
    old = '"../data/nrel5mw/u12_seed1.npz"\nchannel: str = "TwrBsMyt"'
    _, figures = run(edited("13", old, f"{str(tmp_path / 'mine.npy')!r}\nchannel = None"))
    assert {min(load), max(load)} <= drawn(figures)


def parameters_of(number):
    cells = read_notebook(NOTEBOOKS[number]).cells
    return "".join(c.source for c in cells if "parameters" in c.metadata.get("tags", []))


def with_parameters(number, values):
    if not values:
        return read_notebook(NOTEBOOKS[number])
    source = parameters_of(number)
    assert all(f"{name}:" in source for name in values)
    return edited(
        number, source, "\n".join([source, *(f"{k} = {v}" for k, v in values.items())])
    )


PARAMETERS = [
    *((number, {"m": m}) for number in ("05", "13") for m in (0.5, 1, 3, 40)),
    ("07", {"m": 1}),
    *((number, {"m": 1, "seed": 5}) for number in ("02", "03", "04", "08")),
    *(("06", {"m": m, "seed": 2, "n_series": 2}) for m in (0.5, 1, 40)),
    ("14", {"m": 0.5, "seed": 2}),
    *((number, {"seed": 2}) for number in ("11", "12")),
    ("13", {"gate": 1e4, "n_eq": 600}),
    ("13", {"gate": 1e9}),
    ("13", {"start": 100, "end": 400, "frequency": 1}),
    ("13", {"m": 3, "K": 7e11, "factor": 1e-3, "knee": 40, "m2": 5, "cutoff": 20}),
    *(("15", {"m": m, "seed": 2}) for m in (0.5, 1, 3, 40)),
    ("16", {"mean_wind": 4, "safety_factor": 1}),
    ("16", {"mean_wind": 15, "safety_factor": 3}),
    ("17", {"m": 0.5, "seed": 2}),
]  # fmt: skip


def test_every_parameter_is_varied():
    for number in NOTEBOOKS:
        names = set(re.findall(r"^(\w+):", parameters_of(number), re.MULTILINE))
        varied = {name for n, values in PARAMETERS if n == number for name in values}
        varied |= {key for n, name in SWEEP if n == number for key in parameters_with(n, name)}
        invited = [row for row in INVITATIONS if row.notebook == number]
        varied |= {name for row in invited for name in row.parameters or {}}
        assert names - varied <= {"file", "channel", "options"}


def abridged(record, usual_days):
    """Return a stand-in that repeats the first three hours of its first ten days."""

    def days_of(seed, days=usual_days, **options):
        first = [np.split(day, 8)[0].copy() for day in record(seed, min(days, 10), **options)]
        is_side_run = "every" in options  # of which the notebook uses only the total
        return first if is_side_run else islice(cycle(first), days)

    return days_of


@pytest.mark.play
@pytest.mark.parametrize(("number", "values"), PARAMETERS, ids=str)
def test_other_parameters(run, number, values, monkeypatch):
    if number == "11":  # nbval counts its whole records, which takes a minute
        monkeypatch.setattr(standins, "tower", abridged(standins.tower, 365))
        monkeypatch.setattr(standins, "mooring", abridged(standins.mooring, 182))
    text, _ = run(with_parameters(number, values))
    assert not re.search(r"\b(nan|inf)\b", text)


@pytest.mark.play
@pytest.mark.parametrize(
    ("number", "name"), [("01", "constant"), ("09", "long"), ("07", "rise")]
)
def test_a_kernel_renders_another_load_without_a_warning(book, number, name):
    path = book / NOTEBOOKS[number].name
    nbformat.write(with_load(number, LOADS[name]), path)
    outputs = [out for cell in execute(path, {}, {ROLE_VARIABLE: PLAYING}).cells
               for out in cell.get("outputs", [])]  # fmt: skip
    recorded = [out for cell in read_notebook(NOTEBOOKS[number]).cells
                for out in cell.get("outputs", [])]  # fmt: skip
    assert pictures(outputs) == pictures(recorded) > 0
    assert [out.text for out in outputs if out.get("name") == "stderr"] == []


def pictures(outputs):
    return sum("image/png" in out.get("data", {}) for out in outputs)
