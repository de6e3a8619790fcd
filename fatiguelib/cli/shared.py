"""The arguments and options that several commands share."""

import glob
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np
from click.core import ParameterSource

from ..checks import check_positive
from ..counting.rainflow import TREATMENTS
from ..readers.options import DATES, SECONDS
from ..recordings.recording import Counting

FILE = click.Path(dir_okay=False, path_type=Path)
OUTPUT = click.Path(dir_okay=False, readable=False, path_type=Path)
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    """Return one decorator that adds all these options to a command."""

    def add(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def number(
    name: str, default: float | None, text: str, metavar: str | None = None, **more: Any
) -> Decorator:
    """Return an option for a positive number, which may be zero if that is its default."""

    def check(_: click.Context, __: click.Parameter, given: Any) -> Any:
        for value in [] if given is None else np.ravel(given).tolist():
            check_positive(value, name, or_zero=default == 0)
        return given

    more = {"type": float, "metavar": metavar, "help": text, **more}
    return click.option(name, default=default, show_default=True, callback=check, **more)


def _row(name: str, text: str) -> Decorator:
    return click.option(name, type=int, metavar="ROW", help=text)


CHANNEL_HELP = "A name, with or without its unit, or a column number from 1."
channel = click.option("--channel", help=CHANNEL_HELP)
reading = together(
    click.option("--skip-gaps", is_flag=True, help="Leave out missing and non-numeric values."),
    click.option("--delimiter", help="comma, semicolon, tab, space, bar, or the character."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", help="The encoding of a text file, such as cp1251."),
    click.option("--sheet", help="The name of the worksheet."),
    _row("--names-row", "The row of names, numbered from 1 as in an editor; 0 for none."),
    _row("--units-row", "The row of units; 0 for none."),
    _row("--first-row", "The first row of data."),
    _row("--last-row", "The last row of data."),
    click.option("--time", metavar="COLUMN", help="The time's name or number, or 'none'."),
    click.option("--time-unit", type=click.Choice(list(SECONDS)), help="The unit of the time."),
    number("--time-step", None, "Between samples, in s or --time-unit. Overrules any clock."),
    click.option(
        "--dates", type=click.Choice(list(DATES)), help="The order of a date's parts."
    ),
)
channels = click.option("--channel", "channels", multiple=True, help=CHANNEL_HELP)
WHOSE = (
    "Give --channel more than once for several. {} is for the channels named just before it, "
    "or for all if it comes before the first. Repeated, it goes to those channels in order. "
    "Every other option is for all."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, not text.")
jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most processes to use at once.  [default: one for each core]",
)
residue = click.option(
    "--residue",
    default="half",
    show_default=True,
    type=click.Choice(TREATMENTS),
    help="What becomes of the ranges that do not close.",
)
window_and_gate = together(
    click.option(
        "--start",
        type=float,
        metavar="T",
        help="Count from this time, as in the file; for stamps, in seconds from the first.",
    ),
    click.option("--end", type=float, metavar="T", help="Count up to this time, inclusive."),
    number("--gate", 0.0, "Drop excursions smaller than this, in the unit of the load."),
)
counting = together(
    window_and_gate,
    number("--n-eq", 1.0, "The number of cycles of the equivalent load."),
    number("--frequency", None, "In place of --n-eq: n_eq = HZ * duration.", "HZ"),
)


def take_counting(options: dict[str, Any]) -> Counting:
    """Remove the options for counting from a command's, and refuse any that contradict."""
    options.setdefault("residue", "half")
    how = Counting(*map(options.pop, Counting._fields))
    n_eq_source = click.get_current_context().get_parameter_source("n_eq")
    if how.frequency is not None and n_eq_source is not ParameterSource.DEFAULT:
        raise click.UsageError("give --frequency or --n-eq, not both")
    if how.start is not None and how.end is not None and how.start > how.end:
        raise click.UsageError(f"--start {how.start:g} is after --end {how.end:g}")
    options["needs_time"] = (how.start, how.end, how.frequency) != (None, None, None)
    return how


def expand_one(pattern: Path) -> Path:
    """Return the one file that a pattern names."""
    files = expand(pattern)
    if len(files) > 1:
        raise ValueError(f"{len(files)} files match {pattern}, and this command takes one")
    return files[0]


def expand(pattern: Path) -> list[Path]:
    """Return the files that a pattern such as ``run*.csv`` names. Not every shell does."""
    text = str(pattern)
    if os.path.lexists(text) or not re.search(r"[*?[]", text):
        pattern.stat()  # raises if it is missing
        return [pattern]
    # Brackets are first taken as part of a name, as in "tests [2024]/*.csv".
    for attempt in (text.replace("[", "[[]"), text):
        found = map(Path, glob.glob(attempt, recursive=True))  # noqa: PTH207 (may be absolute)
        if files := [path for path in found if path.is_file()]:
            return sorted(files, key=_natural)
    raise ValueError(f"no file matches {pattern}")


def _natural(path: Path) -> tuple[list[str | int], Path]:
    """Sort run2 before run10, whatever the letter case."""
    pieces = re.split(r"(\d+)", str(path).casefold())
    return [int(piece) if piece.isdecimal() else piece for piece in pieces], path
