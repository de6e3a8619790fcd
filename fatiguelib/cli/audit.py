"""``fatiguelib audit``."""

import re
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..audit.result import audit_cycles
from ..checks import Floats
from ..readers import read_channel, read_table
from ..readers.table import Table
from . import shared
from .owners import Command
from .shared import FILE, expand_one, number
from .terminal import printable

RANGE_NAMES = {"range", "ranges", "rng", "stress range", "load range"}
COUNT_NAMES = {"count", "counts", "cycles", "cycle count", "n", "number", "weight"}


@click.command(cls=Command)
@click.argument("load", type=FILE)
@click.argument("cycles", type=FILE)
@shared.channel
@click.option(
    "--convention",
    "--residue",
    default="half",
    show_default=True,
    type=click.Choice(["half", "repeat"]),
    help="Whether the tool counts half cycles, or a repeating history.",
)
@number("--tolerance", 0.0, "The error allowed in a range, as a share of the largest.")
@click.option("--range-column", help="The name or number of the column of ranges in CYCLES.")
@click.option("--count-column", help="The name or number of the column of counts in CYCLES.")
@click.option("--cycles-sheet", help="The name of the worksheet in CYCLES.")
@shared.reading
def audit(load: Path, cycles: Path, channel: str | None, **options: Any) -> None:
    """Check a table of rainflow CYCLES, from any tool, against the LOAD that it counted.

    Columns are found by their names. Five unnamed columns are taken as those of MATLAB's
    rainflow: count, range, mean, start, end. The exit status is 1 if the audit fails.
    """
    convention, tolerance = options.pop("convention"), options.pop("tolerance")
    *columns, sheet = map(options.pop, ("range_column", "count_column", "cycles_sheet"))
    load, cycles = expand_one(load), expand_one(cycles)
    found = read_channel(load, channel, **options)
    name, values, gaps = found.name, found.load, found.skipped
    try:
        table = read_table(cycles, decimal=options["decimal"], sheet=sheet)
        ranges, counts, source = _ranges_and_counts(table, *columns)
    except ValueError as error:  # the other options for reading apply to the load alone
        text = str(error).replace("--sheet", "--cycles-sheet")
        advice = r"; [^;]*--(skip-gaps|channel|delimiter|\w+-row).*"
        raise ValueError(re.sub(advice, "; mend that in the file", text)) from error
    report = audit_cycles(values, ranges, counts, convention=convention, tolerance=tolerance)
    skipped = f", {gaps} gaps skipped" if gaps else ""
    click.echo(printable(f"Load: {name!r} in {load}, {values.size} samples{skipped}."))
    click.echo(printable(f"Cycles: {source} in {cycles}."))
    click.echo(f"Convention: {convention}. Tolerance: {tolerance:g}.\n{report}")
    click.get_current_context().exit(0 if report else 1)


def _ranges_and_counts(
    table: Table, ranges: str | int | None, counts: str | int | None
) -> tuple[Floats, Floats, str]:
    names = [column.parts[0].casefold().replace("_", " ") for column in table.columns]
    ranges = ranges or next((n for n, name in enumerate(names, 1) if name in RANGE_NAMES), None)
    counts = counts or next((n for n, name in enumerate(names, 1) if name in COUNT_NAMES), None)
    if len(names) == 5 and all(name[-1] == str(i) for i, name in enumerate(names, 1)):
        counts, ranges = counts or 1, ranges or 2
    if ranges is None and len(names) == 1:
        ranges = 1
    if ranges is None or (counts is None and len(names) > 1):
        raise ValueError(
            f"{table.source}: give --range-column and --count-column; {table.listing}"
        )
    sizes = table.channel(ranges, timed=False).load
    times = np.ones(sizes.size) if counts is None else table.channel(counts, timed=False).load
    counted = "each one cycle" if counts is None else f"counts from {table.find(counts).name!r}"
    return sizes, times, f"ranges from {table.find(ranges).name!r}, {counted}"
