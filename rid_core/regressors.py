"""Regressor matrices Φ for common models. Each has one row φᵀ for each sample."""

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, series, whole


def line(x: ArrayLike) -> Array:
    """Build the regressors φ = (1, x) of a straight line, so that θ is (intercept, slope).

    Parameters
    ----------
    x : array_like, shape (N,)
        The value of x at each sample.

    Returns
    -------
    ndarray, shape (N, 2)
        One row for each sample.

    See Also
    --------
    polynomial

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.regressors.line([5, 7])
    array([[1., 5.],
           [1., 7.]])
    """
    return polynomial(x, order=1)


def polynomial(t: ArrayLike, order: int) -> Array:
    """Build the regressors φ = (1, t, …, t^order) of a polynomial.

    Parameters
    ----------
    t : array_like, shape (N,)
        The value of t at each sample.
    order : int
        The highest power, 0 or more.

    Returns
    -------
    ndarray, shape (N, order + 1)
        One row for each sample, in rising powers.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.regressors.polynomial([2, 3], order=2)
    array([[1., 2., 4.],
           [1., 3., 9.]])
    """
    return np.vander(series("t", t), whole("order", order, 0) + 1, increasing=True)


def exponentials(t: ArrayLike, rates: ArrayLike) -> Array:
    """Build the regressors φ = (exp(−r₁t), exp(−r₂t), …), for known decay rates r.

    Parameters
    ----------
    t : array_like, shape (N,)
        The time of each sample.
    rates : array_like, shape (n,)
        The decay rates.

    Returns
    -------
    ndarray, shape (N, n)
        One row for each sample.

    Examples
    --------
    Find the amplitudes of two decays from their sum:

    >>> import numpy as np
    >>> import rid_core as rid
    >>> t = np.arange(10)
    >>> y = 3 * np.exp(-0.1 * t) + 5 * np.exp(-t)
    >>> rid.least_squares(rid.regressors.exponentials(t, [0.1, 1]), y).theta.round(6)
    array([3., 5.])
    """
    return np.exp(-np.outer(series("t", t), series("rates", rates, gaps=False)))


def with_sine(u: ArrayLike) -> Array:
    """Build the two signals u and sin u.

    As the two inputs of an ARX model, they make a model that is nonlinear in u but linear in θ.

    Parameters
    ----------
    u : array_like, shape (N,)
        The input.

    Returns
    -------
    ndarray, shape (N, 2)
        The columns u and sin u.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> rid.regressors.with_sine([0, np.pi / 2]).round(2)
    array([[0.  , 0.  ],
           [1.57, 1.  ]])
    """
    signal = series("u", u)
    return np.column_stack([signal, np.sin(signal)])
