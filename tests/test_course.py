"""The exercises and the interactive views."""

import re
import runpy
from itertools import pairwise, product
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import rainflow

import fatiguelib as fl
from fatiguelib.compendium.protocol import BATCH_VARIABLE
from fatiguelib.compendium.run.runner import read_notebook
from fatiguelib.counting import rules
from support.course import views
from support.course.answers import CAPSTONE, EXERCISES
from support.course.exercises import check, confirm, hint
from support.drawings import scales, steps
from support.models.examples import ASTM, LEVELS, TWELVE

SOURCES = {
    int(path.name[:2]): "\n".join(cell.source for cell in read_notebook(path).cells)
    for path in (Path(__file__).parents[1] / "notebooks").glob("[0-9]*.ipynb")
}


def test_every_exercise_is_set_and_solved():
    posed = []
    for number in sorted(set(SOURCES) - {13, 99}):  # the report's template, and the solutions
        own = re.findall(r'check\("([\d.]+)", \.\.\.\)', SOURCES[number])
        assert 2 <= len(own) <= 4 and all(f"**{key}**" in SOURCES[number] for key in own)
        posed += own
    assert posed == list(EXERCISES)
    assert set(re.findall(r'confirm\("([\d.]+)"', SOURCES[99])) == set(posed)


@pytest.mark.parametrize(
    ("reader", "path"),
    [
        ("Student", [0, 9, 1, 8, 10, 12, 16]),
        ("Researcher", [0, 1, 2, 3, 4, 5, 6, 7, 14, 15, 17, 18]),
        ("Engineer", [0, 13, 12, 11, 16]),
    ],
)
def test_each_chapter_sends_its_readers_on(reader, path):
    onward = {
        number: int(found[1])
        for number, source in SOURCES.items()
        if (found := re.search(rf"\*\*{reader}:\*\* \[.*\]\((\d\d)_", source))
    }
    assert onward == dict(pairwise(path))
    assert f"**{reader}:** your path ends here" in SOURCES[path[-1]]
    assert all("**You need**" in SOURCES[number] for number in path[1:])


def test_only_start_here_links_to_the_solutions():
    assert [number for number in SOURCES if "99_solutions" in SOURCES[number]] == [0]


@pytest.mark.parametrize(
    ("exercise", "answer", "feedback"),
    [
        ("0.1", {3: 1, 7: 0.5, 8: 0.5}, "0.1: right"),
        ("0.1", {1.5: 1, 3.5: 0.5, 4: 0.5}, "amplitudes"),
        ("0.1", {3: 1, 7: 1, 8: 1}, "half cycles?"),
        ("0.1", {3: 1}, "too few"),
        ("0.1", {3: 1, 5: 0.5, 8: 0.5}, "range of 5"),
        ("0.1", [3, 7, 8], "Give a tally"),
        ("0.2", 15, "0.2: right"),
        ("0.2", 18, "too high"),
        ("0.2", "fifteen", "not text"),
        ("1.3", 0.509, "upside down"),
        ("1.3", 1.96, "1.3: right"),
        ("1.3", 1.9647, "1.3: right"),
        ("1.3", 1.95, "not right to 2 decimals"),
        ("1.3", 1.97, "not right to 2 decimals"),
        ("1.2", 1.005, "too high"),
        ("2.1", 0.5, "too low"),
        ("2.1", None, "not None"),
        ("7.2", 1.28e10, "7.2: right"),
        ("8.1", [2, 3, 2], "entry 2"),
        ("8.1", 2, "Give a list"),
        ("9.2", {3: 1, 5: 1, 7: 1}, "range of 7"),
        ("12.2", lambda load: ([], []), "Smallest failing load"),
    ],
)
def test_feedback(capsys, exercise, answer, feedback):
    check(exercise, answer)
    assert feedback in capsys.readouterr().out


@pytest.mark.parametrize("exercise", EXERCISES)
def test_a_wrong_answer_is_offered_a_hint_and_fails_the_solutions(capsys, exercise):
    check(exercise, -1)
    said = capsys.readouterr().out
    assert f'hint("{exercise}")' in said and EXERCISES[exercise].hint not in said
    hint(exercise)
    assert EXERCISES[exercise].hint in capsys.readouterr().out
    with pytest.raises(AssertionError):
        confirm(exercise, -1)


def test_the_range_that_is_named_is_wrong(capsys):
    right = {3: 1, 5: 1, 7: 0.5, 8: 0.5}
    for counts in product([0, 0.5, 1], repeat=5):
        tally = dict(zip([3, 4, 5, 7, 8], counts, strict=True))
        check("9.2", tally)
        named = [int(size) for size in re.findall(r"range of (\d)", capsys.readouterr().out)]
        wrong = [size for size, count in tally.items() if count and count != right.get(size)]
        assert bool(named) == bool(wrong) and set(named) <= set(wrong)


def test_decimals_are_held_where_the_wording_asks_for_them():
    asked = {}
    for source in SOURCES.values():
        for key, text in re.findall(r"^\*\*(\d+\.\d)\*\*(.*(?:\n.+)*)", source, re.MULTILINE):
            if found := re.search(r"to\s(\w+)\sdecimal", text):
                asked[key] = ["no", "one", "two", "three"].index(found[1])
    assert asked == {key: e.decimals for key, e in EXERCISES.items() if e.decimals is not None}


