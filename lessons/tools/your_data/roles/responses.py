"""How every column answers an input, from a step response of free shape."""

from dataclasses import dataclass

import numpy as np

from lessons.kit import Array


@dataclass(frozen=True)
class Responses:
    explained: Array
    """The share of each column's variance that the input accounts for."""
    lag: Array
    """The rows that each takes to come half of its way."""


def responses(u: Array, signals: Array, start: float) -> Responses:
    """The regressors are means of u over growing spans of lags. Earlier, u was ``start``."""
    rows = len(u)
    edges = np.unique(np.r_[0, np.geomspace(1, rows, min(22, rows // 4)).round()]).astype(int)
    total = np.r_[np.zeros(rows + 1), np.cumsum(u - start)]
    sums = total[rows + 1 + np.arange(rows)[:, None] - edges]
    means = (sums[:, :-1] - sums[:, 1:]) / np.diff(edges)
    means, signals = means - means.mean(axis=0), signals - signals.mean(axis=0)
    products, moments = means.T @ means, means.T @ signals
    ridge = 1e-4 * np.trace(products) / len(products) + 1e-12
    weights = np.linalg.solve(products + ridge * np.eye(len(products)), moments)
    left = ((signals - means @ weights) ** 2).sum(axis=0) / ((signals**2).sum(axis=0) + 1e-300)
    explained = np.clip(1 - left * rows / (rows - len(edges)), 0, 1)

    # The way is measured by the column's own range, since a long lag is poorly known.
    way = np.abs(np.cumsum(weights, axis=0)) * np.ptp(np.r_[start, u])
    half = 0.5 * np.minimum(np.ptp(means @ weights, axis=0), way.max(axis=0))
    reached = np.maximum.accumulate(np.r_[np.zeros((1, way.shape[1])), way], axis=0)
    lag = [np.interp(level, path, edges) for level, path in zip(half, reached.T, strict=True)]
    return Responses(explained, np.array(lag))
