"""RLS and ELS on the same records, over repeated runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

from .theory import rls_limit

RUNS, SAMPLES, LAGS = 20, 3000, 10
TIMES = np.unique(np.geomspace(10, SAMPLES, 90).round().astype(int))
"""The samples, counted from 1, at which the estimates are kept."""
LATE = slice(-(SAMPLES // 2), None)
"""The errors whose whiteness is judged. Earlier ones come from estimates that are still moving."""
DENOMINATORS = {"first-order": [-0.8], "ringing": [1.2, 0.9]}


@dataclass(frozen=True)
class Outcome:
    """What one method made of the records."""

    theta: Array
    """(RUNS, len(TIMES), n)"""
    distances: Array
    """(RUNS, len(TIMES)), from the true values of the parameters that it estimates."""
    errors: Array
    """(SAMPLES,), the first run's prediction errors."""

    @classmethod
    def of(cls, runs: rid.Runs, truth: Array) -> "Outcome":
        dropped = SAMPLES - runs.error.shape[1]
        theta = runs.theta[:, TIMES - 1 - dropped]
        distances = rid.repeated.distances(theta, truth[: theta.shape[-1]])
        return cls(theta, distances, np.r_[np.full(dropped, np.nan), runs.error[0]])

    @property
    def final(self) -> Array:
        """The median of each parameter's last estimates."""
        return rid.repeated.band(self.theta[:, -1]).median

    @property
    def distance(self) -> float:
        return float(rid.repeated.band(self.distances[:, -1]).median)

    @property
    def correlations(self) -> Array:
        return rid.diagnostics.autocorrelation(self.errors[LATE], LAGS)


@dataclass(frozen=True)
class Experiment:
    system: rid.Model
    u: Array
    y: Array
    """The first run's record."""
    disturbance: Array
    """Its v = Ce, from the first sample that has a complete past."""
    rls: Outcome
    els: Outcome
    limit: Array

    @property
    def c(self) -> Array:
        return np.asarray(self.system.c)

    @property
    def c_distance(self) -> float:
        """The root-mean-square distance of ELS's last c's from the true ones."""
        distances = rid.repeated.distances(self.els.theta[:, -1:, -2:], self.c)
        return float(rid.repeated.learning_curve(distances)[0])


def experiment(s: Settings) -> Experiment:
    a = DENOMINATORS[s.system]
    system, u = rid.Model(a=a, b=[1], c=[s.c1, s.c2]), _inputs(s.seed)
    y = system.simulate(u, noise=s.noise, seed=s.seed, runs=RUNS)
    rows = rid.arx_many(y=y, u=u, na=len(a), nb=1)
    rls = rid.RLS(p0=s.p0).run_many(rows.phi, rows.y)
    els = rid.ELS(na=len(a), nb=1, nc=2, p0=s.p0, residual=s.residual).run_many(y=y, u=u)
    outcomes = Outcome.of(rls, system.theta), Outcome.of(els, system.theta)
    disturbance = rows.y[0] - rows.phi[0] @ system.theta[: len(a) + 1]
    return Experiment(system, u[0], y[0], disturbance, *outcomes, rls_limit(system, s.noise))


@lru_cache(maxsize=4)
def _inputs(seed: int) -> Array:
    return rid.input_signal("white", SAMPLES, seed=seed, runs=RUNS)
