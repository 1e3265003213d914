"""Exact evaluation by SymPy, with integers or polynomials for entries. It shares no algebra with
the prover, which makes it a second opinion."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, lcm, prod
from typing import Any

from sympy import ZZ, ImmutableMatrix
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from ..problem import moments
from ..problem.calculus import slope
from ..problem.interpreter import Interpreter
from ..problem.problem import Problem
from ..problem.shapes import Shape
from ..syntax.limits import MAX_BITS, MAX_ROWS, Budget, OutOfWorkError
from ..syntax.tree import Node

Sizes = Mapping[str, int]
_LONGEST_OPERATION = 200_000
"""In microseconds, roughly. One operation cannot be interrupted, so it is estimated first."""
_ROOT_BITS = 400
"""A length is seldom rational. It gets this many bits, and sides must then agree in half."""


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
        top = [[ZZ(x.numerator * (bottom // x.denominator)) for x in row] for row in rows]
        return Exact(DomainMatrix(top, (len(top), len(top[0])), ZZ), ZZ(bottom))

    @property
    def is_zero(self) -> bool:
        return bool(self.top.is_zero_matrix)

    def fractions(self) -> list[Fraction]:
        return [Fraction(int(entry), int(self.bottom)) for entry in self.top.to_list_flat()]

    def rows(self) -> moments.Matrix:
        bottom = int(self.bottom)
        return [[Fraction(int(entry), bottom) for entry in row] for row in self.top.to_list()]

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
        self.rounded = False
        """Whether a square root had to be rounded."""

    def equal(self, a: Exact, b: Exact) -> bool:
        gap = self.add(a, self.negate(b))
        if gap.is_zero or not self.rounded:
            return gap.is_zero
        largest = max(1, *map(abs, a.fractions() + b.fractions()))
        return max(map(abs, gap.fractions())) * 2 ** (_ROOT_BITS // 2) < largest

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
        inverse = self._reduced(top.scalarmul(a.bottom).to_dense(), bottom)
        if self.rounded and max(map(abs, inverse.fractions())) > 2 ** (_ROOT_BITS // 2):
            raise SingularError(node)  # only the rounding kept it from being so
        return inverse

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

    def _scalar(self, top: Any, bottom: Any) -> Exact:
        return self._reduced(DomainMatrix([[top]], (1, 1), self._domain), bottom)

    def trace(self, a: Exact) -> Exact:
        return self._scalar(sum(a.top.diagonal(), self._domain.zero), a.bottom)

    def determinant(self, a: Exact, node: Node) -> Exact:
        n = a.top.shape[0]
        self._afford(n**3, n * self._bits(a))
        return self._scalar(a.top.det(), a.bottom**n)

    def root(self, a: Exact, node: Node) -> Exact:
        (square,) = a.fractions()
        scaled = square.numerator * square.denominator << 2 * _ROOT_BITS
        self.rounded |= isqrt(scaled) ** 2 != scaled
        return self.number(Fraction(isqrt(scaled), square.denominator << _ROOT_BITS))

    def gradient(self, node: Node) -> Exact:
        n, _ = extent(self.problem.shape_of[node], self._sizes)
        axes = (Exact.of([[int(i == j)] for j in range(n)]) for i in range(n))
        return self.join([[slope(self, node, axis)] for axis in axes])

    def joint_covariance(self, names: list[str]) -> moments.Matrix:
        """Of these random names, which stand in the problem's order, stacked."""
        blocks = [
            [
                self.values[moments.covariance_key(a, b)]
                if i <= j
                else self.transpose(self.values[moments.covariance_key(b, a)])
                for j, b in enumerate(names)
            ]
            for i, a in enumerate(names)
        ]
        return self.join(blocks).rows()

    def value(self, node: Node) -> Exact:
        """A covariance needs only one step along each part: its arguments are of degree one."""
        if node.kind != "covariance":
            return super().value(node)
        problem, (first, last) = self.problem, (node.args[0].bare, node.args[-1].bare)
        if first.value in problem.random and last.value in problem.random:
            a, b = sorted((first.value, last.value), key=list(problem.random).index)
            stated = self.values[moments.covariance_key(a, b)]
            return stated if a == first.value else self.transpose(stated)
        if any(moments.degree(arg, problem.degrees) != 1 for arg in node.args):
            return self.diagonal(problem.shape_of[node], 0)  # an argument is then fixed
        mean, *steps = self.outcomes(self.random_in(node), 2)
        centre = [self.negate(part) for part in self.values_at(mean[1], node.args)]
        total = self.diagonal(problem.shape_of[node], 0)
        for weight, outcome in steps[::2]:
            moved = list(map(self.add, self.values_at(outcome, node.args), centre))
            term = self.multiply(
                self.multiply(self.number(2 * weight), moved[0]), self.transpose(moved[-1])
            )
            total = self.add(total, term)
        return total

    def outcomes(
        self, names: list[str], order: float
    ) -> Iterator[tuple[Fraction, dict[str, Exact]]]:
        """The mean, and a step from it each way for each rank-one part of the covariance. That is
        exact for polynomials of degree two."""
        means = {name: self.values[moments.mean_key(name)] for name in names}
        parts = list(moments.rank_one_terms(self.joint_covariance(names))) if order > 1 else []
        self._budget.spend(5 * len(parts) ** 3)
        yield 1 - sum((weight for weight, _ in parts), Fraction(0)), means
        for weight, step in parts:
            for sign in (1, -1):
                entries = iter(step)
                moved = {
                    name: Exact.of([[x + sign * next(entries)] for x in mean.fractions()])
                    for name, mean in means.items()
                }
                yield weight / 2, moved
