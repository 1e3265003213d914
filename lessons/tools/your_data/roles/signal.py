"""One column that varies, with what its name and its shape say about it."""

from dataclasses import dataclass

import numpy as np

from lessons.kit import Array

from .excerpts import filled
from .names import hints
from .shapes import Shape, shape


@dataclass(frozen=True, eq=False)
class Signal:
    key: str
    name: str
    hints: frozenset[str]
    shape: Shape
    measured: Array
    values: Array
    """With no gaps, the mean 0 and the variance 1."""
    spread: float

    @classmethod
    def of(cls, key: str, name: str, measured: Array) -> "Signal":
        missing = np.isnan(measured)
        known = measured[~missing] if missing.any() else measured
        size = max(abs(known.min()), abs(known.max()))
        values = filled(measured) / size
        values -= values.mean()
        spread = float(np.sqrt(np.einsum("i,i", values, values) / len(values))) or 1.0
        values /= spread
        form = shape(known if 1e-100 < size < 1e100 else known / size)
        return cls(key, name, hints(name), form, measured, values, spread * size)

    @property
    def named(self) -> int:
        """1 if it is named as an input, -1 if as an output, and otherwise 0."""
        return ("input" in self.hints) - ("output" in self.hints)

    @property
    def is_flag(self) -> bool:
        """Unless an output follows it, as it does an on/off heater."""
        return not self.named and (
            self.shape.label or ("flag" in self.hints and self.shape.held > 0.5)
        )
