"""The plant of the text and the lab: a battery pack's heater, under a proportional controller."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

import rid_core as rid
from lessons.kit import Array

A, B = -0.9, 0.5
TRUTH = np.array([A, B])
SAMPLES, RUNS = 400, 40
P0 = 100.0
TIMES = np.arange(SAMPLES + 1)
"""Sample 0 has no past, and only fills the first regressor."""
SWITCH = SAMPLES // 2
"""The first sample at which the second gain acts."""


def pole(gain: float) -> float:
    return -A - B * gain


@lru_cache(maxsize=2)
def unit_dither(seed: int) -> Array:
    """(RUNS, SAMPLES + 1), white and of variance 1."""
    return rid.input_signal("white", len(TIMES), seed=seed, runs=RUNS)


def records(
    gains: tuple[float, float],
    *,
    r: ArrayLike = 0.0,
    dither: ArrayLike = 0.0,
    colour: float = 0.0,
    noise: float = 1.0,
    seed: int = 1,
) -> rid.ClosedLoop:
    """``RUNS`` runs of u = k(r − y) + d, with one gain before ``SWITCH`` and one from then on."""
    plant, reference = rid.Model(a=[A], b=[B], c=[colour]), np.broadcast_to(r, TIMES.shape)

    def under(gain: float, added: ArrayLike) -> rid.ClosedLoop:
        law = rid.Controller(S=gain, T=gain)
        return rid.closed_loop(
            plant, law, reference, dither=added, noise=noise, seed=seed, runs=RUNS
        )

    first, second = gains
    loop = under(first, dither)
    if first == second:
        return loop
    # A Controller cannot change. Until the switch, add what makes the second act as the first.
    difference = (first - second) * (reference - loop.y) * (TIMES < SWITCH)
    return under(second, difference + np.asarray(dither))


def last_estimates(loop: rid.ClosedLoop, guess: ArrayLike = 0.0) -> Array:
    """(RUNS, 2), where RLS ends in each run. Its normal equations skip the way there."""
    columns = np.stack([-loop.y[:, :-1], loop.u[:, :-1]], axis=1)
    R = columns @ columns.transpose(0, 2, 1) + np.eye(2) / P0
    right = columns @ loop.y[:, 1:, None] + np.reshape(guess, (-1, 1)) / P0
    return np.linalg.solve(R, right)[..., 0]


def extra_variance(y: Array, undithered: Array) -> float:
    """The variance that the dither adds to y, as a fraction of that which the noise causes."""
    return float(np.mean((y - undithered) ** 2) / undithered.var(axis=0, ddof=1).mean())


def relative_miss(b: Array) -> float:
    """The root-mean-square error of some estimates of b, as a fraction of b."""
    return float(np.sqrt(np.mean((b / B - 1) ** 2)))
