"""The table of cases: a right one gives no warning, and each warning's cure is followed."""

import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from test_commands import run

import fatiguelib as fl

CURVE = "--channel A --m 3 --point 71 2e6"
WIND = "--mean-wind 8.5"
K = 2e6 * 71**3
HOUR, EVENT = 30 * 100**3 / K, 5 * 200**3 / K  # the damage of an hour of p.csv, and of eva.csv


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "files/stated", tmp_path / "cases")
    monkeypatch.chdir(tmp_path / "cases")


def life(table, options=""):
    """Return the JSON, or nothing if the table is refused, and what is said."""
    if "\n" in table:
        Path("typed.txt").write_text(table)
        table = "typed.txt"
    done = run("life", table, *f"{CURVE} {options} --json".split())
    return json.loads(done.stdout) if done.stdout else {}, done.stderr


def notes(table, options=""):
    return run("life", table, *f"{CURVE} {options}".split()).stdout


@pytest.mark.parametrize(
    ("table", "options", "years"),
    [
        ("aligned.txt", "", 2.863),
        ("hours_and_prob.csv", "", 2.938),
        ("hours_shared.csv", "", 2.938),
        ("hours_yearly.csv", "", 1 / (7000 * HOUR)),
        ("annual_hours.csv", "", 1 / (7000 * HOUR)),
        ("percent_sign.csv", WIND, 6.103),
        ("yaw_seed_columns.csv", WIND, 6.085),
        ("Cases of rig 2\nfile,hours,remark\np.csv,7000,ok\n", "", 1 / (7000 * HOUR)),
        (
            "   file  Hours (h)  occurrences\n"
            "  p.csv       7000\n"
            "eva.csv                    1000\n",
            "",
            2.863,
        ),
        (
            "file     occurrences  hours a year\n"
            "eva.csv  1000  # stops\n"
            "p.csv                 7000\n",
            "",
            2.863,
        ),
        ("file,hours,occurrences\np.csv,7000,0\neva.csv,0,1000\n", "", 2.863),
        ("file hours occurrences\np.csv 7000\n", "", 1 / (7000 * HOUR)),
    ],
)
def test_a_right_table_gives_no_warning(table, options, years):
    found, said = life(table, options)
    assert (found["life_years"], said) == (pytest.approx(years, abs=1e-3), "")


def by_yaw(table):
    return table.assign(case=table["yaw"])


@pytest.mark.parametrize(
    ("file", "cure", "mend", "years"),
    [
        (
            "events_named.csv",
            "its own case",
            lambda t: t.assign(case=list("abc")),
            1 / (30 * EVENT),
        ),
        (
            "events_named.csv",
            "column seed",
            lambda t: t.assign(seed=[1, 2, 3]),
            1 / (10 * EVENT),
        ),
        ("yaw_no_case.csv", "name each case", by_yaw, 6.103),
        ("prob_per_row.csv", "its whole case", lambda t: t.assign(probability=1), 6.085),
        ("prob_of_bin.csv", "delete the column", lambda t: t.drop(columns="probability"), 6.25),
    ],
)
def test_a_warning_is_cured_by_what_it_says(file, cure, mend, years):
    options = "" if "events" in file else WIND
    said = life(file, options)[1]
    assert cure in said and said.count("\n") == 1
    mend(pd.read_csv(file)).to_csv(file, index=False)
    found, said = life(file, options)
    assert (found["life_years"], said) == (pytest.approx(years, rel=1e-3), "")


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("prob_worst_hidden.csv", WIND, "speed 8 come to 0.1, not 1 (the worst of 2)"),
        ("units_noise.csv", "", "rows in all: 3"),
        ("hours_percent_format.xlsx", "", "'90%' is a percentage"),
        ("file,occurrences\neva.csv,5 %\n", "", "is a percentage"),
        ("file hours occurrences\np.csv 7000\neva.csv  1000\n", "", "put commas between"),
        ("file wind yaw error probability\np.csv 8 0 0.5\n", WIND, "put commas between"),
        ("file,Operating hours\np.csv,7000\n", "", "no row names the columns"),
        ("file,Hours (total)\np.csv,7000\n", "", "is taken to be hours a year"),
        ("file,hours,probability\np.csv,7000,0.5\n", "", "the hours alone count"),
        ("p2.csv,10\nfile,hours\np.csv,7000\n", "", "row 1, above the header"),
        ("file,case,wind,occurrences,seed\neva.csv,x,8,1,1\nevb.csv,x,8,1,1\n", "", "averaged"),
        ("file,occurrences,seed\neva.csv,9,1\nevb.csv,9,2\n", "", "add up"),
        ("file,DLC,wind\np.csv,1.2,8\np2.csv,6.4,8\n", f"{WIND} --bin-width 2", "name it case"),
        ("file,wind\np.csv,8\np2.csv,10\n", f"{WIND} --cut-out 25", "for all from 9 to 25"),
        ("cut_in_out.csv", f"{WIND} --cut-in 4", "row 2: 3 is below --cut-in"),
        ("cut_in_out.csv", f"{WIND} --cut-out 24", "row 13: 25 is above --cut-out"),
        ("cut_in_out.csv", f"{WIND} --cut-in 25 --cut-out 3", "is not below"),
        ("hours_yearly.csv", "--cut-in 0", "--cut-in has no use"),
    ],
)
def test_a_doubtful_table_gives_one_line(table, options, message):
    said = life(table, options)[1]
    assert message in said and said.count("\n") == 1


