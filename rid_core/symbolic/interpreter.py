"""The meaning of a tree, in any arithmetic that supplies a few matrix operations."""

from abc import ABC, abstractmethod
from collections.abc import Container
from fractions import Fraction
from functools import reduce
from typing import Generic, TypeVar

from .problem import Problem
from .shapes import Shape
from .tree import Node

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
        parts = [self.value(arg) for arg in node.args]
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
                base = self.invert(parts[0], node) if node.value < 0 else parts[0]
                one = self.diagonal(self.problem.shape_of[node], 1)
                return reduce(self.multiply, [base] * abs(node.value), one)
        return self.join([parts[i : i + node.value] for i in range(0, len(parts), node.value)])

    def difference(self, left: Node, right: Node) -> Value:
        return self.add(self.value(left), self.negate(self.value(right)))

    def negate(self, a: Value) -> Value:
        return self.multiply(self.number(Fraction(-1)), a)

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
