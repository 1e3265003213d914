"""Readings that a sensor's fault explains better than the plant does."""

import numpy as np

from .._validation import Array
from .steps import held, noise_level


def spikes(y: Array) -> Array:
    """True for one or two readings far from their neighbours, and for a logger's code."""
    values = held(y)
    if len(values) < 20 or not np.isfinite(np.ptp(values)):
        return np.zeros(len(y), bool)
    found = _coded(values, 1) | _coded(values, -1)
    values = held(np.where(found, np.nan, values))
    # Only the few readings beside a large change need a median of their neighbours.
    least = max(10 * noise_level(values), 0.02 * _span(values))
    jumps = np.flatnonzero(np.abs(np.diff(values)) > least)
    if len(jumps) <= 0.1 * len(values):
        places = np.union1d(jumps, jumps + 1)
        firsts = np.clip(places - 2, 0, len(values) - 5)
        middles = np.median(values[firsts[:, None] + np.arange(5)], axis=1)
        # At the start, a fast response also leaves its first readings far behind.
        limits = np.where(
            places < 2, max(least, 1.2 * _span(values)), max(least, 0.1 * _span(values))
        )
        found[places[np.abs(values[places] - middles) > limits]] = True
    # A response that is over within a few readings cannot be told from a fault.
    kept = values[~found]
    return found & ~np.isnan(y) & (_span(kept) > 0.5 * np.ptp(kept))


def has_pulse(u: Array) -> bool:
    """Whether the input leaves a level and returns at once. The response may look like a spike."""
    moves = np.flatnonzero(np.abs(changes := np.diff(u)) > 0.3 * np.ptp(u))
    return bool(((np.diff(moves) <= 3) & (np.diff(np.sign(changes[moves])) != 0)).any())


def _span(values: Array) -> float:
    return float(np.ptp(np.quantile(values[:: len(values) // 20_000 + 1], [0.01, 0.99])))


def _coded(values: Array, side: int) -> Array:
    """Such as −127: the extreme value, apart from all others by more than their whole range."""
    extreme = values == side * (side * values).max()
    rest = values[~extreme]
    if extreme.mean() < 0.3 and np.ptp(rest) > 20 * noise_level(rest):
        gap = np.abs(values[extreme][0] - side * (side * rest).max())
        # A fast plant's first level lies apart too, but not from the readings on both its sides.
        leading = extreme[: extreme.sum()].all()
        if gap > np.ptp(rest) * (20 if leading else 1):
            return np.asarray(extreme)
    return np.zeros(len(values), bool)
