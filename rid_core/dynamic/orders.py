"""A model's structure: how many coefficients of each kind, and each input's delay."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, columns, numbers, series, whole
from ..errors import InputError

PerInput = int | Sequence[int]
"""One number for all inputs, or one for each."""


def per_input(name: str, value: Any, inputs: int) -> tuple[int, ...]:
    if not isinstance(value, Sequence | np.ndarray) or isinstance(value, str) or not np.ndim(value):
        return (whole(name, value, 0),) * inputs
    if len(value) != inputs:
        raise InputError(f"{name} has {len(value)} values and u has {inputs} inputs; give one each")
    return tuple(whole(name, entry, 0) for entry in value)


@dataclass(frozen=True)
class Orders:
    na: int
    nb: tuple[int, ...]
    nc: int
    nk: tuple[int, ...]

    @classmethod
    def checked(
        cls, na: int, nb: PerInput, nc: int, nk: PerInput, inputs: int, others: int = 0
    ) -> Self:
        """``others`` counts a model's coefficients of further kinds."""
        if not inputs and any(per_input("nb", nb, np.size(nb))):
            raise InputError(f"nb is {nb} but there is no u; give an input, or set nb to 0")
        nb, nk = (per_input("nb", nb, inputs), per_input("nk", nk, inputs)) if inputs else ((), ())
        orders = cls(whole("na", na, 0), nb, whole("nc", nc, 0), nk)
        if not orders.count + others:
            raise InputError("every order is 0; the model needs at least one coefficient")
        return orders

    @property
    def count(self) -> int:
        return self.na + sum(self.nb) + self.nc

    @property
    def input_lags(self) -> list[tuple[int, int]]:
        """For each b, its input and its lag."""
        pairs = enumerate(zip(self.nb, self.nk, strict=True))
        return [(i, nk + j) for i, (nb, nk) in pairs for j in range(nb)]

    @property
    def past(self) -> int:
        """The number of earlier samples of y and u that one row needs."""
        return max([self.na, *(k + b - 1 for b, k in zip(self.nb, self.nk, strict=True) if b)])

    @property
    def names(self) -> tuple[str, ...]:
        suffixes = [f"_u{i + 1}" if len(self.nb) > 1 else "" for i in range(len(self.nb))]
        return (
            *(f"a{j + 1}" for j in range(self.na)),
            *(f"b{j + 1}{s}" for nb, s in zip(self.nb, suffixes, strict=True) for j in range(nb)),
            *(f"c{j + 1}" for j in range(self.nc)),
        )


def record(y: ArrayLike, u: ArrayLike | None) -> tuple[Array, Array]:
    """One experiment, as y (N,) and u (N, inputs)."""
    outputs = series("y", y)
    return outputs, np.empty((len(outputs), 0)) if u is None else columns("u", u, len(outputs))


def records(y: ArrayLike, u: ArrayLike | None) -> tuple[Array, Array]:
    """Repeated experiments, as y (runs, N) and u (runs, N, inputs)."""
    outputs = numbers("y", y, gaps=True)
    inputs = np.empty((*outputs.shape, 0)) if u is None else numbers("u", u, gaps=True)
    if (
        outputs.ndim != 2
        or not outputs.size
        or inputs.shape[:2] != outputs.shape
        or inputs.ndim > 3
    ):
        raise InputError(
            f"y has shape {outputs.shape} and u {inputs.shape}; "
            "they must be (runs, N), and (runs, N) or (runs, N, inputs)"
        )
    return outputs, inputs if inputs.ndim == 3 else inputs[..., None]
