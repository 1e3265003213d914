"""Formulas at fixed random points. These show that u|u| equals u² sign(u), and |u| is not u."""

import random
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...numbers import Array
from .terms import Atom, Call, Sum

FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "arctan": np.arctan,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "abs": np.abs,
    "sign": np.sign,
    "sat": lambda x: np.clip(x, -1, 1),
}
OF_TWO: dict[str, Callable[[Array, Array], Array]] = {"max": np.maximum, "min": np.minimum}
_POINTS = 96
_POSITIVE = 24
"""At the first points all symbols are positive, so that roots and logarithms exist there."""
_ORDINARY = 72
"""The points after these are very large or very small, to tell |u − 20| from 20 − u."""
_FEWEST = 6


def vanishes(difference: Sum, model: Sum) -> bool:
    """Whether it is zero wherever the model has a value."""
    if not difference:
        return True
    with np.errstate(all="ignore"):
        terms, scale = _terms(difference), np.abs(_terms(model)).sum(axis=0)
        error, usable = np.abs(terms.sum(axis=0)), np.isfinite(scale)
        if not usable.all():  # log(uy) and log u + log y count as equal
            usable &= np.isfinite(error)
        # The second bound keeps huge terms that cancel from hiding a wrong term.
        small = error <= np.minimum(1e-9 * np.abs(terms).sum(axis=0), 1e-6 * (1 + scale))
    return bool(usable.sum() >= _FEWEST and small[usable].all())


def depends_on_unknowns(entry: Sum) -> bool:
    """False for 0.5, and also for sin²a + cos²a."""
    with np.errstate(all="ignore"):
        first, second = _terms(entry).sum(axis=0), _terms(entry, again=True).sum(axis=0)
        return not np.allclose(first, second, rtol=1e-9, atol=0, equal_nan=True)


def _terms(formula: Sum, again: bool = False) -> Array:
    """A row for each term. ``again`` gives other values to the unknowns."""
    rows = np.ones((len(formula.terms), _POINTS))
    for row, (product, number) in zip(rows, formula.terms.items(), strict=True):
        row *= float(number)
        for atom, power in product:
            row *= _values(atom, again) ** float(power)
    return rows


def _values(atom: Atom, again: bool) -> Array:
    if isinstance(atom, Call):
        first, *rest = (_terms(each, again).sum(axis=0) for each in atom.arguments)
        if atom.function == "bracket":
            return first
        if atom.function in OF_TWO:
            return OF_TWO[atom.function](first, *rest)
        if rest and (atom.arguments[0].number or 0) < 0:  # (-1)^t is cos πt at every sample
            return np.abs(first) ** rest[0] * np.cos(np.pi * rest[0])
        return first ** rest[0] if rest else FUNCTIONS[atom.function](first)
    if (atom.name, atom.role) == ("π", "constant"):
        return np.full(_POINTS, np.pi)
    values = _random(f"{atom.name} {atom.shift} {again and atom.role == 'unknown'}")
    return np.abs(values) if atom.role == "time" else values


@lru_cache(maxsize=512)
def _random(seed: str) -> Array:
    stream = random.Random(seed).random
    return np.array(
        [
            (1 if i < _POSITIVE or stream() < 0.5 else -1)
            * 10 ** (1.4 * stream() - 0.7 if i < _ORDINARY else 6.5 * stream() - 4)
            for i in range(_POINTS)
        ]
    )
