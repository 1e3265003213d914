"""A plant as it was understood, and the error for one that a lab cannot use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import rid_core as rid

from ...numbers import Array, latex_number, number
from ..dynamics import polynomial_text

Offers = Mapping[str, Mapping[str, str]]
"""The words of each button, and the settings that it changes."""
DIGITS = 4
_ROOM_BELOW = r"\rule[-1em]{0pt}{0pt}"
"""Keeps a fraction in a paragraph clear of the next line."""


class PlantError(rid.InputError):
    """The ``cause`` and the ``advice`` are sentences. What they quote is the user's plain text."""

    def __init__(self, cause: str, advice: str, offers: Offers | None = None) -> None:
        super().__init__(f"{cause} {advice}")
        self.cause, self.advice, self.offers = cause, advice, offers or {}
        self.read = ""
        """How the text was understood, if it was, with mathematics."""


@dataclass(frozen=True)
class Transfer:
    """G(s) = exp(−delay·s)·num/den, in falling powers of s and with no leading zeros."""

    num: tuple[float, ...]
    den: tuple[float, ...]
    delay: float = 0.0

    @cached_property
    def poles(self) -> Array:
        return np.roots(self.den).astype(complex)

    @property
    def latex(self) -> str:
        above, below = _in_s(self.num), _in_s(self.den)
        ratio = rf"\dfrac{{{above}}}{{{below}}}" if below != "1" else f"({above})"
        delay = rf"\,e^{{{_in_s([-self.delay, 0])}}}" if self.delay else ""
        return f"G(s) = {ratio}{delay}{_ROOM_BELOW}"


@dataclass(frozen=True)
class Plant:
    """A(q)y = B(q)u, with the coefficients and the delay of a ``rid.Model``."""

    a: tuple[float, ...]
    b: tuple[float, ...]
    nk: int
    source: Transfer | None = None
    dt: float | None = None
    """In seconds. Only a plant that was typed as G(s) has these two."""
    remarks: tuple[str, ...] = ()

    @cached_property
    def model(self) -> rid.Model:
        return rid.Model(a=self.a, b=self.b, nk=self.nk)

    @property
    def size(self) -> float:
        """The largest coefficient of B. The labs scale the noise by it."""
        return max(map(abs, self.b))

    @property
    def has_no_gain(self) -> bool:
        """Whether B(1) is zero, but for round-off."""
        return abs(sum(self.b)) < 1e-9 * self.size

    @cached_property
    def memory(self) -> float:
        """The longest time constant, in samples."""
        return float(self.model.time_constants().max(initial=0))

    @property
    def read(self) -> str:
        a = polynomial_text(np.r_[1, self.a], 0, DIGITS)
        b = polynomial_text(np.array(self.b), self.nk, DIGITS)
        sampled = f"$A = {a}$ and $B = {b},$ so its delay is $n_k = {self.nk}.$"
        if not (self.source and self.dt):
            return f"Your plant has {sampled}"
        return (
            f"Your plant is ${self.source.latex}.$ "
            f"Sampled every {number(self.dt, 6)} s, it has {sampled}"
        )


def _in_s(coefficients: Sequence[float]) -> str:
    terms = []
    for power, value in zip(range(len(coefficients))[::-1], coefficients, strict=True):
        size = "" if power and abs(value) == 1 else latex_number(abs(value), DIGITS)
        letter = ("", "s", f"s^{{{power}}}")[min(power, 2)]
        terms += [f"{'-' if value < 0 else '+'} {size}{letter}"] * bool(value)
    return " ".join(terms).removeprefix("+ ") or "0"
