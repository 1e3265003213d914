"""The fits of every order to one record, and the scores that choose among them."""

from dataclasses import dataclass

import numpy as np

from lessons.kit import Array


@dataclass(frozen=True)
class Scores:
    """Each has an entry for the orders 1, 2, and so on. The first two are mean squared errors."""

    fitted: Array
    fresh: Array
    aic: Array
    bic: Array


def best(score: Array) -> int:
    return int(score.argmin()) + 1


def nested_fits(phi: Array, y: Array, p0: float) -> Array:
    """Column n − 1 is where RLS ends on the first n columns of Φ, with zeros below it.

    The leading blocks of R's Cholesky factor are the factors of the smaller models' R, so one
    factorisation serves all orders.
    """
    root = np.linalg.inv(np.linalg.cholesky(phi.T @ phi + np.eye(phi.shape[1]) / p0))
    return np.cumsum(root.T * (root @ phi.T @ y), axis=1)


def scores(phi: Array, y: Array, repeats: Array, p0: float) -> Scores:
    """``repeats`` (runs, N) are the outputs of the same input, each with new noise."""
    predictions = phi @ nested_fits(phi, y, p0)
    fitted = np.mean((y[:, None] - predictions) ** 2, axis=0)
    fresh = np.mean((repeats[:, :, None] - predictions) ** 2, axis=(0, 1))
    misfit, n = len(y) * np.log(fitted), np.arange(1, phi.shape[1] + 1)
    return Scores(fitted, fresh, misfit + 2 * n, misfit + n * np.log(len(y)))
