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
from .filtering import filtered
from .history import advance, empty_past, remember, taps
from .orders import Orders, PerInput, per_input, record
from .stability import is_stable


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
    """A(q)y = B(q)u + C(q)e. ``a`` and ``c`` leave out their leading 1.

    For several inputs, ``b`` is a list of lists and ``nk`` may have a delay for each.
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
        """From an estimate θ = (a, b, c). For several inputs, ``nb`` has a number for each."""
        values = series("theta", theta, gaps=False)
        orders = Orders.checked(na, nb, nc, nk, np.size(nb))
        if len(values) != orders.count:
            raise InputError(f"theta has {len(values)} values; these orders need {orders.count}")
        a, *b, c = np.split(values, np.cumsum([orders.na, *orders.nb]))
        return cls(a=a, b=b[0] if len(b) == 1 else b, c=c, nk=nk)

    @cached_property
    def theta(self) -> Array:
        """(a, b, c), in the estimators' order."""
        return read_only(np.concatenate([self.a, *self._numerators, self.c]))

    @property
    def poles(self) -> Array:
        return np.roots(np.r_[1, self.a]).astype(complex)

    @property
    def stable(self) -> bool:
        """False also for a pole on the unit circle: an integrator, or an undamped oscillation."""
        return is_stable(np.r_[1, self.a])

    @property
    def gain(self) -> Any:
        """The steady output for a steady input of 1, B(1)/A(1): one for each input, if several."""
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

    def transfer_function(self, dt: float = 1) -> Any:
        """B/A with its delay, as a ``scipy.signal.dlti``: a list of them for several inputs."""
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
        """y (N,), from rest. ``u`` is (N,) or (N, inputs); without one, give ``samples``.

        With ``runs`` the result is (runs, N), and ``u`` may have a run axis in front too.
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
        """(N,), each sample predicted from the measurements before it; NaN where those lack."""
        return self.free_run(y=y, u=u, start=len(series("y", y)))

    def free_run(self, *, y: ArrayLike, u: ArrayLike | None = None, start: int = 0) -> Array:
        """(N,), the output from the input alone, with measured outputs used only before ``start``.

        After a gap in the input, it starts again from measured outputs.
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
        """(samples,), or (samples, inputs) for several: the response to a unit step at t = 0."""
        step = np.ones(whole("samples", samples, 1))
        return self._side_by_side([self._filter(numerator, step) for numerator in self._delayed])

    def frequency_response(self, frequencies: ArrayLike) -> Array:
        """B/A at frequencies in radians a sample: complex, and shaped like the step response."""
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
