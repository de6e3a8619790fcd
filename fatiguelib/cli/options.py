"""What the commands share: options, and care with the user's text and files."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from ..checks import check_positive

FILE = click.Path(dir_okay=False, path_type=Path)
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*options: Decorator) -> Decorator:
    def add(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def _number(name: str, default: float, text: str) -> Decorator:
    def check(_: click.Context, __: click.Parameter, value: float) -> float:
        check_positive(value, name, or_zero=default == 0)
        return value

    return click.option(name, default=default, show_default=True, callback=check, help=text)


CHANNEL_HELP = "A name, with or without its unit, or a column number from 1."
reading = _together(
    click.option("--skip-gaps", is_flag=True, help="Leave out missing and non-numeric values."),
    click.option("--delimiter", help="comma, semicolon, tab, space, bar, or the character."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", help="The encoding of a text file, such as cp1251."),
    click.option("--sheet", help="The name of the worksheet."),
)
counting = _together(
    _number("--gate", 0.0, "Drop excursions smaller than this, in the unit of the load."),
    _number("--m", 8.0, "The slope of the S-N curve."),
    _number("--n-eq", 1.0, "The number of cycles of the equivalent load."),
)


def printable(text: str) -> str:
    """Escape control characters, which could steer the terminal, and what it cannot show."""
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def check_output(output: Path, inputs: Iterable[Path]) -> None:
    """Refuse to write over an input."""
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise ValueError(f"{output} is an input, and will not be overwritten")
