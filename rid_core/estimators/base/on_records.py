"""The public methods of an estimator that builds its own regressors from a record of y and u."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..._validation import Array, misaligned, numbers
from ...dynamic.orders import Orders, PerInput, record, records
from ...errors import InputError
from .forgetting import Forgetting
from .recursion import Memory
from .results import Runs, State, Trace
from .trust import Cure


@dataclass(frozen=True, kw_only=True, eq=False)
class RecordEstimator(Forgetting):
    """The trace has a row for every sample. One that lacks a complete past makes no correction,
    and its error is NaN."""

    na: int = 0
    nb: PerInput = 0
    nc: int = 0
    nk: PerInput = 1
    _cures = Cure.NAMED | Cure.MAX_TRACE

    def __post_init__(self) -> None:
        super().__post_init__()
        orders = self._orders_for(max(np.size(self.nb), np.size(self.nk)))
        self._set(
            nb=orders.nb if np.ndim(self.nb) else orders.nb[0],
            nk=orders.nk if np.ndim(self.nk) else orders.nk[0],
        )

    def start(self) -> State:
        """The state before any sample. For several inputs, ``nb`` must have a number for each."""
        return self._first_state(self._count)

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
        trace = scheduled._trace(inputs, outputs, fitted._count, start, keep_p)
        doubts = scheduled._record_doubts(outputs, inputs, trace)
        return self._reported(trace, misaligned(y=y, u=u) + doubts)

    def step(self, state: State, *, y: float, u: ArrayLike | None = None) -> State:
        """The state after one more sample."""
        inputs = None if u is None else numbers("u", u, gaps=True).reshape(1, -1)
        outputs, inputs = record(numbers("y", y, gaps=True).reshape(1, -1), inputs)
        fitted, inputs = self._for(inputs)
        return self._reported(
            fitted._trace(inputs, outputs, fitted._count, state, False, True)
        ).state

    def run_many(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Runs:
        """A fresh run on each record: ``y`` (runs, N), and ``u`` the same or (runs, N, inputs)."""
        outputs, inputs = records(y, u)
        fitted, inputs = self._for(inputs)
        return fitted._runs(inputs, outputs, fitted._count)

    def _record_doubts(self, y: Array, u: Array, trace: Trace) -> list[str]:
        """Those that only a second pass over the record shows."""
        return []

    def _orders_for(self, inputs: int) -> Orders:
        return Orders.checked(self.na, self.nb, self.nc, self.nk, inputs)

    @cached_property
    def _orders(self) -> Orders:
        return self._orders_for(max(np.size(self.nb), np.size(self.nk)) if np.any(self.nb) else 0)

    @property
    def _count(self) -> int:
        return self._orders.count

    def _for(self, u: Array) -> tuple[Self, Array]:
        """This estimator with an order for each of u's inputs, and the inputs that it reads."""
        orders = self._orders_for(u.shape[-1])
        if not any(orders.nb):
            return self, u[..., :0]
        return replace(self, nb=orders.nb, nk=orders.nk), u

    def _fits(self, memory: Memory, n: int) -> bool:
        if not super()._fits(memory, n):
            raise InputError("the state was made with other orders or inputs; they must be equal")
        return True

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]
