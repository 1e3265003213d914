"""Recursive least squares in covariance form.

K = Pφ/(λ + φᵀPφ),   θ̂(t) = θ̂ + Kε,   P(t) = (P − KφᵀP)/λ.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._validation import Array, number
from ..loops import compiled
from .base import Loop, Memory
from .forgetting import ForgettingEstimator
from .steps import move_estimate, observe, record, record_covariance, shrink_covariance


@compiled
def _cap_trace(P: Array, max_trace: float) -> None:
    trace = 0.0
    for i in range(len(P)):
        trace += P[i, i]
    if trace > max_trace:
        for i in range(len(P)):
            for j in range(len(P)):
                P[i, j] *= max_trace / trace


@compiled
def _loop(
    forgetting: float, max_trace: float, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    for t in range(len(y)):
        if observe(phi, y, t, theta, errors):
            move_estimate(phi, t, forgetting, errors[t], theta, P, Pphi, K)
            shrink_covariance(t, forgetting, P, Pphi, K)
            if max_trace < math.inf:
                _cap_trace(P, max_trace)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class RLS(ForgettingEstimator):
    """Recursive least squares with exponential forgetting.

    ``forgetting`` is λ in (0, 1]. ``p0`` (a scalar times I, or a matrix) and ``theta0`` are the
    prior. ``max_trace`` cures windup: P is scaled back whenever its trace would exceed it.
    ``precision="single"`` does all the arithmetic in float32.
    """

    max_trace: float | None = None
    _family = "covariance"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_trace is not None:
            self._set(max_trace=number("max_trace", self.max_trace, 0, ends="(]"))

    def _from_prior(self, theta: Array, P: Array) -> Memory:
        return theta, P

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> Loop:
        dtype = self._dtype
        settings = dtype(self.forgetting), self.max_trace or math.inf
        return partial(_loop, *settings, np.empty(n, dtype))  # type: ignore[arg-type]
