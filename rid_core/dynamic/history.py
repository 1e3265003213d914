"""The compiled shift register from which a loop builds its own regressor, sample by sample.

``past`` has one row a lag, starting with the present, and the columns −y, e and each input.
``taps`` has a row (lag, column) for each parameter. What is not known yet is NaN.
"""

import math

import numpy as np

from .._validation import Array
from ..loops import compiled
from .orders import Orders


def taps(orders: Orders) -> Array:
    return np.array(
        [
            *((lag + 1, 0) for lag in range(orders.na)),
            *((lag, 2 + i) for i, lag in orders.input_lags),
            *((lag + 1, 1) for lag in range(orders.nc)),
        ],
        np.int64,
    )


def empty_past(orders: Orders) -> Array:
    past = np.full((max(orders.past, orders.nc) + 1, 2 + len(orders.nb)), np.nan)
    past[:, 1] = 0
    return past


@compiled
def advance(past: Array, taps: Array, u: Array, t: int, row: Array) -> None:
    """Move on to sample t, and leave its regressor in ``row`` (1, n)."""
    for lag in range(len(past) - 1, 0, -1):
        for column in range(past.shape[1]):
            past[lag, column] = past[lag - 1, column]
    for i in range(u.shape[1]):
        past[0, 2 + i] = u[t, i]
    for j in range(len(taps)):
        row[0, j] = past[taps[j, 0], taps[j, 1]]


@compiled
def remember(past: Array, y: float, error: float) -> None:
    """An error that cannot be computed is taken as 0, its expected value."""
    past[0, 0] = -y
    past[0, 1] = 0.0 if math.isnan(error) else error
