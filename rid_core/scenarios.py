"""Seeded simulations of y = φᵀθ + e, with parameters that stay, jump or drift.

Each random ingredient has a stream of its own, drawn at unit size and then scaled. So a change
of noise level rescales the same noise, and only the seed draws new noise.
"""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, number, numbers, option, series, whole
from .errors import InputError

CHANGES = ("constant", "jump", "ramp", "wave", "walk")


@dataclass(frozen=True, eq=False)
class Scenario:
    """Simulated data and the truth behind it. Repeated runs put a run axis in front of each."""

    phi: Array
    """(N, n)"""
    y: Array
    """(N,)"""
    theta: Array
    """(N, n), the true parameters at each sample."""


def stream(seed: int, name: str) -> np.random.Generator:
    """The generator for one named ingredient of the simulation with this seed."""
    return np.random.default_rng([whole("seed", seed, 0), zlib.crc32(name.encode())])


def parameter_path(
    theta: ArrayLike, samples: int, *, change: str = "constant", by: ArrayLike = 1.0, seed: int = 0
) -> Array:
    """True parameters (samples, n) that start at ``theta`` and move ``by`` a scalar or a vector.

    ``"jump"`` moves at the halfway sample, ``"ramp"`` evenly over the run, and ``"wave"`` through
    two periods of that amplitude. ``"walk"`` takes random steps with that standard deviation.
    """
    start = series("theta", theta, gaps=False)
    t = np.arange(whole("samples", samples, 1))[:, None]
    size = numbers("by", by)
    if size.shape not in ((), start.shape):
        raise InputError(f"by has shape {size.shape}; it must be a scalar or {start.shape}")
    if option("change", change, CHANGES) == "walk":
        steps = stream(seed, "drift").standard_normal((samples, len(start)))
        return start + size * (np.cumsum(steps, axis=0) - steps)
    profile = {
        "constant": 0 * t,
        "jump": t >= samples // 2,
        "ramp": t / max(samples - 1, 1),
        "wave": np.sin(4 * np.pi * t / samples),
    }[change]
    return start + size * profile


def simulate(
    phi: ArrayLike, theta: ArrayLike, *, noise: float, seed: int = 0, runs: int | None = None
) -> Scenario:
    """Measure φᵀθ with white Gaussian noise whose standard deviation is ``noise``.

    ``theta`` is (n,) or a path (N, n). With ``runs``, each run gets noise of its own, the first
    run's being that of a single simulation, and ``phi`` and ``theta`` may have a run axis too.
    """
    regressors, truth = numbers("phi", phi), numbers("theta", theta)
    shape = regressors.shape[-2:]
    if runs is not None:
        shape = (whole("runs", runs, 1), *shape)
    try:
        if regressors.ndim < 2 or truth.shape[-1:] != shape[-1:]:
            raise ValueError
        regressors, truth = np.broadcast_to(regressors, shape), np.broadcast_to(truth, shape)
    except ValueError:
        raise InputError(
            f"phi has shape {regressors.shape} and theta {truth.shape}; "
            "they must be (N, n), and (n,) or (N, n)"
        ) from None
    e = number("noise", noise, 0, ends="[)") * stream(seed, "noise").standard_normal(shape[:-1])
    return Scenario(regressors, np.einsum("...i,...i->...", regressors, truth) + e, truth)
