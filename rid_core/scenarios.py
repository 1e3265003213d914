"""Seeded simulations of y = φᵀθ + e, with parameters that stay, jump or drift.

Each random part, such as the noise or the drift, has its own stream of random numbers. These are
drawn at unit size and then scaled. So another noise level rescales the same noise, and only
another seed draws new noise.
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
    """The result of ``simulate``: simulated data, and the true parameters behind them.

    With ``runs``, each array has the run as a further, first axis.

    Attributes
    ----------
    phi : ndarray, shape (N, n)
        The regressors.
    y : ndarray, shape (N,)
        The outputs, with their noise.
    theta : ndarray, shape (N, n)
        The true parameters at each sample.

    Examples
    --------
    >>> import rid_core as rid
    >>> data = rid.scenarios.simulate([[1, 0], [1, 1]], [2, 3], noise=0)
    >>> data.y
    array([2., 5.])
    >>> data.theta
    array([[2., 3.],
           [2., 3.]])
    """

    phi: Array
    y: Array
    theta: Array


def stream(seed: int, name: str) -> np.random.Generator:
    """Make the random generator for one named part of a simulation.

    Parameters
    ----------
    seed : int
        The simulation's seed, 0 or more.
    name : str
        The part, such as "noise". Different names give independent streams.

    Returns
    -------
    numpy.random.Generator
        A new generator. The same seed and name always give the same numbers.

    Examples
    --------
    >>> import rid_core as rid
    >>> first = rid.scenarios.stream(1, "noise").random()
    >>> first == rid.scenarios.stream(1, "noise").random()
    True
    >>> first == rid.scenarios.stream(1, "input").random()
    False
    """
    return np.random.default_rng([whole("seed", seed, 0), zlib.crc32(name.encode())])


def parameter_path(
    theta: ArrayLike, samples: int, *, change: str = "constant", by: ArrayLike = 1.0, seed: int = 0
) -> Array:
    """Make true parameters that change over time.

    Parameters
    ----------
    theta : array_like, shape (n,)
        The parameters at the start.
    samples : int
        The number of samples, N.
    change : {"constant", "jump", "ramp", "wave", "walk"}, default "constant"
        "jump" moves at the halfway sample, and "ramp" moves evenly over the run. "wave" follows
        two periods of a sine. "walk" takes a Gaussian step at each sample.
    by : float or array_like, shape (n,), default 1
        The size of the jump or ramp, the wave's amplitude, or the standard deviation of a step.
    seed : int, default 0
        The seed of the walk.

    Returns
    -------
    ndarray, shape (N, n)
        The parameters at each sample.

    See Also
    --------
    simulate

    Examples
    --------
    >>> import rid_core as rid
    >>> rid.scenarios.parameter_path([1], 4, change="jump", by=2)[:, 0]
    array([1., 1., 3., 3.])
    >>> rid.scenarios.parameter_path([1], 5, change="ramp", by=2)[:, 0]
    array([1. , 1.5, 2. , 2.5, 3. ])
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
    """Simulate the measurements y = φᵀθ + e, where e is white Gaussian noise.

    Parameters
    ----------
    phi : array_like, shape (N, n)
        The regressors. With ``runs``, the shape may also be (runs, N, n).
    theta : array_like, shape (n,) or (N, n)
        The true parameters. With ``runs``, the shape may also be (runs, N, n).
    noise : float
        The standard deviation of e.
    seed : int, default 0
        The same seed gives the same noise.
    runs : int, optional
        The number of repeated runs, each with its own noise. The first has the noise of a single
        simulation.

    Returns
    -------
    Scenario
        The data, and the true parameters at each sample.

    See Also
    --------
    parameter_path
    rid_core.Model.simulate : Simulates a dynamic model.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> data = rid.scenarios.simulate(np.ones((10_000, 1)), [3], noise=0.5, seed=0)
    >>> print(data.y.mean().round(1), data.y.std().round(1))
    3.0 0.5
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
