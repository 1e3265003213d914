"""The Kalman filter for parameters that follow a random walk.

The model is θ(t+1) = θ(t) + v and y = φᵀθ + e, where v has the covariance R₁ and e the variance R₂.

    K    = Pφ/(R₂ + φᵀPφ)
    θ̂(t) = θ̂ + K(y − φᵀθ̂)
    P(t) = P − KφᵀP + R₁

When φᵀPφ is far larger than R₂, the subtraction would leave only round-off. P is then kept as the
factors UDUᵀ, which cannot give a negative variance, until the plain update is safe again.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, covariance, read_only, square
from ..batch import sample_variances
from ..loops import compiled
from .base import uncertainty
from .base.estimator import Estimator
from .base.recursion import BoundLoop, Memory, checked_guess, checked_prior, first_estimate
from .base.results import State
from .base.trust import DEFAULT_P0, Default
from .kernels.factored import STEEP, add_factored, correct, factorise, is_steep, multiply_out
from .kernels.run_statistics import COUNT, tally
from .kernels.steps import move_estimate, observe, record, record_covariance, shrink_covariance

_DEFAULT_VARIANCE = Default(1.0)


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
            steep = is_steep(phi, t, P, R2[t])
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
            if multiply_out(UD, P) > 1 / STEEP and not steep:
                UD[0, 0] = math.nan
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


def with_room_for_factors(state: State, n: int) -> State:
    """A state that holds only θ̂ and P, such as one of ``RLS``, gets factors that are not in use."""
    if not isinstance(state, State) or len(state._memory) != 2:
        return state
    memory = (*state._memory, np.full((n, n), np.nan))
    return State(state.theta, state.P, state._family, memory, _ledger=state._ledger)


def _noise_scale(state: State, drifted: Array) -> float:
    """R₂ as the errors show it. The prior's part of the loss belongs to the first θ, which may
    have drifted since, so no scale is believed that this doubt alone could explain."""
    assert state._ledger is not None
    prior_loss = uncertainty.penalty(state)
    scale = uncertainty.from_noise(state, prior_loss)
    if not state._prior:
        return scale
    moved = np.trace(np.linalg.solve(state._prior[1], drifted))
    return float(np.maximum(scale, 36 * prior_loss * moved / state._ledger[COUNT] ** 2))


@dataclass(frozen=True, kw_only=True, eq=False)
class Kalman(Estimator):
    """The Kalman filter for parameters that follow a random walk.

    It tracks θ(t+1) = θ(t) + v from the measurements y = φᵀθ + e::

        K = Pφ/(R₂ + φᵀPφ),   θ̂(t) = θ̂ + K(y − φᵀθ̂),   P(t) = P − KφᵀP + R₁

    P(t) includes R₁, so it is the covariance of θ̂(t) as a prediction of θ(t+1). A missing sample
    makes no correction, but still adds R₁.

    Parameters
    ----------
    drift : float or array_like, shape (n,) or (n, n), default 0
        R₁, the covariance of v: a number times I, a diagonal, or a positive semidefinite matrix.
    noise_variance : float or array_like, shape (N,), default 1
        R₂, the variance of e: one number, or one for each sample of the run. If you give it, the
        standard errors rely on it. If you leave it out, they take their scale from the errors.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.

    See Also
    --------
    RLS : Follows changing parameters by forgetting.
    StateKalman : The filter for a state-space model.

    Examples
    --------
    With R₁ = R₂ = 1, the gain settles where K² + K = 1, which is at 0.618:

    >>> import rid_core as rid
    >>> kalman = rid.Kalman(drift=1, noise_variance=1)
    >>> trace = kalman.run([[1]] * 20, [5] * 20)
    >>> trace.gain[-1].round(3), trace.theta[-1].round(3)
    (array([0.618]), array([5.]))
    """

    drift: ArrayLike = 0.0
    noise_variance: ArrayLike = _DEFAULT_VARIANCE
    p0: ArrayLike = DEFAULT_P0
    theta0: ArrayLike | None = None
    _family = "covariance"

    def __post_init__(self) -> None:
        if not isinstance(self.noise_variance, Default):
            variances = sample_variances("noise_variance", self.noise_variance)
            self._set(noise_variance=read_only(variances.copy()))
        self._set(
            drift=covariance("drift", self.drift, singular=True),
            p0=checked_prior(self.p0),
            theta0=checked_guess(self.theta0),
        )

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n), np.full((n, n), np.nan)

    def _resume(self, state: State, n: int) -> Memory:
        return super()._resume(with_room_for_factors(state, n), n)

    def _doubts(self, state: State) -> list[str]:
        assert state.P is not None and state._ledger is not None
        drifted = state._ledger[COUNT] * square("drift", self.drift, len(state.P))
        return super()._doubts(replace(state, P=np.maximum(state.P - drifted, 0)))

    def _error_covariance(self, state: State) -> Array | None:
        assert state.P is not None and state._ledger is not None
        count, R1 = state._ledger[COUNT], square("drift", self.drift, len(state.P))
        P = state.P - R1
        np.fill_diagonal(P, np.maximum(np.diag(P), 0))
        stated, chosen = (not isinstance(each, Default) for each in (self.noise_variance, self.p0))
        if stated and chosen:
            return P
        # With drift the filter forgets its prior, at about R₁/P a sample.
        fading = np.cosh(count * np.diag(R1) / np.diag(state.P))
        pull = uncertainty.pull(replace(state, P=P), chosen or bool(R1.any())) / fading
        return uncertainty.with_pull(P if stated else _noise_scale(state, count * R1) * P, pull)

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> BoundLoop:
        R2 = read_only(np.array(sample_variances("noise_variance", self.noise_variance, samples)))
        factorise(R1 := square("drift", self.drift, n), factors := np.zeros((n, n)))
        return partial(_loop, R1, factors, R2, np.empty(n))
