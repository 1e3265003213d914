"""The fast path of ``RLS.step``, which is one compiled call.

To check and copy the parts of an ordinary state takes ten times as long as the update itself. So
this path keeps the whole state in one flat array, and takes it apart only when a part is read.
"""

import math
from typing import Any

import numpy as np

from ..._validation import Array
from ...loops import compiled
from ..kernels.run_statistics import COUNT, SIZES, TROUBLE
from ..kernels.steps import (
    close_sample,
    move_estimate,
    observe,
    record,
    record_covariance,
    shrink_covariance,
)
from .recursion import STREAM_CHECK
from .results import State

_FLOAT = np.dtype(np.float64)


class _Packed(State):
    """Its numbers are θ̂, the gain, the error, P and the ledger."""

    _numbers: Array
    _n: int

    def __getattr__(self, name: str) -> Any:
        if name == "theta":
            return self._numbers[: self._n]
        if name == "P":
            return self._numbers[2 * self._n + 1 : -SIZES - 3 * self._n].reshape(self._n, -1)
        if name == "_family":
            return "covariance"
        if name == "_memory":
            return self.theta, self.P
        raise AttributeError(name)

    @property
    def gain(self) -> Array:
        return self._numbers[self._n : 2 * self._n]

    @property
    def error(self) -> float:
        return float(self._numbers[2 * self._n])

    @property
    def _ledger(self) -> Array:
        return self._numbers[-SIZES - 3 * self._n :]


def _made(numbers: Array, n: int, prior: tuple[Array, ...]) -> State:
    numbers.setflags(write=False)
    state = object.__new__(_Packed)
    state.__dict__.update(_numbers=numbers, _n=n, _prior=prior)
    return state


def _packed(state: Any) -> Any:
    """None unless it is a whole state of this family, in real double precision."""
    if not isinstance(state, State) or state._family != "covariance" or len(state._memory) != 2:
        return None
    (theta, P), n = state._memory, len(state.theta)
    whole = (theta.shape, P.shape, getattr(state._ledger, "shape", ())) == (
        (n,),
        (n, n),
        (SIZES + 3 * n,),
    )
    if not (whole and theta.dtype == P.dtype == _FLOAT):
        return None
    parts: Any = theta, np.zeros(n + 1), P.ravel(), state._ledger
    return _made(np.concatenate(parts, dtype=float), n, state._prior)


def step(rates: tuple[Array, float], state: Any, phi: Any, y: Any) -> State | None:
    """None for anything out of the ordinary, which the general way then takes or reports."""
    if type(state) is not _Packed:
        state = _packed(state)
    if state is None or not isinstance(y, float | int):
        return None
    if type(phi) is not np.ndarray:
        if type(phi) not in (list, tuple) or not all(isinstance(x, float | int) for x in phi):
            return None
        phi = np.array(phi, float)
    if phi.dtype is not _FLOAT or phi.shape != (state._n,):
        return None
    numbers = state._numbers.copy()
    if not phi.flags.c_contiguous:
        phi = phi.copy()
    return _made(numbers, state._n, state._prior) if _step(*rates, phi, float(y), numbers) else None


@compiled
def _step(rates: Array, max_trace: float, row: Array, output: float, numbers: Array) -> bool:
    n = len(row)
    theta, errors, ledger = numbers[:n], numbers[2 * n : 2 * n + 1], numbers[-SIZES - 3 * n :]
    K, P = numbers[n : 2 * n].reshape(1, n), numbers[2 * n + 1 : -SIZES - 3 * n].reshape(n, n)
    scratch, trouble = np.empty((4, n)), ledger[TROUBLE]
    phi, y = scratch[:1], scratch[1, :1]
    phi[0], y[0] = row, output
    if not observe(phi, y, 0, theta, errors):
        return False
    denominator = move_estimate(phi, 0, rates[0], errors[0], theta, P, scratch[2], K)
    shrink_covariance(0, rates[0], P, scratch[2], K)
    close_sample(ledger, rates[0], max_trace, errors[0] ** 2 / denominator, P)
    finite = record(theta, 0, scratch[3:]) & record_covariance(P, 0, np.empty((0, n, n)))
    usual = finite and math.isfinite(errors[0]) and ledger[TROUBLE] == trouble
    return usual and ledger[COUNT] % STREAM_CHECK != 0
