"""Which reader is a file for? A format that we know, but do not read, is refused by name."""

import re
from pathlib import Path
from typing import Any

from . import text
from .formats import arrays, bladed, flex, hawc2, matlab, outb, parquet, tdms, workbook
from .source import companion, open_bytes, suffix

HEAD = 4096  # the bytes of a file, once unpacked, that `recognises` is given

# The first that recognises a file reads it.
FORMATS = (bladed, hawc2, arrays, workbook, matlab, outb, flex, tdms, parquet, *text.FORMATS)

_EXPORT = "export the channels as CSV"
_UNPACK = "unpack it first, or pack one file with gzip"

# What we know but do not read: a pattern for its first bytes, its name, and a remedy.
REFUSED = (
    (rb"FORMAT[\0 ]{26}(BINARY|ASCII)", "an RPC III file", f"{_EXPORT}, with pyRPC3"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted Excel file", "save it as plain xlsx"),
    (rb"\x89HDF", "an HDF5 or netCDF-4 file", f"{_EXPORT} or npz, with h5py or xarray"),
    (rb"CDF[\1\2\5]", "a netCDF file", f"{_EXPORT} or npz, with xarray"),
    (rb"(MDF     |UnFinMF )\d\.\d", "an ASAM MDF file", f"{_EXPORT}, with asammdf"),
    (rb" {4}-1 *\r?\n +\d+(b| *\r?\n).*[A-Za-z]{4}", "a UFF file", f"{_EXPORT}, with pyuff"),
    (rb".*\nNPTS *=[ \d]+, *DT *=", "a PEER record", "save its values in one column"),
    (rb"\|CF,\d,", "an imc FAMOS file", _EXPORT),
    (rb"MULTI_STREAM_FILE", "a Dewesoft file", _EXPORT),
    (rb'"TOB[123]"', "a binary Campbell file", "convert it to TOA5"),
    (rb"TDSh", "the index of a TDMS file", "name the .tdms file beside it"),
    (rb"[^\n]*\n\s*No\s+forst\s+offset", "a Flex sensor list", "name the .int or .res file"),
    (rb"ARROW1\0", "an Arrow or Feather file", "save it as Parquet"),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"\x80[\2-\5]", "a Python pickle", "loading one can run code, so save CSV or npz"),
    (rb"PK.{28}mimetype.*opendocument", "an OpenDocument file (ods)", "save it as xlsx"),
    (rb"PK(\x03\x04|\x05\x06)", "a zip archive, but neither xlsx nor npz", _UNPACK),
    (rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    (rb"BZh\d1AY&SY", "packed with bzip2 (bz2)", _UNPACK),
    (rb"\xfd7zXZ", "packed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"\x1f\x8b", "packed with gzip twice", _UNPACK),
    (rb"RIFF....WAVE", "a WAV file", f"{_EXPORT} or npy, with scipy.io.wavfile"),
    (rb"%PDF-\d", "a PDF document", "name the file that holds its numbers"),
    (rb"\x89PNG", "a PNG image", "name the file that holds its numbers"),
    (rb"\xff\xd8\xff", "a JPEG image", "name the file that holds its numbers"),
    (rb"GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP", "an image", "name the file of its numbers"),
)


def reader_of(path: Path) -> Any:
    """Return the format that reads this file, or refuse the file by the name of its format."""
    with open_bytes(path) as file:
        head = file.read(HEAD)
    if not head:
        raise ValueError("the file is empty")
    for reader in FORMATS:
        if reader.recognises(path, head):
            return reader
    for pattern, name, remedy in REFUSED:
        if re.match(pattern, head, re.DOTALL):
            raise ValueError(f"this is {name}; {remedy}")
    if suffix(path) == ".dat" and _is_binary(head):
        raise ValueError(
            "this is neither text nor a format that fatiguelib reads; if it is from HAWC2, "
            f"its companion {companion(path, '.sel').name} is missing"
        )
    return text


def _is_binary(head: bytes) -> bool:
    """UTF-16 has zeros too, but its other bytes are mostly letters and digits."""
    others = head.replace(b"\0", b"")
    letters = re.findall(rb"[\s -~]", others)
    has_mark = head.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"))
    return b"\0" in head and not has_mark and len(letters) <= 0.7 * len(others)
