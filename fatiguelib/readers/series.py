"""Is a column one series of samples, in order and with no gaps?"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, Indices, warn
from .clock import GIVE_STEP, Clock
from .columns import SERIES_NAME, UNIT, Column
from .numbers import is_word, marks
from .raw import RawTable, spans


def check_series(
    table: RawTable, column: Column, skip_gaps: bool, clock: Clock | None, needs_time: bool
) -> Indices:
    """Return the positions of the column's samples. Refuse gaps, and warn of other faults.

    Without a `clock`, the rows are not meant to be in order of time.
    """
    if column.parts[1].upper() == "INVALID":
        raise ValueError(f"{table.source}: {column.name!r} is INVALID: it was not computed")
    times = table.times_of(column) if clock else []
    faults = [(column, ~np.isfinite(column.values))]
    faults += [(time, _summary_rows(time)) for time in times[:1]]
    if needs_time and clock and clock.column and clock.seconds is not None:
        faults.append((clock.column, ~np.isfinite(clock.seconds)))
    gaps = np.logical_or.reduce([fault for _, fault in faults])
    if gaps.any() and (not skip_gaps or gaps.all()):
        i = int(gaps.argmax())
        at_fault = next(c for c, fault in faults if fault[i])
        cure = "choose another --channel" if gaps.all() else "--skip-gaps leaves such rows out"
        raise ValueError(_describe(table, at_fault, i, int(gaps.sum()), cure))
    kept = np.flatnonzero(~gaps)

    warnings = [_other_notation(table, column), _last_row(table, column, kept)]
    if clock:
        mixed = _several_series(table, column, kept)
        warnings += [mixed or _out_of_order(table, column, kept, clock)]
        warnings += [_stray_rows(table, column, kept)]
    warn(*(f"{table.source}: {text}" for text in warnings if text))
    return kept


def _words(column: Column) -> NDArray[np.bool_]:
    """Find the words in a column of numbers or stamps."""
    found = np.zeros(column.values.size, dtype=bool)
    if column.text is not None:
        missing = np.flatnonzero(np.isnan(column.numbers))
        if 2 * missing.size < found.size or column.has_numbers:
            found[missing] = [bool(cell) and is_word(cell) for cell in column.text[missing]]
    return found if 2 * found.sum() < found.size else np.zeros_like(found)


def _summary_rows(clock: Column) -> NDArray[np.bool_]:
    """In a time column, find rows like ``Mean, 3.2``."""
    found = _words(clock)
    if clock.text is not None:
        found[found] = [cell[0].isalpha() for cell in clock.text[found]]
    return found


def _describe(table: RawTable, column: Column, i: int, number: int, hint: str) -> str:
    if fault := table.faults.get(table.row(i)):
        return f"{table.source}: row {table.row(i)} {fault}; {hint}"
    cell = column.text[i] if column.text is not None else None
    what = f"{str(cell)[:40]!r} is not a number" if cell else "the value is missing"
    if np.isinf(column.values[i]):
        what = "the value is infinite"
    if cell and re.fullmatch(r"[-+]?\d+[.,][\d.,]+([eE][-+]?\d+)?", str(cell)):
        hint = "give --decimal" if marks(str(cell)) else hint
    if column.may_be_time and not column.has_numbers:
        hint = GIVE_STEP
    position = table.positions[column] + 1
    where = f"{table.source}, row {table.row(i)}, column {position} ({column.name!r})"
    return f"{where}: {what} ({number} in all); {hint}"


def _other_notation(table: RawTable, column: Column) -> str | None:
    """A gap that is skipped may be a number with the other decimal mark."""
    if column.text is None:
        return None
    for i in np.flatnonzero(column.text):
        if marks(cell := str(column.text[i])):
            fault = f"the notation changes in row {table.row(i)}: {cell!r} is skipped as a gap"
            return f"{fault}; write all numbers with one decimal mark"
    return None


def _last_row(table: RawTable, column: Column, kept: Indices) -> str | None:
    """The last row may be a sum. If it has no line end, it may have lost some digits."""
    if kept.size < 2 or table.rows is None or kept[-1] != column.values.size - 1:
        return None
    row, last = table.row(kept[-1]), column.values[-1]
    others = column.values[:-1] if kept.size == column.values.size else column.values[kept[:-1]]
    is_extreme = not others.min() <= last <= others.max()
    if is_extreme and kept.size > 4 and np.isclose(last, others.sum(), rtol=1e-3, atol=0):
        return f"row {row} is the sum of the others; to drop it, give --last-row {row - 1}"
    if len(column.unfinished) < 2:
        return None
    *usual, ending = (len(re.sub(r"^[-+]?\d*", "", cell)) for cell in column.unfinished)
    if set(usual) == {ending} and ending > 0:  # it has as many decimals as all the others
        return None
    start = f"the last row, {row}, has no line end"
    cure = f"if it is cut short, give --last-row {row - 1}"
    if is_extreme:
        return f"{start}, and holds the record's extreme; {cure}"
    if len(usual) > 2 and ending < min(usual):
        return f"{start}, and has fewer digits than the others; {cure}"
    return None


def _out_of_order(table: RawTable, column: Column, kept: Indices, clock: Clock) -> str | None:
    """Time should rise from row to row, and a counter should not fall."""
    counter = next((time for time in table.times_of(column) if time.has_numbers), column)
    if clock.seconds is not None:
        time, may_repeat = clock.seconds, False
    elif counter is not column:
        time, may_repeat = counter.values, True
    elif (unnamed := _unnamed_time(table, column)) is not None:
        time, may_repeat = unnamed, True
    else:
        return None
    if table.filled[0].is_unnamed and time is table.filled[0].values:
        may_repeat = False
    if kept.size < time.size or np.isnan(time).any():
        kept = kept[np.isfinite(time[kept])]
        time = time[kept]
    if np.any(back := time[1:] < time[:-1]):
        row = table.row(kept[back.argmax() + 1])
        fault = f"time runs backwards at row {row}; rows are taken as they stand"
        return f"{fault}. If they are out of order, sort them; {GIVE_STEP}"
    if not may_repeat and np.any(same := time[1:] == time[:-1]):
        return (
            f"time repeats at row {table.row(kept[same.argmax() + 1])} ({same.sum()} in all); "
            "rows are taken as they stand. If they are of several sensors, give each its own "
            f"file; {GIVE_STEP}"
        )
    return None


def _unnamed_time(table: RawTable, column: Column) -> Floats | None:
    """Return the first column, if it is time but for a few steps back: most steps are equal."""
    first = table.filled[0]
    if first is column or table.time == "none" or first.values.size != column.values.size:
        return None
    steps = np.diff(first.values[np.isfinite(first.values)][:10_000])
    if steps.size < 3:
        return None
    even = np.isclose(steps, np.median(steps), rtol=0.01) & (steps > 0)
    is_called_t = first.parts[0] in ("t", "T") and np.mean(steps > 0) >= 0.5
    return first.values if np.mean(even) > 0.6 or is_called_t else None


def _several_series(table: RawTable, column: Column, kept: Indices) -> str | None:
    """A column beside the load may say that its rows are of several sensors, or units."""
    position = table.positions[column]
    beside = table.columns[max(position - 1, 0) : position + 2]
    for other in sorted({*table.series_columns, *beside}, key=table.positions.__getitem__):
        is_named = bool(SERIES_NAME.fullmatch(other.parts[0]))
        if other is column or other.values.size != column.values.size or other.is_stamps:
            continue
        if other.has_numbers and is_named:
            rows = kept[other.values[kept] % 1 == 0]
            labels = other.values[rows]
        elif other.text is not None:
            rows = kept[other.text[kept].astype(bool)]
            labels = other.text[rows]
        else:
            continue
        changes = np.flatnonzero(labels[1:] != labels[:-1]) + 1
        is_mostly_filled = 2 * rows.size > kept.size
        if changes.size and is_mostly_filled and _are_labels(labels, changes, is_named):
            return (
                f"column {table.positions[other] + 1} changes from '{labels[0]}' to "
                f"'{labels[changes[0]]}' in row {table.row(rows[changes[0]])}: several sensors "
                "or units are counted as one; give each its own file or column"
            )
    return None


def _are_labels(labels: NDArray[Any], changes: Indices, is_named: bool) -> bool:
    """Do these cells say which series a row belongs to?

    They do if they are units, or a few names that take turns (A, B, A, B), or a few names in
    a column that `is_named` like "Sensor".
    """
    names = list(map(str, set(labels)))
    if all(map(UNIT.fullmatch, names)):
        return True
    if any(re.match("(?i)peak|valley|trough|max|min", name) for name in names):
        return False
    return len(names) <= labels.size / 2 and (is_named or changes.size >= 0.9 * labels.size - 1)


def _stray_rows(table: RawTable, column: Column, kept: Indices) -> str | None:
    """A few rows with no time, or with a word where others have a number, may be summaries."""
    time = next((c for c in table.times_of(column) if np.isfinite(c.numbers).any()), None)
    first = time or table.filled[0]
    if first is column or first.values.size != column.values.size:
        return None
    stray = (np.isnan(first.numbers) if time else _words(first))[kept]
    if not time and 0 < (blanks := np.flatnonzero(np.isnan(first.values[kept]))).size <= 5:
        stray[blanks] |= blanks[0] == kept.size - blanks.size  # only at the very end
    if not 0 < stray.sum() < kept.size / 2:
        return None
    rows = spans([table.row(i) for i in kept[stray]])
    lacking = "time" if time else f"number in {first.name!r}"
    return f"there is no {lacking} in {rows}; they are counted, so delete any that is no sample"
