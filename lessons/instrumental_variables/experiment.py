"""RLS and RIV on the same simulated records, over repeated runs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings

POLE = 0.8
TRUTH = np.array([-POLE, 1.0])
RUNS, SAMPLES, P0 = 40, 1000, 100.0
TIMES = np.geomspace(10, SAMPLES, 33).round().astype(int)
"""The samples, counted from 1, at which the estimates are kept."""


@dataclass(frozen=True)
class Outcome:
    """What one method made of the records. Its measures are those of â₁.

    They are all quantiles, because a ratio that may divide by nearly 0 has no useful mean.
    """

    theta: Array
    """(runs, times, 2)"""

    @cached_property
    def band(self) -> rid.repeated.Band:
        return rid.repeated.band(self.theta[..., 0])

    @property
    def spread(self) -> Array:
        """Half the width of the band that holds the middle 90% of the runs."""
        return (self.band.high - self.band.low) / 2

    @cached_property
    def final(self) -> Array:
        """The median of each parameter's last estimates."""
        return rid.repeated.band(self.theta[:, -1]).median

    @cached_property
    def miss(self) -> float:
        """The median distance from the truth, at the end."""
        return float(rid.repeated.band(np.abs(self.theta[:, -1, 0] - TRUTH[0])).median)


@dataclass(frozen=True)
class Experiment:
    rls: Outcome
    riv: Outcome
    phi: Array
    """This and the rest belong to the first run, at every sample."""
    y: Array
    z: Array
    trace: rid.Trace


def experiment(s: Settings) -> Experiment:
    u, y = records(s.c1, s.noise, s.feedback, s.seed)
    phi = rows(y, u)
    if s.instrument == "delayed":
        z = rows(u, u, s.delay)
    else:
        z = rows(rid.Model(a=[-s.pole], b=[1]).simulate(u, runs=RUNS), u)
    rls, riv = (estimates(phi, y, each, TIMES) for each in (phi, z))
    trace = rid.RIV(p0=P0).run(phi[0], y[0], z[0], keep_p=True)
    return Experiment(rls, riv, phi[0], y[0], z[0], trace)


def estimates(phi: Array, y: Array, z: Array, times: Array) -> Outcome:
    """RIV in every run, or RLS if z is φ. Their batch equations skip the samples between times."""
    columns, starts = (phi[..., 0], phi[..., 1], y), np.r_[0, times[:-1]]
    sums = np.empty((len(y), len(times), 2, 3))
    for i, j in np.ndindex(2, 3):
        products = (z[..., i] * columns[j])[:, : times[-1]]
        sums[..., i, j] = np.add.reduceat(products, starts, axis=1).cumsum(axis=1)
    return Outcome(np.linalg.solve(sums[..., :2] + np.eye(2) / P0, sums[..., 2:])[..., 0])


def records(c1: float, noise: float, feedback: float, seed: int) -> tuple[Array, Array]:
    """u and y, (RUNS, SAMPLES), from rest. The input is a white command less ``feedback`` × y."""
    command, forced, stirred = _ingredients(feedback, seed)
    y = forced + noise * (stirred[:, 1:] + c1 * stirred[:, :-1])
    return command - feedback * y, y


def rows(signal: Array, u: Array, delay: int = 1) -> Array:
    """(−signal(t − delay), u(t − 1)) at each t. All is at rest before the record starts."""
    result = np.moveaxis(np.zeros((2, *u.shape)), 0, -1)  # a column is contiguous, for speed
    result[..., delay:, 0] = -signal[..., :-delay]
    result[..., 1:, 1] = u[..., :-1]
    return result


@lru_cache(maxsize=2)
def _ingredients(feedback: float, seed: int) -> tuple[Array, Array, Array]:
    """The command, the response to it, and that to white noise after one zero."""
    loop = rid.Model(a=[feedback - POLE], b=[1])
    command = rid.input_signal("white", SAMPLES, seed=seed, runs=RUNS)
    stirred = loop.simulate(samples=SAMPLES, noise=1, seed=seed, runs=RUNS)
    return command, loop.simulate(command, runs=RUNS), np.pad(stirred, ((0, 0), (1, 0)))
