"""How far a one-pole model's free run is from a plant's, for a white input of variance 1.

The plant is a sum of modes, each a weight r and a pole p, whose answer to a pulse is r, rp, rp², …
The model's is b, −bf, bf², … The miss, as a mean square, is the sum of the squared differences.
"""

from functools import lru_cache

import numpy as np

from lessons.kit import Array

Modes = tuple[tuple[float, float], ...]
_LEVELS = np.array([0.03, 0.15, 0.35, 0.45, 0.7, 1.3])
"""From the lowest point, at 0, to the miss of a model that predicts nothing, at 1."""


def miss(modes: Modes, b: Array | float, f: Array | float) -> Array:
    power = sum(r * s / (1 - p * q) for r, p in modes for s, q in modes)
    return np.asarray(power - 2 * b * _overlap(modes, f) + b**2 / (1 - f**2))


def best_b(modes: Modes, f: Array) -> Array:
    return _overlap(modes, f) * (1 - f**2)


def valleys(modes: Modes) -> Array:
    """A row (b, f) for each local minimum, with the lowest first."""
    f = np.arange(-999, 1000) / 1000
    b = best_b(modes, f)
    floor = miss(modes, b, f)
    at = 1 + np.flatnonzero((floor[1:-1] < floor[:-2]) & (floor[1:-1] <= floor[2:]))
    return np.column_stack([b, f])[at[np.argsort(floor[at])]]


@lru_cache(maxsize=4)
def contours(modes: Modes) -> tuple[Array, Array]:
    """The f and b along closed curves of equal miss, with a NaN after each."""
    f = np.tanh(np.linspace(-3.6, 3.6, 289))
    centre = best_b(modes, f)
    floor = miss(modes, centre, f)
    curves = []
    for level in floor.min() + _LEVELS * (miss(modes, 0.0, 0.0) - floor.min()):
        # At each f the miss is a parabola in b, which meets the level on both sides of the floor.
        inside = np.flatnonzero(floor < level)
        for at in np.split(inside, 1 + np.flatnonzero(np.diff(inside) > 1)):
            reach = np.sqrt((level - floor[at]) * (1 - f[at] ** 2))
            there, back = f[at] + 1j * (centre[at] + reach), f[at] + 1j * (centre[at] - reach)
            curves += [there, back[::-1], there[:1], np.array([complex(np.nan, np.nan)])]
    points = np.concatenate(curves)
    return points.real, points.imag


def _overlap(modes: Modes, f: Array | float) -> Array:
    return np.asarray(sum(r / (1 + f * p) for r, p in modes))
