"""Arithmetic with ratios of polynomials that may have a dead time."""

from dataclasses import dataclass

import numpy as np

from ...numbers import Array
from .plants import PlantError

_HIGHEST_POWER = 1000


@dataclass(frozen=True, eq=False)
class Ratio:
    """exp(−delay·x)·above/below, in rising powers of x. The letter x stands for s or for q⁻¹."""

    above: Array
    below: Array
    delay: float = 0.0

    @classmethod
    def of(
        cls, above: Array | list[float], below: Array | list[float], delay: float = 0
    ) -> "Ratio":
        """With no zeros at the high end, and no power of x that both parts have."""
        top, bottom = (np.trim_zeros(np.asarray(part, float), "b") for part in (above, below))
        if not len(bottom):
            raise PlantError("The formula divides by zero.", "Check its denominator.")
        if not np.isfinite(np.r_[top, bottom, delay]).all():
            raise PlantError("The formula has no finite value.", "Check its numbers and powers.")
        if max(len(top), len(bottom)) > _HIGHEST_POWER:
            raise _too_high()
        if not len(top):
            return cls(np.zeros(1), np.ones(1))
        shared = min(np.flatnonzero(top)[0], np.flatnonzero(bottom)[0])
        top, bottom = top[shared:], bottom[shared:]
        return cls(top, bottom, delay)

    @classmethod
    def constant(cls, value: float) -> "Ratio":
        return cls.of([value], [1.0])

    @property
    def value(self) -> float | None:
        """The number that it is, if it is one."""
        plain = len(self.above) == len(self.below) == 1 and not self.delay
        return float(self.above[0]) / float(self.below[0]) if plain else None

    def __neg__(self) -> "Ratio":
        return Ratio(-self.above, self.below, self.delay)

    def __add__(self, other: "Ratio") -> "Ratio":
        if 0 in (self.value, other.value):
            return other if self.value == 0 else self
        if self.delay != other.delay:
            raise PlantError(
                "The terms of a sum have different dead times.",
                "The labs take one dead time, which multiplies all of G(s), as in exp(-3s)/(5s+1).",
            )
        if np.array_equal(self.below, other.below):
            return Ratio.of(_sum(self.above, other.above), self.below, self.delay)
        above = _sum(np.convolve(self.above, other.below), np.convolve(other.above, self.below))
        return Ratio.of(above, np.convolve(self.below, other.below), self.delay)

    def __mul__(self, other: "Ratio") -> "Ratio":
        above, below = np.convolve(self.above, other.above), np.convolve(self.below, other.below)
        return Ratio.of(above, below, self.delay + other.delay)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        if np.array_equal(self.below, other.below):
            return Ratio.of(self.above, other.above, self.delay - other.delay)
        return self * Ratio.of(other.below, other.above, -other.delay)

    def __pow__(self, other: "Ratio") -> "Ratio":
        power = other.value
        if power is not None and self.value is not None:
            return Ratio.constant(np.power(self.value, power))
        if power is None or not power.is_integer():
            raise PlantError("A power is not a whole number.", "Write powers such as s^2 or q^-1.")
        if abs(power) > _HIGHEST_POWER:
            raise _too_high()
        result = Ratio.constant(1)
        for _ in range(int(abs(power))):
            result *= self
        return result if power >= 0 else Ratio.constant(1) / result

    def exp(self) -> "Ratio":
        if len(self.above) > 2 or len(self.below) > 1 or self.delay:
            raise PlantError("The exponent is not a dead time.", "Write one as exp(-3s).")
        level, slope = np.r_[self.above, 0][:2] / self.below[0]
        return Ratio.of([np.exp(level)], [1.0], float(-slope))


def _sum(first: Array, second: Array) -> Array:
    """What cancels to round-off is zero, so that it cannot raise the order."""
    both = np.zeros((2, max(len(first), len(second))))
    both[0, : len(first)], both[1, : len(second)] = first, second
    total = both.sum(axis=0)
    return np.where(np.abs(total) < 1e-14 * np.abs(both).max(axis=0), 0.0, total)


def _too_high() -> PlantError:
    return PlantError("A power is far too high.", "Check the numbers after ^.")
