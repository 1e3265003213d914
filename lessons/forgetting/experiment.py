"""Parameters that move, and how closely each forgetting factor follows them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import rid_core as rid
from lessons.datasets import NILE
from lessons.kit import Array, Settings, prediction_error

SAMPLES = 300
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

    def simulate(self, noise: float) -> rid.scenarios.Scenario:
        u = rid.scenarios.stream(self.seed, "input").standard_normal(SAMPLES)
        u[QUIET] *= self.quiet_size
        path = rid.scenarios.parameter_path(
            TRUTH, SAMPLES, change=self.change, by=MOVES[self.change]
        )
        phi = rid.regressors.line(u)
        return rid.scenarios.simulate(phi, path, noise=noise, seed=self.seed)


@dataclass(frozen=True)
class Curve:
    """Root-mean-square errors, one for each of ``LAMBDAS``."""

    total: Array
    chosen: float
    here: float
    """The total at the chosen λ."""
    lag: Array | None = None
    jitter: Array | None = None
    squares: Array | None = None
    """At the chosen λ, for each scored sample: lag² and jitter², as rows."""

    @property
    def best(self) -> float:
        """The chosen λ competes too, since it may lie between two of ``LAMBDAS``."""
        return self.chosen if self.here < self.total.min() else float(LAMBDAS[self.total.argmin()])

    @property
    def least(self) -> float:
        return min(self.here, float(self.total.min()))

    @property
    def jitter_here(self) -> float:
        return np.nan if self.squares is None else float(np.sqrt(self.squares[1].mean()))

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
        curve = Curve(_nile_errors(s.p0), s.forgetting, prediction_error(trace))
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
    sizes = np.array([1, noise**2])
    lag, jitter = (_terms_of_all(setup) * sizes).T
    squares = _terms(setup, [forgetting])[0] * sizes[:, None]
    here = float(np.sqrt(squares.mean(axis=1).sum()))
    return Curve(np.sqrt(lag + jitter), forgetting, here, np.sqrt(lag), np.sqrt(jitter), squares)


@lru_cache(maxsize=32)
def _terms_of_all(setup: Setup) -> Array:
    return _terms(setup, LAMBDAS.tolist()).mean(axis=2)


def _terms(setup: Setup, lambdas: list[float]) -> Array:
    """(λ, 2, sample): the squared lag, and the squared jitter at σ = 1.

    These are expected values. Near λ = 1 the curve is so flat that a mean over a few noisy runs
    would put its minimum in the wrong place.
    """
    clean = _without_noise(setup)
    traces = [setup.estimator(each).run(clean.phi, clean.y) for each in lambdas]
    lag = np.sum((np.array([trace.theta for trace in traces]) - clean.theta) ** 2, axis=2)
    jitter = _variance(clean.phi[:, 1], np.array([trace.gain for trace in traces]))
    return np.stack([lag, jitter], axis=1)[..., SETTLE:]


def _variance(inputs: Array, gains: Array) -> Array:
    """The trace of cov θ̂ at σ = 1, (λ, sample), from the gains (λ, sample, 2).

    The covariance C = [[a, b], [b, c]] becomes (I − Kφᵀ)C(I − Kφᵀ)ᵀ + KKᵀ at each sample. It is
    written out, and in plain floats for a single λ, because small arrays are slow.
    """
    rows = gains[0].tolist() if len(gains) == 1 else gains.transpose(1, 2, 0)
    a = b = c = 0.0
    totals = []
    for u, (k1, k2) in zip(inputs.tolist(), rows, strict=True):
        g1, g2 = a + b * u, b + c * u
        half = (1 + g1 + g2 * u) / 2
        h1, h2 = half * k1 - g1, half * k2 - g2
        a, b, c = a + 2 * k1 * h1, b + k1 * h2 + k2 * h1, c + 2 * k2 * h2
        totals.append(a + c)
    return np.reshape(totals, (len(inputs), -1)).T


@lru_cache(maxsize=4)
def _without_noise(setup: Setup) -> rid.scenarios.Scenario:
    return setup.simulate(0.0)


def _nile() -> tuple[Array, Array]:
    return np.ones((len(NILE["flow"]), 1)), NILE["flow"]


@lru_cache(maxsize=32)
def _nile_errors(p0: float) -> Array:
    traces = (rid.RLS(forgetting=forgetting, p0=p0).run(*_nile()) for forgetting in LAMBDAS)
    return np.array([prediction_error(trace) for trace in traces])
