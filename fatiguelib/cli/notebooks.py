"""``fatiguelib reproduce``. It loads Jupyter only when it runs."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ..compendium.protocol import FORMATS
from ..engine.workers import cores
from .shared import jobs_option
from .terminal import printable

FOLDER = click.Path(file_okay=False, path_type=Path)
repeatable = partial(click.option, multiple=True)


@click.command()
@click.argument("directory", required=False, type=FOLDER)
@repeatable("--only", metavar="NOTEBOOK", help="Run this one, by number or name.")
@repeatable(
    "-p",
    "--parameter",
    "parameters",
    nargs=2,
    metavar="NAME VALUE",
    help="Change a parameter, such as m, seed or n_series.",
)
@click.option(
    "--format",
    default="png",
    type=click.Choice([*FORMATS, "tex"], case_sensitive=False),
    help="The format of the figures. tex gives PDF, and LaTeX for each figure and table.",
)
@repeatable(
    "--figure", "figures", metavar="NAME", help="Make only this one, such as bierbooms/fig13."
)
@click.option("--width", type=float, metavar="MM", help="Lay figures out for this width.")
@click.option("--data", flag_value="csv", help="Write the plotted numbers as CSV too.")
@click.option("--compact-data", "data", flag_value="csv.gz", help="The same, packed by gzip.")
@click.option("--output", type=FOLDER, help="Write the results here.")
@jobs_option
@click.option("--accept", is_flag=True, help="For authors: make these the reference results.")
def reproduce(directory: Path | None, jobs: int | None, **options: Any) -> None:
    """Run the notebooks, and regenerate the figures, tables and claims.

    DIRECTORY first gets the notebooks and data. Without it, the notebooks of the current
    folder are run. The results of an edited notebook, of changed parameters and of a
    figure to order go to a folder under runs/, and leave the reference results alone.
    """
    from ..compendium.layout import BOOK, lay_out
    from ..compendium.run.job import Request, numbered
    from ..compendium.run.reproduce import reproduce as run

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
