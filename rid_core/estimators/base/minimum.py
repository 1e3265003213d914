"""Whether ``RPEM`` ended at the minimum of its errors, which its standard errors take for granted.

The recursion keeps every gradient in P, also those from poor early estimates. If they were large,
P is too small from then on, and the estimate stops short while it looks precise. So the newest
samples are predicted once more with θ held, and Gauss–Newton steps look for a better θ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..._validation import Array
from ...dynamic.filtering import filtered
from ...dynamic.stability import is_stable
from ..kernels.run_statistics import WEIGHT
from .results import Trace

_MOST_SAMPLES = 50_000
_LEAST_WEIGHT = 1e-3
"""With forgetting, older samples than this are left out."""
_SAMPLES_A_PARAMETER = 10
_STEPS, _HALVINGS = 30, 8
_FAR = 4.0
"""Standard errors between the estimate and the minimum, from which there is a warning."""
_UNDERSTATED = 2.5
"""The true standard error over the reported one, from which there is a warning."""
_NO_NOISE = 1e-4
"""A minimum this far below the estimate's own loss shows that the data have no noise."""
_RESOLUTION = 1e-4
"""Of a parameter's size. With no noise, a distance below this is still convergence."""
_STOPPED_SHORT = (
    "RPEM stopped short of the minimum: an estimate {:,.0f} standard errors away predicts these "
    "data far better, so the result cannot be trusted."
)
_TOO_PRECISE = (
    "RPEM's standard errors are up to {:,.0f} times too small for these data, so the result "
    "cannot be trusted."
)


@dataclass(frozen=True)
class Predictor:
    held: Callable[[Array, Array, Array], tuple[Array, Array]]
    """From θ, y and u to the gradients and the errors."""
    inverted: Callable[[Array], list[Array]]
    parts: Array
    """For A, C, D, and each input's B and F: its place in θ, its count and its first lag."""


@dataclass(frozen=True)
class _Point:
    theta: Array
    loss: float
    step: Array
    gain: float
    """The fall in the loss that the step promises."""
    variances: Array
    """Of the parameters, for noise of variance 1."""


@dataclass(frozen=True)
class _Surface:
    """The loss on one stretch of a record, whatever the state in which that stretch began."""

    predictor: Predictor
    y: Array
    u: Array
    weights: Array

    def at(self, theta: Array) -> _Point | None:
        polynomials = self.predictor.inverted(theta)
        if not np.isfinite(theta).all() or not all(map(is_stable, polynomials)):
            return None
        psi, errors = self.predictor.held(theta, self.y, self.u)
        known = np.isfinite(errors + psi.sum(axis=1))
        if known.sum() < _SAMPLES_A_PARAMETER * len(theta):
            return None
        root = np.sqrt(self.weights[known])[:, None]
        rows = np.column_stack([psi, errors])[known] * root
        transients = self._transients(polynomials, int(np.argmax(known)))[known] * root
        rows -= transients @ np.linalg.lstsq(transients, rows)[0]
        size = np.maximum(np.linalg.norm(rows[:, :-1], axis=0), 1e-300)
        factor = np.asarray(np.linalg.qr(rows / np.r_[size, 1], mode="r"))
        inverse, fitted = np.linalg.pinv(factor[:-1, :-1], 1e-10), factor[:-1, -1]
        loss, variances = rows[:, -1] @ rows[:, -1], (inverse**2).sum(axis=1) / size**2
        return _Point(theta, loss, inverse @ fitted / size, fitted @ fitted, variances)

    def _transients(self, polynomials: list[Array], first: int) -> Array:
        """What an unknown starting state leaves in errors and gradients: responses of 1/(CF)²."""
        below, samples = reduce(np.convolve, polynomials * 2), len(self.y)
        count = len(below) + int(self.predictor.parts[2, 1]) + 1
        response = filtered([1], below, np.arange(samples) == 0)
        response[np.abs(response) < 1e-100] = 0  # subnormal numbers are slow
        shifts = range(first, first + count)
        return np.column_stack([np.r_[np.zeros(shift), response][:samples] for shift in shifts])

    def variance(self, point: _Point) -> float:
        """The factor on ``variances``, as for a run with forgetting."""
        return float(point.loss * (self.weights @ self.weights) / self.weights.sum() ** 2)

    def descend(self, point: _Point) -> _Point:
        for _ in range(_STEPS):
            if point.gain < self.variance(point):
                break
            tries = (self.at(point.theta + point.step / 2**i) for i in range(_HALVINGS))
            better = next((each for each in tries if each and each.loss < point.loss), None)
            if better is None:
                break
            point = better
        return point


