"""Recursive instrumental variables. It solves ZᵀΦθ̂ = ZᵀY, so P is not symmetric.

K = Pz/(λ + φᵀPz),   θ̂(t) = θ̂ + Kε,   P(t) = (P − KφᵀP)/λ.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, columns, misaligned, numbers, regression, square, whole
from ..errors import InputError
from ..loops import compiled
from .base.forgetting import Forgetting
from .base.recursion import BoundLoop, Memory, first_estimate
from .base.results import Runs, State, Trace
from .base.trust import Cure, weak_instruments
from .kernels.run_statistics import SIZES, tally, watch_variance
from .kernels.steps import cap_trace, observe, rate_at, record, record_covariance


@compiled
def _loop(
    rates: Array, max_trace: float, Pz: Array, phiP: Array,
    rows: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    """A row is φ and then z."""
    n = len(theta)
    for t in range(len(y)):
        complete = observe(rows, y, t, theta, errors)
        for i in range(n):
            complete &= not math.isnan(rows[t, n + i])
        if complete:
            forgetting = denominator = rate_at(rates, t)
            for i in range(n):
                across = down = 0.0
                for j in range(n):
                    across += P[i, j] * rows[t, n + j]
                    down += rows[t, j] * P[j, i]
                Pz[i], phiP[i] = across, down
                denominator += rows[t, i] * across
            if math.isinf(denominator):
                return t
            keep = 1 / forgetting
            for i in range(n):
                K[t, i] = Pz[i] / denominator
                theta[i] += K[t, i] * errors[t]
                for j in range(n):
                    P[i, j] = (P[i, j] - K[t, i] * phiP[j]) * keep
            cap_trace(P, max_trace)
            if tally(ledger, forgetting, 0.0):
                _watch(ledger, P, forgetting < 1 and max_trace == math.inf)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@compiled
def _watch(ledger: Array, P: Array, may_wind: bool) -> None:
    """An entry of this P may pass through zero, and a whole row does not. It also leaps when ZᵀΦ
    passes near a singular matrix, so only a size that has lasted since the last look counts."""
    for i in range(len(P)):
        size = 0.0
        for j in range(len(P)):
            size += abs(P[i, j])
        last = ledger[SIZES + 3 * i + 1]
        watch_variance(ledger, i, min(size, 100 * last) if last > 0 else size, may_wind)


@dataclass(frozen=True, kw_only=True, eq=False)
class RIV(Forgetting):
    """Right in the long run where φ holds noise, if the instruments follow φ and not the noise.

    A row with a NaN in φ, y or its instruments makes no correction.
    """

    _family = "instrumental"
    _cures = Cure.NAMED | Cure.MAX_TRACE

    def start(self, n: int) -> State:
        """The state before any sample, for ``n`` parameters."""
        return self._first_state(whole("n", n, 1))

    def run(
        self,
        phi: ArrayLike,
        y: ArrayLike,
        instruments: ArrayLike,
        start: State | None = None,
        *,
        keep_p: bool = False,
        forgetting: ArrayLike | None = None,
    ) -> Trace:
        """Take the rows of ``phi`` (N, n), ``y`` (N,) and ``instruments`` (N, n) in order."""
        regressors, outputs = regression(phi, y)
        rows = _joined(regressors, columns("instruments", instruments, len(outputs)))
        scheduled = self._scheduled(forgetting, outputs)
        trace = scheduled._trace(rows, outputs, regressors.shape[1], start, keep_p)
        doubts = misaligned(phi=phi, y=y, instruments=instruments)
        return self._reported(trace, doubts + (weak_instruments(rows) if start is None else []))

    def step(self, state: State, phi: ArrayLike, y: float, instruments: ArrayLike) -> State:
        """The state after one more sample."""
        given = {"phi": phi, "y": y, "instruments": instruments}
        row, output, z = (numbers(*each, gaps=True).reshape(1, -1) for each in given.items())
        if output.size != 1:
            raise InputError("step takes one sample, with a scalar y; use run for several")
        trace = self._trace(_joined(row, z), output[0], row.size, state, False, True)
        return self._reported(trace).state

    def run_many(self, phi: ArrayLike, y: ArrayLike, instruments: ArrayLike) -> Runs:
        """A fresh run on each data set: as ``run``, with a run axis in front."""
        given = {"phi": phi, "y": y, "instruments": instruments}
        regressors, outputs, z = (numbers(*each, gaps=True) for each in given.items())
        if regressors.ndim != 3 or regressors.shape[:2] != outputs.shape or not regressors.size:
            raise InputError(
                f"phi has shape {regressors.shape} and y {outputs.shape}; "
                "they must be (runs, N, n) and (runs, N)"
            )
        return self._runs(_joined(regressors, z), outputs, regressors.shape[2])

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n)

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, *self._rates(), np.empty(n), np.empty(n))


def _joined(phi: Array, instruments: Array) -> Array:
    if instruments.shape != phi.shape:
        raise InputError(
            f"instruments has shape {instruments.shape} and phi {phi.shape}; they must be equal, "
            "with one instrument for each regressor"
        )
    return np.concatenate([phi, instruments], axis=-1)
