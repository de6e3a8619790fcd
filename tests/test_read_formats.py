"""Recognising a file; HAWC2, Bladed, Flex, TDMS and Parquet; and what is refused by name."""

import bz2
import gzip
import io
import lzma
import pickle
import re
import sqlite3
import struct
import sys
import tarfile
import zipfile
from contextlib import closing
from pathlib import Path
from types import ModuleType

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.io

import fatiguelib as fl
from fatiguelib.readers import read_table, recognise, source, table
from fatiguelib.readers.table import ReadWarning
from support.models.examples import ASTM

TIME = np.arange(9) / 4
LOAD = ASTM.tolist()
pytestmark = pytest.mark.filterwarnings("error::fatiguelib.readers.table.ReadWarning")


@pytest.fixture
def folder(tmp_path):
    """A folder whose name would mislead a pattern, or a swap of % for $."""
    (tmp_path / "run [1] 50%").mkdir()
    return tmp_path / "run [1] 50%"


@pytest.fixture
def extra():
    for module in ("nptdms", "pyarrow", "weio"):
        pytest.importorskip(module, reason="needs the extra `formats`")


def hawc2(folder, form="BINARY", names=("Time", "Mx", "My")):
    values, scales = np.column_stack([TIME, ASTM, 2 * ASTM]), [0.125, 0.25, 0.5]
    lines = ["_" * 60, "  Version ID : HAWC2", "", "", "_" * 60, "  Result file : ø.dat", ""]
    lines += ["   Scans    Channels    Time [sec]      Format", f"  9  3  2.250  {form}", ""]
    lines += ["  Channel   Variable Description", ""]
    for number, (name, unit) in enumerate(zip(names, ["s", "kNm", "kNm"], strict=True), 1):
        lines.append(f"{number:6}      {name:31}{unit:11}node {number}")
    lines += ["_" * 60, "Scale factors:", *map(str, scales), ""]
    (folder / "a.sel").write_bytes("\r\n".join(lines).encode("latin-1"))
    if form == "BINARY":
        (values / scales).T.astype("<i2").tofile(folder / "a.dat")
    else:
        np.savetxt(folder / "a.dat", values, "%14.5E")
    return folder / "a.sel", folder / "a.dat"


def bladed(folder, form="R*4", binary=True, stations=(0.0, 10.0)):
    """Station k of `Mx` holds k times the ASTM history."""
    values = np.array([[[k * x, -x] for k in range(1, len(stations) + 1)] for x in ASTM])
    values = values if stations else np.column_stack([ASTM, -ASTM])
    lines = ["FILE\ta.$41", f"FORMAT\t{form}", f"NDIMENS\t{values.ndim}"]
    lines += ["DIMENS\t" + "\t".join(map(str, values.shape[::-1])), "GENLAB\t'Loads'"]
    lines += ["VARIAB\t'Mx'", "  'Tip speed ratio'", "VARUNIT\tFL N"]
    if stations:
        lines += ["AXISLAB\t'Station'", "AXIUNIT\tL", "AXIMETH\t3"]
        lines += ["AXIVAL\t" + "\n ".join(map(str, stations))]
    lines += ["AXISLAB\t'Time'", "AXIUNIT\tT", "AXIMETH\t2", "MIN \t0.0", "STEP\t0.25"]
    (folder / "a.%41").write_text("\n".join([*lines, "NVARS\t0", "ULOADS 1 2", " 3 4", ""]))
    if binary:
        values.astype(f"<f{form[-1]}").tofile(folder / "a.$41")
    else:
        np.savetxt(folder / "a.$41", values.reshape(-1, 2), "%12.4E")
    return folder / "a.%41", folder / "a.$41"


def flex(folder, version=0, start=0, step=0.25, gain=1):
    values = (4 * np.column_stack([ASTM, 2 * ASTM])).astype("<i2")
    header = struct.pack("<ii60sii3iii", 0, 0, b"Run".ljust(60), 0, 0, 2, 1, 2, 0, version)
    header += struct.pack("<4f", start, step, 0.25, 0.25)
    (folder / "a.int").write_bytes(header + (values.T if version == 3 else values).tobytes())
    rows = [f"{i} {gain} 0 0 1 kNm {name} Moment" for i, name in [(1, "Mx"), (2, "My")]]
    titles = ["Sensor list", " No  forst  offset  korr. c  Volt  Unit  Navn  Beskrivelse"]
    (folder / "sensor").write_text("\n".join([*titles, *rows, "", ""]))
    return (folder / "a.int",)


