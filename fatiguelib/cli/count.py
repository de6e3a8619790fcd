"""``fatiguelib count``: its text, its JSON, and its tables of cycles and of the matrix."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO

import click

from ..compendium.files import as_text
from ..counting import METHODS
from ..cycles import Cycles
from ..damage import equivalent_load
from ..histograms import range_mean_matrix
from ..recordings.reading import read_recordings
from ..recordings.recording import RESIDUES, Counting, Recording, residue_of
from . import shared
from .outputs import Kind, check_outputs, open_output
from .shared import FILE, OUTPUT, number
from .terminal import Result, aligned, describe_counting, progress

CYCLE_FIELDS = ["valley", "peak", "range", "mean", "count", "start", "end"]
CYCLES = Kind("table of cycles", f"file,channel,method,{','.join(CYCLE_FIELDS)}\n")
MATRIX_FIELDS = "range_from,range_to,mean_from,mean_to,count"
MATRIX = Kind("matrix", f"file,channel,unit,method,{MATRIX_FIELDS}\n")
MOST_BINS = 50  # across a load, at the default width
BLOCK = 50_000  # rows, made and written at a time
Count = tuple[Result, Cycles]  # of one channel of one file, by one method


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE...")
@shared.channels
@click.option(
    "--method",
    "methods",
    multiple=True,
    default=["rainflow"],
    type=click.Choice([*METHODS, "all"], case_sensitive=False),
    help="The counting method.  [default: rainflow]",
)
@shared.residue
@number("--m", 8.0, "The slope of the S-N curve.")
@shared.counting
@click.option("--join", is_flag=True, help="Count the files, in order, as one record.")
@click.option("--cycles", "--csv", "table", type=OUTPUT, help="Write every cycle to this file.")
@click.option("--matrix", type=OUTPUT, help="Write the range-mean matrix to this CSV file.")
@number("--bin-width", None, "For --matrix, in the unit of the load.  [default: a round width]")
@shared.as_json
@shared.reading
def count(files: tuple[Path, ...], channels: tuple[str, ...], m: float, **options: Any) -> None:
    """Count the cycles in load files, and give their damage-equivalent load.

    Give --channel or --method more than once to count several.
    """
    methods, as_json = options.pop("methods"), options.pop("as_json")
    table, matrix, bin_width = map(options.pop, ("table", "matrix", "bin_width"))
    how = shared.take_counting(options)
    inputs = [file for pattern in files for file in shared.expand(pattern)]
    if bin_width and not matrix:
        raise click.UsageError("--bin-width is for --matrix; nothing else is binned")
    check_outputs([(table, CYCLES), (matrix, MATRIX)], inputs)
    results, counts = [], []
    with progress(inputs) as each_file:
        for whole in read_recordings(each_file, channels or [None], **options):
            recording = whole.between(how.start, how.end)
            for method in METHODS if "all" in methods else dict.fromkeys(methods):
                cycles = recording.count(method, how.residue, how.gate, numbered=bool(table))
                results.append(_result(recording, method, cycles, how, m))
                if table or matrix:
                    counts.append((results[-1], cycles))
    cells = list(matrix_rows(counts, bin_width)) if matrix else []
    with ExitStack() as stack:  # neither output takes its place before both are complete
        if table:
            write_table(stack.enter_context(open_output(table)), CYCLES, cycle_rows(counts))
        if matrix:
            write_table(stack.enter_context(open_output(matrix)), MATRIX, cells)
    click.echo(json.dumps(results, indent=2, allow_nan=False) if as_json else _format(results))


def _result(one: Recording, method: str, cycles: Cycles, how: Counting, m: float) -> Result:
    n_eq = how.n_eq if how.frequency is None else one.cycles_at(how.frequency)
    return {
        "file": one.source,
        "channel": one.channel.name,
        "unit": one.channel.unit,
        "method": method,
        "samples": one.channel.load.size,
        "skipped": one.channel.skipped,
        "cycles": cycles.total,
        "largest_range": float(cycles.range.max(initial=0)),
        "equivalent_load": equivalent_load(cycles, m, n_eq),
        "m": m,
        "measure": "range",
        "duration": one.duration,
        "time_origin": one.time_origin,
        **how._asdict(),
        "residue": residue_of(method, how.residue),
        "n_eq": n_eq,
    }


def _format(results: list[Result]) -> str:
    text = ["file", "channel", "unit", "method", "residue"]
    numbers = {"samples": "d", "skipped": "d", "cycles": ".12g", "largest_range": ".6g"}
    if results[0]["frequency"]:
        numbers |= {"duration": ".10g", "n_eq": ".12g"}
    numbers["equivalent_load"] = ".6g"
    columns = {}
    for key in [*text, *numbers]:
        if key not in ("unit", "skipped") or any(result[key] for result in results):
            heading = {"n_eq": key, "duration": "duration (s)"}.get(key, key.replace("_", " "))
            columns[heading] = [format(r[key], numbers.get(key, "")) for r in results]
    return "\n".join([*aligned(columns, left=text), "", *_notes(results)])


def _notes(results: list[Result]) -> list[str]:
    """State the conventions of the table."""
    first, frequency = results[0], results[0]["frequency"]
    n_eq = f"{frequency:g} Hz * duration" if frequency else f"{first['n_eq']:g}"
    uses_time = (first["start"], first["end"], frequency) != (None, None, None)
    residues = dict.fromkeys(result["residue"] for result in results)
    return [
        *describe_counting(first, results if uses_time else []),
        "Equivalent load = (sum of count * range^m / n_eq)^(1/m); "
        f"m = {first['m']:g}, n_eq = {n_eq}.",
        *(f"Residue {key}: {RESIDUES[key]}." for key in residues),
    ]


def write_table(file: BinaryIO, kind: Kind, rows: Iterable[Sequence[Any]]) -> None:
    """Write CSV with a byte-order mark, which tells Excel that it is UTF-8."""
    file.write(kind.opening.replace("\n", "\r\n").encode("utf-8-sig"))
    text = io.TextIOWrapper(file, "utf-8", errors="backslashreplace", newline="")
    csv.writer(text).writerows(rows)
    text.detach()  # flushes, and leaves the file open


def cycle_rows(counts: Iterable[Count]) -> Iterator[list[Any]]:
    """Yield a row for each cycle."""
    for result, cycles in counts:
        names = [as_text(result[key]) for key in ("file", "channel", "method")]
        for first in range(0, len(cycles), BLOCK):
            block = cycles[first : first + BLOCK]
            columns = [getattr(block, field) for field in CYCLE_FIELDS]
            cells = [[""] * len(block) if c is None else c.tolist() for c in columns]
            yield from ([*names, *row] for row in zip(*cells, strict=True))


def matrix_rows(counts: Sequence[Count], width: float | None) -> Iterator[list[Any]]:
    """Yield a row for each cell that holds cycles.

    By default a channel has one width for all its files and methods, so that their cells
    can be added up or compared.
    """
    spans: dict[tuple[str, str], float] = {}
    counts = [(result, cycles) for result, cycles in counts if len(cycles)]
    for result, cycles in counts:
        key = result["channel"].casefold(), result["unit"]
        spans[key] = max(cycles.peak.max() - cycles.valley.min(), spans.get(key, 0.0))
    for result, cycles in counts:
        step = width or round_width(spans[result["channel"].casefold(), result["unit"]])
        try:
            matrix, ranges, means = range_mean_matrix(cycles, step)
        except ValueError as error:
            where = f"{result['file']}, {result['channel']!r}"
            raise ValueError(f"{where}: {error}; give a larger --bin-width") from error
        names = [as_text(result[key]) for key in ("file", "channel", "unit", "method")]
        decimals = -int(Decimal(repr(step)).as_tuple().exponent)  # 3 * 0.1 is to read 0.3
        for i, j in zip(*matrix.nonzero(), strict=True):
            edges = [*ranges[i : i + 2].tolist(), *means[j : j + 2].tolist()]
            yield [*names, *(round(edge, decimals) for edge in edges), float(matrix[i, j])]


def round_width(span: float) -> float:
    """Return the least of 1, 2 or 5 times a power of ten that gives a span at most 50 bins.

    >>> round_width(9), round_width(100), round_width(101), round_width(3e6)
    (0.2, 2.0, 5.0, 100000.0)
    """
    least = span / MOST_BINS or 1.0
    widths = (float(f"{digit}e{math.floor(math.log10(least))}") for digit in (1, 2, 5, 10))
    return next(width for width in widths if width >= least)
