"""Recursive least squares in information form.

R(t) = λR + φφᵀ,   θ̂(t) = θ̂ + R⁻¹(t)φε.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array
from ..loops import compiled
from .base import Loop, Memory
from .forgetting import ForgettingEstimator
from .steps import observe, record
from .triangular import apply_inverse, inverse, record_inverse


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
    forgetting: float, smallest: float,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array,
    theta: Array, R: Array, U: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            for i in range(n):
                K[t, i] = phi[t, i]
                for j in range(n):
                    R[i, j] = forgetting * R[i, j] + phi[t, i] * phi[t, j]
            if not _factorise(R, U, smallest):
                return t
            apply_inverse(U, K[t])
            for i in range(n):
                theta[i] += K[t, i] * errors[t]
        record_inverse(U, t >= 0, t, Ps)
        if not record(theta, t, thetas):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class InformationRLS(ForgettingEstimator):
    """The estimates of ``RLS``, from updating R = P⁻¹ and solving with it: O(n³) a sample."""

    _family = "information"

    def _from_prior(self, theta: Array, P: Array) -> Memory:
        R = np.linalg.inv(P)
        return theta, (R + R.T) / 2, np.linalg.cholesky(R).T

    def _covariance(self, memory: Memory) -> Array:
        return inverse(memory[2], memory[0])

    def _loop(self, n: int, samples: int) -> Loop:
        settings = self._dtype(self.forgetting), 1 / float(np.finfo(self._dtype).max)
        return partial(_loop, *settings)  # type: ignore[arg-type]
