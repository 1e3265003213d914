"""The covariance behind the standard errors.

It has three parts: the noise, the bias towards the prior (called its pull), and round-off.
"""

import numpy as np

from ..._validation import Array
from ..kernels import run_statistics as at
from .results import State

_NEARLY_ONE = 1 + 1e-9
"""Keeps the pull finite in a direction that the data never reached."""


def penalty(state: State) -> float:
    """The prior's part of the loss, (θ̂ − θ₀)ᵀP₀⁻¹(θ̂ − θ₀), at its present weight."""
    if not state._prior:
        return 0.0
    assert state._ledger is not None
    moved = state.theta - state._prior[0]
    full = np.vdot(moved, np.linalg.solve(state._prior[1], moved)).real
    return float(state._ledger[at.PRIOR] * full)


def from_noise(state: State, prior_loss: float = 0.0) -> float:
    """The factor on P, for white noise of one variance that is estimated from the loss.

    With forgetting, P overstates the spread by the weights' sum over the sum of their squares.
    """
    ledger = state._ledger
    assert ledger is not None
    share = ledger[at.SQUARED_WEIGHT] / ledger[at.WEIGHT]
    freedom = ledger[at.WEIGHT] - len(state.theta) * share
    squares = max(ledger[at.LOSS] - prior_loss, 0.0)
    return float(share * squares / freedom) if freedom > 1e-9 else np.nan


def _share(state: State) -> Array:
    assert state._ledger is not None and state.P is not None
    return state._ledger[at.PRIOR] * np.linalg.solve(state._prior[1].T, state.P.T).T


def prior_share(state: State) -> float:
    """The largest part of any one estimate that the prior still decides."""
    return float(np.diag(_share(state)).real.max()) if state._prior else 0.0


def pull(state: State, chosen: bool) -> Array:
    """How far the prior holds θ̂ from where the data alone would put it.

    With S = PP₀⁻¹, the prior's share, that is (I − S)⁻¹S(θ̂ − θ₀). A ``chosen`` prior is meant to
    stand in for data that are lacking, so only its first-order pull, S(θ̂ − θ₀), counts.
    """
    if not state._prior or not np.isfinite(state.theta).all():
        return np.zeros(len(state.theta))
    share = _share(state)
    first = share @ (state.theta - state._prior[0])
    return first if chosen else np.linalg.solve(_NEARLY_ONE * np.eye(len(first)) - share, first)


def with_pull(covariance: Array, bias: Array) -> Array:
    return covariance + np.outer(bias, bias.conj())


def with_round_off(covariance: Array, state: State) -> Array:
    """Each update is rounded to θ̂'s last digit, and one below half that digit is lost."""
    assert state._ledger is not None
    digit = np.finfo(state.theta.dtype).eps * np.abs(state.theta)
    weight = state._ledger[at.WEIGHT]
    noise = np.sqrt(np.abs(np.diag(covariance)) * weight)
    return covariance + np.diag(digit * (digit * weight + noise))
