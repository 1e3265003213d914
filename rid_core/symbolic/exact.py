"""Exact evaluation by SymPy, with integers or polynomials for entries. It shares no algebra with
the prover, which makes it a second opinion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod
from typing import Any

from sympy import ZZ, ImmutableMatrix
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from .interpreter import Interpreter
from .limits import MAX_BITS, MAX_ROWS, Budget, OutOfWorkError
from .problem import Problem
from .shapes import Shape
from .tree import Node

Sizes = Mapping[str, int]
_LONGEST_OPERATION = 200_000
"""In microseconds, roughly. One operation cannot be interrupted, so it is estimated first."""


class SingularError(Exception):
    def __init__(self, node: Node) -> None:
        self.node = node


@dataclass(frozen=True, eq=False)
class Exact:
    """A matrix over one common denominator, which is far quicker than a matrix of fractions."""

    top: Any
    bottom: Any

    @staticmethod
    def of(rows: Sequence[Sequence[int | Fraction]]) -> "Exact":
        bottom = lcm(*(entry.denominator for row in rows for entry in row))
        top = [[ZZ(int(entry * bottom)) for entry in row] for row in rows]
        return Exact(DomainMatrix(top, (len(top), len(top[0])), ZZ), ZZ(bottom))

    @property
    def is_zero(self) -> bool:
        return bool(self.top.is_zero_matrix)

    def fractions(self) -> list[Fraction]:
        return [Fraction(int(entry), int(self.bottom)) for entry in self.top.to_list_flat()]

    def to_sympy(self) -> ImmutableMatrix:
        return ImmutableMatrix(self.top.to_Matrix() / self.top.domain.to_sympy(self.bottom))


def extent(shape: Shape, sizes: Sizes) -> tuple[int, int]:
    rows, columns = (
        sum(int(size) if size.isdigit() else sizes[size] for size in dimension)
        for dimension in (shape.rows, shape.columns)
    )
    if max(rows, columns) > MAX_ROWS:
        raise OutOfWorkError
    return rows, columns


class Evaluation(Interpreter[Exact]):
    def __init__(self, problem: Problem, sizes: Sizes, budget: Budget, domain: Any = ZZ) -> None:
        super().__init__(problem)
        self._sizes, self._budget, self._domain = sizes, budget, domain

    def _bits(self, a: Exact) -> int:
        if self._domain != ZZ:
            return 0
        return int(max(abs(a.bottom), *map(abs, a.top.to_list_flat()))).bit_length()

    def _afford(self, operations: int, bits: int) -> None:
        if operations * (bits / 1000) ** 2 > _LONGEST_OPERATION:
            raise OutOfWorkError

    def _reduced(self, top: Any, bottom: Any) -> Exact:
        self._budget.spend(250)
        common = bottom
        for entry in top.to_list_flat():
            if common == 1:
                break
            common = self._domain.gcd(common, entry)
        if common != 1:
            top, bottom = top.applyfunc(lambda entry: entry // common), bottom // common
        result = Exact(top, bottom)
        if self._bits(result) > MAX_BITS:
            raise OutOfWorkError
        return result

    def _matrix(self, rows: list[list[int]]) -> Any:
        entries = [[self._domain(entry) for entry in row] for row in rows]
        return DomainMatrix(entries, (len(rows), len(rows[0])), self._domain)

    def number(self, value: Fraction) -> Exact:
        return Exact(self._matrix([[value.numerator]]), self._domain(value.denominator))

    def diagonal(self, shape: Shape, entry: int) -> Exact:
        rows, columns = extent(shape, self._sizes)
        self._budget.spend(rows * columns)
        top = self._matrix([[entry * (i == j) for j in range(columns)] for i in range(rows)])
        return Exact(top, self._domain.one)

    def add(self, a: Exact, b: Exact) -> Exact:
        top = a.top.scalarmul(b.bottom).add(b.top.scalarmul(a.bottom))
        return self._reduced(top.to_dense(), a.bottom * b.bottom)

    def multiply(self, a: Exact, b: Exact) -> Exact:
        for scalar, other in ((a, b), (b, a)):
            if scalar.top.shape == (1, 1):
                top = other.top.scalarmul(scalar.top.to_list_flat()[0]).to_dense()
                break
        else:
            self._afford(prod(a.top.shape) * b.top.shape[1], max(self._bits(a), self._bits(b)))
            top = a.top.matmul(b.top)
        return self._reduced(top, a.bottom * b.bottom)

    def invert(self, a: Exact, node: Node) -> Exact:
        n = a.top.shape[0]
        self._afford(n**3, n * self._bits(a))
        try:
            top, bottom = a.top.inv_den()
        except DMNonInvertibleMatrixError:
            raise SingularError(node) from None
        return self._reduced(top.scalarmul(a.bottom).to_dense(), bottom)

    def transpose(self, a: Exact) -> Exact:
        self._budget.spend(prod(a.top.shape))
        return Exact(a.top.transpose(), a.bottom)

    def join(self, rows: list[list[Exact]]) -> Exact:
        bottom = self._domain.one
        for block in (block for row in rows for block in row):
            self._budget.spend(250)
            bottom = self._domain.lcm(bottom, block.bottom)
        lines = [
            DomainMatrix.hstack(*(block.top.scalarmul(bottom // block.bottom) for block in row))
            for row in rows
        ]
        top = DomainMatrix.vstack(*lines).to_dense()
        if max(top.shape) > MAX_ROWS:
            raise OutOfWorkError
        return self._reduced(top, bottom)
