"""``fatiguelib count``."""

import json
from contextlib import ExitStack
from itertools import cycle
from pathlib import Path
from typing import Any

import click

from ..counting import METHODS
from ..cycles import Cycles
from ..damage import equivalent_load
from ..recordings.reading import read_recordings
from ..recordings.recording import RESIDUES, Counting, Recording, residue_of
from . import shared
from .outputs import check_outputs, open_output
from .owners import Command, take_own
from .shared import FILE, OUTPUT, number
from .tables import CYCLES, MATRIX, cycle_rows, matrix_rows, write_table
from .terminal import Result, aligned, describe_counting, progress


@click.command(cls=Command, epilog=shared.WHOSE.format("--m"))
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
@number("--m", None, "The slope of the S-N curve.  [default: 8]", "M", multiple=True)
@shared.counting
@click.option("--join", is_flag=True, help="Count the files, in order, as one record.")
@click.option("--cycles", "--csv", "table", type=OUTPUT, help="Write every cycle to this file.")
@click.option("--matrix", type=OUTPUT, help="Write the range-mean matrix to this CSV file.")
@number("--bin-width", None, "For --matrix, in the unit of the load.  [default: a round width]")
@shared.as_json
@shared.reading
def count(files: tuple[Path, ...], channels: tuple[str, ...], **options: Any) -> None:
    """Count the cycles in load files, and give their damage-equivalent load.

    Give --method more than once to count by several.
    """
    methods, as_json = options.pop("methods"), options.pop("as_json")
    table, matrix, bin_width = map(options.pop, ("table", "matrix", "bin_width"))
    how = shared.take_counting(options)
    slopes = [its.get("m", 8.0) for its in take_own(["m"], options)]
    inputs = [file for pattern in files for file in shared.expand(pattern)]
    if bin_width and not matrix:
        raise click.UsageError("--bin-width is for --matrix; nothing else is binned")
    check_outputs([(table, CYCLES), (matrix, MATRIX)], inputs)
    results, counts = [], []
    with progress(inputs) as each_file:
        slope_of = cycle(slopes)  # the channels take turns
        for whole in read_recordings(each_file, channels or [None], **options):
            m = next(slope_of)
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
    if len({result["m"] for result in results}) > 1:
        numbers["m"] = "g"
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
    slopes = " or ".join(dict.fromkeys(f"{result['m']:g}" for result in results))
    return [
        *describe_counting(first, results if uses_time else []),
        "Equivalent load = (sum of count * range^m / n_eq)^(1/m); "
        f"m = {slopes}, n_eq = {n_eq}.",
        *(f"Residue {key}: {RESIDUES[key]}." for key in residues),
    ]
