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
    """Ru = Tr − Sy, in falling powers of q. S and T get leading zeros, up to R's length."""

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
    """The result of ``closed_loop``."""

    y: Array
    u: Array
    """What reaches the plant, with the dither."""
    poles: Array
    """The roots of AR + BS."""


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
    """From rest, for a reference ``r`` (N,). ``dither`` is added to the controller's output.

    The noise is that of ``Model.simulate``. With ``runs``, the signals have a run axis in front.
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
