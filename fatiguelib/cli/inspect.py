"""``fatiguelib inspect``."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..readers import read_table
from ..readers.source import open_bytes
from ..readers.table import Column, Table
from .options import FILE, expand_one, reading
from .terminal import aligned, printable, progress

MOST_REFUSALS = 5
FIRST_ROWS = 20  # shown of a file that cannot be read


@click.command()
@click.argument("file", type=FILE)
@reading
def inspect(file: Path, skip_gaps: bool, **options: Any) -> None:
    """Show how a load file is read: its layout, its time and its channels.

    The options overrule what was guessed, here as in the other commands.
    """
    file = expand_one(file)
    try:
        with progress([file]) as each_file:
            table = read_table(next(each_file), **options)
    except ValueError:
        for line in _first_rows(file, options["encoding"]):
            click.echo(printable(line))
        raise
    clocks = table.clocks()
    loads = [n for n, c in _numbered(table) if c not in clocks and c.has_numbers]
    facts = {"file": str(file), **table.about}
    facts["passed over"] = ", ".join(table.passed_over) or "nothing"
    facts["time span"] = _time_span(table, loads)
    for key, fact in facts.items():
        click.echo(printable(f"{key:{max(map(len, facts))}}  {fact}"))
    click.echo("\n".join(["", *_channels(table, clocks)]))
    refusals = list(dict.fromkeys(_refusals(table, loads, skip_gaps)))
    if refusals:
        click.echo("\ncount would refuse:")
    for refusal in refusals[:MOST_REFUSALS]:
        click.echo(printable(f"  {refusal}"))
    if len(refusals) > MOST_REFUSALS:
        click.echo(f"  and {len(refusals) - MOST_REFUSALS} more channels")


def _numbered(table: Table) -> list[tuple[int, Column]]:
    filled = set(table.filled)
    return [(n, column) for n, column in enumerate(table.columns, 1) if column in filled]


def _channels(table: Table, clocks: list[Column]) -> list[str]:
    """Return a table with a row for each column of the file."""
    headings = ["column", "name", "unit", "kind", "samples", "gaps", "min", "max"]
    rows = []
    for number, column in _numbered(table):
        values = column.numbers
        present = values[np.isfinite(values)]
        extremes = ["", ""]
        if column.has_numbers and column.stamps is None:
            extremes = [f"{present.min():.6g}", f"{present.max():.6g}"]
        if column in clocks:
            kind = "time"
        elif present.size:
            kind = "numbers"
        else:
            kind = "no numbers"
        sizes = [str(present.size), str(values.size - present.size)]
        rows.append([str(number), *column.parts, kind, *sizes, *extremes])
    columns = {heading: [row[i] for row in rows] for i, heading in enumerate(headings)}
    return aligned(columns, left=["name", "unit", "kind"])


def _time_span(table: Table, loads: list[int]) -> str:
    """Describe the time of the channel that has the fewest gaps."""
    if not loads:
        return "none"
    fullest = max(loads, key=lambda n: np.isfinite(table.columns[n - 1].values).sum())
    clock = table.clock(table.columns[fullest - 1])
    if clock.seconds is None:
        return f"none: the file {clock.origin}"
    seconds = clock.seconds[np.isfinite(clock.seconds)]
    first, last = seconds[[0, -1]].tolist()
    span, duration = f"{first:.12g} s to {last:.12g} s", last - first
    if clock.is_stamped:
        span, duration = f"{_stamp(first)} to {_stamp(last)}", round(duration, 6)
    steps = np.diff(seconds) if seconds.size > 1 else np.zeros(1)
    usual = np.median(steps)
    span += f" ({duration:.10g} s), in steps of {usual:.4g} s"
    if np.abs(steps - usual).max() > abs(usual) / 10:
        span += f", but from {steps.min():.4g} to {steps.max():.4g} s"
    return f"{span}; from {clock.origin}"


def _stamp(seconds: float) -> str:
    """Write out a date and time. Clock times without a date lie just after 1970."""
    elapsed = timedelta(seconds=seconds)
    return str(elapsed if 0 <= elapsed.days < 365 else datetime(1970, 1, 1) + elapsed)


def _refusals(table: Table, loads: list[int], skip_gaps: bool) -> Iterator[str]:
    for number in loads:
        try:
            table.channel(number, skip_gaps)
        except ValueError as error:
            yield str(error)


def _first_rows(file: Path, encoding: str | None) -> list[str]:
    """Return the first rows of a text file with their numbers, to choose options by."""
    if not file.is_file():
        return []
    text = ""
    with suppress(Exception), open_bytes(file) as stream:  # the reader's error says more
        head = stream.read(2**16)
        guess = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        text = head.decode(encoding or guess, errors="replace")
    if not text or "\0" in text:
        return []
    rows = text.splitlines()[:FIRST_ROWS]
    return [f"{file} begins:", *(f"{n:4}  {row[:120]}" for n, row in enumerate(rows, 1))]
