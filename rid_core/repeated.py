"""What many runs of one experiment have in common: bands, bias and learning curves.

A run that diverged is never dropped, since that would flatter the method. It makes the means NaN,
and counts as the highest value in a band.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, number, numbers, series
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Band:
    low: Array
    median: Array
    high: Array


def band(values: ArrayLike, coverage: float = 0.9) -> Band:
    """The median over the first axis, and the range of the middle ``coverage`` of the runs."""
    ordered = np.sort(_results("values", values), axis=0)
    outside = int(len(ordered) * (1 - number("coverage", coverage, 0, 1, "(]")) / 2 + 1e-9)
    with np.errstate(all="ignore"):
        median = ordered[(len(ordered) - 1) // 2] / 2 + ordered[len(ordered) // 2] / 2
    return Band(ordered[outside], median, ordered[-1 - outside])


def bias(theta: ArrayLike, truth: ArrayLike) -> Array:
    """(N, n): the mean of θ̂ − θ, for estimates (runs, N, n)."""
    with np.errstate(all="ignore"):
        return _misses(theta, truth).mean(axis=0)


def distances(theta: ArrayLike, truth: ArrayLike) -> Array:
    """(runs, N): ‖θ̂ − θ‖. ``truth`` is (n,), (N, n) or (runs, N, n)."""
    with np.errstate(all="ignore"):
        misses = _misses(theta, truth)
        return np.sqrt(np.einsum("...i,...i->...", misses, misses))


def learning_curve(errors: ArrayLike) -> Array:
    """(N,): the root mean square over the runs of errors or distances (runs, N)."""
    with np.errstate(all="ignore"):
        return np.sqrt(np.mean(_results("errors", errors) ** 2, axis=0))


def settling_time(curve: ArrayLike, tolerance: float) -> int | None:
    """How many samples pass before a curve stays within the tolerance; None if it never does."""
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
