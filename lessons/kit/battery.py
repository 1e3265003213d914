"""The course's running example: a cell whose voltage is V = E − R·I. Its data are simulated."""

from numpy.typing import ArrayLike

import rid_core as rid

from .numbers import Array

REST, OHMS = 3.7, 0.05
"""E in volts, and R in ohms."""
NAMES = ("E (V)", "R (Ω)")


def regressors(current: ArrayLike) -> Array:
    """The rows φ = (1, −I), for θ = (E, R)."""
    return rid.regressors.line(current) * [1, -1]