@pytest.mark.parametrize(
    ("exercise", "right"), [("2.2", 3), ("7.2", 20**8 / 2), ("9.1", [1, 8, 2, 7]), ("15.1", 6)]
)
def test_whole_numbers_are_exact(exercise, right):
    confirm(exercise, right)
    with pytest.raises(AssertionError):
        confirm(exercise, 1.001 * np.array(right))


def own_counter(folder, text):
    """Return `my_rainflow` from a student's file, which has the name of a package."""
    (folder / "rainflow.py").write_text(text, encoding="utf-8")
    return runpy.run_path(str(folder / "rainflow.py"), run_name="rainflow")["my_rainflow"]


SOLVED = re.search(r"def my_rainflow.*(\n .*)*", SOURCES[99])[0]


@pytest.mark.parametrize(
    ("old", "new", "feedback"),
    [
        ("", "", "12.2: right"),
        (
            "    stack, ranges",
            "    assert not np.isnan(load).any()\n    stack, ranges",
            "12.2: right",
        ),
        (
            "stack, ranges, counts = [], [], []",
            "stak = lod",
            "line 3, in my_rainflow: stak = lod",
        ),
        ("map(float, load)", "np.diff(3)", "line 4, in my_rainflow: for x in np.diff(3):"),
        ("(load):", "():", "one argument"),
        ("return ranges", "ranges", "you return None"),
    ],
)
def test_the_capstone_gets_one_short_message(capsys, monkeypatch, tmp_path, old, new, feedback):
    monkeypatch.chdir(tmp_path)
    check(CAPSTONE, own_counter(tmp_path, "import numpy as np\n" + SOLVED.replace(old, new)))
    said = capsys.readouterr().out
    assert feedback in said and len(said.splitlines()) <= 3


def wrapper(load, count=fl.count_rainflow):
    cycles = count(load)
    return cycles.range, cycles.count


def lazy_wrapper(load):
    yield from wrapper(load)


@pytest.mark.parametrize(
    ("routine", "package"),
    [
        (fl.count_rainflow, "fatiguelib"),
        (wrapper, "fatiguelib"),
        (lazy_wrapper, "fatiguelib"),
        (lambda load: zip(*rainflow.count_cycles(load), strict=True), "rainflow"),
    ],
)
def test_a_capstone_that_borrows_its_count_does_not_pass(capsys, routine, package):
    check(CAPSTONE, routine)
    assert f"not yet. Your function calls {package}." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("view", "title"),
    [
        (
            lambda: views.draw_stack(ASTM, 9),
            "X = 7 ≥ Y = 4\nCount -1 to 3 as one cycle. Cycles so far: 2",
        ),
        (
            lambda: views.draw_stack([0, 5, 2], 3),
            "X = 3 < Y = 5\nNothing to count: read on. Cycles so far: 0",
        ),
        (
            lambda: views.draw_stack([0, 5, 2], 4),
            "The data have ended: nothing is compared\n"
            "Count 0 to 5 as half a cycle. Cycles so far: 0.5",
        ),
        (
            lambda: views.draw_pairing(fl.count_crossing_consistent(TWELVE, "full"), 6),
            "Valley -1 takes peak 5.7",
        ),
    ],
)
def test_a_view_says_what_the_rule_does(view, title):
    with plt.rc_context({"axes.titlelocation": "left"}):
        view()
    assert plt.gca().get_title("left") == title


def test_the_stack_view_marks_the_middles_of_x_and_y():
    views.draw_stack([0, 5, 2], 3)
    places = {text.get_text(): text.get_position() for text in plt.gca().texts}
    assert (places["Y"], places["X"]) == ((0.5, 2.5), (1.5, 3.5))


def test_sliders_reach_both_ends_and_stay_out_of_batch_runs(monkeypatch, capsys):
    def both_ends(show, **sliders):
        for end in ("min", "max"):
            show(**{name: getattr(slider, end) for name, slider in sliders.items()})

    monkeypatch.setattr("ipywidgets.interact", both_ends)
    monkeypatch.setattr(plt, "show", lambda: None)
    views.stack(ASTM)
    assert "JupyterLab" in capsys.readouterr().out and not plt.get_fignums()
    monkeypatch.delenv(BATCH_VARIABLE)
    views.stack(ASTM), views.pairing(TWELVE), views.bandwidth()
    assert len(plt.get_fignums()) == 6


@pytest.mark.parametrize(
    ("load", "labels"),
    [
        ([-14, 6, 1234], ["−14", "6", "1234"]),
        ([0, 0.1 + 0.2, -1 / 3], ["0", "0.3", "−0.3333"]),
        (1e6 + np.array([0, 0.25]), ["1000000", "1000000.25"]),
        ([1e-6, 2.5e-6], ["1e−06", "2.5e−06"]),
    ],
)
def test_labels_tell_values_apart_at_any_scale(load, labels):
    assert scales.labels(load) == labels


def test_letters_go_to_the_reversals_and_never_run_out():
    assert scales.letters([0, 1, 2, 2, 0]) == ["A", "", "B", "", "C"]
    assert scales.letters([0, 1] * 14)[25:] == ["Z", "AA", "AB"]


def test_the_levels_of_the_twelve_points_are_derived_from_them():
    assert scales.seven_levels(TWELVE) == pytest.approx(LEVELS)


def test_the_table_of_a_long_load_stops_and_says_so():
    load = np.random.default_rng(1).normal(size=2000)
    lines = steps.step_table(load, rules.three_point_steps(load)).splitlines()
    assert len(lines) < 80
    assert lines[-1] == f"(The first 40 of {fl.find_reversals(load).size:,} reversals.)"
