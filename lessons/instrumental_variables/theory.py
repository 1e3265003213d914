"""Where each method tends, and how strong an instrument is, before any data are drawn.

A signal is held as its frequency responses to the white command and to the white noise. The
expected product of two signals is then the inner product of those responses.
"""

from dataclasses import dataclass

import numpy as np

from lessons.kit import Array, Settings

from .experiment import POLE, SAMPLES

WEAK = 10
"""The rule of thumb: an instrument is weak if Nρ² is below this."""
_POINTS = 256
"""More frequencies than the lab's pulse responses take samples to die away."""
_DELAY = np.exp(-2j * np.pi * np.arange(_POINTS) / _POINTS)


@dataclass(frozen=True)
class Theory:
    rls: Array
    """The limit of θ̂."""
    riv: Array | None
    """None for a weak instrument, whose limit says nothing about a record of this length."""
    strength: float
    """Nρ²"""


def theory(s: Settings) -> Theory:
    u, y = _signals(s)
    choice = np.array([s.delay if s.instrument == "delayed" else s.pole])
    strength = float(SAMPLES * correlations(s, choice)[0] ** 2)
    phi = np.array([-_DELAY * y, _DELAY * u])
    z = np.array([-_candidates(s, u, choice)[0], _DELAY * u])
    return Theory(_limit(phi, phi, y), _limit(z, phi, y) if strength >= WEAK else None, strength)


def correlations(s: Settings, choices: Array) -> Array:
    """|ρ| for each delay or pole: the instrument's correlation with y(t − 1).

    What u(t − 1) explains is first taken out of both, since that is an instrument already.
    """
    u, y = _signals(s)
    shared = _DELAY * u

    def rest(signal: Array) -> Array:
        share = _expected(signal, shared) / _expected(shared, shared)
        return signal - share[..., None, None] * shared

    z, phi = rest(_candidates(s, u, choices)), rest(_DELAY * y)
    return np.abs(_expected(z, phi)) / np.sqrt(_expected(z, z) * _expected(phi, phi))


def _signals(s: Settings) -> tuple[Array, Array]:
    y = np.array([_DELAY, s.noise * (1 + s.c1 * _DELAY)]) / (1 - (POLE - s.feedback) * _DELAY)
    return np.array([[1], [0]]) - s.feedback * y, y


def _candidates(s: Settings, u: Array, choices: Array) -> Array:
    each = choices[:, None, None]
    return u * (_DELAY**each if s.instrument == "delayed" else _DELAY**2 / (1 - each * _DELAY))


def _expected(first: Array, second: Array) -> Array:
    return np.asarray((first * second.conj()).real.sum(axis=(-2, -1)) / _POINTS)


def _limit(z: Array, phi: Array, y: Array) -> Array:
    return np.linalg.solve(_expected(z[:, None], phi), _expected(z, y))