def doubts(predictor: Predictor, y: Array, u: Array, trace: Trace, rates: Array) -> list[str]:
    """``rates`` has λ, once or for each sample."""
    rates = np.broadcast_to(rates, len(y))[-_MOST_SAMPLES:]
    with np.errstate(all="ignore"):
        weights = np.cumprod(np.r_[1, rates[:0:-1]])
        weights = weights[weights > _LEAST_WEIGHT][::-1]
        surface = _Surface(predictor, y[-len(weights) :], u[-len(weights) :], weights)
        try:
            return _compared(surface, trace)
        except np.linalg.LinAlgError:  # the numbers have overflowed
            return []


def _compared(surface: _Surface, trace: Trace) -> list[str]:
    state, errors = trace.state, trace.standard_errors
    assert state._ledger is not None and errors is not None
    if (own := surface.at(np.array(state.theta))) is None:
        return []
    best = surface.descend(own)
    variance, distance = surface.variance(best), np.abs(best.theta - own.theta)
    spread = np.sqrt(variance * best.variances)
    if best.loss < _NO_NOISE * own.loss:
        first, count = surface.predictor.parts[1, 0], surface.predictor.parts[1:3, 1].sum()
        distance -= _RESOLUTION * np.abs(best.theta).max()
        distance[first : first + count] = spread[:] = 0  # with no noise, C and D mean nothing
    # A part of the record has a minimum of its own, about one standard error from the whole's.
    share = surface.weights.sum() / state._ledger[WEIGHT]
    far = _FAR + (share < 0.9)
    apart = (distance > far * np.maximum(errors, spread)).any()
    if apart and own.loss - best.loss > far**2 * variance:
        return [f"{_STOPPED_SHORT.format(np.nanmax(distance / errors))} {_advice(surface, best)}"]
    if (understated := np.nanmax(spread * np.sqrt(min(share, 1)) / errors)) > _UNDERSTATED:
        return [f"{_TOO_PRECISE.format(understated)} {_advice(surface, best)}"]
    return []


def _advice(surface: _Surface, best: _Point) -> str:
    """The cause, and a cure for it."""
    y, inputs = surface.y[np.isfinite(surface.y)], surface.u[np.isfinite(surface.u).all(axis=1)]
    parts, steps = surface.predictor.parts, np.diff(y)
    theta0 = ", ".join(f"{value:.10g}" for value in best.theta)
    p0 = ", ".join(f"{value:.1g}" for value in np.maximum(best.variances, 1e-290))
    again = f"it again with theta0=[{theta0}], p0=[{p0}] and start_forgetting=1."
    integrates = abs(1 + best.theta[: parts[0, 1]].sum()) < 1 / len(y)
    if integrates and y.std() > 10 * steps.std():
        other = "Use ELS" if not parts[2::2, 1].any() else "Take differences of y and u"
        return (
            "The plant integrates, so y drifts far from zero and its gradients are very large. "
            + (f"{other}, or run {again}" if surface.weights[0] == 1 else f"{other}.")
        )
    if any(len(each) and abs(each.mean()) > 3 * each.std() > 0 for each in (y, *inputs.T)):
        return (
            "The signals have a large offset, which gave wild errors at the start. Subtract the "
            "mean from u and from y."
        )
    return f"Large gradients from its poor first estimates have made P too small. Run {again}"
