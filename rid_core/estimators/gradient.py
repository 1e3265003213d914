"""The methods without P. Each steps along the regressor, θ̂(t) = θ̂ + γφε/d, and has its own d:

Kaczmarz φᵀφ,   projection α + φᵀφ,   stochastic approximation Σφᵀφ,   LMS 1.

For complex signals the step is along the conjugate of φ.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number
from ..loops import compiled
from .base.estimator import Estimator
from .base.recursion import BoundLoop, Memory, checked_guess, first_estimate
from .kernels.run_statistics import COUNT, ENERGY, watch_step

_SHORT = 1e-8
"""A φᵀφ this far below its mean so far is a regressor that can throw the estimate."""


@compiled
def _loop(
    gamma: float, alpha: float, normalised: bool, cumulative: bool,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, energy: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        error, complete = y[t], y[t] == y[t]
        length = size = 0.0
        for i in range(n):
            error -= phi[t, i] * theta[i]
            complete &= phi[t, i] == phi[t, i]
            length += (phi[t, i] * phi[t, i].conjugate()).real
        errors[t] = error
        if complete:
            d = (energy[0].real if cumulative else alpha) + (length if normalised else 0.0)
            energy[0], jump = d, 0.0 if normalised and not cumulative else -1.0
            ledger[ENERGY] += length
            if jump == 0 and 0 < d * (ledger[COUNT] + 1) < _SHORT * ledger[ENERGY]:
                for i in range(n):
                    size += abs(theta[i]) ** 2
                jump = gamma * abs(error) * math.sqrt(length / size) / d
            watch_step(ledger, abs(y[t]), abs(error), 0.0 if normalised else gamma * length, jump)
            for i in range(n):
                K[t, i] = gamma * phi[t, i].conjugate() / d if d > 0 else 0.0
                theta[i] += K[t, i] * error
        finite = True
        for i in range(n):
            thetas[t, i] = theta[i]
            finite &= theta[i] - theta[i] == 0
        if not finite:
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class _GradientEstimator(Estimator):
    theta0: ArrayLike | None = None
    _family = "gradient"

    def __post_init__(self) -> None:
        self._set(theta0=checked_guess(self.theta0))

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), np.zeros(1)

    def _complex_loop(self, n: int) -> BoundLoop:
        return self._loop(n, 0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Kaczmarz(_GradientEstimator):
    """The smallest change of θ̂ that fits the newest sample exactly."""

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, 1.0, 0.0, True, False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection(_GradientEstimator):
    """Kaczmarz's step, scaled by ``gamma`` in (0, 2) and damped by ``alpha`` ≥ 0."""

    gamma: float = 1.0
    alpha: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            gamma=number("gamma", self.gamma, 0, 2), alpha=number("alpha", self.alpha, 0, ends="[)")
        )

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, self.gamma, self.alpha, True, False)


@dataclass(frozen=True, kw_only=True, eq=False)
class StochasticApproximation(_GradientEstimator):
    """A gradient step whose size, 1/Σφᵀφ, shrinks as data arrive."""

    _family = "cumulative gradient"

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, 1.0, 0.0, True, True)


@dataclass(frozen=True, kw_only=True, eq=False)
class LMS(_GradientEstimator):
    """Least mean squares: a gradient step of fixed size ``gamma`` > 0."""

    gamma: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(gamma=number("gamma", self.gamma, 0))

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, self.gamma, 1.0, False, False)
