"""Numbers as people write them (decimal commas, thousands, Fortran), and what is no number."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from .stamps import STAMP

# What programs write where they have no number.
GAP = re.compile(
    r"[-+]?(nan|inf(inity)?)|nat|n/?a|<na>|null|none|err(or)?|missing|#[a-z/0#]+[!?]?"
    r"|ovr\w*|over(range|load|flow)?|\*+|--+|\?",
    re.IGNORECASE,
)

_DIGITS = re.compile(r"[-+.,; ]*\d[-+.,; \d]*")  # meant as a number, even if it is none
_PLAIN = str.maketrans("−–Dd\xa0\u202f\u2009’'", "--ee     ")
_ONES = str.maketrans("23456789", "11111111")
_OTHER = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{_OTHER[mark]} ]\d{{3}})+"
    usual = rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    fortran = r"\d?\.\d+[-+]\d{3}" if mark == "." else usual  # 1.2-105 has lost its E
    return re.compile(rf"[-+]?(?:{usual}|{fortran})", re.ASCII)


_NUMBER = {mark: _pattern(mark) for mark in _OTHER}
_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or one and a bit


class Notation(NamedTuple):
    """How a column writes its numbers."""

    decimal: str = "."
    grouped: bool = False  #: whether the other mark is known to separate thousands


def marks(cell: str) -> str:
    """Return the decimal marks with which this cell is a number: none, one or both."""
    return _marks_of_form(cell.translate(_ONES))


@lru_cache(maxsize=4096)
def _marks_of_form(form: str) -> str:
    plain = form.translate(_PLAIN)
    return "".join(mark for mark, number in _NUMBER.items() if number.fullmatch(plain))


def examples(cells: Sequence[str]) -> list[str]:
    """Return one cell of each form: 1.25 and 3.75 tell the same about a column."""
    forms = "\n".join(cells).translate(_ONES).split("\n")
    return list(dict(zip(forms, cells, strict=False)).values())


def notation(cells: Iterable[str]) -> Notation | None:
    """Return the notation that these cells prove, if any. The majority decides."""
    proofs = [(mark, cell) for cell in cells if len(mark := marks(cell)) == 1]
    if not proofs:
        return None
    decimal = max(_OTHER, key=[mark for mark, _ in proofs].count)
    return Notation(decimal, any(m == decimal and _OTHER[m] in cell for m, cell in proofs))


def ambiguous(cells: Sequence[str], delimiter: str) -> str | None:
    """Return a cell such as ``2.500``, if nothing says whether it has decimals or thousands."""
    either = [cell for cell in cells if _EITHER.fullmatch(cell)]
    if not either or notation(cells):
        return None
    if with_comma := [cell for cell in either if "," in cell]:
        return with_comma[0]
    wholes = [digits for cell in cells if (digits := cell.lstrip("-+−")).isdecimal()]
    if not wholes or delimiter == ",":
        return None
    # 2 and 1.125 are what a program writes that drops trailing zeros; 900 and 2.500 are not.
    small = max(map(len, wholes)) == 1 and not any(cell.endswith("0") for cell in either)
    return None if small and delimiter != ";" else either[0]


def parse(cells: Sequence[str], style: Notation) -> tuple[Floats, NDArray[Any]]:
    """Return the numbers, with NaN for other cells, and the text of those, or else None."""
    joined, text = "".join(cells), np.full(len(cells), None)
    number, other = _NUMBER[style.decimal], _OTHER[style.decimal]
    if joined.isascii() and "_" not in joined and other not in joined:
        with suppress(ValueError):  # the usual case, many times as fast as the loop below
            return np.array([float(cell.replace(",", ".") or "nan") for cell in cells]), text

    @cache  # words repeat
    def read(cell: str) -> tuple[float, str | None]:
        plain = cell.translate(_PLAIN)
        if number.fullmatch(plain) and (style.grouped or other not in plain):
            plain = plain.replace(" ", "").replace(other, "").replace(",", ".")
            return float(re.sub(r"(?<=\d)(?=[-+])", "e", plain)), None
        return np.nan, cell if cell and cell.lower() != "nan" else None

    values, text[:] = zip(*map(read, cells), strict=True)
    return np.array(values), text


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """Return "n" for a number, "s" for a stamp, "t" for text, and "-" for a gap.

    A gap is an empty cell, a damaged number, or a word that programs write for a missing one.
    """
    if marks(cell):
        return "n"
    if STAMP.fullmatch(cell):
        return "s"
    return "-" if _DIGITS.fullmatch(cell) or all(map(GAP.fullmatch, cell.split())) else "t"


def is_value(cell: str) -> bool:
    """Is this a number or a time stamp?"""
    return kind_of(cell) in "ns"


def is_word(cell: str) -> bool:
    """Is this text, and no gap?"""
    return kind_of(cell) == "t"


def only_words(cells: Sequence[str]) -> bool:
    """Could these be names?"""
    return not any(map(is_value, cells)) and any(map(is_word, cells))


def values_of(cells: Iterable[str]) -> Floats:
    """Return the numbers among these cells."""
    cells = list(cells)
    values, _ = parse(cells, notation(cells) or Notation())
    return values[np.isfinite(values)]


def rises(cells: Iterable[str]) -> bool:
    """Could this be time? It could if it is stamps, or if nine steps in ten do not fall."""
    cells = list(cells)
    steps = np.diff(values_of(cells))
    is_stamps = bool(cells) and all(map(STAMP.fullmatch, cells))
    return is_stamps or bool(steps.size and steps.max() > 0 and np.mean(steps < 0) < 0.1)
