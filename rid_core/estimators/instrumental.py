"""Recursive instrumental variables.

Each sample brings instruments z beside its regressor φ. The estimate solves ZᵀΦθ̂ = ZᵀY, apart from
the prior and the forgetting. P is the inverse of ZᵀΦ in the same sense, so it is not symmetric.

    K    = Pz/(λ + φᵀPz)
    θ̂(t) = θ̂ + K(y − φᵀθ̂)
    P(t) = (P − KφᵀP)/λ
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, columns, misaligned, numbers, regression, square, whole
from ..errors import InputError
from ..loops import compiled
from .base.forgetting import Forgetting
from .base.recursion import BoundLoop, Memory, first_estimate
from .base.results import Runs, State, Trace
from .base.trust import Cure, weak_instruments
from .kernels.run_statistics import SIZES, tally, watch_variance
from .kernels.steps import cap_trace, observe, rate_at, record, record_covariance


@compiled
def _loop(
    rates: Array, max_trace: float, Pz: Array, phiP: Array,
    rows: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array,
) -> int:  # fmt: skip
    """A row is φ and then z."""
    n = len(theta)
    for t in range(len(y)):
        complete = observe(rows, y, t, theta, errors)
        for i in range(n):
            complete &= not math.isnan(rows[t, n + i])
        if complete:
            forgetting = denominator = rate_at(rates, t)
            for i in range(n):
                across = down = 0.0
                for j in range(n):
                    across += P[i, j] * rows[t, n + j]
                    down += rows[t, j] * P[j, i]
                Pz[i], phiP[i] = across, down
                denominator += rows[t, i] * across
            if math.isinf(denominator):
                return t
            keep = 1 / forgetting
            for i in range(n):
                K[t, i] = Pz[i] / denominator
                theta[i] += K[t, i] * errors[t]
                for j in range(n):
                    P[i, j] = (P[i, j] - K[t, i] * phiP[j]) * keep
            cap_trace(P, max_trace)
            if tally(ledger, forgetting, 0.0):
                _watch(ledger, P, forgetting < 1 and max_trace == math.inf)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1


@compiled
def _watch(ledger: Array, P: Array, may_wind: bool) -> None:
    """An entry of this P may pass through zero, and a whole row does not. It also leaps when ZᵀΦ
    passes near a singular matrix, so only a size that has lasted since the last look counts."""
    for i in range(len(P)):
        size = 0.0
        for j in range(len(P)):
            size += abs(P[i, j])
        last = ledger[SIZES + 3 * i + 1]
        watch_variance(ledger, i, min(size, 100 * last) if last > 0 else size, may_wind)


@dataclass(frozen=True, kw_only=True, eq=False)
class RIV(Forgetting):
    """Recursive instrumental variables, for regressors that are correlated with the noise.

    Least squares is biased on such data. This estimate tends to the true θ if the instruments z
    are correlated with φ and not with the noise::

        K = Pz/(λ + φᵀPz),   θ̂(t) = θ̂ + K(y − φᵀθ̂),   P(t) = (P − KφᵀP)/λ

    P is not symmetric, and there are no standard errors. A row with a NaN in φ, y or z makes no
    correction.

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

    See Also
    --------
    ELS, RPEM : Remove the bias by estimating a model of the noise.

    Examples
    --------
    Here y = 2x, but x is measured with noise as large as itself, which halves the slope that
    ``RLS`` finds. A second noisy measurement of x serves as the instrument:

    >>> import numpy as np
    >>> import rid_core as rid
    >>> x, first, second = np.random.default_rng(0).normal(size=(3, 50_000))
    >>> phi, y, z = x + first, 2 * x, x + second
    >>> rid.RLS().run(phi, y).theta[-1].round(1)
    array([1.])
    >>> rid.RIV().run(phi, y, z).theta[-1].round(1)
    array([2.])
    """

    _family = "instrumental"
    _cures = Cure.NAMED | Cure.MAX_TRACE

    def start(self, n: int) -> State:
        """Make the state before any sample.

        Parameters
        ----------
        n : int
            The number of parameters.

        Returns
        -------
        State
            It holds ``theta0`` and ``p0``.

        Examples
        --------
        >>> import rid_core as rid
        >>> rid.RIV(p0=10).start(2).P
        array([[10.,  0.],
               [ 0., 10.]])
        """
        return self._first_state(whole("n", n, 1))

    def run(
        self,
        phi: ArrayLike,
        y: ArrayLike,
        instruments: ArrayLike,
        start: State | None = None,
        *,
        keep_p: bool = False,
        forgetting: ArrayLike | None = None,
    ) -> Trace:
        """Take the samples in order, and record the estimate after each one.

        Parameters
        ----------
        phi : array_like, shape (N, n)
            The regressors, one row for each sample.
        y : array_like, shape (N,)
            The outputs.
        instruments : array_like, shape (N, n)
            The instruments z, one for each regressor.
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

        Warns
        -----
        AccuracyWarning
            If the result cannot be trusted, as when a fresh run has weak instruments.
        DivergenceWarning
            If the state stops being finite.

        Examples
        --------
        With the regressors as their own instruments, the method is ``RLS``:

        >>> import numpy as np
        >>> import rid_core as rid
        >>> phi = np.random.default_rng(0).normal(size=(200, 2))
        >>> y = phi @ [2.0, -1.0]
        >>> np.allclose(rid.RIV().run(phi, y, phi).theta, rid.RLS().run(phi, y).theta)
        True
        """
        regressors, outputs = regression(phi, y)
        rows = _joined(regressors, columns("instruments", instruments, len(outputs)))
        scheduled = self._scheduled(forgetting, outputs)
        trace = scheduled._trace(rows, outputs, regressors.shape[1], start, keep_p)
        doubts = misaligned(phi=phi, y=y, instruments=instruments)
        return self._reported(trace, doubts + (weak_instruments(rows) if start is None else []))

    def step(self, state: State, phi: ArrayLike, y: float, instruments: ArrayLike) -> State:
        """Take one sample.

        Parameters
        ----------
        state : State
            The state before the sample. It is not changed.
        phi : array_like, shape (n,)
            The regressor.
        y : float
            The output.
        instruments : array_like, shape (n,)
            The instruments z.

        Returns
        -------
        State
            The state after the sample.

        Examples
        --------
        With P = 1, φ = 3 and z = 1, the gain is 1/(1 + 3):

        >>> import rid_core as rid
        >>> riv = rid.RIV(p0=1)
        >>> state = riv.step(riv.start(1), [3], 8, [1])
        >>> state.gain, state.theta
        (array([0.25]), array([2.]))
        """
        given = {"phi": phi, "y": y, "instruments": instruments}
        row, output, z = (numbers(*each, gaps=True).reshape(1, -1) for each in given.items())
        if output.size != 1:
            raise InputError("step takes one sample, with a scalar y; use run for several")
        trace = self._trace(_joined(row, z), output[0], row.size, state, False, True)
        return self._reported(trace).state

    def run_many(self, phi: ArrayLike, y: ArrayLike, instruments: ArrayLike) -> Runs:
        """Make a fresh run on each of several data sets.

        Parameters
        ----------
        phi : array_like, shape (runs, N, n)
            The regressors of each run.
        y : array_like, shape (runs, N)
            The outputs of each run.
        instruments : array_like, shape (runs, N, n)
            The instruments of each run.

        Returns
        -------
        Runs
            The estimates and errors, with the run as their first axis.

        Examples
        --------
        >>> import numpy as np
        >>> import rid_core as rid
        >>> phi = np.random.default_rng(0).normal(size=(3, 200, 1))
        >>> runs = rid.RIV().run_many(phi, 2 * phi[..., 0], np.sign(phi))
        >>> runs.theta[:, -1, 0].round(2)
        array([2., 2., 2.])
        """
        given = {"phi": phi, "y": y, "instruments": instruments}
        regressors, outputs, z = (numbers(*each, gaps=True) for each in given.items())
        if regressors.ndim != 3 or regressors.shape[:2] != outputs.shape or not regressors.size:
            raise InputError(
                f"phi has shape {regressors.shape} and y {outputs.shape}; "
                "they must be (runs, N, n) and (runs, N)"
            )
        return self._runs(_joined(regressors, z), outputs, regressors.shape[2])

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), square("p0", self.p0, n)

    def _covariance(self, memory: Memory) -> Array:
        return memory[1]

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, *self._rates(), np.empty(n), np.empty(n))


def _joined(phi: Array, instruments: Array) -> Array:
    if instruments.shape != phi.shape:
        raise InputError(
            f"instruments has shape {instruments.shape} and phi {phi.shape}; they must be equal, "
            "with one instrument for each regressor"
        )
    return np.concatenate([phi, instruments], axis=-1)
