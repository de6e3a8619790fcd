"""The marks and the feedback for usual slips. The cells run here, without nbgrader."""

import contextlib
import io
import json
import re
import sys

import numpy as np
import pytest
from classroom import ASSIGNMENTS, BOUND, BY_HAND, EXTENSION, GAUGE, RAINFLOW, TOWER, solution
from scipy.optimize import linprog

import fatiguelib as fl
from course import coursework
from course.assignments import Assignment, is_answer, is_test
from course.schemes import numbers, stage

STUDENT = "ab123"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="marking needs a POSIX signal"),
]


@pytest.fixture(autouse=True)
def as_in_marking(monkeypatch):
    monkeypatch.setitem(sys.modules, "coursework", coursework)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    monkeypatch.setattr(coursework, "handed_in_by", lambda typed: STUDENT)


def run(name, only=None, typed=STUDENT, **answers):
    """Run a notebook's answers and tests. Return the marks, the feedback and the names."""
    names, marks, printed = {}, {}, {}
    answers = {"student": f"student = {typed!r}"} | answers
    for cell in ASSIGNMENTS[name].source.cells:
        if is_test(cell) and (only is None or cell.id[5:] in only):
            *body, last, _ = cell.source.split("\n")
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec("\n".join(body), names)
                marks[cell.id[5:]] = float(repr(eval(last, names)))
            printed[cell.id[5:]] = output.getvalue()
            if list(marks) == only:
                break
        elif cell.cell_type == "code" and not is_test(cell):
            with contextlib.suppress(Exception):  # as nbgrader goes on to the next cell
                code = answers.get(cell.id, cell.source)
                exec(code.replace("plt.show()", ""), names)
    return marks, printed, names


def points(name):
    cells = filter(is_test, ASSIGNMENTS[name].source.cells)
    return {cell.id[5:]: cell.metadata.nbgrader.points for cell in cells}


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_right_work_earns_every_mark(name):
    marks, printed, _ = run(name)
    assert marks == points(name)
    assert printed == {cell: f"{n} of {n} marks.\n" for cell, n in points(name).items()}


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_solutions_pass_the_visible_checks_and_blanks_do_not(name, monkeypatch):
    monkeypatch.delenv("NBGRADER_EXECUTION")
    for cell in filter(is_answer, ASSIGNMENTS[name].blank.values()):
        assert "YOUR" in cell.source
    names = {}
    for cell in ASSIGNMENTS[name].source.cells:
        code = (cell if is_answer(cell) else ASSIGNMENTS[name].blank[cell.id]).source
        if cell.cell_type == "code":
            exec(code.replace("plt.show()", ""), names)
        if is_test(cell):
            with pytest.raises(NameError):
                exec(code, {})


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_blank_work_earns_nothing(name):
    blank = {k: c.source for k, c in ASSIGNMENTS[name].blank.items() if k != "student"}
    assert set(run(name, **blank)[0].values()) == {0}


def changed(name, cell, *changes):
    return name, cell, solution(name, cell, *zip(changes[::2], changes[1::2], strict=True))


LOAD = coursework.load_of(STUDENT)
COUNTED = fl.count_rainflow(LOAD).tally()
REPEATING = fl.count_rainflow(LOAD, "repeat").tally()
CLOSED = next(iter(fl.count_rainflow(LOAD, "discard").tally()))


def misread(tally):
    """Get the range of one closed cycle wrong."""
    return tally | {CLOSED: tally[CLOSED] - 1, 20: 1}


STARTS_AT_A_VALLEY = """
def halves(points):
    twice = [[x] * (1 if i in (0, len(points) - 1) else 2) for i, x in enumerate(points)]
    return sum(twice[::2], []), sum(twice[1::2], [])
"""
STRICT_PEAKS = """
def reversals(x):
    inner = [b for a, b, c in zip(x, x[1:], x[2:]) if (b - a) * (c - b) < 0]
    return x[:1] + inner + x[1:][-1:]
"""
NO_ENDS = (
    "def reversals(x): return [b for a, b, c in zip(x, x[1:], x[2:]) if (b - a) * (c - b) < 0]"
)
FIRST_MOVE = """
def best_start(readings, error):
    far = [x for x in readings if abs(x - readings[0]) > 2 * error] or readings
    return readings[0] + (error if far[0] > readings[0] else -error)
"""
BY_SOLVER = """
from scipy.optimize import linprog
def plan(damage, energy, budget):
    return linprog(-energy, A_ub=[damage], b_ub=[budget], bounds=(0, 1)).x
"""
INTEGER_ARRAY = """
def follow(readings, start, error):
    path = np.array(readings)
    for i, reading in enumerate(readings):
        path[i] = start = min(max(start, reading - error), reading + error)
    return path
"""
NOISY = "import sys; print('here', file=sys.stderr); counts = {}"
STRICT = ("min(b, c) < min(a, d) or max(b, c) >", "min(b, c) <= min(a, d) or max(b, c) >=")

