"""A known table in a random layout comes back equal, or the reader says so."""

import re
import warnings
from dataclasses import dataclass
from datetime import datetime, timedelta
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fatiguelib as fl
from fatiguelib.readers.text import fast
from fatiguelib.readers.text import lines as text_lines

START = datetime(2026, 3, 14, 23, 59, 50)
TIMES = {
    "none": None,
    "seconds": lambda i: f"{i / 20:.2f}",
    "count": str,
    "iso": lambda i: (START + timedelta(seconds=i)).isoformat(),
    "date and clock": lambda i: f"{START + timedelta(seconds=i):%d/%m/%Y %H:%M:%S}",
    "clock": lambda i: f"{START + timedelta(seconds=i):%H:%M:%S}",
}
NUMBERS = ["{!r}", "{:.2f}", "{:.4E}", "{:.0f}", "{:.17e}", "{:10.4f}", "{:g}"]
TITLES = [
    "Test 12 of blade A",
    "Run finished on 19-Oct-2018 at 10:15:16.",
    "# rig 3, 20 Hz",
    "% gain 1.5",
    "########",
    "==========",
    "",
    "2026-03-01",
    ("Rate", "20"),
    ("Operator:", "A"),
]
FOOTERS = ["End of data", "# closed", "Closed on 19-Oct-2018 at 10:15:16.", "", "----------"]
SUMMARIES = ["Mean", "Total", "Overall", "Std dev", "Max:"]
GAPS = ["NaN", "nan", "#N/A", "ERR", "NA", "True", "-", "1.2.3", "inf", "null", "1e"]
DAMAGE = ["gap", "short", "long", "cut", "comment", "header", "swap", "remark", "mark", "back"]


@dataclass
class Case:
    """A file, and what is known of it."""

    content: bytes
    column: int
    name: str | None
    load: list[float]
    damage: str | None
    row: int  # the one that is damaged


def make_case(random, damage=None):
    delimiter = random.choice([",", ", ", ";", "\t", " ", "    ", "|"])
    quote = random.choice(["", "", "", '"'])
    decimal = random.choice("..,") if quote or "," not in delimiter else "."
    time = TIMES[random.choice(list(TIMES))]
    channels, size = random.choice([1, 1, 2, 3, 7]), random.choice([9, 12, 40])
    closing = random.choice(["", "", "", delimiter]) if channels > 1 else ""
    form = random.choice(NUMBERS)

    def line(cells):
        return delimiter.join(f"{quote}{cell}{quote}" for cell in cells) + closing

    def values():
        return [form.format(random.gauss(50, 300)) for _ in range(channels)]

    written = [values() for _ in range(size)]
    rows = [([time(i)] if time else []) + cells for i, cells in enumerate(written)]
    rows = [[cell.replace(".", decimal) for cell in row] for row in rows]
    wanted = random.randrange(channels)
    column = wanted + bool(time)
    load = [float(cells[wanted]) for cells in written]

    names = ["Time"] * bool(time) + [f"F{j}" for j in range(channels)]
    units = ["(s)"] * bool(time) + ["(kN)"] * channels
    headings = random.choice([[], [names], [names], [names, units]])
    titles = random.sample(TITLES, random.choice([0, 0, 1, 3])) if headings else []
    above = [t if isinstance(t, str) else line(t) for t in titles] + list(map(line, headings))

    k, lines = random.randrange(2, size - 2), list(map(line, rows))
    cells, other = rows[k], {".": ",", ",": "."}[decimal]
    if damage == "gap" or (damage == "mark" and decimal in cells[column]):
        cells[column] = random.choice(GAPS) if damage == "gap" else f"12{other}5"
        lines[k] = line(cells)
    elif damage == "short" and len(cells) > 1:
        lines[k] = line(cells[1:])
    elif damage == "long" and len(cells) > 1:
        lines[k] = line([*cells[:1], "7", *cells[1:]])
    elif damage == "back" and time and headings:
        lines[k], lines[k + 1] = lines[k + 1], lines[k]
        k += 1
    elif damage == "cut" and len(cells) > 1:
        k = size - 1
        whole = delimiter.join(f"{quote}{cell}{quote}" for cell in rows[k][:-1])
        lines[k], load = whole[: random.randint(1, len(whole))], load[:-1]
    elif damage == "header" and headings:
        lines[k:k] = above
    elif damage == "swap" and headings and channels > 1:
        lines.insert(k, line(names[::-1]))
    elif damage in ("comment", "remark"):
        lines.insert(k, "# 5, 6" if damage == "comment" else line(["Mean", *cells[1:]]))

    below = []
    if damage != "cut":
        below = random.sample(FOOTERS, random.choice([0, 0, 1, 2]))
        if len(names) > 1:
            labels = random.sample(SUMMARIES, random.choice([0, 0, 1, 2]))
            below[:0] = [line([label, *rows[0][1:]]) for label in labels]
    end = random.choice(["\n", "\n", "\r\n", "\r"])
    text = end.join(above + lines + below) + end * (damage != "cut")
    content = text.encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    name = names[column] if headings else None
    return Case(content, column + 1, name, load, damage, len(above) + k + 1)


def read(path, case, random):
    """Return the channel or the error, and the warnings. Both paths of the parser are tried."""
    path.write_bytes(case.content)
    with (
        patch.object(fast, "FEW", random.choice([0, 0, 4000])),
        patch.object(text_lines, "BLOCK", random.choice([900, 2**21])),
        warnings.catch_warnings(record=True, action="always") as said,
    ):
        try:
            result = fl.read_channel(path, case.column)
        except ValueError as error:
            result = error
    return result, " ".join(str(warning.message) for warning in said)


def check_sound(path, random):
    case = make_case(random)
    channel, _ = read(path, case, random)
    if isinstance(channel, ValueError):
        assert re.search("give --de", str(channel)), case
    else:
        assert channel.load.tolist() == case.load, case
        assert case.name in (None, channel.name), case


def check_damaged(path, random):
    case = make_case(random, random.choice(DAMAGE))
    channel, said = read(path, case, random)
    if not isinstance(channel, ValueError) and channel.load.tolist() != case.load:
        assert re.search(rf"rows? {case.row}\b", said), case


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("random") / "load.txt"


@given(st.randoms(use_true_random=True))
def test_titles_and_footers_change_nothing(path, random):
    check_sound(path, random)


@given(st.randoms(use_true_random=True))
def test_damage_is_refused_or_harmless_or_named_by_its_row(path, random):
    check_damaged(path, random)
