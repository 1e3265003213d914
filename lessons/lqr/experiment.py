"""A cart of 1 kg on a rail, with a motor, a noisy position sensor and gusts of wind."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

STEP = 0.2
A = np.array([[1, STEP], [0, 1]])
B = np.array([[STEP**2 / 2], [STEP]])
C = np.array([[1.0, 0.0]])
START = np.array([-2.0, 0.0])
P0 = np.diag([4.0, 0.1])
"""The filter first guesses zero, with little idea of the position and a fair one of the speed."""
PARKED = 0.05
"""In metres from the target."""


@dataclass(frozen=True)
class Design:
    """All that is known before the cart moves. Each array has a row for t = 0, …, N."""

    S: Array
    L: Array
    """Zero at t = N, where no step is left."""
    P: Array
    """The covariance of the prediction, before the reading."""
    K: Array
    dual_P: Array
    """P again, from the regulator's recursion."""


@dataclass(frozen=True)
class Drive:
    """Each array has a row for t = 0, …, N."""

    x: Array
    y: Array
    predicted: Array
    K: Array
    believed: Array
    """The state that the controller steers by."""
    u: Array


def state_prices(speed_price: float) -> Array:
    """The diagonal of Q."""
    return np.array([1.0, speed_price])


def design(s: Settings) -> Design:
    regulator = _regulator(s.price, s.speed_price, s.horizon)
    return Design(*regulator, *_filter(s.gusts, s.noise, s.horizon))


# A slider moves the regulator or the filter, never both, unless it is the horizon.
@lru_cache(maxsize=32)
def _regulator(price: float, speed_price: float, horizon: int) -> tuple[Array, Array]:
    regulator = rid.lqr(A, B, np.diag(state_prices(speed_price)), price, horizon=horizon)
    return regulator.S, np.vstack([regulator.gains[:, 0], [0, 0]])


@lru_cache(maxsize=32)
def _filter(gusts: float, noise: float, horizon: int) -> tuple[Array, Array, Array]:
    R1, R2 = gusts**2 * B @ B.T, noise**2
    kalman = rid.StateKalman(A=A, B=B, C=C, drift=R1, noise_variance=R2, p0=P0)
    # P and K never see the readings, so any will do.
    trace = kalman.run(y=np.zeros(horizon + 1), keep_p=True)
    assert trace.P is not None
    dual = rid.lqr(A.T, C.T, R1, R2, horizon=horizon, final=P0)
    return np.array([P0, *trace.P[:-1]]), trace.gain, dual.S[::-1]


def drive(s: Settings, plan: Design) -> Drive:
    rows = s.horizon + 1
    gusts = s.gusts * rid.scenarios.stream(s.seed, "gusts").normal(size=rows)
    noise = s.noise * rid.scenarios.stream(s.seed, "sensor").normal(size=rows)
    K = _observer_gains(s.feedback, plan.K)
    x, predicted, believed = np.empty((3, rows, 2))
    y, u = np.empty((2, rows))
    state, guess = START, np.array([s.guess if s.feedback == "blind" else 0.0, 0.0])
    for t in range(rows):
        x[t], predicted[t], y[t] = state, guess, state[0] + noise[t]
        believed[t] = state if s.feedback == "state" else guess + K[t] * (y[t] - guess[0])
        u[t] = -plan.L[t] @ believed[t]
        force = u[t - s.delay] if t >= s.delay else 0.0
        state = A @ state + B[:, 0] * (force + gusts[t])
        guess = A @ believed[t] + B[:, 0] * u[t]
    return Drive(x, y, predicted, K, believed, u)


def cost(s: Settings, x: Array, u: Array) -> float:
    return float((x**2 @ state_prices(s.speed_price)).sum() + s.price * u @ u)


def parking_time(x: Array) -> float:
    """The seconds after which the cart stays near the target. Infinite if it ends elsewhere."""
    last_away = np.flatnonzero(np.abs(x[:, 0]) > PARKED)[-1]
    return np.inf if last_away == len(x) - 1 else round(float(last_away + 1) * STEP, 9)


def _observer_gains(feedback: str, kalman: Array) -> Array:
    if feedback == "kalman":
        return kalman
    gains = np.zeros_like(kalman)
    if feedback == "raw":
        # Take each reading as exact, and blame any surprise on the speed since the last one.
        gains[:, 0], gains[1:, 1] = 1, 1 / STEP
    return gains
