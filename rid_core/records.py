"""Prepare measured signals for a fit: put them on an even time grid, and remove trends."""

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, columns, numbers, option, series
from .errors import InputError
from .process.spikes import spikes

_LONGEST_GAP = 200
_BRIDGED = 5.001
_MOST_SAMPLES = 3_000_000


def sample_places(times: ArrayLike) -> Array:
    """Find each row's place on an even time grid, whose step is the median step.

    A longer step leaves places empty, at most 200 in one gap. A repeated or missing time takes the
    next place. Times for which ``is_rounded`` is true leave no place empty. Nor do times that only
    jitter about an even grid, so that short steps make up for the long ones.

    Parameters
    ----------
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    ndarray of int, shape (N,)
        The places, counted from 0.

    See Also
    --------
    fill_gaps

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.sample_places([10, 12, 14, 20, 22]).tolist()
    [0, 1, 2, 5, 6]
    """
    steps = time_steps(times)
    if is_rounded(times) or _jitters(steps):
        return np.arange(len(steps) + 1)
    forward = steps[steps > 0]
    with np.errstate(all="ignore"):
        jumps = np.floor(steps / np.median(forward) + 0.5) if len(forward) else np.ones_like(steps)
    jumps = np.clip(np.nan_to_num(jumps), 1, _LONGEST_GAP + 1)
    return np.r_[0, np.cumsum(jumps)].astype(int)


def _jitters(steps: Array) -> bool:
    if len(steps) < 8 or not np.isfinite(steps).all() or not (step := steps.mean()) > 0:
        return False
    short, long = np.count_nonzero(steps < 0.7 * step), np.count_nonzero(steps > 1.4 * step)
    return bool(short >= max(3, long / 2) and np.ptp(np.cumsum(steps - step)) <= 1.1 * step)


def is_rounded(times: ArrayLike) -> bool:
    """Tell whether these are evenly spaced times that were saved with too few digits.

    The steps of such times have two sizes, neither of them rare, and the times stay close to a
    straight line. The longer steps are then not gaps. Times that keep a fixed number of significant
    digits, as an oscilloscope's do, count too. It takes at least nine times to tell.

    Parameters
    ----------
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    bool
        True if rounding explains the uneven steps.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> rid.records.is_rounded(np.round(0.013 * np.arange(30), 2))
    True
    >>> rid.records.is_rounded([0, 1, 2, 3, 4, 6, 7, 8, 9, 10])  # one real gap
    False
    """
    steps = time_steps(times)
    if len(steps) < 8 or not (steps >= 0).all() or not np.isfinite(steps).all():
        return False
    return _has_few_decimals(steps) or _has_few_digits(np.asarray(times), steps)


