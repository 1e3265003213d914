"""The public methods of an estimator that takes its regressors from the caller."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..._validation import Array, columns, misaligned, numbers, whole
from ...errors import InputError
from .outputs import side_by_side
from .recursion import Recursion
from .results import Runs, State, Trace


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimator(Recursion):
    """The base class of the recursive estimators of θ in y = φᵀθ + e.

    An estimator holds only its settings, and cannot be changed. What it has learnt is in a
    ``State``, so one estimator can serve many runs. A sample with a NaN makes no correction.

    Use ``run`` for a whole data set, ``start`` and ``step`` for one sample at a time, and
    ``run_many`` for repeated experiments.

    See Also
    --------
    RLS, Kalman, LMS : Some of its subclasses.
    Rule : An estimator from formulas that you type.
    ELS, RPEM, RIV, StateKalman : Not subclasses, because they take other data.

    Examples
    --------
    Every estimator is called in the same way:

    >>> import numpy as np
    >>> import rid_core as rid
    >>> phi = np.random.default_rng(0).normal(size=(200, 2))
    >>> y = phi @ [2.0, -1.0]
    >>> for estimator in [rid.RLS(), rid.Kaczmarz(), rid.LMS(gamma=0.1)]:
    ...     print(estimator.run(phi, y).theta[-1].round(2))
    [ 2. -1.]
    [ 2. -1.]
    [ 2. -1.]
    """

    def start(self, n: int) -> State:
        """Make the state before any sample.

        Parameters
        ----------
        n : int
            The number of parameters.

        Returns
        -------
        State
            The state to pass to the first ``step``.

        Examples
        --------
        >>> import rid_core as rid
        >>> state = rid.RLS(p0=10, theta0=[1, 2]).start(2)
        >>> state.theta, state.P.diagonal()
        (array([1., 2.]), array([10., 10.]))
        """
        return self._first_state(whole("n", n, 1))

    def run(
        self, phi: ArrayLike, y: ArrayLike, start: State | None = None, *, keep_p: bool = False
    ) -> Trace:
        """Take the samples in order, and record the estimate after each one.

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
        A run in two parts ends where one long run does:

        >>> import rid_core as rid
        >>> lms = rid.LMS(gamma=0.5)
        >>> lms.run([[1], [1], [1]], [8, 8, 8]).theta[:, 0]
        array([4., 6., 7.])
        >>> first = lms.run([[1], [1]], [8, 8])
        >>> lms.run([[1]], [8], start=first.state).theta[:, 0]
        array([7.])
        """
        outputs = numbers("y", y, gaps=True, real=False)
        if outputs.ndim not in (1, 2) or (len(outputs) and not outputs.size):
            raise InputError(f"y has shape {outputs.shape}; it must be (N,) or (N, outputs)")
        if not len(outputs):
            raise InputError("y has no rows; at least one is needed")
        regressors = columns("phi", phi, len(outputs), real=False)
        return self._reported(
            self._outputs(regressors, outputs, start, keep_p), misaligned(phi=phi, y=y)
        )

    def step(self, state: State, phi: ArrayLike, y: ArrayLike) -> State:
        """Take one sample.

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

        Warns
        -----
        AccuracyWarning
            If the result is finite but cannot be trusted.
        DivergenceWarning
            If the state stops being finite.

        Examples
        --------
        >>> import rid_core as rid
        >>> lms = rid.LMS(gamma=0.5)
        >>> state = lms.start(1)
        >>> for y in [8, 8, 8]:
        ...     state = lms.step(state, [1], y)
        ...     print(state.error, state.theta)
        8.0 [4.]
        4.0 [6.]
        2.0 [7.]
        """
        row, output = (numbers(*each, gaps=True, real=False) for each in (("phi", phi), ("y", y)))
        several = row.ndim == output.ndim == 1 and output.size > 1
        if not (output.size == 1 or several) or row.size != max(row.shape, default=1):
            raise InputError(
                f"step takes one sample, phi (n,) and a scalar y, not {row.shape} and "
                f"{output.shape}; use run for several"
            )
        trace = self._outputs(row.reshape(1, -1), output.reshape(1, -1), state, False, True)
        return self._reported(trace).state

    def run_many(self, phi: ArrayLike, y: ArrayLike) -> Runs:
        """Make a fresh run on each of several data sets.

        Parameters
        ----------
        phi : array_like, shape (runs, N, n)
            The regressors of each run.
        y : array_like, shape (runs, N)
            The outputs of each run.

        Returns
        -------
        Runs
            The estimates and errors, with the run as their first axis.

        Warns
        -----
        AccuracyWarning
            If the result is finite but cannot be trusted.
        DivergenceWarning
            If the state stops being finite.

        See Also
        --------
        rid_core.repeated : Bands, bias and learning curves over the runs.

        Examples
        --------
        The mean of 100 samples with unit noise has the standard deviation 1/√100:

        >>> import numpy as np
        >>> import rid_core as rid
        >>> data = rid.scenarios.simulate(np.ones((100, 1)), [5], noise=1, seed=0, runs=200)
        >>> last = rid.RLS().run_many(data.phi, data.y).theta[:, -1, 0]
        >>> print(last.mean().round(1), last.std().round(1))
        5.0 0.1
        """
        regressors, outputs = (
            numbers(*each, gaps=True, real=False) for each in (("phi", phi), ("y", y))
        )
        if regressors.ndim != 3 or regressors.shape[:2] != outputs.shape or not regressors.size:
            raise InputError(
                f"phi has shape {regressors.shape} and y {outputs.shape}; "
                "they must be (runs, N, n) and (runs, N)"
            )
        return self._runs(regressors, outputs, regressors.shape[2])

    def _outputs(
        self, phi: Array, y: Array, start: State | None, keep_p: bool, streaming: bool = False
    ) -> Trace:
        def one(column: Array, state: State | None) -> Trace:
            return self._trace(phi, column, phi.shape[1], state, keep_p, streaming)

        return side_by_side(one, y.reshape(len(y), -1), start)
