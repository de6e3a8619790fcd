"""`fatiguelib count`, `audit` and `report`."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fatiguelib as fl
from fatiguelib.cli import main
from support.examples import ASTM


def run(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def save(name, load, channel="Load (kN)"):
    pd.DataFrame({"Time": np.arange(len(load)), channel: load}).to_csv(name, index=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("astm.csv", ASTM)


def test_the_table_states_its_conventions():
    shown = run("count", "astm.csv", "--m", "1", "--n-eq", "2").stdout
    assert (
        " ".join(shown.splitlines()[1].split()) == "astm.csv Load kN rainflow half 9 4 9 11.5"
    )
    assert all(
        text in shown for text in ("ranges, not amplitudes", "m = 1, n_eq = 2", "half cycles")
    )


def test_json_has_one_object_per_file_channel_and_method():
    files, channels = ["astm.csv"] * 2, ["--channel", "load", "--channel", "1"]
    results = json.loads(run("count", *files, *channels, "--method", "all", "--json").stdout)
    assert len(results) == 2 * 2 * len(fl.METHODS)
    for result in results[: len(fl.METHODS)]:
        assert result["equivalent_load"] == fl.equivalent_load(
            fl.METHODS[result["method"]](ASTM), 8
        )


@pytest.mark.parametrize(
    ("options", "tally"),
    [
        ("--residue repeat", {3: 1, 4: 1, 7: 1, 9: 1}),
        ("--residue discard", {4: 1}),
        ("--residue repeat --method crossing-consistent", {2: 1, 5: 1, 7: 1, 9: 1}),
        ("--gate 5", {6: 0.5, 8: 1, 9: 0.5}),
    ],
)
def test_options_reach_the_count(options, tally):
    run("count", "astm.csv", "--cycles", "out.csv", *options.split())
    assert pd.read_csv("out.csv").groupby("range")["count"].sum().to_dict() == tally


def test_joined_files_with_a_gap_are_one_record():
    save("a.csv", [0, 10, np.nan, 4, 6])
    save("b.csv", [5, 7, -10, 0])
    done = run("count", "a.csv", "b.csv", "--join", "--skip-gaps", "--json", "--csv", "out.csv")
    (result,) = json.loads(done.stdout)
    assert (result["cycles"], result["skipped"]) == (3.5, 1) and "skipped" in done.stderr
    rows = pd.read_csv("out.csv")[["range", "start", "end"]].to_numpy().tolist()
    assert rows == [[10, 0, 1], [20, 1, 7], [3, 3, 6], [1, 4, 5], [10, 7, 8]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("count nowhere.csv", "nowhere.csv: No such file"),
        ("count .", "directory"),
        ("count astm.csv --channel x", "1 'Time', 2 'Load (kN)'"),
        ("count astm.csv --channel 0", "no channel"),
        ("count astm.csv --method x", "'rainflow'"),
        ("count astm.csv --m 0", "--m must be positive"),
        ("count astm.csv --gate nan", "--gate must be a finite"),
        ("count astm.csv --encoding x", "unknown encoding"),
        ("count astm.csv --cycles astm.csv", "is an input"),
        ("count astm.csv --cycles no/out.csv", "No such file"),
        ("count astm.csv other.csv --join", "'Load' in N"),
        ("count gap.csv", "row 3, column 2"),
        ("report gap.csv", "row 3, column 2"),
        ("audit astm.csv other.csv", "--range-column"),
        ("reproduce", "no notebooks"),
        ("reproduce 05", "--only 05"),
    ],
)
def test_an_error_is_one_line(arguments, message):
    save("other.csv", ASTM, "Load (N)")
    save("gap.csv", [0, np.nan, 1])
    result = run(*arguments.split())
    assert result.exit_code != 0 and not result.stdout
    assert message in result.stderr and result.stderr.count("\n") == 1


def test_names_stay_text_in_a_spreadsheet():
    save("=a.csv", ASTM, "@SUM(A1)+1")
    run("count", "=a.csv", "--cycles", "out.csv")
    assert pd.read_csv("out.csv").iloc[0, :2].tolist() == ["'=a.csv", "'@SUM(A1)+1"]


def test_audit_reads_our_table_matlab_s_and_a_spreadsheet_s():
    run("count", "astm.csv", "--cycles", "ours.csv")
    c = fl.count_rainflow(ASTM)
    np.savetxt(
        "matlab.csv", np.transpose([c.count, c.range, c.mean, c.start, c.end]), "%g", ","
    )
    pd.DataFrame({"Range [kN]": c.range, "Cycles": c.count}).to_excel("sheet.xlsx", index=False)
    for name in ("ours.csv", "matlab.csv", "sheet.xlsx"):
        result = run("audit", "astm.csv", name)
        assert result.exit_code == 0 and "Audit passed" in result.stdout
    result = run("audit", "astm.csv", "matlab.csv", "--convention", "repeat")
    assert result.exit_code == 1 and "other convention, 'half'" in result.stdout


@pytest.mark.parametrize("load", [ASTM, [2, 2, 2]])
def test_the_report_is_one_page_in_which_names_stay_text(load):
    name = r"<script>alert(1)</script> $\oops{$ '''"
    save("{a}&b.csv", load, name)
    assert run("report", "{a}&b.csv", "--m", "3", "-o", "page.html").exit_code == 0
    page = Path("page.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page and "{a}&amp;b.csv" in page
    assert [link[:15] for link in re.findall(r'(?:src|href)="([^"#][^"]*)', page)] == [
        "data:image/png;"
    ] * 4
    assert f"{fl.equivalent_load(fl.count_rainflow(load), 3):.6g}" in page
    assert str(Path.cwd()) not in page
