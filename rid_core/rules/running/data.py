"""How a rule takes its data: regressors, or the signals that it builds them from."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..._validation import Array, misaligned, numbers
from ...dynamic.orders import record, records
from ...errors import InputError, doubt
from ...estimators.base.estimator import Estimator
from ...estimators.base.results import Runs, State, Trace
from ..planning.plan import Plan


class TakesData(Estimator):
    _plan: Plan

    def run(
        self,
        phi: ArrayLike | None = None,
        y: ArrayLike | None = None,
        start: State | None = None,
        *,
        keep_p: bool = False,
        u: ArrayLike | None = None,
    ) -> Trace:
        """Take the samples in order, and record the estimate after each one.

        Parameters
        ----------
        phi : array_like, shape (N, n)
            The regressors. Leave them out if the rule builds its own.
        y : array_like, shape (N,)
            The outputs.
        start : State, optional
            The state to continue from. Without it, the run starts afresh.
        keep_p : bool, default False
            Whether the trace keeps P after every sample.
        u : array_like, shape (N,), optional
            The input, for a rule that builds its regressor from it.

        Returns
        -------
        Trace
            The estimates, errors and gains, and the last state.

        Examples
        --------
        Each output is twice the input before it:

        >>> import rid_core as rid
        >>> rule = rid.Rule('''
        ...     x(n) = [u(n); u(n-1)]
        ...     w(n+1) = w(n) + x(n)*(d(n) - x(n)'*w(n))/(x(n)'*x(n))
        ... ''')
        >>> rule.run(y=[0, 2, 0], u=[1, 0, 1]).theta[-1]
        array([0., 2.])
        """
        rows, outputs = self._data(phi, y, u)
        if not self._plan.row:
            return super().run(rows, outputs, start, keep_p=keep_p)
        outputs, inputs = record(outputs, u)
        trace = self._trace(self._input(inputs), outputs, self._plan.n.plus, start, keep_p)
        return self._reported(trace, misaligned(y=y, u=u) + _gaps(outputs, inputs))

    def step(
        self,
        state: State,
        phi: ArrayLike | None = None,
        y: ArrayLike | None = None,
        *,
        u: float | None = None,
    ) -> State:
        """Take one sample.

        Parameters
        ----------
        state : State
            The state before the sample. It is not changed.
        phi : array_like, shape (n,)
            The regressor. Leave it out if the rule builds its own.
        y : float
            The output.
        u : float, optional
            The input, for a rule that builds its regressor from it.

        Returns
        -------
        State
            The state after the sample.

        Examples
        --------
        >>> import rid_core as rid
        >>> rule = rid.Rule("w = w + 0.5*x*(d - x'*w)")
        >>> rule.step(rule.start(1), [1], 8).theta
        array([4.])
        """
        row, output = self._data(phi, y, u)
        if not self._plan.row:
            return super().step(state, row, output)
        given = None if u is None else numbers("u", u, gaps=True).reshape(1, -1)
        outputs, inputs = record(numbers("y", output, gaps=True).reshape(1, -1), given)
        trace = self._trace(self._input(inputs), outputs, self._plan.n.plus, state, False, True)
        return self._reported(trace, _gaps(outputs, inputs, streaming=True)).state

    def run_many(
        self,
        phi: ArrayLike | None = None,
        y: ArrayLike | None = None,
        *,
        u: ArrayLike | None = None,
    ) -> Runs:
        """Make a fresh run on each of several data sets.

        Parameters
        ----------
        phi : array_like, shape (runs, N, n)
            The regressors of each run. Leave them out if the rule builds its own.
        y : array_like, shape (runs, N)
            The outputs of each run.
        u : array_like, shape (runs, N), optional
            The input of each run, for a rule that builds its regressor from it.

        Returns
        -------
        Runs
            The estimates and errors, with the run as their first axis.

        Examples
        --------
        >>> import rid_core as rid
        >>> rule = rid.Rule("w = w + 0.5*x*(d - x'*w)")
        >>> rule.run_many([[[1]], [[1]]], [[8], [4]]).theta[:, -1, 0]
        array([4., 2.])
        """
        rows, outputs = self._data(phi, y, u)
        if not self._plan.row:
            return super().run_many(rows, outputs)
        outputs, inputs = records(outputs, u)
        runs = self._runs(self._input(inputs), outputs, self._plan.n.plus)
        doubt(gaps := _gaps(outputs, inputs))
        return replace(runs, warnings=(*gaps, *runs.warnings))

    def _data(
        self, phi: ArrayLike | None, y: ArrayLike | None, u: object
    ) -> tuple[ArrayLike, ArrayLike]:
        roles = self._plan.reading.roles
        if roles.built and (phi is not None or y is None or (roles.input and u is None)):
            given = "y=…, u=…" if roles.input else "y=…"
            raise InputError(f"this rule builds its own regressor; give it {given}, and no phi")
        if y is None or (not roles.built and roles.regressor and (u is not None or phi is None)):
            raise InputError("this rule is given its regressor; give it phi and y, and no u")
        return np.ones((*np.shape(y), 1)) if phi is None else phi, y

    def _input(self, inputs: Array) -> Array:
        if not self._plan.reading.roles.input:
            return np.zeros((*inputs.shape[:-1], 1))
        if inputs.shape[-1] != 1:
            raise InputError(f"a rule takes one input, and u has {inputs.shape[-1]}")
        return inputs


def _gaps(y: Array, u: Array, streaming: bool = False) -> list[str]:
    missing = np.isnan(y) | np.isnan(u).any(axis=-1)
    if not (missing.any() and (streaming or (missing[..., :-1] & ~missing[..., 1:]).any())):
        return []
    return [
        "The record has a gap. The rule skips it, so the regressors just after the gap join "
        "samples that are not neighbours. Fill the gap, or run the rule on each complete part."
    ]
