"""Is the input rich enough, are the residuals white, and does the model fit?

All of these pass over gaps, without shifting any lag.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, number, series, whole
from .dynamic.lags import arx
from .errors import InputError


def excitation(u: ArrayLike, order: int) -> Array:
    """(order,): the eigenvalues of the mean of φφᵀ for φ = (u(t), …, u(t−order+1)).

    They are divided by the largest, and sorted from it down. One near 0 is a direction in which
    this input tells nothing.
    """
    signal = series("u", u)
    phi = arx(y=signal, u=signal, nb=whole("order", order, 1), nk=0).phi
    phi = phi[~np.isnan(phi).any(axis=1)]
    size = np.abs(phi).max(initial=0)
    if not size:
        return np.zeros(order)
    phi /= size
    values = np.linalg.eigvalsh(phi.T @ phi)[::-1]
    return np.maximum(values / values[0], 0)


def excitation_order(u: ArrayLike, most: int, tolerance: float = 1e-6) -> int:
    """How many coefficients, up to ``most``, the input can tell apart. A sine gives 2."""
    return int((excitation(u, most) > number("tolerance", tolerance, 0, 1)).sum())


def autocorrelation(x: ArrayLike, lags: int) -> Array:
    """(lags + 1,), from lag 0. For N white samples, 95% of the rest lie within ±1.96/√N."""
    return cross_correlation(x, x, lags)


def cross_correlation(x: ArrayLike, u: ArrayLike, lags: int) -> Array:
    """(lags + 1,): the correlation of x(t) with u(t − lag). NaN if either is constant."""
    first, second = map(_standardised, _pair("x", x, "u", u))
    samples = len(first)
    if whole("lags", lags, 0) >= samples:
        raise InputError(f"lags is {lags}; with {samples} samples it must be below {samples}")
    return np.array([first[lag:] @ second[: samples - lag] for lag in range(lags + 1)])


def fit_percent(y: ArrayLike, predicted: ArrayLike) -> float:
    """100(1 − ‖y − ŷ‖/‖y − mean‖): 100 is perfect, and 0 no better than the mean.

    It is −∞ for a prediction that overflowed, and NaN if y is constant or has nothing to compare.
    """
    largest = np.finfo(float).max
    measured, guess = _pair("y", y, "predicted", np.nan_to_num(predicted, nan=np.nan))
    known = ~(np.isnan(measured) | np.isnan(guess))
    measured, guess = measured[known], guess[known]
    if not known.any() or not (size := np.ptp(measured)):
        return math.nan
    if np.abs(guess).max() == largest:
        return -math.inf
    with np.errstate(over="ignore"):
        spread = np.linalg.norm((measured - measured.mean()) / size)
        return float(100 * (1 - np.linalg.norm((measured - guess) / size) / spread))


def _pair(name: str, x: ArrayLike, other: str, z: ArrayLike) -> tuple[Array, Array]:
    first, second = series(name, x), series(other, z)
    if len(first) != len(second):
        raise InputError(
            f"{name} has {len(first)} samples and {other} has {len(second)}; they must be equal"
        )
    return first, second


def _standardised(x: Array) -> Array:
    """Mean 0 and length 1, with 0 in the gaps."""
    known = ~np.isnan(x)
    if not known.any() or x[known].min() == x[known].max():
        return np.full(len(x), np.nan)
    scaled = x / np.abs(x[known]).max()
    centred = np.where(known, scaled - scaled[known].mean(), 0)
    return centred / np.linalg.norm(centred)
