"""The Kalman filter for parameters that follow a random walk.

K = Pφ/(R₂ + φᵀPφ),   θ̂(t) = θ̂ + Kε,   P(t) = P − KφᵀP + R₁.

While a precise sample meets a vague P, that subtraction would leave only round-off. P is then kept
as factors, which cannot lose their sign, until its variances are of like size again.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, covariance, read_only, square
from ..batch import sample_variances
from ..loops import compiled
from .base import Loop, Memory, checked_guess, checked_prior, first_estimate
from .estimator import Estimator
from .factored import add_factored, correct, factorise, multiply_out
from .ledger import COUNT, tally
from .results import State
from .steps import move_estimate, observe, record, record_covariance, shrink_covariance
from .trust import DEFAULT_P0

_STEEP = 1e7
"""A fall in a variance, in one sample, beyond which the subtraction would keep too few digits."""


@compiled
def _spread(phi: Array, t: int, P: Array) -> float:
    """A bound on φᵀPφ, to within a factor of n, that costs only n steps."""
    total = 0.0
    for i in range(len(P)):
        total += phi[t, i] * phi[t, i] * P[i, i]
    return total


@compiled
def _loop(
    R1: Array, R1_factor: Array, R2: Array, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array, UD: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        steep = False
        if observe(phi, y, t, theta, errors):
            steep = _spread(phi, t, P) > _STEEP * R2[t]
            if steep and math.isnan(UD[0, 0]):
                factorise(P, UD)
            if math.isnan(UD[0, 0]):
                denominator = move_estimate(phi, t, R2[t], errors[t], theta, P, Pphi, K)
                shrink_covariance(t, 1.0, P, Pphi, K)
            else:
                denominator = correct(UD, phi, t, R2[t], K, Pphi)
                for i in range(n):
                    theta[i] += K[t, i] * errors[t]
            tally(ledger, 1.0, errors[t] ** 2 / denominator)
        if math.isnan(UD[0, 0]):
            for i in range(n):
                for j in range(n):
                    P[i, j] += R1[i, j]
        else:
            add_factored(UD, R1_factor, Pphi)
            if multiply_out(UD, P) > 1 / _STEEP and not steep:
                UD[0, 0] = math.nan
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class Kalman(Estimator):
    """Track θ(t+1) = θ(t) + v from y = φᵀθ + e.

    ``drift`` is R₁, the covariance of v: a scalar times I, a diagonal or a matrix.
    ``noise_variance`` is R₂: a scalar, or one value for each sample of the run. P(t) includes R₁,
    so it is the covariance of θ̂(t) as a prediction of θ(t+1). A missing sample still adds R₁.
    """

    drift: ArrayLike = 0.0
    noise_variance: ArrayLike = 1.0
    p0: ArrayLike = DEFAULT_P0
    theta0: ArrayLike | None = None
    _family = "covariance"

    def __post_init__(self) -> None:
        variances = sample_variances("noise_variance", self.noise_variance)
        self._set(
            drift=covariance("drift", self.drift, singular=True),
            noise_variance=read_only(variances.copy()),
            p0=checked_prior(self.p0),
            theta0=checked_guess(self.theta0),
        )

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n), np.full((n, n), np.nan)

    def _resume(self, state: State, n: int) -> Memory:
        if isinstance(state, State) and len(state._memory) == 2:  # from RLS, which has no factors
            memory = (*state._memory, np.full((n, n), np.nan))
            state = State(state.theta, state.P, state._family, memory, _ledger=state._ledger)
        return super()._resume(state, n)

    def _doubts(self, state: State) -> list[str]:
        assert state.P is not None and state._ledger is not None
        drifted = state._ledger[COUNT] * square("drift", self.drift, len(state.P))
        return super()._doubts(replace(state, P=np.maximum(state.P - drifted, 0)))

    def _standard_errors(self, state: State) -> Array | None:
        assert state.P is not None
        before_drift = state.P - square("drift", self.drift, len(state.P))
        return np.sqrt(np.maximum(np.diag(before_drift), 0))

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> Loop:
        R2 = read_only(np.array(sample_variances("noise_variance", self.noise_variance, samples)))
        factorise(R1 := square("drift", self.drift, n), factors := np.zeros((n, n)))
        return partial(_loop, R1, factors, R2, np.empty(n))
