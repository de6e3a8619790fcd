"""What the user states settles the clock, and every doubt names the option that ends it."""

import json
import sys
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import generated
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_clock import LOAD, duration, forms, forms_with_text, units
from test_commands import run

import fatiguelib as fl
from fatiguelib.readers.options import SECONDS
from fatiguelib.readers.table import ReadWarning
from fatiguelib.recordings import read_recording

FILES = Path(__file__).parent / "files/stated"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("stated")


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(FILES)


def counted(arguments):
    """Return the JSON of a count at 1 Hz, or nothing if it is refused, and what is said."""
    for suffix, module in {".tdms": "nptdms", ".parquet": "pyarrow"}.items():
        if suffix in arguments:
            pytest.importorskip(module)
    done = run("count", *arguments.split(), "--frequency", "1", "--json")
    return json.loads(done.stdout)[0] if done.stdout else {}, done.stderr


@pytest.mark.parametrize(
    ("arguments", "samples", "seconds"),
    [
        ("tstep2.csv", 11, 5),
        ("cpu.csv", 11, 5),
        ("t_wf1.tdms", 11, 0.1),
        ("p_td2.parquet", 11, 5),
        ("sod.csv", 11, 5),
        ("us0.csv us1.csv --join", 288, 172_200),
        ("dt2days.csv", 1000, 599_400),
        ("nopad.csv", 11, 600),
        ("quoted_rows_setting.csv", 5, 4),
        ("quoted_rows.csv --channel Force", 5, 4),
        ("long_settings_line.csv --channel Force", 5, 4),
        ("catman.asc --channel Force", 5, 2),
    ],
)
def test_ordinary_files_are_read_without_a_warning(arguments, samples, seconds):
    found, said = counted(arguments)
    assert (found["samples"], found["duration"], said) == (samples, pytest.approx(seconds), "")


@pytest.mark.parametrize(
    ("arguments", "cure", "seconds"),
    [
        ("vs_time.asc --channel 2", "--time 1", 2),
        ("tp.csv", "--time-unit ms", 36_000),
        ("dayfrac3.csv", "--time-unit d", 600),
        ("hhmm.csv", "--time-step 600", 85_800),
        ("d02.csv", "--dates dmy", 864_000),
        ("d02.csv", "--dates mdy", 305 * 86_400),
        ("spring_forward_day.csv", "--time-step 600", 86_400),
        ("fall_back.csv", "--time-step 600", 86_400),
        ("no_time.txt", "--time-step 0.5", 2),
        ("d13.csv", "--time-step 600", 179_400),
        ("mss_h.csv", "--time-step 600", 6000),
        ("mss_h.csv --time-unit s", "--time-step 600", 6000),
        ("no_time.txt no_time.txt --join", "--time-step 0.5", 4.5),
        ("sod.csv sod.csv --join", "--time-step 0.5", 10.5),
        ("mts_number_as_name.dat --channel Force", "--last-row 16", 9),
    ],
)
def test_a_doubt_names_its_cure(arguments, cure, seconds):
    option = cure if "row" in cure else cure.split()[0]
    assert option in counted(arguments)[1]
    found, said = counted(f"{arguments} {cure}")
    assert (found["duration"], said) == (pytest.approx(seconds), "")


NIGHT = [f"2026-10-25 {hour:02}:00" for hour in (0, 1, 2, 2, 3, 4, 5)]
GAP = [0, 1, 2, 3, 900, 901, 902]


