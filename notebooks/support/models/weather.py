"""The mean damage of runs whose order is a Markov chain, for the chapter on real weather.

In a transition matrix P, ``P[i, j]`` is the probability that run j follows run i. Every run
must be able to lead to every other.
"""

from bisect import bisect
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

import fatiguelib as fl
from fatiguelib.checks import Floats, Indices
from fatiguelib.counting.rainflow import Treatment

from . import lifetime
from .orders import as_rayleigh, residue

LOW, NONE, HIGH = -1, 0, 1  # the kinds of end


class Runs:
    """Some runs on an S-N curve, and all that their damage needs but their order."""

    def __init__(self, loads: Sequence[ArrayLike], curve: fl.SNCurve) -> None:
        self.curve, self.residues = curve, [residue(load) for load in loads]
        self.apart = np.array([self._damage(load, "half") for load in loads])
        self.closed = np.array([self._damage(load, "discard") for load in loads])

        # No end changes between one level of the residues and the next. So the integral is a
        # sum over cells. The integral of w over a cell is a second difference of the damage.
        z = np.unique(np.concatenate(self.residues))
        damage = curve.damage(np.maximum(z[None, :] - z[:, None], 0))
        v, u = np.triu_indices(z.size - 1)
        weight = damage[v, u + 1] - damage[v, u] - damage[v + 1, u + 1] + damage[v + 1, u]
        first = [first_end(x, z[v], z[u]) for x in self.residues]
        last = [first_end(x[::-1], z[v], z[u]) for x in self.residues]
        # Cells with the same ends are taken together, in one row with a column for each run.
        ends, group = np.unique(np.transpose(first + last), axis=0, return_inverse=True)
        self.first, self.last = np.hsplit(ends, 2)
        self.weight = np.bincount(group.ravel(), weight)

    def mean_damage(self, P: ArrayLike) -> float:
        """Return the mean damage of one run in a long chain, by the formula."""
        P = np.asarray(P, dtype=float)
        share = shares(P)
        A = added_passages(P, self.first, self.last) @ share
        return float(share @ self.apart + A @ self.weight / 2)

    def counted_damage(self, order: Indices) -> float:
        """Return the damage of one run, on average, by counting this order as it repeats."""
        joined = np.concatenate([self.residues[i] for i in order])
        return float(self.closed[order].mean() + self._damage(joined, "repeat") / len(order))

    def _damage(self, load: ArrayLike, treatment: Treatment) -> float:
        return fl.miner_damage(fl.count_rainflow(load, treatment), self.curve)


def first_end(run: Floats, v: Floats, u: Floats) -> Indices:
    """Return the kind of a run's first end, for each band from v to u."""
    kind = np.full(v.shape, NONE)
    for point in run[::-1]:  # backwards, so that the earliest point outside has the last word
        kind[point <= v] = LOW
        kind[point > u] = HIGH
    return kind


def added_passages(P: Floats, first: Indices, last: Indices) -> Floats:
    """Return the probability of a passage from each run's last end, in each band."""
    # For each band, solve h = P·[the first end is high] + P·diag[there are no ends]·h.
    goes_on = P * (first == NONE)[:, None, :]
    ends_high = (first == HIGH) @ P.T
    h = np.linalg.solve(np.eye(len(P)) - goes_on, ends_high[:, :, None])[:, :, 0]
    return np.asarray((last == LOW) * h + (last == HIGH) * (1 - h))


def shares(P: Floats) -> Floats:
    """Return the share π of each run in a long chain: π = π P, and the shares add up to 1."""
    if np.any(P < 0) or not np.allclose(P.sum(axis=1), 1):
        raise ValueError("each row of P must hold probabilities that add up to 1")
    if connected_components(P > 0, connection="strong")[0] > 1:
        raise ValueError("in P, every run must be able to lead to every other")
    both_conditions = (np.eye(len(P)) - P + 1).T  # their sum, which has the same one solution
    return np.asarray(np.linalg.solve(both_conditions, np.ones(len(P))))


def transitions(order: Indices) -> Floats:
    """Count P from an order of the runs 0, 1, 2, …, in which the first follows the last."""
    counts = np.zeros((order.max() + 1, order.max() + 1))
    np.add.at(counts, (order, np.roll(order, -1)), 1)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def with_persistence(P: Floats, persistence: float) -> Floats:
    """Return the chain that takes, on average, 1 / `persistence` steps of P for each run."""
    whole, part = divmod(1 / persistence, 1)
    perhaps_one_more = (1 - part) * np.eye(len(P)) + part * P
    return np.asarray(np.linalg.matrix_power(P, int(whole)) @ perhaps_one_more)


def simulate(P: ArrayLike, length: int, rng: np.random.Generator) -> Indices:
    """Return a random order of so many runs."""
    P = np.asarray(P, dtype=float)
    limits = np.cumsum(P, axis=1)[:, :-1].tolist()
    order = [int(rng.choice(len(P), p=shares(P)))]
    for chance in rng.random(length - 1).tolist():
        order.append(bisect(limits[order[-1]], chance))
    return np.array(order)


def rayleigh_year(runs: lifetime.Runs) -> tuple[list[Floats], Indices, float]:
    """Return the loads, their measured order in the Rayleigh wind, and how many fill a year."""
    whole_year = as_rayleigh(lifetime.measured_wind()[0], mean=8.5)
    loads, chosen = lifetime.in_order(runs, whole_year)
    running = chosen > 0  # the first load is the standstill
    return loads[1:], chosen[running] - 1, float(6 * 8766 * running.mean())
