"""The covariance of a least-squares fit whose errors need not be white."""

import numpy as np

from .._validation import Array
from ..dynamic.filtering import filtered
from .response import solved
from .steps import block_means

_MOST = 4000
_LAGS = 10


def covariance(slopes: Array, errors: Array) -> Array:
    """(JᵀJ)⁻¹JᵀRJ(JᵀJ)⁻¹, where R comes from an autoregressive model of the errors.

    ``slopes`` is Jᵀ. A real plant never has quite the model's form, so its errors drift slowly,
    and the formula for white noise would then claim ten times too much.
    """
    gram = slopes @ slopes.T
    inverse = np.array([solved(gram, unit) for unit in np.eye(len(gram))])
    spare = max(len(errors) - len(gram), 1)
    white = inverse * (errors @ errors) / spare
    size = -(-len(errors) // _MOST)
    A, variance = _colour(size * block_means(errors, size))
    coloured = filtered([1], A, (inverse @ block_means(slopes.T, size).T)[:, ::-1])
    found = variance * coloured @ coloured.T * len(errors) / spare
    # Errors that look better than white owe that to the fit.
    return found + np.diag(np.maximum(np.diag(white) - np.diag(found), 0))


def _colour(errors: Array) -> tuple[Array, float]:
    """A(q) and the noise variance, by Burg's method, with the order that BIC prefers."""
    count, forward, backward = len(errors), errors[1:], errors[:-1]
    A, variance = np.ones(1), float(errors @ errors) / count
    best, lowest = (A, variance), variance
    for order in range(1, min(_LAGS, count // 8) + 1):
        if not (power := forward @ forward + backward @ backward):
            break
        reflection = -2 * (forward @ backward) / power
        A = np.r_[A, 0] + reflection * np.r_[0, A[::-1]]
        variance *= 1 - reflection**2
        forward, backward = (
            (forward + reflection * backward)[1:],
            (backward + reflection * forward)[:-1],
        )
        if (score := variance * count ** (order / count)) < lowest:
            best, lowest = (A, variance), score
    return best
