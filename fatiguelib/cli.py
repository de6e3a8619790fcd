"""The `fatiguelib` command. Each subcommand imports what it needs when it runs."""

from pathlib import Path
from typing import Any

import click


class _Commands(click.Group):
    """Turns bad input into one line and a non-zero exit, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            raise click.UsageError(" ".join(error.format_message().split())) from error
        except BrokenPipeError:
            raise
        except (ValueError, OSError) as error:
            raise click.ClickException(" ".join(str(error).split())) from error


@click.group(cls=_Commands)
@click.version_option(package_name="fatiguelib")
def main() -> None:
    """Fatigue cycle counting, and the notebooks that reproduce its literature."""


@main.command()
@click.argument("directory", default=".", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--only", multiple=True, metavar="NOTEBOOK", help="Run this notebook, by number or name."
)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    nargs=2,
    metavar="NAME VALUE",
    help="Change a parameter: m, seed or n_series.",
)
@click.option(
    "--format",
    "form",
    default="png",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    help="The format of the figures.",
)
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write the results here.",
)
def reproduce(
    directory: Path,
    only: tuple[str, ...],
    parameters: tuple[tuple[str, str], ...],
    form: str,
    output: Path | None,
) -> None:
    """Run the notebooks in DIRECTORY and regenerate figures, tables and claims.

    A run with changed parameters, or in another format, goes to a folder under runs/.
    """
    from .compendium.reproduce import reproduce

    figures = reproduce(directory, only, dict(parameters), form, output)
    click.echo(f"Figures and claims: {figures / 'README.md'}")
