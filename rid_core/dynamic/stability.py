"""Whether a polynomial's roots lie inside the unit circle by more than round-off."""

import numpy as np
from numpy.typing import ArrayLike


def is_stable(polynomial: ArrayLike) -> bool:
    """A root on the circle is often computed just inside it. So the polynomial is also tried at
    the nearest point of the circle, where it must be clearly different from zero."""
    coefficients = np.asarray(polynomial, float)
    roots = np.roots(coefficients)
    if not (np.abs(roots) < 1).all():
        return False
    on_circle = np.abs(np.polyval(coefficients, np.exp(1j * np.angle(roots))))
    rounding = 4 * len(coefficients) * np.finfo(float).eps * np.abs(coefficients).sum()
    return bool((on_circle > rounding).all())
