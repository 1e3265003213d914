"""What the forms of RLS that keep P itself share. They continue from each other's states."""

from dataclasses import dataclass

from ..._validation import Array
from .forgetting import ForgettingEstimator
from .recursion import Memory
from .results import State


@dataclass(frozen=True, kw_only=True, eq=False)
class CovarianceForm(ForgettingEstimator):
    _family = "covariance"

    def _from_prior(self, theta: Array, P: Array) -> Memory:
        return theta, P

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _resume(self, state: State, n: int) -> Memory:
        if isinstance(state, State) and len(state._memory) > 2:  # from Kalman, with P's factors
            state = State(
                state.theta, state.P, state._family, state._memory[:2], _ledger=state._ledger
            )
        return super()._resume(state, n)

    def _fits(self, memory: Memory, n: int) -> bool:
        return [part.shape for part in memory if part.dtype.kind != "i"] == [(n,), (n, n)]
