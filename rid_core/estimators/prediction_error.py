"""The recursive prediction-error method, for A(q)y = B(q)/F(q) u + C(q)/D(q) e.

It is RLS with the gradient ψ of the prediction in the place of φ: a Gauss–Newton step a sample.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number, series, square, whole
from ..dynamic.model import Model
from ..dynamic.orders import Orders, PerInput, per_input, record
from ..errors import InputError
from .base import minimum, uncertainty
from .base.on_records import RecordEstimator
from .base.recursion import BoundLoop, Memory, first_estimate
from .base.results import State, Trace
from .base.trust import Default
from .kernels import predictor as at
from .kernels.run_statistics import COUNT, new_ledger

_AT_THE_EDGE = (
    "A root of C or F ended on the unit circle, where the steps are cut short, so this is not a "
    "minimum of the errors. Remove any offset or trend, lower the orders, or start from an ARX or "
    "instrumental estimate with theta0 and a small p0."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class RPEM(RecordEstimator):
    """Estimates θ = (a, b, c, d, f) from a record of y and u. Each input has its own B and F.

    ``nb`` and ``nf`` make an output-error model, and with ``nc`` and ``nd`` one of Box and Jenkins.
    A step that would make C or F unstable is halved until it does not.

    The first gradients come from poor estimates. So λ starts at ``start_forgetting`` times
    ``forgetting``, and that factor goes 1% of the way to 1 at each sample. An ARX model's
    gradients are exact, and it gets no such start.
    """

    nd: int = 0
    nf: PerInput = 0
    start_forgetting: float = 0.9
    _family = "prediction error"

    def __post_init__(self) -> None:
        whole("nd", self.nd, 0)
        given = per_input("nf", self.nf, np.size(self.nf))
        super().__post_init__()
        if any(given) and not np.any(self.nb):
            raise InputError(f"nf is {self.nf} but nb is 0; F acts on B's output, so give nb too")
        self._set(
            nf=given if np.ndim(self.nf) else given[0],
            start_forgetting=number("start_forgetting", self.start_forgetting, 0, 1, "(]"),
        )

    def model(self, theta: ArrayLike, *, noise: bool = True) -> Model:
        """The model over one denominator. Without ``noise``, it has only the plant's poles."""
        values = series("theta", theta, gaps=False)
        if len(values) != self._count:
            raise InputError(f"theta has {len(values)} values; these orders need {self._count}")
        a, c, d, *rest = (values[first : first + count] for first, count, _ in self._parts)
        tails = [a, c, d if noise else d[:0], *rest[1::2]]
        A, C, D, *Fs = (np.r_[1, tail] for tail in tails)
        b = [
            _product(B, D, *Fs[:i], *Fs[i + 1 :]) if len(B) else B for i, B in enumerate(rest[::2])
        ]
        return Model(
            a=_product(A, D, *Fs)[1:],
            b=b[0] if len(b) == 1 else b,
            c=_product(C, *Fs)[1:] if noise else (),
            nk=self.nk,
        )

    def gradients(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Array:
        """(N, n), the ψ that a run on these data uses at each sample."""
        outputs, inputs = record(y, u)
        fitted, inputs = self._for(inputs)
        return fitted._pass(outputs, inputs, fitted._memory(fitted._count))[0]

    def _pass(self, y: Array, u: Array, memory: Memory) -> tuple[Array, Array]:
        """The gradients and the errors of a run from this memory."""
        n, samples = self._count, len(y)
        rows, unused = np.full((samples, n), np.nan), np.empty((samples, n))
        errors = np.full(samples, np.nan)
        results = unused, errors, unused, np.empty((0, n, n)), new_ledger(n)
        with np.errstate(all="ignore"):
            self._recording(rows)(self._cast(u), self._cast(y), *results, *memory)
        return rows, errors

    def _record_doubts(self, y: Array, u: Array, trace: Trace) -> list[str]:
        """A prior that was chosen, and still counts, is meant to keep θ̂ from the minimum."""
        if trace.diverged_at is not None or trace.warnings or self._exact:
            return []
        if not isinstance(self.p0, Default) and uncertainty.prior_share(trace.state) > 0.5:
            return []
        return minimum.doubts(self._predictor, y, u, trace, np.atleast_1d(self.forgetting))

    @property
    def _predictor(self) -> minimum.Predictor:
        def held(theta: Array, y: Array, u: Array) -> tuple[Array, Array]:
            _, P, *rest = steady._memory(len(theta))
            return steady._pass(y, u, (theta.copy(), 0 * P, *rest))

        steady = replace(self, forgetting=1.0, theta0=None, max_trace=None)
        return minimum.Predictor(held, self._inverted, self._parts)

    def _inverted(self, theta: Array) -> list[Array]:
        """C and each F: the polynomials that the predictor divides by."""
        parts = self._parts[[1, *range(4, len(self._parts), 2)]]
        return [np.r_[1, theta[first : first + count]] for first, count, _ in parts]

    @property
    def _exact(self) -> bool:
        """Whether it is an ARX model, whose gradients do not depend on the estimate."""
        return self._count == self._orders.count - self.nc

    def _orders_for(self, inputs: int) -> Orders:
        return Orders.checked(self.na, self.nb, self.nc, self.nk, inputs, self.nd)

    @property
    def _count(self) -> int:
        return int(self._parts[:, 1].sum())

    @cached_property
    def _parts(self) -> Array:
        """For A, C, D, and each input's B and F: its place in θ, its count and its first lag."""
        orders = self._orders
        nf = per_input("nf", self.nf, len(orders.nb)) if orders.nb else ()
        counts = [orders.na, *orders.nb, orders.nc, self.nd, *nf]
        lags, inputs = [1, *orders.nk, *[1] * (2 + len(nf))], len(orders.nb)
        parts = np.column_stack([np.cumsum(counts) - counts, counts, lags]).astype(np.int64)
        each = (place for i in range(inputs) for place in (1 + i, inputs + 3 + i))
        return parts[[0, inputs + 1, inputs + 2, *each]]

    def _memory(self, n: int) -> Memory:
        parts, theta = self._parts, first_estimate(self.theta0, n)
        for first, count, _ in parts[[1, *range(4, len(parts), 2)]]:
            if not at.is_stable(theta, first, count, np.empty((2, n))):
                raise InputError(
                    "theta0 makes C or F unstable; their roots must lie inside |q| = 1"
                )
        rows = 2 ** int(parts[:, 1:].sum(axis=1).max()).bit_length()
        past = np.zeros((rows, at.INPUTS + at.EACH * len(self._orders.nb)))
        past[:, at.Y_GAP] = past[:, at.INPUTS + at.U_GAP :: at.EACH] = 1
        haste = np.array([0.0 if self._exact else 1 - self.start_forgetting])
        return theta, square("p0", self.p0, n), past, np.zeros(1, np.int64), haste

    def _doubts(self, state: State) -> list[str]:
        assert state._ledger is not None
        inverted = self._inverted(np.nan_to_num(state.theta))
        largest = max(np.abs(np.roots(each)).max(initial=0) for each in inverted)
        pressed = state._ledger[COUNT] >= 200 and largest > 1 - 0.1 / state._ledger[COUNT]
        return [_AT_THE_EDGE] if pressed else super()._doubts(state)

    def _error_covariance(self, state: State) -> Array | None:
        assert state.P is not None
        noise = uncertainty.from_noise(state, uncertainty.penalty(state) * self._exact) * state.P
        return uncertainty.with_pull(noise, uncertainty.pull(state, chosen=True))

    def _loop(self, n: int, samples: int) -> BoundLoop:
        return self._recording(np.empty((0, n)))

    def _recording(self, rows: Array) -> BoundLoop:
        parts, n = self._parts, rows.shape[1]
        kinds = [
            (at.Y, at.Y_FILTERED, -1, at.Y_GAP),
            (at.E, at.E_FILTERED, 1, at.NO_GAP),
            (at.V, at.V_FILTERED, -1, at.NO_GAP),
        ]
        for i in range(at.INPUTS, at.INPUTS + at.EACH * (len(parts) // 2 - 1), at.EACH):
            kinds += [(i + at.U, i + at.U_FILTERED, 1, i + at.U_GAP)]
            kinds += [(i + at.W, i + at.W_FILTERED, -1, at.NO_GAP)]
        taps = np.empty((n, 5), np.int64)
        for (first, count, lag), kind in zip(parts, kinds, strict=True):
            taps[first : first + count, 0] = lag + np.arange(count)
            taps[first : first + count, 1:] = kind
        scratch = np.empty((1, n)), np.empty((1, n)), np.empty(n), np.empty(n), np.empty((2, n))
        return partial(at.loop, *self._rates(), parts, taps, *scratch, rows)


def _product(*polynomials: Array) -> Array:
    return reduce(np.convolve, polynomials)
