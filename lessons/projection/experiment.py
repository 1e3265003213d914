"""Two directions of measurement, taken in turn, and what the projection algorithm makes of them."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

SAMPLES = 60
RUNS = 200
TIMES = np.arange(1.0, SAMPLES + 1)
TRUTH = np.array([1.5, 2.0])
SHORT_EVERY, SHORT_LENGTH = 13, 0.02
"""An odd period, so that the short regressors fall on both directions."""
VAGUE_PRIOR = 1e8


@dataclass(frozen=True)
class Experiment:
    start: Array
    phi: Array
    y: Array
    trace: rid.Trace
    rls: Array
    """(N, 2), the estimates of RLS from the same data."""
    repeats: Array
    """(RUNS, N, 2), the estimates from the same regressors with new noise."""

    @property
    def path(self) -> Array:
        """(N + 1, 2), from the first guess on."""
        return np.vstack([self.start, self.trace.theta])

    @property
    def typical_distance(self) -> Array:
        """(N,), the root mean square over the repeated runs."""
        return rid.repeated.learning_curve(distance(self.repeats))

    @property
    def typical_step(self) -> Array:
        """(N − 1,), the root-mean-square length of each step after the first."""
        return rid.repeated.learning_curve(np.linalg.norm(np.diff(self.repeats, axis=1), axis=-1))


def experiment(s: Settings) -> Experiment:
    turn = np.radians([0, -s.angle] * (SAMPLES // 2))
    phi = np.column_stack([np.cos(turn), np.sin(turn)]).round(15)  # cos 90° would be 6×10⁻¹⁷
    if s.lengths == "short":
        phi[SHORT_EVERY - 1 :: SHORT_EVERY] *= SHORT_LENGTH
    data = rid.scenarios.simulate(phi, TRUTH, noise=s.noise, seed=s.seed, runs=RUNS)
    start, y = np.array([s.guess_1, s.guess_2]), data.y[0]
    estimator = rid.Projection(gamma=s.gamma, alpha=s.alpha, theta0=start)
    return Experiment(
        start,
        phi,
        y,
        estimator.run(phi, y),
        rid.RLS(p0=VAGUE_PRIOR, theta0=start).run(phi, y).theta,
        estimator.run_many(data.phi, data.y).theta,
    )


def distance(theta: Array) -> Array:
    return np.linalg.norm(theta - TRUTH, axis=-1)


def distances_left(run: Experiment, gammas: Array, alpha: float) -> Array:
    """After a run without noise. All step sizes go at once, which is quicker than a run each."""
    errors = np.tile(run.start - TRUTH, (len(gammas), 1))
    for phi in run.phi:
        errors -= np.outer(gammas * (errors @ phi), phi / (alpha + phi @ phi))
    return np.linalg.norm(errors, axis=1)


def steady_variance(gamma: float, alpha: float, noise: float) -> float:
    """v, for regressors of length 1."""
    g = gamma / (1 + alpha)
    return noise**2 * g / (2 - g)


def steady_jitter(gamma: float, alpha: float, noise: float, directions: int = 2) -> float:
    """√(nv), the root-mean-square scatter. Only the directions that are measured have any."""
    return float(np.sqrt(directions * steady_variance(gamma, alpha, noise)))
