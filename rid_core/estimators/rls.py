"""Recursive least squares in covariance form.

Each sample brings a regressor φ and an output y. With the forgetting factor λ, the update is:

    ε    = y − φᵀθ̂            the prediction error
    K    = Pφ/(λ + φᵀPφ)      the gain
    θ̂(t) = θ̂ + Kε             the new estimate
    P(t) = (P − KφᵀP)/λ       the new P

``_loop`` below is these four lines, written entry by entry so that Numba can compile them. From
three parameters on, ``kernels/rls_blocked.py`` computes the same update in a faster order.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, numbers, read_only, regression, square
from ..errors import InputError
from ..loops import compiled
from .base import streaming
from .base.constrained import Subspace
from .base.covariance import CovarianceForm
from .base.recursion import BoundLoop, first_estimate
from .base.results import Runs, State, Trace
from .base.trust import Cure, Default
from .kernels import rls_blocked, rls_complex
from .kernels.steps import close_sample, observe, rate_at, record, record_covariance


@compiled
def _loop(
    rates: Array, max_trace: float, Pphi: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        # ε = y − φᵀθ̂ goes into errors[t]. A sample with a missing value makes no update.
        if observe(phi, y, t, theta, errors):
            # Pφ, and the gain's denominator λ + φᵀPφ
            denominator = forgetting = rate_at(rates, t)
            for i in range(n):
                total = P[i, 0] * phi[t, 0]
                for j in range(1, n):
                    total += P[i, j] * phi[t, j]
                Pphi[i] = total
                denominator += phi[t, i] * total
            if math.isinf(denominator):  # an overflow must give NaN, and not a gain of zero
                denominator -= denominator

            # K = Pφ/(λ + φᵀPφ) and θ̂(t) = θ̂ + Kε
            for i in range(n):
                K[t, i] = Pphi[i] / denominator
                theta[i] += K[t, i] * errors[t]

            # P(t) = (P − KφᵀP)/λ. One triangle is computed and mirrored, so P stays symmetric.
            for i in range(n):
                for j in range(i + 1):
                    P[i, j] = P[j, i] = (P[i, j] - K[t, i] * Pphi[j]) / forgetting

            close_sample(ledger, forgetting, max_trace, errors[t] ** 2 / denominator, P)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class RLS(CovarianceForm):
    """Recursive least squares with exponential forgetting.

    With the prediction error ε = y − φᵀθ̂, each sample makes the update::

        K = Pφ/(λ + φᵀPφ),   θ̂(t) = θ̂ + Kε,   P(t) = (P − KφᵀP)/λ

    A sample costs O(n²) for n parameters. The signals may be complex, in double precision.

    Parameters
    ----------
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.
    precision : {"double", "single"}, default "double"
        With "single", the update is computed in float32.
    constraint : pair (C, d) of array_like, shapes (m, n) and (m,), optional
        Makes Cθ̂ = d hold after every sample. C needs fewer than n rows, all independent.

    See Also
    --------
    Estimator : The methods ``start``, ``run``, ``step`` and ``run_many``.
    SquareRootRLS : The same estimates with less round-off, and with no prior if you wish.
    least_squares : The fit to all samples at once.

    Examples
    --------
    Find the intercept and the slope of a noisy line:

    >>> import numpy as np
    >>> import rid_core as rid
    >>> phi = rid.regressors.line(np.linspace(-1, 1, 200))
    >>> y = rid.scenarios.simulate(phi, [2, -1], noise=0.1, seed=0).y
    >>> rid.RLS().run(phi, y).theta[-1].round(1)
    array([ 2., -1.])

    When a level jumps from 1 to 3, only an estimator that forgets reaches the new value:

    >>> phi, y = np.ones((200, 1)), np.repeat([1, 3], 100)
    >>> rid.RLS().run(phi, y).theta[-1].round(2)
    array([2.])
    >>> rid.RLS(forgetting=0.9).run(phi, y).theta[-1].round(2)
    array([3.])
    """

    constraint: tuple[ArrayLike, ArrayLike] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.constraint is not None:
            if not isinstance(self.constraint, tuple | list) or len(self.constraint) != 2:
                raise InputError("constraint must be a pair (C, d), which asks for C @ theta = d")
            C, d = np.atleast_2d(numbers("C", self.constraint[0])), numbers("d", self.constraint[1])
            self._set(constraint=(read_only(C.copy()), read_only(d.copy())))
            Subspace.of(self.constraint, C.shape[-1])

    def step(self, state: State, phi: ArrayLike, y: ArrayLike) -> State:
        """Take one sample, as ``Estimator.step`` does.

        It is fastest with one real output, double precision and no constraint.

        Parameters
        ----------
        state : State
            The state before the sample. It is not changed.
        phi : array_like, shape (n,)
            The regressor.
        y : float or array_like, shape (outputs,)
            The output.

        Returns
        -------
        State
            The state after the sample.

        Examples
        --------
        With P = 1 and φ = 2, the gain is 2/(1 + 4) = 0.4. The error is 10, so θ̂ moves to 4:

        >>> import rid_core as rid
        >>> rls = rid.RLS(p0=1)
        >>> state = rls.step(rls.start(1), [2.0], 10.0)
        >>> state.gain, state.theta, state.P
        (array([0.4]), array([4.]), array([[0.2]]))
        """
        rates = self._streaming_rates
        return (rates and streaming.step(rates, state, phi, y)) or super().step(state, phi, y)

    def start_from_batch(self, phi: ArrayLike, y: ArrayLike) -> State:
        """Make a state from a least-squares fit, under the constraint if there is one.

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
            If the rows and the constraint do not determine θ.

        Examples
        --------
        Two parameters must add up to 1, so one sample determines both:

        >>> import rid_core as rid
        >>> rls = rid.RLS(constraint=([1, 1], 1))
        >>> rls.start_from_batch([[1, 0]], [0.3]).theta.round(2)
        array([0.3, 0.7])
        """
        if self.constraint is None:
            return super().start_from_batch(phi, y)
        regressors, outputs = regression(phi, y)
        space, free = self._reduced(regressors.shape[1])
        return space.state(free.start_from_batch(*space.rows(regressors, outputs)))

    @cached_property
    def _streaming_rates(self) -> Any:
        return self._rates() if self.constraint is None and self.precision == "double" else None

    def _loop(self, n: int, samples: int) -> BoundLoop:
        if n >= rls_blocked.MANY and self.precision == "double":
            return partial(rls_blocked.loop, *self._rates())
        return partial(_loop, *self._rates(), np.empty(n, self._dtype))

    def _complex_loop(self, n: int) -> BoundLoop:
        if self.precision != "double":
            raise InputError("complex signals need precision='double'")
        return partial(rls_complex.loop, *self._rates(), np.empty(n, np.complex128))

    def _reduced(self, n: int) -> tuple[Subspace, "RLS"]:
        """The same estimator, for the parameters that the constraint leaves free."""
        assert self.constraint is not None
        space = Subspace.of(self.constraint, n)
        theta0, p0 = space.prior(first_estimate(self.theta0, n), square("p0", self.p0, n))
        chosen = self.p0 if isinstance(self.p0, Default) else p0
        free = replace(self, constraint=None, forgetting=1.0, theta0=theta0, p0=chosen)
        free._set(forgetting=self.forgetting, _cures=self._cures & ~Cure.OTHER_FORM)
        return space, free

    def _first_state(self, n: int) -> State:
        if self.constraint is None:
            return super()._first_state(n)
        space, free = self._reduced(n)
        return space.state(free._first_state(space.free.shape[1]))

    def _trace(
        self,
        phi: Array,
        y: Array,
        n: int,
        start: State | None,
        keep_p: bool,
        streaming: bool = False,
    ) -> Trace:
        if self.constraint is None:
            return super()._trace(phi, y, n, start, keep_p, streaming)
        space, free = self._reduced(n)
        inner = None if start is None else space.inner(start)
        return space.trace(
            free._trace(*space.rows(phi, y), space.free.shape[1], inner, keep_p, streaming)
        )

    def _runs(self, phi: Array, y: Array, n: int) -> Runs:
        if self.constraint is None:
            return super()._runs(phi, y, n)
        space, free = self._reduced(n)
        return space.runs(free._runs(*space.rows(phi, y), space.free.shape[1]))