def test_a_probability_may_be_shown_as_a_percentage():
    book = openpyxl.Workbook()
    for row in [["file", "wind", "probability"], ["p.csv", 8, 0.875], ["p2.csv", 8, 0.125]]:
        book.active.append(row)
    for cell in book.active["C"]:
        cell.number_format = "0%"
    book.save("cases.xlsx")
    found, said = life("cases.xlsx", f"{WIND} --bin-width 2")
    assert [case["probability"] for case in found["cases"]] == [0.875, 0.125] and not said


@pytest.mark.parametrize(
    ("table", "options", "ends"),
    [
        ("cut_in_out.csv", "", (2, 26)),
        ("cut_in_out.csv", "--cut-in 3 --cut-out 25", (3, 25)),
        ("cut_in_out.csv", "--cut-in 1 --bin-width 2", (1, 26)),
        ("file,wind\np.csv,3\np2.csv,4\neva.csv,6\nevb.csv,8\n", "--cut-in 3", (3, 9)),
        ("file,wind\np.csv,8\n", "--cut-in 3 --cut-out 25", (3, 25)),
    ],
)
def test_the_outer_bins_end_at_cut_in_and_cut_out(table, options, ends):
    found, said = life(table, f"{WIND} {options}")
    assert found["hours_covered"] == pytest.approx(*fl.weibull_hours(ends, 8.5)) and not said


def test_the_notes_state_the_conventions():
    assert "reach from 2 to 26" in notes("cut_in_out.csv", WIND)
    assert "not used: 'yaw'." in notes("yaw_seed_columns.csv", WIND)
    assert "cuts the events too" in notes("event_window.csv", "--start 60")
    assert "cuts the events" not in notes("hours_yearly.csv", "--start 60")


def test_a_record_with_no_clock_is_weighted_by_its_time_step():
    Path("bare.csv").write_text("A\n0\n100\n0\n")
    assert "--time-step" in life("file,hours\nbare.csv,7000\n")[1]
    found, said = life("file,hours\nbare.csv,7000\n", "--time-step 1 --time-unit min")
    assert (found["life_years"], said) == (pytest.approx(1 / (7000 * HOUR)), "")


def save_merged(rows, *blocks):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for block in blocks:
        book.active.merge_cells(block)  # which empties all its cells but the first
    book.save("merged.xlsx")
    return "merged.xlsx"


@pytest.mark.parametrize(
    "blocks", ["B3:B4", "B5:B6", "C3:C4", "C3:C6", "F3:F4", "G3:G6", "A1:A2 B1:B2 B3:B4 F3:F4"]
)
def test_a_merged_cell_stands_in_each_of_its_rows(blocks):
    for name in ("p", "eva"):
        shutil.copy(f"{name}.csv", f"{name}_again.csv")
    rows = [
        ["file", "case", "wind_speed", "seed", "occurrences", "probability", "remark"],
        [],
        ["p.csv", "production", 12, 1, None, 1, "# checked"],
        ["p_again.csv", "production", 12, 2, None, 1],
        ["eva.csv", "stop", 12, 1, 1000],
        ["eva_again.csv", "stop", 12, 2, 1000],
    ]
    options = f"{WIND} --bin-width 2"
    found, said = life(save_merged(rows, *blocks.split()), options)
    (hours,) = fl.weibull_hours([11, 13], 8.5)
    assert found["damage_per_year"] == pytest.approx(hours * HOUR + 1000 * EVENT)
    assert (found, said) == (life(save_merged(rows), options)[0], "")


@pytest.mark.parametrize("weight", ["hours", "occurrences"])
def test_a_merged_weight_may_be_for_each_row_or_for_all(weight):
    rows = [["file", weight], ["p.csv", 100], ["eva.csv"]]
    found, said = life(save_merged(rows, "B2:B3"))
    assert not found and f"rows 2 to 3 share a merged cell of {weight}" in said


def test_a_merged_zero_is_no_weight():
    rows = [["file", "hours", "occurrences"], ["eva.csv", 0, 600], ["evb.csv", 0, 400]]
    assert life(save_merged(rows, "B2:B3")) == life(save_merged(rows))


def test_a_row_with_hours_takes_no_merged_wind_speed():
    rows = [["file", "wind_speed", "hours"], ["p.csv", 12], ["p2.csv", None, 10]]
    options = f"{WIND} --bin-width 2"
    found, said = life(save_merged(rows, "B2:B3"), options)
    assert found and (found, said) == life(save_merged(rows), options)
