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
    """Compute the mean of the samples so far, after each sample.

    With t as the count of samples that are not missing::

        θ̂(t) = θ̂ + (y − θ̂)/t

    Parameters
    ----------
    y : array_like, shape (N,)
        The samples. A NaN is skipped.

    Returns
    -------
    ndarray, shape (N,)
        The running mean. It is NaN before the first number.

    See Also
    --------
    RLS : The same idea for any regressor.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> rid.recursive_mean([2, 4, np.nan, 9])
    array([2., 3., 3., 5.])
    """
    outputs = series("y", y)
    means = np.empty(len(outputs))
    _loop(outputs, means)
    return means
