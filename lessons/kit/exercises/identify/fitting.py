"""The estimates with which draws are screened and a wrong model is explained.

None depends on a default of the library, because a new default must not change the plant that a
saved draw stands for.
"""

import numpy as np

import rid_core as rid

from ...numbers import Array
from .plant import Orders, Plant, filtered

_PASSES = 4


def least_squares(orders: Orders, u: Array, y: Array) -> Plant:
    return _solved(orders, u, y, y)


def instrumental(orders: Orders, u: Array, y: Array) -> Plant:
    """The instruments come from the least-squares model's output, as on /your-data."""
    first = least_squares(orders, u, y)
    return _solved(orders, u, y, first.output(u)) if first.model.stable else first


def extended(orders: Orders, u: Array, y: Array) -> Plant:
    """The last estimate of ELS with one coefficient in C, from the start that /your-data uses."""
    na, nb, delay = orders
    els = rid.ELS(na=na, nb=nb, nc=1, nk=delay, forgetting=1.0, p0=1e6)
    theta = els.run(y=y, u=u).theta[-1].tolist()
    return Plant(tuple(theta[:na]), tuple(theta[na:-1]), delay)


def closest(orders: Orders, u: Array, clean: Array) -> Plant:
    """The model of these orders whose free run follows an output without noise best.

    This is the Steiglitz–McBride iteration, which ends very near that minimum.
    """
    found = least_squares(orders, u, clean)
    for _ in range(_PASSES):
        if found.a and found.model.stable:
            found = least_squares(orders, *(filtered((1,), found.a, x) for x in (u, clean)))
    return found


def _solved(orders: Orders, u: Array, y: Array, instrument: Array) -> Plant:
    start = max(orders.na, orders.oldest_input)

    def rows(output: Array) -> Array:
        outputs = [-output[start - lag : len(y) - lag] for lag in range(1, orders.na + 1)]
        lags = range(orders.delay, orders.oldest_input + 1)
        return np.array(outputs + [u[start - lag : len(y) - lag] for lag in lags])

    z = rows(instrument)
    theta = np.linalg.lstsq(z @ rows(y).T, z @ y[start:], rcond=1e-12)[0].tolist()
    return Plant(tuple(theta[: orders.na]), tuple(theta[orders.na :]), orders.delay)
