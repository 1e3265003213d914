"""A line fitted freely and through a pin: once, and over repeated runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

TRUTH = np.array([1.0, 0.6])
X_RANGE = (0.0, 4.0)
RUNS = 200


@dataclass(frozen=True)
class Experiment:
    x: Array
    y: Array
    C: Array
    d: float
    free: rid.Fit
    pinned: Array
    """The constrained estimate."""
    S: float
    K: Array
    free_runs: Array
    """(RUNS, 2), the free estimate with other noise. The first run is the one on screen."""

    @property
    def miss(self) -> float:
        return float(self.d - self.C @ self.free.theta)

    def pinned_runs(self, mistake: float | Array) -> Array:
        """(..., RUNS, 2), the constrained estimates if the pin is this far above the truth."""
        misses = np.add.outer(mistake, (TRUTH - self.free_runs) @ self.C)
        return self.free_runs + misses[..., None] * self.K


def conduct(s: Settings) -> Experiment:
    x = np.linspace(*X_RANGE, s.samples)
    phi = rid.regressors.line(x)
    y = rid.scenarios.simulate(phi, TRUTH, noise=s.noise, seed=s.seed).y
    C = np.array([1.0, s.pin])
    d = float(C @ TRUTH + s.mistake)

    free = rid.least_squares(phi, y)
    if s.slack:
        measure = rid.Kalman(noise_variance=s.slack, p0=free.P, theta0=free.theta)
        pinned = measure.run([C], [d]).theta[0]
    else:
        pinned = rid.least_squares(phi, y, constraint=(C, d)).theta
    S = float(C @ free.P @ C)
    K = free.P @ C / (s.slack + S)
    free_runs = TRUTH + s.noise * _unit_errors(s.samples, s.seed)
    return Experiment(x, y, C, d, free, pinned, S, K, free_runs)


def rms_error(estimates: Array) -> Array:
    """The root-mean-square distance to the truth of estimates (..., RUNS, 2)."""
    return np.sqrt(((estimates - TRUTH) ** 2).sum(axis=-1).mean(axis=-1))


@lru_cache(maxsize=64)
def _unit_errors(samples: int, seed: int) -> Array:
    """The free estimate's errors at σ = 1. The fit is linear in the noise, so σ scales them."""
    phi = rid.regressors.line(np.linspace(*X_RANGE, samples))
    noise = rid.scenarios.simulate(phi, [0, 0], noise=1, seed=seed, runs=RUNS).y
    return noise @ phi @ rid.least_squares(phi, noise[0]).P
