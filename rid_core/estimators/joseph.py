"""Recursive least squares in Joseph's form.

    K    = Pφ/(λ + φᵀPφ)
    θ̂(t) = θ̂ + K(y − φᵀθ̂)
    P(t) = (I − Kφᵀ)P(I − Kφᵀ)ᵀ/λ + KKᵀ

The new P is a sum of two positive semidefinite terms, where ``RLS`` takes a difference. A rounding
error in K changes P only to second order.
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
    """Recursive least squares, with P updated in Joseph's form.

    The gain and the estimate are those of ``RLS``. The update of P is less sensitive to round-off
    in the gain, and costs O(n³) a sample::

        P(t) = (I − Kφᵀ)P(I − Kφᵀ)ᵀ/λ + KKᵀ

    Parameters
    ----------
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.
    precision : {"double", "single"}, default "double"
        With "single", the update is computed in float32.

    See Also
    --------
    RLS, SquareRootRLS

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> phi = np.random.default_rng(0).normal(size=(200, 2))
    >>> y = phi @ [2.0, -1.0]
    >>> np.allclose(rid.JosephRLS().run(phi, y).theta, rid.RLS().run(phi, y).theta)
    True
    """

    def _loop(self, n: int, samples: int) -> BoundLoop:
        dtype = self._dtype
        scratch = np.empty(n, dtype), np.empty((n, n), dtype), np.empty((n, n), dtype)
        return partial(_loop, *self._rates(), *scratch)
