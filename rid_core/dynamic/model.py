"""A model with known coefficients: its simulation, predictions, poles and responses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number, numbers, read_only, series, whole
from ..errors import InputError, doubt
from ..loops import compiled
from ..scenarios import stream
from .continuous import discretised
from .filtering import filtered
from .history import advance, empty_past, remember, taps
from .orders import Orders, PerInput, per_input, record
from .stability import is_stable, stable_roots


@compiled
def _predict(
    free_from: int, theta: Array, taps: Array, past: Array, row: Array,
    u: Array, y: Array, predictions: Array,
) -> None:  # fmt: skip
    for t in range(len(y)):
        advance(past, taps, u, t, row)
        prediction, complete = 0.0, True
        for j in range(len(theta)):
            prediction += row[0, j] * theta[j]
            complete &= not math.isnan(row[0, j])
        if t >= free_from and complete:
            if not math.isfinite(prediction):  # a runaway must not pass for a gap, and restart
                for rest in range(t, len(y)):
                    predictions[rest] = math.inf
                return
            remember(past, prediction, 0.0)
        else:
            remember(past, y[t], y[t] - prediction)
        predictions[t] = prediction


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """A linear model with known coefficients, A(q)y = B(q)u + C(q)e.

    The signs and orders are MATLAB's::

        y(t) + a₁y(t−1) + … = b₁u(t−nk) + b₂u(t−nk−1) + … + e(t) + c₁e(t−1) + …

    Parameters
    ----------
    a : array_like, shape (na,), optional
        The coefficients of A, without its leading 1.
    b : array_like, shape (nb,), optional
        The coefficients of B. For several inputs, give a list with one such list for each.
    c : array_like, shape (nc,), optional
        The coefficients of C, without its leading 1.
    nk : int or sequence of int, default 1
        The delay in samples: one number for all inputs, or one for each.

    Raises
    ------
    InputError
        If ``a``, ``b`` and ``c`` are all empty.

    See Also
    --------
    arx, ELS, RPEM : Lead from data to the coefficients.

    Examples
    --------
    The model y(t) = 0.5 y(t−1) + u(t−1):

    >>> import rid_core as rid
    >>> model = rid.Model(a=[-0.5], b=[1])
    >>> model.poles.real, model.stable, model.gain
    (array([0.5]), True, 2.0)
    """

    a: ArrayLike = ()
    b: ArrayLike | Sequence[ArrayLike] = ()
    c: ArrayLike = ()
    nk: PerInput = 1

    def __post_init__(self) -> None:
        b: Any = self.b
        several = isinstance(b, Sequence | np.ndarray) and np.iterable(b) and any(map(np.ndim, b))
        numerators = tuple(_coefficients("b", part) for part in (b if several else [b]))
        object.__setattr__(self, "a", _coefficients("a", self.a))
        object.__setattr__(self, "b", numerators if several else numerators[0])
        object.__setattr__(self, "c", _coefficients("c", self.c))
        self._orders  # noqa: B018 (checks them)

    @classmethod
    def from_theta(
        cls, theta: ArrayLike, *, na: int = 0, nb: PerInput = 0, nc: int = 0, nk: PerInput = 1
    ) -> Self:
        """Make a model from an estimate θ = (a, b, c).

        Parameters
        ----------
        theta : array_like, shape (n,)
            The coefficients, in the estimators' order.
        na : int, default 0
            The number of coefficients a.
        nb : int or sequence of int, default 0
            The number of coefficients b. For several inputs, give a number for each.
        nc : int, default 0
            The number of coefficients c.
        nk : int or sequence of int, default 1
            The delay in samples: one number for all inputs, or one for each.

        Returns
        -------
        Model
            The model with these coefficients.

        Examples
        --------
        >>> import rid_core as rid
        >>> model = rid.Model.from_theta([-1.5, 0.7, 2], na=2, nb=1)
        >>> model.a, model.b
        (array([-1.5,  0.7]), array([2.]))
        """
        values = series("theta", theta, gaps=False)
        orders = Orders.checked(na, nb, nc, nk, np.size(nb))
        if len(values) != orders.count:
            raise InputError(f"theta has {len(values)} values; these orders need {orders.count}")
        a, *b, c = np.split(values, np.cumsum([orders.na, *orders.nb]))
        return cls(a=a, b=b[0] if len(b) == 1 else b, c=c, nk=nk)

    @classmethod
    def from_continuous(cls, num: ArrayLike, den: ArrayLike, dt: float, delay: float = 0.0) -> Self:
        """Sample G(s) = exp(−delay·s)·num(s)/den(s), with the input held between samples.

        This is the zero-order hold. At the sampling instants, the model is exact.

        Parameters
        ----------
        num, den : array_like
            The coefficients, in falling powers of s.
        dt : float
            The sample time, in seconds.
        delay : float, default 0
            The dead time, in seconds. If it is not a whole number of samples, B gets one more
            coefficient.

        Returns
        -------
        Model
            The sampled model.

        Raises
        ------
        InputError
            If ``num`` has a higher degree than ``den``.

        See Also
        --------
        time_constants, fit_process

        Examples
        --------
        G(s) = 2·exp(−3s)/(5s + 1), sampled once a second:

        >>> import rid_core as rid
        >>> model = rid.Model.from_continuous([2], [5, 1], dt=1, delay=3)
        >>> model.a.round(3), model.b.round(3), model.nk
        (array([-0.819]), array([0.363]), 4)
        """
        a, b, nk = discretised(num, den, dt, delay)
        return cls(a=a, b=b, nk=nk)

    @cached_property
    def theta(self) -> Array:
        """The coefficients (a, b, c) in the estimators' order, shape (n,)."""
        return read_only(np.concatenate([self.a, *self._numerators, self.c]))

    @property
    def poles(self) -> Array:
        """The roots of A, as complex numbers, shape (na,)."""
        return np.roots(np.r_[1, self.a]).astype(complex)

    @property
    def stable(self) -> bool:
        """Whether all poles lie inside the unit circle. A pole on the circle makes it false."""
        return is_stable(np.r_[1, self.a])

    @property
    def gain(self) -> Any:
        """The steady-state gain B(1)/A(1): a float, or shape (inputs,) for several inputs.

        It is not finite for an integrator. Any other model that never settles gives an
        ``AccuracyWarning``. A model with no input raises ``InputError``.
        """
        if not self._numerators:
            raise InputError("the model has no input, and so no gain")
        below = math.fsum(np.r_[1, self.a])
        integrates = abs(below) <= 4 * np.finfo(float).eps * np.abs(self.a).sum()
        if np.abs(self.poles).max(initial=0) > 1 + 1e-6:
            doubt(["The model is unstable, so its output never settles at this gain."])
        elif not (integrates or self.stable):
            doubt(["A pole is on the unit circle, so the output never settles at this gain."])
        with np.errstate(all="ignore"):
            gains = np.array(list(map(math.fsum, self._numerators))) / (
                0.0 if integrates else below
            )
        return float(gains[0]) if len(gains) == 1 else gains

    def time_constants(self, dt: float = 1) -> Array:
        """Compute the time constants of the stable poles, −dt/ln|p|, longest first.

        Each is the time in which that pole's part of a response shrinks by the factor e. A complex
        pair gives the same value twice, and a pole at the origin gives 0.

        Parameters
        ----------
        dt : float, default 1
            The sample time. The result has its unit.

        Returns
        -------
        ndarray, shape (stable poles,)
            The time constants. A pole on or outside the unit circle has none.

        Examples
        --------
        >>> import rid_core as rid
        >>> model = rid.Model.from_continuous([1], [10, 7, 1], dt=0.1)
        >>> model.time_constants(0.1).round(6)
        array([5., 2.])
        """
        sizes = np.sort(np.abs(stable_roots(np.r_[1, self.a])))[::-1]
        with np.errstate(divide="ignore"):
            return -number("dt", dt, 0) / np.log(sizes)

    def transfer_function(self, dt: float = 1) -> Any:
        """Convert B/A, with its delay, to SciPy's form.

        Parameters
        ----------
        dt : float, default 1
            The sampling interval.

        Returns
        -------
        scipy.signal.dlti, or a list with one for each of several inputs
            For python-control, pass its ``num``, ``den`` and ``dt`` to ``control.tf``.

        Examples
        --------
        With a delay of two samples, the transfer function is 3/(z² − 0.5z):

        >>> import rid_core as rid
        >>> system = rid.Model(a=[-0.5], b=[3], nk=2).transfer_function(dt=0.1)
        >>> system.num, system.den, system.dt
        (array([3.]), array([ 1. , -0.5,  0. ]), 0.1)
        """
        from scipy.signal import dlti

        if not self._numerators:
            raise InputError("the model has no input, and so no transfer function")
        systems = []
        for delayed in self._delayed:
            both = np.zeros((2, max(len(delayed) - 1, np.size(self.a) + 1)))
            both[0, : len(delayed) - 1], both[1, : np.size(self.a) + 1] = (
                delayed[:-1],
                np.r_[1, self.a],
            )
            system = dlti([1], both[1], dt=number("dt", dt, 0))
            # Set afterwards, since SciPy would drop leading coefficients below 1e-14.
            system.num = np.trim_zeros(both[0], "f") if both[0].any() else [0.0]
            systems.append(system)
        return systems[0] if len(systems) == 1 else systems

    def simulate(
        self,
        u: ArrayLike | None = None,
        *,
        samples: int | None = None,
        noise: float = 0.0,
        seed: int = 0,
        runs: int | None = None,
    ) -> Array:
        """Simulate the output, starting from rest.

        Parameters
        ----------
        u : array_like, shape (N,) or (N, inputs), optional
            The input, which is zero if left out. With ``runs``, it may have the run as a further,
            first axis.
        samples : int, optional
            The number of samples, N. It is needed and used only if ``u`` is left out.
        noise : float, default 0
            The standard deviation of the white Gaussian noise e.
        seed : int, default 0
            The same seed gives the same noise.
        runs : int, optional
            The number of repeated runs, each with its own noise.

        Returns
        -------
        ndarray, shape (N,) or (runs, N)
            The output y.

        See Also
        --------
        input_signal

        Examples
        --------
        The response to a pulse:

        >>> import rid_core as rid
        >>> rid.Model(a=[-0.5], b=[8]).simulate([1, 0, 0, 0, 0])
        array([0., 8., 4., 2., 1.])
        """
        inputs = self._inputs(u, samples, runs)
        shape = inputs.shape[-2:-1] if runs is None else (runs, inputs.shape[-2])
        e = number("noise", noise, 0, ends="[)") * stream(seed, "noise").standard_normal(shape)
        y = self._filter(np.r_[1, self.c], e)
        with np.errstate(all="ignore"):
            for i, numerator in enumerate(self._delayed):
                y += self._filter(numerator, inputs[..., i])
        return y

    def predict(self, *, y: ArrayLike, u: ArrayLike | None = None) -> Array:
        """Predict each output one step ahead, from the measured outputs before it.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measured output.
        u : array_like, shape (N,) or (N, inputs), optional
            The input. Leave it out for a model that has none.

        Returns
        -------
        ndarray, shape (N,)
            The predictions. One that needs a missing output or input is NaN.

        See Also
        --------
        free_run

        Examples
        --------
        Each prediction is half of the last measurement, plus the last input:

        >>> import rid_core as rid
        >>> rid.Model(a=[-0.5], b=[1]).predict(y=[8, 6, 2, 0], u=[1, 1, 1, 1])
        array([nan,  5.,  4.,  2.])
        """
        return self.free_run(y=y, u=u, start=len(series("y", y)))

    def free_run(self, *, y: ArrayLike, u: ArrayLike | None = None, start: int = 0) -> Array:
        """Compute the output from the input alone, feeding back the model's own outputs.

        This is a harder test of a model than ``predict``. Measured outputs are used only to get
        started: before ``start``, at the beginning of the record, and after a gap in the input.

        Parameters
        ----------
        y : array_like, shape (N,)
            The measured output.
        u : array_like, shape (N,) or (N, inputs), optional
            The input. Leave it out for a model that has none.
        start : int, default 0
            The sample at which the free run begins. Earlier ones are predicted one step ahead.

        Returns
        -------
        ndarray, shape (N,)
            The model's output. It is NaN where the past is incomplete, and infinite from an
            overflow on.

        See Also
        --------
        predict, rid_core.diagnostics.fit_percent

        Examples
        --------
        Only the first measurement, 8, has any effect:

        >>> import rid_core as rid
        >>> rid.Model(a=[-0.5], b=[1]).free_run(y=[8, 6, 2, 0], u=[1, 1, 1, 1])
        array([ nan, 5.  , 3.5 , 2.75])
        """
        outputs, inputs = record(y, u)
        orders, predictions = self._orders, np.empty(len(outputs))
        if not orders.nb:
            inputs = inputs[:, :0]
        self._check_inputs(inputs.shape[1])
        scratch = taps(orders), empty_past(orders), np.empty((1, orders.count))
        inputs = read_only(np.ascontiguousarray(inputs))
        with np.errstate(all="ignore"):
            _predict(whole("start", start, 0), self.theta, *scratch, inputs, outputs, predictions)
        return predictions

    def step_response(self, samples: int) -> Array:
        """Compute the response to a unit step at t = 0, from rest and without noise.

        Parameters
        ----------
        samples : int
            The number of samples.

        Returns
        -------
        ndarray, shape (samples,), or (samples, inputs) for several inputs
            The output at t = 0, 1, ….

        Examples
        --------
        >>> import rid_core as rid
        >>> rid.Model(a=[-0.5], b=[1]).step_response(4)
        array([0.  , 1.  , 1.5 , 1.75])
        """
        step = np.ones(whole("samples", samples, 1))
        return self._side_by_side([self._filter(numerator, step) for numerator in self._delayed])

    def frequency_response(self, frequencies: ArrayLike) -> Array:
        """Evaluate B/A, with its delay, at q = exp(iω).

        Parameters
        ----------
        frequencies : array_like, shape (m,)
            The frequencies ω, in radians a sample. π is the Nyquist frequency.

        Returns
        -------
        complex ndarray, shape (m,), or (m, inputs) for several inputs
            Its size is the gain at each frequency, and its angle is the phase.

        Examples
        --------
        >>> import numpy as np
        >>> import rid_core as rid
        >>> response = rid.Model(a=[-0.5], b=[3]).frequency_response([0, np.pi])
        >>> np.abs(response).round(6)
        array([6., 2.])
        """
        delay = np.exp(-1j * series("frequencies", frequencies, gaps=False))
        with np.errstate(all="ignore"):
            denominator = np.polyval(np.r_[1, self.a][::-1], delay)
            return self._side_by_side(
                [np.polyval(numerator[::-1], delay) / denominator for numerator in self._delayed]
            )

    @property
    def _numerators(self) -> tuple[Any, ...]:
        b: Any = self.b
        return b if isinstance(b, tuple) else (b,) * bool(len(b))

    @cached_property
    def _orders(self) -> Orders:
        nb = [len(numerator) for numerator in self._numerators]
        per_input("nk", self.nk, len(nb) or np.size(self.nk))
        return Orders.checked(np.size(self.a), nb, np.size(self.c), self.nk, len(nb))

    @property
    def _delayed(self) -> list[Array]:
        pairs = zip(self._orders.nk, self._numerators, strict=True)
        return [np.r_[np.zeros(nk), numerator, 0] for nk, numerator in pairs]

    def _filter(self, numerator: Array, signal: Array) -> Array:
        return filtered(numerator, np.r_[1, self.a], signal)

    def _inputs(self, u: ArrayLike | None, samples: int | None, runs: int | None) -> Array:
        count = len(self._numerators)
        if runs is not None:
            whole("runs", runs, 1)
        if u is None:
            return np.zeros((whole("samples", samples, 1), count))
        inputs = numbers("u", u)
        given = inputs.shape
        if inputs.ndim == 1 or (count <= 1 and runs and inputs.ndim == 2 and len(inputs) == runs):
            inputs = inputs[..., None]
        if inputs.ndim < 2 or inputs.shape[:-2] not in ((), (runs,)) or not inputs.size:
            raise InputError(f"u has shape {given}; it must be (N,) or (N, inputs), for each run")
        if count:
            self._check_inputs(inputs.shape[-1])
        return inputs

    def _check_inputs(self, given: int) -> None:
        if given != len(self._numerators):
            raise InputError(f"u has {given} inputs and the model has {len(self._numerators)}")

    @staticmethod
    def _side_by_side(responses: list[Array]) -> Array:
        if not responses:
            raise InputError("the model has no input, so it has no response to one")
        return responses[0] if len(responses) == 1 else np.column_stack(responses)


def _coefficients(name: str, value: Any) -> Array:
    array = np.atleast_1d(numbers(name, value))
    if array.ndim > 1:
        raise InputError(f"{name} has shape {array.shape}; it must be a flat list of coefficients")
    return read_only(array.copy())
