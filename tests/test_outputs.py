"""No output of a command costs the user a file; and what the matrix holds."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from test_commands import folder, run, save  # noqa: F401 (the fixture)

posix = pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout, pipes and links")
COUNT = [sys.executable, "-m", "fatiguelib", "count", "astm.csv"]

# How the outputs of the first release open.
FIRST_CYCLES = "\ufefffile,channel,method,valley,peak,range,mean,count,start,end\r\na,b,peak"
FIRST_REPORT = (
    '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta name="viewport" '
    'content="width=device-width, initial-scale=1">\n<title>Cycle count of x in y</title>'
)


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("count --csv other.csv astm.csv", "not an earlier table of cycles"),
        ("count astm.csv --cycles annotated.csv", "not an earlier table of cycles"),
        ("count astm.csv --cycles matrix.csv", "not an earlier table of cycles"),
        ("count astm.csv --matrix cycles.csv", "not an earlier matrix"),
        ("count astm.csv --cycles new.csv --matrix other.csv", "not an earlier matrix"),
        ("count astm.csv --cycles new.csv --matrix ./new.csv", "cannot be both"),
        ("count cyc*.csv --cycles cycles.csv", "is an input"),
        ("count gap.csv --matrix no/new.csv", "No such file"),  # before the gap is found
        ("count astm.csv gap.csv --cycles cycles.csv", "row 3"),
        ("count astm.csv --cycles new.csv --matrix matrix.csv --bin-width 1e-9", "--bin-width"),
        ("report astm.csv -o other.csv", "not an earlier report"),
        ("report astm.csv", "astm.html exists and is not an earlier report"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(arguments, message):
    save("other.csv", [1, 2, 0])
    save("gap.csv", [0, np.nan, 1])
    Path("astm.html").write_text(FIRST_REPORT.replace("Cycle count of", "Notes on"))
    Path("annotated.csv").write_text(FIRST_CYCLES.replace("end", "end,remark"), "utf-8")
    run("count", "other.csv", "--cycles", "cycles.csv", "--matrix", "matrix.csv")
    before = contents()
    done = run(*arguments.split())
    assert done.exit_code == 1 and message in done.stderr and contents() == before


@pytest.mark.parametrize("earlier", ["", FIRST_CYCLES])
def test_empty_files_and_earlier_outputs_are_replaced(earlier):
    Path("cycles.csv").write_bytes(earlier.encode())
    for load in ([0, 1], [0, 2, 0]):
        save("a.csv", load)
        run("count", "a.csv", "--cycles", "cycles.csv", "--matrix", "matrix.csv")
        totals = [pd.read_csv(name)["count"].sum() for name in ("cycles.csv", "matrix.csv")]
        assert totals == [(len(load) - 1) / 2] * 2


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_report_of_the_first_release_may_be_replaced(line_end):
    Path("astm.html").write_text(FIRST_REPORT, newline=line_end)
    assert "no channel" in run("report", "astm.csv", "--channel", "x").stderr  # the next step


def test_an_interrupted_output_is_as_it_was(monkeypatch):
    run("count", "astm.csv", "--cycles", "cycles.csv")
    before = contents()

    def interrupted(counts):
        yield from [["row"]] * 10_000
        raise KeyboardInterrupt

    monkeypatch.setattr(sys.modules["fatiguelib.cli.count"], "cycle_rows", interrupted)
    assert run("count", "astm.csv", "--cycles", "cycles.csv").exit_code == 130
    assert contents() == before


@posix
def test_a_link_is_the_file_that_it_leads_to():
    Path("link.csv").symlink_to("new.csv")
    done = run("count", "astm.csv", "--cycles", "link.csv", "--matrix", "new.csv")
    assert "cannot be both" in done.stderr


@posix
def test_standard_output_and_pipes_take_an_output():
    summary = run("count", "astm.csv", "--cycles", "cycles.csv").stdout_bytes
    table = Path("cycles.csv").read_bytes()
    assert subprocess.check_output([*COUNT, "--cycles", "/dev/stdout"]) == table + summary
    Path("log").write_bytes(b"before\n")
    with Path("log").open("ab") as log:
        subprocess.run([*COUNT, "--cycles", "/dev/stdout"], stdout=log, check=True)
    assert Path("log").read_bytes() == b"before\n" + table + summary
    os.mkfifo("pipe")
    pipe = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    run("count", "astm.csv", "--cycles", "pipe")
    assert os.read(pipe, 4096) == table
    os.close(pipe)


def test_a_long_table_has_every_cycle_once(monkeypatch):
    run("count", "astm.csv", "--method", "all", "--cycles", "whole.csv")
    monkeypatch.setattr(sys.modules["fatiguelib.cli.tables"], "BLOCK", 2)
    run("count", "astm.csv", "--method", "all", "--cycles", "blocks.csv")
    assert Path("blocks.csv").read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize("names", ["S (left),S (right)", "F (kN),F (N)", "F,F"])
def test_channels_stay_distinct(names):
    Path("two.csv").write_text(f"time,{names}\n0,1,2\n1,5,9\n2,0,0\n")
    outputs = ["--cycles", "cycles.csv", "--matrix", "matrix.csv"]
    run("count", "two.csv", "--channel", "2", "--channel", "3", *outputs)
    assert sorted(pd.read_csv("cycles.csv").groupby("channel")["range"].max()) == [5, 9]
    assert pd.read_csv("matrix.csv")["channel"].nunique() == 2


def test_the_matrix_of_a_load_counted_by_hand():
    save("=a.csv", [0, 2, 0, 4, 0, 6, 0])
    run("count", "=a.csv", "--matrix", "matrix.csv", "--bin-width", "2")
    assert pd.read_csv("matrix.csv").to_numpy().tolist() == [
        ["'=a.csv", "Load", "kN", "rainflow", *cell]
        for cell in ([0, 2, 0, 2, 1], [2, 4, 0, 2, 1], [4, 6, 2, 4, 1])
    ]


@pytest.mark.parametrize(("scale", "width"), [(1, 0.2), (1e-9, 2e-10), (1e7, 2e6)])
def test_each_matrix_holds_its_cycles_in_bins_of_one_round_width(scale, width):
    rng = np.random.default_rng(0)
    save("a.csv", scale * rng.uniform(-3, 6, 300))
    save("b.csv", scale * rng.uniform(20, 21, 300))
    save("c.csv", [2, 2, 2])
    outputs = ["--cycles", "cycles.csv", "--matrix", "matrix.csv", "--json"]
    results = json.loads(run("count", "?.csv", "--method", "all", *outputs).stdout)
    matrix, cycles = (pd.read_csv(name) for name in ("matrix.csv", "cycles.csv"))
    assert matrix.groupby(["file", "method"])["count"].sum().to_dict() == {
        (r["file"], r["method"]): r["cycles"] for r in results if r["cycles"]
    }
    assert np.allclose(matrix.range_to - matrix.range_from, width, atol=0)
    for cell in matrix.sample(100, random_state=0).itertuples():
        inside = (cycles["file"] == cell.file) & (cycles["method"] == cell.method)
        inside &= cycles["range"].between(cell.range_from, cell.range_to)
        inside &= cycles["mean"].between(cell.mean_from, cell.mean_to)
        assert cycles["count"][inside].sum() == cell.count
    assert "0000000001" not in Path("matrix.csv").read_text("utf-8")
