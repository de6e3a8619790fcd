"""``fatiguelib count``."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from ..counting import METHODS
from ..counting.rainflow import Treatment
from ..damage import equivalent_load
from ..recordings.reading import read_recordings
from ..recordings.recording import RESIDUES, residue_of
from .options import (
    CHANNEL_HELP,
    FILE,
    OUTPUT,
    check_counting,
    counting,
    expand,
    json_option,
    number,
    reading,
    residue_option,
)
from .outputs import check_outputs, open_output
from .tables import CYCLES, MATRIX, Count, cycle_rows, matrix_rows, write_table
from .terminal import aligned, describe_counting, progress

HEADINGS = {"n_eq": "n_eq", "duration": "duration (s)"}


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE...")
@click.option("--channel", "channels", multiple=True, help=f"{CHANNEL_HELP} May be repeated.")
@click.option(
    "--method",
    "methods",
    multiple=True,
    default=["rainflow"],
    type=click.Choice([*METHODS, "all"], case_sensitive=False),
    help="May be repeated.  [default: rainflow]",
)
@residue_option
@number("--m", 8.0, "The slope of the S-N curve.")
@counting
@click.option("--join", is_flag=True, help="Count the files, in order, as one record.")
@click.option(
    "--cycles", "--csv", "table", type=OUTPUT, help="Write every cycle to this CSV file."
)
@click.option("--matrix", type=OUTPUT, help="Write the range-mean matrix to this CSV file.")
@number("--bin-width", None, "For --matrix, in the unit of the load.  [default: a round width]")
@json_option
@reading
def count(
    files: tuple[Path, ...],
    channels: tuple[str, ...],
    methods: tuple[str, ...],
    residue: Treatment,
    start: float | None,
    end: float | None,
    gate: float,
    m: float,
    n_eq: float,
    frequency: float | None,
    table: Path | None,
    matrix: Path | None,
    bin_width: float | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Count the cycles in load files, and give their damage-equivalent load."""
    check_counting(start, end, frequency)
    if bin_width and not matrix:
        raise click.UsageError("--bin-width is for --matrix; nothing else is binned")
    inputs = expand(files)
    check_outputs([(table, CYCLES), (matrix, MATRIX)], inputs)
    results: list[dict[str, Any]] = []
    counts: list[Count] = []
    options["needs_time"] = (start, end, frequency) != (None, None, None)
    with progress(inputs) as each_file:
        for whole in read_recordings(each_file, channels or [None], **options):
            recording = whole.between(start, end)
            channel = recording.channel
            n = n_eq if frequency is None else recording.cycles_at(frequency)
            for method in METHODS if "all" in methods else dict.fromkeys(methods):
                cycles = recording.count(method, residue, gate, numbered=table is not None)
                results.append(
                    {
                        "file": recording.source,
                        "channel": channel.name,
                        "unit": channel.unit,
                        "method": method,
                        "residue": residue_of(method, residue),
                        "samples": channel.load.size,
                        "skipped": channel.skipped,
                        "cycles": cycles.total,
                        "largest_range": float(cycles.range.max(initial=0)),
                        "equivalent_load": equivalent_load(cycles, m, n),
                        "m": m,
                        "n_eq": n,
                        "gate": gate,
                        "measure": "range",
                        "start": start,
                        "end": end,
                        "duration": recording.duration,
                        "frequency": frequency,
                        "time_origin": recording.time_origin,
                    }
                )
                if table or matrix:
                    counts.append(
                        Count(recording.source, channel.name, channel.unit, method, cycles)
                    )
    _write(counts, table, matrix, bin_width)
    click.echo(json.dumps(results, indent=2, allow_nan=False) if as_json else _format(results))


def _write(
    counts: list[Count], table: Path | None, matrix: Path | None, bin_width: float | None
) -> None:
    """Write the outputs. Neither takes its place before both are complete."""
    cells = list(matrix_rows(counts, bin_width)) if matrix else []
    with ExitStack() as stack:
        if table:
            write_table(stack.enter_context(open_output(table)), CYCLES, cycle_rows(counts))
        if matrix:
            write_table(stack.enter_context(open_output(matrix)), MATRIX, cells)


def _format(results: list[dict[str, Any]]) -> str:
    text = ["file", "channel", "unit", "method", "residue"]
    numbers = {"samples": "d", "skipped": "d", "cycles": ".12g", "largest_range": ".6g"}
    if results[0]["frequency"]:
        numbers |= {"duration": ".10g", "n_eq": ".12g"}
    numbers["equivalent_load"] = ".6g"
    columns = {}
    for key in [*text, *numbers]:
        if key not in ("unit", "skipped") or any(result[key] for result in results):
            heading = HEADINGS.get(key, key.replace("_", " "))
            columns[heading] = [format(r[key], numbers.get(key, "")) for r in results]
    return "\n".join([*aligned(columns, left=text), "", *_notes(results)])


def _notes(results: list[dict[str, Any]]) -> list[str]:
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
