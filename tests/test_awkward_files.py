"""Files that are easily misread. Each stands for a kind, and has its right value."""

import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from test_commands import run

import fatiguelib as fl
from fatiguelib.readers.text import lines

A = {2: 1, 4: 1}  # the cycles of 0 4 1 3 0


@pytest.fixture(autouse=True)
def folder(monkeypatch, request):
    for suffix, module in {".tdms": "nptdms", ".parquet": "pyarrow"}.items():
        if suffix in request.node.name:
            pytest.importorskip(module, reason="needs the extra `formats`")
    monkeypatch.chdir(Path(__file__).parent / "files/awkward")


def counted(arguments, tmp_path):
    """Return the tally of a count, and its warnings."""
    done = run("count", *arguments.split(), "--cycles", str(tmp_path / "cycles.csv"))
    assert done.exit_code == 0, done.stderr
    cycles = pd.read_csv(tmp_path / "cycles.csv")
    return cycles.groupby(cycles["range"].round(9))["count"].sum().to_dict(), done.stderr


@pytest.mark.parametrize(
    ("arguments", "seconds", "origin"),
    [
        ("slash_h.txt", [14_400], "in h, as the file states"),
        ("mmss.csv", [100], "minutes and seconds"),
        ("xunit_ms.tdms", [0.1], "in ms, as the file states"),
        ("millis.csv", [1.6], "in ms"),
        ("millis.csv --time millis", [1.6], "in ms"),
        ("epoch_ms.csv --time-unit ms", [1], "in ms, as given"),
        ("serial.xlsx --time-unit d", [36_000], "in d, as given"),
        ("year_first.csv", [240], "stamps"),
        ("two_times.csv --channel Accel --channel Force", [0.1, 10], "'Time 1'"),
        ("two_clocks.tdms --channel Force --channel Accel", [10, 0.1], "Waveform"),
        ("index_beside_waveform.tdms", [5], "Waveform"),
        ("dst.csv --channel Volts", [7200], "'Test' in s"),
        ("elapsed_past_24h.xlsx", [108_000], "stamps"),
        ("dt64.npz", [5], "stamps"),
        ("range_index.parquet", [100], "as assumed"),
        ("rates.tdms --channel fast --channel slow", [2.25, 4], "Waveform"),
        ("part0.tdms part1.tdms --join", [9], "Waveform"),
        ("units_dash.csv --channel Force", [1.45], "as assumed"),
    ],
)
def test_durations(arguments, seconds, origin):
    done = run("count", *arguments.split(), "--frequency", "1", "--json")
    results = json.loads(done.stdout)
    assert [result["duration"] for result in results] == pytest.approx(seconds)
    assert origin in results[0]["time_origin"] and not done.stderr
    assert origin in run("count", *arguments.split(), "--frequency", "1").stdout


@pytest.mark.parametrize(("file", "seconds"), [("multi_x.lvm", 10), ("segments_no_x.lvm", 21)])
def test_a_labview_channel_has_its_own_time(file, seconds):
    done = run("count", file, "--channel", "Force", "--json")
    assert json.loads(done.stdout)[0]["duration"] == seconds


