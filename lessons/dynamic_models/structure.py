"""Which past values a model uses, and what follows from that for any parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import rid_core as rid
from lessons.kit import Array
from lessons.kit.lab.dynamics import difference_equation

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Structure:
    """With ``sine``, sin u is a second input with the same lags as u. Its b's come last."""

    na: int
    nb: int
    nk: int
    sine: bool = False

    @property
    def signals(self) -> tuple[str, ...]:
        return ("u", r"\sin u") if self.sine else ("u",)

    @property
    def terms(self) -> list[tuple[str, int]]:
        """The signal and the lag that each parameter multiplies."""
        outputs = [("y", 1 + i) for i in range(self.na)]
        return outputs + [(name, self.nk + i) for name in self.signals for i in range(self.nb)]

    @property
    def names(self) -> list[str]:
        counts = {"a": self.na, "b": self.nb * len(self.signals)}
        names = (f"{letter}{i + 1}" for letter, count in counts.items() for i in range(count))
        return [name.translate(_SUBSCRIPTS) for name in names]

    def by_kind(self, for_a: float, for_b: float) -> Array:
        """One of these two numbers for each parameter."""
        return np.repeat([for_a, for_b], [self.na, self.nb * len(self.signals)])

    def inputs(self, u: Array) -> Array:
        return rid.regressors.with_sine(u) if self.sine else u[:, None]

    def rows(self, u: Array, y: Array) -> rid.Regression:
        return rid.arx(y=y, u=self.inputs(u), na=self.na, nb=self.nb, nk=self.nk)

    def step_responses(self, theta: Array, samples: int) -> Array:
        """(N, samples): the response to a unit step of each row of θ.

        All rows advance together, because one ``rid.Model`` a row is too slow for a slider.
        """
        a, b = theta[:, : self.na], theta[:, self.na :].reshape(len(theta), -1, self.nb)
        weights = self.inputs(np.ones(1))[0] @ b
        reached = np.arange(samples) >= self.nk + np.arange(self.nb)[:, None]
        y = np.hstack([np.zeros(a.shape), weights @ reached])
        for t in range(samples):
            y[:, self.na + t] -= (a[:, ::-1] * y[:, t : self.na + t]).sum(axis=1)
        return y[:, self.na :]


@dataclass(frozen=True, eq=False)
class System:
    """A structure with numbers in it: the truth, or an estimate."""

    structure: Structure
    theta: Array

    @cached_property
    def model(self) -> rid.Model:
        form = self.structure
        nb = [form.nb] * len(form.signals)
        return rid.Model.from_theta(self.theta, na=form.na, nb=nb, nk=form.nk)

    @property
    def equation(self) -> str:
        form, count = self.structure, len(self.structure.signals)
        nb, nk = [form.nb] * count, [form.nk] * count
        return difference_equation(self.theta, form.na, nb, nk, form.signals)

    def simulate(self, u: Array, noise: float, seed: int) -> Array:
        return self.model.simulate(self.structure.inputs(u), noise=noise, seed=seed)

    def steady_output(self, u: Array) -> Array:
        """Where y comes to rest, if the system is stable, for each constant input."""
        return self.structure.inputs(u) @ self.model.frequency_response([0]).real.ravel()

    def theta_in(self, other: Structure) -> Array | None:
        """The same system as parameters of another structure, if that has all of its terms."""
        values = dict(zip(self.structure.terms, self.theta, strict=True))
        if values.keys() - other.terms:
            return None
        return np.array([values.get(term, 0.0) for term in other.terms])
