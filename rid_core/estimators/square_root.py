"""Recursive least squares in square-root information form.

It keeps an upper triangular U with UᵀU = P⁻¹, and the vector z = Uθ̂. At each sample, Givens
rotations Q make the array triangular again, and back substitution gives the estimate:

    Q [√λ U   √λ z]  =  [U(t)   z(t)]        U(t)θ̂(t) = z(t)
      [  φᵀ     y ]     [ 0      r  ]

The number r² is what the sample adds to the loss. The product φφᵀ is never formed, so the
condition number is never squared.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array
from ..loops import compiled
from .base.forgetting import ForgettingEstimator
from .base.recursion import BoundLoop, Memory
from .kernels.run_statistics import tally, watch_factor
from .kernels.steps import observe, rate_at, record
from .kernels.triangular import (
    excess_trace,
    has_full_rank,
    inverse,
    read_off,
    record_inverse,
    rotate_in,
    scale,
)


@compiled
def _loop(
    roots: Array, max_trace: float, eps: float, smallest: float, row: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, U: Array, count: Array,
) -> int:  # fmt: skip
    n = len(theta)
    determined = not math.isnan(theta[0]) or math.isnan(U[0, 0])  # or diverged already
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            root_forgetting = rate_at(roots, t)
            for i in range(n):
                row[i] = phi[t, i]
                for j in range(i, n + 1):
                    U[i, j] *= root_forgetting
            row[n] = y[t]
            rotate_in(U, row)
            count[0] += 1
            determined = determined or has_full_rank(U, float(count[0]), eps)
            read_off(U, determined, phi, t, theta, K)
            due = tally(ledger, root_forgetting**2, row[n] ** 2)
            if determined:
                excess = excess_trace(U, max_trace, row)
                if excess > 1:
                    scale(U, math.sqrt(excess))
                if due:
                    watch_factor(ledger, U, root_forgetting < 1 and max_trace == math.inf)
        record_inverse(U, determined, t, Ps)
        finite = record(theta, t, thetas)
        for i in range(n):
            finite &= U[i, i] > smallest  # below this, P overflows
        if determined and not finite:
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class SquareRootRLS(ForgettingEstimator):
    """Recursive least squares in square-root form, which is the most accurate one.

    It gives the estimates of ``RLS``, at O(n²) a sample. In place of P, it updates a triangular U
    by Givens rotations, so that::

        U(t)ᵀU(t) = λUᵀU + φφᵀ = P(t)⁻¹

    Parameters
    ----------
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix. With
        ``math.inf`` there is no prior, and θ̂ is NaN until the data determine it.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out, and has no effect if ``p0`` is infinite.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.
    precision : {"double", "single"}, default "double"
        With "single", the update is computed in float32.

    See Also
    --------
    RLS, least_squares

    Examples
    --------
    With no prior, one point does not determine a line, and two points determine it exactly:

    >>> import math
    >>> import rid_core as rid
    >>> phi = rid.regressors.line([1, 2])
    >>> rid.SquareRootRLS(p0=math.inf).run(phi, [3, 5]).theta.round(6)
    array([[nan, nan],
           [ 1.,  2.]])
    """

    _family = "square root"

    @property
    def _no_prior(self) -> bool:
        return isinstance(self.p0, float | np.floating) and bool(self.p0 == math.inf)

    def _checked_p0(self) -> ArrayLike:
        return math.inf if self._no_prior else super()._checked_p0()

    def _memory(self, n: int) -> Memory:
        if self._no_prior:
            return np.full(n, np.nan), np.zeros((n, n + 1)), np.zeros(1, np.int64)
        return super()._memory(n)

    def _from_prior(self, theta: Array, P: Array) -> Memory:
        # Reversing the order turns Cholesky's lower factor of P into an upper one.
        U = np.triu(np.linalg.inv(np.linalg.cholesky(P[::-1, ::-1])[::-1, ::-1]))
        return theta, np.column_stack([U, U @ theta]), np.zeros(1, np.int64)

    def _covariance(self, memory: Memory) -> Array:
        return inverse(memory[1], memory[0])

    def _loop(self, n: int, samples: int) -> BoundLoop:
        dtype, limits = self._dtype, np.finfo(self._dtype)
        settings = *self._rates(0.5), float(limits.eps), float(limits.max) ** -0.5
        return partial(_loop, *settings, np.empty(n + 1, dtype))
