"""A formula multiplied out into polynomials, one for each block.

Each inverse is a new letter X with the relations MX = XM = I. A determinant, a length, a moment
and a sum are letters too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain
from math import gcd, isqrt, lcm

from ..problem.calculus import slope
from ..problem.interpreter import Interpreter
from ..problem.problem import Problem
from ..problem.shapes import ONE, SCALAR, Dimension, Shape
from ..problem.sums import GENERIC
from ..syntax.limits import OutOfWorkError
from ..syntax.tree import Node, Range
from .averages import Average, coefficient_of
from .polynomials import UNIT, Algebra, Polynomial, Tags, total

_CHANCE, _DIRECTION = "chance", "direction"


@dataclass(frozen=True)
class Blocks:
    rows: Dimension
    columns: Dimension
    cells: list[list[Polynomial]]


class Expansion(Interpreter[Blocks]):
    def __init__(self, problem: Problem, algebra: Algebra) -> None:
        super().__init__(problem)
        self._algebra = algebra
        self._inverses: list[tuple[Blocks, Blocks]] = []
        self._scalars: list[tuple[object, Blocks, Blocks]] = []
        self._expectation = Average(algebra, _CHANCE, {UNIT: 1})
        self._sums: dict[Range, Average] = {}

    def start(self) -> None:
        """Give the free names their letters, and take up all that is known about them."""
        problem = self.problem
        free = {GENERIC: self.letters(SCALAR, tags=frozenset({GENERIC}))}
        for key, shape in problem.free.items():
            counted = GENERIC in problem.named[key].letters
            tags = {tag for tag, has in ((_CHANCE, shape.random), (GENERIC, counted)) if has}
            free[key] = self.letters(shape, tags=frozenset(tags))
            if key in problem.counts:
                self._algebra.counts[key] = free[key].cells[0][0]
        self.assign(free)
        for left, right in problem.conditions:
            self.relate(self.difference(left, right))
        for key, shape in problem.declared.items():
            if shape.definite and problem.conditions:  # so that it can be cancelled
                self.invert(self.values[key], problem.sides[0])

    def letters(self, shape: Shape, weight: int = 1, tags: Tags = frozenset()) -> Blocks:
        """A matrix about which nothing is known but its shape."""
        cells: list[list[Polynomial]] = [[] for _ in shape.rows]
        for i, height in enumerate(shape.rows):
            self._algebra.budget.spend(5 * len(shape.columns))
            for j, width in enumerate(shape.columns):
                if shape.symmetric and j < i:
                    cell = self._algebra.transpose(cells[j][i])
                else:
                    symmetric = shape.symmetric and i == j
                    cell = self._algebra.letter(
                        height, width, symmetric=symmetric, weight=weight, tags=tags
                    )
                cells[i].append(cell)
        return Blocks(shape.rows, shape.columns, cells)

    def relate(self, zero: Blocks) -> None:
        for cell in filter(None, chain(*zero.cells)):
            self._algebra.relate(cell)

    def number(self, value: Fraction) -> Blocks:
        coefficient = value.numerator if value.denominator == 1 else value
        return Blocks(ONE, ONE, [[total([(UNIT, coefficient)])]])

    def diagonal(self, shape: Shape, entry: int) -> Blocks:
        self._algebra.budget.spend(len(shape.rows) * len(shape.columns))
        cells = [
            [total([(UNIT, entry * (i == j))]) for j in range(len(shape.columns))]
            for i in range(len(shape.rows))
        ]
        return Blocks(shape.rows, shape.columns, cells)

    def add(self, a: Blocks, b: Blocks) -> Blocks:
        assert (a.rows, a.columns) == (b.rows, b.columns)
        self._algebra.budget.spend(sum(len(cell) + 1 for cell in chain(*a.cells, *b.cells)))
        cells = [
            [total(chain(p.items(), q.items())) for p, q in zip(*rows, strict=True)]
            for rows in zip(a.cells, b.cells, strict=True)
        ]
        return Blocks(a.rows, a.columns, cells)

    def multiply(self, a: Blocks, b: Blocks) -> Blocks:
        products = self._algebra.products
        self._algebra.budget.spend(len(a.rows) * len(b.rows) * len(a.columns + b.columns))
        for scalar, other in ((a, b), (b, a)):
            if scalar.rows == scalar.columns == ONE:
                factor = scalar.cells[0][0]
                assert not any(word for word, _ in factor)
                cells = [[total(products(factor, cell)) for cell in row] for row in other.cells]
                return Blocks(other.rows, other.columns, cells)
        assert a.columns == b.rows
        columns = list(zip(*b.cells, strict=True))
        cells = [[total(chain(*map(products, row, col))) for col in columns] for row in a.cells]
        return Blocks(a.rows, b.columns, cells)

    def transpose(self, a: Blocks) -> Blocks:
        cells = [list(map(self._algebra.transpose, col)) for col in zip(*a.cells, strict=True)]
        return Blocks(a.columns, a.rows, cells)

    def invert(self, a: Blocks, node: Node) -> Blocks:
        for known, inverse in self._inverses:
            if known == a:
                return inverse
        if a.rows == ONE and list(a.cells[0][0]) == [UNIT]:
            return self.number(1 / Fraction(a.cells[0][0][UNIT]))
        mirror, weights = self.transpose(a), self._algebra.weight
        words = (word for cell in chain(*a.cells) for word, _ in cell)
        weight = 1 + max((sum(weights[letter] for letter in word) for word in words), default=0)
        shape = Shape(a.rows, a.columns, symmetric=mirror == a)
        inverse = self.letters(shape, weight, self._tags(a))
        for product in (self.multiply(a, inverse), self.multiply(inverse, a)):
            self.relate(self.add(product, self.diagonal(shape, -1)))
        self._inverses += [(a, inverse), (inverse, a), (mirror, self.transpose(inverse))]
        return inverse

    def join(self, rows: list[list[Blocks]]) -> Blocks:
        cells = [
            list(chain(*lines))
            for row in rows
            for lines in zip(*(block.cells for block in row), strict=True)
        ]
        heights = tuple(chain(*(row[0].rows for row in rows)))
        return Blocks(heights, tuple(chain(*(block.columns for block in rows[0]))), cells)

    def _tags(self, a: Blocks) -> Tags:
        return self._algebra.tags_of(chain(*chain(*a.cells)))

    def _each(self, operation: Callable[[Polynomial], Polynomial], a: Blocks) -> Blocks:
        return Blocks(a.rows, a.columns, [list(map(operation, row)) for row in a.cells])

    def _named(self, function: object, a: Blocks, tags: Tags = frozenset()) -> Blocks:
        """A scalar letter for a function of ``a``, of which nothing is known yet."""
        for known, argument, letter in self._scalars:
            if (known, argument) == (function, a):
                return letter
        letter = self.letters(SCALAR, tags=tags | self._tags(a))
        self._scalars += [(function, a, letter), (function, self.transpose(a), letter)]
        return letter

    def trace(self, a: Blocks) -> Blocks:
        parts = (self._algebra.trace(a.cells[i][i], size) for i, size in enumerate(a.rows))
        return _scalar(total(item for part in parts for item in part.items()))

    def root(self, a: Blocks, node: Node) -> Blocks:
        """A whole factor comes out, so that |2x| is 2|x|."""
        entries = [Fraction(c) for c in a.cells[0][0].values()]
        if not entries:
            return a
        common = Fraction(
            gcd(*(c.numerator for c in entries)), lcm(*(c.denominator for c in entries))
        )
        factor = Fraction(isqrt(common.numerator), isqrt(common.denominator))
        factor = factor if factor**2 == common else Fraction(1)
        square = self.multiply(self.number(factor**-2), a)
        root = self._named("root", square)
        self.relate(self.add(self.multiply(root, root), self.negate(square)))
        return self.multiply(self.number(factor), root)

    def value(self, node: Node) -> Blocks:
        return (
            self._determinant(node.args[0].bare)
            if node.kind == "determinant"
            else super().value(node)
        )

    def _determinant(self, node: Node) -> Blocks:
        """Through products, transposes and inverses, which expanding would hide."""
        shapes = [self.problem.shape_of[arg] for arg in node.args]
        square = all(shape.rows == shape.columns and not shape.scalar for shape in shapes)
        if node.kind == "name" and node.value in self.problem.definitions:
            return self._determinant(self.problem.definitions[node.value].bare)
        if not square or node.kind not in ("product", "transpose", "inverse", "power"):
            return self.determinant(self.value(node), node)
        whole = reduce(self.multiply, (self._determinant(arg.bare) for arg in node.args))
        whole = self.invert(whole, node) if node.inverted else whole
        return reduce(
            self.multiply,
            [whole] * (abs(node.value) if node.kind == "power" else 1),
            _scalar({UNIT: 1}),
        )

    def determinant(self, a: Blocks, node: Node) -> Blocks:
        if a.rows == ONE or a == self.diagonal(Shape(a.rows, a.columns), 1):
            return a if a.rows == ONE else _scalar({UNIT: 1})
        if len(a.rows) > 1 and not all(
            any(row[0] for row in b.cells[1:]) for b in (a, self.transpose(a))
        ):
            corner = Blocks(a.rows[:1], a.rows[:1], [a.cells[0][:1]])  # block triangular
            return self.multiply(
                self.determinant(corner, node), self.determinant(_minor(a, 0), node)
            )
        if set(a.rows) == {"1"}:  # entry by entry, down the first column
            signed = (
                self.multiply(self.number(Fraction(-1) ** i), _scalar(row[0]))
                for i, row in enumerate(a.cells)
            )
            minors = (self.determinant(_minor(a, i), node) for i in range(len(a.rows)))
            return reduce(self.add, map(self.multiply, signed, minors))
        return self._named("determinant", a)

    def gradient(self, node: Node) -> Blocks:
        shape, rows = self.problem.shape_of[node], []
        for i, size in enumerate(shape.rows):
            direction = self._algebra.letter(size, "1", tags=frozenset({_DIRECTION}))
            cells = [[direction if i == j else {}] for j in range(len(shape.rows))]
            rate = slope(self, node, Blocks(shape.rows, ONE, cells)).cells[0][0]
            rows.append([coefficient_of(self._algebra, rate, direction, _DIRECTION)])
        return Blocks(shape.rows, ONE, rows)

    def averaged(self, a: Blocks) -> Blocks:
        return self._each(self._expectation, a)

    def summed(self, a: Blocks, node: Node) -> Blocks:
        limits = node.value
        if limits not in self._sums:
            terms = [(UNIT, limits.last.offset - limits.first.offset + 1)]
            for index, sign in ((limits.last, 1), (limits.first, -1)):
                for letter, factor in index.terms:
                    terms += [(term, sign * factor) for term in self._algebra.count(letter)]
            self._sums[limits] = Average(self._algebra, GENERIC, total(terms))
        return self._each(self._sums[limits], a)

    def raised(self, a: Blocks, node: Node) -> Blocks:
        """λ^(t+1) is λ times the letter for λ^t, if that is the lowest such power."""
        exponent = node.value
        if a.rows != ONE:
            raise OutOfWorkError
        exponents = (each.value for each in self.problem.shape_of if each.kind == "raised")
        lowest = min(each.offset for each in exponents if each.terms == exponent.terms)
        letter = self._named(exponent.terms, a, frozenset(exponent.letters) & {GENERIC})
        return reduce(self.multiply, [a] * (exponent.offset - lowest), letter)


def _scalar(value: Polynomial) -> Blocks:
    return Blocks(ONE, ONE, [[value]])


def _minor(a: Blocks, row: int) -> Blocks:
    cells = [cells[1:] for i, cells in enumerate(a.cells) if i != row]
    return Blocks(a.rows[1:], a.rows[1:], cells)
