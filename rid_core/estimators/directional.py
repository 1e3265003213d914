"""Recursive least squares that forgets only what the new sample can replace, after Kulhavý.

With r = φᵀPφ, the variance of the prediction is first raised from r to r/λ, and whatever is
uncorrelated with that prediction is left alone. The sample is then taken as usual:

K = Pφ/(λ + r),   θ̂(t) = θ̂ + Kε,   P(t) = P − KφᵀP (1 − (1 − λ)/r).
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array
from ..loops import compiled
from .base.covariance import CovarianceForm
from .base.recursion import BoundLoop
from .base.results import State
from .kernels.run_statistics import tally, watch_covariance
from .kernels.steps import cap_trace, move_estimate, observe, rate_at, record, record_covariance


@compiled
def shrink_directionally(
    phi: Array, t: int, forgetting: float, P: Array, Pphi: Array, K: Array
) -> None:
    """P = P − KφᵀP (1 − (1 − λ)/r), with Pφ and K[t] as ``move_estimate`` leaves them."""
    r = 0.0
    for i in range(len(P)):
        r += phi[t, i] * Pphi[i]
    if r > 0:
        for i in range(len(P)):
            gain, forgotten = K[t, i], (1 - forgetting) * (K[t, i] / r)
            for j in range(i + 1):
                P[i, j] = P[j, i] = P[i, j] - (gain * Pphi[j] - forgotten * Pphi[j])


@compiled
def _loop(
    rates: Array, max_trace: float, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            forgetting = rate_at(rates, t)
            denominator = move_estimate(phi, t, forgetting, errors[t], theta, P, Pphi, K)
            shrink_directionally(phi, t, forgetting, P, Pphi, K)
            cap_trace(P, max_trace)
            if tally(ledger, forgetting, forgetting * errors[t] ** 2 / denominator):
                watch_covariance(ledger, P, forgetting < 1 and max_trace == np.inf)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class DirectionalRLS(CovarianceForm):
    """Recursive least squares that forgets only in the direction of the new regressor.

    P therefore does not wind up at a steady operating point. With r = φᵀPφ and ε = y − φᵀθ̂::

        K = Pφ/(λ + r),   θ̂(t) = θ̂ + Kε,   P(t) = P − KφᵀP (1 − (1 − λ)/r)

    Each sample forgets in only one of n directions. So at the same λ, the memory is longer than
    that of ``RLS``: about n times, or more. With λ below 1 there are no standard errors.

    Parameters
    ----------
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.
    precision : {"double", "single"}, default "double"
        With "single", the update is computed in float32.

    See Also
    --------
    RLS : Forgets in all directions alike.

    Examples
    --------
    These data say nothing about the second parameter. ``RLS`` divides its variance by λ at every
    sample, while this method leaves it alone:

    >>> import rid_core as rid
    >>> phi, y = [[1, 0]] * 50, [2] * 50
    >>> print(rid.RLS(forgetting=0.9, p0=1).run(phi, y).state.P[1, 1].round())
    194.0
    >>> print(rid.DirectionalRLS(forgetting=0.9, p0=1).run(phi, y).state.P[1, 1].round())
    1.0
    """

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, *self._rates(), np.empty(n, self._dtype))

    def _error_covariance(self, state: State) -> Array | None:
        """With forgetting it minimises no loss, from which they could be had."""
        return super()._error_covariance(state) if np.all(np.equal(self.forgetting, 1)) else None
