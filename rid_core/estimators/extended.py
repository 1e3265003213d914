"""Extended least squares, for A(q)y = B(q)u + C(q)e.

It is RLS on φ = (−y(t−1), …, u(t−nk), …, ε(t−1), …), where the estimator's own past errors stand
in for the noise e, which nobody measures.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, misaligned, numbers, option, square
from ..dynamic.history import advance, empty_past, remember, taps
from ..dynamic.orders import Orders, PerInput, record, records
from ..errors import InputError
from ..loops import compiled
from .base import Loop, Memory, first_estimate
from .forgetting import Forgetting
from .ledger import new_ledger
from .results import Runs, State, Trace
from .steps import close_sample, move_estimate, rate_at, record_covariance, shrink_covariance
from .steps import record as record_estimate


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
class ELS(Forgetting):
    """Estimates θ = (a, b, c) from a record of y and u.

    ``residual`` says which error stands in for e: the one ``"after"`` the update, for which
    convergence can be proved, or the one ``"before"`` it. The trace has a row for every sample.
    One that lacks a complete past makes no correction, and its error is NaN.
    """

    na: int = 0
    nb: PerInput = 0
    nc: int = 1
    nk: PerInput = 1
    residual: str = "after"
    _family = "extended"

    def __post_init__(self) -> None:
        super().__post_init__()
        inputs = max(np.size(self.nb), np.size(self.nk))
        orders = Orders.checked(self.na, self.nb, self.nc, self.nk, inputs)
        self._set(
            nb=orders.nb if np.ndim(self.nb) else orders.nb[0],
            nk=orders.nk if np.ndim(self.nk) else orders.nk[0],
            residual=option("residual", self.residual, ("after", "before")),
        )

    def start(self) -> State:
        """The state before any sample. For several inputs, ``nb`` must have a number for each."""
        return self._first_state(self._orders.count)

    def run(
        self,
        *,
        y: ArrayLike,
        u: ArrayLike | None = None,
        start: State | None = None,
        keep_p: bool = False,
        forgetting: ArrayLike | None = None,
    ) -> Trace:
        """Take ``y`` (N,) and ``u``, (N,) or (N, inputs), in order, from ``start`` if given."""
        outputs, inputs = record(y, u)
        fitted, inputs = self._for(inputs)
        scheduled = fitted._scheduled(forgetting, outputs)
        trace = scheduled._trace(inputs, outputs, fitted._orders.count, start, keep_p)
        return self._reported(trace, misaligned(y=y, u=u))

    def step(self, state: State, *, y: float, u: ArrayLike | None = None) -> State:
        """The state after one more sample."""
        inputs = None if u is None else numbers("u", u, gaps=True).reshape(1, -1)
        outputs, inputs = record(numbers("y", y, gaps=True).reshape(1, -1), inputs)
        fitted, inputs = self._for(inputs)
        return self._reported(
            fitted._trace(inputs, outputs, fitted._orders.count, state, False, True)
        ).state

    def run_many(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Runs:
        """A fresh run on each record: ``y`` (runs, N), and ``u`` the same or (runs, N, inputs)."""
        outputs, inputs = records(y, u)
        fitted, inputs = self._for(inputs)
        return fitted._runs(inputs, outputs, fitted._orders.count)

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

    @property
    def _orders(self) -> Orders:
        inputs = max(np.size(self.nb), np.size(self.nk)) if np.any(self.nb) else 0
        return Orders.checked(self.na, self.nb, self.nc, self.nk, inputs)

    def _for(self, u: Array) -> tuple["ELS", Array]:
        """This estimator with an order for each of u's inputs, and the inputs that it reads."""
        orders = Orders.checked(self.na, self.nb, self.nc, self.nk, u.shape[-1])
        if not any(orders.nb):
            return self, u[..., :0]
        return replace(self, nb=orders.nb, nk=orders.nk), u

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n), empty_past(self._orders)

    def _fits(self, memory: Memory, n: int) -> bool:
        if not super()._fits(memory, n):
            raise InputError("the state was made with other orders or inputs; they must be equal")
        return True

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> Loop:
        return self._recording(np.empty((0, n)))

    def _recording(self, rows: Array) -> Loop:
        n = rows.shape[1]
        scratch = np.empty((1, n)), np.empty((1, n)), np.empty(n)
        settings = *self._rates(), self.residual == "after", taps(self._orders)
        return partial(_loop, *settings, *scratch, rows)
