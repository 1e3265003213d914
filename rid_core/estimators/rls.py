"""Recursive least squares in covariance form.

K = Pφ/(λ + φᵀPφ),   θ̂(t) = θ̂ + Kε,   P(t) = (P − KφᵀP)/λ.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, numbers, read_only, regression, square
from ..errors import InputError
from . import rls_loops, streaming, wide
from .base import Loop, first_estimate
from .constrained import Subspace
from .covariance import CovarianceForm
from .results import Runs, State, Trace
from .trust import Cure, Default


@dataclass(frozen=True, kw_only=True, eq=False)
class RLS(CovarianceForm):
    """Recursive least squares with exponential forgetting.

    ``forgetting`` is λ in (0, 1]. ``p0`` (a scalar times I, a diagonal or a matrix) and ``theta0``
    are the prior. ``max_trace`` cures windup: P is scaled back whenever its trace would exceed it.
    ``precision="single"`` does all the arithmetic in float32. With ``constraint=(C, d)``, Cθ̂ = d
    after every sample.
    """

    constraint: tuple[ArrayLike, ArrayLike] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.constraint is not None:
            if not isinstance(self.constraint, tuple | list) or len(self.constraint) != 2:
                raise InputError("constraint must be a pair (C, d), which asks for C @ theta = d")
            C, d = np.atleast_2d(numbers("C", self.constraint[0])), numbers("d", self.constraint[1])
            self._set(constraint=(read_only(C.copy()), read_only(d.copy())))
            Subspace.of(self.constraint, C.shape[-1])

    def step(self, state: State, phi: ArrayLike, y: ArrayLike) -> State:
        rates = self._streaming_rates
        return (rates and streaming.step(rates, state, phi, y)) or super().step(state, phi, y)

    def start_from_batch(self, phi: ArrayLike, y: ArrayLike) -> State:
        if self.constraint is None:
            return super().start_from_batch(phi, y)
        regressors, outputs = regression(phi, y)
        space, free = self._reduced(regressors.shape[1])
        return space.state(free.start_from_batch(*space.rows(regressors, outputs)))

    @cached_property
    def _streaming_rates(self) -> Any:
        return self._rates() if self.constraint is None and self.precision == "double" else None

    def _loop(self, n: int, samples: int) -> Loop:
        if n >= wide.MANY and self.precision == "double":
            return partial(wide.loop, *self._rates())
        return partial(rls_loops.plain, *self._rates(), np.empty(n, self._dtype))

    def _complex_loop(self, n: int) -> Loop:
        if self.precision != "double":
            raise InputError("complex signals need precision='double'")
        return partial(rls_loops.with_complex_numbers, *self._rates(), np.empty(n, np.complex128))

    def _reduced(self, n: int) -> tuple[Subspace, "RLS"]:
        """The same estimator, for the parameters that the constraint leaves free."""
        assert self.constraint is not None
        space = Subspace.of(self.constraint, n)
        theta0, p0 = space.prior(first_estimate(self.theta0, n), square("p0", self.p0, n))
        chosen = self.p0 if isinstance(self.p0, Default) else p0
        free = replace(self, constraint=None, forgetting=1.0, theta0=theta0, p0=chosen)
        free._set(forgetting=self.forgetting, _cures=self._cures & ~Cure.OTHER_FORM)
        return space, free

    def _first_state(self, n: int) -> State:
        if self.constraint is None:
            return super()._first_state(n)
        space, free = self._reduced(n)
        return space.state(free._first_state(space.free.shape[1]))

    def _trace(
        self,
        phi: Array,
        y: Array,
        n: int,
        start: State | None,
        keep_p: bool,
        streaming: bool = False,
    ) -> Trace:
        if self.constraint is None:
            return super()._trace(phi, y, n, start, keep_p, streaming)
        space, free = self._reduced(n)
        inner = None if start is None else space.inner(start)
        return space.trace(
            free._trace(*space.rows(phi, y), space.free.shape[1], inner, keep_p, streaming)
        )

    def _runs(self, phi: Array, y: Array, n: int) -> Runs:
        if self.constraint is None:
            return super()._runs(phi, y, n)
        space, free = self._reduced(n)
        return space.runs(free._runs(*space.rows(phi, y), space.free.shape[1]))
