"""``fatiguelib count``."""

import csv
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..counting import METHODS
from ..counting.rainflow import TREATMENTS
from ..cycles import Cycles
from ..damage import equivalent_load
from ..readers import read_table
from ..readers.table import Channel, warn
from ..reversals import find_reversals, repeating_reversals
from .options import CHANNEL_HELP, FILE, check_output, counting, printable, reading

MEANING = {
    "half": "ranges left open count as half cycles",
    "repeat": "the history is taken to repeat, so every range closes",
    "discard": "ranges left open are not counted",
    "backwards": "ranges left open are paired from the end (ASTM E1049, 5.4.3)",
    "unpaired": "peaks above the mean pair with valleys below it, and the rest is dropped",
}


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
@click.option(
    "--residue",
    default="half",
    show_default=True,
    type=click.Choice(TREATMENTS),
    help="What becomes of the ranges that do not close.",
)
@counting
@click.option("--join", is_flag=True, help="Count the files, in order, as one record.")
@click.option(
    "--cycles", "--csv", "table", type=FILE, help="Write every cycle to this CSV file."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the table.")
@reading
def count(
    files: tuple[Path, ...],
    channels: tuple[str, ...],
    methods: tuple[str, ...],
    residue: str,
    gate: float,
    m: float,
    n_eq: float,
    join: bool,
    table: Path | None,
    as_json: bool,
    skip_gaps: bool,
    **options: Any,
) -> None:
    """Count the cycles in load files, and give their damage-equivalent load."""
    if table:
        check_output(table, files)
    results, kept = [], []
    for file, channel in _records(files, channels or (None,), join, skip_gaps, options):
        for method in METHODS if "all" in methods else dict.fromkeys(methods):
            cycles, convention = _count(channel, method, residue, gate)
            result = {
                "file": file,
                "channel": channel.name,
                "unit": channel.unit,
                "method": method,
            }
            result |= {"residue": convention}
            numbers = {
                "samples": channel.load.size,
                "skipped": channel.skipped,
                "cycles": cycles.total,
                "largest_range": float(cycles.range.max(initial=0)),
                "equivalent_load": equivalent_load(cycles, m, n_eq),
            }
            results.append(
                result | numbers | {"m": m, "n_eq": n_eq, "gate": gate, "measure": "range"}
            )
            kept += [(file, channel.name, method, cycles)] if table else []
    if table:
        _write_cycles(table, kept)
    click.echo(json.dumps(results, indent=2, allow_nan=False) if as_json else _format(results))


def _records(
    files: Sequence[Path],
    channels: Sequence[str | None],
    join: bool,
    skip_gaps: bool,
    options: dict[str, Any],
) -> Iterator[tuple[str, Channel]]:
    def read(file: Path) -> list[Channel]:
        table = read_table(file, **options)
        chosen = [table.channel(wanted, skip_gaps) for wanted in channels]
        for channel in chosen:
            if channel.skipped:
                warn(f"{file}: gaps skipped in {channel.name!r}: {channel.skipped}")
        return chosen

    if not join:
        yield from ((str(file), channel) for file in files for channel in read(file))
        return
    for parts in zip(*map(read, files), strict=True):
        first = parts[0]
        for file, part in zip(files, parts, strict=True):
            if (part.name.casefold(), part.unit) != (first.name.casefold(), first.unit):
                has, had = (f"{c.name!r} in {c.unit or 'no unit'}" for c in (part, first))
                raise ValueError(f"cannot join: {file} has {has}, but {files[0]} has {had}")
        offsets = np.cumsum([0] + [part.load.size + part.skipped for part in parts])
        yield (
            " + ".join(map(str, files)),
            first._replace(
                load=np.concatenate([part.load for part in parts]),
                sample=np.concatenate(
                    [p.sample + n for p, n in zip(parts, offsets, strict=False)]
                ),
                skipped=sum(part.skipped for part in parts),
            ),
        )


def _count(channel: Channel, method: str, residue: str, gate: float) -> tuple[Cycles, str]:
    """Return the cycles, indexed by the rows of data, and the key of their `MEANING`."""
    index = find_reversals(channel.load, gate)
    if method == "rainflow":
        cycles = METHODS[method](channel.load[index], residue)
    elif method == "peak":
        cycles, residue = METHODS[method](channel.load[index], channel.load.mean()), "unpaired"
    else:
        if residue == "repeat":
            index = index[repeating_reversals(channel.load[index])]
        else:
            residue = "backwards" if method == "range-pair" else "half"
        cycles = METHODS[method](channel.load[index])
    if cycles.start is not None and cycles.end is not None:
        cycles.start, cycles.end = (
            channel.sample[index[i]] for i in (cycles.start, cycles.end)
        )
        cycles = cycles[np.argsort(cycles.start)]
    return cycles, residue


def _format(results: list[dict[str, Any]]) -> str:
    text = ["file", "channel", "unit", "method", "residue"]
    numbers = {"samples": "d", "skipped": "d", "cycles": ".12g"}
    numbers |= {"largest_range": ".6g", "equivalent_load": ".6g"}
    columns = []
    for key in [*text, *numbers]:
        if key not in ("unit", "skipped") or any(result[key] for result in results):
            cells = [key.replace("_", " ")]
            cells += [
                printable(format(result[key], numbers.get(key, ""))) for result in results
            ]
            pad = str.ljust if key in text else str.rjust
            columns.append([pad(cell, max(map(len, cells))) for cell in cells])
    m, n_eq, gate = (results[0][key] for key in ("m", "n_eq", "gate"))
    notes = [
        "Sizes are ranges, not amplitudes. Nothing is binned. "
        + (f"Excursions below {gate:g} are dropped." if gate else "No gate."),
        f"Equivalent load = (sum of count * range^m / n_eq)^(1/m); m = {m:g}, n_eq = {n_eq:g}.",
        *(
            f"Residue {key}: {MEANING[key]}."
            for key in dict.fromkeys(r["residue"] for r in results)
        ),
    ]
    return "\n".join([*map("  ".join, zip(*columns, strict=True)), "", *notes])


def _write_cycles(path: Path, counts: list[tuple[str, str, str, Cycles]]) -> None:
    fields = ["valley", "peak", "range", "mean", "count", "start", "end"]
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["file", "channel", "method", *fields])
        for *names, cycles in counts:
            # A spreadsheet would run a cell that starts like a formula.
            safe = ["'" * n.lstrip().startswith(tuple("=+-@")) + n for n in map(str, names)]
            blank = np.full(len(cycles), "")
            columns = [cycles._columns().get(field, blank).tolist() for field in fields]
            writer.writerows([*safe, *row] for row in zip(*columns, strict=True))
