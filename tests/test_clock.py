"""A load has one duration in any unit, notation and format, or says why not."""

import json
from datetime import datetime, timedelta
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from test_commands import run

LOAD = [0.0, 4, 1, 3, 0, 5, 2]
UNITS = {"s": 1, "ms": 1e-3, "us": 1e-6, "min": 60, "h": 3600, "d": 86400}
STATED = ["Time ({})", "t [{}]", "time/{}", "time_{}", "Time in {}", "Zeit / {}", "Test ({})"]
UNSTATED = ["timestamp", "Elapsed time", "ticks", "Time (a.u.)", "cpu_time"]
STAMPS = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%y-%m-%d %H:%M:%S", "%m/%d/%y %H:%M:%S"]
STAMPS += ["%d/%m/%y %H:%M:%S", "%y.%m.%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%H:%M:%S"]


def tdms(path, frame):
    nptdms = pytest.importorskip("nptdms")
    with nptdms.TdmsWriter(path) as writer:
        writer.write_segment(
            [nptdms.ChannelObject("g", n, c) for n, c in arrays(frame).items()]
        )


def arrays(frame):
    return {name: np.array(column.tolist()) for name, column in frame.items()}


WRITERS = {
    "csv": lambda path, frame: frame.to_csv(path, index=False),
    "txt": lambda path, frame: frame.to_csv(path, index=False, sep=";", decimal=","),
    "xlsx": lambda path, frame: frame.to_excel(path, index=False),
    "parquet": lambda path, frame: frame.to_parquet(path),
    "npz": lambda path, frame: np.savez(path, **arrays(frame)),
    "mat": lambda path, frame: scipy.io.savemat(path, arrays(frame)),
    "tdms": tdms,
}
NEEDS = {"parquet": "pyarrow", "tdms": "nptdms"}  # of the extra `formats`
FORMS = [form for form in sorted(WRITERS) if form not in NEEDS or find_spec(NEEDS[form])]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("clocks")


def duration(folder, form, columns, *options):
    """Return the duration, or None if the file is refused, and what the command says."""
    if form not in FORMS:
        pytest.skip("needs the extra `formats`")
    WRITERS[form](folder / f"a.{form}", pd.DataFrame(columns | {"F": LOAD}))
    arguments = [str(folder / f"a.{form}"), "--channel", "F", "--frequency", "1", "--json"]
    done = run("count", *arguments, *options)
    return json.loads(done.stdout)[0]["duration"] if done.stdout else None, done.stderr


steps = st.sampled_from([0.05, 1, 30, 600, 10_800])
forms, units = st.sampled_from(FORMS), st.sampled_from(sorted(UNITS))
forms_with_text = st.sampled_from(
    [form for form in FORMS if form not in ("npz", "mat", "tdms")]
)


@settings(max_examples=100)
@given(forms, st.sampled_from(STATED), units, steps, st.sampled_from([0, 60, 1.7e9]))
def test_a_stated_unit_gives_the_duration(folder, form, name, unit, step, start):
    time = (start + step * np.arange(7)) / UNITS[unit]
    found = duration(folder, form, {name.format(unit): time})
    assert found == (pytest.approx(6 * step, abs=1e-4), "")


@settings(max_examples=60)
@given(forms, st.sampled_from(UNSTATED), units, steps)
def test_an_unstated_unit_is_asked_for_and_the_answer_cures(folder, form, name, unit, step):
    columns = {name: step * np.arange(7) / UNITS[unit]}
    assert "--time" in duration(folder, form, columns)[1]
    found = duration(folder, form, columns, "--time", name, "--time-unit", unit)
    assert found == (pytest.approx(6 * step), "")


@settings(max_examples=100)
@given(
    forms_with_text,
    st.sampled_from(STAMPS),
    st.dates(datetime(1999, 1, 1).date(), datetime(2040, 1, 1).date()),
    st.sampled_from([1, 60, 3000, 10_800, 86_400]),
)
def test_stamps_give_the_duration_or_say_why_not(folder, form, notation, day, step):
    start = datetime(day.year, day.month, day.day, 23, 58)
    time = [(start + timedelta(seconds=i * step)).strftime(notation) for i in range(7)]
    seconds, said = duration(folder, form, {"Time": time})
    assert seconds == 6 * step or (said and step > 3600)


@pytest.mark.parametrize("start", [1.7e12, 1.7e18, 46_023.5, 739_000])
def test_a_plain_time_is_not_taken_for_seconds_if_its_size_speaks_against_it(folder, start):
    seconds, said = duration(folder, "csv", {"Time": start * (1 + 1e-6 * np.arange(7))})
    assert seconds is None and "give --time-unit" in said


def test_a_given_unit_that_contradicts_the_file_is_not_silent(folder):
    seconds, said = duration(folder, "csv", {"t (s)": range(7)}, "--time-unit", "min")
    assert seconds == 360 and "overrules" in said


def test_a_coarse_clock_beside_a_fine_one_leaves_no_doubt(folder):
    minutes = [f"2026-01-05 10:0{i // 3}" for i in range(7)]
    assert duration(folder, "csv", {"Date": minutes, "t (s)": range(0, 140, 20)}) == (120, "")


def test_a_long_pause_at_a_joint_is_not_silent(folder):
    for name, day in {"a.csv": "24-03-05", "b.csv": "24-03-06"}.items():
        (folder / name).write_text(f"Time,F\n{day} 10:00:00,0\n{day} 10:00:05,4\n")
    done = run("count", str(folder / "[ab].csv"), "--join", "--frequency", "1")
    assert "are pauses" in done.stderr


def test_a_time_that_cannot_be_read_is_named(folder):
    said = duration(folder, "csv", {"Time": [f"{i} ms" for i in range(7)]})[1]
    assert "'0 ms' in 'Time' is no number" in said


@pytest.mark.parametrize("name", ["Segment", "Count (segments)", "Strain (uS)", "Altimeter"])
def test_a_rising_column_that_only_sounds_like_time_is_no_clock(folder, name):
    assert duration(folder, "csv", {name: range(7)})[0] is None


@pytest.mark.parametrize(
    ("form", "columns", "seconds", "message"),
    [
        ("csv", {"Time": [0, 1, 2, 3, 900, 901, 902]}, 902, "897 s of its 902 s are pauses"),
        ("csv", {"Time": [f"10:15:{5 * i}" for i in range(7)]}, 30, ""),
        ("csv", {"Cycle": range(7), "Strain (min)": range(7)}, None, "tells no time"),
        ("parquet", {"Time": [f"01/0{i}/2024" for i in range(1, 8)]}, 518_400, "either way"),
        (
            "csv",
            {
                "Date": ["2024-10-26"] + 6 * ["2024-10-27"],
                "Time": [f"{hour:02}:00:00" for hour in (23, 1, 2, 3, 2, 3, 4)],
            },
            None,
            "runs backwards",
        ),
    ],
)
def test_clocks_that_mislead(folder, form, columns, seconds, message):
    found, said = duration(folder, form, columns)
    assert found == seconds and (message in said if message else not said)
