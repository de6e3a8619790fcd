"""`fatiguelib count`, `inspect`, `audit` and `report`."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fatiguelib as fl
from fatiguelib import plots, recordings
from fatiguelib.cli import main
from support.models.examples import ASTM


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
        ("count astm.csv x*.csv", "no file matches x*.csv"),
        ("count astm.csv --bin-width 2", "is for --matrix"),
        ("inspect *.csv", "3 files match"),
        ("inspect nowhere.csv", "No such file"),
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_report_of_a_long_load_reads_once_and_says_what_it_left_out(monkeypatch):
    load = np.random.default_rng(0).integers(-999, 999, 330_000).astype(float)
    load[[0, 50]] = 1e6, np.nan
    save("long.csv", load, "荷重 (kN)")
    read_table = recordings.reading.read_table

    def read_and_remove(path, **options):
        table = read_table(path, **options)
        path.unlink()
        return table

    monkeypatch.setattr("fatiguelib.recordings.reading.read_table", read_and_remove)
    options = "--start 10 --frequency 2 --skip-gaps -o new/page.html"
    assert run("report", "long.csv", *options.split()).exit_code == 0
    page = Path("new/page.html").read_text("utf-8")
    cycles = fl.count_rainflow(np.delete(load, 50)[10:])
    assert f"{fl.equivalent_load(cycles, 8, 2 * 329_989):.6g}" in page
    assert page.count("Thinned") == 4 and "from 10 to 329999" in page
    assert "<h1>Cycle count of 荷重" in page and "long.csv: gaps skipped" in page


def test_a_label_falls_back_to_what_the_font_has():
    with plots.plt.rc_context():
        plots.use_style()
        labels = [plots.legible(text, "Load") for text in ("荷重", "Сила σ²", "㎜", "ｋＮ")]
    assert labels == ["Load", "Сила σ²", "mm", "kN"]


@pytest.mark.parametrize(
    ("pattern", "files"),
    [
        ("run*.csv", ["run1.csv", "run2.csv", "run10.csv", "run[1].csv"]),
        ("run?.csv", ["run1.csv", "run2.csv"]),
        ("run[12].csv", ["run1.csv", "run2.csv"]),
        ("run[1].csv", ["run[1].csv"]),
        ("old [1]/*.csv", ["old [1]/run3.csv"]),
        ("**/run3.csv", ["old [1]/run3.csv"]),
        ("*", ["astm.csv", "old", "run1.csv", "run2.csv", "run10.csv", "run[1].csv"]),
    ],
)
def test_wildcards(pattern, files):
    Path("old [1]").mkdir()
    for name in ("run10.csv", "run[1].csv", "run2.csv", "run1.csv", "old [1]/run3.csv", "old"):
        save(name, ASTM)
    results = json.loads(run("count", pattern, "--json").stdout)
    assert [Path(result["file"]).as_posix() for result in results] == files


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_inspect_shows_a_file_that_count_refuses():
    Path("a.csv").write_text(
        "Rig 7\ntime (ms);F (kN);M (Nm)\n0;1,5;7\n100;;8\n200;-2,5;6\n300;1;7\nMean;0;7\n"
    )
    done = run("inspect", "a.csv")
    shown = words(done.stdout)
    assert done.exit_code == 0 and "names row 2" in shown
    assert {"2 F kN numbers 3 1 -2.5 1.5", "3 M Nm numbers 4 0 6 8"} <= set(shown)
    assert "0 s to 0.3 s (0.3 s), in steps of 0.1 s; from 'time' in ms" in done.stdout
    assert any(line.startswith("passed over") and "row 7" in line for line in shown)
    assert shown[-2] == "count would refuse:" and "row 4, column 2" in shown[-1]
    assert "refuse" not in run("inspect", "a.csv", "--skip-gaps").stdout


def test_inspect_shows_the_rows_of_a_file_that_cannot_be_read():
    Path("a.csv").write_text("1,5\n7,25\n3,5\n")
    done = run("inspect", "a.csv")
    assert done.exit_code == 1 and "2 7,25" in words(done.stdout) and "--decimal" in done.stderr


@pytest.mark.parametrize("command", ["count a.csv", "inspect a.csv", "audit a.csv out.csv"])
def test_the_rows_and_the_time_can_be_given(command):
    rows = ["F,clock", "0,0", "kN,s", "99,0", "0,1", "4,2", "1,3", "3,4", "0,5", "99,6"]
    Path("a.csv").write_text("\n".join(rows) + "\n")
    Path("out.csv").write_text("range,count\n4,1\n2,1\n")
    options = "--names-row 1 --units-row 3 --first-row 5 --last-row 9 --time clock"
    shown = " ".join(words(run(*command.split(), *options.split()).stdout))
    expected = {"count": "F kN rainflow half 5 2 4", "inspect": "1 s to 5 s", "audit": "passed"}
    assert expected[command.split()[0]] in shown


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_only():
    code = (
        "from fatiguelib.cli import main, terminal; terminal.PATIENCE = 0\n"
        "main(['count', 'astm.csv', 'astm.csv', '--json'])"
    )
    command = [sys.executable, "-c", code]
    piped = subprocess.run(command, capture_output=True, check=True)
    screen, terminal = os.openpty()
    pytest.importorskip("termios").tcsetwinsize(terminal, (24, 80))
    printed = subprocess.check_output(command, stderr=terminal)
    os.set_blocking(screen, False)
    assert b"/2 files" in os.read(screen, 4096)
    assert printed == piped.stdout and not piped.stderr
    os.close(screen)
    os.close(terminal)


def test_the_command_starts_without_the_heavy_imports():
    code = "import sys, fatiguelib.cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not {"matplotlib", "numba", "pandas", "scipy", "tqdm", "nbformat"} & loaded