def tdms(folder, *channels):
    """Each channel is a group, a name, values and properties. There are two segments."""
    nptdms = pytest.importorskip("nptdms")
    waveform = {"wf_increment": 0.25, "wf_start_offset": 0.0, "unit_string": "kNm"}
    channels = channels or [("Rig", "Ramp", 3 * TIME, waveform), ("Rig", "Mx", ASTM, waveform)]
    with nptdms.TdmsWriter(folder / "a.tdms") as writer:
        for part in (slice(4), slice(4, None)):
            objects = [nptdms.ChannelObject(g, n, x[part], p) for g, n, x, p in channels]
            writer.write_segment(objects)
    return (folder / "a.tdms",)


def parquet(folder):
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"Time (s)": TIME, "Note": "ok", "Mx": ASTM, "My": 2 * ASTM})
    frame.to_parquet(folder / "a.parquet", row_group_size=4)
    return (folder / "a.parquet",)


# How to write each kind, and the name of the channel that holds the ASTM history.
WRITERS = {
    "HAWC2 binary": (hawc2, "Mx"),
    "HAWC2 ASCII": (lambda folder: hawc2(folder, "ASCII"), "Mx"),
    "Bladed": (bladed, "0.0m-Mx"),
    "Bladed double": (lambda folder: bladed(folder, "R*8"), "0.0m-Mx"),
    "Bladed ASCII": (lambda folder: bladed(folder, binary=False), "0.0m-Mx"),
    "Bladed flat": (lambda folder: bladed(folder, stations=()), "Mx"),
    "Bladed flat ASCII": (lambda folder: bladed(folder, binary=False, stations=()), "Mx"),
    "Flex": (flex, "Mx"),
    "Flex 3": (lambda folder: flex(folder, 3), "Mx"),
    "TDMS": (tdms, "Mx"),
    "Parquet": (parquet, "Mx"),
}
each_kind = pytest.mark.parametrize(("write", "name"), WRITERS.values(), ids=WRITERS)


@each_kind
@pytest.mark.parametrize("packed", [False, True])
def test_every_format_gives_the_load_and_its_time(extra, folder, write, name, packed):
    paths = write(folder)
    if packed:
        for path in paths:
            Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes()))
            path.unlink()
        paths = [Path(f"{path}.gz") for path in paths]
    for path in paths:
        found = read_table(path, channels=[name])
        channel = found.channel(name)
        assert channel.load.tolist() == LOAD == fl.read_loads(path)[name].tolist()
        assert found.seconds(channel).tolist() == TIME.tolist()


@each_kind
@pytest.mark.parametrize("lost", [17, 21, 23])
def test_a_cut_is_never_silent(extra, folder, write, name, lost):
    path = write(folder)[-1]
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(ValueError, match=re.escape(path.name)):  # a warning is an error here
        fl.read_channel(path, name)


@pytest.mark.parametrize("write", [flex, tdms, parquet])
def test_the_size_limit_applies_to_the_values(extra, folder, write, monkeypatch):
    (path,) = write(folder)
    monkeypatch.setattr(source, "MOST_BYTES", 100)
    with pytest.raises(ValueError, match=r"the content .* over the limit"):
        recognise.reader_of(path).read(path, table.Options())


@pytest.mark.parametrize("name", ["hawc2", "bladed", "flex", "tdms", "parquet"])
def test_without_the_extra_the_error_gives_the_command(folder, name, monkeypatch):
    for write in (hawc2, bladed, flex):
        write(folder)
    (folder / "a.tdms").write_bytes(b"TDSm\x0e\0\0\0")
    (folder / "a.parquet").write_bytes(b"PAR1\x15\0")
    for module in [*sys.modules, "nptdms", "pyarrow", "weio"]:
        if module.partition(".")[0] in ("nptdms", "pyarrow", "weio"):
            monkeypatch.setitem(sys.modules, module, None)
    suffixes = {"hawc2": ["sel", "dat"], "bladed": ["%41", "$41"], "flex": ["int"]}
    for suffix in suffixes.get(name, [name]):
        with pytest.raises(ValueError, match=re.escape('pip install ".[formats]"')):
            fl.read_loads(folder / f"a.{suffix}")


@pytest.mark.parametrize("write", [hawc2, bladed, WRITERS["Bladed ASCII"][0]])
@pytest.mark.parametrize("order", [1, -1])
def test_a_missing_companion_is_named(folder, write, order):
    named, lost = write(folder)[::order]
    lost.unlink()
    with pytest.raises(ValueError, match=f"companion {re.escape(lost.name)}.* is missing"):
        fl.read_loads(named)


