"""Pole placement: the controller of least degree with AR + BS = A₀Aₘ."""

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, series
from ..errors import InputError, doubt
from .feedback import Controller, polynomials
from .model import Model
from .stability import is_stable


def pole_placement(
    model: Model,
    desired: ArrayLike,
    observer: ArrayLike | None = None,
    cancel_zeros: bool = False,
    integral: bool = False,
) -> Controller:
    """Design the controller of least degree that gives the loop the poles that you choose.

    It solves AR + BS = A₀Aₘ, and chooses T so that the steady-state gain from r to y is 1. Poles
    that are not given go to the origin.

    Parameters
    ----------
    model : Model
        The plant. It must have one input, and a delay of at least one sample.
    desired : array_like
        Aₘ, in falling powers of q, from a leading 1. For a list of poles, pass ``np.poly(poles)``.
    observer : array_like, optional
        A₀, in the same form. T cancels its roots, so they do not show in the response to r.
    cancel_zeros : bool, default False
        Whether R cancels the plant's zeros. They then become poles of the loop too.
    integral : bool, default False
        Whether R has a root at 1. The output of a stable loop then reaches a constant reference,
        even with a wrong model or a constant disturbance. The loop gains a pole, which
        ``observer`` can place. At the origin, that pole makes the loop less tolerant of errors.

    Returns
    -------
    Controller
        The polynomials R, S and T.

    Raises
    ------
    InputError
        If A and B have a common factor, or B has a zero at 1. Also if a chosen pole or a cancelled
        zero is not inside the unit circle.

    Warns
    -----
    AccuracyWarning
        If a pole and a zero of the plant nearly cancel.

    See Also
    --------
    closed_loop, lqr

    Examples
    --------
    Move a slow pole from 0.9 to 0.5, so that each sample halves the distance to the reference:

    >>> import rid_core as rid
    >>> plant = rid.Model(a=[-0.9], b=[2])
    >>> controller = rid.pole_placement(plant, desired=[1, -0.5])
    >>> rid.closed_loop(plant, controller, [8] * 4).y.round(6)
    array([0., 4., 6., 7.])

    If the true gain is 20% higher, only integral action brings the output to the reference:

    >>> true = rid.Model(a=[-0.9], b=[2.4])
    >>> for integral in (False, True):
    ...     controller = rid.pole_placement(plant, [1, -0.64], integral=integral)
    ...     print(rid.closed_loop(true, controller, [10] * 100).y[-1].round(2))
    10.49
    10.0
    """
    A, B = polynomials(model)
    B, n = np.trim_zeros(B, "f"), len(A) - 1
    wanted = _stable("desired", desired)
    hidden = np.ones(1) if observer is None else _stable("observer", observer)
    _refuse_common_factor(A, B)
    if abs(B.sum()) <= 1e-14 * np.abs(B).sum():
        raise InputError("B has a zero at 1, so no steady input holds the output at a reference")
    cancelled, kept = (B / B[0], B[:1]) if cancel_zeros else (np.ones(1), B)
    worst = np.abs(np.roots(cancelled)).max(initial=0)
    if worst >= 1 - 1e-9 or not is_stable(cancelled):
        raise InputError(
            f"B has a zero of modulus {worst:.4g}. Cancelling it would make u unstable; "
            "use cancel_zeros=False"
        )
    spare = len(cancelled) - 1
    # The design treats R's integrator as a part of the plant, which raises the degree of S by one.
    integrator = np.array([1.0, -1.0] if integral else [1.0])
    A = np.convolve(A, integrator)
    order = len(A) - 1
    product = _up_to(np.convolve(_up_to(wanted, n - spare), hidden), n + order - 1 - spare)
    length = len(product) - order
    # The unknowns are R's free factor and then S, with B scaled so that units do not matter.
    system, scale = np.zeros((len(product), len(product))), np.abs(kept).max()
    for j in range(length):
        system[j : j + order + 1, j] = A
    for j in range(order):
        end = len(product) - (order - 1 - j)
        system[end - len(kept) : end, length + j] = kept / scale
    solution = np.linalg.solve(system, product)
    R = np.convolve(np.convolve(solution[:length], cancelled), integrator)
    T = _up_to(hidden, len(R) - 1) * wanted.sum() / kept.sum()
    return Controller(R, solution[length:] / scale, T)


def _up_to(polynomial: Array, degree: int) -> Array:
    """With as many roots at the origin as it takes."""
    return np.pad(polynomial, (0, max(0, degree + 1 - len(polynomial))))


def _stable(name: str, value: ArrayLike) -> Array:
    polynomial = series(name, np.atleast_1d(value), gaps=False)
    if polynomial[0] != 1:
        raise InputError(
            f"{name} starts with {polynomial[0]:g}; it must be a polynomial's coefficients, from a "
            "leading 1. For a list of poles, pass np.poly(poles)."
        )
    worst = np.abs(np.roots(polynomial)).max(initial=0)
    if worst >= 1 - 1e-12 or not is_stable(polynomial):
        raise InputError(f"{name} has a root of modulus {worst:.4g}; all must be below 1")
    return polynomial


def _refuse_common_factor(A: Array, B: Array) -> None:
    """A repeated root is found only roughly, so each polynomial is tried at the other's roots."""
    for one, other in ((A, B), (B, A)):
        for root in np.roots(one):
            if abs(np.polyval(other, root)) <= 1e-13 * np.polyval(np.abs(other), abs(root)):
                raise InputError(
                    f"A and B have a common factor, at {np.real_if_close(root, 1e9):.4g}. "
                    "No controller can move that pole; cancel it from the model."
                )
    poles = np.roots(A)[:, None]
    if (np.abs(poles - np.roots(B)) < 1e-4 * np.abs(1 - np.abs(poles))).any():
        doubt(["A pole and a zero nearly cancel, so the controller is wild. Lower the orders."])