@pytest.mark.parametrize(
    ("columns", "cure", "seconds"),
    [
        ({"Tp (s)": np.linspace(7, 8, 7)}, "--time-step 3600", 21_600),
        ({"x": range(0, 14, 2), "CPU time (s)": range(7)}, "--time x --time-unit s", 12),
        ({"timestamp": range(0, 70, 10)}, "--time-unit ms", 0.06),
        ({"Time": range(45_356, 45_363)}, "--time-unit d", 6 * 86_400),
        ({"Time": 45_356 + np.arange(7) / 4}, "--time-unit d", 36 * 3600),
        ({"Time": range(20_240_301, 20_240_308)}, "--time-step 86400", 6 * 86_400),
        ({"Time": [f"{hour:02}00" for hour in range(7)]}, "--time-step 3600", 21_600),
        ({"Time": 0.5 + np.arange(7) / 1440}, "--time-unit d", 360),
        ({"Time": 61 + (np.arange(7) / 144).round(6)}, "--time-unit d", 3600),
        ({"Time": range(100_000, 170_000, 10_000)}, "--time-step 3600", 21_600),
        ({"Time": range(2_403_011_000, 2_403_011_700, 100)}, "--time-step 3600", 21_600),
        ({"Time": [f"10.{i}0.00" for i in range(6)] + ["11.00.00"]}, "--time-step 600", 3600),
        ({"Time": range(0, 35_000, 5000), "Elapsed (s)": range(7)}, "--time 2", 6),
        ({"Time (s)": range(7), "G": LOAD, "F time (s)": range(0, 14, 2)}, "--time 3", 12),
        ({"Physical Time (s)": range(7), "Elapsed Time (s)": range(0, 70, 10)}, "--time 1", 6),
        ({"Time": NIGHT}, "--time-step 3600", 21_600),
        ({"Time": GAP}, "--time-step 1", 6),
        ({"Time (s)": range(7), "t (min)": range(7)}, "--time-step 1", 6),
        ({"Time": [f"{i} ms" for i in range(7)]}, "--time-step 0.001", 0.006),
    ],
)
def test_other_doubts_about_a_clock_name_their_cure(folder, columns, cure, seconds):
    assert cure.split()[0] in duration(folder, "csv", columns)[1]
    assert duration(folder, "csv", columns, *cure.split()) == (pytest.approx(seconds, 1e-4), "")


@pytest.mark.parametrize(
    "others",
    [
        {"CPU time (s)": np.arange(7) / 70},
        {"CPU time": [f"0:00:{i:02}" for i in range(7)]},
        {"Timestep": range(7), "Step time (ms)": range(7)},
        {"timestamp": range(7), "t1": range(20, 27)},
        {"Energy_vs_Time": range(7), "Tp (s)": range(7)},
        {"T (s)": range(8, 15)},
        {"Date": 7 * ["2026-01-05"]},
    ],
)
@pytest.mark.parametrize("name", ["Time (s)", "Time", "time_s", "out.t"])
def test_nothing_lesser_blocks_a_plain_clock(folder, others, name):
    clock = {name: range(0, 70, 10)}
    for columns in (clock | others, others | clock):
        assert duration(folder, "csv", columns) == (60, "")


@pytest.mark.parametrize(
    ("columns", "seconds"),
    [
        ({"Time": np.arange(7) / 1024}, 6 / 1024),
        ({"Acquisition Time (s)": range(7)}, 6),
        ({"Tempo (s)": range(7), "T (s)": range(0, 70, 10)}, 6),
        ({"Time (s)": range(7), "G": LOAD, "Time (s).1": range(0, 14, 2)}, 12),
        ({"Solution Time (s)": range(7), "Solver CPU Time (s)": range(0, 70, 10)}, 6),
        ({"TIMESTAMP": NIGHT[:3] + NIGHT[4:] + ["2026-10-25 06:00"], "F_TMx": NIGHT}, 21_600),
    ],
)
def test_ordinary_clocks_raise_no_doubt(folder, columns, seconds):
    assert duration(folder, "csv", columns) == (pytest.approx(seconds), "")


@pytest.mark.parametrize(
    "text",
    [
        "# Time F\n0 0\n1 4\n2 1\n# Time M\n3 900\n4 0\n",
        "Sensor: SG1\nTime,F\n0,0\n1,4\n2,1\nSensor: SG2\nTime,F\n3,900\n4,0\n",
    ],
)
def test_a_block_of_another_channel_is_not_joined_in_silence(folder, text):
    (folder / "a.csv").write_text(text)
    assert "--last-row" in counted(f"{folder}/a.csv")[1]


def test_a_unit_that_another_clock_shows_to_be_wrong_is_not_assumed(folder):
    columns = {"Time": range(0, 7000, 1000), "Elapsed (s)": range(7)}
    assert duration(folder, "csv", columns) == (6, "")


@pytest.mark.parametrize("name", ["Energy_vs_Time", "Damage over time", "Timestep"])
def test_a_load_is_never_the_clock(folder, name):
    assert duration(folder, "csv", {"G": LOAD, name: range(7)})[0] is None
    assert fl.read_channel(folder / "a.csv", "F").time is None


