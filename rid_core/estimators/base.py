"""What every estimator shares: input checks, the run, and the report of divergence."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, numbers, read_only, regression, series, whole
from ..errors import DivergenceWarning, InputError
from .results import Runs, State, Trace

Memory = tuple[Array, ...]
Loop = Callable[..., int]


@dataclass(frozen=True, kw_only=True, eq=False)
class Recursion(ABC):
    """Immutable settings, and a compiled loop that carries a few arrays from sample to sample.

    A loop takes its settings, then ``(phi, y, thetas, errors, gains, Ps, *memory)``. It fills the
    four outputs (``Ps`` only if it has rows), updates the memory in place, and returns the sample
    at which it diverged, or −1. The memory's first array is θ̂.
    """

    _family: ClassVar[str]
    """Estimators of one family can continue from each other's states."""

    @abstractmethod
    def _memory(self, n: int) -> Memory:
        """The memory before the first sample."""

    @abstractmethod
    def _loop(self, n: int, samples: int) -> Loop:
        """The loop with its settings bound."""

    def _covariance(self, memory: Memory) -> Array | None:
        return None

    @property
    def _dtype(self) -> type[np.floating[Any]]:
        return np.float64

    def _set(self, **checked: Any) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _state(self, memory: Memory) -> State:
        with np.errstate(all="ignore"):
            P = self._covariance(memory)
        memory = tuple(map(read_only, memory))
        return State(memory[0], None if P is None else read_only(P), self._family, memory)

    def _resume(self, state: State, n: int) -> Memory:
        if not isinstance(state, State) or state._family != self._family:
            raise InputError(
                f"start must be a state that {type(self).__name__} made, such as trace.state"
            )
        if len(state.theta) != n:
            raise InputError(f"the state has {len(state.theta)} parameters and the data have {n}")
        return state._memory

    def _cast(self, array: Array) -> Array:
        return read_only(np.ascontiguousarray(array, self._dtype))

    def _working_copy(self, memory: Memory) -> Memory:
        return tuple(
            np.array(part, self._dtype if part.dtype.kind == "f" else None, order="C")
            for part in memory
        )

    def _trace(self, phi: Array, y: Array, n: int, start: State | None, keep_p: bool) -> Trace:
        samples, dtype = len(y), self._dtype
        with np.errstate(all="ignore"):
            initial = self._memory(n) if start is None else self._resume(start, n)
            memory = self._working_copy(initial)
            keep_p = keep_p and self._covariance(memory) is not None
            thetas, gains = np.empty((samples, n), dtype), np.zeros((samples, n), dtype)
            errors, Ps = np.empty(samples, dtype), np.empty((samples * keep_p, n, n), dtype)
            stop = self._loop(n, samples)(
                self._cast(phi), self._cast(y), thetas, errors, gains, Ps, *memory
            )
        if stop >= 0:
            for output in (thetas, errors, gains, Ps):
                output[stop:] = np.nan
            for part in memory:
                if part.dtype.kind == "f":
                    part.fill(np.nan)
            self._warn(f"at sample {stop}", stacklevel=4)
        return Trace(
            thetas,
            errors,
            gains,
            Ps if keep_p else None,
            self._state(memory),
            stop if stop >= 0 else None,
        )

    def _runs(self, phi: Array, y: Array, n: int) -> Runs:
        (runs, samples), dtype = y.shape, self._dtype
        thetas, errors = np.empty((runs, samples, n), dtype), np.empty((runs, samples), dtype)
        gains, Ps = np.zeros((samples, n), dtype), np.empty((0, n, n), dtype)
        diverged = np.zeros(runs, bool)
        with np.errstate(all="ignore"):
            initial, loop = self._memory(n), self._loop(n, samples)
            phi, y = self._cast(phi), self._cast(y)
            for run in range(runs):
                memory = self._working_copy(initial)
                stop = loop(phi[run], y[run], thetas[run], errors[run], gains, Ps, *memory)
                if stop >= 0:
                    thetas[run, stop:] = errors[run, stop:] = np.nan
                    diverged[run] = True
        if diverged.any():
            self._warn(f"in {diverged.sum()} of {runs} runs", stacklevel=4)
        return Runs(thetas, errors, diverged)

    def _warn(self, where: str, stacklevel: int) -> None:
        warnings.warn(
            f"{type(self).__name__} diverged {where}: its state is no longer finite. The usual "
            "causes are too large a gain, or forgetting while the regressor carries nothing new.",
            DivergenceWarning,
            stacklevel=stacklevel,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimator(Recursion):
    """A recursive estimator of θ in y = φᵀθ + e. A row with a NaN makes no correction."""

    def start(self, n: int) -> State:
        """The state before any sample, for ``n`` parameters."""
        return self._state(self._memory(whole("n", n, 1)))

    def run(
        self, phi: ArrayLike, y: ArrayLike, start: State | None = None, *, keep_p: bool = False
    ) -> Trace:
        """Take the rows of ``phi`` (N, n) and ``y`` (N,) in order, from ``start`` if given."""
        regressors, outputs = regression(phi, y)
        return self._trace(regressors, outputs, regressors.shape[1], start, keep_p)

    def step(self, state: State, phi: ArrayLike, y: ArrayLike) -> State:
        """The state after one more sample: ``phi`` (n,) and a scalar ``y``."""
        row, output = numbers("phi", phi, gaps=True), numbers("y", y, gaps=True)
        if output.size != 1 or row.size != max(row.shape, default=1):
            raise InputError(
                f"step takes one sample, phi (n,) and a scalar y, not {row.shape} and "
                f"{output.shape}; use run for several"
            )
        return self._trace(row.reshape(1, -1), output.reshape(1), row.size, state, False).state

    def run_many(self, phi: ArrayLike, y: ArrayLike) -> Runs:
        """A fresh run on each data set: ``phi`` (runs, N, n) and ``y`` (runs, N)."""
        regressors, outputs = numbers("phi", phi, gaps=True), numbers("y", y, gaps=True)
        if regressors.ndim != 3 or regressors.shape[:2] != outputs.shape or not regressors.size:
            raise InputError(
                f"phi has shape {regressors.shape} and y {outputs.shape}; "
                "they must be (runs, N, n) and (runs, N)"
            )
        return self._runs(regressors, outputs, regressors.shape[2])


def checked_guess(theta0: ArrayLike | None) -> Array | None:
    """A private copy of a starting estimate."""
    if theta0 is None:
        return None
    return read_only(series("theta0", np.atleast_1d(numbers("theta0", theta0)), gaps=False).copy())


def first_estimate(theta0: ArrayLike | None, n: int) -> Array:
    theta = np.zeros(n) if theta0 is None else np.array(theta0)
    if len(theta) != n:
        raise InputError(f"theta0 has {len(theta)} values; it must have {n}, one a parameter")
    return theta
