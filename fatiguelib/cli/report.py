"""``fatiguelib report``. It loads Jupyter only when it runs."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..checks import holding_warnings, warn
from ..recordings import read_recording
from . import shared
from .curve import sn_curve, take_details
from .outputs import Kind, check_outputs, open_output
from .owners import Command
from .shared import FILE, OUTPUT
from .terminal import escaped, printable, progress

TITLE = "Cycle count of "


@click.command(cls=Command)
@click.argument("file", type=FILE)
@shared.channel
@shared.counting
@sn_curve
@click.option("-o", "--output", type=OUTPUT, help="[default: FILE's name with .html, here]")
@shared.reading
def report(file: Path, channel: str | None, output: Path | None, **options: Any) -> None:
    """Write a self-contained HTML page on the cycles and damage of one channel."""
    from ..compendium.handover import hand_over
    from ..compendium.layout import BOOK
    from ..compendium.run.pages import OPENING, to_html
    from ..compendium.run.runner import execute

    how, file = shared.take_counting(options), shared.expand_one(file)
    ((_, m, factor, curve),) = take_details([channel], options)
    output = output or Path(f"{file.stem}.html")
    check_outputs([(output, Kind("report", OPENING + TITLE, makes_folder=True))], [file])
    # The file is read here, so that a bad one fails at once and in one line.
    with holding_warnings() as notes, progress([file]) as each_file:
        recording = read_recording(next(each_file), channel, **options)
        recording = recording.between(how.start, how.end)
        if how.frequency is not None:
            recording.cycles_at(how.frequency)
    notes = list(dict.fromkeys(notes))
    warn(*notes)  # on the terminal, as well as on the page
    recording = replace(recording, doubts=())  # or the notebook would repeat them
    title = f"{TITLE}{recording.channel.name} in {file.name}"
    parameters = {"file": file.name, "m": m} | how._asdict()
    del parameters["residue"]
    if curve is not None:
        parameters |= {"factor": factor, "K": curve.K, "cutoff": curve.endurance}
        parameters |= {"knee": curve.knee, "m2": curve.m2}
    with tempfile.TemporaryDirectory() as scratch:
        environment = hand_over(recording, Path(scratch))
        del recording  # the notebook needs the room
        path = BOOK / "notebooks" / "13_your_own_data.ipynb"
        notebook = execute(path, parameters, environment, label=printable(file.name))
    notes = [note.replace(str(file), file.name) for note in notes]
    page = to_html(notebook, escaped(title), map(escaped, notes))
    output.parent.mkdir(parents=True, exist_ok=True)
    with open_output(output) as stream:
        stream.write(page.encode())
    click.echo(printable(f"Report: {output}"))
