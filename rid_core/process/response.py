"""How well a process model of a given shape can follow a record.

Time is counted in samples. A shape is (ln τ, L) for 1/(τs + 1), or (ln d₁, ln d₂, L) for
1/(d₂s² + d₁s + 1). The gain and the level enter linearly, so each shape gets the best of those.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._validation import Array
from ..dynamic.filtering import filtered
from .steps import block_means

_EARLIEST = -1.0
"""The least dead time. A step may come at any time between the two samples that show it."""


def denominator(shape: Array) -> Array:
    return np.r_[np.exp(shape[-2::-1]), 1.0]


@dataclass(frozen=True)
class Solution:
    shape: Array
    columns: Array
    """In rows: the response with a gain of 1, a constant, and any free responses."""
    weights: Array
    errors: Array
    """At the known samples."""

    @cached_property
    def loss(self) -> float:
        return float(self.errors @ self.errors)


@dataclass(frozen=True)
class Record:
    y: Array
    u: Array
    """Measured from its starting level, with no gaps."""
    at_rest: bool
    """If not, what is left of an earlier movement is fitted too."""
    level: float | None = None
    """The output at rest, if that is not to be fitted."""
    size: int = 1
    """Each value is the mean of this many samples."""

    @property
    def earliest(self) -> float:
        return self._middle + _EARLIEST * self.size

    @property
    def _middle(self) -> float:
        """A block's mean belongs to its middle, and its input is held from its start."""
        return (self.size - 1) / 2

    @cached_property
    def known(self) -> Array | slice:
        gaps = np.isnan(self.y)
        return np.flatnonzero(~gaps) if gaps.any() else slice(None)

    def coarse(self, size: int) -> "Record":
        y, u = block_means(self.y, size), block_means(self.u, size)
        return replace(self, y=y, u=u, size=self.size * size)

    def delay(self, blocks: float) -> float:
        return self._middle + blocks * self.size

    def response(self, shape: Array) -> Array:
        return self._response(shape)[1]

    def columns(self, shape: Array) -> Array:
        A, response = self._response(shape)
        columns = [response, np.ones(len(response))]
        if not self.at_rest:
            # As differences, since two slow responses that are one sample apart are nearly equal.
            kicks = np.eye(1, len(response))[0]
            columns += [filtered(top, A, kicks) for top in ([1.0], [1.0, -1.0])[: len(A) - 1]]
        return np.array(columns)

    def solve(self, shape: Array) -> Solution:
        columns, y = self.columns(shape)[:, self.known], self.y[self.known]
        if self.level is None:
            weights = solved(columns @ columns.T, columns @ y)
        else:
            x = columns[0]
            weights = np.array([x @ (y - self.level) / (x @ x or 1), self.level])
        return Solution(shape, columns, weights, y - weights @ columns)

    def slopes(self, at: Solution) -> Array:
        """In rows: how the model's output changes with each entry of the shape."""
        output, rows = self.y[self.known] - at.errors, []
        for i, size in enumerate([1e-4] * (len(at.shape) - 1) + [1e-3 * self.size]):
            moved = at.shape + size * np.eye(len(at.shape))[i]
            rows.append((at.weights @ self.columns(moved)[:, self.known] - output) / size)
        return np.array(rows)

    def _response(self, shape: Array) -> tuple[Array, Array]:
        whole, fraction = divmod(max(0, shape[-1] - self.earliest) / self.size, 1)
        A, b = _sampled(np.exp(shape[:-1]) / [self.size, self.size**2][: len(shape) - 1], fraction)
        lag = min(int(whole), len(self.u))
        response = np.zeros(len(self.u))
        if b.sum():
            response[lag:] = filtered(b * (math.fsum(A) / b.sum()), A, self.u[: len(self.u) - lag])
        return A, response


def _sampled(lags: Array, fraction: float) -> tuple[Array, Array]:
    """A and B, from the step response. A search needs hundreds, and the general method is slow."""
    if len(lags) == 1:
        pole, first = math.exp(-1 / lags[0]), -math.expm1((fraction - 1) / lags[0])
        return np.array([1, -pole]), np.array([first, -math.expm1(-1 / lags[0]) - first])
    gap = 1 - 4 * lags[1] / lags[0] ** 2
    root = lags[0] * (1 + cmath.sqrt(gap if abs(gap) > 1e-10 else 1e-10))
    slow, fast = -2 / root, -root / (2 * lags[1])
    rises = np.expm1(np.array([[slow], [fast]]) * (np.arange(1, 4) - fraction))
    one, two, three = ((slow * rises[1] - fast * rises[0]) / (fast - slow)).real
    a1, a2 = -(cmath.exp(slow) + cmath.exp(fast)).real, cmath.exp(slow + fast).real
    b = one, two - one + a1 * one, three - two + a1 * (two - one) + a2 * one
    return np.array([1, a1, a2]), np.array(b)


def solved(gram: Array, right: Array, damping: float = 1e-13) -> Array:
    """The normal equations, scaled so that units do not matter. They may be singular."""
    sizes = np.sqrt(np.diag(gram))
    sizes = np.where(sizes > 0, sizes, 1)
    unit = gram / sizes / sizes[:, None] + damping * np.eye(len(gram))
    return np.linalg.solve(unit, right / sizes) / sizes