@pytest.mark.parametrize(
    ("arguments", "tally", "warning"),
    [
        ("status_cell.txt --channel S-01", A, ""),
        ("long_settings.txt --channel 3", A, ""),
        ("ashes.txt --channel Thrust", A, "rows 10-11"),
        ("rigol.csv --channel CH1", A, "row 2"),
        ("catman.ASC --channel Force", A, ""),
        ("paged.txt --channel Force", A, ""),
        ("odd_footer.csv", A, "rows 8-10"),
        ("quoted_rows.csv --channel Force", A, ""),
        ("quoted_rows2.csv --channel Force", A, ""),
        ("inline3.txt --channel Pm", {2: 4, 4: 4}, ""),
        ("noE.out --channel TwrBsMyt", A, ""),
        ("gate.csv --gate 0.1", {0.1: 1, 0.5: 0.5}, ""),
    ],
)
def test_the_table_is_found(arguments, tally, warning, tmp_path):
    found, said = counted(arguments, tmp_path)
    assert found == tally and (warning in said if warning else not said)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("counter_only.tdms --frequency 1", "tells no time"),
        ("peer.AT2", "a PEER record"),
        ("formula_xlsxwriter.xlsx --channel Stress", "never calculated"),
        ("unsupported_scale.tdms", "scale that npTDMS cannot apply"),
        ("unsupported_scale.tdms --channel Force", "scale that npTDMS cannot apply"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(arguments, message):
    done = run("count", *arguments.split())
    assert done.exit_code == 1 and message in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("file", "options", "value", "key", "right"),
    [
        ("epoch_ms.csv", "--frequency 1", "ms", "duration", 1),
        ("serial.xlsx", "--frequency 1", "d", "duration", 36_000),
        ("one_time_missing.csv", "--channel Force --frequency 1", "", "duration", 1.4),
        ("summary_plain.csv", "", "", "largest_range", 14),
        ("sum_formula.xlsx", "", "", "largest_range", 14),
        ("Time (years),F\n0,0\n2,4\n", "--frequency 1", "d", "duration", 172_800),
        ("x,F\n0,0\n2,4\n", "--frequency 1", "x", "duration", 2),
        ("Time,Step time,F\n0,0,0\n2,9,4\n", "--frequency 1", "Time", "duration", 2),
        ("Time,F\n00:00,0\n00:30,4\n", "--frequency 1", "", "duration", 30),
        ("1,5\n7,25\n0,5\n", "", "", "largest_range", 6.75),
        ("t;F\n0;998\n1;1.234\n", "", ",", "largest_range", 236),
        ("t,F,G\n0,1,2\n1,5,0\n", "", "F", "largest_range", 4),
        ("t,F\n0,1\n1,ERR\n2,5\n", "", "", "largest_range", 4),
        ("t,F\n0,1\n1,5\nt,G\n2,9\n3,0\n", "", "", "largest_range", 4),
        ("a;b\n0;1;7\n1;5;7\n", "--channel 2", "", "largest_range", 4),
        ("0\n1.5\n2.5\n7.25\n", "", "", "largest_range", 5.75),
    ],
)
def test_following_the_advice_cures(file, options, value, key, right, tmp_path):
    """The first option that the message names is given, with `value` if it names none."""
    if "\n" in file:
        (tmp_path / "a.csv").write_text(file)
        file = str(tmp_path / "a.csv")
    command = ["count", file, "--json", *options.split()]
    advice = re.search(r"(--[\w-]+)(?: (\d+|,|s)(?= |$))?", run(*command).stderr, re.M)
    if advice:
        command += filter(None, [advice[1], advice[2] or value])
    assert json.loads(run(*command).stdout)[0][key] == pytest.approx(right)


@pytest.mark.parametrize("method", fl.METHODS)
def test_no_range_of_a_repeating_load_is_below_the_gate(method, tmp_path):
    (tmp_path / "a.csv").write_text("F\n0\n100\n-100\n1\n")
    options = f"--gate 10 --residue repeat --method {method}"
    assert min(counted(f"{tmp_path / 'a.csv'} {options}", tmp_path)[0], default=200) == 200


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("offset", [0, 100])
def test_a_load_in_tenths_is_gated_and_binned_as_in_whole_numbers(kind, offset):
    whole = np.random.default_rng(0).integers(0, 9, 500) + offset
    tenths = (whole / 10).astype(kind)
    assert fl.find_reversals(tenths, 0.3).tolist() == fl.find_reversals(whole, 3).tolist()
    ours = fl.range_mean_matrix(fl.count_rainflow(tenths), 0.1)[0]
    assert ours.tolist() == fl.range_mean_matrix(fl.count_rainflow(whole), 1)[0].tolist()


def test_a_unit_may_be_spelt_in_two_ways_across_a_join(tmp_path):
    (tmp_path / "a.csv").write_text("M (kN-m)\n0\n4\n1\n", "utf-8")
    (tmp_path / "b.csv").write_text("M (kN·m)\n3\n0\n", "utf-8")
    assert counted(f"{tmp_path / '[ab].csv'} --join", tmp_path) == (A, "")


def test_a_lone_style_in_the_last_cell_of_a_worksheet_costs_no_memory():
    limit = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))"
    code = "import fatiguelib as fl; print(fl.read_channel('corner.xlsx').load.size)"
    pytest.importorskip("resource")
    assert subprocess.check_output([sys.executable, "-c", f"{limit}; {code}"]) == b"11\n"


def test_a_line_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "LONGEST_LINE", 1000)
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"1," * lines.BLOCK))
    with pytest.raises(ValueError, match="a line is over the limit"):
        fl.read_channel(tmp_path / "a.gz")


def test_inspect_lists_a_thousand_columns():
    assert " c999 " in run("inspect", "wide1000.csv").stdout.splitlines()[-1]


def test_audit_gives_no_advice_that_applies_to_the_load_alone(tmp_path):
    (tmp_path / "theirs.csv").write_text("range,count\n4,1\n,1\n2,1\n")
    said = run("audit", "a.csv", str(tmp_path / "theirs.csv")).stderr
    assert "row 3" in said and "mend that in the file" in said and "--" not in said
