"""Workbooks, NumPy and MATLAB files, and the output of FAST."""

import datetime
import gzip
import re
import struct
import tracemalloc
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import fatiguelib as fl
from fatiguelib.readers import read_table, source
from fatiguelib.readers.table import ReadWarning
from support.models.examples import ASTM, DATA

TIME = np.arange(9) / 4
SAMPLE = DATA / "nrel5mw/formats/u12_20s"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)


def matlab_7_3(path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w", userblock_size=512) as file:
        file["run/load"], file["name"] = ASTM[None, :], np.array([[97], [98]], np.uint16)
        file["run/load"].attrs["MATLAB_class"] = np.bytes_("double")
        file["name"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")


def outb(path, kind):
    """Write the ASTM history as FAST does."""
    letters = 12 if kind == 4 else 10
    parts = [struct.pack("<h", kind), struct.pack("<h", letters) * (kind == 4)]
    parts += [struct.pack("<iidd", 1, 9, *((400, -50) if kind == 1 else (0, 0.25)))]
    parts += [struct.pack("<ff", 1000, 7) * (kind != 3), struct.pack("<i", 4), b"demo"]
    parts += [word.ljust(letters) for word in (b"Time", b"RootMyb1", b"(s)", b"(kN\xb7m)")]
    parts += [(400 * TIME - 50).astype("<i4").tobytes() * (kind == 1)]
    parts += [(ASTM if kind == 3 else (1000 * ASTM + 7).astype("<i2")).tobytes()]
    path.write_bytes(b"".join(parts))


START = datetime.datetime(2026, 1, 1)
STAMPED = [
    [None, START + datetime.timedelta(seconds=t), x] for t, x in zip(TIME, ASTM, strict=True)
]
WRITERS = {
    "vector.npy": lambda p: np.save(p, ASTM.astype(">i2")),
    "row.npy": lambda p: np.save(p, ASTM[None, :]),
    "columns.npy": lambda p: np.save(p, np.column_stack([TIME, ASTM])),
    "fields.npy": lambda p: np.save(p, np.rec.fromarrays([TIME, ASTM], names="time,load")),
    "named.npz": lambda p: np.savez_compressed(p, load=ASTM, time=TIME, rate=4, note="abc"),
    "v4.mat": lambda p: scipy.io.savemat(p, {"load": ASTM}, format="4"),
    "v5.mat": lambda p: scipy.io.savemat(
        p, {"t": TIME, "load": ASTM, "rate": 4, "note": "abc"}
    ),
    "struct.mat": lambda p: scipy.io.savemat(p, {"run": {"load": ASTM}}, do_compression=True),
    "v7.3.mat": matlab_7_3,
    "book.xlsx": lambda p: workbook(
        p, Notes=[["Rig 3"]], Data=[["Test 1"], [], [None, "Time", "F"], *STAMPED]
    ),
    "text.xlsx": lambda p: workbook(
        p, Data=[["F"], *([f"{x:.1f}".replace(".", ",")] for x in ASTM)]
    ),
    **{f"id{kind}.outb": lambda p, kind=kind: outb(p, kind) for kind in (1, 2, 3, 4)},
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_numbers(tmp_path, name):
    WRITERS[name](tmp_path / name)
    channel = fl.read_channel(tmp_path / name)
    assert channel.load.tolist() == ASTM.tolist()
    if name.endswith("outb"):
        assert (channel.name, channel.unit, channel.time.tolist()) == (
            "RootMyb1",
            "kN·m",
            TIME.tolist(),
        )


@pytest.mark.parametrize("name", WRITERS)
def test_a_truncated_file_is_refused(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path)
    content = path.read_bytes()
    for length in (1, 5, 20, len(content) // 2 + 1, len(content) - 9):
        path.write_bytes(content[:length])
        with pytest.raises(ValueError, match=name):
            fl.read_loads(path)


def test_openfast_text_and_binary_agree():
    text, binary = (fl.read_loads(SAMPLE.with_suffix(suffix)) for suffix in (".out", ".outb"))
    assert text.shape == (401, 13) and text.attrs == binary.attrs
    assert ((text - binary).abs().max() <= 5e-4 * text.abs().max()).all()
    assert text["RootMyb1"][1] == 1.082e4


def test_old_fast_text(tmp_path):
    (tmp_path / "a.out").write_bytes(
        b"\r\nMade by FAST (v6.01, 12-Aug-2005) on 01-Jan-2006.\r\n\r\n"
        b'"Test #1, 2 blades"\r\n\r\n\r\n    Time  RootMyb1\r\n   (sec)    (kN\xb7m)\r\n'
        b"   0.000  1.500E+03\r\n   0.050 -2.000E+02\r\n"
    )
    channel = fl.read_channel(tmp_path / "a.out")
    assert (channel.name, channel.unit, channel.load.tolist()) == (
        "RootMyb1",
        "kN·m",
        [1500, -200],
    )


@pytest.mark.parametrize("at", [4, 8, 124])  # channels, steps, length of the description
@pytest.mark.parametrize("lie", [0, 2, 2**31 - 1, -1])
def test_a_lying_outb_header_is_refused(tmp_path, at, lie):
    content = bytearray(SAMPLE.with_suffix(".outb").read_bytes())
    struct.pack_into("<i", content, at, lie)
    (tmp_path / "a.outb").write_bytes(content)
    with pytest.raises(ValueError, match="header promises"):
        fl.read_loads(tmp_path / "a.outb")


def test_a_lying_npy_header_is_refused(tmp_path):
    path = tmp_path / "a.npy"
    np.save(path, ASTM)
    path.write_bytes(path.read_bytes().replace(b"(9,), }" + b" " * 12, b"(9000000000000,), }"))
    with pytest.raises(ValueError, match="header promises"):
        fl.read_loads(path)


def test_pickles_are_not_loaded(tmp_path):
    np.savez(tmp_path / "a.npz", load=np.array([1, {}], dtype=object))
    with pytest.raises(ValueError, match="pickled"):
        fl.read_loads(tmp_path / "a.npz")


def test_the_size_limit_applies_to_the_unpacked_content(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 10_000)
    np.savez_compressed(tmp_path / "a.npz", load=np.zeros(10_000))
    with pytest.raises(ValueError, match=r"the content is .* over the limit"):
        fl.read_loads(tmp_path / "a.npz")


def test_two_sheets_of_numbers_need_a_choice(tmp_path):
    workbook(tmp_path / "a.xlsx", A=[[1], [2]], B=[["F"], [1.234], ["#N/A"], [5]])
    with pytest.raises(ValueError, match="which --sheet to read: 'A', 'B'"):
        fl.read_loads(tmp_path / "a.xlsx")
    assert fl.read_loads(tmp_path / "a.xlsx", sheet="B")["F"].tolist() == [1.234, "#N/A", 5]


def test_channels_of_different_lengths_are_each_whole(tmp_path):
    np.savez(tmp_path / "a.npz", long=ASTM, short=ASTM[:4])
    assert fl.read_channel(tmp_path / "a.npz", "short").load.tolist() == ASTM[:4].tolist()


def peak_memory(function, *arguments):
    tracemalloc.start()
    try:
        function(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_may_be_gzipped(tmp_path, name):
    WRITERS[name](tmp_path / name)
    packed = tmp_path / f"{name}.gz"
    packed.write_bytes(gzip.compress((tmp_path / name).read_bytes()))
    assert fl.read_channel(packed).load.tolist() == ASTM.tolist()
    packed.write_bytes(packed.read_bytes()[:-12])
    with pytest.raises(ValueError, match=name):
        fl.read_channel(packed)


@pytest.mark.parametrize("start", [b"\x93NUMPY", b"one long line"])
def test_the_size_that_gzip_claims_is_not_trusted(tmp_path, monkeypatch, start):
    monkeypatch.setattr(source, "MOST_BYTES", 100_000)
    # A gzip file ends with the size of its last member alone.
    packed = gzip.compress(start + b"1" * 20_000_000) + gzip.compress(b"")
    (tmp_path / "a.gz").write_bytes(packed)

    def refuse():
        with pytest.raises(ValueError, match="over the limit"):
            fl.read_loads(tmp_path / "a.gz")

    assert peak_memory(refuse) < 10_000_000


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
@pytest.mark.parametrize("spare", [b"\0" * 16, b"\x7f" * 3, b"\x7f" * 1001])
def test_bytes_after_an_outb_record_are_passed_over(tmp_path, kind, spare):
    outb(path := tmp_path / "a.outb", kind)
    path.write_bytes(path.read_bytes() + spare)
    with pytest.warns(ReadWarning, match=f"passed over {len(spare)} bytes after"):
        assert fl.read_channel(path).load.tolist() == ASTM.tolist()


def test_one_channel_of_an_outb_file_is_loaded_alone():
    whole = fl.read_loads(path := SAMPLE.with_suffix(".outb"))
    for number, name in enumerate(whole, 1):
        for wanted in (number, str(number), name.upper()):
            one = read_table(path, channels=[wanted])
            assert one.find(wanted).values.tolist() == whole[name].tolist()
            assert {c.name for c in one.columns if c.loaded} == {"Time", name}


def test_one_array_of_an_archive_takes_the_memory_of_one(tmp_path):
    arrays = {f"a{i}": np.cos(np.arange(20_000) + i) for i in range(50)}
    np.savez(path := tmp_path / "a.npz", pair=np.eye(9, 2), **arrays)
    assert fl.read_channel(path, 10).load.tolist() == arrays["a7"].tolist()
    assert fl.read_channel(path, "pair_2").load.tolist() == np.eye(9)[1].tolist()
    assert peak_memory(fl.read_channel, path, "a7") < path.stat().st_size / 4


def test_rows_cannot_be_chosen_in_a_binary_file():
    with pytest.raises(ValueError, match="--start"):
        fl.read_loads(SAMPLE.with_suffix(".outb"), first_row=5)


def element(kind, content):
    """One data element of a MATLAB 5 file."""
    return struct.pack("<II", kind, len(content)) + content + b"\0" * (-len(content) % 8)


def matlab_object(name, of_class):
    """A string, datetime or table as MATLAB saves it: six integers that point elsewhere."""
    pointer = element(6, struct.pack("<II", 13, 0)) + element(5, struct.pack("<ii", 6, 1))
    pointer += element(1, b"") + element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))
    words = b"".join(element(1, word) for word in (name, b"MCOS", of_class))
    return element(14, element(6, struct.pack("<II", 17, 0)) + words + element(14, pointer))


@pytest.mark.parametrize("packed", [False, True])
def test_matlab_objects_do_not_cost_the_numbers(tmp_path, packed):
    scipy.io.savemat(path := tmp_path / "a.mat", {"load": ASTM})
    content = path.read_bytes()
    objects = [matlab_object(kind[:1], kind) for kind in (b"string", b"datetime", b"table")]
    if packed:
        objects = [struct.pack("<II", 15, len(z)) + z for z in map(zlib.compress, objects)]
    path.write_bytes(content[:128] + objects[0] + content[128:] + b"".join(objects[1:]))
    with pytest.warns(ReadWarning, match="passed over .*string, datetime, table") as caught:
        assert fl.read_channel(path).load.tolist() == ASTM.tolist()
    assert len(caught) == 1


@pytest.mark.parametrize(
    "other",
    [
        np.array([{"gain": 2.0}, np.arange(3.0)], dtype=object),
        np.array([np.arange(3.0), {"gain": 2.0}], dtype=object),
        scipy.sparse.eye(30_000, format="csc"),  # 6.7 GiB if it were dense
    ],
    ids=["struct and vector", "vector and struct", "sparse"],
)
@pytest.mark.parametrize("nested", [False, True])
def test_cells_and_sparse_matrices_are_passed_over(tmp_path, other, nested):
    variables = {"other": other, "load": ASTM}
    scipy.io.savemat(path := tmp_path / "a.mat", {"run": variables} if nested else variables)
    with pytest.warns(ReadWarning, match=r"passed over '(run\.)?other'"):
        assert fl.read_channel(path).load.tolist() == ASTM.tolist()


def test_a_struct_is_held_to_the_limit_before_it_is_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 10_000)
    variables = {"run": {"load": np.zeros(10_000)}}
    scipy.io.savemat(tmp_path / "a.mat", variables, do_compression=True)
    monkeypatch.delattr(scipy.io, "loadmat")
    with pytest.raises(ValueError, match=r"the content is .* over the limit"):
        fl.read_loads(tmp_path / "a.mat")


def simulink_7(path):
    signals = np.array([(ASTM, "F"), (2 * ASTM, "M")], [("values", "O"), ("label", "O")])
    scipy.io.savemat(path, {"out": {"time": TIME, "signals": signals, "blockName": "Scope"}})


def simulink_7_3(path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in {"out/time": TIME, "#refs#/a": ASTM, "#refs#/b": 2 * ASTM}.items():
            file[name] = values[None, :]
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        signals = [[file["#refs#/a"].ref], [file["#refs#/b"].ref]]
        file.create_dataset("out/signals/values", data=signals, dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")


@pytest.mark.parametrize("write", [simulink_7, simulink_7_3])
def test_simulinks_time_is_never_the_default_channel(tmp_path, write):
    write(path := tmp_path / "a.mat")
    with pytest.raises(ValueError, match=r"which --channel.*signals_1.*signals_2"):
        fl.read_channel(path)
    second = fl.read_channel(path, "out.signals_2.values")
    assert (second.load.tolist(), second.time.tolist()) == ((2 * ASTM).tolist(), TIME.tolist())


def test_a_mat_file_saved_as_ascii_is_text(tmp_path):
    np.savetxt(tmp_path / "a.mat", np.column_stack([TIME, ASTM]), "%16.7e", delimiter="")
    assert fl.read_channel(tmp_path / "a.mat").load.tolist() == ASTM.tolist()


@pytest.mark.parametrize("decimal", [",", None])
def test_the_decimal_mark_applies_to_text_cells_only(tmp_path, decimal):
    workbook(tmp_path / "a.xlsx", A=[["F"], [1.5], ["2,5"], [1.234], [1000], ["-0,25"]])
    load = fl.read_channel(tmp_path / "a.xlsx", decimal=decimal).load
    assert load.tolist() == [1.5, 2.5, 1.234, 1000, -0.25]


@pytest.mark.parametrize(
    "rows",
    [
        [["Time", "F"], [0, "=1+1"], [1, "=2+2"], [2, "=1+2"]],
        [["Time", "F"], [0, 2], [1, "=2+2"], [2, 3]],
        [["F"], [2], ["=2+2"], [3]],
        [["F"], ["=1+1"], ["=2+2"], ["=1+2"]],
    ],
)
@pytest.mark.filterwarnings("ignore:.*passed over")
def test_a_formula_with_no_saved_value_is_refused(tmp_path, rows):
    workbook(tmp_path / "a.xlsx", A=rows)
    with pytest.raises(ValueError, match=r"row [23], .* recalculate and save"):
        fl.read_channel(tmp_path / "a.xlsx", "F")


def test_formulas_give_their_saved_values_and_spoil_no_other_channel(tmp_path):
    rows = [["F", "G"], *([x, f"=2*A{row}"] for row, x in enumerate(ASTM, 2))]
    workbook(tmp_path / "a.xlsx", A=rows)
    with pytest.warns(ReadWarning, match="recalculate and save"):
        assert fl.read_channel(tmp_path / "a.xlsx", "F").load.tolist() == ASTM.tolist()
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>7</v>", old.read(name)))
    assert fl.read_channel(tmp_path / "b.xlsx", "G").load.tolist() == [7] * 9


def test_an_outb_channel_that_openfast_could_not_compute_is_refused(tmp_path):
    outb(path := tmp_path / "a.outb", 3)
    path.write_bytes(path.read_bytes().replace(b"(kN\xb7m) ", b"INVALID"))
    with pytest.raises(ValueError, match="INVALID"):
        fl.read_channel(path)
