"""``fatiguelib reproduce``. It loads Jupyter only when it runs."""

from pathlib import Path
from typing import Any

import click

from ..compendium.protocol import FORMATS
from ..engine.workers import cores
from .terminal import printable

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
    default="png",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    help="The format of the figures.",
)
@click.option(
    "--figure",
    "figures",
    multiple=True,
    metavar="NAME",
    help="Hand over this figure alone, such as bierbooms/fig13.",
)
@click.option(
    "--width", type=float, metavar="MM", help="Lay figures out for this column width."
)
@click.option("--data", is_flag=True, help="Write each figure's plotted numbers as CSV too.")
@click.option("--output", type=FOLDER, help="Write the results here.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Run so many notebooks at once.  [default: the number of cores]",
)
@click.option("--accept", is_flag=True, help="For authors: make this run the record.")
def reproduce(directory: Path | None, jobs: int | None, **options: Any) -> None:
    """Run the notebooks, and regenerate the figures, tables and claims.

    DIRECTORY first gets the notebooks and data. Without it, the notebooks of the current
    folder are run. The results of an edited notebook, of changed parameters and of a
    figure to order go to a folder under runs/, and leave the record alone.
    """
    from ..compendium.layout import BOOK, lay_out
    from ..compendium.run.reproduce import reproduce as run
    from ..compendium.run.selection import Request, numbered

    request = Request(jobs=jobs or cores(), **options)
    if request.width is not None and not 40 <= request.width <= 400:
        raise ValueError(f"--width is in mm, from 40 to 400, not {request.width:g}")
    if directory and (updated := lay_out(directory)):
        click.echo(f"{len(updated)} unedited files of an earlier release are now up to date.")
    root = directory or Path()
    # A figure needs no book of one's own.
    book = BOOK if request.figures and not numbered(root) else root
    for path in run(book, request, root / "runs"):
        kind = "Figures and claims" if path.suffix == ".md" else "Written"
        click.echo(printable(f"{kind}: {path}"))
