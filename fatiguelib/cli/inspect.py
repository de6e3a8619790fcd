"""``fatiguelib inspect``."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..checks import holding_warnings, warn
from ..readers import read_table
from ..readers.table import Column, Options, Table
from ..readers.text.lines import from_file
from .owners import Command
from .shared import FILE, expand_one, reading
from .terminal import aligned, printable, progress

HEADINGS = ["column", "name", "unit", "kind", "samples", "gaps", "min", "max"]


@click.command(cls=Command)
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
    clocks, filled = set(table.clocks()), set(table.filled)
    columns = {number: c for number, c in enumerate(table.columns, 1) if c in filled}
    loads = {number: c for number, c in columns.items() if c not in clocks and c.has_numbers}
    facts = {"file": str(file), **table.about}
    facts["passed over"] = ", ".join(table.passed_over) or "nothing"
    facts["time span"] = _time_span(table, loads.values()) if loads else "none"
    lines = [f"{key:{max(map(len, facts))}}  {fact}" for key, fact in facts.items()]
    rows = [_row(number, column, column in clocks) for number, column in columns.items()]
    cells = dict(zip(HEADINGS, zip(*rows, strict=True), strict=True))
    lines += ["", *aligned(cells, left=["name", "unit", "kind"])]
    refusals = {}
    for number in loads:
        try:
            table.channel(number, skip_gaps)
        except ValueError as error:
            refusals[f"  {error}"] = number
    if refusals:
        lines += ["", "count would refuse:", *list(refusals)[:5]]
    if len(refusals) > 5:
        lines.append(f"  and {len(refusals) - 5} more channels")
    click.echo("\n".join(map(printable, lines)))


def _row(number: int, column: Column, is_time: bool) -> list[str]:
    """Return a column's cell under each of the `HEADINGS`."""
    present, extremes = column.numbers[np.isfinite(column.numbers)], ["", ""]
    if column.has_numbers and column.stamps is None:
        extremes = [f"{present.min():.6g}", f"{present.max():.6g}"]
    kind = "numbers" if present.size else "no numbers"
    sizes = [str(present.size), str(column.numbers.size - present.size)]
    return [str(number), *column.parts, "time" if is_time else kind, *sizes, *extremes]


def _time_span(table: Table, loads: Iterable[Column]) -> str:
    """Describe the time of the channel that has the fewest gaps."""
    clock = table.clock(max(loads, key=lambda column: np.isfinite(column.values).sum()))
    if clock.seconds is None:
        return f"none: the file {clock.origin}"
    warn(*clock.warnings)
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


def _first_rows(file: Path, encoding: str | None) -> list[str]:
    """Return the first rows of a text file with their numbers, to choose options by."""
    rows = []
    if file.is_file():
        with suppress(Exception), holding_warnings():  # the reader's error says more
            rows = from_file(file, Options(encoding=encoding, last_row=20)).sample
    return [f"{file} begins:", *(f"{n:4}  {row[:120]}" for n, row in rows)] if rows else []
