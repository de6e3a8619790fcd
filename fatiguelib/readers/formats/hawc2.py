"""HAWC2's results: a ``.sel`` file describes the values in a ``.dat`` file."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ...checks import warn
from .. import text
from ..columns import fill, placeholder, to_load
from ..source import check_size, companion, copied, library, open_bytes, pair, suffix
from ..table import Column, Options, Table

_HEADER = re.compile(
    r"^ *Scans\s+Channels\s+Time.*\n\s*(\d+)\s+(\d+)\s+\S+\s+(ASCII|BINARY)", re.M | re.I
)


def recognises(path: Path, head: bytes) -> bool:
    """By the header, in this file or beside it."""
    if suffix(path) == ".dat" and (header := companion(path, ".sel")).is_file():
        with open_bytes(header) as file:
            return b"bhawc" not in file.readline(200).lower()  # BHawC writes plain text
    return suffix(path) == ".sel" and b"Scans" in head


def read(path: Path, options: Options) -> Table:
    """Read the pair, whichever of the two is named."""
    header, content, data = pair(path, ".sel", ".dat")
    content = "\n".join(content.splitlines())
    if not (found := _HEADER.search(content)):
        raise ValueError(f"{header.name} does not give HAWC2's scans, channels and format")
    scans, channels = int(found[1]), int(found[2])
    lines = content[found.start() :].split("\n")
    columns = _columns(lines[5 : 5 + channels])
    if len(columns) != channels:
        raise ValueError(f"{header.name} promises {channels} channels, but is cut short")
    if found[3].upper() == "ASCII":
        return _read_ascii(path, data, columns, scans, options)

    weio = library("weio.hawc2_dat_file", "HAWC2's binary results")
    check_size(8 * scans * channels, "the content")
    with copied(data, "run.dat") as copy:
        if (size := copy.stat().st_size) != 2 * scans * channels:
            promise = f"{scans} scans of {channels} channels in {2 * scans * channels} bytes"
            raise ValueError(f"{header.name} promises {promise}, but {data.name} has {size}")
        # weio counts on seven lines of title, and on the locale's encoding.
        copy.with_suffix(".sel").write_text("\n" * 7 + "\n".join(lines), "ascii", "replace")
        values = weio.HAWC2DatFile(str(copy)).data
    for i in to_load(columns, options):
        fill(columns[i], values[:, i])
    return Table(str(path), columns, about={"format": "HAWC2 binary"})


def _columns(lines: list[str]) -> list[Column]:
    """Each line has a number, a name, a unit and a description, in fixed places."""
    parts = [(line[12:43].strip(), line[43:54].strip(), line[54:]) for line in lines]
    names = Counter(name for name, _, _ in parts)
    columns = []
    for name, unit, description in parts:
        if not (unit or description) and "  " in name:  # a list that was narrowed by hand
            name, unit = re.split("  +", name)[:2]
        elif names[name] > 1:
            name = f"{name}: {' '.join(description.split())}"
        columns.append(placeholder(name, unit))
    return columns


def _read_ascii(
    path: Path, data: Path, named: list[Column], scans: int, options: Options
) -> Table:
    """Parse the values as any text is parsed, and hold them to the header."""
    numbers = [i + 1 for i in to_load(named, options)]
    layout = replace(options, delimiter=" ", names_row=0, time=None, channels=numbers)
    table = text.read(data, layout)
    if len(table.columns) != len(named):
        found = len(table.columns)
        raise ValueError(f"the header names {len(named)} channels, but there are {found}")
    rows = table.columns[0].values.size
    if rows != scans and not (options.first_row or options.last_row):
        fault = f"the header promises {scans} scans, but {data.name} has {rows}"
        warn(f"{path}: {fault}; if the run is whole, say so with --last-row {rows}")
    for column, label in zip(table.columns, named, strict=True):
        column.name, column.unit = label.name, label.unit
    table.about["format"] = "HAWC2 ASCII"
    return table
