"""Print the tables of docs/performance.md. Name some sections to run only those."""

import compileall
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from basis import PCRUNCH, SLOPES, write_basis
from loads import LOADS, smooth, white
from peers import PEERS, call_pylife, read_pylife
from processes import PANDAS_AND_PYLIFE, long_file, measure, noise_file, wide_file

import fatiguelib as fl

N = 10**7
TWO = {name: LOADS[name] for name in ("white noise", "smooth")}


def race(*calls, rounds=7):
    """Return the best time of each call. They take turns, so a busy spell hits them all."""
    best = np.full(len(calls), np.inf)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            start = time.perf_counter()
            result = call()
            best[i] = min(best[i], time.perf_counter() - start)
            del result
    return best


def table(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        cells = (f"{cell:.1f}" if isinstance(cell, float) else cell for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def same_cycles(ranges, counts, ours):
    def halves(ranges, counts):
        return np.sort(np.repeat(ranges, np.round(2 * np.asarray(counts)).astype(int)))

    a, b = halves(ranges, counts), halves(ours.range, ours.count)
    return a.size == b.size and np.allclose(a, b, rtol=1e-12, atol=0)


def peers():
    def row(name, call, read):
        ratios = []
        for load in (make(N // 10) for make in TWO.values()):
            theirs, ours = race(partial(call, load), partial(fl.count_rainflow, load), rounds=3)
            ratios.append(theirs / ours)
        loads = {kind: LOADS[kind](20_000) for kind in (*TWO, "quantised")}
        wrong = [
            k for k, x in loads.items() if not same_cycles(*read(call(x)), fl.count_rainflow(x))
        ]
        return name, *ratios, f"no: {', '.join(wrong)}" if wrong else "yes"

    rows = (row(name, *peer) for name, peer in PEERS.items())
    table(
        "Time over that of count_rainflow, 1e6 samples", ["Package", *TWO, "Same cycles"], rows
    )


def pylife():
    def row(name, records):
        def each(count):
            return lambda: [count(record) and None for record in records]

        theirs, ours = race(each(call_pylife), each(fl.count_rainflow)) * 1e9 / records.size
        return name, theirs, ours, theirs / ours

    def rows():
        for name, make in LOADS.items():
            yield row(name, make(N)[None])
        for name, make in TWO.items():
            yield row(f"{name}, 833 records of 12,000", make(833 * 12_000).reshape(833, -1))

    header = ["Load", "pyLife (ns per sample)", "fatiguelib", "Ratio"]
    table("count_rainflow against pyLife, 1e7 samples", header, rows())


def damage():
    curves = {
        "m = 8": (fl.SNCurve(8), lambda s: s**8),
        "m = 3 and 5": (fl.SNCurve(3, knee=1, m2=5), lambda s: s ** np.where(s < 1, 5, 3)),
        "m = 3.5": (fl.SNCurve(3.5), lambda s: s**3.5),
    }

    def row(name, load, slopes):
        curve, of_one_cycle = curves[slopes]

        def with_pylife():
            ranges, counts = read_pylife(call_pylife(load))
            return np.sum(counts * of_one_cycle(ranges))

        cycles = fl.count_rainflow(load)
        in_segments = partial(fl.count_segments, np.split(load, 10), [curve])
        if not np.isclose(in_segments().damage[0], with_pylife(), 1e-9):
            sys.exit(f"{name}, {slopes}: the two damages differ")
        with ThreadPoolExecutor(2) as threads:
            theirs, one, two, count, miner, equivalent = race(
                with_pylife,
                in_segments,
                partial(in_segments, executor=threads),
                partial(fl.count_rainflow, load),
                partial(fl.miner_damage, cycles, curve),
                partial(fl.equivalent_load, cycles, curve.m),
            )
        sums = f"{miner / count:.2f}", f"{equivalent / count:.2f}"
        return name, slopes, theirs / one, theirs / two, *sums

    header = ["Load", "Curve", "One thread", "Two threads", "miner_damage", "equivalent_load"]
    title = "From 1e7 samples to a damage: pyLife over count_segments; each sum over the count"
    rows = (row(name, make(N), slopes) for slopes in curves for name, make in TWO.items())
    table(title, header, rows)


def bound():
    def row(name, load):
        ours, sort = race(partial(fl.count_crossing_consistent, load), partial(np.sort, load))
        return name, ours / sort

    rows = (row(name, make(N)) for name, make in TWO.items())
    table("count_crossing_consistent, 1e7 samples", ["Load", "Time over np.sort"], rows)


def scaling():
    levels = np.linspace(-3, 3, 64)
    methods = {
        **fl.METHODS,
        "level crossings": partial(fl.count_level_crossings, levels=levels),
    }
    loads = [white(10 * N), smooth(10 * N)]

    def growth(count, load):
        tenths = load.reshape(10, -1)  # in turn, so that none is already in the cache
        whole, parts = race(partial(count, load), lambda: list(map(count, tenths)), rounds=2)
        return 10 * whole / parts

    rows = ((name, *(growth(count, x) for x in loads)) for name, count in methods.items())
    table("Time for 1e8 samples over that for 1e7", ["Method", *TWO], rows)


def memory():
    def rows():
        stream, rng = fl.RainflowStream(), np.random.default_rng(0)
        stream.feed(white(10**6))
        tracemalloc.start()
        for millions in range(2, 1001):
            stream.feed(rng.standard_normal(10**6))
            if millions in (10, 100, 1000):
                held, peak = tracemalloc.get_traced_memory()
                yield f"{stream.samples:,}", str(stream.residue.size), held / 1e3, peak / 1e6
        tracemalloc.stop()

    header = ["Samples", "Points in the residue", "Held (kB)", "Peak allocation (MB)"]
    table("A stream of white noise, in chunks of 1e6", header, rows())


def start():
    def run(code, cache):
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        return lambda: subprocess.run([sys.executable, "-c", code], env=environment, check=True)

    count = "import fatiguelib, numpy; fatiguelib.count_rainflow(numpy.sin(numpy.arange({})))"
    floor = "import numba; numba.njit(lambda x: x)(0)"
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for name, code, rounds in [
            ("12,000 samples (interpreted)", count.format(12_000), 5),
            ("1e6 samples, the very first time", count.format(10**6), 1),
            ("1e6 samples, once compiled", count.format(10**6), 5),
            ("Numba alone, on a function that does nothing", floor, 5),
        ]:
            rows.append((name, *race(run(code, cache), rounds=rounds)))
    table("A new process: import and first count", ["Case", "Seconds"], rows)


def files():
    def row(name, make, path):
        make(path)
        theirs, ours = [], []
        for _ in range(4):  # in turns; the first may have to compile
            theirs.append(measure("-c", PANDAS_AND_PYLIFE, path, "load"))
            ours.append(measure("-m", "fatiguelib", "count", path, "--channel=load", "--json"))
        their_load, their_time, their_peak = min(theirs, key=lambda run: run[1])
        results, seconds, peak = min(ours, key=lambda run: run[1])
        if not np.isclose(json.loads(results)[0]["equivalent_load"], float(their_load), 1e-9):
            sys.exit(f"{name}: the two equivalent loads differ")
        size, ratio = f"{path.stat().st_size / 1e6:.0f}", f"{seconds / their_time:.2f}"
        return name, size, their_time, seconds, ratio, f"{their_peak:.0f}", f"{peak:.0f}"

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "load.csv")
        cases = {"4e6 rows": long_file, "One channel of 200, 60,000 rows": wide_file}
        header = ["File", "MB", "pandas and pyLife (s)", "fatiguelib count (s)"]
        header += ["Our time over theirs", "Their peak (MB)", "Ours (MB)"]
        rows = (row(name, make, path) for name, make in cases.items())
        table("From a CSV file to its equivalent load, as whole processes", header, rows)

        noise_file(path)
        _, seconds, peak = measure("-m", "fatiguelib", "report", path, "-o", f"{path}.html")
        rows = [("1e7 rows of white noise", seconds, f"{peak:.0f}")]
        table(
            "fatiguelib report", ["File", "Seconds", "Peak of the largest process (MB)"], rows
        )


def life():
    def best(*arguments):
        return min((measure(*arguments) for _ in range(3)), key=lambda run: run[1])

    with tempfile.TemporaryDirectory() as folder:
        command = ["-m", "fatiguelib", "life", write_basis(Path(folder), 20), "--mean-wind=8.5"]
        command += [f"--{key}" for c, m in SLOPES.items() for key in (f"channel={c}", f"m={m}")]
        _, seconds, peak = best(*command)
        rows = [("fatiguelib life", seconds, 1.0, f"{peak:.0f}")]
        _, theirs, peak = best("-c", PCRUNCH, folder, 1)  # on two cores it takes far longer
        rows.append(("pCrunch", theirs, theirs / seconds, f"{peak:.0f}"))
        header = ["Program", "Seconds", "Time over ours", "Peak (MB)"]
        table("Four channels of 280 .outb files of 48, as whole processes", header, rows)

    with tempfile.TemporaryDirectory() as folder:
        command = [
            "-m",
            "fatiguelib",
            "life",
            write_basis(Path(folder), 143),
            "--mean-wind=8.5",
        ]
        command += ["--channel=TwrBsMyt", "--factor=1/975", "--m=3", "--point", "71", "2e6"]
        rows = []
        for more in ([], ["--any-order"]):
            _, seconds, peak = best(*command, *more)
            rows.append((" ".join(["life", *more]), seconds, f"{peak:.0f}"))
        table("One channel of 2,002 different files", ["Command", "Seconds", "Peak (MB)"], rows)


if __name__ == "__main__":
    parts = (pylife, damage, peers, bound, scaling, memory, start, files, life)
    sections = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"unknown section {unknown.pop()}; choose from {', '.join(sections)}")
    compileall.compile_dir(Path(fl.__file__).parent, quiet=1)  # as the peers were, on install
    print(platform.machine(), f"{os.cpu_count()} cores, Python {platform.python_version()}")
    for section in sys.argv[1:] or sections:
        sections[section]()