# Each has an assignment, a cell and its text; then the marks, and words of the feedback.
SLIPS = [
    (BY_HAND, "rainflow", f"counted = {COUNTED | {99: 0}}", 4, ""),
    (BY_HAND, "rainflow", f"counted = { {str(s): n for s, n in COUNTED.items()} }", 4, ""),
    (BY_HAND, "rainflow", f"counted = {misread(COUNTED)}", 3, f"range {CLOSED:g}, 20"),
    (BY_HAND, "rainflow", "counted = simple", 0, "no cycle has been closed"),
    (BY_HAND, "rainflow", "counted = {1: 4.5}", 0, "Expected"),
    (BY_HAND, "rainflow", "counted = [3, 1]", 0, "not of the form"),
    (BY_HAND, "rainflow", "counted = {3: float('nan')}", 0, "not of the form"),
    (BY_HAND, "rainflow", "counted = {3: -1, 0: 2}", 0, "Expected"),
    (BY_HAND, "rainflow", "counted = fl.count_rainflow(load, 'discard').tally()", 2, "stack"),
    (BY_HAND, "repeating", "repeating = counted", 0, "taken once"),
    (*changed(BY_HAND, "reversals", "(samples)]", "(samples)][1:-1]"), 1.5, "Both ends"),
    (BY_HAND, "reversals", "reversals = samples", 0, "passes through"),
    (*changed(BY_HAND, "years", "1e12 /", "8e12 /"), 2, "do not halve"),
    (*changed(BY_HAND, "years", "1e12 /", "1.02e12 /"), 2.5, "close"),
    (BY_HAND, "years", "years = 1234", 0, "Expected"),
    (RAINFLOW, "reversals", STRICT_PEAKS, 3.5, "Equal neighbours"),
    (RAINFLOW, "reversals", NO_ENDS, 3, "The first sample and the last"),
    (RAINFLOW, "reversals", "def reversals(x): return x", 0, "changes direction"),
    (RAINFLOW, "reversals", "def reversals(x): return []", 0, "changes direction"),
    (
        *changed(RAINFLOW, "reversals", "points = []", "points = [samples[0]]"),
        3.5,
        "IndexError",
    ),
    (*changed(RAINFLOW, "reversals", "return points", "return iter(points)"), 4, ""),
    (*changed(RAINFLOW, "closed", *STRICT), 5.5, "close_cycles([0, 1, 0, 1])"),
    (*changed(RAINFLOW, "closed", "[-3:-1]", "[-3:-1]; break"), 5, "`while`, not `if`"),
    (*changed(RAINFLOW, "closed", "(min(b, c), max(b, c))", "[c, b]"), 5.5, "(valley, peak)"),
    (*changed(RAINFLOW, "closed", "if min", "if a > d or min"), 4, "may also fall"),
    (RAINFLOW, "closed", "def close_cycles(points): return [], points", 0, "between A and D"),
    (*changed(RAINFLOW, "residue", "counts = {}", "counts = {99: 0}"), 4, ""),
    (*changed(RAINFLOW, "residue", "counts = {}", NOISY), 4, ""),
    (*changed(RAINFLOW, "residue", "abs(", "("), 3, "with abs"),
    (*changed(RAINFLOW, "residue", "+ 0.5", "+ 1"), 2.5, "counted as full ones"),
    (*changed(RAINFLOW, "residue", "counts.get(size, 0) + ", ""), 3, "do not replace"),
    (*changed(GAUGE, "follow", "position = reading - error", "position = reading"), 3, "pulls"),
    (*changed(GAUGE, "follow", "[], start", "[start], start"), 3.5, "begins with `start`"),
    (*changed(GAUGE, "follow", "[], start", "[], readings[0]"), 3.5, "begins at `start`"),
    (GAUGE, "follow", "def follow(x, start, error): return x", 0, "Expected"),
    (GAUGE, "start", FIRST_MOVE, 2, "every reading"),
    (*changed(GAUGE, "start", "return (top + bottom) / 2", "pass"), 4.5, "suits all"),
    (*changed(GAUGE, "start", "> 2 * error", ">= 2 * error"), 5, ""),
    (GAUGE, "start", "def best_start(x, error): return x[0]", 0, "Expected"),
    (*changed(GAUGE, "least", " if size > 2 * error", ""), 2.5, "cannot become negative"),
    (*changed(GAUGE, "least", "2 * error", "error"), 2, "again at its valley"),
    (*changed(GAUGE, "allowed", "= brentq", "= 2 * brentq"), 1.5, "whole band"),
    (*changed(GAUGE, "allowed", "= brentq", "= 1.004e-3 * brentq"), 1.5, "factor of 0.001"),
    (*changed(BY_HAND, "years", "1e12 /", "1e10 /"), 2.5, "factor of 0.01"),
    (*changed(EXTENSION, "budget", "= site", "= 100 * site"), 0.5, "factor of 100:"),
    (*changed(EXTENSION, "energy", " / 1000", " / 1e6"), 1.5, "factor of 0.001"),
    (*changed(EXTENSION, "energy", " / 1000", " * 6"), 0.5, "six runs"),
    (EXTENSION, "energy", "energy = []", 0, "11 numbers"),
    (EXTENSION, "budget", "budget = float('nan')", 0, "Hint"),
    (EXTENSION, "budget", "budget = 0", 0, "Hint"),
    (GAUGE, "follow", INTEGER_ARRAY, 3.5, "integer array"),
    (GAUGE, "follow", INTEGER_ARRAY.replace("(readings)\n", "(readings, int)\n"), 3.5, "4.5"),
    (*changed(GAUGE, "start", "bottom + error", "int(bottom + error)"), 4.5, "Not right"),
    (*changed(GAUGE, "start", "2 * error", "4"), 4.5, "no whole number"),
    (*changed(GAUGE, "start", "bottom + error if", "bottom + 9 if"), 2.5, "waver"),
    (*changed(EXTENSION, "plan", "np.ones(len(damage))", "np.ones_like(damage)"), 3.5, "array"),
    (BOUND, "pair", "def pair(valleys, peaks): return min([])", 0, "Hint"),
    (*changed(EXTENSION, "energy", " / 1000", ""), 1.5, "kWh"),
    (*changed(EXTENSION, "rust", "last + 1", "last"), 2.5, "`last` is left out"),
    (*changed(EXTENSION, "rust", "last + 1", "last", "(year - 1)", "year"), 2, "still whole"),
    (*changed(EXTENSION, "rust", "(thinned, curve)", "(cycles, curve) / wall**3"), 2, "knee"),
    (EXTENSION, "plan", BY_SOLVER, 4, ""),
    (
        *changed(EXTENSION, "plan", "energy[i] / damage[i]", "(-damage[i], i)"),
        2,
        "damage alone",
    ),
    (*changed(EXTENSION, "plan", "energy[i] / damage[i]", "-damage[i]"), 2, "damage alone"),
    (
        *changed(EXTENSION, "plan", "min(1, budget / damage[i])", "budget >= damage[i]"),
        3.5,
        "part",
    ),
    (EXTENSION, "plan", "def plan(d, e, budget): return np.ones(len(d))", 0, "most energy"),
    (*changed(EXTENSION, "kept", "100 * ", ""), 1.5, "factor of 0.01"),
    (*changed(EXTENSION, "kept", "100 * ", "100 - 100 * "), 1.5, "is lost"),
    (
        *changed(EXTENSION, "kept", "(shares @ energy) / energy.sum()", "shares.mean()"),
        1,
        "mean",
    ),
    (*changed(EXTENSION, "rust", "(year - 1)", "(year - first)"), 2, "not from year 1"),
    (*changed(RAINFLOW, "residue", "range(1, len", "range(len"), 2.5, "for the residue"),
    (BOUND, "halves", STARTS_AT_A_VALLEY, 3, "start at a valley"),
    (*changed(BOUND, "pair", ">=", ">"), 4, "use >=, not >"),
    (*changed(BOUND, "pair", ", reverse=True", ""), 2.5, "from the lowest up"),
    (*changed(BOUND, "catch", "range(2, 6)", "range(2, 5)"), 4, "2 to 5 samples"),
    (*changed(BOUND, "catch", "range(4)", "range(3)"), 4, "2 to 5 samples"),
    (*changed(BOUND, "catch", " + 1e-9", ""), 4.5, "rounding"),
    (BOUND, "catch", "def catch(routine, bound): return [0, 1]", 0, "Try every load"),
    (*changed(TOWER, "hours", "tower.shape", "2"), 1.5, "not 2"),
    (*changed(TOWER, "weld", ", knee_cycles=1e7, m2=5", ""), 1, "no knee"),
    (*changed(TOWER, "run", "(stress)", "(stress, 'discard')"), 1, "residue is dropped"),
    (*changed(TOWER, "years", "np.mean(", "np.sum("), 2, "average them"),
    (
        *changed(
            TOWER, "years", "[np.mean(seeds) for seeds in damages]", "np.mean(damages, 1)"
        ),
        2,
        "ValueError",
    ),
]


