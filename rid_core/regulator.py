"""The linear-quadratic regulator, by dynamic programming from the last step back to the first.

L = (R + BᵀSB)⁻¹BᵀSA,   S ← Q + AᵀS(A − BL).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._validation import Array, covariance, plant, square, whole
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Regulator:
    """The result of ``lqr``.

    Attributes
    ----------
    gains : ndarray, shape (horizon, inputs, states)
        The best input at step k is ``-gains[k] @ x``.
    S : ndarray, shape (horizon + 1, states, states)
        The least cost from step k on is ``x @ S[k] @ x``.

    Examples
    --------
    For x(1) = x + u, the cost x² + u² + x(1)² is least at u = −0.5x, where it is 1.5x²:

    >>> import rid_core as rid
    >>> regulator = rid.lqr(A=1, B=1, Q=1, R=1, horizon=1)
    >>> regulator.gains[0], regulator.S[0]
    (array([[0.5]]), array([[1.5]]))
    """

    gains: Array
    S: Array


def lqr(
    A: ArrayLike,
    B: ArrayLike,
    Q: ArrayLike,
    R: ArrayLike,
    *,
    horizon: int,
    final: ArrayLike | None = None,
) -> Regulator:
    """Design the linear-quadratic regulator for x(k+1) = Ax + Bu, over a finite horizon.

    It minimises Σ (xᵀQx + uᵀRu), plus a cost on the last state. The feedback is u = −Lx, and it is
    found backwards in time, from S = ``final``::

        L = (R + BᵀSB)⁻¹BᵀSA,   S ← Q + AᵀS(A − BL)

    Each weight may be a number (times I), a diagonal or a matrix.

    Parameters
    ----------
    A : array_like, shape (states, states)
        The dynamics.
    B : array_like, shape (states,) or (states, inputs)
        How the input acts.
    Q : float or array_like, shape (states,) or (states, states)
        The weight on the state. It must be positive semidefinite.
    R : float or array_like, shape (inputs,) or (inputs, inputs)
        The weight on the input. It must be positive definite.
    horizon : int
        The number of steps.
    final : float or array_like, shape (states,) or (states, states), optional
        The weight on the last state. It is Q if left out.

    Returns
    -------
    Regulator
        L and S for each step.

    Raises
    ------
    InputError
        If the cost overflows, because A has a growing mode that B cannot reach.

    See Also
    --------
    StateKalman, pole_placement

    Examples
    --------
    Far from the end, the gain is constant. Here it tends to (√5 − 1)/2:

    >>> import rid_core as rid
    >>> rid.lqr(A=1, B=1, Q=1, R=1, horizon=6).gains.ravel().round(3)
    array([0.618, 0.618, 0.618, 0.615, 0.6  , 0.5  ])
    """
    A, B = plant(A, B)
    n, inputs = B.shape
    Q = square("Q", covariance("Q", Q, singular=True), n)
    R = square("R", covariance("R", R), inputs)
    gains, S = np.empty((whole("horizon", horizon, 1), inputs, n)), np.empty((horizon + 1, n, n))
    S[-1] = Q if final is None else square("final", covariance("final", final, singular=True), n)
    with np.errstate(all="ignore"):
        for k in reversed(range(horizon)):
            BS = B.T @ S[k + 1]
            try:
                L = gains[k] = np.linalg.solve(R + BS @ B, BS @ A)
            except np.linalg.LinAlgError:
                raise InputError("R is lost in round-off beside BᵀSB; make R larger") from None
            # The same S as above, written as a sum of positive terms so that round-off keeps it so.
            closed = A - B @ L
            cost = Q + L.T @ R @ L + closed.T @ S[k + 1] @ closed
            S[k] = (cost + cost.T) / 2
            if not np.isfinite(S[k]).all():
                raise InputError(
                    f"the cost overflows {horizon - k} steps before the end: A has a growing mode "
                    "that B cannot reach. Use a shorter horizon."
                )
    return Regulator(gains, S)
