"""A claim: a published value beside a computed one, and whether the two agree."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

BASES = {
    "published": "the source gives the input, or the claim is mathematics",
    "inferred": "the source omits the input; ours gives its results with nothing fitted",
    "second-hand": "we know the source's value only from others who quote it",
    "ported": "the source ran a program, of which ours is a rewriting",
    "reconstructed": "the input was fitted to what the source says, "
    "so agreement shows consistency and no more",
    "resimulated": "the same model was run again, with other random seeds",
    "stand-in": "the source's data is confidential; only the trend can be compared",
    "ours": "our own result, which no source states",
}
OURS = "Our addition"  # the item of a claim that is our own
Comparison = tuple[str, str, str, bool]  # published, computed, tolerance; whether they agree


class ClaimError(AssertionError):
    """A claim that should agree with its source does not."""


class Claim(NamedTuple):
    """One row of ``claims.csv``."""

    source: str
    item: str
    claim: str
    published: str
    computed: str
    tolerance: str
    basis: str
    status: str


def compare(published: Any, computed: Any, tolerance: float | None) -> Comparison:
    """Return the two values and the tolerance as text, and whether the values agree.

    Numbers given as text, such as ``"1.25"``, are taken as printed: the tolerance is half
    a unit of the last digit. Other values must be equal, but for the rounding of floats,
    unless a tolerance is given.

    >>> compare("1.25", 1.2538, None)
    ('1.25', '1.2538', '0.005', True)
    >>> compare([2, 1], [2, 3], None)
    ('2, 1', '2, 3', '0', False)
    """
    if isinstance(computed, str | Mapping):
        return _text(published), _text(computed), "0", bool(published == computed)
    if tolerance is None and np.asarray(published).dtype.kind == "U":
        last = min(int(Decimal(text).as_tuple().exponent) for text in np.ravel(published))
        tolerance = 0.5 * 10.0**last
    expected, found = np.asarray(published, dtype=float), np.asarray(computed, dtype=float)
    finite = math.isfinite(tolerance or 0)  # an infinite tolerance would let anything pass
    agrees = (
        finite
        and expected.shape == found.shape
        and np.allclose(found, expected, rtol=1e-12, atol=tolerance or 0)
    )
    form = "z.12g"
    if tolerance and 0 < tolerance < math.inf:
        form = f"z.{max(0, 1 - math.floor(math.log10(tolerance)))}f"
    return _text(published), _text(found, form), f"{tolerance or 0:.2g}", bool(agrees)


def _text(value: Any, form: str = "z.12g") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return ", ".join(f"{_text(key)}×{_text(number)}" for key, number in value.items())
    return ", ".join(v if isinstance(v, str) else format(v, form) for v in np.ravel(value))
