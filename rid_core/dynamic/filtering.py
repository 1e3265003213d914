"""A rational filter in q⁻¹. SciPy has one, and would add 60 MB to every process that runs a lab."""

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, read_only
from ..loops import compiled


@compiled
def _loop(b: Array, a: Array, x: Array, y: Array, delays: Array) -> None:
    runs, last = x.shape[1], len(b) - 1
    for t in range(len(x)):
        for run in range(runs):
            y[t, run] = delays[0, run] + b[0] * x[t, run]
        for i in range(last):
            for run in range(runs):
                delays[i, run] = delays[i + 1, run] + x[t, run] * b[i + 1] - y[t, run] * a[i + 1]


def filtered(numerator: ArrayLike, denominator: ArrayLike, signal: ArrayLike) -> Array:
    """Along the last axis, from rest. The denominator starts with 1."""
    b, a, x = (np.asarray(each, float) for each in (numerator, denominator, signal))
    both = np.zeros((2, max(len(b), len(a))))
    both[0, : len(b)], both[1, : len(a)] = b, a
    if not x.size:
        return x.copy()
    # With time first, the runs advance side by side, and none waits for its own last sample.
    columns = read_only(np.ascontiguousarray(x.reshape(-1, x.shape[-1]).T))
    y = np.empty(columns.shape)
    with np.errstate(all="ignore"):
        _loop(both[0], both[1], columns, y, np.zeros((len(both[0]), len(y[0]))))
    return np.ascontiguousarray(y.T).reshape(x.shape)
