"""Parameters that move, and how closely each forgetting factor follows them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import rid_core as rid
from lessons.datasets import NILE
from lessons.kit import Array, Settings, prediction_error

SAMPLES = 300
RUNS = 20
SETTLE = 20
"""Simulated errors are scored after this many samples, so that the first guess does not count."""
TRUTH = np.array([2.0, 0.5])
MOVES = {"jump": (1.0, -1.0), "ramp": (1.5, -1.5), "wave": (0.6, -0.6), "constant": (0.0, 0.0)}
QUIET = slice(100, 250)
JUMP = SAMPLES // 2
"""The number of samples before the jump."""
LAMBDAS = np.r_[50:80:5, 80:90:2, 90:100, 99.5, 100] / 100
"""Closer together towards 1, where the error changes fastest."""


class Setup(NamedTuple):
    """All that a simulation depends on except λ and σ. It is the key of the caches."""

    change: str
    quiet_size: float
    p0: float
    max_trace: float | None
    seed: int

    @classmethod
    def of(cls, s: Settings) -> "Setup":
        quiet = s.data == "quiet"
        cap = s.max_trace if quiet and s.cure == "cap" else None
        return cls(s.change, s.quiet_size if quiet else 1.0, s.p0, cap, s.seed)

    def estimator(self, forgetting: float) -> rid.RLS:
        return rid.RLS(forgetting=forgetting, p0=self.p0, max_trace=self.max_trace)

    def simulate(self, noise: float, runs: int | None = None) -> rid.scenarios.Scenario:
        u = rid.scenarios.stream(self.seed, "input").standard_normal(SAMPLES)
        u[QUIET] *= self.quiet_size
        path = rid.scenarios.parameter_path(
            TRUTH, SAMPLES, change=self.change, by=MOVES[self.change]
        )
        phi = rid.regressors.line(u)
        return rid.scenarios.simulate(phi, path, noise=noise, seed=self.seed, runs=runs)


@dataclass(frozen=True)
class Curve:
    """Root-mean-square errors, one for each of ``LAMBDAS``."""

    total: Array
    here: float
    """The total at the chosen λ."""
    lag: Array | None = None
    jitter: Array | None = None
    squares: Array | None = None
    """At the chosen λ, for each scored sample: lag², the cross term and jitter², as rows."""

    @property
    def best(self) -> float:
        return float(LAMBDAS[np.argmin(self.total)])

    @property
    def least(self) -> float:
        return float(self.total.min())

    @property
    def jitter_here(self) -> float:
        return np.nan if self.squares is None else float(np.sqrt(self.squares[2].mean()))

    @property
    def catch_up(self) -> float:
        """The samples that the run without noise takes to cover two thirds of a jump."""
        if self.squares is None:
            return np.nan
        near = np.sqrt(self.squares[0, JUMP - SETTLE :]) <= np.hypot(*MOVES["jump"]) / 3
        return float(near.argmax() + 1) if near.any() else np.inf

    def between(self, first: int, last: int) -> float:
        """The total at the chosen λ over these samples, counted from 1."""
        if self.squares is None:
            return np.nan
        return float(np.sqrt(self.squares.sum(axis=0)[first - 1 - SETTLE : last - SETTLE].mean()))


@dataclass(frozen=True)
class Experiment:
    times: Array
    phi: Array
    y: Array
    truth: Array | None
    trace: rid.Trace
    curve: Curve
    window: int
    windowed: rid.Trace
    """The sliding window's run on the same data."""

    def score(self, trace: rid.Trace) -> float:
        """The rms distance from the truth or, where none is known, the rms prediction error."""
        if self.truth is None:
            return prediction_error(trace)
        miss = (trace.theta - self.truth)[SETTLE:]
        return float(np.sqrt(np.sum(miss**2, axis=1).mean()))


def experiment(s: Settings) -> Experiment:
    if s.data == "nile":
        times, (phi, y), truth = NILE["year"], _nile(), None
        trace = rid.RLS(forgetting=s.forgetting, p0=s.p0).run(phi, y, keep_p=True)
        curve = Curve(_nile_errors(s.p0), prediction_error(trace))
    else:
        setup = Setup.of(s)
        data = setup.simulate(s.noise)
        times, phi, y, truth = np.arange(1.0, SAMPLES + 1), data.phi, data.y, data.theta
        trace = setup.estimator(s.forgetting).run(phi, y, keep_p=True)
        curve = _curve(setup, s.forgetting, s.noise)
    window = matching_window(s.forgetting, len(y))
    windowed = rid.SlidingWindowLS(window=window).run(phi, y)
    return Experiment(times, phi, y, truth, trace, curve, window, windowed)


def memory(forgetting: float) -> float:
    return 1 / (1 - forgetting) if forgetting < 1 else np.inf


def matching_window(forgetting: float, samples: int) -> int:
    """The window with the same lag and jitter as this λ, or the whole run if that is shorter."""
    return round(min((1 + forgetting) * memory(forgetting), samples))


def _curve(setup: Setup, forgetting: float, noise: float) -> Curve:
    powers, terms = noise ** np.arange(3.0), _terms_of_all(setup)
    lag, _, jitter = (terms * powers).T
    squares = _terms(setup, forgetting) * powers[:, None]
    here = float(np.sqrt(squares.sum(axis=0).mean()))
    return Curve(np.sqrt(terms @ powers), here, np.sqrt(lag), np.sqrt(jitter), squares)


@lru_cache(maxsize=32)
def _terms_of_all(setup: Setup) -> Array:
    return np.array([_terms(setup, forgetting).mean(axis=1) for forgetting in LAMBDAS])


def _terms(setup: Setup, forgetting: float) -> Array:
    """Each sample's mean squared error over the runs, as rows of coefficients of 1, σ and σ².

    θ̂ is linear in y, so the runs at σ = 0 and σ = 1 give those at every σ.
    """
    (clean, noisy), estimator = _repeats(setup), setup.estimator(forgetting)
    calm = estimator.run(clean.phi, clean.y).theta[SETTLE:]
    lag = calm - clean.theta[SETTLE:]
    jitter = estimator.run_many(noisy.phi, noisy.y).theta[:, SETTLE:] - calm
    cross = 2 * np.einsum("ti,ti->t", lag, jitter.mean(axis=0))
    return np.array([np.einsum("ti,ti->t", lag, lag), cross, (jitter**2).mean(axis=0).sum(axis=1)])


@lru_cache(maxsize=4)
def _repeats(setup: Setup) -> tuple[rid.scenarios.Scenario, rid.scenarios.Scenario]:
    return setup.simulate(0.0), setup.simulate(1.0, RUNS)


def _nile() -> tuple[Array, Array]:
    return np.ones((len(NILE["flow"]), 1)), NILE["flow"]


@lru_cache(maxsize=32)
def _nile_errors(p0: float) -> Array:
    traces = (rid.RLS(forgetting=forgetting, p0=p0).run(*_nile()) for forgetting in LAMBDAS)
    return np.array([prediction_error(trace) for trace in traces])
