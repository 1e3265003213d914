"""Least squares on all the data at once: plain, weighted, or under equality constraints."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, complete_rows, misaligned, numbers, regression, series
from .errors import InputError, doubt


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of ``least_squares``.

    Attributes
    ----------
    theta : ndarray, shape (n,)
        The estimate.
    residuals : ndarray, shape (N,)
        y − Φθ̂, with NaN in the rows that were left out.
    P : ndarray, shape (n, n)
        (ΦᵀW⁻¹Φ)⁻¹, where W has the variances on its diagonal. Under a constraint, it covers only
        the directions that stay free.
    condition : float
        The condition number of the problem that was solved, after its columns were scaled.
    standard_errors : ndarray, shape (n,)
        They hold for white noise, whose size is estimated from the residuals. They are NaN if
        there are no more rows than free parameters.

    Examples
    --------
    With φ = 1, the fit is the mean, and its standard error is that of a mean:

    >>> import rid_core as rid
    >>> fit = rid.least_squares([[1]] * 4, [1, 1, 1, 5])
    >>> fit.theta.round(2), fit.standard_errors.round(2)
    (array([2.]), array([1.]))
    >>> fit.residuals.round(2)
    array([-1., -1., -1.,  3.])
    """

    theta: Array
    residuals: Array
    P: Array
    condition: float
    standard_errors: Array | None = None


def least_squares(
    phi: ArrayLike,
    y: ArrayLike,
    variances: ArrayLike | None = None,
    constraint: tuple[ArrayLike, ArrayLike] | None = None,
) -> Fit:
    """Fit θ to all samples at once, by minimising Σ (y − φᵀθ)²/variance.

    Rows with a NaN are left out. The method is a QR factorisation of Φ, with its columns scaled to
    the same size, because forming ΦᵀΦ would square the condition number.

    Parameters
    ----------
    phi : array_like, shape (N, n)
        The regressors, one row for each sample.
    y : array_like, shape (N,)
        The outputs.
    variances : float or array_like, shape (N,), optional
        The noise variance of each sample, or numbers in proportion to it. They are 1 if left out.
    constraint : pair (C, d) of array_like, shapes (m, n) and (m,), optional
        Asks for Cθ = d. The rows of C must be independent.

    Returns
    -------
    Fit
        The estimate, with its residuals and standard errors.

    Raises
    ------
    InputError
        If the data do not determine θ, as when two columns of ``phi`` are equal.

    See Also
    --------
    RLS : The same problem with a prior, solved one sample at a time.

    Examples
    --------
    >>> import rid_core as rid
    >>> phi, y = rid.regressors.line([0, 1, 2, 3]), [1, 3, 4, 8]
    >>> rid.least_squares(phi, y).theta.round(2)
    array([0.7, 2.2])

    Hold the intercept at 1, and fit only the slope:

    >>> rid.least_squares(phi, y, constraint=([1, 0], 1)).theta.round(2)
    array([1.  , 2.07])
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
