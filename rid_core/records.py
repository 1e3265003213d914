"""Getting a measured record ready: its gaps, its means and its trends."""

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, columns, numbers, option
from .errors import InputError

_LONGEST_GAP = 200
_BRIDGED = 5.001
_MOST_SAMPLES = 3_000_000


def sample_places(times: ArrayLike) -> Array:
    """Where each row belongs on an even grid, counted from 0. Times may be numbers or dates.

    The grid's step is the median one. A longer step leaves places empty, but no more than
    any model looks back. A repeated or missing time takes the next place.
    """
    steps = time_steps(times)
    if is_rounded(times):
        return np.arange(len(steps) + 1)
    forward = steps[steps > 0]
    with np.errstate(all="ignore"):
        jumps = np.floor(steps / np.median(forward) + 0.5) if len(forward) else np.ones_like(steps)
    jumps = np.clip(np.nan_to_num(jumps), 1, _LONGEST_GAP + 1)
    return np.r_[0, np.cumsum(jumps)].astype(int)


def is_rounded(times: ArrayLike) -> bool:
    """Whether these are even times with too few digits: 0.01, 0.03, 0.04, 0.05, 0.06, 0.08.

    Their steps then have two sizes, neither of them rare, and they never stray from a line.
    """
    steps = time_steps(times)
    if len(steps) < 8 or not (steps >= 0).all() or not np.isfinite(steps).all():
        return False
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
    """From each row to the next, in seconds if the times are dates or durations."""
    given = np.asarray(times)
    if given.ndim != 1 or not len(given):
        raise InputError(f"times has shape {given.shape}; it must be a flat list, one for each row")
    if given.dtype.kind in "mM":
        return np.diff(given) / np.timedelta64(1, "s")
    return np.diff(numbers("times", given, gaps=True))


def fill_gaps(values: ArrayLike, times: ArrayLike) -> Array:
    """(N, signals), with rows of NaN where the times jump, so that a gap shifts no lag."""
    places = sample_places(times)
    table = columns("values", values, len(places))
    if places[-1] >= _MOST_SAMPLES:
        raise InputError("the times are too uneven to be put on one grid; resample, or ignore them")
    filled = np.full((places[-1] + 1, table.shape[1]), np.nan)
    filled[places] = table
    return filled


def resample(values: ArrayLike, times: ArrayLike) -> Array:
    """(N, signals) at the median step from the first time on, by straight lines between rows.

    Nothing is made up inside a gap of more than five steps. Rows with the same time are averaged.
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
    """The grid of ``resample``, and the rows' own times, both from the first."""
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


def detrend(values: ArrayLike, remove: str = "mean", over: slice = slice(None)) -> Array:
    """(N, signals), less each signal's ``"mean"`` or straight-line ``"trend"``.

    Either is fitted to the rows ``over`` alone, so that held-out rows stay unseen.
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
