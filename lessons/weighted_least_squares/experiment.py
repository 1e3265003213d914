"""Two sensors of unequal quality measure one line, and are weighted rightly or wrongly."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import CHI2_95, Array, Settings

SAMPLES = 100
RUNS = 300
TRUTH = np.array([1.0, 0.6])
FROM_A = np.arange(SAMPLES) % 5 == 0
"""Sensor A takes every fifth sample, and sensor B the rest."""
P0 = 1e6
RATIOS = np.logspace(-2, 2, 41)
"""The values of the assumed σ_B/σ_A that the error curve is drawn through."""


@dataclass(frozen=True)
class Estimates:
    """What one choice of weights makes of the data."""

    trace: rid.Trace
    """The first run, which is the one on screen."""
    finals: Array
    """(RUNS, 2), where each run ends."""
    error: float
    """The rms distance from the truth at the end: its expected value, not a mean over the runs."""

    @property
    def P(self) -> Array:
        assert self.trace.state.P is not None
        return self.trace.state.P

    @property
    def coverage(self) -> float:
        """The share of the runs whose 95% ellipse, drawn from P, holds the truth."""
        miss = self.finals - TRUTH
        return float(np.mean(np.sum(miss @ np.linalg.inv(self.P) * miss, axis=1) < CHI2_95))


@dataclass(frozen=True)
class Experiment:
    phi: Array
    y: Array
    variances: Array
    """(SAMPLES,), as the estimator assumes them."""
    true_ratio: float
    assumed_ratio: float
    weighted: Estimates
    plain: Estimates
    curve: Array
    """The error at each of ``RATIOS``."""
    a_alone: float
    """The error if sensor B's samples are thrown away."""


def experiment(s: Settings) -> Experiment:
    phi, unit_noise = _ingredients(s.seed)
    y = phi @ TRUTH + np.where(FROM_A, s.noise_a, s.noise_b) * unit_noise + s.offset * FROM_A
    sizes = np.array([s.noise_a, s.noise_b, s.offset]) ** 2

    def estimates(a: float, b: float) -> Estimates:
        estimator = rid.Kalman(noise_variance=_variances(a, b), p0=P0)
        runs = estimator.run_many(np.broadcast_to(phi, (RUNS, *phi.shape)), y)
        error = np.sqrt(_error_terms(phi, _variances(a, b)) @ sizes)
        return Estimates(estimator.run(phi, y[0]), runs.theta[:, -1], float(error))

    a, b = (s.assumed_a, s.assumed_b) if s.weights == "assumed" else (s.noise_a, s.noise_b)
    alone = s.noise_a**2 * np.trace(rid.least_squares(phi[FROM_A], y[0, FROM_A]).P) + s.offset**2
    return Experiment(
        phi,
        y[0],
        _variances(a, b),
        true_ratio=s.noise_b / s.noise_a,
        assumed_ratio=b / a,
        weighted=estimates(a, b),
        plain=estimates(1.0, 1.0),
        curve=np.sqrt(_curve_terms(s.seed) @ sizes),
        a_alone=float(np.sqrt(alone)),
    )


def _variances(a: float, b: float) -> Array:
    return np.where(FROM_A, a, b) ** 2


@lru_cache(maxsize=8)
def _ingredients(seed: int) -> tuple[Array, Array]:
    """The regressors, which all runs share, and each run's noise at σ = 1."""
    x = rid.scenarios.stream(seed, "input").uniform(-2, 2, SAMPLES)
    noise = rid.scenarios.stream(seed, "noise").standard_normal((RUNS, SAMPLES))
    return rid.regressors.line(x), noise


def _error_terms(phi: Array, variances: Array) -> Array:
    """The mean squared error, as the coefficients of σ_A², σ_B² and A's squared offset.

    The error is M = PΦᵀW⁻¹ times the noise, so each sample adds its column of M.
    """
    M = rid.least_squares(phi, np.zeros(SAMPLES), variances).P @ (phi.T / variances)
    return np.array([np.sum(part**2) for part in (M[:, FROM_A], M[:, ~FROM_A], M @ FROM_A)])


@lru_cache(maxsize=8)
def _curve_terms(seed: int) -> Array:
    phi, _ = _ingredients(seed)
    return np.array([_error_terms(phi, _variances(1.0, ratio)) for ratio in RATIOS])
