"""Extended least squares, for A(q)y = B(q)u + C(q)e.

It is RLS on φ = (−y(t−1), …, u(t−nk), …, ε(t−1), …), where the estimator's own past errors stand
in for the noise e, which nobody measures.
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
    """Estimates θ = (a, b, c) from a record of y and u.

    ``residual`` says which error stands in for e: the one ``"after"`` the update, for which
    convergence can be proved, or the one ``"before"`` it.
    """

    nc: int = 1
    residual: str = "after"
    _family = "extended"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(residual=option("residual", self.residual, ("after", "before")))

    def regressors(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Array:
        """(N, n), the φ that a run on these data builds at each sample."""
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