@pytest.mark.parametrize(
    ("name", "cell", "text", "marks", "words"), SLIPS, ids=[f"{s[0]}-{s[1]}" for s in SLIPS]
)
def test_a_slip_costs_its_share_and_is_named(name, cell, text, marks, words, capsys):
    found, printed, _ = run(name, [cell], **{cell: text})
    assert found[cell] == marks, printed[cell]
    assert words in printed[cell]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "cell", "text", "later"),
    [
        (*changed(GAUGE, "least", "2 * error", "error"), ["allowed"]),
        (*changed(GAUGE, "least", "2 * error", "3 * error"), ["allowed"]),
        (*changed(EXTENSION, "rust", "/ wall", "* wall"), ["budget", "kept"]),
        (*changed(EXTENSION, "budget", "site.margin", "0.1"), ["kept"]),
        (*changed(EXTENSION, "plan", ", reverse=True", ""), ["kept"]),
        (*changed(TOWER, "hours", "tower.mean_wind", "5"), ["life"]),
        (*changed(TOWER, "weld", "m2=5", "m2=9"), ["life"]),
        (*changed(TOWER, "years", "6 * ", ""), ["life"]),
    ],
)
def test_an_error_is_carried_forward(name, cell, text, later):
    marks, printed, _ = run(name, [cell, *later], **{cell: text})
    assert marks[cell] < points(name)[cell]
    for each in later:
        assert marks[each] == points(name)[each] and "not charged again" in printed[each]


