"""`fatiguelib life` on a design load basis: probabilities, events and several channels."""

import json
import math
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from test_life import EXAMPLE, HOURS, WELD, folder, result, run, save  # noqa: F401 (fixture)

import fatiguelib as fl
from fatiguelib.recordings import reading

AWKWARD = Path(__file__).parent / "files/awkward"
TOWER = f"{WELD} --point 71 2e6 --knee-cycles 1e7"
CURVE = "--m 3 --K 1e9"
WIND = f"{CURVE} --mean-wind 7 --weibull-shape 1 --bin-width 2"
BIN = 8766 * (math.exp(-7 / 7) - math.exp(-9 / 7))  # the hours from 7 to 9 m/s
A, B = 1800 * 2**3 / 1e9, 900 * 10**3 / 1e9  # the damage of an hour of a.csv, and of b.csv
TOWER_ROWS = [f"{EXAMPLE.parent}/{row}" for row in EXAMPLE.read_text().split()[1:]]


def test_the_example_with_events_by_hand():
    """Its stresses are 10, 20, 50, 60 and 100 MPa, and only 10 and 20 lie below the knee."""
    knee = 71 * (2e6 / 1e7) ** (1 / 3)

    def damage(stress):
        return (stress / knee) ** (3 if stress > knee else 5) / 1e7

    plain = result(EXAMPLE, TOWER)
    (at_12,) = [case for case in plain["cases"] if case["wind_speed"] == 12]
    production = plain["damage_per_year"] * (1 - 0.1 * at_12["share"])
    idling = 0.1 * at_12["hours"] * 6 * damage(10)
    storm = 10 * 60 * damage(50)
    events = 1000 * damage(60) / 2 + 1000 * (damage(100) + damage(60) + damage(20)) / 2
    done = run(EXAMPLE.parents[1] / "design_basis/cases.csv", f"{TOWER} --years 20 --json")
    whole = json.loads(done.stdout)
    assert whole["damage"] == pytest.approx(20 * (production + idling + storm + events))
    assert whole["hours_covered"] == pytest.approx(plain["hours_covered"] + 10)
    assert not done.stderr


@pytest.mark.parametrize(
    ("heading", "rows", "damage"),
    [
        ("case,probability", "a.csv,8,run,.9 b.csv,8,idle,.1", BIN * (0.9 * A + 0.1 * B)),
        ("probability", "a.csv,8,.9 b.csv,8,.1", BIN * (0.9 * A + 0.1 * B)),
        ("probability", "a.csv,8,.5 b.csv,8,.5", BIN * (A + B) / 2),
        ("probability", "a.csv,8,.9 c.csv,8,.9 b.csv,8,.1", BIN * (0.9 * A + 0.1 * B)),
        (
            "case,probability",
            "a.csv,8,x,.6 c.csv,8,x,.6 b.csv,8,y,.4",
            BIN * (0.6 * A + 0.4 * B),
        ),
        ("hours", "a.csv,8, b.csv,,10", BIN * A + 10 * B),
        ("occurrences", "a.csv,8, bare.csv,,50", BIN * A + 50e-6),
        ("occurrences", "a.csv,8, b.csv,8,50", BIN * A + 50e-6),
        (
            "case,occurrences,seed",
            "a.csv,8,, b.csv,8,stop,50,1 bare.csv,8,stop,50,2",
            BIN * A + 50e-6,
        ),
        ("case,occurrences", "a.csv,8,, b.csv,8,stop,50 bare.csv,9,stop,50", BIN * A + 100e-6),
    ],
)
def test_weights_by_hand(heading, rows, damage):
    save("b.csv", [0, 10, 0], step=2)
    save("c.csv", [0, 2, 0])
    Path("bare.csv").write_text("Load (kN)\n0\n10\n0\n")
    done = run("\n".join([f"file,wind_speed,{heading}", *rows.split()]), f"{WIND} --json")
    assert json.loads(done.stdout)["damage_per_year"] == pytest.approx(damage)
    assert not done.stderr


