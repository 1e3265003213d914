"""Extended least squares, for the ARMAX model A(q)y = B(q)u + C(q)e.

The noise e is not measured, so the estimator's own past errors ε stand in for it. The rest is RLS:

    φ    = (−y(t−1), …, u(t−nk), …, ε(t−1), …)
    K    = Pφ/(λ + φᵀPφ)
    θ̂(t) = θ̂ + K(y − φᵀθ̂)
    P(t) = (P − KφᵀP)/λ
    ε(t) = y − φᵀθ̂(t),   or y − φᵀθ̂ with ``residual="before"``
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, option, square
from ..dynamic.history import advance, empty_past, remember, taps
from ..dynamic.orders import record
from ..loops import compiled
from .base.on_records import RecordEstimator
from .base.recursion import BoundLoop, Memory, first_estimate
from .kernels.run_statistics import new_ledger
from .kernels.steps import (
    close_sample,
    move_estimate,
    rate_at,
    record_covariance,
    shrink_covariance,
)
from .kernels.steps import record as record_estimate


@compiled
def _loop(
    rates: Array, max_trace: float, after: bool, taps: Array,
    row: Array, gain: Array, Pphi: Array, rows: Array,
    u: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array, past: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        advance(past, taps, u, t, row)
        error, complete = y[t], not math.isnan(y[t])
        for i in range(n):
            error -= row[0, i] * theta[i]
            complete &= not math.isnan(row[0, i])
            if len(rows):
                rows[t, i] = row[0, i]
        errors[t] = error
        if complete:
            forgetting = rate_at(rates, t)
            denominator = move_estimate(row, 0, forgetting, error, theta, P, Pphi, gain)
            shrink_covariance(0, forgetting, P, Pphi, gain)
            close_sample(ledger, forgetting, max_trace, error**2 / denominator, P)
            for i in range(n):
                K[t, i] = gain[0, i]
                if after:
                    error -= row[0, i] * gain[0, i] * errors[t]
        remember(past, y[t], error)
        if not (record_estimate(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class ELS(RecordEstimator):
    """Extended least squares, for the ARMAX model A(q)y = B(q)u + C(q)e.

    It estimates θ = (a, b, c) from a record of y and u. It is ``RLS`` on a regressor in which its
    own past errors ε stand in for the noise e::

        φ = (−y(t−1), …, −y(t−na), u(t−nk), …, u(t−nk−nb+1), ε(t−1), …, ε(t−nc))

    Parameters
    ----------
    na : int, default 0
        The number of coefficients a, which multiply past outputs.
    nb : int or sequence of int, default 0
        The number of coefficients b: one number for all inputs, or one for each.
    nc : int, default 1
        The number of coefficients c, which multiply past noise.
    nk : int or sequence of int, default 1
        The delay in samples: one number for all inputs, or one for each.
    residual : {"after", "before"}, default "after"
        Whether ε is the error after or before the update. Convergence can be proved for "after".
        "before" needs a small ``p0``, or its large first errors spoil the fit for a long time.
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.

    See Also
    --------
    RPEM : Handles more kinds of model, and gives standard errors.
    Model.from_theta : Turns the estimate into a model.

    Examples
    --------
    >>> import rid_core as rid
    >>> u = rid.input_signal("prbs", 10_000)
    >>> y = rid.Model(a=[-0.8], b=[1], c=[0.5]).simulate(u, noise=0.5, seed=0)
    >>> rid.ELS(na=1, nb=1, nc=1).run(y=y, u=u).theta[-1].round(1)
    array([-0.8,  1. ,  0.5])
    """

    nc: int = 1
    residual: str = "after"
    _family = "extended"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(residual=option("residual", self.residual, ("after", "before")))

    def regressors(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Array:
        """Give the regressor φ that a fresh run on this record builds at each sample.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measured output.
        u : array_like, shape (N,) or (N, inputs), optional
            The input. Leave it out for a model that has none.

        Returns
        -------
        ndarray, shape (N, n)
            One row for each sample. An output or input that is not known is NaN.

        Examples
        --------
        The columns are −y(t−1), u(t−1) and ε(t−1). The first sample has no past:

        >>> import rid_core as rid
        >>> phi = rid.ELS(na=1, nb=1, nc=1).regressors(y=[1, 2, 3], u=[4, 5, 6])
        >>> phi[:, :2]
        array([[nan, nan],
               [-1.,  4.],
               [-2.,  5.]])
        """
        return self._regressors(y, u, None)[0]

    def _regressors(
        self, y: ArrayLike, u: ArrayLike | None, memory: Memory | None
    ) -> tuple[Array, Memory]:
        """For a record in pieces: the memory that comes back continues it."""
        outputs, inputs = record(y, u)
        fitted, inputs = self._for(inputs)
        n, samples = fitted._orders.count, len(outputs)
        memory = memory or fitted._memory(n)
        rows, unused = np.full((samples, n), np.nan), np.empty((samples, n))
        results = unused, np.empty(samples), unused, np.empty((0, n, n)), new_ledger(n)
        with np.errstate(all="ignore"):
            fitted._recording(rows)(self._cast(inputs), outputs, *results, *memory)
        return rows, memory

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n), empty_past(self._orders)

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return self._recording(np.empty((0, n)))

    def _recording(self, rows: Array) -> BoundLoop:
        n = rows.shape[1]
        scratch = np.empty((1, n)), np.empty((1, n)), np.empty(n)
        settings = *self._rates(), self.residual == "after", taps(self._orders)
        return partial(_loop, *settings, *scratch, rows)
