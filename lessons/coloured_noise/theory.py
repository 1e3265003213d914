"""What can be said of a system with coloured noise before any data are drawn."""

import numpy as np

import rid_core as rid
from lessons.kit import Array

_DELAY = np.exp(-2j * np.pi * np.arange(512) / 512)
"""q⁻¹ round the circle, at more points than the lab's pulse responses take samples to die away."""
_ROUNDING = 1e-9
"""A setting on the edge of a region counts as outside it, however its decimals round."""


def rls_limit(system: rid.Model, noise: float) -> Array:
    """The (a, b) to which RLS tends, when the input is white with variance 1.

    The limit solves the normal equations with expectations in place of averages. For independent
    white u and e, an expected product is the mean over all frequencies of the products of the two
    signals' responses to u, plus that of their responses to e.
    """
    a, b, c = (np.asarray(each) for each in (system.a, system.b, system.c))
    A, C = (np.polyval([*each[::-1], 1], _DELAY) for each in (a, c))
    first = _DELAY ** np.asarray(system.nk)
    y = np.array([first * np.polyval(b[::-1], _DELAY), noise * C]) / A
    u = np.array([first, 0 * first])
    columns = [-y * _DELAY ** (i + 1) for i in range(len(a))]
    columns += [u * _DELAY**i for i in range(len(b))]
    phi = np.reshape(columns, (len(columns), -1))
    return np.linalg.solve((phi.conj() @ phi.T).real, (phi.conj() @ y.ravel()).real)


def real_part(c: Array, frequencies: Array) -> Array:
    """Re(1/C) − ½. ELS's guarantee needs it to be positive at every frequency."""
    with np.errstate(all="ignore"):
        return (1 / np.polyval([*c[::-1], 1], np.exp(-1j * np.asarray(frequencies)))).real - 0.5


def guaranteed(c: Array) -> bool:
    """Whether 1/C − ½ is strictly positive real, for a C with two coefficients."""
    return bool(np.abs(c).sum() < 1 - _ROUNDING)


def invertible(c: Array) -> bool:
    """Whether e can be recovered from Ce, which needs the roots of C inside the unit circle."""
    return bool(abs(c[0]) - 1 + _ROUNDING < c[1] < 1 - _ROUNDING)
