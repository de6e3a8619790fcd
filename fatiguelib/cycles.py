"""`Cycles`: what every counting method returns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .checks import Floats, Indices, as_finite, check_positive

if TYPE_CHECKING:
    import pandas as pd

Rows = Indices | slice


class Cycles:
    """A table of cycles, one row each, held as arrays.

    The order of the rows carries no meaning. Index with a mask, a slice or row numbers
    to select cycles, and add two tables to join them. No two tables or columns share memory.

    Each column is an argument, and an attribute of the same name.

    Parameters
    ----------
    valley, peak
        The two loads of each cycle.
    count
        1 for a full cycle, 0.5 for a half cycle.
    start, end
        Sample indices of the two reversals, in the order in which the load visits them;
        None for the methods that ignore time.

    Examples
    --------
    >>> cycles = Cycles(valley=[-1, 0], peak=[3, 2], count=[1, 0.5])
    >>> cycles.range.tolist(), cycles.mean.tolist()
    ([4.0, 2.0], [1.0, 1.0])
    >>> cycles[cycles.range > 3]
    Cycles: 1 in total (1 full, 0 half)
     valley  peak  range  mean  count
         -1     3      4     1      1
    """

    __slots__ = ("count", "end", "peak", "start", "valley")

    def __init__(
        self,
        valley: ArrayLike,
        peak: ArrayLike,
        count: ArrayLike = 1.0,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
    ) -> None:
        self.valley: Floats = as_finite(valley, "valley").copy()
        self.peak: Floats = as_finite(peak, "peak").copy()
        self.count: Floats = as_finite(
            np.full(len(self), count) if np.ndim(count) == 0 else count, "count"
        ).copy()
        self.start: Indices | None = None if start is None else np.array(start, np.int64)
        self.end: Indices | None = None if end is None else np.array(end, np.int64)
        if (start is None) != (end is None):
            raise ValueError("give both start and end, or neither")
        if any(column.shape != self.valley.shape for column in self._stored()):
            raise ValueError("valley, peak, count, start and end must have the same length")
        if np.any(self.count < 0):
            raise ValueError(f"count is negative at position {np.argmax(self.count < 0)}")

    @classmethod
    def concatenate(cls, parts: Iterable[Cycles]) -> Cycles:
        """Join tables. Sample indices are kept if every table has them."""
        tables = list(parts) or [cls([], [], [], [], [])]
        for table in tables:
            check_cycles(table)
        stored = [table._stored() for table in tables]
        return unchecked(*map(np.concatenate, zip(*stored, strict=False)))

    @property
    def range(self) -> Floats:
        """Peak minus valley, which is twice the amplitude."""
        return self.peak - self.valley

    @property
    def mean(self) -> Floats:
        """The load halfway between valley and peak."""
        return self.valley / 2 + self.peak / 2

    @property
    def total(self) -> float:
        """The number of cycles, a half cycle counting as 0.5."""
        return float(self.count.sum())

    def weighted(self, times: float) -> Cycles:
        """Return the cycles of a record that occurs so many times, as in a year.

        >>> Cycles([0, 1], [2, 5], [1, 0.5]).weighted(6).tally()
        {2.0: 6.0, 4.0: 3.0}
        """
        check_positive(times, "times", or_zero=True)
        return Cycles(self.valley, self.peak, self.count * times, self.start, self.end)

    def tally(self, digits: int = 10) -> dict[float, float]:
        """Map each range, to so many significant digits, to its number of cycles.

        >>> Cycles([0, 1, 0], [2, 3, 5], [1, 0.5, 1]).tally()
        {2.0: 1.5, 5.0: 1.0}
        """
        tally: dict[float, float] = {}
        for size, count in sorted(zip(self.range.tolist(), self.count.tolist(), strict=True)):
            key = float(f"{size:.{digits}g}")
            tally[key] = tally.get(key, 0.0) + count
        return tally

    def to_frame(self) -> pd.DataFrame:
        """Return the cycles as a pandas table."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _stored(self) -> list[NDArray[Any]]:
        columns = (self.valley, self.peak, self.count, self.start, self.end)
        return [column for column in columns if column is not None]

    def _columns(self) -> dict[str, NDArray[Any]]:
        names = ("valley", "peak", "range", "mean", "count", "start", "end")
        return {name: column for name in names if (column := getattr(self, name)) is not None}

    def __len__(self) -> int:
        return self.valley.size

    def __getitem__(self, rows: Any) -> Cycles:
        return unchecked(*(np.array(column[rows], ndmin=1) for column in self._stored()))

    def __add__(self, other: Cycles) -> Cycles:
        return self.concatenate([self, other])

    def __repr__(self) -> str:
        long = len(self) > 20
        shown = self[:5] + self[-5:] if long else self
        columns = []
        for name, values in shown._columns().items():
            cells = [name] + [f"{v:.6g}" if isinstance(v, float) else str(v) for v in values]
            columns.append([cell.rjust(max(map(len, cells)) + 1) for cell in cells])
        lines = [" ".join(row) for row in zip(*columns, strict=True)]
        if long:
            lines.insert(6, " ...")
        full, half = np.sum(self.count == 1), np.sum(self.count == 0.5)
        kinds = f"{full} full, {half} half" if full + half == len(self) else "sum of the counts"
        return "\n".join([f"Cycles: {self.total:.15g} in total ({kinds})", *lines])


def unchecked(
    valley: Floats,
    peak: Floats,
    count: Floats,
    start: Indices | None = None,
    end: Indices | None = None,
) -> Cycles:
    """Wrap new arrays that the library itself made, without checking or copying them."""
    cycles = Cycles.__new__(Cycles)
    cycles.valley, cycles.peak, cycles.count = valley, peak, count
    cycles.start, cycles.end = start, end
    return cycles


def cycles_between(
    x: Floats, index: Indices, first: Rows, second: Rows, count: ArrayLike
) -> Cycles:
    """Make a cycle from point `first[i]` to point `second[i]` of the reversals `x`."""
    a, b = x[first], x[second]
    counts = np.full(a.size, count, dtype=np.float64)
    start, end = index[first].copy(), index[second].copy()
    return unchecked(np.minimum(a, b), np.maximum(a, b), counts, start, end)


def check_cycles(cycles: object) -> None:
    """Refuse anything but a table of cycles. The usual slip is to pass the load itself."""
    if not isinstance(cycles, Cycles):
        raise ValueError(
            f"expected Cycles, not {type(cycles).__name__}; "
            "count the load first, as with count_rainflow(load)"
        )


def rounding_error(a: Floats, b: Floats) -> Floats:
    """Return how far b − a may be from the difference of the decimals that they stand for.

    That is a few last bits. Fractions that fit 32 bits are taken to have been stored in 32.
    """
    size = np.maximum(np.abs(a), np.abs(b))
    with np.errstate(over="ignore"):
        is_single = (a.astype(np.float32) == a) & (b.astype(np.float32) == b)
    is_single &= (a != np.floor(a)) | (b != np.floor(b))
    return size * np.where(is_single, np.finfo(np.float32).eps, 4 * np.finfo(np.float64).eps)
