"""The meaning of a tree, in any arithmetic that supplies a few matrix operations."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable
from fractions import Fraction
from functools import reduce
from typing import Generic, TypeVar

from ..syntax.limits import OutOfWorkError
from ..syntax.tree import Node
from .moments import degree
from .problem import Problem
from .shapes import Shape

Value = TypeVar("Value")


class Interpreter(ABC, Generic[Value]):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.values: dict[str, Value] = {}

    def assign(self, free: dict[str, Value], only: Container[str] | None = None) -> None:
        """Set the free names, and work out the defined ones: all, or ``only`` these."""
        self.values = dict(free)
        for name, node in self.problem.definitions.items():
            if only is None or name in only:
                self.values[name] = self.value(node)

    def value(self, node: Node) -> Value:
        first, last = (node.args[0], node.args[-1]) if node.args else (node, node)
        match node.kind:
            case "gradient":
                return self.gradient(node)
            case "expectation":
                return self._expected(first)
            case "covariance":
                means = self.multiply(self._expected(first), self.transpose(self._expected(last)))
                return self.add(self._expected(first, last), self.negate(means))
            case "power" if first.bare.kind == "norm" and node.value % 2 == 0:
                return self._power(
                    self._squares(self.value(first.bare.args[0])), node.value // 2, node
                )
        return self._applied(node, [self.value(arg) for arg in node.args])

    def _applied(self, node: Node, parts: list[Value]) -> Value:
        match node.kind:
            case "name":
                return self.values[node.value]
            case "number":
                return self.number(Fraction(node.value))
            case "identity" | "zero":
                return self.diagonal(self.problem.shape_of[node], int(node.kind == "identity"))
            case "group":
                return parts[0]
            case "negative":
                return self.negate(parts[0])
            case "sum":
                return reduce(self.add, parts)
            case "product":
                return reduce(self.multiply, parts)
            case "quotient":
                return self.multiply(parts[0], self.invert(parts[1], node))
            case "inverse":
                return self.invert(parts[0], node)
            case "transpose":
                return self.transpose(parts[0])
            case "power":
                return self._power(parts[0], node.value, node)
            case "trace":
                return self.trace(parts[0])
            case "determinant":
                return self.determinant(parts[0], node)
            case "norm":
                return self.root(self._squares(parts[0]), node)
            case "series":
                return self.summed(parts[0], node)
            case "raised":
                return self.raised(parts[0], node)
        return self.join([parts[i : i + node.value] for i in range(0, len(parts), node.value)])

    def _power(self, base: Value, exponent: int, node: Node) -> Value:
        base = self.invert(base, node) if exponent < 0 else base
        one = self.diagonal(self.problem.shape_of[node], 1)
        return reduce(self.multiply, [base] * abs(exponent), one)

    def _squares(self, a: Value) -> Value:
        return self.trace(self.multiply(self.transpose(a), a))

    def _expected(self, *factors: Node) -> Value:
        """Of a node, or of its product with the transpose of another."""
        order = sum(degree(node, self.problem.degrees) for node in factors)
        terms = []
        for weight, outcome in self.outcomes(self.random_in(*factors), order):
            term, *other = self.values_at(outcome, factors)
            term = self.multiply(term, self.transpose(other[0])) if other else term
            terms.append(term if weight == 1 else self.multiply(self.number(weight), term))
        return self.averaged(reduce(self.add, terms))

    def random_in(self, *nodes: Node) -> list[str]:
        return [key for key in self.problem.random if key in self.problem.moving_with(nodes)]

    def values_at(self, outcome: dict[str, Value], nodes: tuple[Node, ...]) -> list[Value]:
        """With the random names at these values."""
        outside = self.values
        try:
            self.assign(outside | outcome, self.problem.moving_with(nodes) if outcome else ())
            return list(map(self.value, nodes))
        finally:
            self.values = outside

    def difference(self, left: Node, right: Node) -> Value:
        return self.add(self.value(left), self.negate(self.value(right)))

    def negate(self, a: Value) -> Value:
        return self.multiply(self.number(Fraction(-1)), a)

    def outcomes(
        self, names: list[str], order: float
    ) -> Iterable[tuple[Fraction, dict[str, Value]]]:
        """Weighted values of these random names. An expectation adds up over them, and the sum is
        then ``averaged``. An arithmetic supplies one of the two."""
        return [(Fraction(1), {})]

    def averaged(self, a: Value) -> Value:
        return a

    def summed(self, a: Value, node: Node) -> Value:
        """Only the prover meets sums and exponents with letters. Trials write them out."""
        raise OutOfWorkError

    def raised(self, a: Value, node: Node) -> Value:
        raise OutOfWorkError

    @abstractmethod
    def number(self, value: Fraction) -> Value: ...

    @abstractmethod
    def diagonal(self, shape: Shape, entry: int) -> Value: ...

    @abstractmethod
    def add(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def multiply(self, a: Value, b: Value) -> Value:
        """The matrix product, or a scaling if either factor is 1×1."""

    @abstractmethod
    def invert(self, a: Value, node: Node) -> Value: ...

    @abstractmethod
    def transpose(self, a: Value) -> Value: ...

    @abstractmethod
    def join(self, rows: list[list[Value]]) -> Value: ...

    @abstractmethod
    def trace(self, a: Value) -> Value: ...

    @abstractmethod
    def determinant(self, a: Value, node: Node) -> Value: ...

    @abstractmethod
    def root(self, a: Value, node: Node) -> Value:
        """The square root of a sum of squares."""

    @abstractmethod
    def gradient(self, node: Node) -> Value: ...
