"""Least squares on all the data at once: plain, weighted, or under equality constraints."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, complete_rows, misaligned, numbers, regression, series
from .errors import InputError, doubt


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of ``least_squares``."""

    theta: Array
    """(n,), the minimiser."""
    residuals: Array
    """(N,), y − Φθ̂; NaN in the rows that were left out."""
    P: Array
    """(n, n), (ΦᵀW⁻¹Φ)⁻¹, restricted to the directions that a constraint leaves free."""
    condition: float
    """The condition number of the problem that was solved, after its columns were scaled."""
    standard_errors: Array | None = None
    """(n,), for white noise whose size is estimated from the residuals. NaN if no row is spare."""


def least_squares(
    phi: ArrayLike,
    y: ArrayLike,
    variances: ArrayLike | None = None,
    constraint: tuple[ArrayLike, ArrayLike] | None = None,
) -> Fit:
    """Minimise Σ (y − φᵀθ)²/variance, subject to Cθ = d if ``constraint=(C, d)``.

    Rows with a NaN are left out. The method is a QR factorisation of Φ with its columns scaled to
    the same size: forming ΦᵀΦ would square the condition number.
    """
    regressors, outputs = regression(phi, y)
    keep = complete_rows(regressors, outputs)
    if not keep.any():
        raise InputError("every row has a NaN in phi or y; at least one complete row is needed")
    weights = _weights(variances, len(outputs))[keep]
    A, b = regressors[keep] * weights[:, None], outputs[keep] * weights
    scale = np.abs(A).max(axis=0)
    # A power of two scales without rounding.
    scale = np.ldexp(1.0, np.frexp(scale)[1])
    A /= scale

    if constraint is None:
        theta, root, condition = _solve(A, b, "phi")
    else:
        particular, free = feasible_set(constraint, scale)
        along, root, condition = _solve(A @ free, b - A @ particular, "phi, within the constraint,")
        theta, root = particular + free @ along, free @ root
    theta, root = theta / scale, root / scale[:, None]
    residuals, spare = outputs - regressors @ theta, len(b) - root.shape[1]
    deviation = np.hypot.reduce(np.abs(residuals[keep] * weights)) / np.sqrt(spare or np.nan)
    doubt(misaligned(phi=phi, y=y, variances=variances))
    spread = deviation * np.hypot.reduce(np.abs(root), axis=1, initial=0.0)
    return Fit(theta, residuals, root @ root.T, condition, spread)


def _weights(variances: ArrayLike | None, rows: int) -> Array:
    if variances is None:
        return np.ones(rows)
    return 1 / np.sqrt(sample_variances("variances", variances, rows))


def sample_variances(name: str, value: ArrayLike, rows: int | None = None) -> Array:
    """Positive variances: one for all samples, or one for each of ``rows``."""
    array = numbers(name, value)
    if array.ndim:
        array = series(name, array)
    if array.min() <= 0:
        raise InputError(f"{name} holds {array.min():g}; a variance must be above 0")
    if rows is None:
        return array
    if array.ndim and len(array) != rows:
        raise InputError(f"{name} has {len(array)} values and y has {rows}; they must be equal")
    return np.broadcast_to(array, rows)


def _rank(singular_values: Array, rows: int) -> int:
    rounding = 4 * np.finfo(float).eps * max(len(singular_values), np.sqrt(rows))
    return int((singular_values > rounding * singular_values[0]).sum())


def _solve(A: Array, b: Array, subject: str) -> tuple[Array, Array, float]:
    """The minimiser, a square root of (AᵀA)⁻¹, and A's condition number."""
    rows, n = A.shape
    if n == 0:
        return np.empty(0), np.empty((0, 0)), 1.0
    factor = np.asarray(np.linalg.qr(np.column_stack([A, b]), mode="r"))
    U, z = factor[:n, :n], factor[:n, n]
    singular_values = np.linalg.svd(U, compute_uv=False)
    rank = _rank(singular_values, rows)
    if rank < n:
        cause = (
            f"there are only {rows} complete rows"
            if rows < n
            else "some columns are zero or combinations of the others"
        )
        raise InputError(
            f"{subject} has rank {rank} but {n} columns, so the data do not determine theta: "
            f"{cause}. Use fewer regressors or richer data."
        )
    return np.linalg.solve(U, z), np.linalg.inv(U), float(singular_values[0] / singular_values[-1])


def feasible_set(constraint: tuple[ArrayLike, ArrayLike], scale: Array) -> tuple[Array, Array]:
    """One scaled θ with Cθ = d, and an orthonormal basis of the directions that keep it so."""
    if not isinstance(constraint, tuple | list) or len(constraint) != 2:
        raise InputError("constraint must be a pair (C, d), which asks for C @ theta = d")
    C = np.atleast_2d(numbers("C", constraint[0]))
    d = numbers("d", constraint[1]).reshape(-1)
    if C.shape != (len(d), len(scale)) or not len(d):
        raise InputError(
            f"the constraint's C has shape {C.shape} and d has {len(d)} values; "
            f"C must be (m, {len(scale)}) and d must have m values"
        )
    C = C / scale
    size = np.abs(C).max(axis=1)
    size[size == 0] = 1
    left, singular_values, right = np.linalg.svd(C / size[:, None])
    m, rank = len(d), _rank(singular_values, len(d))
    if rank < m:
        raise InputError(
            f"the constraint's C has rank {rank} but {m} rows; its rows must be independent"
        )
    return right[:m].T @ (left.T @ (d / size) / singular_values), right[m:].T
