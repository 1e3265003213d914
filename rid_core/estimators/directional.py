"""Recursive least squares that forgets only what the new sample can replace, after Kulhavý.

With r = φᵀPφ, the variance of the prediction is first raised from r to r/λ, and whatever is
uncorrelated with that prediction is left alone. The sample is then taken as usual:

K = Pφ/(λ + r),   θ̂(t) = θ̂ + Kε,   P(t) = P − KφᵀP (1 − (1 − λ)/r).
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array
from ..loops import compiled
from .base.covariance import CovarianceForm
from .base.recursion import BoundLoop
from .base.results import State
from .kernels.run_statistics import tally, watch_covariance
from .kernels.steps import cap_trace, move_estimate, observe, rate_at, record, record_covariance


@compiled
def _loop(
    rates: Array, max_trace: float, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            forgetting, r = rate_at(rates, t), 0.0
            denominator = move_estimate(phi, t, forgetting, errors[t], theta, P, Pphi, K)
            for i in range(n):
                r += phi[t, i] * Pphi[i]
            if r > 0:
                for i in range(n):
                    for j in range(i + 1):
                        change = K[t, i] * Pphi[j] - (1 - forgetting) * (K[t, i] / r) * Pphi[j]
                        P[i, j] = P[j, i] = P[i, j] - change
            cap_trace(P, max_trace)
            if tally(ledger, forgetting, forgetting * errors[t] ** 2 / denominator):
                watch_covariance(ledger, P, forgetting < 1 and max_trace == np.inf)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class DirectionalRLS(CovarianceForm):
    """``RLS`` whose P does not wind up at a steady operating point.

    Each sample forgets in one of n directions, so its memory is about n times that of ``RLS``.
    """

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, *self._rates(), np.empty(n, self._dtype))

    def _error_covariance(self, state: State) -> Array | None:
        """With forgetting it minimises no loss, from which they could be had."""
        return super()._error_covariance(state) if np.all(np.equal(self.forgetting, 1)) else None
