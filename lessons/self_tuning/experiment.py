"""The motor picks up a load, under a self-tuner and under a controller that stays as it is."""

import math
from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings
from lessons.kit.lab.dynamics import poles_of

from .motor import motor, wanted_polynomial, wanted_response
from .tuner import place_poles

SAMPLES, LOADED, RESTING, SETTLED, LAST = 400, 100, 150, 200, 100
"""The run's length; the samples before the load comes, before any rest, and before a rest is
scored; and how many at the end score a moving reference."""
TIMES = np.arange(1, SAMPLES + 1)
FRAMES = np.arange(0, SAMPLES, 3)
LIMIT = 10.0
FIRST_P = 1.0
FARTHEST = 0.95
UNLOADED = motor(1)


@dataclass(frozen=True)
class Run:
    y: Array
    u: Array
    phi: Array
    error: Array
    gain: Array
    theta: Array
    P: Array
    laws: Array
    """(ρ, s₀, s₁, g) at each sample."""

    @property
    def size_of_P(self) -> Array:
        return np.abs(np.diagonal(self.P, 0, 1, 2)).sum(axis=1)


@dataclass(frozen=True)
class Experiment:
    r: Array
    v: Array
    """The sensor's noise, as it enters the difference equation."""
    truth: Array
    pole: complex
    wanted: Array
    tuned: Run
    fixed: Run
    poles: Array
    """(N, 3): those of the true motor under each sample's controller."""

    def miss(self, run: Run) -> float:
        return float(np.sqrt(np.mean((run.y - self.wanted)[-LAST:] ** 2)))

    def swing(self, run: Run) -> float:
        return float(np.abs(run.y - self.wanted)[SETTLED:].max())

    @property
    def unstable(self) -> int:
        return int((np.abs(self.poles[SETTLED:]).max(axis=1) > 1).sum())


def held(real: float, imaginary: float, radius: float = FARTHEST) -> complex:
    """The pole, brought back to this radius if it lies beyond."""
    pole = complex(real, abs(imaginary))
    return pole if abs(pole) <= radius else pole * radius / abs(pole)


def pole_moved(_: Settings, x: float, y: float) -> dict[str, float]:
    pole = held(x, y, FARTHEST - 0.01)  # leaves room for the sliders' rounding
    return {"real": pole.real, "imaginary": pole.imag}


def experiment(s: Settings) -> Experiment:
    r = ((TIMES - 1) // 25 % 2 == 0).astype(float)
    if s.reference == "rests":
        r[RESTING:] = 1
    before, models = TIMES <= LOADED, (UNLOADED, motor(s.load))
    truth = np.where(before[:, None], models[0].theta, models[1].theta)
    e = np.r_[0, 0, s.noise * rid.scenarios.stream(s.seed, "noise").standard_normal(SAMPLES)]
    v = e[2:] + truth[:, 0] * e[1:-1] + truth[:, 1] * e[:-2]
    pole, cancel = held(s.real, s.imaginary), s.zero == "cancelled"
    A_m = wanted_polynomial(pole)
    cap = float(s.cap) if s.cure == "cap" else math.inf

    def run(p0: float) -> Run:
        signals, rows = np.zeros((3, SAMPLES)), np.zeros((4, SAMPLES, 4))
        (y, u, error), (phi, gain, theta, laws) = signals, rows
        P = np.zeros((SAMPLES, 4, 4))
        place_poles(
            truth, r, v, A_m[1], A_m[2], cancel,
            LIMIT, float(s.forgetting), cap, s.cure == "directional",
            np.array(UNLOADED.theta), p0 * np.eye(4), np.zeros(4), np.zeros(4),
            y, u, phi, error, gain, theta, P, laws,
        )  # fmt: skip
        return Run(y, u, phi, error, gain, theta, P, laws)

    tuned, fixed = run(FIRST_P), run(0.0)  # with P = 0 the estimate never moves
    light, heavy = (wanted_response(model, A_m, cancel, r) for model in models)
    wanted = np.where(before, light, heavy)
    return Experiment(r, v, truth, pole, wanted, tuned, fixed, loop_poles(truth, tuned.laws))


def loop_poles(truth: Array, laws: Array) -> Array:
    """The roots of AR + BS, a row for each sample."""
    (a1, a2, b1, b2), (rho, s0, s1, _) = truth.T, laws.T
    terms = a1 + rho + b1 * s0, a2 + a1 * rho + b2 * s0 + b1 * s1, a2 * rho + b2 * s1
    return poles_of(np.column_stack(terms))