def test_hawc2_as_weio_writes_it(extra, folder):
    from weio.hawc2_dat_file import HAWC2DatFile

    results = HAWC2DatFile()
    results.data = np.column_stack([TIME, ASTM])
    results.info = {
        "attribute_names": ["Time", "Mx coo: tower"],
        "attribute_units": ["s", "kNm"],
        "attribute_descr": ["Time", "At the base"],
    }
    results.write(str(folder / "a.dat"))
    channel = fl.read_channel(folder / "a.sel")
    assert (channel.name, channel.unit, channel.load.tolist()) == ("Mx coo: tower", "kNm", LOAD)


def test_hawc2_channels_of_one_name_get_their_descriptions(folder):
    header, data = hawc2(folder, "ASCII", names=["Time", "Mx", "Mx"])
    header.rename(folder / "a.SEL")
    assert list(fl.read_loads(data)) == ["Time", "Mx: node 2", "Mx: node 3"]


def test_a_hawc2_run_that_stopped_early_is_read_with_a_warning(folder):
    header, data = hawc2(folder, "ASCII")
    data.write_text("".join(data.read_text().splitlines(keepends=True)[:5]))
    with pytest.warns(ReadWarning, match=r"promises 9 scans, but a\.dat has 5"):
        assert fl.read_channel(header, 2).load.tolist() == LOAD[:5]


@pytest.mark.parametrize("binary", [False, True])
def test_each_of_bladeds_stations_is_a_channel(extra, folder, binary):
    frame = fl.read_loads(bladed(folder, binary=binary, stations=(0.0, 10.0, 20.5))[1])
    for k, station in enumerate(["0.0m", "10.0m", "20.5m"], 1):
        assert frame[f"{station}-Mx"].tolist() == (k * ASTM).tolist()
    assert list(frame.attrs["units"].values()) == [*["Nm", "-"] * 3, "s"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("R*4", "I*4", "no real numbers"),
        ("'Time'\nAXIUNIT\tT", "'Wind speed'\nAXIUNIT\tL/T", "along 'Wind speed'"),
        ("2\t2\t9", "2\t2\t8", "promises 32 values"),
        ("2\t2\t9", "2\t2\t9000000000", "over the limit"),
    ],
)
def test_what_weio_would_misread_of_bladed_is_refused(extra, folder, old, new, cause):
    header, data = bladed(folder, binary=False)
    header.write_text(header.read_text().replace(old, new))
    with pytest.raises(ValueError, match=cause):
        fl.read_loads(data)


@pytest.mark.parametrize("step", [0.01, 0.025, 0.1])
def test_flex_has_one_time_for_each_sample(extra, folder, step):
    time = fl.read_channel(*flex(folder, start=0.02, step=step), "Mx").time
    assert time.tolist() == (0.02 + step * np.arange(9)).tolist()


def test_flex_says_what_its_sensor_list_lacks(extra, folder):
    (path,) = flex(folder, gain=2)
    with pytest.warns(ReadWarning, match="gains and offsets in sensor are not applied"):
        fl.read_loads(path)
    with pytest.raises(ValueError, match="Flex sensor list"):
        fl.read_loads(folder / "sensor")
    (folder / "sensor").unlink()
    with pytest.warns(ReadWarning, match="`sensor`.* is missing"):
        assert fl.read_channel(path, 2).load.tolist() == LOAD


def test_a_cut_in_the_header_of_a_tdms_segment_is_reported(folder):
    (path,) = tdms(folder)
    content = path.read_bytes()
    for kept in (2, 20, 40):
        path.write_bytes(content[: content.rindex(b"TDSm") + kept])
        with pytest.warns(ReadWarning, match="cut off"):
            assert fl.read_channel(path, "Mx").load.tolist() == LOAD[:4]


def test_each_tdms_group_has_its_own_time(folder):
    (path,) = tdms(
        folder,
        ("A", "Time", TIME, {}),
        ("A", "F", ASTM, {}),
        ("B", "Time", 2 * TIME, {}),
        ("B", "F", -ASTM, {}),
        ("C", "G", ASTM, {"wf_increment": 0.75}),
    )
    for name, factor in [("A/F", 1), ("B/F", 2), ("G", 3)]:
        found = read_table(path, channels=[name])
        assert found.seconds(found.channel(name)).tolist() == (factor * TIME).tolist()
    found = read_table(path)
    assert found.seconds(found.channel("B/F")).tolist() == (2 * TIME).tolist()


