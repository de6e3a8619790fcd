"""Made-up layouts, clocks and tables of cases, each with its right answer.

Run as a program, it prints the seeds that the installed fatiguelib gets right. That is how
`files/right_in_releases.json` was made, once with each release on the path.
"""

import json
import math
import sys
import tempfile
from contextlib import chdir
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

import pandas as pd
from click.testing import CliRunner

from fatiguelib.cli import main

LOAD = [0.5, 5.5, -2.5, 8.5, -5.5, 4.5, -1.5, 7.5, -3.5, 1.5, 0.5]


class Trial(NamedTuple):
    """A command, whose files are in the current folder, and some of the JSON that is right."""

    arguments: list[str]
    right: dict[str, float]


ABOVE = [
    ["Export of run 3"],
    ["Rig: 2"],
    ["06.05.2024", "09:00"],
    ["[Settings]", "Rig: north", "[Data]"],
    ["[Settings]", ",".join(f'"k{i}":"on"' for i in range(8)).join("{}"), "[End]", "[Data]"],
    ["[Header]", "Operator|A. N.|day shift|rig", "[Channels]"],
    ["Rate|20|Hz", "Gain|1.5|V"],
    ["# rig 3, 20 Hz"],
    ["Operator|A", ""],
    [f"Setting {i}|{i}" for i in range(30)],
]
BELOW = [["End of data"], ["Mean|3.2|1.5"], ["", "Max|8.5|9"], ["# closed"], ["95%|7.9|1"]]
TIMES = [
    lambda i: f"{i / 2:.1f}",
    str,
    lambda i: f"2024-03-05 10:00:{i:02}",
    lambda i: f"2024/3/5 {9 + (55 + i) // 60}:{(55 + i) % 60}:0",
    lambda i: f"5 Mar 2024 10:{i:02}",
    lambda i: f"2024-03-05 23:{55 + i}:00" if i < 5 else f"6 Mar 0:{i - 5}",
]


def layout(random):
    """A load of eleven samples, among titles, settings and summaries."""
    names = ["Time", "Force", random.choice(["Stroke", "101", "Gauge 2"])]
    units = ["s", "kN", "mm"]
    width, time = random.choice([2, 3, 3]), random.choice(TIMES[:2] * 2 + TIMES)
    head = random.choice(
        [
            [names],
            [names, units],
            [names, [f"[{unit}]" for unit in units]],
            [[f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]],
            [names, units, *[[f"Setting {c}: none"] * 3 for c in "abcdefghijklmnopqrstuv"]],
            [names, ["Min", "-5.5", "0"], ["Max", "8.5", "10"]],
        ]
    )
    rows = [*head, *([time(i), str(x), str(i * i % 7)] for i, x in enumerate(LOAD))]
    above = random.sample(ABOVE, random.choice([0, 1, 1, 2]))
    below = random.sample(BELOW, random.choice([0, 0, 1]))
    lines = [line for lines in above for line in lines]
    lines += ["|".join(row[:width]) for row in rows]
    lines += ["|".join(line.split("|")[:width]) for lines in below for line in lines]
    delimiter = random.choice(",,;\t")
    lines = [line.replace("|", delimiter) for line in lines]
    if random.random() < 0.2:  # as a spreadsheet saves a table that it took for one column
        quoted = ['"' + line.replace('"', '""') + '"' for line in lines]
        lines = [
            q if delimiter in line else line for q, line in zip(quoted, lines, strict=True)
        ]
    Path("a.csv").write_text("\n".join(lines) + "\n", "utf-8")
    return Trial(["count", "a.csv", "--channel", "Force"], {"samples": 11, "largest_range": 14})


SECONDS = {"s": 1, "ms": 1e-3, "min": 60, "h": 3600}
NAMES = ["Time", "t", "Zeit", "time", "timestamp", "Test_Time", "Elapsed time", "sim_time"]
NAMES += ["Step time", "Test", "Duration", "Messzeit", "Relative Time", "t_rel", "Laufdauer"]
FORMS = ["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%d.%m.%y %H:%M:%S"]
FORMS += [
    "%y-%m-%d %H:%M:%S",
    "%d/%m/%Y, %H:%M:%S",
    "%d %b %Y %H:%M:%S",
    "%m/%d/%y %I:%M:%S %p",
]
OTHERS = {  # columns that rise, and are no clock
    "CPU time (s)": 0.013,
    "Timestep": 7,
    "Index": 1,
    "Tp (s)": 0.1,
    "Energy_vs_Time": 25.5,
    "Lifetime used (%)": 0.3,
    "Cycle": 1,
}


