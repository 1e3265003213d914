"""The settings that all forms of RLS share. Each form minimises, after N samples,

Σ λ^(N−s) (y(s) − φ(s)ᵀθ)² + λ^N (θ − θ₀)ᵀP₀⁻¹(θ − θ₀).
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, complete_rows, covariance, number, option, regression, square
from ..batch import least_squares
from .base import Estimator, Memory, checked_guess, first_estimate
from .results import State

PRECISIONS: dict[str, type[np.floating[Any]]] = {"double": np.float64, "single": np.float32}


@dataclass(frozen=True, kw_only=True, eq=False)
class ForgettingEstimator(Estimator):
    forgetting: float = 1.0
    p0: ArrayLike = 1e3
    theta0: ArrayLike | None = None
    precision: str = "double"

    def __post_init__(self) -> None:
        self._set(
            forgetting=number("forgetting", self.forgetting, 0, 1, "(]"),
            p0=self._checked_p0(),
            theta0=checked_guess(self.theta0),
            precision=option("precision", self.precision, PRECISIONS),
        )

    def start_from_batch(self, phi: ArrayLike, y: ArrayLike) -> State:
        """The state that least squares on these rows gives, with no prior in it."""
        regressors, outputs = regression(phi, y)
        keep = complete_rows(regressors, outputs)
        ages = keep.sum() - np.cumsum(keep)
        root = np.sqrt(self.forgetting) ** ages
        fit = least_squares(regressors * root[:, None], outputs * root)
        return self._state(self._from_prior(fit.theta, fit.P))

    @abstractmethod
    def _from_prior(self, theta: Array, P: Array) -> Memory:
        """The memory that stands for this θ̂ and P."""

    def _checked_p0(self) -> ArrayLike:
        p0 = covariance("p0", self.p0)
        return p0 if p0.ndim else float(p0)

    def _memory(self, n: int) -> Memory:
        return self._from_prior(first_estimate(self.theta0, n), square("p0", self.p0, n))

    @property
    def _dtype(self) -> type[np.floating[Any]]:
        return PRECISIONS[self.precision]