def test_parquet_keeps_stamps_text_and_gaps(extra, folder):
    stamps = pd.date_range("1970-01-01 01:00:10", periods=9, freq="250ms", tz="Europe/Berlin")
    frame = pd.DataFrame({"F": ASTM, "G": pd.array([None, *range(8)], "Int32")}, stamps)
    frame["Note"], frame["Lists"] = "ok", [[1, 2]] * 9
    frame.to_parquet(path := folder / "a.pq")
    with pytest.warns(ReadWarning, match="passed over 'Lists'"):
        found, whole = read_table(path, channels=["F"]), fl.read_loads(path)
    assert [column.name for column in found.columns if column.loaded] == ["F", "index"]
    assert found.seconds(found.channel("F")).tolist() == (10 + TIME).tolist()
    assert whole["index"][1] == "1970-01-01T00:00:10.250000"
    assert whole["Note"].tolist() == ["ok"] * 9
    assert whole["G"].isna().tolist() == [True] + [False] * 8


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"Sensor": list("abababab")}, "several sensors"),
        ({"Date": [f"2026-01-0{day}" for day in "12354678"]}, "backwards at row 5"),
        ({"At": pd.to_datetime([1, 2, 3, 5, 4, 6, 7, 8], unit="s")}, "backwards at row 5"),
    ],
)
def test_parquet_is_checked_for_being_one_series(extra, folder, other, cause):
    pd.DataFrame({"F": list(map(str, LOAD[:8])), **other}).to_parquet(folder / "a.parquet")
    with pytest.warns(ReadWarning, match=cause):
        assert fl.read_channel(folder / "a.parquet", "F").load.tolist() == LOAD[:8]


def archive(path, member="a.csv", content="1\n2\n"):
    with zipfile.ZipFile(path, "w") as file:
        file.writestr(member, content)


def tar(path):
    with tarfile.open(path, "w:gz") as file:
        file.addfile(tarfile.TarInfo("a.csv"), io.BytesIO())


def database(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("create table loads (x)")


def netcdf(path):
    with scipy.io.netcdf_file(path, "w") as file:
        file.createDimension("time", 9)


REFUSED = {
    "RPC III": b"FORMAT".ljust(32, b"\0") + b"BINARY".ljust(96, b"\0"),
    "old or encrypted Excel": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "HDF5": lambda path: pytest.importorskip("h5py").File(path, "w").close(),
    "netCDF": netcdf,
    "MDF": b"MDF     4.10    ",
    "UFF": b"    -1\n    58\nNONE\n 1.0 2.0\n 3.0 4.0\n    -1\n",
    "zip": archive,
    "ods": lambda p: archive(p, "mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
    "xlsb": lambda path: archive(path, "xl/workbook.bin"),
    "7z": b"7z\xbc\xaf\x27\x1c",
    "tar": tar,
    "bzip2": bz2.compress(b"1\n2\n"),
    "xz": lzma.compress(b"1\n2\n"),
    "pickle": pickle.dumps(LOAD),
    "SQLite": database,
    "PDF": lambda path: plt.figure().savefig(path, format="pdf"),
    "PNG": lambda path: plt.imsave(path, np.eye(2), format="png"),
    "JPEG": lambda path: plt.imsave(path, np.eye(2), format="jpeg"),
    "index of a TDMS": b"TDSh\x0e\0\0\0",
}


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.parametrize("suffix", [".csv", ".dat", ".mat"])
def test_other_formats_are_refused_by_name_with_a_remedy(tmp_path, name, suffix):
    path, content = tmp_path / f"a{suffix}", REFUSED[name]
    path.write_bytes(content) if isinstance(content, bytes) else content(path)
    with pytest.raises(ValueError, match=rf"this is .*{name}.*; \w+"):
        fl.read_loads(path)


@pytest.mark.parametrize("name", ["PAR1", "TDSm", "CDF", "MDF", "BZh", "FORMAT", "MAT-file"])
@pytest.mark.parametrize("suffix", [".dat", ".res", ".int", ".sel"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le"])
def test_text_is_not_taken_for_another_format(tmp_path, name, suffix, encoding):
    (path := tmp_path / f"a{suffix}").write_text(f"{name}\n" + "-1\n58\n" * 20, encoding)
    assert fl.read_channel(path).load.tolist() == [-1, 58] * 20


def test_the_manuals_example_adds_a_format(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[1] / "docs/files.md").read_text("utf-8")
    module = ModuleType("fatiguelib.readers.formats.logger")
    module.__package__ = "fatiguelib.readers.formats"
    exec(re.search(r"## Adding a format.*?```python\n(.*?)```", manual, re.S)[1], vars(module))
    monkeypatch.setattr(recognise, "FORMATS", (*recognise.FORMATS, module))
    content = b"LOG1" + struct.pack("<d", 0.25) + ASTM.astype("<f4").tobytes()
    (tmp_path / "a.log.gz").write_bytes(gzip.compress(content))
    found = read_table(tmp_path / "a.log.gz")
    assert found.channel().load.tolist() == LOAD
    assert found.seconds(found.channel()).tolist() == TIME.tolist()
