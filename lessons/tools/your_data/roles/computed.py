"""Columns that were computed from two others, such as a power U·I or an error SP − PV."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from lessons.kit import Array

from .signal import Signal

_ROUNDING = 0.01
"""What is left over, as a share of the spread, if the formula is exact."""


def computed(signals: Sequence[Signal]) -> set[int]:
    if len(signals) < 3:
        return set()
    rows = len(signals[0].values)
    x = np.column_stack([each.measured[:: rows // 400 + 1] for each in signals])
    x = x[~np.isnan(x).any(axis=1)]
    if len(x) < 10 or not np.abs(x).max() < 1e60:
        return set()
    found = _products(x, signals) | _sums(x, signals)
    found = {c for c in found if not signals[c].named}
    return found if len(signals) - len(found) >= 2 else set()


def _products(x: Array, signals: Sequence[Signal]) -> set[int]:
    """The factor may be any, as from mA to W."""
    found, spread = set(), x.var(axis=0) * len(x)
    pairs = np.array(list(combinations(range(x.shape[1]), 2)))
    products = x[:, pairs[:, 0]] * x[:, pairs[:, 1]]
    left = (x**2).sum(axis=0) - (products.T @ x) ** 2 / (products**2).sum(axis=0)[:, None]
    for pair, c in np.argwhere(left < _ROUNDING**2 * spread):
        a, b = pairs[pair]
        # A factor that hardly varies makes the product a copy of the other factor.
        alone = [x[:, c] @ x[:, c] - (x[:, c] @ x[:, k]) ** 2 / (x[:, k] @ x[:, k]) for k in (a, b)]
        if c not in (a, b) and max(left[pair, c], 1e-12 * spread[c]) < 0.2 * min(alone):
            named = [k for k in (a, b) if "computed" in signals[k].hints]
            found.add(int((named or [c])[0]))
    return found


def _sums(x: Array, signals: Sequence[Signal]) -> set[int]:
    """Any of the three could be the computed one: it is the one that moves with both others."""
    found, spread = set(), x.std(axis=0)
    pairs = np.array(list(combinations(range(x.shape[1]), 2)))
    for share in (1.0, 0.5):
        sums = share * (x[:, pairs[:, 0]] + x[:, pairs[:, 1]])
        left = (sums**2).sum(axis=0)[:, None] - 2 * sums.T @ x + (x**2).sum(axis=0)
        least = np.minimum(spread[pairs].min(axis=1)[:, None], spread)
        for pair, c in np.argwhere(left < len(x) * (5 * _ROUNDING * least) ** 2):
            three = [int(c), *map(int, pairs[pair])]
            if len(set(three)) < 3:
                continue
            if share < 1:
                found.add(three[0])
            else:
                found.add(max(three, key=lambda k: _derived(signals[k], x[:, k])))
    return found


def _derived(signal: Signal, x: Array) -> tuple[bool, bool, bool, float]:
    centred = abs(np.median(x)) < 0.5 * x.std()
    rough = float(np.var(np.diff(x, 2)))
    return "computed" in signal.hints, signal.shape.held < 0.5, centred, rough
