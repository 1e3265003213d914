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
    """The result of ``lqr``."""

    gains: Array
    """(horizon, inputs, states): the best input is u(k) = −gains[k] @ x(k)."""
    S: Array
    """(horizon + 1, states, states): the least cost from step k on is x(k)ᵀS[k]x(k)."""


def lqr(
    A: ArrayLike,
    B: ArrayLike,
    Q: ArrayLike,
    R: ArrayLike,
    *,
    horizon: int,
    final: ArrayLike | None = None,
) -> Regulator:
    """Minimise Σ (xᵀQx + uᵀRu) over ``horizon`` steps of x(k+1) = Ax + Bu.

    The state that is left at the end is weighted by ``final``, which defaults to Q. A scalar
    weight stands for that number times I.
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
