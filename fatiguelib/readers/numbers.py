"""Numbers as people write them: decimal commas, thousands separators, Fortran exponents."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats

_PLAIN = str.maketrans("−–Dd\xa0\u202f\u2009’'", "--ee     ")
_OTHER = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{_OTHER[mark]} ]\d{{3}})+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.A
    )


_NUMBER = {mark: _pattern(mark) for mark in _OTHER}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or one and a bit


class Notation(NamedTuple):
    """How a column writes its numbers."""

    decimal: str
    grouped: bool  #: whether the other mark is known to separate thousands


def marks(cell: str) -> str:
    """Return the decimal marks with which this cell is a number: none, one or both."""
    plain = cell.translate(_PLAIN)
    return "".join(mark for mark, number in _NUMBER.items() if number.fullmatch(plain))


def notation(cells: Iterable[str]) -> Notation | None:
    """Return the notation that these cells prove, if any. The majority decides."""
    proofs = [(mark, cell) for cell in cells if len(mark := marks(cell)) == 1]
    if not proofs:
        return None
    decimal = max(_OTHER, key=[mark for mark, _ in proofs].count)
    return Notation(decimal, any(m == decimal and _OTHER[m] in cell for m, cell in proofs))


def unproven(cells: Sequence[str], dots_may_group: bool) -> Notation:
    """Return the usual notation for cells that prove none, or refuse to guess."""
    whole = dots_may_group and any(cell.lstrip("-").isdecimal() for cell in cells)
    for cell in cells:
        if _EITHER.fullmatch(cell.translate(_PLAIN)) and ("," in cell or whole):
            raise ValueError(f"{cell!r} has decimals or thousands; give --decimal")
    return Notation(".", False)


def parse(cells: Sequence[str], style: Notation) -> tuple[Floats, NDArray[Any] | None]:
    """Return the numbers, with NaN for other cells, and the text of those if there is any."""
    joined = "\0".join(cells)
    if joined.isascii() and "_" not in joined and _OTHER[style.decimal] not in joined:
        with suppress(ValueError):  # the usual case, many times as fast as the loop below
            return np.array(joined.replace(",", ".").split("\0"), dtype=np.float64), None
    values, text = np.full(len(cells), np.nan), np.full(len(cells), None)
    number, other = _NUMBER[style.decimal], _OTHER[style.decimal]
    for i, cell in enumerate(map(str.strip, cells)):
        plain = cell.translate(_PLAIN)
        if number.fullmatch(plain) and (style.grouped or other not in plain):
            values[i] = float(plain.replace(" ", "").replace(other, "").replace(",", "."))
        elif cell:
            text[i] = cell
    return values, text if any(text) else None
