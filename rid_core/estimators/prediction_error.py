"""The recursive prediction-error method, for the model A(q)y = B(q)/F(q) u + C(q)/D(q) e.

It is RLS with ψ, the gradient of the prediction ŷ with respect to θ, in the place of φ. So each
sample makes one Gauss–Newton step:

    K    = Pψ/(λ + ψᵀPψ)
    θ̂(t) = θ̂ + K(y − ŷ)
    P(t) = (P − KψᵀP)/λ

The loop, with the filters that give ŷ and ψ, is in ``kernels/predictor.py``.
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
    """The recursive prediction-error method, for A(q)y = B(q)/F(q) u + C(q)/D(q) e.

    It estimates θ = (a, b, c, d, f) from a record of y and u. Each input has its own B and F. With
    ψ as the gradient of the prediction ŷ with respect to θ::

        K = Pψ/(λ + ψᵀPψ),   θ̂(t) = θ̂ + K(y − ŷ),   P(t) = (P − KψᵀP)/λ

    A step that would make C or F unstable is halved until it does not. The method can end in a
    local minimum, so check that its errors are white.

    Parameters
    ----------
    na : int, default 0
        The number of coefficients a, which multiply past outputs.
    nb : int or sequence of int, default 0
        The number of coefficients b: one number for all inputs, or one for each.
    nc, nd : int, default 0
        The number of coefficients in C and in D, which shape the noise.
    nf : int or sequence of int, default 0
        The number of coefficients in F: one number for all inputs, or one for each. ``nb`` and
        ``nf`` make an output-error model. With ``nc`` and ``nd`` too, it is a Box–Jenkins model.
    nk : int or sequence of int, default 1
        The delay in samples: one number for all inputs, or one for each.
    forgetting : float, default 1
        The forgetting factor λ, in (0, 1]. With 1, nothing is forgotten.
    start_forgetting : float, default 0.9
        A factor in (0, 1] on the first λ. It moves 1% of the way to 1 at each sample, so that the
        gradients from the first, poor estimates fade. An ARX model has exact gradients, and does
        not use it.
    p0 : float or array_like, shape (n,) or (n, n), default 1000
        The first P: a number times I, a diagonal, or a positive definite matrix.
    theta0 : array_like, shape (n,), optional
        The first estimate. It is zero if left out.
    max_trace : float, optional
        P is scaled back whenever its trace would exceed this. That stops windup.

    See Also
    --------
    ELS : A simpler method for ARMAX models.

    Examples
    --------
    Fit an output-error model, in which white noise is added to the plant's output. θ is (b, f):

    >>> import numpy as np
    >>> import rid_core as rid
    >>> u = rid.input_signal("prbs", 2000)
    >>> y = rid.Model(a=[-0.8], b=[1]).simulate(u)
    >>> y += np.random.default_rng(0).normal(scale=0.3, size=2000)
    >>> rid.RPEM(nb=1, nf=1).run(y=y, u=u).theta[-1].round(1)
    array([ 1. , -0.8])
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
        """Turn an estimate into the equivalent ``Model``, which has one common denominator.

        For one input, that model is ADF y = BD u + CF e.

        Parameters
        ----------
        theta : array_like, shape (n,)
            An estimate (a, b, c, d, f). For several inputs, ``nb`` must have a number for each.
        noise : bool, default True
            If false, C and D are left out, so that the model has only the plant's poles.

        Returns
        -------
        Model
            The model with the polynomials multiplied out.

        Examples
        --------
        The output-error model y = (B/F)u + e is the same as Fy = Bu + Fe:

        >>> import rid_core as rid
        >>> model = rid.RPEM(nb=1, nf=1).model([2, -0.8])
        >>> model.a, model.b, model.c
        (array([-0.8]), array([2.]), array([-0.8]))
        """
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
        """Give the gradient ψ that a fresh run on this record uses at each sample.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measured output.
        u : array_like, shape (N,) or (N, inputs), optional
            The input. Leave it out for a model that has none.

        Returns
        -------
        ndarray, shape (N, n)
            One row for each sample.

        Examples
        --------
        For an ARX model, the gradient is the regressor (−y(t−1), u(t−1)):

        >>> import rid_core as rid
        >>> rid.RPEM(na=1, nb=1).gradients(y=[1, 2, 3], u=[4, 5, 6])[1:]
        array([[-1.,  4.],
               [-2.,  5.]])
        """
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
