"""The calm journey, found twice: by the regulator's gains, and as one constrained fit."""

from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .experiment import START, A, B, state_prices


def by_recursion(L: Array) -> tuple[Array, Array]:
    """The states (N + 1, 2) and inputs (N + 1,) with no gusts, no noise and no delay."""
    x = np.empty((len(L), 2))
    x[0] = START
    for t, gain in enumerate(L[:-1]):
        x[t + 1] = (A - B * gain) @ x[t]
    return x, -(L * x).sum(axis=1)


@lru_cache(maxsize=256)
def by_least_squares(price: float, speed_price: float, horizon: int) -> tuple[Array, Array]:
    """The same, from θ = (u(0), x(1), u(1), …, x(N)). The last input, at t = N, is zero."""
    phi = np.diag(np.sqrt(np.tile([price, *state_prices(speed_price)], horizon)))
    # Two rows a step: x(t+1) − Bu(t) − Ax(t) = 0, with the known x(0) on the right.
    this_step = np.kron(np.eye(horizon), np.hstack([-B, np.eye(2)]))
    step_before = np.kron(np.eye(horizon, k=-1), np.hstack([np.zeros((2, 1)), A]))
    d = np.r_[A @ START, np.zeros(2 * horizon - 2)]
    fit = rid.least_squares(phi, np.zeros(len(phi)), constraint=(this_step - step_before, d))
    steps = fit.theta.reshape(horizon, 3)
    return np.vstack([START, steps[:, 1:]]), np.r_[steps[:, 0], 0]
