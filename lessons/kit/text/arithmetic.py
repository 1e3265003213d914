"""Formulas worked with small numbers: a lesson's example, and the one left to the reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rid_core.symbolic.toolkit import Node, Reader, declared_names, evaluate, printing

from ..numbers import Array, latex_number
from .letters import name_of
from .symbols import respelled


@dataclass(frozen=True, eq=False)
class WorkedLine:
    """One formula at some numbers."""

    name: str
    why: str
    sides: tuple[Node, Node]
    known: Mapping[str, Array]
    value: Array

    @property
    def formula(self) -> str:
        return printing.equation(self.sides)

    @property
    def parts(self) -> list[str]:
        """LaTeX for what follows the formula: the numbers put in, and the result."""
        values = {
            key: self.known[name]
            for key, name in declared_names(dict.fromkeys(self.known, "")).items()
        }
        filled = respelled(self.sides[1], lambda name, power: _literal(values[name.key], power))
        put_in, result = printing.latex(filled), written(self.value)
        sign = "=" if all(map(_is_tidy, self.value.flat)) else r"\approx"
        return [f"= {put_in}"] * (put_in != result) + [f"{sign} {result}"]


@dataclass(frozen=True)
class Calculation:
    """Each step is ``name = expression`` in the checker's notation, with a ``why``."""

    steps: Sequence[Mapping[str, str]]

    def lines(self, given: Mapping[str, ArrayLike]) -> list[WorkedLine]:
        known, lines = {name: np.asarray(value, float) for name, value in given.items()}, []
        formulas = [step["formula"] for step in self.steps]
        names = [formula.partition("=")[0].strip() for formula in formulas]
        reader = Reader(formulas, known=declared_names(dict.fromkeys([*known, *names], "")))
        for name, formula, step in zip(names, formulas, self.steps, strict=True):
            left, right = reader.read(formula)
            value = _value(formula.partition("=")[2], known)
            lines.append(WorkedLine(name, step.get("why", ""), (left, right), dict(known), value))
            known[name] = value
        return lines

    def results(self, given: Mapping[str, ArrayLike]) -> dict[str, Array]:
        return {line.name: line.value for line in self.lines(given)}


@dataclass(frozen=True)
class Worked(Calculation):
    id: str
    title: str
    given: Mapping[str, Any]
    setting: str
    """Says what the given numbers are."""

    @property
    def statements(self) -> list[str]:
        return [statement(name, value) for name, value in self.given.items()]


def statement(name: str, value: ArrayLike) -> str:
    return f"{name_of(name).latex()} = {written(value)}"


def written(value: ArrayLike) -> str:
    """LaTeX, with each entry a short decimal, else a simple fraction, else rounded."""
    array = np.asarray(value, float)
    if array.size == 1:
        return _entry(array.item())
    rows = [" & ".join(map(_entry, row)) for row in array.reshape(len(array), -1)]
    # Without extra space, a fraction touches the fraction in the next row.
    between = r" \\[0.3em] " if any(r"\tfrac" in row for row in rows) else r" \\ "
    return r"\begin{bmatrix} " + between.join(rows) + r" \end{bmatrix}"


def _value(expression: str, known: Mapping[str, Any]) -> Array:
    result = evaluate(expression, known)
    # What is left of a difference of decimals that ought to cancel is no number to show.
    result = np.where(np.abs(result) < 1e-13, 0.0, result)
    return result.squeeze() if result.shape[1] == 1 else result


def _literal(value: Array, power: str) -> str:
    if power == r"\mathsf{T}":
        return written(value.reshape(len(value), -1).T) if value.size > 1 else _literal(value, "")
    text = written(value)
    plain = value.size > 1 or (text[0] != "-" and not (power and "\\" in text))
    return (text if plain else f"({text})") + (f"^{{{power}}}" if power else "")


def _entry(value: float) -> str:
    if _is_decimal(value) or not _is_tidy(value):
        return latex_number(value, 6 if _is_decimal(value) else 4)
    fraction = Fraction(abs(value)).limit_denominator(99)
    return "-" * bool(value < 0) + rf"\tfrac{{{fraction.numerator}}}{{{fraction.denominator}}}"


def _is_decimal(value: float) -> bool:
    return bool(np.isclose(float(f"{value:.5g}"), value, rtol=1e-10, atol=0))


def _is_tidy(value: float) -> bool:
    simple = np.isclose(float(Fraction(value).limit_denominator(99)), value, rtol=1e-10, atol=0)
    return bool(simple or _is_decimal(value))
