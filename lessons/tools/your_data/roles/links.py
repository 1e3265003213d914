"""Who explains whom: how much one signal improves the prediction of another, in small ARX fits."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lessons.kit import Array

_FLOOR = 1e-7
"""An error below this share of a signal's variance counts as none."""


class _Scale:
    def __init__(self, windows: Array) -> None:
        self.lags = 4 if windows.shape[1] >= 60 else 2
        rows = sliding_window_view(windows, self.lags + 1, axis=1)[..., ::-1]
        rows = rows.reshape(-1, windows.shape[2] * (self.lags + 1))
        rows = rows - rows.mean(axis=0)
        self.rows = len(rows)
        self.products = rows.T @ rows / self.rows + _FLOOR * np.eye(rows.shape[1])

    def gains(self, cases: Array) -> tuple[Array, Array]:
        """Each case lists an output, the inputs that it already has, and a new input.

        The gains are logarithms of the ratio of the errors, less what chance can give. The first is
        from the new input's past, and the second from its past and present.
        """
        lags, width = self.lags, self.lags + 1
        places = (cases[:, :, None] * width + np.r_[1:width, 0]).reshape(len(cases), -1)
        places = np.c_[np.delete(places, lags, axis=1), places[:, lags]]
        factor = np.linalg.cholesky(self.products[places[:, :, None], places[:, None, :]])
        # The squares in the last row are what each regressor in turn takes from the error.
        errors = np.cumsum(factor[:, -1, ::-1] ** 2, axis=1)
        spare = self.rows - places.shape[1]
        if spare < 6:
            return np.zeros(len(cases)), np.zeros(len(cases))
        chance = (14 + 2 * lags) / spare
        past, both = (np.log(errors[:, width] / errors[:, i]) - chance for i in (1, 0))
        return np.maximum(past, 0), np.maximum(both, 0)


class Links:
    """Entry [i, j] of a matrix is about column i as the input and column j as the output."""

    def __init__(self, excerpts: Sequence[Array]) -> None:
        self._scales = [_Scale(windows) for windows in excerpts]
        count = excerpts[0].shape[2]
        i, j = np.nonzero(~np.eye(count, dtype=bool))
        past, both = np.zeros((2, len(excerpts), count, count))
        for k, scale in enumerate(self._scales):
            past[k, i, j], both[k, i, j] = scale.gains(np.c_[j, i])
        self.strength: Array = both.max(axis=0)
        self.leads: Array = past.max(axis=0)
        """The strength that comes from the input's past alone."""
        ahead = past.sum(axis=0)
        self.direction: Array = (ahead - ahead.T) / (ahead + ahead.T + 0.1)
        """From -1 to 1: how clearly the input comes first."""

    def added(self, output: int, inputs: Sequence[int], others: Sequence[int]) -> Array:
        """For each scale, finest first, the strength of each other column beside these inputs."""
        cases = np.array([[output, *inputs, other] for other in others])
        return np.array([scale.gains(cases)[1] for scale in self._scales])
