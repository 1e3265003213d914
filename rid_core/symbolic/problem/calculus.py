"""Derivatives in any arithmetic: each value carries its rate of change along one direction."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Generic

from ..syntax.limits import OutOfWorkError
from ..syntax.tree import Node
from .given import reached
from .interpreter import Interpreter, Value
from .shapes import Shape

Moving = tuple[Value, Value | None]
"""A value and its rate of change, which is None where it is known to be zero."""


def slope(base: Interpreter[Value], gradient: Node, direction: Value) -> Value:
    """Of a gradient's scalar as its variable moves along ``direction``, by the chain rule."""
    body, variable = gradient.args
    others = {key: node for key, node in base.problem.definitions.items() if key != variable.value}
    moving: dict[str, Moving[Value]] = {key: (value, None) for key, value in base.values.items()}
    moving[variable.value] = base.values[variable.value], direction
    tangent = _Tangent(base)
    tangent.assign(moving, reached(body.names(), others) - {variable.value})
    return tangent.value(body)[1] or base.number(Fraction(0))


class _Tangent(Interpreter[Moving[Value]], Generic[Value]):
    def __init__(self, base: Interpreter[Value]) -> None:
        super().__init__(base.problem)
        self._base = base

    def _linear(self, operation: Callable[[Value], Value], a: Moving[Value]) -> Moving[Value]:
        return operation(a[0]), a[1] and operation(a[1])

    def _plus(self, a: Value | None, b: Value | None) -> Value | None:
        return self._base.add(a, b) if a and b else a or b

    def number(self, value: Fraction) -> Moving[Value]:
        return self._base.number(value), None

    def diagonal(self, shape: Shape, entry: int) -> Moving[Value]:
        return self._base.diagonal(shape, entry), None

    def add(self, a: Moving[Value], b: Moving[Value]) -> Moving[Value]:
        return self._base.add(a[0], b[0]), self._plus(a[1], b[1])

    def multiply(self, a: Moving[Value], b: Moving[Value]) -> Moving[Value]:
        times = self._base.multiply
        return times(a[0], b[0]), self._plus(a[1] and times(a[1], b[0]), b[1] and times(a[0], b[1]))

    def invert(self, a: Moving[Value], node: Node) -> Moving[Value]:
        base, inverse = self._base, self._base.invert(a[0], node)
        return inverse, a[1] and base.negate(base.multiply(base.multiply(inverse, a[1]), inverse))

    def transpose(self, a: Moving[Value]) -> Moving[Value]:
        return self._linear(self._base.transpose, a)

    def trace(self, a: Moving[Value]) -> Moving[Value]:
        return self._linear(self._base.trace, a)

    def averaged(self, a: Moving[Value]) -> Moving[Value]:
        return self._linear(self._base.averaged, a)

    def summed(self, a: Moving[Value], node: Node) -> Moving[Value]:
        return self._linear(lambda part: self._base.summed(part, node), a)

    def raised(self, a: Moving[Value], node: Node) -> Moving[Value]:
        if a[1]:
            raise OutOfWorkError
        return self._base.raised(a[0], node), None

    def join(self, rows: list[list[Moving[Value]]]) -> Moving[Value]:
        base, zero = self._base, self._base.number(Fraction(0))
        rates = [[rate or base.multiply(zero, value) for value, rate in row] for row in rows]
        return base.join([[value for value, _ in row] for row in rows]), base.join(rates)

    def determinant(self, a: Moving[Value], node: Node) -> Moving[Value]:
        base, whole = self._base, self._base.determinant(a[0], node)
        relative = a[1] and base.trace(base.multiply(base.invert(a[0], node), a[1]))
        return whole, relative and base.multiply(whole, relative)

    def root(self, a: Moving[Value], node: Node) -> Moving[Value]:
        base, root = self._base, self._base.root(a[0], node)
        return root, a[1] and base.multiply(a[1], base.invert(base.add(root, root), node))

    def outcomes(
        self, names: list[str], order: float
    ) -> Iterable[tuple[Fraction, dict[str, Moving[Value]]]]:
        for weight, outcome in self._base.outcomes(names, order):
            yield weight, {key: (value, None) for key, value in outcome.items()}

    def gradient(self, node: Node) -> Moving[Value]:
        raise OutOfWorkError  # gradients.py refuses a gradient of a gradient
