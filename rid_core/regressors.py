"""Regressor tables Φ for static models, with one row a sample."""

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, series, whole


def line(x: ArrayLike) -> Array:
    """φ = (1, x): intercept and slope."""
    return polynomial(x, order=1)


def polynomial(t: ArrayLike, order: int) -> Array:
    """φ = (1, t, …, t^order)."""
    return np.vander(series("t", t), whole("order", order, 0) + 1, increasing=True)


def exponentials(t: ArrayLike, rates: ArrayLike) -> Array:
    """φ = (exp(−r₁t), exp(−r₂t), …), for known decay rates r."""
    return np.exp(-np.outer(series("t", t), series("rates", rates, gaps=False)))


def with_sine(u: ArrayLike) -> Array:
    """(u, sin u). As two inputs of an ARX model, they make one that is nonlinear in u."""
    signal = series("u", u)
    return np.column_stack([signal, np.sin(signal)])
