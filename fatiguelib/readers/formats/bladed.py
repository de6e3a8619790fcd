"""Bladed's results, through weio: a ``.%nn`` file describes the values in a ``.$nn`` file."""

import math
import re
from pathlib import Path

import numpy as np

from ...checks import warn
from ..columns import fill, placeholder, to_load
from ..source import check_size, copied, library, pair, suffix
from ..table import Options, Table


def recognises(path: Path, head: bytes) -> bool:
    """By the suffix, which is also that of a run's project and messages."""
    return bool(re.fullmatch(r"\.[$%](\d+|pj|me|te|ve)", suffix(path)))


def read(path: Path, options: Options) -> Table:
    """Read the pair, whichever is named. Each variable at each station is a channel."""
    number = suffix(path)[2:]
    if not number.isdecimal():
        raise ValueError("this describes a Bladed run; name a file of results, such as .$41")
    header, content, data = pair(path, f".%{number}", f".${number}")
    weio = library("weio.bladed_out_file", "Bladed")
    entries = _entries(content)
    shape = [int(word) for word in dict(entries).get("DIMENS", "").split()]
    if len(shape) not in (2, 3) or dict(entries).get("FORMAT") not in ("R*4", "R*8"):
        raise ValueError(f"{header.name} describes no real numbers in two or three dimensions")
    if dict(entries).get("AXIUNIT", "T") != "T":  # that of the last axis
        raise ValueError(f"its values run along {dict(entries).get('AXISLAB')}, not along time")
    check_size(8 * math.prod(shape), "the content")

    # weio takes a path for a pattern, and an entry for two lines at most: it gets plain copies.
    with copied(data, "run.$01") as copy:
        if weio.isBinary(copy):
            found = copy.stat().st_size / int(dict(entries)["FORMAT"][-1])
        else:
            found = _count_words(copy, data)
        if found != math.prod(shape):
            promise = f"{header.name} promises {math.prod(shape)} values"
            raise ValueError(f"{promise}, but {data.name} has {found:.0f}")
        lines = "".join(f"{key} {value}\n" for key, value in entries)
        copy.with_suffix(".%01").write_text(f"GENLAB 'run'\n{lines}", errors="replace")
        (results,) = weio.BladedFile(str(copy)).dataSets.values()
    values = results["data"].reshape(shape[-1], -1)
    if np.isnan(values[:, -1]).all() and len(shape) == 3:  # weio's answer to a bad cell
        raise ValueError(f"{data.name} holds something that is not a number")

    columns = list(map(placeholder, results["sensors"], results["units"]))
    has_time = len(columns) > math.prod(shape[:-1])
    if has_time:  # it goes last, so that the channels have their numbers in the file
        columns, values = [*columns[1:], columns[0]], np.roll(values, -1, axis=1)
    for i in to_load(columns, options):
        fill(columns[i], values[:, i])
    time = len(columns) if has_time else None
    return Table(str(path), columns, about={"format": "Bladed"}, time=time)


def _entries(content: str) -> list[tuple[str, str]]:
    """Return the keys and values that describe the data, each value on one line."""
    keys = r"FORMAT|N?DIMENS|GENLAB|VAR(?:IAB|UNIT)|AXI[A-Z]+|MIN|STEP|NVARS|ULOADS|MAXTIME"
    _, *parts = re.split(rf"^({keys}|CONTENT|CONFIG)\s", content, flags=re.M)
    entries = []
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        if key in ("NVARS", "ULOADS", "MAXTIME"):  # statistics follow
            break
        if key in ("FORMAT", "NDIMENS", "DIMENS", "AXIUNIT", "MIN", "STEP"):
            value = value.strip().partition("\n")[0]
        if key == "VARUNIT":  # force is F; N is no unit, and must not pass for newtons
            value = re.sub(r"\bN\b", "-", value)
        entries.append((key, " ".join(value.split())))
    return entries


def _count_words(copy: Path, data: Path) -> int:
    words, line = 0, b""
    with copy.open("rb") as file:
        for line in file:
            words += len(line.split())
    if not line[-1:].isspace():
        warn(f"{data}: the last row has no line end, and may be cut off; copy the file anew")
    return words
