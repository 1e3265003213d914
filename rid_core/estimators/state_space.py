"""The Kalman filter for a state-space model with one sensor: x(k+1) = Ax + Bu + v, y = Cx + e.

R₁ is the covariance of v, and R₂ the variance of e. Each sample makes two steps:

    correct    K = PCᵀ/(R₂ + CPCᵀ),   x̂ ← x̂ + K(y − Cx̂),   P ← P − KCP
    predict    x̂ ← Ax̂ + Bu,   P ← APAᵀ + R₁

As in ``Kalman``, P is kept as factors while CPCᵀ is far larger than R₂, to avoid round-off.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import (
    Array,
    columns,
    covariance,
    misaligned,
    number,
    numbers,
    plant,
    read_only,
    series,
    square,
)
from ..errors import InputError
from ..loops import compiled
from .base.recursion import BoundLoop, Memory, Recursion
from .base.results import State, Trace
from .kalman import with_room_for_factors
from .kernels.factored import (
    STEEP,
    add_factored,
    correct,
    factorise,
    is_steep,
    multiply_out,
    transform,
)
from .kernels.steps import move_estimate, record, record_covariance, shrink_covariance


@compiled
def _predict_covariance(A: Array, R1: Array, P: Array, AP: Array) -> None:
    n = len(P)
    for i in range(n):
        for j in range(n):
            AP[i, j] = 0
            for k in range(n):
                AP[i, j] += A[i, k] * P[k, j]
    for i in range(n):
        for j in range(i + 1):
            total = R1[i, j]
            for k in range(n):
                total += AP[i, k] * A[j, k]
            P[i, j] = P[j, i] = total


@compiled
def _loop(
    A: Array, B: Array, C: Array, R1: Array, R1_factor: Array, R2: float,
    gain: Array, scratch: Array, AP: Array,
    u: Array, y: Array, xs: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    x: Array, P: Array, UD: Array,
) -> int:  # fmt: skip
    n = len(x)
    for t in range(len(y)):
        errors[t], steep = y[t], is_steep(C, 0, P, R2)
        for i in range(n):
            errors[t] -= C[0, i] * x[i]
        if steep and math.isnan(UD[0, 0]):
            factorise(P, UD)
        factored = not math.isnan(UD[0, 0])
        if not math.isnan(y[t]):
            if factored:
                correct(UD, C, 0, R2, gain, scratch)
            else:
                move_estimate(C, 0, R2, errors[t], x, P, scratch, gain)
                shrink_covariance(0, 1.0, P, scratch, gain)
            for i in range(n):
                K[t, i] = gain[0, i]
                x[i] += gain[0, i] * errors[t] if factored else 0.0
        finite = record(x, t, xs)
        for i in range(n):
            x[i] = 0
            for j in range(u.shape[1]):
                x[i] += B[i, j] * u[t, j]
            for j in range(n):
                x[i] += A[i, j] * xs[t, j]
        if factored:
            transform(UD, A, AP, scratch)
            add_factored(UD, R1_factor, scratch)
            if multiply_out(UD, P) > 1 / STEEP and not steep:
                UD[0, 0] = math.nan
        else:
            _predict_covariance(A, R1, P, AP)
        if not (finite & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class StateKalman(Recursion):
    """The Kalman filter for a state-space model with one sensor.

    The model is x(k+1) = Ax + Bu + v and y = Cx + e. Each sample makes two steps::

        correct    K = PCᵀ/(R₂ + CPCᵀ),   x̂ ← x̂ + K(y − Cx̂),   P ← P − KCP
        predict    x̂ ← Ax̂ + Bu,   P ← APAᵀ + R₁

    Parameters
    ----------
    A : array_like, shape (n, n)
        The dynamics of the n states.
    B : array_like, shape (n,) or (n, inputs), optional
        How the input acts. Leave it out for a system with no input.
    C : array_like, shape (n,)
        What the sensor measures.
    drift : float or array_like, shape (n,) or (n, n), default 0
        R₁, the covariance of v: a number times I, a diagonal, or a positive semidefinite matrix.
    noise_variance : float, default 1
        R₂, the variance of e.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The covariance of the error in ``x0``.
    x0 : array_like, shape (n,), optional
        The guess of x(0), before any measurement. It is zero if left out.

    See Also
    --------
    Kalman : Estimates the parameters of a regression.
    lqr : Computes a feedback from the state.

    Examples
    --------
    Estimate position and speed from positions alone:

    >>> import rid_core as rid
    >>> kalman = rid.StateKalman(A=[[1, 1], [0, 1]], C=[1, 0])
    >>> kalman.run(y=[0, 2, 4, 6, 8]).theta[-1].round(2)
    array([8., 2.])
    """

    A: ArrayLike
    B: ArrayLike | None = None
    C: ArrayLike
    drift: ArrayLike = 0.0
    noise_variance: float = 1.0
    p0: ArrayLike = 1e3
    x0: ArrayLike | None = None
    _family = "state space"

    def __post_init__(self) -> None:
        unforced = np.zeros(np.atleast_2d(numbers("A", self.A)).shape[0])
        A, B = plant(self.A, unforced if self.B is None else self.B)
        n = len(A)
        C = numbers("C", self.C).reshape(1, -1)
        x0 = np.zeros(n) if self.x0 is None else numbers("x0", self.x0).reshape(-1)
        for name, vector in (("C", C), ("x0", x0)):
            if vector.size != n:
                raise InputError(f"{name} has {vector.size} values; it must have {n}, one a state")
        self._set(
            A=A,
            B=None if self.B is None else B,
            C=read_only(C.copy()),
            drift=read_only(square("drift", covariance("drift", self.drift, singular=True), n)),
            noise_variance=number("noise_variance", self.noise_variance, 0),
            p0=read_only(square("p0", covariance("p0", self.p0), n)),
            x0=read_only(x0.copy()),
        )

    def run(
        self,
        *,
        y: ArrayLike,
        u: ArrayLike | None = None,
        start: State | None = None,
        keep_p: bool = False,
    ) -> Trace:
        """Filter a record of measurements.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measurements. A NaN makes no correction, but the prediction still goes on.
        u : array_like, shape (N,) or (N, inputs), optional
            The input, where u(k) acts after y(k) is measured. It may also be a constant, with one
            value for each input. It is zero if left out.
        start : State, optional
            The state to continue from. Without it, the run starts afresh.
        keep_p : bool, default False
            Whether the trace keeps P after every sample.

        Returns
        -------
        Trace
            ``theta`` is x̂(k) after y(k), and ``P`` is the covariance of the prediction of x(k+1).
            The last ``state`` holds that prediction.

        Examples
        --------
        A level rises by 1 at each step. The model carries the estimate over a missing measurement:

        >>> import numpy as np
        >>> import rid_core as rid
        >>> trace = rid.StateKalman(A=1, B=1, C=1).run(y=[5, np.nan, 7], u=1)
        >>> trace.theta[:, 0].round(1), trace.state.theta.round(1)
        (array([5., 6., 7.]), array([8.]))
        """
        if self.B is None and u is not None:
            raise InputError("u is given, but B is not; give B too, or leave u out")
        outputs, (n, count) = series("y", y), self._input_matrix.shape
        inputs = numbers("u", 0.0 if u is None else u)
        if inputs.shape in ((), (count,)):
            inputs = np.broadcast_to(inputs, (len(outputs), count))
        inputs = columns("u", inputs, len(outputs))
        if inputs.shape[1] != count:
            raise InputError(f"u has {inputs.shape[1]} inputs and B has {count} columns")
        return self._reported(self._trace(inputs, outputs, n, start, keep_p), misaligned(y=y, u=u))

    @property
    def _input_matrix(self) -> Array:
        return read_only(np.zeros((np.size(self.C), 1))) if self.B is None else np.asarray(self.B)

    def _memory(self, n: int) -> Memory:
        return np.array(self.x0), np.array(self.p0), np.full((n, n), np.nan)

    def _resume(self, state: State, n: int) -> Memory:
        return super()._resume(with_room_for_factors(state, n), n)

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> BoundLoop:
        A, C, R1 = map(np.asarray, (self.A, self.C, self.drift))
        factorise(R1.copy(), factors := np.zeros((n, n)))
        scratch = np.empty((1, n)), np.empty(n), np.empty((n, n))
        return partial(_loop, A, self._input_matrix, C, R1, factors, self.noise_variance, *scratch)
