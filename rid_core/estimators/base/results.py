"""What an estimator returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..._validation import Array
from . import saving


@dataclass(frozen=True, eq=False)
class State:
    """All that an estimator remembers between two samples.

    An estimator's ``start`` and ``step`` make one, and a ``Trace`` holds the last one of its run.
    Pass it to ``step``, or to ``run`` as ``start``. It cannot be changed, and it holds no settings.

    Attributes
    ----------
    theta : ndarray, shape (n,) or (n, outputs)
        The estimate.
    P : ndarray, shape (n, n), or None
        The matrix P, or None for a method that keeps none.
    error : float, complex, ndarray of shape (outputs,), or None
        The last sample's prediction error, or None before the first sample.
    gain : ndarray, shape (n,), or None
        The last sample's gain, or None before the first sample.

    See Also
    --------
    Trace

    Examples
    --------
    >>> import rid_core as rid
    >>> rls = rid.RLS(p0=1)
    >>> before = rls.start(1)
    >>> after = rls.step(before, [1], 4)
    >>> before.theta, after.theta, after.error
    (array([0.]), array([2.]), 4.0)
    """

    theta: Array
    P: Array | None
    _family: str = field(repr=False)
    _memory: tuple[Array, ...] = field(repr=False)
    error: Any = None
    gain: Array | None = None
    _ledger: Array | None = field(default=None, repr=False)
    _prior: tuple[Array, ...] = field(default=(), repr=False)
    """θ₀ and P₀, if the run began with them."""
    _parts: tuple["State", ...] = field(default=(), repr=False)
    """The states of each of several outputs, or of the parameters that a constraint leaves free."""

    def to_json(self) -> str:
        """Save the state as text, from which ``from_json`` restores it bit for bit.

        Returns
        -------
        str
            JSON. It holds no settings, so resume it with the estimator that made it.

        Examples
        --------
        >>> import json
        >>> import rid_core as rid
        >>> saved = json.loads(rid.RLS(theta0=[1, 2]).start(2).to_json())
        >>> saved["format"], saved["theta"]["values"]
        ('rid-state', [1.0, 2.0])
        """
        return saving.to_json(self)

    @staticmethod
    def from_json(text: str | bytes) -> "State":
        """Restore a state that ``to_json`` saved.

        Parameters
        ----------
        text : str or bytes
            The saved JSON.

        Returns
        -------
        State
            The state, from which a run continues as if it had never stopped.

        Raises
        ------
        InputError
            If the text is not a saved state, is damaged, or has another format version.

        Examples
        --------
        >>> import rid_core as rid
        >>> lms = rid.LMS(gamma=0.5)
        >>> text = lms.run([[1], [1]], [8, 8]).state.to_json()
        >>> lms.step(rid.State.from_json(text), [1], 8).theta
        array([7.])
        """
        return saving.from_json(text, State)


@dataclass(frozen=True, eq=False)
class Trace:
    """One run of an estimator, sample by sample.

    Attributes
    ----------
    theta : ndarray, shape (N, n) or (N, n, outputs)
        The estimate after each sample.
    error : ndarray, shape (N,) or (N, outputs)
        The prediction error: y minus the prediction that was made before the update.
    gain : ndarray, shape (N, n)
        The gain K. It is zero for a missing sample.
    P : ndarray, shape (N, n, n), or None
        P after each sample, if ``keep_p`` asked for it and the method has one.
    state : State
        The state after the last sample.
    diverged_at : int or None
        The first sample, counted from 0, after which the state is not finite. From there on,
        every row is NaN.
    warnings : tuple of str
        Reasons not to trust the run, each with its cure.

    See Also
    --------
    State, Runs

    Examples
    --------
    Each estimate is the one before it, plus the gain times the error:

    >>> import rid_core as rid
    >>> trace = rid.RLS(p0=1).run([[1], [1], [1]], [2, 4, 6])
    >>> trace.error.round(2)
    array([2., 3., 4.])
    >>> trace.gain[:, 0].round(2)
    array([0.5 , 0.33, 0.25])
    >>> trace.theta[:, 0].round(2)
    array([1., 2., 3.])
    """

    theta: Array
    error: Array
    gain: Array
    P: Array | None
    state: State
    diverged_at: int | None
    warnings: tuple[str, ...] = ()
    _spread: Callable[[], Array | None] = field(default=type(None), repr=False)
    """Gives the covariance of the last estimate's error, with the outputs on a third axis."""

    @cached_property
    def standard_errors(self) -> Array | None:
        """The standard errors of the last estimate, shape (n,) or (n, outputs).

        They hold for white noise and constant parameters. The forms of RLS, ``SlidingWindowLS``,
        ``Kalman`` and ``RPEM`` have them. For the other methods, and for ``DirectionalRLS`` with
        forgetting, this is None.
        """
        with np.errstate(all="ignore"):
            covariance = self._spread()
            return None if covariance is None else np.sqrt(np.diagonal(covariance).real.T)


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of one estimator on many data sets, from ``run_many``.

    Attributes
    ----------
    theta : ndarray, shape (runs, N, n)
        The estimate after each sample.
    error : ndarray, shape (runs, N)
        The prediction error before each update.
    diverged : ndarray of bool, shape (runs,)
        True for each run that diverged. Its estimates and errors are NaN from that sample on.
    warnings : tuple of str
        Reasons not to trust some of the runs, each with its cure.

    See Also
    --------
    rid_core.repeated : Bands, bias and learning curves over the runs.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> runs = rid.LMS(gamma=0.5).run_many(np.ones((2, 3, 1)), [[8, 8, 8], [16, 16, 16]])
    >>> runs.theta[..., 0]
    array([[ 4.,  6.,  7.],
           [ 8., 12., 14.]])
    >>> runs.diverged
    array([False, False])
    """

    theta: Array
    error: Array
    diverged: Array
    warnings: tuple[str, ...] = ()
