"""What the commands show on the terminal: text that is safe, tables, warnings and progress."""

import sys
import threading
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

Result = dict[str, Any]  # an object of a command's JSON, from which its text is made
PATIENCE = 1.0  # seconds: a shorter job shows no progress


def escaped(text: str) -> str:
    """Escape control characters, which could steer a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def printable(text: str) -> str:
    """Escape control characters, and what the terminal cannot show."""
    encoding = sys.stdout.encoding or "utf-8"
    return escaped(text).encode(encoding, "backslashreplace").decode(encoding)


def aligned(columns: Mapping[str, Sequence[str]], left: Container[str]) -> list[str]:
    """Return the lines of a table for the terminal. The keys head it; `left` names the text."""
    padded = []
    for key, column in columns.items():
        cells = [key, *map(printable, column)]
        width = max(map(len, cells))
        padded.append([c.ljust(width) if key in left else c.rjust(width) for c in cells])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """Show a warning as one line. On a terminal, it first wipes out any progress bar."""
    wipe = "\r\x1b[K" if sys.stderr.isatty() else ""
    click.echo(f"{wipe}Warning: {printable(str(message))}", err=True)


@contextmanager
def progress(files: Sequence[Path]) -> Iterator[Iterator[Path]]:
    """Give the files one by one. If standard error is a terminal, show which is being read."""
    if not sys.stderr.isatty():
        yield iter(files)
        return
    from tqdm import tqdm

    form = "{bar:20} {n}/{total} files, {elapsed}  {desc}"
    bar = tqdm(total=len(files), bar_format=form, leave=False, delay=PATIENCE, miniters=0)
    done = threading.Event()

    def each() -> Iterator[Path]:
        for file in files:
            bar.set_description_str(printable(file.name), refresh=False)
            yield file
            bar.update()

    def keep_time() -> None:  # or the clock would stand still during one long file
        while not done.wait(0.25):
            bar.update(0)

    clock = threading.Thread(target=keep_time, daemon=True)
    clock.start()
    try:
        yield each()
    finally:
        done.set()
        clock.join()
        bar.close()


def describe_counting(result: Result, timed: list[Result]) -> list[str]:
    """State a result's gate and window, and the origin of the time of all that is `timed`."""
    gate = f"Excursions below {result['gate']:g} are dropped." if result["gate"] else "No gate."
    notes = [f"Sizes are ranges, not amplitudes. Nothing is binned. {gate}"]
    bounds = {"from": result["start"], "up to": result["end"]}
    if window := [f"{word} {t:.15g}" for word, t in bounds.items() if t is not None]:
        notes.append(f"Only the time {' '.join(window)} is counted.")
    origins = dict.fromkeys(one["time_origin"] for one in timed if one["time_origin"])
    return notes + [printable(f"Time: {origin}.") for origin in origins]
