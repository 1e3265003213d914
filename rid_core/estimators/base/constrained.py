"""Estimation under the constraint Cθ = d.

Every θ that meets the constraint is θₚ + Fz, where θₚ is one solution and the columns of F span the
null space of C. The recursion estimates z. So round-off cannot move the estimate away from the
constraint over time, even with forgetting.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..._validation import Array, read_only
from ...batch import feasible_set
from ...errors import InputError
from .results import Runs, State, Trace

_FAMILY = "constrained"


@dataclass(frozen=True)
class Subspace:
    origin: Array
    free: Array

    @classmethod
    def of(cls, constraint: tuple[ArrayLike, ArrayLike], n: int) -> "Subspace":
        found = cls(*feasible_set(constraint, np.ones(n)))
        if not found.free.size:
            raise InputError("the constraint fixes every parameter, so nothing is left to estimate")
        return found

    def rows(self, phi: Array, y: Array) -> tuple[Array, Array]:
        return phi @ self.free, y - phi @ self.origin

    def prior(self, theta: Array, P: Array) -> tuple[Array, Array]:
        """The nearest guess that meets the constraint, as P measures distance, and its P."""
        weighted = np.linalg.solve(P, self.free).T
        reduced = np.linalg.inv(weighted @ self.free)
        return reduced @ weighted @ (theta - self.origin), (reduced + reduced.T) / 2

    def inner(self, state: State) -> State:
        if not isinstance(state, State) or state._family != _FAMILY or len(state._parts) != 1:
            raise InputError("start must be a state that was made under this constraint")
        (part,) = state._parts
        same = part.theta.shape == self.free.shape[1:] and state.theta.shape == self.origin.shape
        if not (same and np.allclose(self._whole(part.theta), state.theta, 1e-9, 0, True)):
            raise InputError("the state was made under another constraint; they must be equal")
        return part

    def state(self, inner: State) -> State:
        gain = None if inner.gain is None else read_only(self.free @ inner.gain)
        theta, P = read_only(self._whole(inner.theta)), read_only(self._spread_out(inner.P))
        return State(theta, P, _FAMILY, (), inner.error, gain, _parts=(inner,))

    def trace(self, inner: Trace) -> Trace:
        return replace(
            inner,
            theta=self._whole(inner.theta),
            gain=inner.gain @ self.free.T,
            P=None if inner.P is None else self._spread_out(inner.P),
            state=self.state(inner.state),
            _spread=partial(self._error_covariance, inner._spread),
        )

    def runs(self, inner: Runs) -> Runs:
        return replace(inner, theta=self._whole(inner.theta))

    def _whole(self, z: Array) -> Array:
        return self.origin + z @ self.free.T

    def _spread_out(self, P: Array | None) -> Array:
        assert P is not None
        return self.free @ P @ self.free.T

    def _error_covariance(self, inner: Callable[[], Array | None]) -> Array:
        whole = self._spread_out(inner())
        np.fill_diagonal(
            whole, np.abs(np.diag(whole))
        )  # a fixed parameter's is zero, or just below
        return whole
