"""Whether a polynomial's roots lie inside the unit circle by more than round-off."""

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array


def is_stable(polynomial: ArrayLike) -> bool:
    """A root on the circle is often computed just inside it. So the polynomial is also tried at
    the nearest point of the circle, where it must be clearly different from zero."""
    coefficients = np.asarray(polynomial, float)
    roots = np.roots(coefficients)
    if not (np.abs(roots) < 1).all():
        return False
    return not _vanishes(coefficients, np.exp(1j * np.angle(roots))).any()


def stable_roots(polynomial: ArrayLike) -> Array:
    """A root counts as one on the circle if the polynomial is zero all the way out to there."""
    coefficients = np.asarray(polynomial, float)
    roots = np.roots(coefficients)
    outwards = np.linspace(roots, np.exp(1j * np.angle(roots)), 5)
    return roots[(np.abs(roots) < 1) & ~_vanishes(coefficients, outwards[1:]).all(axis=0)]


def _vanishes(coefficients: Array, points: Array) -> Array:
    rounding = 4 * len(coefficients) * np.finfo(float).eps * np.abs(coefficients).sum()
    return np.abs(np.polyval(coefficients, points)) <= rounding
