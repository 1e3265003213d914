"""The settings of the estimators that forget, and the methods that the forms of RLS share.

After N samples, RLS with the forgetting factor λ has minimised

    Σ λ^(N−s) (y(s) − φ(s)ᵀθ)² + λ^N (θ − θ₀)ᵀP₀⁻¹(θ − θ₀)
"""

import copy
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..._validation import (
    Array,
    complete_rows,
    number,
    numbers,
    option,
    read_only,
    regression,
    square,
)
from ...batch import least_squares
from ...errors import InputError
from ..kernels.run_statistics import COUNT, LOSS, PRIOR, SQUARED_WEIGHT, WEIGHT, new_ledger
from . import uncertainty
from .estimator import Estimator
from .recursion import Memory, Recursion, checked_guess, checked_prior, first_estimate
from .results import State, Trace
from .trust import DEFAULT_P0, Cure, Default

PRECISIONS: dict[str, type[np.floating[Any]]] = {"double": np.float64, "single": np.float32}


@dataclass(frozen=True, kw_only=True, eq=False)
class Forgetting(Recursion):
    forgetting: float = 1.0
    p0: ArrayLike = DEFAULT_P0
    theta0: ArrayLike | None = None
    max_trace: float | None = None

    def __post_init__(self) -> None:
        capped = self.max_trace is not None
        self._set(
            forgetting=number("forgetting", self.forgetting, 0, 1, "(]"),
            p0=self._checked_p0(),
            theta0=checked_guess(self.theta0),
            max_trace=number("max_trace", self.max_trace, 0, ends="(]") if capped else None,
        )

    def _checked_p0(self) -> ArrayLike:
        return checked_prior(self.p0)

    def _scheduled(self, forgetting: ArrayLike | None, y: ArrayLike) -> Self:
        """A copy for one run, whose λ may differ from sample to sample."""
        if forgetting is None:
            return self
        rates, samples = numbers("forgetting", forgetting), np.shape(y)[:1]
        if rates.ndim and rates.shape not in (samples, (*samples, 1)):
            raise InputError(
                f"forgetting has shape {rates.shape}; it must be {samples}, one a sample"
            )
        for rate in (rates.min(initial=1), rates.max(initial=1)):
            number("forgetting", rate, 0, 1, "(]")
        (scheduled := copy.copy(self))._set(forgetting=rates.reshape(-1))
        return scheduled

    def _rates(self, power: float = 1) -> tuple[Array, float]:
        """The first two settings of a loop: one λ or one a sample, and the cap on P's trace."""
        rates = np.atleast_1d(np.asarray(self.forgetting) ** power).astype(self._dtype)
        return read_only(rates), self.max_trace or math.inf


@dataclass(frozen=True, kw_only=True, eq=False)
class ForgettingEstimator(Forgetting, Estimator):
    precision: str = "double"
    _cures = Cure.NAMED | Cure.OTHER_FORM | Cure.MAX_TRACE

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(precision=option("precision", self.precision, PRECISIONS))

    def run(
        self,
        phi: ArrayLike,
        y: ArrayLike,
        start: State | None = None,
        *,
        keep_p: bool = False,
        forgetting: ArrayLike | None = None,
    ) -> Trace:
        """Take the samples in order, as ``Estimator.run`` does. λ may vary from sample to sample.

        Parameters
        ----------
        phi : array_like, shape (N, n)
            The regressors, one row for each sample. A flat array is a single regressor.
        y : array_like, shape (N,) or (N, outputs)
            The outputs. A row that lacks one output is skipped for all of them.
        start : State, optional
            The state to continue from. Without it, the run starts afresh.
        keep_p : bool, default False
            Whether the trace keeps P after every sample.
        forgetting : float or array_like, shape (N,), optional
            A λ for each sample, which replaces the estimator's own in this run.

        Returns
        -------
        Trace
            The estimates, errors and gains, and the last state.

        Raises
        ------
        InputError
            If the shapes do not agree, a value is infinite, or ``start`` does not suit the method.

        Warns
        -----
        AccuracyWarning
            If the result is finite but cannot be trusted.
        DivergenceWarning
            If the state stops being finite.

        Examples
        --------
        A level is known to change at the third sample, so forget almost everything there:

        >>> import rid_core as rid
        >>> phi, y = [[1]] * 4, [1, 1, 5, 5]
        >>> rid.RLS().run(phi, y).theta[:, 0].round(1)
        array([1. , 1. , 2.3, 3. ])
        >>> rid.RLS().run(phi, y, forgetting=[1, 1, 0.001, 1]).theta[:, 0].round(1)
        array([1., 1., 5., 5.])
        """
        return Estimator.run(self._scheduled(forgetting, y), phi, y, start, keep_p=keep_p)

    def start_from_batch(self, phi: ArrayLike, y: ArrayLike) -> State:
        """Make a state from a least-squares fit to the first samples.

        The state holds no prior: ``p0`` and ``theta0`` have no effect on it.

        Parameters
        ----------
        phi : array_like, shape (N, n)
            The regressors, one row for each sample.
        y : array_like, shape (N,)
            The outputs.

        Returns
        -------
        State
            The state after these rows. Older rows count less if ``forgetting`` is below 1.

        Raises
        ------
        InputError
            If the rows do not determine θ.

        Examples
        --------
        From such a start, the recursion gives exactly the batch fit to all samples:

        >>> import rid_core as rid
        >>> phi, y = rid.regressors.line([0, 1, 2, 3]), [1, 3, 4, 8]
        >>> rls = rid.SquareRootRLS()
        >>> state = rls.start_from_batch(phi[:2], y[:2])
        >>> rls.run(phi[2:], y[2:], start=state).theta[-1].round(6)
        array([0.7, 2.2])
        >>> rid.least_squares(phi, y).theta.round(6)
        array([0.7, 2.2])
        """
        regressors, outputs = regression(phi, y)
        keep = complete_rows(regressors, outputs)
        ages = keep.sum() - np.cumsum(keep)
        root = np.sqrt(self.forgetting) ** ages
        fit = least_squares(regressors * root[:, None], outputs * root)
        ledger, weights = new_ledger(len(fit.theta)), root[keep] ** 2
        ledger[[LOSS, WEIGHT]] = np.nansum(fit.residuals**2), weights.sum()
        ledger[[SQUARED_WEIGHT, PRIOR, COUNT]] = weights @ weights, 0, len(weights)
        return self._state(self._from_prior(fit.theta, fit.P), ledger)

    @abstractmethod
    def _from_prior(self, theta: Array, P: Array) -> Memory:
        """The memory that stands for this θ̂ and P."""

    def _memory(self, n: int) -> Memory:
        return self._from_prior(first_estimate(self.theta0, n), square("p0", self.p0, n))

    def _error_covariance(self, state: State) -> Array | None:
        assert state.P is not None
        noise = uncertainty.from_noise(state, uncertainty.penalty(state)) * state.P
        pull = uncertainty.pull(state, chosen=not isinstance(self.p0, Default))
        return uncertainty.with_pull(uncertainty.with_round_off(noise, state), pull)

    @property
    def _dtype(self) -> type[np.floating[Any]]:
        return PRECISIONS[self.precision]
