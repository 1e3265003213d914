"""Compiled operations on an upper triangular factor U of the information matrix, R = UᵀU.

U may have one more column than rows. That column is z, and the estimate solves Uθ̂ = z.
"""

import math

import numpy as np

from ..._validation import Array
from ...loops import compiled


@compiled
def rotate_in(U: Array, row: Array) -> None:
    """Absorb the row (φᵀ, y) by Givens rotations. The row is used up."""
    for i in range(len(U)):
        if row[i] != 0:
            length = math.sqrt(U[i, i] * U[i, i] + row[i] * row[i])
            if not 1e-15 < length < 1e15:  # hypot is slower, but its squares cannot overflow
                length = math.hypot(U[i, i], row[i])
            cosine, sine = U[i, i] / length, row[i] / length
            U[i, i] = length
            for j in range(i + 1, len(row)):
                U[i, j], row[j] = cosine * U[i, j] + sine * row[j], cosine * row[j] - sine * U[i, j]


@compiled
def has_full_rank(U: Array, rows: float, eps: float) -> bool:
    """Whether every pivot stands clear of the rounding that ``rows`` rows leave in its column."""
    rounding = 8 * eps * (len(U) + math.sqrt(rows))
    for j in range(len(U)):
        for i in range(j + 1):
            if not U[j, j] > rounding * abs(U[i, j]):
                return False
    return True


@compiled
def back_substitute(U: Array, x: Array) -> None:
    """x = U⁻¹x."""
    for i in range(len(U) - 1, -1, -1):
        total = x[i]
        for j in range(i + 1, len(U)):
            total -= U[i, j] * x[j]
        x[i] = total / U[i, i]


@compiled
def apply_inverse(U: Array, x: Array) -> None:
    """x = (UᵀU)⁻¹x, which is Px."""
    for i in range(len(U)):
        total = x[i]
        for j in range(i):
            total -= U[j, i] * x[j]
        x[i] = total / U[i, i]
    back_substitute(U, x)


@compiled
def read_off(U: Array, determined: bool, phi: Array, t: int, theta: Array, K: Array) -> None:
    """θ̂ = U⁻¹z and K[t] = Pφ, or NaN if the data do not determine them."""
    n = len(U)
    for i in range(n):
        theta[i] = U[i, n] if determined else math.nan
        K[t, i] = phi[t, i] if determined else math.nan
    if determined:
        back_substitute(U, theta)
        apply_inverse(U, K[t])


@compiled
def record_inverse(U: Array, determined: bool, t: int, Ps: Array) -> None:
    """Ps[t] = (UᵀU)⁻¹, if P is being kept."""
    if len(Ps):
        for i in range(len(U)):
            for j in range(len(U)):
                Ps[t, i, j] = i == j if determined else math.nan
            apply_inverse(U, Ps[t, i])


def inverse(U: Array, theta: Array) -> Array:
    """(UᵀU)⁻¹, which is NaN whenever the estimate is."""
    n = len(U)
    if np.isnan(theta).any():
        return np.full((n, n), np.nan, U.dtype)
    root = np.linalg.inv(U[:, :n])
    return root @ root.T


@compiled
def excess_trace(U: Array, max_trace: float, scratch: Array) -> float:
    """The trace of P over ``max_trace``, or 1 if it is within that."""
    trace = 0.0
    for i in range(len(U) if max_trace < math.inf else 0):
        for j in range(len(U)):
            scratch[j] = i == j
        apply_inverse(U, scratch)
        trace += scratch[i]
    return max(1.0, trace / max_trace)


@compiled
def scale(U: Array, factor: float) -> None:
    for i in range(U.shape[0]):
        for j in range(U.shape[1]):
            U[i, j] *= factor
