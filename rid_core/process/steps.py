"""Where an input steps, and the levels from which a record starts."""

import numpy as np

from .._validation import Array

MOST_STEPS = 8
_COARSE = 400
"""A step that is spread over many samples shows among this many block means."""


def held(values: Array) -> Array:
    """Each missing value is the last known one, or else the first."""
    known = ~np.isnan(values)
    if known.all() or not known.any():
        return values
    return values[np.maximum.accumulate(np.where(known, np.arange(len(values)), known.argmax()))]


def block_means(values: Array, size: int) -> Array:
    """Of the known values. Samples that do not fill a last block are left out."""
    if size == 1:
        return values
    blocks = values[: len(values) // size * size].reshape(-1, size, *values.shape[1:])
    if not np.isnan(means := blocks.mean(axis=1)).any():
        return means
    with np.errstate(invalid="ignore"):
        return np.nansum(blocks, axis=1) / (~np.isnan(blocks)).sum(axis=1)


def noise_level(values: Array) -> float:
    """The standard deviation of a signal's noise, from its usual change between samples."""
    changes = np.abs(np.diff(values[:100_000]))
    changes = changes[np.isfinite(changes)]
    return float(np.quantile(changes, 0.75)) / 1.627 if len(changes) else 0.0


def find_steps(u: Array) -> Array:
    """The sample at which each step begins. It is empty unless u holds between a few steps.

    A measured input may be noisy, and may take some samples to rise.
    """
    u = held(u)
    if len(u) < 8 or not 0 < np.ptp(u) < 1e150:
        return np.zeros(0, int)
    steps, size = _steps(u), len(u) // _COARSE
    if len(steps) or size < 2:
        return steps
    # The block before the one that shows the step may hold its beginning.
    return np.maximum(_steps(block_means(u, size)) - 1, 1) * size


def _steps(u: Array) -> Array:
    span, noise, none = np.ptp(u), noise_level(u), np.zeros(0, int)
    moves = 1 + np.flatnonzero(np.abs(np.diff(u)) > max(0.02 * span, 7 * noise))
    if not len(moves) or len(moves) > 0.25 * len(u):
        return none
    apart = np.diff(moves) > 1 + len(u) // 500
    firsts, lasts = moves[np.r_[True, apart]], moves[np.r_[apart, True]]
    if len(firsts) > MOST_STEPS:
        return none
    holds = [u[start:stop] for start, stop in zip([0, *lasts], [*firsts, len(u)], strict=True)]
    flat = all(hold.std() <= max(0.04 * span, 2 * noise) for hold in holds)
    moved = np.abs(np.diff([hold.mean() for hold in holds])).max() > 0.1 * span
    # A burst of activity is not one step.
    travels = (np.abs(np.diff(u[a - 1 : b + 1])).sum() for a, b in zip(firsts, lasts, strict=True))
    return firsts if flat and (moved or not noise) and max(travels) <= 3 * span else none


def rest_length(u: Array) -> int:
    """How many samples the input keeps its first level."""
    if len(steps := find_steps(u)):
        return int(steps[0])
    u = held(u)
    return int((u != u[0]).argmax()) or len(u)


def starts_at_rest(y: Array, rest: int) -> bool:
    """False if the output clearly moves during its first ``rest`` samples."""
    before = y[:rest][~np.isnan(y[:rest])]
    if len(before) < 6:
        return True
    thirds = [part.mean() for part in np.array_split(before, 3)]
    span = np.fmax.reduce(y) - np.fmin.reduce(y)
    return bool(np.ptp(thirds) <= max(0.03 * span, 2 * noise_level(y), 3 * noise_level(before)))
