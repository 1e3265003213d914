"""RLS and ELS on the same records, over repeated runs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement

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
    def of(cls, theta: Array, errors: Array, truth: Array) -> "Outcome":
        distances = rid.repeated.distances(theta, truth[: theta.shape[-1]])
        return cls(theta, distances, np.r_[np.full(SAMPLES - len(errors), np.nan), errors])

    @cached_property
    def final(self) -> Array:
        """The median of each parameter's last estimates."""
        return rid.repeated.band(self.theta[:, -1]).median

    @cached_property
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
    p0: float
    """Both methods start P at this times I."""
    trace: rid.Trace
    """ELS on the first run, at every sample."""
    phi: Array
    """(SAMPLES, n), the regressors that it built."""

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
    na, system = len(a), rid.Model(a=a, b=[1], c=[s.c1, s.c2])
    u, forced, stirred = _ingredients(s.system, s.seed)
    mixed = stirred[:, 2:] + s.c1 * stirred[:, 1:-1] + s.c2 * stirred[:, :-2]
    y = forced + s.noise * mixed

    # The error covariance is σ²P, so this makes the first guess as unsure at every σ.
    p0 = s.p0 / s.noise**2 if s.prior == "scaled" else s.p0
    rows = rid.arx(y=y[0], u=u[0], na=na, nb=1)
    errors = rid.RLS(p0=p0).run(rows.phi, rows.y).error
    rls = Outcome.of(_rls_estimates(u, y, na, p0), errors, system.theta)
    disturbance = rows.y - rows.phi @ system.theta[: na + 1]

    estimator = rid.ELS(na=na, nb=1, nc=2, p0=p0, residual=s.residual)
    trace = estimator.run(y=y[0], u=u[0], keep_p=True)
    others = estimator.run_many(y=y[1:], u=u[1:]).theta[:, TIMES - 1]
    els = Outcome.of(np.vstack([trace.theta[None, TIMES - 1], others]), trace.error, system.theta)
    phi = estimator.regressors(y=y[0], u=u[0])
    limit = rls_limit(system, s.noise)
    return Experiment(system, u[0], y[0], disturbance, rls, els, limit, p0, trace, phi)


def _rls_estimates(u: Array, y: Array, na: int, p0: float) -> Array:
    """RLS at ``TIMES`` in every run. Its normal equations skip the samples that are not drawn."""
    columns = [-y[:, na - lag : -lag] for lag in range(1, na + 1)] + [u[:, na - 1 : -1], y[:, na:]]
    n, starts = na + 1, np.r_[0, TIMES[:-1] - na]
    sums = np.empty((RUNS, len(TIMES), n + 1, n + 1))
    for i, j in list(combinations_with_replacement(range(n + 1), 2))[:-1]:
        stretches = np.add.reduceat(columns[i] * columns[j], starts, axis=1)
        sums[..., i, j] = sums[..., j, i] = stretches.cumsum(axis=1)
    return np.linalg.solve(sums[..., :n, :n] + np.eye(n) / p0, sums[..., :n, n:])[..., 0]


@lru_cache(maxsize=2)
def _ingredients(system: str, seed: int) -> tuple[Array, Array, Array]:
    """u, (B/A)u, and e/A at σ = 1 after two zeros. Every record is a mix of them."""
    model = rid.Model(a=DENOMINATORS[system], b=[1])
    u = rid.input_signal("white", SAMPLES, seed=seed, runs=RUNS)
    stirred = model.simulate(samples=SAMPLES, noise=1, seed=seed, runs=RUNS)
    return u, model.simulate(u, runs=RUNS), np.pad(stirred, ((0, 0), (2, 0)))
