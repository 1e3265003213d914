"""The Kalman filter for parameters that follow a random walk.

K = Pφ/(R₂ + φᵀPφ),   θ̂(t) = θ̂ + Kε,   P(t) = P − KφᵀP + R₁.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, covariance, read_only, square
from ..batch import sample_variances
from ..loops import compiled
from .base import Estimator, Loop, Memory, checked_guess, first_estimate
from .steps import move_estimate, observe, record, record_covariance, shrink_covariance


@compiled
def _loop(
    R1: Array, R2: Array, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            move_estimate(phi, t, R2[t], errors[t], theta, P, Pphi, K)
            shrink_covariance(t, 1.0, P, Pphi, K)
        for i in range(n):
            for j in range(n):
                P[i, j] += R1[i, j]
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class Kalman(Estimator):
    """Track θ(t+1) = θ(t) + v from y = φᵀθ + e.

    ``drift`` is R₁, the covariance of v: a scalar times I, or a matrix. ``noise_variance`` is R₂:
    a scalar, or one value for each sample of the run. P(t) includes R₁, so it is the covariance
    of θ̂(t) as a prediction of θ(t+1). A missing sample still adds R₁.
    """

    drift: ArrayLike = 0.0
    noise_variance: ArrayLike = 1.0
    p0: ArrayLike = 1e3
    theta0: ArrayLike | None = None
    _family = "covariance"

    def __post_init__(self) -> None:
        variances = sample_variances("noise_variance", self.noise_variance)
        self._set(
            drift=covariance("drift", self.drift, singular=True),
            noise_variance=read_only(variances.copy()),
            p0=covariance("p0", self.p0),
            theta0=checked_guess(self.theta0),
        )

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n)

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> Loop:
        R2 = read_only(np.array(sample_variances("noise_variance", self.noise_variance, samples)))
        return partial(_loop, square("drift", self.drift, n), R2, np.empty(n))
