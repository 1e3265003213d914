"""Checks on an experiment: is the input rich enough, are the errors white, and does the model fit?

All of these functions skip a missing value (NaN). The other samples keep their places in time.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, number, series, whole
from .dynamic.lags import arx
from .errors import InputError


def excitation(u: ArrayLike, order: int) -> Array:
    """Measure how well an input excites a model with ``order`` coefficients.

    Parameters
    ----------
    u : array_like, shape (N,)
        The input.
    order : int
        The length of the regressor φ = (u(t), …, u(t−order+1)).

    Returns
    -------
    ndarray, shape (order,)
        The eigenvalues of the mean of φφᵀ, largest first, divided by the largest. One near 0
        means that the input tells nothing about some combination of the coefficients.

    See Also
    --------
    excitation_order

    Examples
    --------
    A step can determine only one coefficient:

    >>> import rid_core as rid
    >>> rid.diagnostics.excitation(rid.input_signal("step", 100), 3).round(6)
    array([1., 0., 0.])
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
    """Count how many coefficients an input can determine.

    Parameters
    ----------
    u : array_like, shape (N,)
        The input.
    most : int
        The highest order to try.
    tolerance : float, default 1e-6
        An eigenvalue from ``excitation`` counts if it is above this. It lies in (0, 1).

    Returns
    -------
    int
        The order of excitation, from 0 to ``most``.

    See Also
    --------
    excitation

    Examples
    --------
    Each sine determines two coefficients:

    >>> import rid_core as rid
    >>> for kind in ["step", "sine", "two-sines", "prbs"]:
    ...     print(kind, rid.diagnostics.excitation_order(rid.input_signal(kind, 200), 6))
    step 1
    sine 2
    two-sines 4
    prbs 6
    """
    return int((excitation(u, most) > number("tolerance", tolerance, 0, 1)).sum())


def autocorrelation(x: ArrayLike, lags: int) -> Array:
    """Compute the correlation of x(t) with x(t − lag), after removing the mean.

    For white noise, about 95% of the values after lag 0 lie within ±1.96/√N.

    Parameters
    ----------
    x : array_like, shape (N,)
        The signal, such as a run's prediction errors.
    lags : int
        The largest lag. It must be below N.

    Returns
    -------
    ndarray, shape (lags + 1,)
        The correlations from lag 0, where the value is 1. They are NaN if x is constant.

    See Also
    --------
    cross_correlation

    Examples
    --------
    >>> import rid_core as rid
    >>> x = rid.input_signal("coloured", 20_000, colour=0.9, seed=0)
    >>> rid.diagnostics.autocorrelation(x, 2).round(1)
    array([1. , 0.9, 0.8])
    """
    return cross_correlation(x, x, lags)


def cross_correlation(x: ArrayLike, u: ArrayLike, lags: int) -> Array:
    """Compute the correlation of x(t) with u(t − lag), after removing the means.

    Parameters
    ----------
    x : array_like, shape (N,)
        The later signal, such as a run's prediction errors.
    u : array_like, shape (N,)
        The earlier signal, such as the input.
    lags : int
        The largest lag. It must be below N.

    Returns
    -------
    ndarray, shape (lags + 1,)
        The correlations from lag 0. They are NaN if either signal is constant.

    See Also
    --------
    autocorrelation

    Examples
    --------
    The peak shows a plant's delay:

    >>> import rid_core as rid
    >>> u = rid.input_signal("prbs", 500)
    >>> y = rid.Model(b=[1], nk=3).simulate(u)
    >>> print(rid.diagnostics.cross_correlation(y, u, 10).argmax())
    3
    """
    first, second = map(_standardised, _pair("x", x, "u", u))
    samples = len(first)
    if whole("lags", lags, 0) >= samples:
        raise InputError(f"lags is {lags}; with {samples} samples it must be below {samples}")
    return np.array([first[lag:] @ second[: samples - lag] for lag in range(lags + 1)])


def fit_percent(y: ArrayLike, predicted: ArrayLike) -> float:
    """Score a prediction ŷ by 100(1 − ‖y − ŷ‖/‖y − mean(y)‖).

    Parameters
    ----------
    y : array_like, shape (N,)
        The measured output.
    predicted : array_like, shape (N,)
        The model's output.

    Returns
    -------
    float
        100 is perfect, and 0 is no better than the mean. It is −∞ for a prediction that
        overflowed. It is NaN if y is constant, or if no sample has both values.

    See Also
    --------
    rid_core.Model.predict, rid_core.Model.free_run

    Examples
    --------
    These predictions go half of the way from the mean to the measurements:

    >>> import rid_core as rid
    >>> round(rid.diagnostics.fit_percent([0, 4, 0, 4], [1, 3, 1, 3]), 1)
    50.0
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