@pytest.mark.parametrize(("step", "seconds"), [(0.5, None), (0.01, 0.06), (1.0, 0.06)])
def test_a_waveform_is_compared_with_the_time_beside_it(folder, step, seconds):
    nptdms = pytest.importorskip("nptdms")
    time = nptdms.ChannelObject("g", "Time", np.arange(7) / 100)
    force = nptdms.ChannelObject("g", "F", np.array(LOAD), {"wf_increment": step})
    with nptdms.TdmsWriter(folder / "a.tdms") as writer:
        writer.write_segment([time, force])
    found, said = counted(f"{folder / 'a.tdms'}")
    assert found.get("duration") == pytest.approx(seconds) and bool(said) == (not seconds)


def test_a_scale_of_the_group_that_cannot_be_applied_is_refused():
    assert "scale that npTDMS cannot apply" in counted("t_grpscale.tdms")[1]


CLOCKS = st.sampled_from(
    [
        {},
        {"Time (ms)": range(7)},
        {"Time": [3, 2, 1, 0, 0, 0, 9]},
        {"Time": 7 * [0]},
        {"Time (a.u.)": GAP},
        {"Time (s)": range(7), "t (h)": range(7)},
        {"Date": NIGHT},
        {"Date": [f"0{i}/02/2026" for i in range(1, 8)]},
        {"Time": ["noon", *(f"{i} past" for i in range(6))]},
    ]
)


@settings(max_examples=120)
@given(forms, CLOCKS, st.floats(1e-4, 1e4), units)
def test_a_time_step_gives_the_duration_whatever_the_file_says(folder, form, clock, step, unit):
    options = ["--time-step", repr(step), "--time-unit", unit]
    found = duration(folder, form, clock, *options)
    assert found == (pytest.approx(6 * step * SECONDS[unit]), "")


ORDERS = {"dmy": "%d/%m/%Y %d.%m.%y %d-%b-%y", "mdy": "%m/%d/%y %m.%d.%Y", "ymd": "%y/%m/%d"}
DATES = [(order, form) for order, forms in ORDERS.items() for form in forms.split()]


@settings(max_examples=80)
@given(
    forms_with_text,
    st.sampled_from(DATES),
    st.dates(datetime(2001, 1, 1).date(), datetime(2030, 1, 1).date()),
    st.sampled_from([1, 7, 31]),
)
def test_stated_dates_give_the_duration(folder, form, dates, day, days):
    order, notation = dates
    time = [(day + timedelta(days=i * days)).strftime(notation) for i in range(7)]
    assert duration(folder, form, {"Date": time}, "--dates", order) == (6 * days * 86_400, "")


def test_an_order_that_the_dates_contradict_is_refused():
    said = counted("../awkward/dst.csv --channel Volts --dates dmy")[1]
    assert "are not day first; give --dates mdy" in said


def test_joined_files_of_separate_days_ask_for_the_order(folder):
    for day in (5, 7):
        (folder / f"d{day}.csv").write_text(
            f"Time,F\n03/0{day}/24 10:00,0\n03/0{day}/24 11:00,4\n"
        )
    assert "--dates" in counted(f"{folder}/d5.csv {folder}/d7.csv --join")[1]
    found, _ = counted(f"{folder}/d5.csv {folder}/d7.csv --join --dates dmy")
    assert found["duration"] == 61 * 86_400 + 3600


def test_a_window_counts_stated_steps_from_the_first_row_and_gaps_keep_their_time(folder):
    (folder / "a.csv").write_text("Time,F\n50,9\n50,0\n50,nan\n50,4\n50,0\n")
    found, _ = counted(f"{folder}/a.csv --time-step 100 --time-unit ms --start 100 --skip-gaps")
    assert (found["largest_range"], found["duration"]) == (4, pytest.approx(0.3))


def test_python_has_the_same_options():
    assert fl.read_channel("no_time.txt", time_step=0.5).time.tolist() == [0, 0.5, 1, 1.5, 2]
    assert fl.read_loads("no_time.txt", time_step=5, time_unit="min").attrs["time_step"] == 300
    assert read_recording("d02.csv", dates="dmy").cycles_at(1) == 864_000
    with pytest.warns(ReadWarning, match="either way round"):
        read_recording("d02.csv").cycles_at(1)
    for options in ({"time_step": 0}, {"time_step": np.nan}, {"dates": "ydm"}):
        with pytest.raises(ValueError, match=r"time step|order of dates"):
            fl.read_loads("d02.csv", **options)


