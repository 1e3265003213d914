"""Proofs for matrices of every size.

Left minus right is multiplied out into polynomials, one for each block. Each inverse is a new
letter X with the relations MX = XM = I, and each condition is a relation too. The identity is
proved if the polynomials follow from the relations. No rule knows any particular identity.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise

from .groebner import Completion
from .interpreter import Interpreter
from .limits import PROOF_SECONDS, Budget, OutOfWorkError
from .polynomials import UNIT, Algebra, Polynomial, total
from .problem import Problem
from .shapes import ONE, Dimension, Shape
from .tree import Node


def prove(problem: Problem, seconds: float = PROOF_SECONDS) -> bool:
    """True if a proof was found. It says nothing about whether the assumptions can be met."""
    try:
        algebra = Algebra(Budget(seconds))
        expansion = _Expansion(problem, algebra)
        expansion.assign({name: expansion.letters(shape) for name, shape in problem.free.items()})
        for left, right in problem.conditions:
            expansion.relate(expansion.difference(left, right))
        differences = [expansion.difference(*pair) for pair in pairwise(problem.sides)]
        goals = [cell for blocks in differences for row in blocks.cells for cell in row]
        # Whether completion ends depends on the order of monomials, so two orders take turns.
        attempts = [Completion(algebra, goals, weighted=weighted) for weighted in (False, True)]
        while attempts:
            attempt = min(attempts, key=lambda completion: completion.work)
            if attempt.goals and not attempt.advance():
                attempts.remove(attempt)
            if not attempt.goals:
                return True
    except OutOfWorkError:
        pass
    return False


@dataclass(frozen=True)
class _Blocks:
    rows: Dimension
    columns: Dimension
    cells: list[list[Polynomial]]


class _Expansion(Interpreter[_Blocks]):
    def __init__(self, problem: Problem, algebra: Algebra) -> None:
        super().__init__(problem)
        self._algebra = algebra
        self._inverses: list[tuple[_Blocks, _Blocks]] = []

    def letters(self, shape: Shape, weight: int = 1) -> _Blocks:
        """A matrix about which nothing is known but its shape."""
        cells: list[list[Polynomial]] = [[] for _ in shape.rows]
        for i, height in enumerate(shape.rows):
            self._algebra.budget.spend(5 * len(shape.columns))
            for j, width in enumerate(shape.columns):
                if shape.symmetric and j < i:
                    cell = self._algebra.transpose(cells[j][i])
                else:
                    symmetric = shape.symmetric and i == j
                    cell = self._algebra.letter(height, width, symmetric=symmetric, weight=weight)
                cells[i].append(cell)
        return _Blocks(shape.rows, shape.columns, cells)

    def relate(self, zero: _Blocks) -> None:
        for cell in filter(None, chain(*zero.cells)):
            self._algebra.relate(cell)

    def number(self, value: Fraction) -> _Blocks:
        coefficient = value.numerator if value.denominator == 1 else value
        return _Blocks(ONE, ONE, [[total([(UNIT, coefficient)])]])

    def diagonal(self, shape: Shape, entry: int) -> _Blocks:
        self._algebra.budget.spend(len(shape.rows) * len(shape.columns))
        cells = [
            [total([(UNIT, entry * (i == j))]) for j in range(len(shape.columns))]
            for i in range(len(shape.rows))
        ]
        return _Blocks(shape.rows, shape.columns, cells)

    def add(self, a: _Blocks, b: _Blocks) -> _Blocks:
        assert (a.rows, a.columns) == (b.rows, b.columns)
        self._algebra.budget.spend(sum(len(cell) + 1 for cell in chain(*a.cells, *b.cells)))
        cells = [
            [total(chain(p.items(), q.items())) for p, q in zip(*rows, strict=True)]
            for rows in zip(a.cells, b.cells, strict=True)
        ]
        return _Blocks(a.rows, a.columns, cells)

    def multiply(self, a: _Blocks, b: _Blocks) -> _Blocks:
        products = self._algebra.products
        self._algebra.budget.spend(len(a.rows) * len(b.rows) * len(a.columns + b.columns))
        for scalar, other in ((a, b), (b, a)):
            if scalar.rows == scalar.columns == ONE:
                factor = scalar.cells[0][0]
                assert not any(word for word, _ in factor)
                cells = [[total(products(factor, cell)) for cell in row] for row in other.cells]
                return _Blocks(other.rows, other.columns, cells)
        assert a.columns == b.rows
        columns = list(zip(*b.cells, strict=True))
        cells = [[total(chain(*map(products, row, col))) for col in columns] for row in a.cells]
        return _Blocks(a.rows, b.columns, cells)

    def transpose(self, a: _Blocks) -> _Blocks:
        cells = [list(map(self._algebra.transpose, col)) for col in zip(*a.cells, strict=True)]
        return _Blocks(a.columns, a.rows, cells)

    def invert(self, a: _Blocks, node: Node) -> _Blocks:
        for known, inverse in self._inverses:
            if known == a:
                return inverse
        if a.rows == ONE and list(a.cells[0][0]) == [UNIT]:
            return self.number(1 / Fraction(a.cells[0][0][UNIT]))
        mirror, weights = self.transpose(a), self._algebra.weight
        words = (word for cell in chain(*a.cells) for word, _ in cell)
        weight = 1 + max((sum(weights[letter] for letter in word) for word in words), default=0)
        shape = Shape(a.rows, a.columns, symmetric=mirror == a)
        inverse = self.letters(shape, weight)
        for product in (self.multiply(a, inverse), self.multiply(inverse, a)):
            self.relate(self.add(product, self.diagonal(shape, -1)))
        self._inverses += [(a, inverse), (inverse, a), (mirror, self.transpose(inverse))]
        return inverse

    def join(self, rows: list[list[_Blocks]]) -> _Blocks:
        cells = [
            list(chain(*lines))
            for row in rows
            for lines in zip(*(block.cells for block in row), strict=True)
        ]
        heights = tuple(chain(*(row[0].rows for row in rows)))
        return _Blocks(heights, tuple(chain(*(block.columns for block in rows[0]))), cells)
