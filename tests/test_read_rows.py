"""Every row of a text file is a sample, or is reported, or is an error."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fatiguelib as fl
from fatiguelib.readers import read_table, source
from fatiguelib.readers.table import ReadWarning
from fatiguelib.readers.text import slow
from fatiguelib.recordings import read_recording
from fatiguelib.recordings.reading import read_recordings

FILES = Path(__file__).parent / "files"
A = [0, 4, 1, 3, 0]
B = [1000, 1010, 1004, 1006, 990, 1000]


def heard(function, *arguments, **options):
    """Return the result, and the warnings as lines of text."""
    with warnings.catch_warnings(record=True, action="always") as said:
        result = function(*arguments, **options)
    return result, "\n".join(str(warning.message) for warning in said)


def says(said, pattern):
    """Is there just one warning, like this? With no pattern, there must be none."""
    return bool(re.fullmatch(f".*{pattern}.*", said)) if pattern else not said


@pytest.fixture
def write(tmp_path):
    def write(text, name="load.txt"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("file", "wanted", "name", "unit", "load", "warning"),
    [
        ("truncated.out", "F", "F", "kN", B, r"row 9 \(cut short"),
        ("fewer_columns.csv", "F", "F", "", B, r"rows 8-9 \(cut short"),
        ("truncated_last_column.csv", None, "F", "", [*B, 10], "8, has no line end.*extreme"),
        ("footer_two_blank_times.csv", None, "F", "", B, r"rows 9-10 \(a footer"),
        ("footer_index_first.csv", None, "F", "", B, r"rows 8-9 \(a footer"),
        ("footer_overall.csv", None, "F", "", B, r"row 8 \(a footer"),
        ("footer_no_time.csv", "M", "M", "", B, r"row 8 \(a footer"),
        ("closing_line.out", None, "Load", "kN", A, ""),
        ("pandas_no_index.csv", None, "column 2", "", B, "row 1 .*pandas"),
        ("pandas_series.csv", None, "column 1", "", B, "row 1 .*pandas"),
        ("hash_banner.csv", None, "load", "", A, ""),
        ("toa5.dat", "Strain", "Strain", "uE", A, ""),
        ("toa5.dat", "Flux", "Flux", "g/(m^2 s)", [1] * 5, ""),
        ("r_write_table.txt", None, "F", "", B, ""),
        ("r_write_table_tab.txt", None, "F", "", B, ""),
        ("commented_names.csv", "load", "load", "", [0, 4], ""),
        ("names_among_comments.txt", "load", "load", "", A, ""),
        ("spaced_names_tab_data.txt", "Load", "Load", "kN", A, ""),
        ("variables_line.dat", "load", "load", "", A, ""),
        ("missing_unit.dbg", "Tilt", "Tilt", "", A, ""),
        ("missing_unit.dbg", "Speed", "Speed", "rpm", [9] * 5, ""),
        ("same_name.csv", "Strain (right)", "Strain (right)", "", [2, 9, 0], ""),
        ("two_brackets.csv", None, "Force (x) left", "kN", B, ""),
        ("cjk.csv", None, "荷重", "kN", B, ""),
        ("mts_blocks.dat", None, "Force", "kN", A, ""),
        ("block_header_no_time.dat", 2, "Force", "kN", A * 8, "row 27 .a header with other"),
        ("no_x_column.lvm", None, "Force", "", A, ""),
        ("load.csv.gz", None, "F", "", B, ""),
    ],
)
def test_everyday_files(file, wanted, name, unit, load, warning):
    channel, said = heard(fl.read_channel, FILES / file, wanted)
    assert (channel.name, channel.unit, channel.load.tolist()) == (name, unit, load)
    assert says(said, warning), said


@pytest.mark.parametrize(("file", "row"), [("leading_nat.csv", 2), ("nan_first_row.txt", 1)])
def test_a_first_row_of_gaps_is_a_gap(file, row):
    with pytest.raises(ValueError, match=f"row {row}, column 2.*missing"):
        fl.read_channel(FILES / file)
    channel = fl.read_channel(FILES / file, skip_gaps=True)
    assert (channel.load.tolist(), channel.skipped) == (A, 1)


@pytest.mark.parametrize(
    ("file", "wanted", "warning"),
    [
        ("two_sensors_long.csv", None, "from 'A' to 'B' in row 3"),
        ("mixed_units.txt", None, "from 'kN' to 'N' in row 2"),
        ("mixed_units.txt", 1, "from 'kN' to 'N' in row 2"),
        ("two_rows.csv", 2, "8 columns in only 2 rows"),
        ("stamps_unordered.csv", None, "backwards at row 3"),
    ],
)
def test_files_that_are_not_one_series(file, wanted, warning):
    assert says(heard(fl.read_channel, FILES / file, wanted)[1], warning)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("time,F\n0,1\n1,5\n1,2\n2,0\n", "repeats at row 4"),
        ("time,F\n10:00:00,1\n10:00:00,5\n10:00:01,2\n10:00:01,0\n", "repeats at row 3"),
        ("0;1\n1;5\n2;2\n3;0\n0;4\n1;7\n2;1\n", "backwards at row 5"),
        ("time,F\n0,1\n1,5\n,9\n2,0\n3,4\n", "no time in row 4"),
        ("time,F\n23:59:59,1\n00:00:00,5\n00:00:01,0\n", ""),
        (
            "time,F\nMon Jan 5 10:00:02 2026,1\nMon Jan 5 10:00:01 2026,5\n",
            "backwards at row 3",
        ),
        ("where,F\nA,1000\nB,0\nA,1010\nB,0\n", "from 'A' to 'B' in row 3"),
        ("kind,F\npeak,1000\nvalley,0\npeak,1010\nvalley,0\n", ""),
        ("G,F\n5,1\n2,5\n4,0\n,6\n", "no number in 'G' in row 5"),
        ("time,F\n,\n0,1\n1,5\n", r"row 2 \(empty"),
        ("id,F\n1,1\n2,5\n1,2\n2,0\n", "column 1 changes"),
        ("F\n1.5\n\n2.5\n0.5\n", r"row 3 \(empty"),
        ("t,F\n0,1.125\n1,5.250\n2,0.500\n3,2.1", "no line end.*fewer digits"),
        ("t,F\n0,1.125\n1,5.250\n2,0.500\n3,9.100", ""),
        ("t,F,G\n0,1,7\n1,5,8\n2,0,7\n3,4\n4,2\n", "too few cells in rows 5-6"),
        ("F\n1,5\n2,25\n0,5\n", ""),
    ],
)
def test_doubts_are_spoken(write, text, warning):
    _, said = heard(fl.read_channel, write(text), 1 if text.startswith("F") else 2)
    assert says(said, warning), said


@pytest.mark.parametrize(
    ("above", "between", "below"),
    [
        ("", "", "\nStatistics\nmean,1002\n6 rows exported\n"),
        ("", "", "Average,1002\nP95,1009\n"),
        ("", "", "\0" * 50),
        ("****,\n* rig *,\n****,\n", "", ""),
        ("Block A\nPoints,3\n", "\nBlock B\nPoints,500\nD,F\n", ""),
        ("", "Mean,1002\nPoints,500\nD,F\n", ""),
    ],
)
def test_numbers_around_the_data_are_no_samples(write, above, between, below):
    first, second = "5,1000\n7,1010\n2,1004\n", "4,1006\n1,990\n3,1000\n"
    text = f"{above}D,F\n{first}{between}{second}{below}"
    channel, said = heard(fl.read_channel, write(text), "F")
    assert channel.load.tolist() == B
    assert says(said, "passed over" * ("," in between + below))  # only rows with a number


@pytest.mark.parametrize(
    "second", ["time,M,F\ns,kN,kN", "time,F,M\ns,N,kN", "a,b,c\ns,kN,kN", "# time,M,F"]
)
def test_another_header_is_refused_even_if_gaps_are_skipped(write, second):
    path = write(f"time,F,M\ns,kN,kN\n0,1,2\n1,5,2\n{second}\n2,0,3\n3,4,1\n")
    with pytest.raises(ValueError, match=r"row [56] has other names or units"):
        fl.read_channel(path, "F", skip_gaps=True)
    with pytest.raises(ValueError, match="row 5 has other names"):
        fl.read_channel(FILES / "concat_swapped.csv", "F", skip_gaps=True)


@pytest.mark.parametrize("delimiter", [";", "\t", " "])
@pytest.mark.parametrize("row", [3, 6000, 12001])
def test_thousands_are_asked_about_wherever_they_stand(write, delimiter, row):
    lines = ["n;F", *(f"{i};{900 + i % 2 * 50}" for i in range(12000))]
    lines[row - 1] = f"{row - 2};2.500"
    path = write("\n".join([*lines, ""]).replace(";", delimiter))
    with pytest.raises(ValueError, match=rf"'2.500' in row {row} .*give --decimal"):
        fl.read_channel(path)
    assert fl.read_channel(path, decimal=",").load.max() == 2500
    assert fl.read_channel(path, decimal=".").load.min() == 2.5


def test_thousands_in_a_short_file():
    with pytest.raises(ValueError, match="give --decimal"):
        fl.read_channel(FILES / "thousands_tab.txt")


@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("6000,1.5", "row 6002 has 2 cells"),
        ("6000,1.5,2.5,7", "row 6002 has 4 cells"),
        ("6000,True,2.5", "row 6002, column 2"),
        ("6000,1.2.3,2.5", "row 6002, column 2"),
        ("Mean,1.5,2.5", "row 6002 is no sample"),
    ],
)
def test_damage_deep_in_a_long_file(write, delimiter, line, message):
    lines = ["t,F,G", *(f"{i},{i % 7}.5,2.5" for i in range(12000))]
    lines[6001] = line
    with pytest.raises(ValueError, match=message):
        fl.read_channel(write("\n".join([*lines, ""]).replace(",", delimiter)), "F")


@pytest.mark.slow
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "  "])
@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S"])
def test_only_odd_rows_take_the_slow_path(write, monkeypatch, delimiter, form):
    load = np.random.default_rng(0).normal(size=12000) * 10.0 ** np.linspace(-200, 200, 12000)
    stamps = pd.date_range("2026-03-01", periods=load.size, freq="s").strftime(form)
    lines = [f"{t}|{x!r}|ok" for t, x in zip(stamps, load.tolist(), strict=True)]
    lines[6000:6000] = ["# paused", "time|F|state"]
    text = "\n".join(["time|F|state", *lines, ""]).replace("|", delimiter)
    seen, data = [], slow.Classifier.data
    monkeypatch.setattr(slow.Classifier, "data", lambda s, x: seen.extend(x) or data(s, x))
    channel, said = heard(fl.read_channel, write(text), "F")
    assert channel.load.tolist() == load.tolist()
    assert not said
    assert [number for number, _ in seen if number > 2000] == [6002, 6003]


@pytest.mark.parametrize("filler", [",\n", "\n", "# spare\n"])
def test_data_between_the_head_and_the_tail_is_never_lost(write, filler):
    data = "t,F\n" + "".join(f"{i},{i % 7}.5\n" for i in range(9000))
    assert heard(fl.read_channel, write(data + filler * 2000))[0].load.size == 9000
    path = write(filler * 6000 + data)
    with pytest.raises(ValueError, match="give --first-row"):
        fl.read_channel(path)
    channel = fl.read_channel(path, first_row=6002)
    assert (channel.name, channel.load.size) == ("F", 9000)


def test_only_the_wanted_columns_are_loaded(write):
    found = read_table(write("time,F,G,H\n0,1,2,3\n1,5,6,7\n"), channels=["G"])
    assert [column.loaded for column in found.columns] == [True, False, True, False]


def test_a_quoted_cell_may_run_over_the_end_of_a_block(write, monkeypatch):
    monkeypatch.setattr("fatiguelib.readers.text.lines.BLOCK", 50)
    path = write("t,F,note\n" + "".join(f'{i},{i % 3},"two\nlines"\n' for i in range(90)))
    channel, said = heard(fl.read_channel, path, "F")
    assert (channel.load.tolist(), said) == ([0, 1, 2] * 30, "")


def test_unpacked_text_is_held_to_the_size_limit(tmp_path, monkeypatch):
    pd.DataFrame({"F": np.ones(9000)}).to_csv(tmp_path / "a.csv.gz", index=False)
    monkeypatch.setattr(source, "MOST_BYTES", 10_000)
    with pytest.raises(ValueError, match=r"the content is .* over the limit"):
        fl.read_channel(tmp_path / "a.csv.gz")


@pytest.mark.parametrize(
    ("options", "name", "unit", "load"),
    [
        ({}, "F", "kN", A),
        ({"first_row": 5, "last_row": 7}, "F", "kN", A[1:4]),
        ({"names_row": 1, "units_row": 3}, "b", "kN", A),
        ({"names_row": 0}, "column 2", "", A),
        ({"units_row": 0}, "F", "", A),
    ],
)
def test_options_overrule_the_guess(write, options, name, unit, load):
    path = write("a,b\ntime,F\ns,kN\n0,0\n1,4\n2,1\n3,3\n4,0\n")
    channel, said = heard(fl.read_channel, path, **options)
    assert (channel.name, channel.unit, channel.load.tolist(), said) == (name, unit, load, "")


def test_rows_that_the_user_leaves_out_are_not_taken_for_a_header(write):
    path = write("F,state\n0,ok\n4,ok\n0,ok\n4,ok\n1,ok\n")
    assert fl.read_channel(path, "F", names_row=1, first_row=4).load.tolist() == [0, 4, 1]


def test_the_time_column_can_be_chosen(write):
    path = write("time,F,x (ms)\n0,0,0\n2,4,500\n1,1,1000\n")
    for time, seconds in [("x", [0, 0.5, 1]), ("none", None)]:
        found = read_table(path, time=time, channels=["F"])
        channel, said = heard(found.channel, "F")
        assert not said and np.array_equal(found.seconds(channel), seconds)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S+00:00",
        "%d.%m.%y %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%Y/%m/%d;%H:%M:%S",
    ],
)
def test_stamps_become_seconds(write, form):
    times = pd.date_range("2023-12-30", periods=300, freq="7h")
    rows = "".join(f"{t};{i % 3}\n" for i, t in enumerate(times.strftime(form)))
    found = read_table(write(rows))
    seconds = found.seconds(found.channel())
    assert found.is_stamped and seconds.tolist() == [t.timestamp() for t in times]


@pytest.mark.parametrize(
    ("name", "seconds"),
    [("time", 2), ("Time (ms)", 0.002), ("t [min]", 120), ("time_ms", 0.002), ("index", None)],
)
def test_numbers_become_seconds(write, name, seconds):
    found = read_table(write(f"{name},F\n0,1\n1,5\n2,0\n"))
    times = found.seconds(found.channel())
    assert (times if times is None else times[-1]) == seconds


def test_labview_tells_its_step_and_its_units(write):
    text = (FILES / "no_x_column.lvm").read_text().replace("1.0\t", "0.5\t")
    text = text.replace("X0", "Y_Unit_Label\tN\t\nX0").replace("Force", "Force (Trigger)")
    found = read_table(write(text.replace(".", ",")))
    channel = found.channel()
    assert (channel.name, channel.unit) == ("Force (Trigger)", "N")
    assert found.seconds(channel).tolist() == [0, 0.5, 1, 1.5, 2]


def test_labview_segments_are_one_series_if_their_units_agree(write):
    text = (FILES / "no_x_column.lvm").read_text().replace("X0", "Y_Unit_Label\tN\t\nX0")
    second = text[text.index("\t\nChannels") :].replace("X0\t0.0", "X0\t500")
    assert heard(fl.read_channel, write(text + second))[0].load.tolist() == A + A
    with pytest.raises(ValueError, match="other names or units"):
        fl.read_channel(write(text + second.replace("\tN\t", "\tkN\t")))


def test_openfast_ends_each_row_and_marks_what_it_could_not_compute(write):
    banner = "\nPredictions were generated on 01-Jan-2026 at 10:00:00 using OpenFAST\n\n"
    path = write(banner + "Time\tF\tG\n(s)\t(kN)\t(INVALID)\n0\t1\t0\n1\t5\t0\n2\t3\t0")
    channel, said = heard(fl.read_channel, path, "F")
    assert channel.load.tolist() == [1, 5] and says(said, r"row 8 \(cut short")
    with pytest.raises(ValueError, match="INVALID"):
        heard(fl.read_channel, path, "G")


@pytest.mark.parametrize(
    ("first", "second", "warning"),
    [
        ("0 1 2", "3 4 5", ""),
        ("0 1 2", "2 3 4", "repeats at row 2"),
        ("0 1 2", "1 2 3", "backwards at row 2"),
        ("23:59:57 23:59:58 23:59:59", "00:00:00 00:00:01 00:00:02", ""),
        ("2026-01-02T21:00 2026-01-02T22:00", "2026-01-01T01:00 2026-01-01T02:00", "backwards"),
    ],
)
def test_time_goes_on_across_a_join(write, first, second, warning):
    pair = []
    for name, times in {"a.csv": first, "b.csv": second}.items():
        rows = "".join(f"{t},{i % 2}\n" for i, t in enumerate(times.split()))
        pair.append(write("time,F\n" + rows, name))
    assert says(heard(list, read_recordings(pair, ["F"], join=True))[1], warning)


@pytest.mark.filterwarnings("error")
def test_two_digit_years_pass_the_turn_of_the_century(tmp_path):
    (tmp_path / "a.csv").write_text("time,F\n31/12/99 23:59:59,0\n01/01/00 00:00:01,4\n")
    assert read_recording(tmp_path / "a.csv").duration == 2


def test_a_day_that_its_month_lacks_is_no_time(tmp_path):
    (tmp_path / "a.csv").write_text("time,F\n2026-02-27,0\n2026-02-28,4\n2026-02-31,1\n")
    with pytest.warns(ReadWarning, match="row 4"):
        assert read_recording(tmp_path / "a.csv").duration in (None, 86400)


@pytest.mark.slow
@pytest.mark.parametrize(("delimiter", "decimal"), [(",", "."), (";", ","), (" ", ".")])
@pytest.mark.parametrize("column", [0, 1, 70, 149])
def test_one_channel_of_many_is_cut_out_to_the_last_bit(tmp_path, delimiter, decimal, column):
    table = np.random.default_rng(0).standard_normal((400, 150)) * 10.0 ** np.arange(-75, 75)

    def save():
        lines = [delimiter.join(f"c{j}" for j in range(150))]
        lines += [
            delimiter.join(map(repr, row)).replace(".", decimal) for row in table.tolist()
        ]
        (tmp_path / "a.txt").write_text("\n".join(lines) + "\n")

    save()
    channel = fl.read_channel(tmp_path / "a.txt", f"c{column}")
    assert channel.load.tolist() == table[:, column].tolist()
    table[300, column] = np.nan
    save()
    with pytest.raises(ValueError, match=f"row 302, column {column + 1} "):
        fl.read_channel(tmp_path / "a.txt", f"c{column}")
    channel = fl.read_channel(tmp_path / "a.txt", f"c{column}", skip_gaps=True)
    assert channel.load.tolist() == np.delete(table[:, column], 300).tolist()


@pytest.mark.parametrize("digits", [1, 7, 15, 16, 19])
def test_the_fast_path_gives_the_floats_that_python_does(write, digits):
    rng = np.random.default_rng(digits)
    cells = ["-0.0", "+1.5", ".5", "5.", "-.25", "1e3", "007"]
    for point in rng.integers(0, digits + 1, 5000):
        text = "".join(map(str, rng.integers(0, 10, digits)))
        cells.append(f"{rng.choice(['', '-'])}{text[:point]}.{text[point:]}")
    path = write("t,F\n" + "".join(f"{i},{cell}\n" for i, cell in enumerate(cells)))
    assert fl.read_channel(path).load.tobytes() == np.array(list(map(float, cells))).tobytes()
