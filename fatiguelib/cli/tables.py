"""The CSV files that ``count`` writes: every cycle, and the range-mean matrix."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, BinaryIO

from ..compendium.files import as_text
from ..cycles import Cycles
from ..histograms import range_mean_matrix
from .outputs import Kind
from .terminal import Result

CYCLE_FIELDS = ["valley", "peak", "range", "mean", "count", "start", "end"]
CYCLES = Kind("table of cycles", f"file,channel,method,{','.join(CYCLE_FIELDS)}\n")
MATRIX_FIELDS = "range_from,range_to,mean_from,mean_to,count"
MATRIX = Kind("matrix", f"file,channel,unit,method,{MATRIX_FIELDS}\n")
MOST_BINS = 50  # across a load, at the default width
BLOCK = 50_000  # rows, made and written at a time
Count = tuple[Result, Cycles]  # of one channel of one file, by one method


def write_table(file: BinaryIO, kind: Kind, rows: Iterable[Sequence[Any]]) -> None:
    """Write CSV with a byte-order mark, which tells Excel that it is UTF-8."""
    file.write(kind.opening.replace("\n", "\r\n").encode("utf-8-sig"))
    text = io.TextIOWrapper(file, "utf-8", errors="backslashreplace", newline="")
    csv.writer(text).writerows(rows)
    text.detach()  # flushes, and leaves the file open


def cycle_rows(counts: Iterable[Count]) -> Iterator[list[Any]]:
    """Yield a row for each cycle."""
    for result, cycles in counts:
        names = [as_text(result[key]) for key in ("file", "channel", "method")]
        for first in range(0, len(cycles), BLOCK):
            block = cycles[first : first + BLOCK]
            columns = [getattr(block, field) for field in CYCLE_FIELDS]
            cells = [[""] * len(block) if c is None else c.tolist() for c in columns]
            yield from ([*names, *row] for row in zip(*cells, strict=True))


def matrix_rows(counts: Sequence[Count], width: float | None) -> Iterator[list[Any]]:
    """Yield a row for each cell that holds cycles.

    By default a channel has one width for all its files and methods, so that their cells
    can be added up or compared.
    """
    spans: dict[tuple[str, str], float] = {}
    counts = [(result, cycles) for result, cycles in counts if len(cycles)]
    for result, cycles in counts:
        key = result["channel"].casefold(), result["unit"]
        spans[key] = max(cycles.peak.max() - cycles.valley.min(), spans.get(key, 0.0))
    for result, cycles in counts:
        step = width or round_width(spans[result["channel"].casefold(), result["unit"]])
        try:
            matrix, ranges, means = range_mean_matrix(cycles, step)
        except ValueError as error:
            where = f"{result['file']}, {result['channel']!r}"
            raise ValueError(f"{where}: {error}; give a larger --bin-width") from error
        names = [as_text(result[key]) for key in ("file", "channel", "unit", "method")]
        decimals = -int(Decimal(repr(step)).as_tuple().exponent)  # 3 * 0.1 is to read 0.3
        for i, j in zip(*matrix.nonzero(), strict=True):
            edges = [*ranges[i : i + 2].tolist(), *means[j : j + 2].tolist()]
            yield [*names, *(round(edge, decimals) for edge in edges), float(matrix[i, j])]


def round_width(span: float) -> float:
    """Return the least of 1, 2 or 5 times a power of ten that gives a span at most 50 bins.

    >>> round_width(9), round_width(100), round_width(101), round_width(3e6)
    (0.2, 2.0, 5.0, 100000.0)
    """
    least = span / MOST_BINS or 1.0
    widths = (float(f"{digit}e{math.floor(math.log10(least))}") for digit in (1, 2, 5, 10))
    return next(width for width in widths if width >= least)
