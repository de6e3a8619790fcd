"""`fatiguelib life`, and the S-N options that it shares with `report`."""

import json
import math
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import fatiguelib as fl
from fatiguelib.cli import main
from fatiguelib.engine import processes

EXAMPLE = Path(__file__).parents[1] / "data/nrel5mw/cases.csv"
WELD = "--channel TwrBsMyt --mean-wind 8.5 --factor 1/975 --m 3 --m2 5"
HOURS = "file,hours\na.csv,100\nruns/b.csv,2.5\n"
WINDS = "file,wind_speed\na.csv,4\nruns/b.csv,6\n"
DAMAGE = (100 * 1800 * 2**3 + 2.5 * 900 * 10**3) / 1e9  # of HOURS, at m = 3 and K = 1e9


def save(name, load, step=1, channel="Load (kN)"):
    rows = "".join(f"{i * step},{value}\n" for i, value in enumerate(load))
    Path(name).write_text(f"Time,{channel}\n{rows}")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("runs").mkdir()
    save("a.csv", [0, 2, 0])  # one cycle of 2 in 2 s
    save("runs/b.csv", [0, 10, 0], step=2)  # one cycle of 10 in 4 s


def run(table, options=""):
    if not isinstance(table, Path):
        Path("cases.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        table = "cases.csv"
    arguments = ["life", str(table), *options.split()]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def result(table, options=""):
    done = run(table, f"{options} --json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    "curve", ["--point 71 2e6 --knee-cycles 1e7", "--K 7.15822e11 --knee 41.521"]
)
def test_the_life_of_the_tower(curve):
    """The value comes from a separate, plain implementation, as does that of the blade."""
    tower = result(EXAMPLE, f"{WELD} {curve}")
    assert tower["life_years"] == pytest.approx(28.376, abs=5e-4)
    assert tower["hours_uncovered"] / 8766 == pytest.approx(1 - 0.906, abs=5e-4)


def test_without_a_curve_the_blade_has_a_load_and_no_life():
    text = run(EXAMPLE, "--channel RootMyb1 --mean-wind 8.5 --m 10").stdout
    assert "needs an S-N curve" in text and "DEL:   5916.3" in text and "no case covers" in text


def test_a_year_by_hand():
    year = result(HOURS, "--m 3 --K 1e9 --factor 2")
    assert year["life_years"] == pytest.approx(1 / (8 * DAMAGE))
    assert year["equivalent_load"] == pytest.approx((DAMAGE * 1e9 / 8766 / 3600) ** (1 / 3))
    assert (year["unit"], year["hours_uncovered"]) == ("kN", 8663.5)
    bare = result(HOURS, "--m 3 --n-eq 1e9")
    assert bare["equivalent_load"] == pytest.approx(DAMAGE ** (1 / 3))
    assert bare["life_years"] is None and bare["damage_per_year"] is None
    for cases in (year["cases"], bare["cases"]):
        assert [case["share"] for case in cases] == pytest.approx([144 / 369, 225 / 369])


@pytest.mark.parametrize(
    ("options", "damage"),
    [
        ("--cutoff 3", 2.25e-3),
        ("--cutoff-cycles 1e7", 2.25e-3),
        ("--gate 3", 2.25e-3),
        ("--knee 4 --m2 5", 2.25e-3 + 1.44e-3 / 4),
        ("--end 2", 1.44e-3 + 2.25e-3),  # of b.csv, half the cycle in half the time
        ("--residue discard", 0),
        ("--cutoff 11", 0),
    ],
)
def test_options_by_hand(options, damage):
    year = result(HOURS, f"--m 3 --K 1e9 {options}")
    assert year["damage_per_year"] == pytest.approx(damage)
    assert year["life_years"] == (pytest.approx(1 / damage) if damage else None)


def test_the_window_sets_the_duration():
    assert [case["duration"] for case in result(HOURS, "--start 1")["cases"]] == [1, 2]


@pytest.mark.parametrize("cutoff", [5e6, 1e8])
def test_corners_in_cycles_are_those_of_the_library(cutoff):
    year = result(
        HOURS, f"--m 3 --point 71 2e6 --knee-cycles 1e7 --m2 5 --cutoff-cycles {cutoff}"
    )
    curve = fl.SNCurve.through(71, 2e6, 3, knee_cycles=1e7, m2=5, endurance_cycles=cutoff)
    assert [year["knee"], year["cutoff"]] == pytest.approx([curve.knee, curve.endurance])


@pytest.mark.parametrize(
    ("speeds", "options", "bins"),
    [
        ([10, 4, 6, 4], "", [[8, 12], [3, 5], [5, 8], [3, 5]]),
        ([1, 7], "", [[0, 4], [4, 10]]),
        ([1, 7], "--bin-width 3", [[0, 2.5], [5.5, 8.5]]),
        ([8, 8], "--bin-width 2", [[7, 9], [7, 9]]),
    ],
)
def test_bins_and_seeds(speeds, options, bins):
    table = "file,wind_speed\n" + "".join(f"a.csv,{speed}\n" for speed in speeds)
    cases = result(table, f"--mean-wind 7 --weibull-shape 1 {options}")["cases"]
    assert [case["bin"] for case in cases] == bins
    for case, (low, high) in zip(cases, bins, strict=True):
        hours = 8766 * (math.exp(-low / 7) - math.exp(-high / 7))
        assert case["hours"] == pytest.approx(hours / speeds.count(case["wind_speed"]))


@pytest.mark.parametrize(
    "table",
    [
        "\ufeffFile;Hours\r\na.csv;100\r\nruns\\b.csv;2,5\r\n;\r\n",
        ' "Hours (h)" , FILE NAME\n\n100, "a.csv"\n# a "note\n"2,5",runs/b.csv',
        "sep=;\nfile;hours a year;note\na.csv;1e2;x, y\nruns/b.csv;2.5\n",
        "# file,hours\na.csv,100, # usual\nruns/b.csv,2.5\n",
        "file   hours\na.csv  100\nruns/b.csv 2.5\n",
        "file,wind speed,hours\na.csv,,100\nruns/b.csv,,2.5\n",
        HOURS.replace(",", "\t").encode("utf-16"),
    ],
)
def test_tables_as_people_write_them(table):
    assert result(table, "--m 3 --K 1e9")["damage_per_year"] == pytest.approx(DAMAGE)


def test_a_workbook_elsewhere_with_a_relative_and_an_absolute_path():
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Cases")
    for row in [["File", "Hours"], [str(Path("a.csv").resolve()), 100], [], ["b.csv", 2.5]]:
        sheet.append(row)
    book.save("runs/cases.xlsx")
    year = result(Path("runs/cases.xlsx"), "--m 3 --K 1e9")
    assert year["damage_per_year"] == pytest.approx(DAMAGE)


def test_a_workbook_of_cases_has_the_size_limit_of_any_file(monkeypatch):
    book = openpyxl.Workbook()
    for row in [["File", "Hours"], ["a.csv", 100]]:
        book.active.append(row)
    book.save("cases.xlsx")
    monkeypatch.setattr("fatiguelib.readers.source.MOST_BYTES", 10_000)  # packed, it is less
    done = run(Path("cases.xlsx"))
    assert done.exit_code and "the content" in done.stderr


def test_a_leap_year_may_be_rounded():
    assert result("file,hours\na.csv,4392\nruns/b.csv,4393")["hours_uncovered"] == 0


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("file,hours\nbare.csv,1\n\nlost.csv,1", "", "row 4: lost.csv does not exist"),
        (HOURS + "runs,1", "", "row 4: runs is not a regular file"),
        (HOURS + ",1", "", "row 4: it names no file"),
        (HOURS + "#REF!,1", "", "row 4: #REF! does not exist"),
        (HOURS + "bare.csv,1", "", "row 4: bare.csv tells no time"),
        (HOURS + "newtons.csv,1", "", "row 4: newtons.csv has 'Load' in N, but row 2"),
        (HOURS + "a.csv,-1", "", "row 4: hours '-1' is negative"),
        (HOURS + "a.csv,many", "", "row 4: hours 'many' is not a finite number"),
        (HOURS + "a.csv,inf", "", "row 4: hours 'inf' is not a finite number"),
        (HOURS + "a.csv,1,5", "", "row 4: there are more cells"),
        (HOURS + "newtons.csv,8700", "", "row 4: the hours come to 8802.5"),
        (HOURS + "a.csv", "", "row 4: it has neither"),
        ("file;hours\na.csv;1,250", "", "row 2: hours '1,250' may have decimals or thousands"),
        ("file,hours,wind_speed\na.csv,1,4", "", "row 2: it has both"),
        (
            "file;hours;occurrences\na.csv;2,5;\nbare.csv;;1.500",
            "",
            "'1.500' may have decimals",
        ),
        ("file,hours,hours\na.csv,1,4", "", "row 1: more than one column"),
        ("file,weight\na.csv,1", "", "or wind_speed; row 1 is 'file,weight'"),
        ("file,hours\n", "", "no case"),
        ("", "", "it is empty"),
        (b"PK\3\4", "", "cannot be read as an xlsx"),
        (HOURS, "--mean-wind 8", "row 2: it gives hours, so --mean-wind"),
        (HOURS, "--start 2", "row 2: a.csv: no time passes"),
        (WINDS, "", "row 2: a wind speed needs --mean-wind"),
        (WINDS, "--mean-wind 8 --bin-width 3", "row 3: at --bin-width 3"),
        ("file,wind_speed\na.csv,4", "--mean-wind 8", "needs --bin-width"),
        (HOURS, "--K 1e9", "give --m"),
        (HOURS, "--m 3 --K 1 --point 1 1", "not both"),
        (HOURS, "--m 3 --K 1 --knee 1", "--m2"),
        (HOURS, "--m 3 --point 71 2e6 --knee 1e7 --m2 5", "--knee-cycles"),
        (HOURS, "--m 3 --K 1 --factor 1/0", "quotient"),
        (HOURS, "--m 3 --K 1e-305", "fits no float"),
        (HOURS, "--frequency 1 --n-eq 1", "not both"),
    ],
)
def test_an_error_is_one_line(table, options, message):
    Path("bare.csv").write_text("Load\n0\n2\n0\n")
    save("newtons.csv", [0, 2, 0], channel="Load (N)")
    done = run(table, options)
    assert done.exit_code and not done.stdout
    assert message in done.stderr and done.stderr.count("\n") == 1


