"""A model's structure: its regressors in pieces, its predictions and its equation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array
from lessons.kit.lab.dynamics import difference_equation
from lessons.kit.numbers import latex_number
from rid_core.dynamic.orders import Orders

from .signals import Signals

MAX_PARAMETERS = 50
DIGITS = 6


class _OnRows:
    """A structure whose regressors any estimator can take."""

    names: Any
    rows: Any

    def runs(
        self, signals: Signals, estimator: Any, size: int, keep_p: bool
    ) -> Iterator[tuple[int, Array, rid.Trace]]:
        """The first sample, the regressors and the trace of each piece of the fitted part."""
        state = estimator.start(len(self.names))
        for start, phi in self.rows(signals, size):
            trace = estimator.run(phi, signals.y[start : start + len(phi)], state, keep_p=keep_p)
            state = trace.state
            yield start, phi, trace

    def covariance(self, trace: rid.Trace) -> Array | None:
        """Of the last estimate."""
        errors, P = trace.standard_errors, trace.state.P
        if errors is None or P is None:
            return None
        scale = errors / np.sqrt(np.diag(P))
        return P * np.outer(scale, scale)

    def doubts(self) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True)
class Static(_OnRows):
    """A polynomial in one variable or, with no ``degree``, a constant and a term an input."""

    inputs: int
    degree: int | None = None
    past = 0

    @property
    def names(self) -> list[str]:
        return [
            rf"\theta_{{{i}}}"
            for i in range(1 + (self.inputs if self.degree is None else self.degree))
        ]

    def rows(self, signals: Signals, size: int) -> Iterator[tuple[int, Array]]:
        """The first sample and the regressors of each piece of the fitted part."""
        for start in range(signals.fitted.start, signals.fitted.stop, size):
            yield start, self.phi(signals, slice(start, min(start + size, signals.fitted.stop)))

    def phi(self, signals: Signals, part: slice) -> Array:
        u = signals.u[part]
        if self.degree is None:
            return np.column_stack([np.ones(len(u)), u])
        start, stop = signals.fitted.start, signals.fitted.stop
        x = u[:, 0] if self.inputs else (np.arange(part.start, part.stop) - start) / (stop - start)
        return rid.regressors.polynomial(x, self.degree)

    def predict(self, signals: Signals, theta: Array, part: slice) -> Array:
        starts = range(part.start, part.stop, 50_000)
        pieces = (slice(start, min(start + 50_000, part.stop)) for start in starts)
        return np.concatenate([self.phi(signals, piece) @ theta for piece in pieces])

    def equation(self, theta: Array) -> str:
        if self.degree is None:
            letters = ["", *input_letters(self.inputs)]
        else:
            x = "u" if self.inputs else "x"
            letters = ["", x, *(f"{x}^{{{k}}}" for k in range(2, self.degree + 1))]
        terms = (
            rf"{'-' if value < 0 else '+'} {latex_number(abs(value), DIGITS)}\,{letter}"
            for value, letter in zip(theta, letters, strict=False)
        )
        return "y = " + " ".join(terms).removeprefix("+ ") + " + e"


@dataclass(frozen=True)
class Dynamic(_OnRows):
    """FIR, AR, ARX or ARMAX."""

    inputs: int
    na: int
    nb: tuple[int, ...]
    nc: int
    nk: tuple[int, ...]
    noise_filter: tuple[float, float] = (1.0, 1e3)
    """λ and P₀ of the ELS whose errors stand in for an ARMAX model's noise."""

    @property
    def orders(self) -> dict[str, Any]:
        if self.inputs > 1:
            return {"na": self.na, "nb": list(self.nb), "nk": list(self.nk)}
        return {"na": self.na, "nb": sum(self.nb), "nk": sum(self.nk)}

    @property
    def past(self) -> int:
        return Orders.checked(self.na, self.nb, self.nc, self.nk, self.inputs).past

    @property
    def names(self) -> list[str]:
        which = [f",{i + 1}" if self.inputs > 1 else "" for i in range(self.inputs)]
        return [
            *(f"a_{{{j + 1}}}" for j in range(self.na)),
            *(f"b_{{{j + 1}{i}}}" for i, nb in zip(which, self.nb, strict=True) for j in range(nb)),
            *(f"c_{{{j + 1}}}" for j in range(self.nc)),
        ]

    def rows(self, signals: Signals, size: int) -> Iterator[tuple[int, Array]]:
        fitted, past = signals.fitted, self.past
        forgetting, p0 = self.noise_filter
        memory = None
        for start in range(fitted.start + past, fitted.stop, size):
            stop = min(start + size, fitted.stop)
            if self.nc:
                part = slice(start if memory else fitted.start, stop)
                els = rid.ELS(**self.orders, nc=self.nc, forgetting=forgetting, p0=p0)
                phi, memory = els._regressors(signals.y[part], self._u(signals, part), memory)
                yield start, phi[start - stop :]
            else:
                part = slice(start - past, stop)
                yield start, rid.arx(y=signals.y[part], u=self._u(signals, part), **self.orders).phi

    def model(self, theta: Array) -> rid.Model:
        return rid.Model.from_theta(theta, nc=self.nc, **self.orders)

    def plant(self, theta: Array) -> rid.Model:
        """A model with no poles but those through which the inputs act."""
        return self.model(theta)

    def denominators(self, path: Array) -> Array:
        """That model's a's, for each estimate or for the last."""
        return path[:, : self.na]

    def fractions(self, path: Array) -> list[tuple[Array, Array]]:
        """For each input, the a's and the b's through which it acts, at each estimate."""
        _, *b, _ = np.split(path, np.cumsum([self.na, *self.nb]), axis=1)
        return [(path[:, : self.na], each) for each in b]

    def distinct_denominators(self, path: Array) -> list[Array]:
        return [path[:, : self.na]]

    def predict(self, signals: Signals, theta: Array, part: slice) -> Array:
        return self.model(theta).predict(y=signals.y, u=self._u(signals, slice(None)))[part]

    def free_run(self, signals: Signals, theta: Array, part: slice) -> Array:
        u = self._u(signals, slice(None))
        return self.plant(theta).free_run(y=signals.y, u=u, start=part.start)[part]

    def equation(self, theta: Array) -> str:
        letters = input_letters(self.inputs)
        return difference_equation(theta, self.na, self.nb, self.nk, letters, DIGITS)

    def _u(self, signals: Signals, part: slice) -> Array | None:
        return signals.u[part] if self.inputs else None


Structure = Static | Dynamic


def input_letters(count: int) -> list[str]:
    return ["u"] if count == 1 else [f"u_{{{i + 1}}}" for i in range(count)]
