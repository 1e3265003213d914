"""How near a typed number must be to the exact one.

An update is judged on its change: 45.2 is within 0.5% of 45.4, but from 45 it is half the step.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rid_core.symbolic.toolkit import Node

from ..numbers import Array

_CLOSE, _ROUGH = (0.005, 0.02), (0.02, 0.04)
"""Errors that count as right, and that only need more digits: of the value, and of its change."""


def start(sides: tuple[Node, Node], known: Mapping[str, Array]) -> Any:
    """The old estimate, if the equation adds a correction to one. Otherwise zero."""
    target, formula = sides
    first = formula.args[0] if formula.kind == "sum" else formula
    updates = first.kind == "name" and first.name.stem == target.name.stem and first.name.accents
    return known[first.value] if updates else 0.0


def third_digit(value: Array) -> Array:
    """The value of the third significant digit. It is zero for zero."""
    with np.errstate(divide="ignore"):
        return np.asarray(10.0 ** (np.floor(np.log10(np.abs(value) * (1 + 1e-12))) - 2))


def is_right(typed: Array, last_digit: Array, exact: Array, change: Array) -> Array:
    """Entry by entry: close, or rightly rounded to enough digits."""
    error = np.abs(typed - exact)
    rounded = (error <= 0.5001 * last_digit) & (last_digit <= 1.0001 * _coarsest(exact))
    return (error <= _allowed(_CLOSE, exact, change)) | rounded


def is_rough(typed: Array, last_digit: Array, exact: Array, change: Array) -> Array:
    """Entry by entry: near enough that rounding explains it."""
    error = np.abs(typed - exact)
    rounded = error <= np.minimum(0.5001 * last_digit, _ROUGH[0] * np.abs(exact))
    return (error <= _allowed(_ROUGH, exact, change)) | rounded


def could_pass(wrong: Array, exact: Array, change: Array) -> Array:
    """Entry by entry: whether this value, once it is rounded, might count as right or rough."""
    digit = _coarsest(exact)
    reach = np.maximum(_allowed(_ROUGH, exact, change), digit / 2) + digit / 2
    return np.abs(wrong - exact) <= 1.001 * reach


def _allowed(shares: tuple[float, float], exact: Array, change: Array) -> Array:
    return np.minimum(shares[0] * np.abs(exact), shares[1] * np.abs(change)) + 1e-12


def _coarsest(exact: Array) -> Array:
    """The last digit at three significant digits, or at two if they reach the second decimal."""
    third = third_digit(exact)
    return np.where(third < 0.005, 10 * third, third)
