"""What can be said of a system with coloured noise before any data are drawn."""

import numpy as np

import rid_core as rid
from lessons.kit import Array

_PULSE_SAMPLES = 600
"""Long enough for the pulse responses of the lab's systems to die away."""
_ROUNDING = 1e-9
"""A setting on the edge of a region counts as outside it, however its decimals round."""


def rls_limit(system: rid.Model, noise: float) -> Array:
    """The (a, b) to which RLS tends, when the input is white with variance 1.

    The limit solves the normal equations with expectations in place of averages. For independent
    white u and e, an expected product is a sum of products along their two pulse responses. So
    least squares on those two responses has just these normal equations.
    """
    na, nb = np.size(system.a), np.asarray(system.b).size
    pulse = np.eye(1, _PULSE_SAMPLES, na + nb)[0]
    from_noise = rid.Model(a=system.a, b=np.r_[1, system.c], nk=0).simulate(noise * pulse)
    y, u = np.r_[system.simulate(pulse), from_noise], np.r_[pulse, 0 * pulse]
    rows = rid.arx(y=y, u=u, na=na, nb=nb, nk=system.nk)
    return rid.least_squares(rows.phi, rows.y).theta


def real_part(c: Array, frequencies: Array) -> Array:
    """Re(1/C) − ½. ELS's guarantee needs it to be positive at every frequency."""
    return rid.Model(a=c, b=[1], nk=0).frequency_response(frequencies).real - 0.5


def guaranteed(c: Array) -> bool:
    """Whether 1/C − ½ is strictly positive real, for a C with two coefficients."""
    return bool(np.abs(c).sum() < 1 - _ROUNDING)


def invertible(c: Array) -> bool:
    """Whether e can be recovered from Ce, which needs the roots of C inside the unit circle."""
    return bool(np.abs(rid.Model(a=c).poles).max() < 1 - _ROUNDING)
