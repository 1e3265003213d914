"""The path from u to y of a linear model, which is the part of a model that is marked."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import rid_core as rid

from ...lab.dynamics import difference_equation
from ...numbers import Array

PASS_FIT = 95.0
"""The fit to the plant's output without noise, in percent, that a right model reaches."""


class Orders(NamedTuple):
    na: int
    nb: int
    delay: int

    @property
    def oldest_input(self) -> int:
        return self.delay + self.nb - 1

    def includes(self, other: "Orders") -> bool:
        """Whether a model with these orders has every term of the other."""
        inputs = self.delay <= other.delay and self.oldest_input >= other.oldest_input
        return inputs and self.na >= other.na


@dataclass(frozen=True)
class Plant:
    """y(t) + a₁y(t−1) + … = b₁u(t−delay) + b₂u(t−delay−1) + …"""

    a: tuple[float, ...]
    b: tuple[float, ...]
    delay: int

    @property
    def orders(self) -> Orders:
        return Orders(len(self.a), len(self.b), self.delay)

    @property
    def model(self) -> rid.Model:
        return rid.Model(a=self.a, b=self.b, nk=self.delay)

    def output(self, u: Array) -> Array:
        return self.model.simulate(u)

    def fit(self, u: Array, y: Array) -> float:
        """Of a free run, in percent. It is −∞ if the output overflows."""
        with np.errstate(all="ignore"):
            error = np.linalg.norm(y - self.output(u)) / np.linalg.norm(y - y.mean())
        return float(100 * (1 - error)) if np.isfinite(error) else -np.inf

    def rounded(self, digits: int) -> "Plant":
        a, b = (tuple(float(f"{x:.{digits}g}") for x in part) for part in (self.a, self.b))
        return Plant(a, b, self.delay)

    @property
    def equation(self) -> str:
        """LaTeX, in the form that /your-data prints."""
        theta = np.r_[self.a, self.b]
        printed = difference_equation(theta, len(self.a), [len(self.b)], [self.delay], digits=6)
        return printed.removesuffix(" + e(t)")

    @property
    def boxes(self) -> dict[str, str]:
        """As a student would type it."""
        a, b = (", ".join(f"{x:.6g}" for x in part) for part in ((1, *self.a), self.b))
        return {"a": a, "b": b, "delay": str(self.delay)}


def filtered(numerator: tuple[float, ...], a: tuple[float, ...], signal: Array) -> Array:
    """The signal, multiplied by the numerator and divided by 1 + a₁q⁻¹ + …"""
    return Plant(a, numerator, 0).output(signal)