def _clock_columns(random, seconds):
    """Return one of the ways in which files tell these times."""
    kind = random.choice(["unit", "unit", "bare", "bare", "stamps", "apart", "digits", "days"])
    if seconds[1] < 1:  # these stamps show whole seconds
        kind = random.choice(["unit", "bare"])
    if kind in ("unit", "bare"):
        start, name = random.choice([0, 0, 30, 43_200, 1.7e9]), random.choice(NAMES)
        unit = random.choice(list(SECONDS)) if kind == "unit" else "s"
        if kind == "unit":
            name = random.choice(["{} ({})", "{} [{}]", "{}_{}", "{}/{}"]).format(name, unit)
        return {name: [(start + t) / SECONDS[unit] for t in seconds]}
    first = datetime(2024, random.randint(1, 12), random.randint(1, 28), random.choice([9, 23]))
    stamps = [first + timedelta(seconds=t) for t in seconds]
    if kind == "days":
        return {"Time": [(s - datetime(1899, 12, 30)) / timedelta(days=1) for s in stamps]}
    if kind == "digits" and seconds[-1] > 60:  # within a minute, digits do count seconds
        form = random.choice(["%Y%m%d%H%M%S", "%H%M%S"])
        return {"Time": [stamp.strftime(form) for stamp in stamps]}
    form = random.choice(FORMS)
    if kind == "apart":
        date = [stamp.strftime(form.split()[0].strip(",")) for stamp in stamps]
        date = date if len(date[0]) > 2 else [f"{stamp:%d-%b-%Y}" for stamp in stamps]
        return {"Date": date, "Time": [f"{stamp:%H:%M:%S}" for stamp in stamps]}
    return {random.choice(["Time", "Date", "timestamp"]): [s.strftime(form) for s in stamps]}


def clock(random):
    """An evenly sampled load, with a clock or two, and other columns that rise."""
    step = random.choice([1 / 1024, 0.05, 0.5, 1, 30, 600, 10_800, 86_400])
    seconds = [step * i for i in range(len(LOAD))]
    columns = _clock_columns(random, seconds)
    if random.random() < 0.2:
        columns = {"Total time (s)": seconds} | columns
    for name in random.sample(list(OTHERS), random.choice([0, 1, 1, 2])):
        other = {name: [OTHERS[name] * (i + 1) for i in range(len(LOAD))]}
        columns = other | columns if random.random() < 0.3 else columns | other
    pd.DataFrame(columns | {"Force": LOAD}).to_csv("a.csv", index=False)
    arguments = ["count", "a.csv", "--channel", "Force", "--frequency", "1"]
    return Trial(arguments, {"n_eq": seconds[-1]})


HOURS = [
    "hours",
    "Hours (h)",
    "Hours (yearly)",
    "hours per year",
    "Hours (h/a)",
    "Annual hours",
]
HOURS += ["Hours (total)", "Hours [h/yr]"]
SPARE = {  # columns that change no number
    "note": lambda i, hours: "ok",
    "seed": lambda i, hours: i + 1,
    "Case": lambda i, hours: "production",
    "Load case": lambda i, hours: f"DLC{i}",
    "yaw": lambda i, hours: -8,
    "probability": lambda i, hours: round(hours / 8766, 3),
    "Probability (%)": lambda i, hours: round(hours / 87.66, 1),
}


def table(random):
    """Runs by their hours and an event, or runs by their wind speed, each of one cycle."""
    ranges = [100, 110, 120]
    for i, size in enumerate(ranges):
        Path(f"run{i}.csv").write_text(f"Time (s),A\n0,0\n1800,{size}\n3600,0\n")
    rows, options = [{"file": f"run{i}.csv"} for i in range(3)], []
    if random.random() < 0.3:
        edges = [math.exp(-math.pi / 4 * (speed / 8) ** 2) for speed in (5, 7, 9, 11)]
        repeats = [8766 * (edges[i] - edges[i + 1]) for i in range(3)]
        heading, cells = random.choice(["wind_speed", "Wind speed (m/s)", "wind"]), [6, 8, 10]
        options, spare = ["--mean-wind", "8"], list(SPARE)[:5]
    else:
        repeats = cells = random.choice([[2000, 2000, 2000], [7000, 12.5, 900]])
        heading, spare = random.choice(HOURS), list(SPARE)
    spare = random.sample(spare, random.choice([0, 1, 2]))
    for i, row in enumerate(rows):
        row |= {heading: cells[i]} | {name: SPARE[name](i, repeats[i]) for name in spare}
    if random.random() < 0.3:
        rows.append({"file": "event.csv", "occurrences": 1000})
        Path("event.csv").write_text("A\n0\n200\n0\n")
        ranges, repeats = [*ranges, 200], [*repeats, 1000]
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, *([str(row.get(name, "")) for name in names] for row in rows)]
    delimiter = random.choice([",", ",", ";", "\t", "left", "right"])
    if delimiter in ("left", "right"):
        pad = str.ljust if delimiter == "left" else str.rjust
        lines, delimiter = [[pad(cell, 18) for cell in line] for line in lines], " "
    title = random.choice(["", "", "Load cases of the tower\n", "# weights\n"])
    Path("cases.csv").write_text(title + "".join(delimiter.join(x) + "\n" for x in lines))
    damage = sum(n * size**3 for n, size in zip(repeats, ranges, strict=True)) / 1e12
    arguments = ["life", "cases.csv", "--m", "3", "--K", "1e12", *options]
    return Trial(arguments, {"life_years": 1 / damage})


KINDS = {"layout": layout, "clock": clock, "table": table}


def outcome(trial):
    """Return whether the command's answer is right, and what it says beside it."""
    done = CliRunner().invoke(main, [*trial.arguments, "--json"])
    if done.exit_code:
        return False, done.stderr
    found = json.loads(done.stdout)
    found = found[0] if isinstance(found, list) else found
    is_right = all(math.isclose(found[key], x, rel_tol=1e-3) for key, x in trial.right.items())
    return is_right, done.stderr


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        seeds = range(int(sys.argv[1]))
        right = {k: [s for s in seeds if outcome(KINDS[k](Random(s)))[0]] for k in KINDS}
    print(json.dumps(right))