def test_inspect_shows_what_was_stated_and_what_was_passed_over():
    assert "(2 s), in steps of 0.5 s" in run("inspect", "no_time.txt", "--time-step=.5").stdout
    assert "month first" in run("inspect", "d02.csv", "--dates", "mdy").stdout
    assert "rows 11-32 (settings)" in run("inspect", "catman.asc").stdout


def test_statistics_below_the_names_are_neither_names_nor_samples(folder):
    found, said = counted("statistics.txt --channel F")
    assert found["samples"] == 8 and "rows 4-5" in said
    rows = "".join(f"5 Mar 2024 10:0{i},{x}\n" for i, x in enumerate(LOAD))
    (folder / "a.csv").write_text(f"Time (s),F (kN)\nMin,0\nMax,50\n{rows}")
    assert counted(f"{folder}/a.csv")[0]["largest_range"] == 5


def test_an_unknown_channel_is_looked_for_in_the_other_rows(folder):
    (folder / "a.csv").write_text("Zero,Gauge\nTime,Left\n0,0\n1,4\n")
    assert "give --names-row 1" in counted(f"{folder}/a.csv --channel Gauge")[1]
    assert counted(f"{folder}/a.csv --channel Gauge --names-row 1 --time 1")[0]["samples"] == 2


def test_rows_that_look_like_data_are_never_a_footer(folder):
    (folder / "a.csv").write_text("Time,F\n23:58,0\n23:59,4\n23:59,1\n0h00,9\n0h01,0\n")
    found, _ = counted(f"{folder}/a.csv --time-step 60")
    assert (found["samples"], found["largest_range"]) == (5, 9)


def test_names_that_are_numbers_tell_two_tables_apart(folder):
    (folder / "a.csv").write_text("Time,101,102\n0,0,1\n1,4,1\n2,0,1\nTime,103,104\n3,900,0\n")
    assert "--last-row 4" in counted(f"{folder}/a.csv --channel 2")[1]


def test_only_text_in_another_script_has_its_encoding_doubted(folder):
    for name, encoding, is_doubted in [
        ("Größe (µm)", "cp1252", False),
        ("Сила", "cp1251", True),
    ]:
        (folder / "a.csv").write_text(f"Time,{name}\n0,0\n1,4\n", encoding)
        assert ("--encoding" in counted(f"{folder}/a.csv")[1]) == is_doubted


def _pairs(columns):
    names = [name for i in range(columns) for name in (f"Time {i} (s)", f"c{i}")]
    return pd.DataFrame([[i, i % 3] * columns for i in range(5)], columns=names).to_csv(
        index=False
    )


def _repeated(columns):
    rows = [["Date", "F", "Unit"]] + [[f"2026-01-0{i}", str(i % 3), "kN"] for i in range(1, 6)]
    return "".join(",".join(row * (columns // 3)) + "\n" for row in rows)


def _report(columns):
    lines = [[f"c{i}" for i in range(columns)], ["(kN)"] * (columns - 1)]
    lines += [[str((i + j) % 3) for j in range(columns)] for i in range(5)]
    return "".join("".join(f"{cell:8}" for cell in line) + "\n" for line in lines)


@pytest.mark.parametrize("make", [_pairs, _repeated, _report])
def test_the_work_of_inspect_grows_linearly_with_the_columns(folder, make):
    """The work is counted in calls of functions, which no load on the machine can change."""

    def calls(columns):
        (folder / "wide.txt").write_text(make(columns))
        events = []
        sys.setprofile(lambda *_: events.append(None))
        try:
            assert run("inspect", str(folder / "wide.txt")).exit_code == 0
        finally:
            sys.setprofile(None)
        return len(events)

    calls(10)  # which imports what it needs
    assert calls(200) < 4.5 * calls(50)


RELEASED = json.loads((FILES.parent / "right_in_releases.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("kind", generated.KINDS)
def test_what_a_release_got_right_is_right_and_nothing_is_wrong_in_silence(
    kind, folder, monkeypatch
):
    monkeypatch.chdir(folder)
    for seed in range(150):
        is_right, said = generated.outcome(generated.KINDS[kind](Random(seed)))
        assert is_right or (said and seed not in RELEASED[kind]), seed
