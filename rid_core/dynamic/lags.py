"""From a record of inputs and outputs to a regression on their past."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, misaligned
from ..errors import InputError, doubt
from .orders import Orders, PerInput, record, records


@dataclass(frozen=True, eq=False)
class Regression:
    """The result of ``arx``. From ``arx_many``, ``phi`` and ``y`` have a run axis in front."""

    phi: Array
    """(rows, n): −y(t−1), …, −y(t−na), then each input's u(t−nk), …, u(t−nk−nb+1)."""
    y: Array
    """(rows,)"""
    t: Array
    """(rows,), each row's place in the record, counted from 0."""
    names: tuple[str, ...]
    """a1, a2, …, b1, …; with several inputs, b1_u1, …, b1_u2, …"""


def arx(
    *,
    y: ArrayLike,
    u: ArrayLike | None = None,
    na: int = 0,
    nb: PerInput = 0,
    nk: PerInput = 1,
    intercept: bool = False,
) -> Regression:
    """The regression of an ARX model. ``na=0`` is FIR, and leaving out ``u`` is AR.

    ``u`` is (N,) or (N, inputs). The first rows, which lack a past, are dropped. A NaN stays in
    every row that it belongs to, so a gap never shifts the lags. ``intercept`` adds a last
    column of ones.
    """
    rows = _regression(*record(y, u), na, nb, nk, intercept)
    doubt(misaligned(y=y, u=u))
    return rows


def arx_many(
    *,
    y: ArrayLike,
    u: ArrayLike | None = None,
    na: int = 0,
    nb: PerInput = 0,
    nk: PerInput = 1,
    intercept: bool = False,
) -> Regression:
    """``arx`` for repeated runs, ready for an estimator's ``run_many``."""
    return _regression(*records(y, u), na, nb, nk, intercept)


def _regression(
    y: Array, u: Array, na: int, nb: PerInput, nk: PerInput, intercept: bool
) -> Regression:
    if not isinstance(intercept, bool | np.bool_):
        raise InputError(f"intercept is {intercept!r}; it must be True or False")
    orders = Orders.checked(na, nb, 0, nk, u.shape[-1])
    past, samples = orders.past, y.shape[-1]
    if samples <= past:
        raise InputError(
            f"y has {samples} samples, but these orders look back {past}; "
            f"at least {past + 1} are needed"
        )
    phi = np.empty((*y.shape[:-1], samples - past, orders.count + intercept))
    phi[..., orders.count :] = 1
    for j in range(orders.na):
        phi[..., j] = -y[..., past - j - 1 : samples - j - 1]
    for j, (i, lag) in enumerate(orders.input_lags, orders.na):
        phi[..., j] = u[..., past - lag : samples - lag, i]
    names = orders.names + ("intercept",) * bool(intercept)
    return Regression(phi, y[..., past:].copy(), np.arange(past, samples), names)
