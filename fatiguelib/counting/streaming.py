"""Rainflow counting of a record that arrives in pieces (Marsh et al., section 2.3)."""

from numpy.typing import ArrayLike

from ..checks import Floats, as_floats, check_choice
from ..cycles import Cycles
from ..engine.buffers import NO_RESIDUE, close_cycles
from .rainflow import TREATMENTS, Treatment, count_residue


class RainflowStream:
    """Count a record chunk by chunk, keeping nothing but its residue.

    However the record is split, the cycles and their sample indices are exactly those of
    `count_rainflow` on the whole.

    Examples
    --------
    >>> stream = RainflowStream()
    >>> stream.feed([0, 10, 4, 6]).tally()
    {}
    >>> stream.feed([5, 7, -10, 0]).tally()
    {1.0: 1.0, 3.0: 1.0}
    >>> stream.residue.tolist()
    [0.0, 10.0, -10.0, 0.0]
    >>> stream.finish().tally()
    {10.0: 1.0, 20.0: 0.5}
    """

    def __init__(self) -> None:
        self._residue = NO_RESIDUE
        self._samples = 0

    @property
    def samples(self) -> int:
        """The number of samples fed so far."""
        return self._samples

    @property
    def residue(self) -> Floats:
        """The reversals that have closed no cycle yet.

        Fed to a new stream, they resume the count, with sample indices that start afresh.
        """
        return self._residue.load.copy()

    def feed(self, chunk: ArrayLike) -> Cycles:
        """Take the next samples, and return the cycles that they close.

        A chunk that is refused leaves the stream as it was. The error gives the position
        of the bad value in the whole record.
        """
        load = as_floats(chunk, offset=self._samples)
        closed, self._residue = close_cycles(load, self._residue, self._samples)
        self._samples += load.size
        return closed

    def finish(self, residue: Treatment = "half") -> Cycles:
        """Return the cycles in the residue, treated as in `count_rainflow`.

        The stream does not change, so you may ask for another treatment, or feed on.
        """
        check_choice(residue, "residue", TREATMENTS)
        return count_residue(self._residue, residue)
