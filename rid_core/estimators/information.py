"""Recursive least squares in information form.

It keeps the information matrix R = P⁻¹, and solves with it by Cholesky's factorisation:

    R(t) = λR + φφᵀ
    K    = R(t)⁻¹φ
    θ̂(t) = θ̂ + K(y − φᵀθ̂)
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array
from ..loops import compiled
from .base.forgetting import ForgettingEstimator
from .base.recursion import BoundLoop, Memory
from .kernels.run_statistics import tally, watch_factor
from .kernels.steps import observe, rate_at, record
from .kernels.triangular import apply_inverse, excess_trace, inverse, record_inverse, scale


@compiled
def _factorise(R: Array, U: Array, smallest: float) -> bool:
    """Cholesky's R = UᵀU. False if R is so near singular that its inverse is not finite."""
    for j in range(len(R)):
        for i in range(j + 1):
            total = R[i, j]
            for k in range(i):
                total -= U[k, i] * U[k, j]
            if i < j:
                U[i, j] = total / U[i, i]
            elif smallest < total < math.inf:
                U[j, j] = math.sqrt(total)
            else:
                return False
    return True


@compiled
def _loop(
    rates: Array, max_trace: float, smallest: float, scratch: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, R: Array, U: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            forgetting, left = rate_at(rates, t), 1.0
            for i in range(n):
                K[t, i] = phi[t, i]
                for j in range(n):
                    R[i, j] = forgetting * R[i, j] + phi[t, i] * phi[t, j]
            if not _factorise(R, U, smallest):
                return t
            apply_inverse(U, K[t])
            for i in range(n):
                theta[i] += K[t, i] * errors[t]
                left -= phi[t, i] * K[t, i]
            excess = excess_trace(U, max_trace, scratch)
            if excess > 1:
                scale(R, excess)
                scale(U, math.sqrt(excess))
            if tally(ledger, forgetting, left * errors[t] ** 2):
                watch_factor(ledger, U, forgetting < 1 and max_trace == math.inf)
        record_inverse(U, t >= 0, t, Ps)
        if not record(theta, t, thetas):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class InformationRLS(ForgettingEstimator):
    """Recursive least squares that updates the information matrix R = P⁻¹.

    It gives the estimates of ``RLS``. It solves a linear system at each sample, which costs O(n³)::

        R(t) = λR + φφᵀ,   θ̂(t) = θ̂ + R(t)⁻¹φ(y − φᵀθ̂)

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
    R starts at 1, and each sample adds φ². So R = 1 + 1 + 4 + 4 = 10, and P = 0.1:

    >>> import rid_core as rid
    >>> state = rid.InformationRLS(p0=1).run([[1], [2], [2]], [3, 6, 6]).state
    >>> state.P.round(3), state.theta.round(3)
    (array([[0.1]]), array([2.7]))
    """

    _family = "information"

    def _from_prior(self, theta: Array, P: Array) -> Memory:
        R = np.linalg.inv(P)
        return theta, (R + R.T) / 2, np.linalg.cholesky(R).T

    def _covariance(self, memory: Memory) -> Array:
        return inverse(memory[2], memory[0])

    def _loop(self, n: int, samples: int) -> BoundLoop:
        smallest = 1 / float(np.finfo(self._dtype).max)
        return partial(_loop, *self._rates(), smallest, np.empty(n, self._dtype))
