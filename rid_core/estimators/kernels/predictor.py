"""The compiled loop of ``RPEM``, for Ay = (B/F)u + (C/D)e.

With w = (B/F)u and v = Ay − w, the prediction is φᵀθ for φ = (−y, u, ε, −v, −w) at their lags. Its
gradient ψ is the same with each signal filtered: y by D/C, ε and v by 1/C, and u and w by D/(CF).

``past`` is a ring of a power of two of rows. It has the columns below, and then six for each input.
``taps`` has for each parameter its lag, its column for φ and for ψ, its sign, and its gap's column.
"""

import math

from ..._validation import Array
from ...loops import compiled
from .steps import (
    close_sample,
    move_estimate,
    rate_at,
    record,
    record_covariance,
    shrink_covariance,
)

Y, Y_FILTERED, E, E_FILTERED, V, V_FILTERED, Y_GAP, NO_GAP, INPUTS = range(9)
U, U_HALF, U_FILTERED, W, W_HALF, W_FILTERED, U_GAP, EACH = range(8)
"""Halfway is after D/C, and before 1/F."""
_HALVINGS = 12
_SETTLING = 0.99
"""At each sample, this much is left of the extra forgetting at the start."""


@compiled
def is_stable(theta: Array, first: int, count: int, work: Array) -> bool:
    """Whether 1 + θ[first]q⁻¹ + … has all its roots inside the unit circle, by Schur's test."""
    for i in range(count):
        work[0, i] = theta[first + i]
    for last in range(count - 1, -1, -1):
        k = work[0, last]
        if not abs(k) < 1 - 1e-9:
            return False
        for i in range(last):
            work[1, i] = (work[0, i] - k * work[0, last - 1 - i]) / (1 - k * k)
        for i in range(last):
            work[0, i] = work[1, i]
    return True


@compiled
def _predictor_is_stable(theta: Array, parts: Array, work: Array) -> bool:
    stable = is_stable(theta, parts[1, 0], parts[1, 1], work)
    for part in range(4, len(parts), 2):
        stable = stable and is_stable(theta, parts[part, 0], parts[part, 1], work)
    return stable


@compiled
def _tail(theta: Array, parts: Array, part: int, past: Array, now: int, column: int) -> float:
    """A polynomial, less its leading 1, on a signal. A part has a place, a count and a lag."""
    total, mask = 0.0, len(past) - 1
    for j in range(parts[part, 1]):
        total += theta[parts[part, 0] + j] * past[(now - parts[part, 2] - j) & mask, column]
    return total


@compiled
def _whiten(theta: Array, parts: Array, past: Array, now: int, source: int, target: int) -> None:
    """By D/C."""
    past[now, target] = (
        past[now, source]
        + _tail(theta, parts, 2, past, now, source)
        - _tail(theta, parts, 1, past, now, target)
    )


@compiled
def _take_input(theta: Array, parts: Array, past: Array, now: int, i: int, source: int) -> None:
    """By D/(CF), for u or w."""
    column = INPUTS + EACH * i + source
    _whiten(theta, parts, past, now, column, column + 1)
    past[now, column + 2] = past[now, column + 1] - _tail(
        theta, parts, 4 + 2 * i, past, now, column + 2
    )


@compiled
def _take_output(theta: Array, parts: Array, past: Array, now: int, inputs: int) -> None:
    """The inner signals, by the newest estimate. The parts are A, C, D, and each B and F."""
    v = past[now, Y] + _tail(theta, parts, 0, past, now, Y)
    for i in range(inputs):
        first = INPUTS + EACH * i
        w = _tail(theta, parts, 3 + 2 * i, past, now, first + U)
        w -= _tail(theta, parts, 4 + 2 * i, past, now, first + W)
        past[now, first + W], v = w, v - w
        if parts[4 + 2 * i, 1]:
            _take_input(theta, parts, past, now, i, W)
    past[now, V] = v
    _whiten(theta, parts, past, now, V, E)
    _whiten(theta, parts, past, now, Y, Y_FILTERED)
    past[now, E_FILTERED] = past[now, E] - _tail(theta, parts, 1, past, now, E_FILTERED)
    past[now, V_FILTERED] = v - _tail(theta, parts, 1, past, now, V_FILTERED)


@compiled
def loop(
    rates: Array, max_trace: float, parts: Array, taps: Array,
    psi: Array, gain: Array, Ppsi: Array, old: Array, work: Array, gradients: Array,
    u: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, P: Array, past: Array, count: Array, haste: Array,
) -> int:  # fmt: skip
    n, mask, inputs = len(theta), len(past) - 1, u.shape[1]
    for t in range(len(y)):
        now = count[0] = (count[0] + 1) & mask
        for i in range(inputs):
            first, gap = INPUTS + EACH * i, math.isnan(u[t, i])
            past[now, first + U] = past[(now - 1) & mask, first + U] if gap else u[t, i]
            past[now, first + U_GAP] = gap
            _take_input(theta, parts, past, now, i, U)
        prediction = gaps = 0.0
        for j in range(n):
            then = (now - taps[j, 0]) & mask
            prediction += taps[j, 3] * past[then, taps[j, 1]] * theta[j]
            psi[0, j], old[j] = taps[j, 3] * past[then, taps[j, 2]], theta[j]
            gaps += past[then, taps[j, 4]]
            if len(gradients):
                gradients[t, j] = psi[0, j]
        error = errors[t] = y[t] - prediction if gaps == 0 else math.nan
        if not math.isnan(error):
            forgetting = rate_at(rates, t) * (1 - haste[0])
            haste[0] = haste[0] * _SETTLING if haste[0] > 1e-12 else 0.0
            denominator = move_estimate(psi, 0, forgetting, error, theta, P, Ppsi, gain)
            shrink_covariance(0, forgetting, P, Ppsi, gain)
            close_sample(ledger, forgetting, max_trace, error * error / denominator, P)
            if not record(theta, t, thetas):
                return t
            share = 1.0
            for halving in range(_HALVINGS + 1):
                if _predictor_is_stable(theta, parts, work):
                    break
                share = share / 2 if halving < _HALVINGS else 0.0
                for j in range(n):
                    theta[j] = old[j] + share * gain[0, j] * error
            for j in range(n):
                K[t, j] = share * gain[0, j]
        past[now, Y_GAP] = math.isnan(y[t])
        past[now, Y] = prediction if math.isnan(y[t]) else y[t]
        _take_output(theta, parts, past, now, inputs)
        if not (record(theta, t, thetas) & record_covariance(P, t, Ps)):
            return t
    return -1
