"""The yardstick: least squares in 100-digit arithmetic, which for this lab is exact.

A double-precision answer could not judge a double-precision run.
"""

from decimal import Context, Decimal, localcontext

import numpy as np

from lessons.kit import Array

# Without traps, a zero pivot gives an infinity, as it does in NumPy.
_CONTEXT = Context(prec=100, traps=[])
_decimals = np.frompyfunc(Decimal, 1, 1)


def running_sums(phi: Array, y: Array) -> Array:
    """[ΦᵀΦ ΦᵀY] after each sample, (N, n, n + 1), as decimals."""
    with localcontext(_CONTEXT):
        rows = _decimals(np.column_stack([phi, y]))
        return np.cumsum(rows[:, :-1, None] * rows[:, None, :], axis=0)


def estimates(sums: Array, p0: float | Array) -> Array:
    """(m, n): what RLS holds on paper, for a stack of m sums or of m values of P₀."""
    with localcontext(_CONTEXT):
        system = _eliminate(_with_prior(sums, p0))
        return (system[..., -1] / system.diagonal(axis1=1, axis2=2)).astype(float)


def information(sums: Array, p0: float) -> Array:
    """(N, n, n): R after each sample, rounded only at the end."""
    with localcontext(_CONTEXT):
        return _with_prior(sums, p0)[..., :-1].astype(float)


def pivots(matrices: Array) -> Array:
    """(N, n): the pivots of symmetric matrices, taken just as they are stored.

    A matrix is positive definite if they are all positive. Their product is its determinant.
    """
    with localcontext(_CONTEXT):
        reduced = _eliminate(_decimals(matrices.astype(float)))
        return reduced.diagonal(axis1=1, axis2=2).astype(float)


def _with_prior(sums: Array, p0: float | Array) -> Array:
    identity = _decimals(np.eye(sums.shape[-2], sums.shape[-1]))
    return sums + identity / _decimals(np.reshape(p0, (-1, 1, 1)).astype(float))


def _eliminate(systems: Array) -> Array:
    """Gauss–Jordan elimination of a stack of matrices, in place. It leaves the pivots."""
    n = systems.shape[1]
    for i in range(n):
        others = np.arange(n) != i
        factors = systems[:, others, i, None] / systems[:, None, i, i, None]
        systems[:, others, i + 1 :] -= factors * systems[:, None, i, i + 1 :]
    return systems
