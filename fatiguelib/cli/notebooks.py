"""``fatiguelib reproduce`` and ``fatiguelib report``. They load Jupyter only when they run."""

from pathlib import Path
from typing import Any

import click

from ..compendium.protocol import FORMATS
from ..readers import read_channel
from .options import CHANNEL_HELP, FILE, check_output, counting, printable, reading

FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("directory", required=False, type=FOLDER)
@click.option(
    "--only", multiple=True, metavar="NOTEBOOK", help="Run this one, by number or name."
)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    nargs=2,
    metavar="NAME VALUE",
    help="Change a parameter, such as m, seed or n_series.",
)
@click.option(
    "--format",
    "form",
    default="png",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    help="The format of the figures.",
)
@click.option("--output", type=FOLDER, help="Write the results here.")
def reproduce(
    directory: Path | None,
    only: tuple[str, ...],
    parameters: tuple[tuple[str, str], ...],
    form: str,
    output: Path | None,
) -> None:
    """Run the notebooks, and regenerate the figures, tables and claims.

    DIRECTORY first gets whichever notebooks and data it lacks. Without it, the notebooks
    of the current folder are run. A run with changed parameters, or in another format,
    goes to a folder under runs/.
    """
    from ..compendium.layout import lay_out
    from ..compendium.reproduce import reproduce

    if directory:
        lay_out(directory)
    figures = reproduce(directory or Path(), only, dict(parameters), form, output)
    click.echo(printable(f"Figures and claims: {figures / 'README.md'}"))


@click.command()
@click.argument("file", type=FILE)
@click.option("--channel", help=CHANNEL_HELP)
@counting
@click.option("-o", "--output", type=FILE, help="[default: FILE's name with .html, here]")
@reading
def report(
    file: Path,
    channel: str | None,
    gate: float,
    m: float,
    n_eq: float,
    output: Path | None,
    **options: Any,
) -> None:
    """Write a self-contained HTML page on the cycles and damage of one channel."""
    from ..compendium.layout import BOOK
    from ..compendium.page import to_html
    from ..compendium.reproduce import write
    from ..compendium.runner import execute

    output = output or Path(f"{file.stem}.html")
    check_output(output, [file])
    record = read_channel(file, channel, **options)  # a bad file fails here, in one line
    parameters: dict[str, Any] = {
        "file": str(file.resolve()),
        "channel": channel,
        "options": options,
    }
    parameters |= {"gate": gate, "m": m, "n_eq": n_eq}
    notebook = execute(BOOK / "notebooks" / "13_your_own_data.ipynb", parameters, {})
    write(output, to_html(notebook, printable(f"Cycle count of {record.name} in {file.name}")))
    click.echo(printable(f"Report: {output}"))
