"""The `fatiguelib` command.

Each subcommand has a file of its name, but that ``reproduce`` is in ``notebooks.py``. They
share their options (``shared.py``, ``curve.py`` for an S-N curve, and ``owners.py`` for which
channel has which), the way that they show things (``terminal.py``), and the way that they write
files (``outputs.py``). ``tables.py`` has the CSV files of ``count``, and ``life_text.py`` the
text of ``life``.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from ..checks import ReadWarning
from .audit import audit
from .count import count
from .inspect import inspect
from .life import life
from .notebooks import reproduce
from .outputs import exit_cleanly_on_signals
from .report import report
from .terminal import printable, show_warning


class _Commands(click.Group):
    """Shows a warning or an error as one line, with no traceback."""

    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        # On Windows, click would stand in for the shell, and expand wildcards in any order.
        if args is None and os.name == "nt":
            args = [os.path.expandvars(os.path.expanduser(a)) for a in sys.argv[1:]]  # noqa: PTH111
        exit_cleanly_on_signals()
        return super().main(args, *others, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(action="default", category=ReadWarning):
                warnings.showwarning = show_warning
                return super().invoke(ctx)
        except click.UsageError as error:
            raise click.UsageError(" ".join(error.format_message().split())) from error
        except KeyboardInterrupt:
            click.echo("Interrupted. Every file is either whole or as it was.", err=True)
            ctx.exit(130)
        except BrokenPipeError:
            raise
        except OSError as error:
            text = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            raise click.ClickException(printable(text)) from error
        except (ValueError, MemoryError) as error:
            raise click.ClickException(printable(str(error) or "out of memory")) from error


@click.group(cls=_Commands, commands=[count, life, inspect, audit, report, reproduce])
@click.version_option(package_name="fatiguelib")
def main() -> None:
    """Fatigue cycle counting, and the notebooks that reproduce its literature."""