@pytest.mark.parametrize(
    ("table", "status", "message"),
    [
        ("file,wind_speed,probability\na.csv,8,.9", 0, "come to 0.9, not 1"),
        ("file,wind_speed,probability\na.csv,8,90\nruns/b.csv,8,10", 1, "come to 100"),
        ("file,wind_speed,probability\na.csv,8,\nruns/b.csv,8,.1", 1, "come to 1.1"),
        ("file,wind_speed,case\na.csv,8,run\nruns/b.csv,8,idle", 0, "have no probability"),
        (
            "file,wind_speed,case,probability\na.csv,8,x,.9\nruns/b.csv,8,x,.1",
            1,
            "another weight",
        ),
        ("file,wind_speed\na.csv,8\nruns/b.csv,8", 0, "under 1/3 of the equivalent load"),
        ("file,wind_speed,weight\na.csv,8,2", 0, "to weigh by one"),
        ("file,wind_speed,Hours (20 years)\na.csv,8,", 1, "another unit"),
        ("file,wind_speed,occurrences (/h)\na.csv,8,", 1, "another unit"),
        ("file;wind_speed;occurrences\na.csv;8;1.000", 1, "decimals or thousands"),
        ("file,wind_speed,probability (%)\na.csv,8,1", 1, "another unit"),
        ("file,wind_speed,occurrences (lifetime)\na.csv,8,", 1, "another unit"),
        ("file,wind_speed,hours,probability\na.csv,8,,\nruns/b.csv,,1,1", 0, "hours alone"),
        ("file,wind_speed,hours\na.csv,8,\nruns/b.csv,,8700", 1, "more than a year has"),
        ("file,wind_speed,occurrences,case\na.csv,8\na.csv,,5,x\nruns/b.csv,,5,x", 0, "add up"),
    ],
)
def test_a_doubtful_weight_is_never_silent(table, status, message):
    done = run(table, WIND)
    assert done.exit_code == status and message in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (("u12", "u14"), None, "but 10 by 16"),
        ((), ("u04_seed1.npz,4", "u04_seed1.npz,4.05"), "4 is followed by 4.05"),
    ],
)
def test_uneven_wind_speeds_are_never_silent(old, new, message):
    rows = [row for row in TOWER_ROWS if not any(f"/{name}" in row for name in old)]
    table = "\n".join(["file,wind_speed", *rows])
    assert message in run(table.replace(*new) if new else table, TOWER).stderr


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        (
            "aborted_cases.csv",
            "--channel 2 --mean-wind 8 --bin-width 2",
            "lasts 6 s, but row 2",
        ),
        ("cases_percent.csv", "", "'hours (%)' has another unit"),
        ("cases_xlsxwriter.xlsx", "", "never calculated"),
        ("cases_unsaved_row.xlsx", "", "never calculated"),
    ],
)
def test_awkward_tables_say_what_is_wrong(file, options, message):
    assert message in run(AWKWARD / file, options).stderr


@pytest.mark.parametrize(
    ("file", "life"), [("cases_plain.xlsx", 0.584), ("cases_pkey.csv", 51.564)]
)
def test_awkward_tables_that_are_sound(file, life):
    found = result(AWKWARD / file, "--m 3 --point 71 2e6")["life_years"]
    assert found == pytest.approx(life, abs=5e-4)


def test_a_design_life():
    """The load of 40,156 kN m comes from a separate, plain implementation."""
    options = "--channel TwrBsMyt --mean-wind 8.5 --m 4"
    yearly, design = result(EXAMPLE, options), result(EXAMPLE, f"{options} --years 20")
    assert design["equivalent_load"] == pytest.approx(yearly["equivalent_load"])
    assert design["equivalent_load_1e7"] == pytest.approx(40_156, abs=0.5)
    given = result(EXAMPLE, f"{options} --years 20 --n-eq 1e7")
    assert given["equivalent_load"] == pytest.approx(40_156, abs=0.5)
    assert (given["years"], given["damage"], given["n_eq"]) == (20, None, 1e7)


