"""A linear controller, and a model that runs under it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number, numbers, read_only, whole
from ..errors import DivergenceWarning, InputError, warn
from ..scenarios import stream
from .filtering import filtered
from .model import Model


@dataclass(frozen=True, eq=False)
class Controller:
    """The linear controller Ru = Tr − Sy, where r is the reference.

    The polynomials are in falling powers of q. They are kept as the attributes ``R``, ``S`` and
    ``T``, divided by R's first coefficient. S and T get leading zeros, up to R's length.

    Parameters
    ----------
    R : float or array_like, default 1
        The polynomial that acts on the input u.
    S : float or array_like, default 0
        The polynomial that acts on the output y.
    T : float or array_like, default 1
        The polynomial that acts on the reference r.

    Raises
    ------
    InputError
        If S or T has a higher degree than R, because u would then depend on the future.

    See Also
    --------
    pole_placement, closed_loop

    Examples
    --------
    ``Controller(S=k)`` is u = r − ky. Here is an integrator, u(t) = u(t−1) + 0.2(r(t−1) − y(t−1)):

    >>> import rid_core as rid
    >>> rid.Controller(R=[1, -1], S=0.2, T=0.2)
    Controller(R=array([ 1., -1.]), S=array([0. , 0.2]), T=array([0. , 0.2]))
    """

    R: Array
    S: Array
    T: Array

    def __init__(self, R: ArrayLike = 1.0, S: ArrayLike = 0.0, T: ArrayLike = 1.0) -> None:
        given = {"R": R, "S": S, "T": T}
        arrays = {name: np.atleast_1d(numbers(name, value)) for name, value in given.items()}
        if any(array.ndim > 1 for array in arrays.values()) or not arrays["R"].any():
            raise InputError("R, S and T must be flat lists of coefficients, and R not zero")
        arrays = {name: np.trim_zeros(array, "f") for name, array in arrays.items()}
        for name, array in arrays.items():
            if (short := len(arrays["R"]) - len(array)) < 0:
                raise InputError(f"{name} has a higher degree than R, so u would need the future")
            object.__setattr__(self, name, read_only(np.pad(array / arrays["R"][0], (short, 0))))


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """The result of ``closed_loop``.

    Attributes
    ----------
    y : ndarray, shape (N,) or (runs, N)
        The plant's output.
    u : ndarray, shape (N,) or (runs, N)
        The input that reaches the plant, including the dither.
    poles : complex ndarray
        The poles of the loop, which are the roots of AR + BS.

    Examples
    --------
    The feedback u = r − 1.5y moves an unstable pole from 2 to 0.5:

    >>> import rid_core as rid
    >>> loop = rid.closed_loop(rid.Model(a=[-2], b=[1]), rid.Controller(S=1.5), [1, 1, 1])
    >>> loop.poles.real, loop.y, loop.u
    (array([0.5]), array([0. , 1. , 1.5]), array([ 1.  , -0.5 , -1.25]))
    """

    y: Array
    u: Array
    poles: Array


def closed_loop(
    model: Model,
    controller: Controller,
    r: ArrayLike,
    *,
    dither: ArrayLike = 0.0,
    noise: float = 0.0,
    seed: int = 0,
    runs: int | None = None,
) -> ClosedLoop:
    """Simulate a plant under a controller, starting from rest.

    With the dither d, the loop is::

        Ay = Bu + Ce,   R(u − d) = Tr − Sy

    Parameters
    ----------
    model : Model
        The plant. It must have one input, and a delay of at least one sample.
    controller : Controller
        The controller.
    r : array_like, shape (N,)
        The reference. With ``runs``, the shape may also be (runs, N).
    dither : float or array_like, shape (N,), default 0
        A signal that is added to the controller's output. With ``runs``, it may be (runs, N).
    noise : float, default 0
        The standard deviation of the white Gaussian noise e.
    seed : int, default 0
        The same seed gives the same noise.
    runs : int, optional
        The number of repeated runs, each with its own noise.

    Returns
    -------
    ClosedLoop
        The output, the input and the poles.

    Warns
    -----
    DivergenceWarning
        If the loop is unstable and its output overflows.

    See Also
    --------
    pole_placement

    Examples
    --------
    A controller with an integrator brings the output to the reference:

    >>> import rid_core as rid
    >>> plant, controller = rid.Model(a=[-0.5], b=[1]), rid.Controller(R=[1, -1], S=0.1, T=0.1)
    >>> loop = rid.closed_loop(plant, controller, [4] * 100)
    >>> print(loop.y[-1].round(3), loop.u[-1].round(3))
    4.0 2.0
    """
    A, B = polynomials(model)
    if not isinstance(controller, Controller):
        raise InputError("controller must be a Controller, such as pole_placement gives")
    reference, added = numbers("r", r), numbers("dither", dither)
    shape = (*([] if runs is None else [whole("runs", runs, 1)]), *reference.shape[-1:])
    fitting = (shape, shape[-1:])
    if (
        not reference.size
        or not reference.ndim
        or reference.shape not in fitting
        or added.shape not in (*fitting, ())
    ):
        raise InputError(
            f"r has shape {reference.shape} and dither {added.shape}; they must be (N,), or "
            "(runs, N) with runs"
        )
    e = number("noise", noise, 0, ends="[)") * stream(seed, "noise").standard_normal(shape)
    R, S, T, C = controller.R, controller.S, controller.T, np.r_[1, model.c]
    loop = np.convolve(A, R) + np.convolve(B, S)

    def through(first: Array, second: Array, signal: Array) -> Array:
        return filtered(np.convolve(first, second), loop, np.broadcast_to(signal, shape))

    with np.errstate(all="ignore"):
        y = through(B, T, reference) + through(B, R, added) + through(C, R, e)
        u = through(A, T, reference) + through(A, R, added) - through(C, S, e)
    if not np.isfinite(y).all():
        warn(DivergenceWarning, ["The loop is unstable, and its signals overflowed."])
    return ClosedLoop(y, u, np.roots(loop).astype(complex))


def polynomials(model: Model) -> tuple[Array, Array]:
    """A and B of one length, so that they read in falling powers of q, or rising ones of q⁻¹."""
    if not isinstance(model, Model):
        raise InputError(f"model must be a Model, not {type(model).__name__}")
    if len(model._numerators) != 1:
        raise InputError(f"the model has {len(model._numerators)} inputs; a loop needs one")
    A, B = (np.trim_zeros(each, "b") for each in (np.r_[1, model.a], model._delayed[0]))
    if not B.size:
        raise InputError("B is zero, so the input has no effect")
    if B[0]:
        raise InputError("nk is 0, so y would need the u that it decides; it must be at least 1")
    length = max(len(A), len(B))
    return np.pad(A, (0, length - len(A))), np.pad(B, (0, length - len(B)))