@pytest.mark.parametrize("shift", [(-1, -1), (-1, 0), (0, -1), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("student", ["bc202", "s1"])
def test_years_that_are_off_by_one_are_a_small_slip(monkeypatch, student, shift):
    monkeypatch.setattr(coursework, "handed_in_by", lambda typed: student)
    years = "site.loss, first, last", "site.loss, first + {}, last + {}".format(*shift)
    marks, printed, _ = run(
        EXTENSION, ["kept"], student, kept=solution(EXTENSION, "kept", years)
    )
    assert marks["kept"] == 1.5 and "The years are off by one" in printed["kept"]


BACKWARDS = "def best_start(x, error): return follow(x[::-1], x[-1], error)[-1]"
SECOND_POINT_ALWAYS = """
def reversals(samples):
    points = []
    for value in samples:
        if len(points) > 1 and (value - points[-1]) * (points[-1] - points[-2]) >= 0:
            points.pop()
        points.append(value)
    return points
"""
ZERO_OVER_ZERO = """
def plan(damage, energy, budget):
    order, shares = np.argsort(-energy / damage), np.empty(len(damage))
    before = np.cumsum(damage[order]) - damage[order]
    shares[order] = np.clip((budget - before) / damage[order], 0, 1)
    return shares
"""
STEPS_OF_TEN = """
counted, allowed = fl.count_rainflow(moment).tally(), 0
while least_damage(counted, allowed, gauge.m) > gauge.share * least_damage(counted, 0, gauge.m):
    allowed += 10
"""
IN_WHOLE_MWH = solution(EXTENSION, "energy") + "\nenergy = energy.round()"

# Model-made: a model that had not seen the schemes did the assignments, under these ids.
FIRST_ATTEMPTS = [
    ("de404", BY_HAND, "years", "years = 45", 2.5, "keep more digits"),
    ("cd303", RAINFLOW, "reversals", SECOND_POINT_ALWAYS, 3.5, "a constant load has one"),
    ("cd303", *changed(RAINFLOW, "closed", "min(b, c), max(b, c)", "c, b"), 5.5, "(valley,"),
    ("cd303", GAUGE, "start", BACKWARDS, 5, ""),
    ("cd303", GAUGE, "allowed", STEPS_OF_TEN, 2, ""),
    ("de404", GAUGE, "allowed", "allowed = 840", 2, ""),
    ("de404", EXTENSION, "energy", IN_WHOLE_MWH, 1.5, "keep more digits"),
    ("de404", EXTENSION, "budget", "budget = 0.087", 1, ""),
    ("bc202", EXTENSION, "plan", ZERO_OVER_ZERO, 3.5, "divide by zero"),
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # as marking does
@pytest.mark.parametrize(
    ("student", "name", "cell", "text", "marks", "words"),
    FIRST_ATTEMPTS,
    ids=[f"{each[0]}-{each[2]}" for each in FIRST_ATTEMPTS],
)
def test_a_model_made_first_attempt(monkeypatch, student, name, cell, text, marks, words):
    monkeypatch.setattr(coursework, "handed_in_by", lambda typed: student)
    found, printed, _ = run(name, [cell], student, **{cell: text})
    assert found[cell] == marks and words in printed[cell]
    assert "Likely slip" not in printed[cell]


def test_a_start_that_calls_a_faulty_follow_is_not_charged_for_it():
    faulty = solution(GAUGE, "follow", ("position = reading - error", "position = reading"))
    marks, _, names = run(GAUGE, ["follow", "start"], follow=faulty, start=BACKWARDS)
    assert marks == {"follow": 3, "start": 5} and names["follow"]([5], 0, 2) == [5]


def test_the_visible_check_catches_a_pair_with_its_peak_first(monkeypatch):
    closed = solution(RAINFLOW, "closed", ("min(b, c), max(b, c)", "c, b"))
    names = run(RAINFLOW, ["closed"], closed=closed)[2]
    monkeypatch.delenv("NBGRADER_EXECUTION")
    with pytest.raises(AssertionError, match=r"not \[\(5, 2\)"):
        exec(ASSIGNMENTS[RAINFLOW].blank["test_closed"].source, names)


def test_a_rounded_answer_is_not_blamed_on_a_slip_that_rounds_to_it():
    def model(slips):
        return 57.02 if slips else 56.6

    work, slips = stage.Work({}, STUDENT, 2), {"early": (0.5, "A year early.")}
    for found, is_named in [(57, False), (57.02, True)]:
        marks, comment = numbers.mark_numbers(work, found, model, slips, "a site", "A hint.")
        assert (marks, "A year early" in comment) == (1.5, is_named)


def test_a_number_that_only_lies_near_a_slips_is_not_blamed_on_it():
    names = run(BY_HAND, ["years"])[2]
    halved = 8 * names["years"]
    for years, marks, is_named in [
        (halved, 2, True),
        (float(f"{halved:.3g}"), 2, True),
        (1.003 * halved, 2, False),
        (1 / halved, 0, False),  # a pair of slips: the damage, of amplitudes
    ]:
        found, printed, _ = run(BY_HAND, ["years"], years=f"years = {years}")
        assert (found["years"], "Likely slip" in printed["years"]) == (marks, is_named)


@pytest.mark.parametrize(
    ("name", "cell", "unit"),
    [(EXTENSION, "energy", 1e-3), (EXTENSION, "energy", 1e3), (GAUGE, "allowed", 1e-3)],
)
def test_the_visible_check_catches_a_wrong_unit(monkeypatch, name, cell, unit):
    names = run(name, [cell])[2]
    monkeypatch.delenv("NBGRADER_EXECUTION")
    with pytest.raises(AssertionError, match="give"):
        exec(ASSIGNMENTS[name].blank[f"test_{cell}"].source, {cell: unit * names[cell]})


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_points_stand_only_in_the_test_cell(tmp_path, monkeypatch, name):
    notebook = json.loads(ASSIGNMENTS[name].path.read_bytes())
    for cell in notebook["cells"]:
        if "points" in cell["metadata"].get("nbgrader", {}):
            cell["metadata"]["nbgrader"]["points"] += 10
    path = tmp_path / "source" / name / f"{name}.ipynb"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(notebook), "utf-8")
    monkeypatch.setattr(stage, "__file__", tmp_path / "schemes/stage.py")
    assert run(name)[0] == {cell: n + 10 for cell, n in points(name).items()}
    for cell, n in points(name).items():
        assert f" ({n + 10} marks)\n" in Assignment(path).blank[f"ask_{cell}"].source


def test_a_range_that_is_misread_twice_is_charged_once():
    repeating = f"repeating = {misread(REPEATING)}"
    assert run(BY_HAND, ["repeating"], repeating=repeating)[0] == {"repeating": 2}
    twice = run(BY_HAND, rainflow=f"counted = {misread(COUNTED)}", repeating=repeating)[0]
    assert (twice["rainflow"], twice["repeating"]) == (3, 3)


def test_a_made_up_constant_is_not_carried_forward():
    assert run(TOWER, ["life"], years="def years(damages, hours): return 1")[0] == {"life": 0}


def test_feedback_gives_the_smallest_load_both_results_and_a_hint():
    _, printed, _ = run(RAINFLOW, ["closed"], closed=solution(RAINFLOW, "closed", STRICT))
    assert printed["closed"].splitlines() == [
        "5.5 of 6 marks.",
        "Not right for ties.",
        "  For:         close_cycles([0, 1, 0, 1])",
        "  Expected:    ([(0, 1)], [0, 1])",
        "  You have:    ([], [0, 1, 0, 1])",
        "  Hint:        The limits are included, so a tie closes a cycle. Check < and <=.",
    ]


def test_a_loop_on_ties_costs_only_the_ties(monkeypatch):
    monkeypatch.setattr(stage, "SECONDS", 1)
    loop = ("if min(b, c) <", "while b == d: pass\n            if min(b, c) <")
    marks, printed, _ = run(RAINFLOW, ["closed"], closed=solution(RAINFLOW, "closed", loop))
    assert marks == {"closed": 5.5} and "does not stop" in printed["closed"]


def test_a_call_to_the_library_earns_nothing():
    wrapped = (
        "import fatiguelib\nreversals = lambda x: [x[i] for i in fatiguelib.find_reversals(x)]"
    )
    marks, printed, _ = run(RAINFLOW, ["reversals"], reversals=wrapped)
    assert marks == {"reversals": 0} and "it calls fatiguelib" in printed["reversals"]


def test_work_for_another_id_is_told_what_it_would_earn():
    marks, printed, _ = run(BY_HAND, typed="ab132")
    assert sum(marks.values()) <= 2
    assert "For 'ab132', this would earn 4" in printed["rainflow"]
    assert not re.search("slip|Hint", "".join(printed.values()))


def test_the_pointer_and_the_short_cut_give_the_least_damage():
    """What assignment 3 has its students find, against other loads within the error."""
    names, rng = run(GAUGE, ["follow", "start", "least"])[2], np.random.default_rng(0)

    def damage(load):
        return fl.miner_damage(fl.count_rainflow(load), fl.SNCurve(m=3))

    for size in [*range(1, 30)] * 4:
        readings = rng.integers(-6, 7, size).tolist()
        least = names["least_damage"](fl.count_rainflow(readings).tally(), 1.5, 3)
        mildest = names["follow"](readings, names["best_start"](readings, 1.5), 1.5)
        assert damage(mildest) == pytest.approx(least)
        near = np.clip(mildest + rng.normal(0, 0.3, size) - readings, -1.5, 1.5) + readings
        assert damage(near) >= least - 1e-9


@pytest.mark.parametrize("typed", ["s1", "s2", "s3"])
def test_the_owner_must_stop_and_the_best_plan_is_a_solvers(typed):
    names = run(EXTENSION, [], typed)[2]
    energy, ahead = names["energy"], names["ahead"]
    best = linprog(-energy, A_ub=[ahead], b_ub=[names["budget"]], bounds=(0, 1))
    assert names["kept"] == pytest.approx(-100 * best.fun / energy.sum())
    assert 100 * names["owners"] @ energy / energy.sum() < names["kept"] < 95
