"""Writing files safely: whole or not at all, and with text that Excel leaves alone."""

import errno
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# What Excel reads as a date, a time, an amount or a truth value. "0, 1, 5" is none of these.
MONTHS = "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
MONTHS += "|oct(ober)?|nov(ember)?|dec(ember)?"
PIECE = rf"[-+\d\s.:/%$€£()]|,(?! )|, \d{{4}}|(?<=\d)[et]|(?<=[\d ])[ap]m?|{MONTHS}"
CONVERTED = rf"(?i)(?=.*\d)({PIECE})+|true|false"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a new file, which takes the place of `path` only once it is complete."""
    target = Path(os.path.realpath(path))  # a link stays a link
    partial = target.with_name(f".fatiguelib-{os.urandom(4).hex()}.partial")
    try:
        with naming_errors(path):
            with partial.open("xb") as file:
                yield file
            if target.exists():
                partial.chmod(target.stat().st_mode)
            _replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _replace(new: Path, old: Path) -> None:
    """Replace a file. Windows refuses while another program has it open, so wait a little."""
    for _ in range(10):
        with suppress(PermissionError):
            new.replace(old)
            return
        time.sleep(0.1)
    advice = "it cannot be replaced; if it is open in another program, close it"
    raise PermissionError(errno.EACCES, advice, str(old))


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    """Put `path` in an error, such as a full disk, that names no file which the user knows."""
    try:
        yield
    except OSError as error:
        if error.filename and not str(error.filename).endswith(".partial"):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error


def write(path: Path, content: str | bytes) -> None:
    """Write a file in one step, and make its folder if need be. Text becomes UTF-8."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def as_text(cell: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula, or convert.

    In many countries a semicolon starts a new cell, so a formula may start there too.
    A number that a spreadsheet would show just as it is written needs no apostrophe.

    >>> print(*map(as_text, ["=1+1", "a;=1+1", "1-2", "007", "-7.5", "Load"]))
    '=1+1 a;'=1+1 '1-2 '007 -7.5 Load
    """
    if is_number(cell) and f"{float(cell):.15g}" == cell:
        return cell
    cell = re.sub(r"""(^|;)(?=[\s"]*[-=+@])""", r"\1'", cell)
    return f"'{cell}" if re.fullmatch(CONVERTED, cell) else cell


def is_number(text: str) -> bool:
    """Is this text one number in digits, such as -1.50 or 2e-05?"""
    return bool(re.fullmatch(r"[-+]?\d+\.?\d*(e[-+]?\d+)?", text))
