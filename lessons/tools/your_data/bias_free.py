"""The structures that bring their own estimator: instrumental variables, output error and
Box–Jenkins. Each starts from a least-squares ARX fit, with a prior that suits the data's units."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array
from lessons.kit.lab.dynamics import polynomial_text

from .signals import Signals
from .structure import DIGITS, Dynamic, input_letters

_FIRST_ROWS = 5000
_STEPS = 12
_BLOCKS = 20


@dataclass(frozen=True, kw_only=True)
class _Started(Dynamic):
    signals: Signals
    forgetting: float

    @cached_property
    def _record(self) -> dict[str, Any]:
        fitted = self.signals.fitted
        return {
            "y": self.signals.y[fitted][:_FIRST_ROWS],
            "u": self.signals.u[fitted][:_FIRST_ROWS],
        }

    def _first_fit(self, na: int) -> tuple[Array, float]:
        """θ of a stable ARX model, and its mean squared error."""
        orders: dict[str, Any] = self.orders | {"na": na}
        rows = rid.arx(**self._record, **orders)
        try:
            fit = rid.least_squares(rows.phi, rows.y)
        except rid.InputError:
            raise rid.InputError(
                "These data do not determine the ARX fit from which this method starts. Lower "
                "the orders, or choose a range in which the input varies."
            ) from None
        poles = np.roots(np.r_[1, fit.theta[:na]])
        inside = np.atleast_1d(np.poly(poles / np.maximum(1, np.abs(poles) / 0.9999))).real
        return np.r_[inside[1:], fit.theta[na:]], _power(fit.residuals)

    def _input_powers(self) -> Array:
        return np.repeat([_power(u) for u in self._record["u"].T], self.nb)


@dataclass(frozen=True, kw_only=True)
class Instrumental(_Started):
    """In the instruments, the first fit's output with no noise takes the place of y."""

    @cached_property
    def first_theta(self) -> Array:
        return self._first_fit(self.na)[0]

    @cached_property
    def arguments(self) -> dict[str, Any]:
        powers = np.r_[[_power(self._record["y"])] * self.na, self._input_powers()]
        return {"forgetting": self.forgetting, "p0": _rounded(1e6 / powers)}

    @cached_property
    def estimator(self) -> rid.RIV:
        return rid.RIV(**self.arguments)

    @cached_property
    def _clean(self) -> Array:
        u = np.nan_to_num(self.signals.u[self.signals.fitted])
        return np.nan_to_num(self.model(self.first_theta).simulate(u))

    def instruments(self, start: int, rows: int) -> Array:
        part = slice(start - self.past, start + rows)
        clean = self._clean[part.start - self.signals.fitted.start :][: rows + self.past]
        return rid.arx(y=clean, u=self.signals.u[part], **self.orders).phi

    def runs(
        self, signals: Signals, estimator: Any, size: int, keep_p: bool
    ) -> Iterator[tuple[int, Array, rid.Trace]]:
        state = estimator.start(len(self.names))
        for start, phi in self.rows(signals, size):
            y, z = signals.y[start : start + len(phi)], self.instruments(start, len(phi))
            trace = estimator.run(phi, y, z, state, keep_p=keep_p)
            state = trace.state
            yield start, phi, trace

    def doubts(self) -> tuple[str, ...]:
        start, phi = next(self.rows(self.signals, 50_000))
        y, z = self.signals.y[start : start + len(phi)], self.instruments(start, len(phi))
        return tuple(each for each in self.estimator.run(phi, y, z).warnings if "weak" in each)

    def covariance(self, trace: rid.Trace) -> Array | None:
        """The noise has any colour, so this comes from how Zᵀε varies between stretches."""
        rows = self.signals.fitted.stop - self.signals.fitted.start
        if self.forgetting < 1 or rows < 5 * _BLOCKS or trace.state.P is None:
            return None
        sums = []
        for start, phi in self.rows(self.signals, -(-rows // _BLOCKS)):
            errors = self.signals.y[start : start + len(phi)] - phi @ trace.state.theta
            sums.append(np.nansum(self.instruments(start, len(phi)).T * errors, axis=1))
        moves = trace.state.P @ np.transpose(sums)
        return moves @ moves.T * len(sums) / (len(sums) - 1)


@dataclass(frozen=True, kw_only=True)
class BoxJenkins(_Started):
    """y = (B/F)u + (C/D)e. With no C or D it is an output-error model."""

    nd: int
    nf: int

    @property
    def names(self) -> list[str]:
        which = [f",{i + 1}" if self.inputs > 1 else "" for i in range(self.inputs)]
        return [
            *super().names,
            *(f"d_{{{j + 1}}}" for j in range(self.nd)),
            *(f"f_{{{j + 1}{i}}}" for i in which for j in range(self.nf)),
        ]

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """RPEM can stay near a poor start, and a short record is too short to correct one.

        So the start is a batch fit of the first rows. P(0) gives that fit the weight of a tenth
        of those rows, and of at most fifty rows.
        """
        (first, noise), noises = self._first_fit(self.nf), self.nc + self.nd
        theta = np.r_[first[self.nf :], np.zeros(noises), np.tile(first[: self.nf], self.inputs)]
        output = _power(self._record["y"])
        powers = np.r_[self._input_powers(), [noise] * noises, [output] * (self.nf * self.inputs)]
        passed = rid.RPEM(**self._settings, theta0=theta, p0=1 / powers).run(**self._record)
        theta = min([theta, passed.theta[-1]], key=self._loss)
        for _ in range(_STEPS):
            psi, errors = self._linearised(theta)
            size = np.sqrt(powers)
            step = np.linalg.lstsq(psi / size, errors, rcond=1e-7)[0] / size
            tries = (theta + step / 4**i for i in range(4))
            enough = self._loss(theta) * (1 - 1e-5)
            if (
                better := next((each for each in tries if self._loss(each) < enough), None)
            ) is None:
                break
            theta = better
        information = psi.T @ psi * min(0.1, 50 / max(len(psi), 1))
        P = np.linalg.inv(information + np.diag(1e-6 * (powers + np.diag(information))))
        start = {"theta0": theta.tolist(), "p0": ((P + P.T) / 2).tolist()}
        return self._settings | {"forgetting": self.forgetting, "start_forgetting": 1.0} | start

    @property
    def _settings(self) -> dict[str, Any]:
        return self.orders | {"nc": self.nc, "nd": self.nd, "nf": self.nf}

    def _held(self, theta: Array) -> rid.RPEM:
        """With so small a P that it only predicts. It refuses an unstable predictor."""
        return rid.RPEM(**self._settings, theta0=theta, p0=1e-290, start_forgetting=1)

    def _loss(self, theta: Array) -> float:
        try:
            return _power(self._held(theta).run(**self._record).error, np.inf)
        except rid.InputError:
            return np.inf

    def _linearised(self, theta: Array) -> tuple[Array, Array]:
        held = self._held(theta)
        psi, errors = held.gradients(**self._record), held.run(**self._record).error
        known = np.isfinite(errors + psi.sum(axis=1))
        return psi[known], errors[known]

    @cached_property
    def estimator(self) -> rid.RPEM:
        return rid.RPEM(**self.arguments)

    def runs(
        self, signals: Signals, estimator: Any, size: int, keep_p: bool
    ) -> Iterator[tuple[int, Array, rid.Trace]]:
        """Its regressors stay inside the estimator, so these rows tell only which are complete."""
        first, state = signals.fitted.start + self.past, estimator.start()
        if self.past:
            part = slice(signals.fitted.start, first)
            state = estimator.run(y=signals.y[part], u=signals.u[part]).state
        for start in range(first, signals.fitted.stop, size):
            part = slice(start, min(start + size, signals.fitted.stop))
            trace = estimator.run(y=signals.y[part], u=signals.u[part], start=state, keep_p=keep_p)
            state = trace.state
            yield start, 0 * trace.error[:, None] * np.ones(len(state.theta)), trace

    def model(self, theta: Array) -> rid.Model:
        return self.estimator.model(theta)

    def plant(self, theta: Array) -> rid.Model:
        return self.estimator.model(theta, noise=False)

    def denominators(self, path: Array) -> Array:
        if self.inputs == 1:
            return path[:, -self.nf :]
        return np.array([self.plant(path[-1]).a])

    def fractions(self, path: Array) -> list[tuple[Array, Array]]:
        numerators = (b for _, b in super().fractions(path))
        return list(zip(self.distinct_denominators(path), numerators, strict=True))

    def distinct_denominators(self, path: Array) -> list[Array]:
        return np.split(path[:, -self.nf * self.inputs :], self.inputs, axis=1)

    def equation(self, theta: Array) -> str:
        sizes = [*self.nb, self.nc, self.nd, *[self.nf] * (self.inputs - 1)]
        parts = np.split(theta, np.cumsum(sizes))
        b, (c, d, *f) = parts[: self.inputs], parts[self.inputs :]

        def fraction(above: Array, lag: int, below: Array) -> str:
            top, bottom = (
                polynomial_text(above, lag, DIGITS - 2),
                polynomial_text(np.r_[1, below], 0, DIGITS - 2),
            )
            return rf"\dfrac{{{top}}}{{{bottom}}}\,"

        terms = [
            fraction(top, delay, below) + letter
            for top, delay, below, letter in zip(
                b, self.nk, f, input_letters(self.inputs), strict=True
            )
        ]
        noise = fraction(np.r_[1, c], 0, d) * bool(self.nc + self.nd)
        return f"y = {' + '.join(terms)} + {noise}e"


def _power(values: Array, otherwise: float = 1.0) -> float:
    known = values[~np.isnan(values)]
    power = float(known @ known / max(len(known), 1))
    return power if 1e-100 < power < 1e100 else otherwise


def _rounded(values: Array) -> list[float]:
    return [float(f"{value:.0e}") for value in values]