@pytest.mark.parametrize(
    ("options", "slopes", "constants"),
    [
        ("--channel 2 --m 10 --channel 3 --m 4", [10, 4], [None, None]),
        ("--channel 2 --channel 3 --m 10 --m 4", [10, 4], [None, None]),
        ("--m 10 --channel 2 --m 4 --channel 3", [10, 4], [None, None]),
        ("--channel 2 --channel 3 --m 4 --K 9", [4, 4], [9, 9]),
        ("--channel 2 --m 10 --channel=3 --m=4 --K 9", [10, 4], [None, 9]),
        ("--K 9 --channel 2 --m 10 --channel 3 --m 4", [10, 4], [9, 9]),
    ],
)
def test_each_channel_has_its_own_curve_and_each_file_is_read_once(
    options, slopes, constants, monkeypatch
):
    Path("two.csv").write_text("Time,F,G\n0,0,0\n1,2,5\n2,0,0\n")
    reads, read_table = [], reading.read_table
    monkeypatch.setattr(
        reading, "read_table", lambda f, **o: reads.append(f) or read_table(f, **o)
    )
    both = result("file,hours\ntwo.csv,1", f"{options} --n-eq 1800")
    assert [(one["m"], one["K"]) for one in both] == list(zip(slopes, constants, strict=True))
    assert [one["equivalent_load"] for one in both] == pytest.approx([2, 5]) and len(reads) == 1


def test_slopes_that_do_not_match_the_channels_are_refused():
    done = run(HOURS, "--channel 2 --channel 2 --channel 2 --m 3 --m 4")
    assert done.exit_code and "once for each channel" in done.stderr


@pytest.mark.slow
def test_a_thousand_files_fit_on_a_screen():
    rows = [f"a.csv,{4 + 2 * (i % 11)},,production" for i in range(1000)]
    table = "\n".join(["file,wind_speed,occurrences,case", *rows, "runs/b.csv,,5,stop"])
    shown = run(table, f"{CURVE} --mean-wind 8").stdout
    assert shown.count("\n") < 50 and all(
        x in shown for x in ("stop", "24 (23 to 25)", "996 more")
    )


def test_the_shortest_life_of_the_weld():
    """Separate code gave a bound of 20.57 years, and an order of 20.63."""
    tower = result(EXAMPLE, f"{TOWER} --any-order")
    assert tower["life_years"] == pytest.approx(28.376, abs=5e-4)
    assert tower["shortest_life_years"] == pytest.approx(20.57, abs=5e-3)


def test_the_bound_is_printed_rounded_to_the_safe_side():
    save("event.csv", [0, 1, 0])  # a life of 2/3 years, and a DEL of 1/3
    shown = run("file,occurrences\nevent.csv,3\n", "--m 1 --K 2 --n-eq 9 --any-order").stdout
    assert "life at least 0.66666 years; DEL at most 0.333334 kN" in shown


@pytest.mark.parametrize("more", ["", "--residue discard", "--knee 5 --m2 5 --cutoff 2"])
def test_no_order_of_events_beats_the_bound(more):
    runs = np.random.default_rng(0).integers(0, 9, (4, 5)) + np.array([[0], [6], [0], [6]])
    for i, load in enumerate(runs):
        save(f"{i}.csv", load)
    table = "file,occurrences\n" + "".join(f"{i}.csv,1\n" for i in range(4))
    bound = result(table, f"--m 3 --K 1 --factor 2 --n-eq 1 --any-order {more}")
    corners = {"knee": 5, "m2": 5, "endurance": 2} if "knee" in more else {}
    orders = [
        fl.count_rainflow(np.concatenate(order), "repeat") for order in permutations(runs)
    ]
    stresses = [fl.Cycles(2 * c.valley, 2 * c.peak, c.count) for c in orders]
    worst = max(fl.miner_damage(cycles, fl.SNCurve(3, **corners)) for cycles in stresses)
    assert worst <= 1 / bound["shortest_life_years"] * (1 + 1e-9) < 1.3 * worst
    largest = max(fl.equivalent_load(cycles, 3) for cycles in orders)
    assert largest <= bound["largest_equivalent_load"] * (1 + 1e-9) < 1.1 * largest
