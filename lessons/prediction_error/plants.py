"""The lab's simulated plants, and the model that RPEM fits to each."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .landscape import Modes, valleys

TWO_MODES = ((1.0, 0.9), (0.8, -0.9))


@dataclass(frozen=True)
class Plant:
    system: rid.Model
    orders: Mapping[str, Any]
    """Of RPEM's model."""
    names: tuple[str, ...]
    best: Array
    """The θ that predicts best, which is the truth wherever the model can hold it."""
    modes: Modes = ()
    """Given where the model has one pole."""

    @cached_property
    def best_model(self) -> rid.Model:
        return rid.RPEM(**self.orders).model(self.best)

    @property
    def exact(self) -> bool:
        """Whether RPEM's model can hold the truth."""
        return len(self.modes) < 2

    @property
    def order(self) -> int:
        """Of A in the models of RLS and ELS, and of C in that of ELS."""
        return self.orders.get("na", 1)


@lru_cache(maxsize=4)
def plant_of(kind: str, pole: float) -> Plant:
    if kind == "armax":
        return _exact(
            {"na": 2, "nb": 1, "nc": 2}, {"a_1": 1.2, "a_2": 0.9, "b": 1, "c_1": 1.7, "c_2": 0.85}
        )
    if kind == "box-jenkins":
        orders = {"nb": 1, "nc": 1, "nd": 1, "nf": 1}
        return _exact(orders, {"b": 1, "c": 0.5, "d": -0.5, "f": -pole}, ((1, pole),))
    if kind == "output-error":
        return _exact({"nb": 1, "nf": 1}, {"b": 1, "f": -pole}, ((1, pole),))
    (r, p), (s, q) = TWO_MODES
    a = [-p - q, p * q]
    system = rid.Model(a=a, b=[r + s, -r * q - s * p], c=a)
    return Plant(system, {"nb": 1, "nf": 1}, ("b", "f"), valleys(TWO_MODES)[0], TWO_MODES)


def _exact(orders: Mapping[str, Any], truth: Mapping[str, float], modes: Modes = ()) -> Plant:
    theta = np.array(list(truth.values()), float)
    return Plant(rid.RPEM(**orders).model(theta), orders, tuple(truth), theta, modes)
