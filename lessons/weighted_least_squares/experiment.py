"""Two sensors of unequal quality measure one line, and are weighted rightly or wrongly."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import CHI2_95, Array, Points, Settings, edited

SAMPLES = 100
RUNS = 300
TRUTH = np.array([1.0, 0.6])
P0 = 1e6
RATIOS = np.logspace(-2, 2, 41)
"""The values of the assumed σ_B/σ_A that the error curve is drawn through."""


@dataclass(frozen=True)
class Estimates:
    """What one choice of weights makes of the data."""

    trace: rid.Trace
    """The run on screen: the first, after any edits to its points."""
    P: Array
    """At the end of each repeated run."""
    finals: Array
    """(RUNS, 2), where each run ends."""
    error: float
    """The rms distance from the truth at the end: its expected value, not a mean over the runs."""

    @property
    def coverage(self) -> float:
        """The share of the runs whose 95% ellipse, drawn from P, holds the truth."""
        miss = self.finals - TRUTH
        return float(np.mean(np.sum(miss @ np.linalg.inv(self.P) * miss, axis=1) < CHI2_95))


@dataclass(frozen=True)
class Experiment:
    points: Points
    phi: Array
    from_a: Array
    """Which of the points on screen are sensor A's. Added ones are B's."""
    variances: Array
    """Of those points, as the estimator assumes them."""
    true_ratio: float
    assumed_ratio: float
    weighted: Estimates
    plain: Estimates
    curve: Array
    """The error at each of ``RATIOS``."""
    a_alone: float
    """The error if sensor B's samples are thrown away."""


def experiment(s: Settings) -> Experiment:
    (phi, unit_noise), from_a = _ingredients(s.seed), _from_a(s.every)
    y = phi @ TRUTH + np.where(from_a, s.noise_a, s.noise_b) * unit_noise + s.offset * from_a
    sizes = np.array([s.noise_a, s.noise_b, s.offset]) ** 2
    points = edited(s.edits, phi[:, 1], y[0])
    shown, shown_from_a = rid.regressors.line(points.x), points.of(from_a, False)

    def estimates(a: float, b: float) -> Estimates:
        estimator = rid.Kalman(noise_variance=_variances(shown_from_a, a, b), p0=P0)
        P, M = _fit(phi, _variances(from_a, a, b))
        error = float(np.sqrt(_error_terms(M, from_a) @ sizes))
        return Estimates(estimator.run(shown, points.y, keep_p=True), P, y @ M.T, error)

    a, b = (s.assumed_a, s.assumed_b) if s.weights == "assumed" else (s.noise_a, s.noise_b)
    alone = s.noise_a**2 * np.trace(rid.least_squares(phi[from_a], y[0, from_a]).P) + s.offset**2
    return Experiment(
        points,
        shown,
        shown_from_a,
        _variances(shown_from_a, a, b),
        true_ratio=s.noise_b / s.noise_a,
        assumed_ratio=b / a,
        weighted=estimates(a, b),
        plain=estimates(1.0, 1.0),
        curve=np.sqrt(_curve_terms(s.seed, s.every) @ sizes),
        a_alone=float(np.sqrt(alone)),
    )


def _from_a(every: int) -> Array:
    return np.arange(SAMPLES) % every == 0


def _variances(from_a: Array, a: float, b: float) -> Array:
    return np.where(from_a, a, b) ** 2


@lru_cache(maxsize=8)
def _ingredients(seed: int) -> tuple[Array, Array]:
    """The regressors, which all runs share, and each run's noise at σ = 1."""
    x = rid.scenarios.stream(seed, "input").uniform(-2, 2, SAMPLES)
    noise = rid.scenarios.stream(seed, "noise").standard_normal((RUNS, SAMPLES))
    return rid.regressors.line(x), noise


def _fit(phi: Array, variances: Array) -> tuple[Array, Array]:
    """P, and the matrix M = PΦᵀW⁻¹ that turns a run's outputs into its estimate."""
    P = np.linalg.inv(phi.T / variances @ phi)
    return P, P @ (phi.T / variances)


def _error_terms(M: Array, from_a: Array) -> Array:
    """The mean squared error, as the coefficients of σ_A², σ_B² and A's squared offset.

    The error is M times the noise, so each sample adds its column of M.
    """
    return np.array([np.sum(part**2) for part in (M[:, from_a], M[:, ~from_a], M @ from_a)])


@lru_cache(maxsize=8)
def _curve_terms(seed: int, every: int) -> Array:
    (phi, _), from_a = _ingredients(seed), _from_a(every)
    fits = (_fit(phi, _variances(from_a, 1.0, ratio)) for ratio in RATIOS)
    return np.array([_error_terms(M, from_a) for _, M in fits])