def test_warnings():
    save("other.csv", [0, 2, 0], channel="Load")
    done = run(HOURS + "runs/../a.csv,1\nother.csv,1", "--factor 2")
    assert done.exit_code == 0
    for message in ("row 4: runs/../a.csv is also in row 2", "in no unit", "use for --factor"):
        assert message in done.stderr


def test_a_name_cannot_steer_the_terminal():
    save("a\u202eb.csv", [0, 2, 0])
    assert r"a\u202eb.csv" in run("file,hours\na\u202eb.csv,1").stdout


def test_processes_give_the_same_bits_warnings_and_errors(monkeypatch):
    with processes.processes_for([Path("a.csv")] * 20, jobs=2) as pool:
        assert pool is None
    monkeypatch.setattr(processes, "WORTHWHILE", 0)
    save("gap.csv", [math.sin(i * i) if i != 5 else "nan" for i in range(999)])
    table, options = HOURS + "gap.csv,7\n", "--m 3 --K 1e9 --json"
    one, two = (run(table, f"{options} --skip-gaps --jobs {jobs}") for jobs in (1, 2))
    assert (two.stdout, two.stderr) == (one.stdout, one.stderr) and "gaps skipped" in two.stderr
    assert run(table, f"{options} --jobs 2").stderr.startswith("Error: cases.csv, row 4: gap")


@pytest.mark.slow
def test_the_report_opens_with_the_damage_between_its_bounds():
    save("run.csv", [0, 5, 2, 3, 0])  # as stress, the example of `damage_bounds`
    options = "report run.csv --factor 2 --m 2 --point 10 10"
    assert CliRunner().invoke(main, options.split(), catch_exceptions=False).exit_code == 0
    opening = Path("run.html").read_text("utf-8").partition("The load")[0]
    for text in (
        f"fatiguelib {version('fatiguelib')}",
        f"(DEL): {math.sqrt(5**2 + 1**2):.6g} kN",
        "Damage of this record: 0.104",
        "bounds, 0.088 and 0.104",
        "S = 2 * range",
    ):
        assert text in opening
