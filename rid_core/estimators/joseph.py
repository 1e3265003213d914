"""Recursive least squares in Joseph's form.

P(t) = (I − Kφᵀ)P(I − Kφᵀ)ᵀ/λ + KKᵀ: a sum of two positive terms, where the covariance form takes
a difference. An error in K reaches P only to second order.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array
from ..loops import compiled
from .base.covariance import CovarianceForm
from .base.recursion import BoundLoop
from .kernels.steps import close_sample, move_estimate, observe, rate_at, record, record_covariance


@compiled
def _loop(
    rates: Array, max_trace: float, Pphi: Array, A: Array, AP: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            forgetting = rate_at(rates, t)
            denominator = move_estimate(phi, t, forgetting, errors[t], theta, P, Pphi, K)
            for i in range(n):
                for j in range(n):
                    A[i, j] = i == j
                    A[i, j] -= K[t, i] * phi[t, j]
                for j in range(n):
                    AP[i, j] = 0
                    for k in range(n):
                        AP[i, j] += A[i, k] * P[k, j]
            for i in range(n):
                for j in range(i + 1):
                    total = AP[i, 0] * A[j, 0]
                    for k in range(1, n):
                        total += AP[i, k] * A[j, k]
                    P[i, j] = P[j, i] = total / forgetting + K[t, i] * K[t, j]
            close_sample(ledger, forgetting, max_trace, errors[t] ** 2 / denominator, P)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class JosephRLS(CovarianceForm):
    """The estimates of ``RLS``, with P updated in Joseph's form: O(n³) a sample."""

    def _loop(self, n: int, samples: int) -> BoundLoop:
        dtype = self._dtype
        scratch = np.empty(n, dtype), np.empty((n, n), dtype), np.empty((n, n), dtype)
        return partial(_loop, *self._rates(), *scratch)
