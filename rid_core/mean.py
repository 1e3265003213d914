"""The running mean: θ̂(t) = θ̂ + (y − θ̂)/t."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, series
from .loops import compiled


@compiled
def _loop(y: Array, means: Array) -> None:
    theta, t = 0.0, 0
    for i in range(len(y)):
        if not math.isnan(y[i]):
            t += 1
            theta += (y[i] - theta) / t
        means[i] = theta if t else math.nan


def recursive_mean(y: ArrayLike) -> Array:
    """The mean of the samples so far, after each one: shape (N,).

    A NaN in ``y`` is passed over. Before the first number there is no mean, and the result is NaN.
    """
    outputs = series("y", y)
    means = np.empty(len(outputs))
    _loop(outputs, means)
    return means
