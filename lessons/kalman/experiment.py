"""A line whose intercept drifts, and a filter that may be told the wrong variances."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Call, Settings

SAMPLES = 200
RUNS = 100
SETTLE = 20
"""Errors are scored after this many samples, so that the start does not count."""
TIMES = np.arange(1.0, SAMPLES + 1)
START = np.array([3.0, 0.5])
P0 = 1e6
PHI = rid.regressors.line(rid.scenarios.stream(0, "input").standard_normal(SAMPLES))
"""All runs share their regressors, and therefore their P."""
DRIFTING = {"intercept": (1.0, 0.0), "both": (1.0, 1.0), "neither": (0.0, 0.0)}
"""The diagonal of the assumed R₁, in units of its slider."""
RATIOS = np.logspace(-6, 3, 28)
"""The values of the assumed R₁/R₂ that the error curve is drawn through."""
LAMBDAS = 1 - np.r_[np.geomspace(0.8, 0.004, 23), 0]


@dataclass(frozen=True)
class Tracking:
    """One record, filtered."""

    trace: rid.Trace
    P: Array
    """(N, n, n), with the coming drift in it: the covariance of θ̂(t) − θ(t+1)."""
    deviation: Array
    """(N, n), without it: the standard deviations of θ̂(t) − θ(t), if the filter is right."""
    call: Call
    symbols: dict[str, Array]
    """The variances that the filter was given."""


@dataclass(frozen=True)
class Experiment:
    data: rid.scenarios.Scenario
    tracking: Tracking
    inside: Array
    """(SAMPLES, 2), the share of the repeated runs whose band holds the truth."""
    errors: Array
    """(2,), each parameter's rms error over the repeated runs."""
    curve: Array
    """The rms distance from the truth at each of ``RATIOS``."""
    forgetting: float
    """The best of ``LAMBDAS``."""
    forgetting_error: float
    forgetful: rid.Trace
    """RLS with that λ, on the same record."""

    @property
    def error(self) -> float:
        return float(np.linalg.norm(self.errors))

    @property
    def coverage(self) -> Array:
        return self.inside[SETTLE:].mean(axis=0)


def track(estimator: rid.Kalman, phi: Array, y: Array) -> Tracking:
    trace = estimator.run(phi, y, keep_p=True)
    assert trace.P is not None
    variances = np.diagonal(trace.P - np.asarray(estimator.drift), axis1=1, axis2=2)
    n = phi.shape[1]
    R1, R2 = np.reshape(estimator.drift, (n, n)), np.asarray(estimator.noise_variance)
    start = {"theta": np.zeros(n), "P": np.asarray(estimator.p0) * np.eye(n)}
    arguments = {"Phi": phi, "Y": y, **start, "R1": R1, "R2": R2.item()}
    call = Call(arguments, trace.theta, "the estimate after each sample")
    return Tracking(trace, trace.P, np.sqrt(variances), call, {"R_1": R1, "R_2": R2})


def steady_gain(ratio: float) -> float:
    """Where the gain settles for φ = 1: the positive root of K²/(1 − K) = R₁/R₂."""
    return float(2 / (1 + np.sqrt(1 + 4 / ratio)))


def experiment(s: Settings) -> Experiment:
    step, sigma = np.sqrt([s.true_r1, s.true_r2])
    path = rid.scenarios.parameter_path(START, SAMPLES, change="walk", by=[step, 0], seed=s.seed)
    data = rid.scenarios.simulate(PHI, path, noise=sigma, seed=s.seed)
    estimator = _filter(s.drifting, s.r1, s.r2)
    tracking = track(estimator, PHI, data.y)

    walks, noise = _repeats()
    misses = _misses(estimator, START + step * walks, sigma * noise)
    sizes = np.array([step**2, 2 * step * sigma, sigma**2])
    by_lambda = np.sqrt(_forgetting_terms() @ sizes)
    forgetting = float(LAMBDAS[by_lambda.argmin()])
    return Experiment(
        data,
        tracking,
        inside=np.mean(np.abs(misses) < 2 * tracking.deviation, axis=0),
        errors=np.sqrt(np.mean(misses**2, axis=0)[SETTLE:].mean(axis=0)),
        curve=np.sqrt(_kalman_terms(s.drifting) @ sizes),
        forgetting=forgetting,
        forgetting_error=float(by_lambda.min()),
        forgetful=rid.RLS(forgetting=forgetting, p0=P0).run(PHI, data.y),
    )


def _filter(drifting: str, r1: float, r2: float) -> rid.Kalman:
    return rid.Kalman(drift=r1 * np.diag(DRIFTING[drifting]), noise_variance=r2, p0=P0)


@cache
def _repeats() -> tuple[Array, Array]:
    """The repeated runs' random walks (RUNS, SAMPLES, 2) and noise, both at unit size."""
    walks = [
        rid.scenarios.parameter_path([0, 0], SAMPLES, change="walk", by=[1, 0], seed=seed)
        for seed in range(RUNS)
    ]
    return np.array(walks), rid.scenarios.stream(0, "noise").standard_normal((RUNS, SAMPLES))


def _misses(estimator: rid.Estimator, truth: Array, noise: Array) -> Array:
    y = truth[..., 0] + truth[..., 1] * PHI[:, 1] + noise
    return estimator.run_many(np.broadcast_to(PHI, truth.shape), y).theta - truth


def _terms(estimator: rid.Estimator) -> Array:
    """The mean squared error, as the coefficients of the true R₁, 2√(R₁R₂) and R₂.

    The miss is linear in the drift and in the noise, so a run with each alone gives every mix.
    """
    walks, noise = _repeats()
    lag = _misses(estimator, walks, 0 * noise)[:, SETTLE:]
    jitter = _misses(estimator, 0 * walks, noise)[:, SETTLE:]
    pairs = (lag, lag), (lag, jitter), (jitter, jitter)
    return np.array([np.einsum("rti,rti", a, b) for a, b in pairs]) / lag[..., 0].size


@cache
def _kalman_terms(drifting: str) -> Array:
    return np.array([_terms(_filter(drifting, ratio, 1.0)) for ratio in RATIOS])


@cache
def _forgetting_terms() -> Array:
    return np.array([_terms(rid.RLS(forgetting=forgetting, p0=P0)) for forgetting in LAMBDAS])
