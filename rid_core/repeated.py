"""Statistics over many runs of one experiment: bands, bias and learning curves.

A run that diverged is never dropped, because the method would then look better than it is. Its NaN
makes a mean NaN, and counts as the highest value in a band.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, number, numbers, series
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Band:
    """The result of ``band``. Each array has the shape of one run's values.

    Attributes
    ----------
    low : ndarray
        The lower edge of the band.
    median : ndarray
        The median over the runs.
    high : ndarray
        The upper edge of the band.

    Examples
    --------
    Three runs of two samples each:

    >>> import rid_core as rid
    >>> rid.repeated.band([[1, 4], [2, 5], [3, 9]])
    Band(low=array([1., 4.]), median=array([2., 5.]), high=array([3., 9.]))
    """

    low: Array
    median: Array
    high: Array


def band(values: ArrayLike, coverage: float = 0.9) -> Band:
    """Find the median over the runs, and the range in which the middle runs lie.

    Parameters
    ----------
    values : array_like, shape (runs, ...)
        Any result with the run as its first axis, such as ``Runs.theta``.
    coverage : float, default 0.9
        The band holds at least this share of the runs. It lies in (0, 1].

    Returns
    -------
    Band
        The median and the two edges. The edges are values of actual runs.

    Examples
    --------
    A band of 60% leaves out the lowest and the highest of five runs:

    >>> import rid_core as rid
    >>> found = rid.repeated.band([1, 2, 3, 4, 100], coverage=0.6)
    >>> print(found.low, found.median, found.high)
    2.0 3.0 4.0
    """
    ordered = np.sort(_results("values", values), axis=0)
    outside = int(len(ordered) * (1 - number("coverage", coverage, 0, 1, "(]")) / 2 + 1e-9)
    with np.errstate(all="ignore"):
        median = ordered[(len(ordered) - 1) // 2] / 2 + ordered[len(ordered) // 2] / 2
    return Band(ordered[outside], median, ordered[-1 - outside])


def bias(theta: ArrayLike, truth: ArrayLike) -> Array:
    """Compute the mean of θ̂ − θ over the runs.

    Parameters
    ----------
    theta : array_like, shape (runs, N, n)
        The estimates, such as ``Runs.theta``.
    truth : array_like, shape (n,), (N, n) or (runs, N, n)
        The true parameters.

    Returns
    -------
    ndarray, shape (N, n)
        The bias of each parameter after each sample.

    Examples
    --------
    A prior with P = 1 counts as one sample of zero. So after t samples, the bias is −θ/(t + 1):

    >>> import numpy as np
    >>> import rid_core as rid
    >>> runs = rid.RLS(p0=1).run_many(np.ones((2, 3, 1)), [[5, 7, 4], [7, 5, 8]])
    >>> rid.repeated.bias(runs.theta, [6])[:, 0].round(2)
    array([-3. , -2. , -1.5])
    """
    with np.errstate(all="ignore"):
        return _misses(theta, truth).mean(axis=0)


def distances(theta: ArrayLike, truth: ArrayLike) -> Array:
    """Compute ‖θ̂ − θ‖ for each run and sample.

    Parameters
    ----------
    theta : array_like, shape (runs, N, n)
        The estimates, such as ``Runs.theta``.
    truth : array_like, shape (n,), (N, n) or (runs, N, n)
        The true parameters.

    Returns
    -------
    ndarray, shape (runs, N)
        The Euclidean distances.

    See Also
    --------
    learning_curve

    Examples
    --------
    One run of two samples:

    >>> import rid_core as rid
    >>> rid.repeated.distances([[[0, 0], [3, 3]]], truth=[3, 4])
    array([[5., 1.]])
    """
    with np.errstate(all="ignore"):
        misses = _misses(theta, truth)
        return np.sqrt(np.einsum("...i,...i->...", misses, misses))


def learning_curve(errors: ArrayLike) -> Array:
    """Compute the root mean square over the runs, at each sample.

    Parameters
    ----------
    errors : array_like, shape (runs, N)
        Prediction errors such as ``Runs.error``, or the result of ``distances``.

    Returns
    -------
    ndarray, shape (N,)
        The typical size of the error at each sample.

    See Also
    --------
    settling_time

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.repeated.learning_curve([[7, 1], [-1, -1]])
    array([5., 1.])
    """
    with np.errstate(all="ignore"):
        return np.sqrt(np.mean(_results("errors", errors) ** 2, axis=0))


def settling_time(curve: ArrayLike, tolerance: float) -> int | None:
    """Count the samples that pass before a curve stays within ±tolerance.

    Parameters
    ----------
    curve : array_like, shape (N,)
        The curve, such as a ``learning_curve``. A value that is not finite counts as outside.
    tolerance : float
        The largest size that counts as settled. It must be above 0.

    Returns
    -------
    int or None
        The count, or None if the curve ends outside the tolerance.

    Examples
    --------
    The dip at the second sample does not count, because the curve rises again:

    >>> import rid_core as rid
    >>> rid.repeated.settling_time([5, 0.5, 2, 0.5, 0.1], tolerance=1)
    3
    """
    values = series("curve", np.nan_to_num(curve, nan=np.nan, posinf=np.nan, neginf=np.nan))
    outside = np.flatnonzero(~(np.abs(values) <= number("tolerance", tolerance, 0)))
    settled = int(outside[-1]) + 1 if len(outside) else 0
    return settled if settled < len(values) else None


def _results(name: str, values: ArrayLike) -> Array:
    # Unlike data, results may have overflowed.
    floats = isinstance(values, np.ndarray) and values.dtype.kind == "f"
    array = np.asarray(values) if floats else numbers(name, values, gaps=True)
    if not array.ndim or not array.size:
        raise InputError(f"{name} has shape {array.shape}; it must have one row for each run")
    return array


def _misses(theta: ArrayLike, truth: ArrayLike) -> Array:
    estimates, target = _results("theta", theta), numbers("truth", truth)
    if estimates.ndim != 3 or not target.ndim or target.shape != estimates.shape[-target.ndim :]:
        raise InputError(
            f"theta has shape {estimates.shape} and truth {target.shape}; "
            "they must be (runs, N, n), and (n,), (N, n) or (runs, N, n)"
        )
    return estimates - target
