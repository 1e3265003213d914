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
    """The base of ``ELS`` and ``RPEM``, which take y and u in place of ready regressors."""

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
        """Make the state before any sample.

        The orders give the number of parameters. For several inputs, ``nb`` must therefore have a
        number for each.

        Returns
        -------
        State
            It holds ``theta0`` and ``p0``, and no past samples.

        Examples
        --------
        >>> import rid_core as rid
        >>> rid.ELS(na=2, nb=1, nc=1).start().theta
        array([0., 0., 0., 0.])
        """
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
        """Take the samples of a record in order, and record the estimate after each one.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measured output.
        u : array_like, shape (N,) or (N, inputs), optional
            The input. Leave it out for a model that has none.
        start : State, optional
            The state to continue from. Without it, the run starts afresh.
        keep_p : bool, default False
            Whether the trace keeps P after every sample.
        forgetting : float or array_like, shape (N,), optional
            A λ for each sample, which replaces the estimator's own in this run.

        Returns
        -------
        Trace
            It has a row for every sample. A sample whose past is incomplete makes no correction,
            and its error is NaN.

        Warns
        -----
        AccuracyWarning
            If the result is finite but cannot be trusted.
        DivergenceWarning
            If the state stops being finite.

        Examples
        --------
        With ``na=2``, the first two samples lack a past:

        >>> import numpy as np
        >>> import rid_core as rid
        >>> y = rid.Model(a=[-1.5, 0.7]).simulate(samples=100, noise=1, seed=0)
        >>> trace = rid.ELS(na=2, nc=1).run(y=y)
        >>> trace.theta.shape
        (100, 3)
        >>> np.isnan(trace.error[:4])
        array([ True,  True, False, False])
        """
        outputs, inputs = record(y, u)
        fitted, inputs = self._for(inputs)
        scheduled = fitted._scheduled(forgetting, outputs)
        trace = scheduled._trace(inputs, outputs, fitted._count, start, keep_p)
        doubts = scheduled._record_doubts(outputs, inputs, trace)
        return self._reported(trace, misaligned(y=y, u=u) + doubts)

    def step(self, state: State, *, y: float, u: ArrayLike | None = None) -> State:
        """Take one sample.

        Parameters
        ----------
        state : State
            The state before the sample, which holds the past that is needed. It is not changed.
        y : float
            The output.
        u : float or array_like, shape (inputs,), optional
            The input at the same time. Leave it out for a model that has none.

        Returns
        -------
        State
            The state after the sample.

        Examples
        --------
        Each output is half of the one before, so a₁ = −0.5:

        >>> import rid_core as rid
        >>> els = rid.ELS(na=1, nc=0)
        >>> state = els.start()
        >>> for y in [8, 4, 2, 1]:
        ...     state = els.step(state, y=y)
        >>> state.theta.round(3)
        array([-0.5])
        """
        inputs = None if u is None else numbers("u", u, gaps=True).reshape(1, -1)
        outputs, inputs = record(numbers("y", y, gaps=True).reshape(1, -1), inputs)
        fitted, inputs = self._for(inputs)
        return self._reported(
            fitted._trace(inputs, outputs, fitted._count, state, False, True)
        ).state

    def run_many(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Runs:
        """Make a fresh run on each of several records.

        Parameters
        ----------
        y : array_like, shape (runs, N)
            The output of each run.
        u : array_like, shape (runs, N) or (runs, N, inputs), optional
            The input of each run. Leave it out for a model that has none.

        Returns
        -------
        Runs
            The estimates and errors, with the run as their first axis.

        Examples
        --------
        >>> import rid_core as rid
        >>> y = rid.Model(a=[-0.8], c=[0.5]).simulate(samples=2000, noise=1, seed=0, runs=10)
        >>> runs = rid.ELS(na=1, nc=1).run_many(y=y)
        >>> runs.theta[:, -1].mean(axis=0).round(1)
        array([-0.8,  0.5])
        """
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
