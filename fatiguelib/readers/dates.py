"""Is 03/05/2024 in March or in May? The user may say; otherwise the dates themselves do."""

import re

import numpy as np

from ..checks import Floats
from .columns import Column
from .options import DATES


def settle_dates(columns: list[Column], stated: str | None) -> str:
    """Set the stamps of columns that follow one another in time, all in one order.

    Return that order in words. Unless it is `stated`, we prefer the most valid dates, then the
    fewest steps back, then the shortest span. If only the span decides, that is a doubt.
    """
    readings = [column.readings for column in columns if column.readings is not None]
    scores = {
        order: _score(np.hstack([r[k] for r in readings])) for k, order in enumerate(DATES)
    }
    if stated is None and re.match(r"\d+\.", columns[0].first_stamp):
        del scores["mdy"]  # dates with dots have the day before the month
    best = min(scores, key=scores.__getitem__)
    if stated and scores[stated][0] > scores[best][0]:
        fault = f"some dates in {columns[0].name!r} are not {DATES[stated]}"
        raise ValueError(f"{fault}; give --dates {best}, or leave it out")
    order, doubt = stated or best, ""
    ours = scores[order]
    if not stated and any(s[:2] == ours[:2] and s != ours for s in scores.values()):
        doubt = (
            f"the dates in {columns[0].name!r} may be read either way round, and are taken as "
            f"{DATES[order]}; state their order with --dates dmy, mdy or ymd"
        )
    for column in columns:
        if column.readings is not None:
            column.stamps = column.readings[list(DATES).index(order)].copy()
            column.date_doubt = doubt
    return DATES[order]


def _score(seconds: Floats) -> tuple[int, int, int]:
    """Return the invalid dates, the steps back and the span. Fewer is better."""
    is_valid = np.isfinite(seconds)
    steps = np.diff(seconds[is_valid])
    return int(np.sum(~is_valid)), int(np.sum(steps < 0)), round(np.abs(steps).sum())
