"""A design load basis of OpenFAST files, and what a user of pCrunch would write for it."""

import struct
from pathlib import Path

import numpy as np

RUNS = sorted((Path(__file__).parents[2] / "data/nrel5mw").glob("u*.npz"))
SLOPES = {"RootMyb1": 10, "RootMxb1": 10, "TwrBsMyt": 4, "TwrBsMxt": 4}

# It prints the mean of the files' equivalent loads, for each channel.
PCRUNCH = f"""
import sys
from pathlib import Path
from pCrunch import Crunch, FatigueParams, read

channels = {{name: FatigueParams(slope=m) for name, m in {SLOPES}.items()}}
files = sorted(map(str, Path(sys.argv[1]).glob("*.outb")))
crunch = Crunch([read(file) for file in files], fatigue_channels=channels, lean=True)
crunch.process_outputs(cores=int(sys.argv[2]))
print(*crunch.dels[list(channels)].mean())
"""


def write_outb(path, channels):
    """Write ten minutes at 20 Hz as OpenFAST does, in 16 bits."""
    values = np.column_stack(list(channels.values())).astype(np.float64)
    scale = np.float32(60_000 / (np.ptp(values, axis=0) + 1))
    offset = np.float32(-30_000 - scale * values.min(axis=0))
    labels = ["Time", *channels, "(s)", *["(kN-m)"] * len(channels)]
    parts = [
        struct.pack("<hiidd", 2, len(channels), len(values), 0, 0.05),
        scale.tobytes() + offset.tobytes() + struct.pack("<i", 5) + b"bench",
        "".join(label.ljust(10) for label in labels).encode(),
        np.round(values * scale + offset).astype("<i2").tobytes(),
    ]
    path.write_bytes(b"".join(parts))


def write_basis(folder, copies):
    """Write so many copies of each run, each from another start, in 48 channels."""
    rows = ["file,wind_speed"]
    for run in RUNS:
        loads = {name: load for name, load in np.load(run).items() if name != "Time"}
        loads |= {f"Other{k}": load for k, load in enumerate(3 * list(loads.values()))}
        for copy in range(copies):
            name, factor = f"{run.stem}_{copy}.outb", 1 + copy / 1000
            shifted = {key: factor * np.roll(x, 83 * copy) for key, x in loads.items()}
            write_outb(folder / name, shifted)
            rows.append(f"{name},{int(run.name[1:3])}")
    (folder / "cases.csv").write_text("\n".join(rows) + "\n")
    return folder / "cases.csv"