def _has_few_digits(times: Array, steps: Array) -> bool:
    """The rounding grows with the size of a time, and each time is that near to one line."""
    if times.dtype.kind != "f" or np.ptp(steps) <= 1e-6 * steps.max():
        return False
    odd = np.count_nonzero(np.abs(steps - steps.mean()) > 0.1 * steps.mean())
    if odd < 0.05 * len(steps) and np.count_nonzero(steps == 0) < 3:
        return False
    some = times[:: len(times) // 500 + 1]
    scaled = some / _first_digit(some)
    exact = (d for d in range(1, 7) if np.allclose(scaled, scaled.round(d), rtol=0, atol=1e-9))
    if (decimals := next(exact, None)) is None:
        return False
    unit = _first_digit(times) / 10**decimals
    unit[times == 0] = unit.min()
    if unit.min() == unit.max():
        return False
    unit = np.maximum(unit, 1e-3 * steps.mean())
    rows, weights = np.arange(len(times), dtype=float), (unit.min() / unit) ** 2
    rows -= np.average(rows, weights=weights)
    left = times - np.average(times, weights=weights)
    left -= rows * np.sum(weights * rows * left) / np.sum(weights * rows**2)
    return bool((np.abs(left) <= 0.75 * unit + 0.05 * steps.mean()).all())


def _first_digit(values: Array) -> Array:
    return 10.0 ** np.floor(np.log10(np.clip(np.abs(values), 1e-300, 1e300) + (values == 0)))


def _has_few_decimals(steps: Array) -> bool:
    digit = np.ptp(steps)
    longer = steps > steps.min() + digit / 2
    rarer = min(longer.sum(), (~longer).sum())
    if digit <= 1e-6 * steps.max() or rarer < (max(3, 0.05 * len(steps)) if steps.min() else 3):
        return False
    two_sizes = np.allclose(steps, steps.min() + digit * longer, rtol=0, atol=0.01 * digit)
    if not steps.min():  # the first and the last value may stand for only a part of their time
        steps = steps[longer.argmax() : len(steps) - 1 - longer[::-1].argmax()]
    return bool(two_sizes and np.ptp(np.cumsum(steps - steps.mean())) <= 2 * digit)


def time_steps(times: ArrayLike) -> Array:
    """Compute the time from each row to the next.

    Parameters
    ----------
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    ndarray, shape (N − 1,)
        The steps. They are in seconds if the times are dates or durations.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> times = np.array(["2024-01-01T12:00", "2024-01-01T12:01", "2024-01-01T12:03"], "datetime64")
    >>> rid.records.time_steps(times)
    array([ 60., 120.])
    """
    given = np.asarray(times)
    if given.ndim != 1 or not len(given):
        raise InputError(f"times has shape {given.shape}; it must be a flat list, one for each row")
    if given.dtype.kind in "mM":
        return np.diff(given) / np.timedelta64(1, "s")
    return np.diff(numbers("times", given, gaps=True))


def fill_gaps(values: ArrayLike, times: ArrayLike) -> Array:
    """Insert rows of NaN where the times jump, so that a lag always spans the same time.

    A step of 1.5 median steps or more is a gap, unless rounding or jitter explains it. One gap gets
    at most 200 rows.

    Parameters
    ----------
    values : array_like, shape (N,) or (N, signals)
        The measured signals. NaN marks a missing value.
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    ndarray, shape (rows, signals)
        The given rows, unchanged, with the new rows between them.

    See Also
    --------
    resample : Interpolates, for times that are uneven throughout.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.fill_gaps([5, 6, 7, 8], times=[0, 1, 2, 5])[:, 0]
    array([ 5.,  6.,  7., nan, nan,  8.])
    """
    places = sample_places(times)
    table = columns("values", values, len(places))
    if places[-1] >= _MOST_SAMPLES:
        raise InputError("the times are too uneven to be put on one grid; resample, or ignore them")
    filled = np.full((places[-1] + 1, table.shape[1]), np.nan)
    filled[places] = table
    return filled


def resample(values: ArrayLike, times: ArrayLike) -> Array:
    """Put signals on an even time grid, by straight lines between the rows.

    The grid starts at the first time, and its step is the median step. Inside a gap of more than
    five steps the result is NaN. Rows with the same time are averaged.

    Parameters
    ----------
    values : array_like, shape (N,) or (N, signals)
        The measured signals. NaN marks a missing value.
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    ndarray, shape (rows, signals)
        The signals at the times of the grid.

    Raises
    ------
    InputError
        If the times run backwards, never advance, or span three million steps or more.

    See Also
    --------
    even_times : Gives the grid.
    fill_gaps : Keeps the measured values, and marks the gaps.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.resample([0, 10, 25, 30, 40], times=[0, 1, 2.5, 3, 4])[:, 0].round(6)
    array([ 0., 10., 20., 30., 40.])
    """
    grid, seconds = even_times(times)
    table = columns("values", values, len(seconds))
    even = np.full((len(grid), table.shape[1]), np.nan)
    for signal, column in zip(table.T, even.T, strict=True):
        known = ~np.isnan(signal + seconds)
        at, places = np.unique(seconds[known], return_inverse=True)
        if len(at) > 1:
            level = np.bincount(places, signal[known]) / np.bincount(places)
            after = np.clip(np.searchsorted(at, grid), 1, len(at) - 1)
            nearest = np.minimum(abs(at[after] - grid), abs(grid - at[after - 1]))
            bridged = (
                (np.diff(at)[after - 1] <= _BRIDGED * grid[1]) & (at[0] <= grid) & (grid <= at[-1])
            )
            kept = bridged | (nearest < 1e-6 * grid[1])
            column[kept] = np.interp(grid[kept], at, level)
    return even


def even_times(times: ArrayLike) -> tuple[Array, Array]:
    """Give the time grid that ``resample`` uses, and the rows' own times on the same scale.

    Both are counted from the first time, in seconds if the times are dates or durations.

    Parameters
    ----------
    times : array_like, shape (N,)
        The time of each row, as numbers or as NumPy dates or durations.

    Returns
    -------
    grid : ndarray, shape (rows,)
        The evenly spaced times.
    elapsed : ndarray, shape (N,)
        The time of each given row.

    Raises
    ------
    InputError
        If the times run backwards, never advance, or span three million steps or more.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.even_times([10, 11, 12, 14])
    (array([0., 1., 2., 3., 4.]), array([0., 1., 2., 4.]))
    """
    steps, given = time_steps(times), np.asarray(times)
    dated = given.dtype.kind in "mM"
    known = given[~np.isnan(given if dated else given.astype(float))]
    if not (steps > 0).any():
        raise InputError("the times never advance, so there is no step to resample at")
    if (np.diff(known).astype(float) < 0).any():
        raise InputError("the times run backwards somewhere; sort the rows, or split the record")
    seconds = (given - known[0]) / (np.timedelta64(1, "s") if dated else 1.0)
    step = np.median(steps[steps > 0])
    if not (count := np.nanmax(seconds) / step + 1e-6) < _MOST_SAMPLES:
        raise InputError("the times span too many steps to be put on one grid; split the record")
    return step * np.arange(int(count) + 1), seconds


def without_spikes(values: ArrayLike) -> Array:
    """Replace a sensor's faults by NaN, as ``fit_process`` does.

    A fault is one or two readings far from their neighbours, or a code such as −127 that lies far
    from all other readings. It takes at least twenty readings to tell.

    Parameters
    ----------
    values : array_like, shape (N,)
        A signal that moves little between samples. NaN marks a missing value.

    Returns
    -------
    ndarray, shape (N,)
        The signal, with NaN in place of each fault.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.without_spikes([20, 21, -127, *range(23, 50)])[:4]
    array([20., 21., nan, 23.])
    """
    signal = series("values", values)
    return np.where(spikes(signal), np.nan, signal)


def detrend(values: ArrayLike, remove: str = "mean", over: slice = slice(None)) -> Array:
    """Subtract each signal's mean, or the straight line that fits it best.

    Parameters
    ----------
    values : array_like, shape (N,) or (N, signals)
        The measured signals. NaN marks a missing value.
    remove : {"mean", "trend"}, default "mean"
        What to subtract.
    over : slice, default all rows
        The rows to which the mean or line is fitted. It is subtracted from all rows. Use this to
        keep validation data out of the fit.

    Returns
    -------
    ndarray, shape (N, signals)
        What is left of the signals.

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.records.detrend([1, 3, 5, 11])[:, 0]
    array([-4., -2.,  0.,  6.])
    >>> rid.records.detrend([1, 3, 5, 11], "trend", over=slice(3))[:, 0]
    array([0., 0., 0., 4.])
    """
    sloped = option("remove", remove, ("mean", "trend")) == "trend"
    given = numbers("values", values, gaps=True)
    table = columns("values", given, len(np.atleast_1d(given))).copy(order="F")
    places = np.arange(len(table), dtype=float)
    for signal in table.T:
        known = ~np.isnan(signal[over])
        t, seen = places[over][known], signal[over][known]
        if len(seen):
            level, t = seen[0] if np.ptp(seen) == 0 else seen.mean(), t - (middle := t.mean())
            slope = t @ (seen - level) / (t @ t) if sloped and len(seen) > 1 else 0.0
            signal -= level + slope * (places - middle) if slope else level
    return table
