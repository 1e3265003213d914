"""From a record of inputs and outputs to a regression on their past."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, misaligned
from ..errors import InputError, doubt
from .orders import Orders, PerInput, record, records


@dataclass(frozen=True, eq=False)
class Regression:
    """The result of ``arx`` or ``arx_many``.

    From ``arx_many``, ``phi`` and ``y`` have the run as a further, first axis.

    Attributes
    ----------
    phi : ndarray, shape (rows, n)
        The regressors: −y(t−1), …, −y(t−na), then each input's u(t−nk), …, u(t−nk−nb+1), and last
        a 1 if there is an intercept.
    y : ndarray, shape (rows,)
        The outputs y(t).
    t : ndarray of int, shape (rows,)
        Each row's place in the record, counted from 0.
    names : tuple of str
        The parameters' names: a1, a2, …, b1, …. With several inputs they are b1_u1, …, b1_u2, ….

    Examples
    --------
    >>> import rid_core as rid
    >>> rows = rid.arx(y=[1, 2, 3], u=[4, 5, 6], na=1, nb=1)
    >>> rows.names, rows.t.tolist(), rows.y
    (('a1', 'b1'), [1, 2], array([2., 3.]))
    >>> rows.phi
    array([[-1.,  4.],
           [-2.,  5.]])
    """

    phi: Array
    y: Array
    t: Array
    names: tuple[str, ...]


def arx(
    *,
    y: ArrayLike,
    u: ArrayLike | None = None,
    na: int = 0,
    nb: PerInput = 0,
    nk: PerInput = 1,
    intercept: bool = False,
) -> Regression:
    """Turn a record of y and u into the regression of an ARX model.

    With θ = (a, b), the model is::

        y(t) = −a₁y(t−1) − … + b₁u(t−nk) + b₂u(t−nk−1) + … + e(t)

    ``na=0`` gives an FIR model, and leaving out ``u`` gives an AR model. The first samples lack a
    past, and get no row. A NaN stays in every row that uses it, so a gap never shifts the lags.

    Parameters
    ----------
    y : array_like, shape (N,)
        The measured output.
    u : array_like, shape (N,) or (N, inputs), optional
        The input. Leave it out for a model that has none.
    na : int, default 0
        The number of coefficients a, which multiply past outputs.
    nb : int or sequence of int, default 0
        The number of coefficients b: one number for all inputs, or one for each.
    nk : int or sequence of int, default 1
        The delay in samples: one number for all inputs, or one for each.
    intercept : bool, default False
        Whether to add a last column of ones, for a constant offset.

    Returns
    -------
    Regression
        Its ``phi`` and ``y`` are ready for an estimator's ``run``, or for ``least_squares``.

    See Also
    --------
    arx_many, Model.from_theta

    Examples
    --------
    >>> import rid_core as rid
    >>> u = rid.input_signal("prbs", 500)
    >>> y = rid.Model(a=[-1.5, 0.7], b=[1, 0.5]).simulate(u, noise=0.1, seed=0)
    >>> rows = rid.arx(y=y, u=u, na=2, nb=2)
    >>> rid.RLS().run(rows.phi, rows.y).theta[-1].round(1)
    array([-1.5,  0.7,  1. ,  0.5])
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
    """Do what ``arx`` does, for each of several runs.

    Parameters
    ----------
    y : array_like, shape (runs, N)
        The output of each run.
    u : array_like, shape (runs, N) or (runs, N, inputs), optional
        The input of each run. Leave it out for a model that has none.
    na : int, default 0
        The number of coefficients a, which multiply past outputs.
    nb : int or sequence of int, default 0
        The number of coefficients b: one number for all inputs, or one for each.
    nk : int or sequence of int, default 1
        The delay in samples: one number for all inputs, or one for each.
    intercept : bool, default False
        Whether to add a last column of ones, for a constant offset.

    Returns
    -------
    Regression
        Its ``phi`` (runs, rows, n) and ``y`` (runs, rows) are ready for ``run_many``.

    See Also
    --------
    arx

    Examples
    --------
    >>> import rid_core as rid
    >>> y = rid.Model(a=[-0.8]).simulate(samples=500, noise=1, seed=0, runs=20)
    >>> rows = rid.arx_many(y=y, na=1)
    >>> rows.phi.shape
    (20, 499, 1)
    >>> rid.RLS().run_many(rows.phi, rows.y).theta[:, -1].mean(axis=0).round(1)
    array([-0.8])
    """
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
