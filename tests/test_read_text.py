"""Text files as people and programs really save them."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import fatiguelib as fl
from fatiguelib.readers.table import ReadWarning
from fatiguelib.readers.text.lines import BLOCK

pytestmark = pytest.mark.filterwarnings("ignore:.*(no line end|passed over)")

LOAD = [-2.5, 1.25, -3.0, 1234.5, -1.0, 0.125, -4.75, 4.0]
TIMES = {
    "none": None,
    "seconds": [f"{0.05 * i:.2f}" for i in range(8)],
    "count": [str(i) for i in range(8)],
    "iso": [f"2026-03-01T10:00:0{i}" for i in range(8)],
    "date and clock": [f"01/03/2026 10:00:0{i}" for i in range(8)],
    "clock": [f"10:00:0{i}.5" for i in range(8)],
}
ABOVE = {
    "nothing": [],
    "names": [["Time", "Load"]],
    "units": [["Time", "Load"], ["s", "kN"]],
    "bracketed units": [["Time", "Load"], ["(s)", "[kN m]"]],
    "units in names": [["Time (s)", "Load (kN)"]],
    "title": ["Test 12 of blade A", "", ["Time", "Load"]],
    "date": ["2026-03-01", ["Time", "Load"]],
    "comments": ["# rig 3, 20 Hz", "% gain 1.5", ["Time", "Load"]],
    "settings": [("Rate", "20"), ("Operator", "A"), "", ["Time", "Load"], ["s", "kN"]],
}


@pytest.fixture
def read(tmp_path):
    def read(content, channel=None, **options):
        path = tmp_path / "load.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fl.read_channel(path, channel, **options)

    return read


def compose(above, time, delimiter, decimal, quote=""):
    def line(cells):
        return delimiter.join(f"{quote}{cell}{quote}" for cell in cells)

    def heading(row):
        if isinstance(row, str):
            return row
        return line(row[1:] if isinstance(row, list) and not TIMES[time] else row)

    columns = filter(None, [TIMES[time], [str(value) for value in LOAD]])
    data = [
        line(cell.replace(".", decimal) for cell in row) for row in zip(*columns, strict=True)
    ]
    return [*map(heading, ABOVE[above]), *data]


@pytest.mark.parametrize("above", ABOVE)
@pytest.mark.parametrize("time", TIMES)
def test_every_layout_gives_the_same_numbers(read, above, time):
    for delimiter, decimal, quote in product(
        [",", ", ", ";", "\t", " ", "   ", "|"], ".,", ["", '"']
    ):
        if "," in delimiter and decimal == "," and not quote:
            continue
        text = "\n".join(compose(above, time, delimiter, decimal, quote))
        if (time, decimal, quote) == ("none", ",", "") and above in ("nothing", "settings"):
            channel = read(text, decimal=",")  # 1,25 on its own could be two columns
        else:
            channel = read(text)
        assert channel.load.tolist() == LOAD, text
        assert channel.name == "Load" or above == "nothing", text


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\n\n", ";\r\n", " \n;;\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, encoding, end):
    lines = ["Zeit;Dehnung [µm/m]", *compose("nothing", "seconds", ";", ",")]
    channel = read((end.join(lines) + end).encode(encoding))
    assert (channel.name, channel.unit, channel.load.tolist()) == ("Dehnung", "µm/m", LOAD)


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("t;F\n0;1.234,5\n1;-2.000\n2;7", [1234.5, -2000, 7]),
        ('t,F\n0,"1,234.5"\n1,"-2,000"\n2,7', [1234.5, -2000, 7]),
        ("t;F\n0;1\xa0234,5\n1;−2\n2;+7", [1234.5, -2, 7]),
        ("t;F\n0;1'234.5\n1;.5\n2;7.", [1234.5, 0.5, 7]),
        (" 0.0D+00  1.5D+03\n 1.0D+00 -2.5d-01\n", [1500, -0.25]),
        ("Load\n1 234,5\n-2 000,0\n3 100,25", [1234.5, -2000, 3100.25]),
        ("Time   Load\n----   ----\n0.0   1.5 # start\n0.1   -2.5", [1.5, -2.5]),
        ('"","t","F"\n"1",0,1.5\n"2",0.1,-2.5\n"3",0.2,3', [1.5, -2.5, 3]),
        ("When,F\nMon Jan 5 10:00:00 2026,1\nMon Jan 5 10:00:01 2026,5", [1, 5]),
        ("Max,At\n9,3\n\nTime,F\n0,1\n1,5\n2,0\n3,9\n4,2", [1, 5, 0, 9, 2]),
        ("sep=;\nt;F\n0;5\n1;2", [5, 2]),
        ("# time load\n0 5\n1 2\n# paused\n2 6", [5, 2, 6]),
        ("0,5\n1,2\n2,6\n3,1\n4,9\n5,0", [5, 2, 6, 1, 9, 0]),
        ("F\n1,5\n2,25\n0,5", [1.5, 2.25, 0.5]),
        ("t,F\n1,5\n2,25\n4,5", [5, 25, 5]),
        (",0\n0,5.5\n1,2.5\n2,6.5", [5.5, 2.5, 6.5]),
        ("-2,1,-3,5,-1,3,-4\n", [-2, 1, -3, 5, -1, 3, -4]),
        ('t,"Load\n(kN)",note\n0,5,"a, b"\n1,2,"two\nlines"\n2,6,', [5, 2, 6]),
        ("Date Time Load\n2026-01-01 10:00:00 5\n2026-01-01 10:00:01 2", [5, 2]),
        (
            '"TOA5","rig","CR1000","1","OS","CPU:a.CR1","9","Fast"\n"TIMESTAMP","RECORD","F"\n'
            '"TS","RN","kN"\n"","","Smp"\n"2026-01-01 10:00:00",0,5\n"2026-01-01 10:00:01",1,2',
            [5, 2],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(taken as names|shorter table)")
def test_special_forms(read, text, load):
    assert read(text).load.tolist() == load


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n7,25\n0,5", "one number or two"),
        ("t;F\n0;1,234\n1;2,345", "give --decimal"),
        ("t;F\n0;998\n1;1.234", "give --decimal"),
        ("t;F\n0;1,5\n1;1.234\n2;2,5", "row 3, column 2.*give --decimal"),
        ("t,F\n0,0,1,5\n0,1,2,5", "2 names for 4 columns"),
        ("t,F\n0,1.5\n1,1,234.5\n2,3.5\n3,1.0", "row 3 has 3 cells"),
        ("t F\n0 1\n5\n2 3\n3 1", "row 3 has 1 cell"),
        ('t,F\n0,1\n1,"2\n2,3\n3,4"\n4,1', "quotation mark in row 3"),
        ("t,F\n0,1\n1,5\n2,0\nMean,2\n3,1", "row 5 is no sample"),
        ("t,F\n0,1\n1,5\n2,0\nPaused\n3,1", "row 5 has 1 cell"),
        ("0,1.5;\n1,-2.5;\n2,3;", "row 1, column 1"),
        ("t,F\nstart,7\n0,1\n1,5\n2,0", "row 2, column 1"),
        ("t,F,G\n0,1,2\n1,3,1", "say which --channel.*1 't', 2 'F', 3 'G'"),
        ("Time,Load\n", "no rows of numbers"),
        ("", "empty"),
        (b"\x89ABC\r\n\x1a\n\0\0\0\rIHDR\0\0\1", "neither text nor"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused(read, text, message):
    with pytest.raises(ValueError, match=f"load.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    "gap", ["", "NaN", "inf", "#N/A", "#DIV/0!", "ERR", "-", "1.2.3", "1_0", "5 kN"]
)
@pytest.mark.parametrize("row", [0, 3, 7])
def test_a_gap_is_named_or_skipped(read, gap, row):
    lines = compose("units", "seconds", ",", ".")
    lines[row + 2] = f"{TIMES['seconds'][row]},{gap}"
    with pytest.raises(ValueError, match=rf"row {row + 3}, column 2 \('Load'\)"):
        read("\n".join(lines))
    channel = read("\n".join(lines), skip_gaps=True)
    assert (channel.skipped, channel.load.tolist()) == (1, LOAD[:row] + LOAD[row + 1 :])


@pytest.mark.parametrize("gap", ['""', "nan", "#N/A", "ERR"])
@pytest.mark.parametrize("row", [0, 2])
def test_a_gap_in_a_single_column(read, gap, row):
    values = ["1.5", "0.5", "2.5", "1.0"]
    with pytest.raises(ValueError, match=f"row {row + 2}, column 1"):
        read("\n".join(["Load", *values[:row], gap, *values[row:]]))


@pytest.mark.parametrize("wanted", ["Load (kN)", "load", "LOAD [kn]", "load(kN)", 2, "2"])
def test_choosing_a_channel(read, wanted):
    assert read("t,Load (kN),Other\n0,5,x\n1,2,", wanted).load.tolist() == [5, 2]


def test_columns_keep_their_numbers_and_their_spaced_names(read):
    assert read(",0,,1,7\n,1,,5,8\n,2,,0,9", 4).load.tolist() == [1, 5, 0]
    assert (
        read("Time [s]   Blade moment [kN m]\n0.0   1.5\n0.1   -2.5", "blade moment").unit
        == "kN m"
    )


def test_two_columns_of_one_name(read, tmp_path):
    with pytest.warns(ReadWarning, match="columns 2 and 3 are all named 'F'"):
        with pytest.raises(ValueError, match="more than one channel"):
            read("t,F,F\n0,5,1\n1,2,3", "F")
        frame = fl.read_loads(tmp_path / "load.csv")
    assert frame.to_dict("list") == {"t": [0, 1], "F": [5, 2], "F #2": [1, 3]}


def test_the_frame_keeps_text_and_gaps(tmp_path):
    (tmp_path / "a.txt").write_text("t,F,G\ns,kN,m\n0,5,1\n1,ERR,\n2,6,3")
    frame = fl.read_loads(tmp_path / "a.txt")
    assert frame["F"].tolist() == [5, "ERR", 6] and np.isnan(frame["G"][1])
    assert frame.attrs["units"] == {"t": "s", "F": "kN", "G": "m"}
    with pytest.raises(ValueError, match="'ERR' at position 1"):
        fl.count_rainflow(frame["F"])


def test_a_long_file_is_read_to_the_last_bit(tmp_path):
    n = BLOCK // 20
    frame = pd.DataFrame({"t": np.arange(n) / 20, "F": np.random.default_rng(0).normal(size=n)})
    frame.to_csv(tmp_path / "a.csv", index=False, sep=";", decimal=",")
    pd.testing.assert_frame_equal(fl.read_loads(tmp_path / "a.csv"), frame, check_exact=True)


def test_rows_out_of_order_are_reported(read):
    with pytest.warns(ReadWarning, match="backwards at row 4"):
        read("Time,F\n0,1\n2,5\n1,0")
