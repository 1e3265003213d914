"""The gradient methods, which keep no matrix P and cost O(n) a sample.

With the prediction error ε = y − φᵀθ̂, each one takes a step along the regressor:

    Kaczmarz                   θ̂(t) = θ̂ + φε/(φᵀφ)
    projection                 θ̂(t) = θ̂ + γφε/(α + φᵀφ)
    stochastic approximation   θ̂(t) = θ̂ + φε/Σφᵀφ
    LMS                        θ̂(t) = θ̂ + γφε

All four have the form θ̂ + γφε/d, so they share one loop. For complex signals, the step is along
the conjugate of φ.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number
from ..loops import compiled
from .base.estimator import Estimator
from .base.recursion import BoundLoop, Memory, checked_guess, first_estimate
from .kernels.run_statistics import COUNT, ENERGY, watch_step

_SHORT = 1e-8
"""A φᵀφ this far below its mean so far is a regressor that can throw the estimate."""


@compiled
def _loop(
    gamma: float, alpha: float, normalised: bool, cumulative: bool,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, energy: Array,
) -> int:  # fmt: skip
    n = len(theta)
    for t in range(len(y)):
        error, complete = y[t], y[t] == y[t]
        length = size = 0.0
        for i in range(n):
            error -= phi[t, i] * theta[i]
            complete &= phi[t, i] == phi[t, i]
            length += (phi[t, i] * phi[t, i].conjugate()).real
        errors[t] = error
        if complete:
            d = (energy[0].real if cumulative else alpha) + (length if normalised else 0.0)
            energy[0], jump = d, 0.0 if normalised and not cumulative else -1.0
            ledger[ENERGY] += length
            if jump == 0 and 0 < d * (ledger[COUNT] + 1) < _SHORT * ledger[ENERGY]:
                for i in range(n):
                    size += abs(theta[i]) ** 2
                jump = gamma * abs(error) * math.sqrt(length / size) / d
            watch_step(ledger, abs(y[t]), abs(error), 0.0 if normalised else gamma * length, jump)
            for i in range(n):
                K[t, i] = gamma * phi[t, i].conjugate() / d if d > 0 else 0.0
                theta[i] += K[t, i] * error
        finite = True
        for i in range(n):
            thetas[t, i] = theta[i]
            finite &= theta[i] - theta[i] == 0
        if not finite:
            return t
    return -1


@dataclass(frozen=True, kw_only=True, eq=False)
class _GradientEstimator(Estimator):
    theta0: ArrayLike | None = None
    _family = "gradient"

    def __post_init__(self) -> None:
        self._set(theta0=checked_guess(self.theta0))

    def _memory(self, n: int) -> Memory:
        return first_estimate(self.theta0, n), np.zeros(1)

    def _complex_loop(self, n: int) -> BoundLoop:
        return self._loop(n, 0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Kaczmarz(_GradientEstimator):
    """Kaczmarz's method: the smallest change of θ̂ that fits the newest sample exactly.

    If φ is zero, θ̂ stays as it is. Otherwise::

        θ̂(t) = θ̂ + φ(y − φᵀθ̂)/(φᵀφ)

    Parameters
    ----------
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.

    See Also
    --------
    Projection : The same step, made less sensitive to noise.

    Examples
    --------
    Without noise, n orthogonal regressors give the exact θ, which here is (3, 1):

    >>> import rid_core as rid
    >>> rid.Kaczmarz().run([[1, 1], [1, -1]], [4, 2]).theta
    array([[2., 2.],
           [3., 1.]])
    """

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, 1.0, 0.0, True, False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection(_GradientEstimator):
    """The projection algorithm, also known as normalised LMS.

    It is Kaczmarz's step, scaled by γ and damped by α::

        θ̂(t) = θ̂ + γφ(y − φᵀθ̂)/(α + φᵀφ)

    Parameters
    ----------
    gamma : float, default 1
        The step size γ, in (0, 2). A smaller one learns more slowly, and is less noisy.
    alpha : float, default 0
        The damping α ≥ 0. It keeps a very short regressor from causing a very long step.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.

    See Also
    --------
    Kaczmarz, LMS

    Examples
    --------
    With γ = 0.5, each sample removes half of the error, whatever the size of φ. Here θ is 8:

    >>> import rid_core as rid
    >>> rid.Projection(gamma=0.5).run([[1], [10], [2]], [8, 80, 16]).theta[:, 0]
    array([4., 6., 7.])
    """

    gamma: float = 1.0
    alpha: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            gamma=number("gamma", self.gamma, 0, 2), alpha=number("alpha", self.alpha, 0, ends="[)")
        )

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, self.gamma, self.alpha, True, False)


@dataclass(frozen=True, kw_only=True, eq=False)
class StochasticApproximation(_GradientEstimator):
    """A gradient method whose step shrinks as data arrive.

    The sum runs over all samples so far, including the newest::

        θ̂(t) = θ̂ + φ(y − φᵀθ̂)/Σφᵀφ

    Parameters
    ----------
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.

    See Also
    --------
    LMS, recursive_mean

    Examples
    --------
    With φ = 1 the step is 1/t, so the estimate is the running mean:

    >>> import rid_core as rid
    >>> rid.StochasticApproximation().run([[1]] * 3, [2, 4, 9]).theta[:, 0]
    array([2., 3., 5.])
    """

    _family = "cumulative gradient"

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, 1.0, 0.0, True, True)


@dataclass(frozen=True, kw_only=True, eq=False)
class LMS(_GradientEstimator):
    """Least mean squares: a gradient method with a fixed step size.

    The step is not normalised, so a good γ depends on the size of φ::

        θ̂(t) = θ̂ + γφ(y − φᵀθ̂)

    Parameters
    ----------
    gamma : float, default 0.01
        The step size γ > 0. If γφᵀφ is often above 2, the estimate can diverge.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.

    See Also
    --------
    Projection : The normalised form, whose γ does not depend on the size of φ.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> phi = np.random.default_rng(0).normal(size=(200, 2))
    >>> y = phi @ [2.0, -1.0]
    >>> rid.LMS(gamma=0.1).run(phi, y).theta[-1].round(3)
    array([ 2., -1.])
    """

    gamma: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(gamma=number("gamma", self.gamma, 0))

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return partial(_loop, self.gamma, 1.0, False, False)
