"""Random exact values for a problem's free names that meet its conditions."""

from fractions import Fraction
from random import Random

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from .exact import Evaluation, Exact, SingularError, Sizes, extent
from .limits import Budget, OutOfWorkError
from .problem import Problem, reached
from .tree import Node

Entries = list[list[int | Fraction]]
Point = dict[str, Entries]
_MAX_SYSTEM = 100_000
"""The largest linear system to solve for a condition: equations × unknowns²."""


class Sampler:
    def __init__(self, problem: Problem, sizes: Sizes, budget: Budget, random: Random) -> None:
        self.problem, self.sizes = problem, sizes
        self._budget, self._random = budget, random
        self._conditioned = self._names_in(problem.conditions)

    def evaluation(self, point: Point, only: set[str] | None = None) -> Evaluation:
        evaluation = Evaluation(self.problem, self.sizes, self._budget)
        self._budget.spend(50 * len(point))
        evaluation.assign({name: Exact.of(entries) for name, entries in point.items()}, only)
        return evaluation

    def meets_conditions(self, point: Point) -> bool:
        return not any(self._residual(point, self.problem.conditions))

    def draw(self, entries: range) -> Point | None:
        """A point that meets the conditions, if one turns up. Raises ``SingularError``."""
        point = {name: self._matrix(name, entries) for name in self.problem.free}
        if self.problem.conditions:
            self.evaluation(point)  # a point where a definition fails is not worth repairing
        for count, condition in enumerate(self.problem.conditions, 1):
            so_far = self.problem.conditions[:count]
            if any(self._residual(point, so_far)):
                unknowns = sorted(self._names_in([condition]) & point.keys())
                self._random.shuffle(unknowns)
                if not (repaired := self._repair(point, unknowns, so_far)):
                    return None
                point = repaired
        return point

    def places(self, name: str) -> list[tuple[int, int]]:
        """The entries that can be chosen independently."""
        shape = self.problem.free[name]
        rows, columns = extent(shape, self.sizes)
        return [(i, j) for i in range(rows) for j in range(i if shape.symmetric else 0, columns)]

    def changed(self, point: Point, name: str, new: dict[tuple[int, int], int | Fraction]) -> Point:
        entries = [list(row) for row in point[name]]
        for (i, j), value in new.items():
            entries[i][j] = value
            if self.problem.free[name].symmetric:
                entries[j][i] = value
        return point | {name: entries}

    def _names_in(self, conditions: list[tuple[Node, Node]]) -> set[str]:
        names = (name for pair in conditions for side in pair for name in side.names())
        return reached(names, self.problem.definitions)

    def _matrix(self, name: str, entries: range) -> Entries:
        rows, columns = extent(self.problem.free[name], self.sizes)
        self._budget.spend(2 * rows * columns)
        blank: Point = {name: [[0] * columns for _ in range(rows)]}
        drawn = {place: self._random.choice(entries) for place in self.places(name)}
        return self.changed(blank, name, dict(drawn))[name]

    def _residual(self, point: Point, conditions: list[tuple[Node, Node]]) -> list[Fraction]:
        if not conditions:
            return []
        evaluation = self.evaluation(point, self._conditioned)
        return [entry for pair in conditions for entry in evaluation.difference(*pair).fractions()]

    def _repair(
        self, point: Point, unknowns: list[str], conditions: list[tuple[Node, Node]]
    ) -> Point | None:
        """Change one name so that the conditions hold. Every candidate is verified."""
        fallback, tried = None, []
        for guess in (self._linear_solution, *[self._special_matrix] * 6):
            for name in unknowns:
                try:
                    candidate = guess(point, name, conditions)
                    if not candidate or candidate in tried:
                        continue
                    tried.append(candidate)
                    if not any(self._residual(candidate, conditions)):
                        self.evaluation(candidate)  # every definition must exist there too
                        if any(map(any, candidate[name])):
                            return candidate
                        fallback = candidate  # a zero matrix makes a weak trial
                except SingularError:
                    continue
        return fallback

    def _linear_solution(
        self, point: Point, name: str, conditions: list[tuple[Node, Node]]
    ) -> Point | None:
        """The nearest solution in some of the entries, supposing the conditions are linear."""
        places, base = self.places(name), self._residual(point, conditions)
        if len(base) * len(places) ** 2 > _MAX_SYSTEM:
            raise OutOfWorkError
        slopes = []
        for i, j in places:
            moved = self.changed(point, name, {(i, j): point[name][i][j] + 1})
            slopes.append(
                [a - b for a, b in zip(self._residual(moved, conditions), base, strict=True)]
            )
        rows = [
            [QQ(x.numerator, x.denominator) for x in row] for row in zip(*slopes, base, strict=True)
        ]
        bits = max(int(abs(x.numerator) + x.denominator).bit_length() for row in rows for x in row)
        if len(base) * len(places) ** 2 * (1 + len(places) * bits / 500) ** 2 > 4 * _MAX_SYSTEM:
            raise OutOfWorkError
        echelon, pivots = DomainMatrix(rows, (len(base), len(places) + 1), QQ).rref()
        if len(places) in pivots:
            return None
        new: dict[tuple[int, int], int | Fraction] = {}
        for row, pivot in zip(echelon.to_list(), pivots, strict=False):
            i, j = places[pivot]
            new[i, j] = point[name][i][j] - Fraction(
                int(row[-1].numerator), int(row[-1].denominator)
            )
        return self.changed(point, name, new)

    def _special_matrix(self, point: Point, name: str, _: object) -> Point:
        """An orthogonal matrix, a projector or a sparse one: what nonlinear conditions ask for."""
        size = max(extent(self.problem.free[name], self.sizes))
        self._budget.spend(10 * size * size)
        v, w = ([self._random.choice((-2, -1, 1, 2)) for _ in range(size)] for _ in range(2))
        length, cross = sum(a * a for a in v), sum(a * b for a, b in zip(v, w, strict=True)) or 1
        k = self._random.randrange(size)
        patterns = (
            lambda i, j: (i == j) - Fraction(2 * v[i] * v[j], length),
            lambda i, j: (i == (j + k) % size) - Fraction(2 * v[i] * v[(j + k) % size], length),
            lambda i, j: Fraction(v[i] * v[j], length),
            lambda i, j: Fraction(v[i] * w[j], cross),
            lambda i, j: v[i] * (i < j and j == size - 1),
            lambda i, j: self._random.choice((0, 0, 1, -1, 2)),
        )
        pattern = self._random.choice(patterns)
        return self.changed(point, name, {place: pattern(*place) for place in self.places(name)})
