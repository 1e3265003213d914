"""The lab's three data sets."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

import rid_core as rid
from lessons.datasets import LONGLEY
from lessons.kit import Array

from . import reference

SAMPLES = 60
NOISE = 0.1
CERTIFIED = {
    "constant": -3482258.63459582,
    "deflator": 15.0618722713733,
    "gnp": -0.0358191792925910,
    "unemployed": -2.02022980381683,
    "armed_forces": -1.03322686717359,
    "population": -0.0511041056535807,
    "year": 1829.15146461355,
}
"""Longley's coefficients, as certified in NIST's Statistical Reference Datasets."""


@dataclass(frozen=True, eq=False)
class Problem:
    phi: Array
    y: Array
    certified: Array | None = None

    @cached_property
    def sums(self) -> Array:
        return reference.running_sums(self.phi, self.y)

    @cached_property
    def plain(self) -> Array:
        """(n,): the least-squares fit with no prior at all."""
        if self.certified is None:
            return reference.estimates(self.sums[-1:], np.inf)[0]
        return self.certified

    def answers(self, p0: float | Array) -> Array:
        """(m, n): what the last estimate is judged against, for each P₀."""
        if self.certified is None:
            return reference.estimates(self.sums[-1:], p0)
        return np.tile(self.certified, (np.size(p0), 1))


@lru_cache(maxsize=64)
def pair(condition: float, seed: int) -> Problem:
    """Two columns u ± v/κ. They differ by so little that Φ's condition number is about κ."""
    u, v = rid.scenarios.stream(seed, "input").standard_normal((2, SAMPLES))
    return _measured(np.column_stack([u + v / condition, u - v / condition]), [1, 2], seed)


@lru_cache(maxsize=8)
def level(seed: int) -> Problem:
    """φ = 1, so that RLS is the recursive mean."""
    return _measured(np.ones((SAMPLES, 1)), [1], seed)


@cache
def longley() -> Problem:
    y = LONGLEY["employed"]
    columns = [np.ones(len(y)), *(LONGLEY[name] for name in list(CERTIFIED)[1:])]
    return Problem(np.column_stack(columns), y, np.array(list(CERTIFIED.values())))


def _measured(phi: Array, theta: list[float], seed: int) -> Problem:
    """Data that single precision holds exactly, so that every later error is the method's."""
    y = rid.scenarios.simulate(phi, theta, noise=NOISE, seed=seed).y
    return Problem(phi.astype(np.float32).astype(float), y.astype(np.float32).astype(float))
