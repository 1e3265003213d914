"""Three methods on a two-tap filter, y(t) = θ₁u(t) + θ₂u(t−1) + e(t), over repeated runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array

SAMPLES, RUNS = 200, 40
TIMES = np.arange(1, SAMPLES + 1)
TRUTH = np.array([2.0, 0.5])
Start = tuple[float, float]
ORIGIN: Start = (0.0, 0.0)
START_DISTANCE = float(np.linalg.norm(TRUTH))
SWEEP_RUNS = 15
SWEEP = np.r_[np.geomspace(1e-3, 0.1, 7), np.geomspace(0.15, 1.5, 9)]
"""Step sizes, as fractions of the bound on the mean. They crowd where the runs begin to fail."""


@dataclass(frozen=True)
class Setup:
    """All that decides the data. The step size and the start do not, so dragging reuses them."""

    colour: float
    scale: float
    noise: float
    pairs: str
    seed: int

    @property
    def bowl(self) -> Array:
        """H, the mean of φφᵀ."""
        return self.scale**2 * np.array([[1, self.colour], [self.colour, 1]])

    @property
    def mean_bound(self) -> float:
        """The step size from which steepest descent diverges."""
        return float(2 / np.linalg.eigvalsh(self.bowl)[-1])


@dataclass(frozen=True)
class Outcome:
    """One method's first run in full, and its distance to the truth (runs, N) in all of them."""

    trace: rid.Trace
    distances: Array

    @property
    def median_end(self) -> float:
        return float(rid.repeated.band(self.distances[:, -1]).median)


@lru_cache(maxsize=8)
def simulate(setup: Setup) -> rid.scenarios.Scenario:
    """``RUNS`` data sets. A fresh pair has the same H as a sliding one, but no past."""
    fresh = setup.pairs == "fresh"
    samples, runs = (2, RUNS * SAMPLES) if fresh else (SAMPLES + 1, RUNS)
    u = rid.input_signal("coloured", samples, seed=setup.seed, runs=runs, colour=setup.colour)
    phi = setup.scale * np.stack([u[:, 1:], u[:, :-1]], axis=-1).reshape(RUNS, SAMPLES, 2)
    return rid.scenarios.simulate(phi, TRUTH, noise=setup.noise, seed=setup.seed, runs=RUNS)


def outcome(estimator: rid.Estimator, setup: Setup) -> Outcome:
    data = simulate(setup)
    runs = estimator.run_many(data.phi, data.y)
    return Outcome(estimator.run(data.phi[0], data.y[0]), _distances(runs.theta))


@lru_cache(maxsize=8)
def rivals(setup: Setup, start: Start) -> tuple[Outcome, Outcome]:
    """Stochastic approximation and RLS, which have no step size to set."""
    return (
        outcome(rid.StochasticApproximation(theta0=start), setup),
        outcome(rid.RLS(p0=1e4, theta0=start), setup),
    )


@lru_cache(maxsize=8)
def sweep(setup: Setup, start: Start = ORIGIN) -> tuple[Array, Array]:
    """Step sizes (m,), and the distances (runs, m) at which LMS ends with each."""
    data, gammas = simulate(setup), SWEEP * setup.mean_bound
    phi, y = data.phi[:SWEEP_RUNS], data.y[:SWEEP_RUNS]
    ends = [rid.LMS(gamma=gamma, theta0=start).run_many(phi, y).theta[:, -1] for gamma in gammas]
    return gammas, _distances(np.stack(ends, axis=1))


def steepest_descent(
    setup: Setup, gamma: float | Array, steps: int | Array, start: Start = ORIGIN
) -> Array:
    """(..., 2): where descent on the mean loss stands after so many steps."""
    steepness, axes = np.linalg.eigh(setup.bowl)
    error = (start - TRUTH) @ axes
    with np.errstate(all="ignore"):
        left = (1 - np.multiply.outer(gamma, steepness)) ** np.expand_dims(steps, -1)
        return TRUTH + np.where(error == 0, 0, left * error) @ axes.T


def distance(theta: Array) -> Array:
    """To the truth, for estimates (N, 2)."""
    return _distances(theta[None])[0]


def _distances(theta: Array) -> Array:
    """An estimate that has overflowed is infinitely far away."""
    distances = rid.repeated.distances(theta, TRUTH)
    return np.where(np.isnan(distances), np.inf, distances)
