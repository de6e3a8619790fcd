"""``fatiguelib audit``."""

import re
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..audit.causes import Convention
from ..audit.result import audit_cycles
from ..checks import Floats
from ..readers import read_channel, read_table
from ..readers.table import Table
from .options import CHANNEL_HELP, FILE, expand_one, reading
from .terminal import printable

RANGE_NAMES = {"range", "ranges", "rng", "stress range", "load range"}
COUNT_NAMES = {"count", "counts", "cycles", "cycle count", "n", "number", "weight"}


@click.command()
@click.argument("load", type=FILE)
@click.argument("cycles", type=FILE)
@click.option("--channel", help=CHANNEL_HELP)
@click.option(
    "--convention",
    "--residue",
    default="half",
    show_default=True,
    type=click.Choice(["half", "repeat"]),
    help="Whether the tool counts half cycles, or a repeating history.",
)
@click.option(
    "--tolerance",
    default=0.0,
    show_default=True,
    help="For binned or rounded ranges: the error allowed, as a fraction of the overall range.",
)
@click.option("--range-column", help="The name or number of the column of ranges in CYCLES.")
@click.option("--count-column", help="The name or number of the column of counts in CYCLES.")
@click.option("--cycles-sheet", help="The name of the worksheet in CYCLES.")
@reading
def audit(
    load: Path,
    cycles: Path,
    channel: str | None,
    convention: Convention,
    tolerance: float,
    range_column: str | None,
    count_column: str | None,
    cycles_sheet: str | None,
    **options: Any,
) -> None:
    """Check a table of rainflow CYCLES, from any tool, against the LOAD that it counted.

    Columns are found by their names. Five unnamed columns are taken as those of MATLAB's
    rainflow: count, range, mean, start, end. The exit status is 1 if the audit fails.
    """
    load, cycles = expand_one(load), expand_one(cycles)
    record = read_channel(load, channel, **options)
    try:
        table = read_table(cycles, decimal=options["decimal"], sheet=cycles_sheet)
        ranges, counts, source = _ranges_and_counts(table, range_column, count_column)
    except ValueError as error:  # the other options for reading apply to the load alone
        text = str(error).replace("--sheet", "--cycles-sheet")
        advice = r"; [^;]*--(skip-gaps|channel|delimiter|\w+-row).*"
        raise ValueError(re.sub(advice, "; mend that in the file", text)) from error
    report = audit_cycles(
        record.load, ranges, counts, convention=convention, tolerance=tolerance
    )
    skipped = f", {record.skipped} gaps skipped" if record.skipped else ""
    click.echo(
        printable(f"Load: {record.name!r} in {load}, {record.load.size} samples{skipped}.")
    )
    click.echo(printable(f"Cycles: {source} in {cycles}."))
    click.echo(f"Convention: {convention}. Tolerance: {tolerance:g}.\n{report}")
    click.get_current_context().exit(0 if report else 1)


def _ranges_and_counts(
    table: Table, ranges: str | int | None, counts: str | int | None
) -> tuple[Floats, Floats, str]:
    names = [column.parts[0].casefold().replace("_", " ") for column in table.columns]
    if not ranges:
        ranges = _first_among(names, RANGE_NAMES)
    if not counts:
        counts = _first_among(names, COUNT_NAMES)
    if len(names) == 5 and all(name[-1] == str(i) for i, name in enumerate(names, 1)):
        counts, ranges = counts or 1, ranges or 2
    if ranges is None and len(names) == 1:
        ranges = 1
    if ranges is None or (counts is None and len(names) > 1):
        raise ValueError(
            f"{table.source}: give --range-column and --count-column; {table.listing}"
        )
    sizes = table.channel(ranges, timed=False).load
    number = np.ones(sizes.size) if counts is None else table.channel(counts, timed=False).load
    counted = "each one cycle" if counts is None else f"counts from {table.find(counts).name!r}"
    return sizes, number, f"ranges from {table.find(ranges).name!r}, {counted}"


def _first_among(names: list[str], known: set[str]) -> int | None:
    """Return the number, from 1, of the first column that has a known name."""
    for number, name in enumerate(names, 1):
        if name in known:
            return number
    return None
