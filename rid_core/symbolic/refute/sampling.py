"""Exact values for a problem's free names, at given sizes."""

from fractions import Fraction
from random import Random

from ..problem import moments, sums
from ..problem.domains import Domain, lies_in, moved_into, usual_domain
from ..problem.given import Condition, reached
from ..problem.moments import Matrix
from ..problem.problem import Problem, with_sums_changed
from ..syntax.indices import Index
from ..syntax.limits import Budget
from .exact import Evaluation, Exact, Sizes, extent

Point = dict[str, Matrix]
WIDE = range(-30, 31)
EXTREME = range(-9, 10)
"""With these entries, each name also gets a size of its own, from tiny to huge."""
_POWERS_OF_TEN = (-7, -4, -2, -2, -1, -1, -1, 0, 0, 2, 5)


class Sampler:
    """Its ``problem`` has every sum written out, and the moments of its random names are free."""

    def __init__(self, problem: Problem, sizes: Sizes, budget: Budget, random: Random) -> None:
        self.original, self.problem = problem, _at_counts(problem, sizes)
        self.sizes = dict.fromkeys(self.problem.sizes(), 2) | dict(sizes)
        self.budget, self.random = budget, random
        averaged = any(node.kind in moments.AVERAGES for node in self.problem.shape_of)
        self.moments = moments.unknown_moments(self.problem.random) if averaged else {}
        self.free = self.moments | self.problem.free
        self.special = False
        """Whether a point had to be of a special kind, and so is not typical."""
        self._conditioned = self.names_in(self.problem.conditions)

    def evaluation(self, point: Point, only: set[str] | None = None) -> Evaluation:
        evaluation = Evaluation(self.problem, self.sizes, self.budget)
        self.budget.spend(50 * len(point))
        evaluation.assign({name: Exact.of(entries) for name, entries in point.items()}, only)
        return evaluation

    def residual(self, point: Point, conditions: list[Condition]) -> list[Fraction]:
        if not conditions:
            return []
        evaluation = self.evaluation(point, self._conditioned)
        return [entry for pair in conditions for entry in evaluation.difference(*pair).fractions()]

    def names_in(self, conditions: list[Condition]) -> set[str]:
        """All that these depend on. A random name stands for its moments."""
        names = (name for pair in conditions for side in pair for name in side.names())
        found = reached(names, self.problem.definitions)
        random = {key: shape for key, shape in self.problem.random.items() if key in found}
        return found - random.keys() | moments.unknown_moments(random).keys()

    def places(self, name: str) -> list[tuple[int, int]]:
        """The entries that can be chosen independently."""
        shape = self.free[name]
        rows, columns = extent(shape, self.sizes)
        return [(i, j) for i in range(rows) for j in range(i if shape.symmetric else 0, columns)]

    def changed(self, point: Point, name: str, new: dict[tuple[int, int], Fraction]) -> Point:
        entries = [list(row) for row in point[name]]
        for (i, j), value in new.items():
            entries[i][j] = Fraction(value)
            if self.free[name].symmetric:
                entries[j][i] = Fraction(value)
        return point | {name: entries}

    def start(self, entries: range, *, usual: bool) -> Point:
        """With no regard to the conditions. ``usual`` keeps each letter in its domain."""
        point: Point = {}
        common = self.random.choice(_POWERS_OF_TEN) if entries is EXTREME else 0
        for name, shape in self.free.items():
            rows, columns = extent(shape, self.sizes)
            self.budget.spend(4 * rows * columns)
            # Beside small means and cross terms, a given second moment leaves a true covariance.
            scale = 240 if name in self.moments and not shape.symmetric and entries is WIDE else 1
            drawn = {
                place: Fraction(self.random.choice(entries), scale) for place in self.places(name)
            }
            matrix = self.changed({name: [[Fraction(0)] * columns] * rows}, name, drawn)[name]
            bound = usual or shape.definite or name in self.moments
            point[name] = moved_into(self.domain(name), matrix) if bound else matrix
            if entries is EXTREME and name not in self.moments:
                point[name] = self._extreme(point[name], common, definite=shape.definite)
        return point

    def _extreme(self, matrix: Matrix, common: int, *, definite: bool) -> Matrix:
        """At another scale. A positive definite matrix is often made nearly singular too."""
        if definite and self.random.random() < 0.8:
            v = [self.random.choice(EXTREME) for _ in matrix]
            ridge = Fraction(1, self.random.choice((1, 1, 100)))
            matrix = [[a * b + ridge * (i == j) for j, b in enumerate(v)] for i, a in enumerate(v)]
        power = common if self.random.random() < 0.5 else self.random.choice(_POWERS_OF_TEN)
        return [[entry * Fraction(10) ** power for entry in row] for row in matrix]

    def domain(self, name: str) -> Domain | None:
        if name in self.moments:
            return "definite" if self.moments[name].symmetric else None
        return usual_domain(self.problem.named[name], self.free[name])

    def possible(self, evaluation: Evaluation) -> bool:
        """Whether what is declared positive definite is, and the covariances are covariances."""
        definite = (key for key, shape in self.problem.declared.items() if shape.definite)
        joint = evaluation.joint_covariance(list(self.problem.random)) if self.moments else []
        return all(lies_in("definite", evaluation.values[key].rows()) for key in definite) and all(
            weight > 0 for weight, _ in moments.rank_one_terms(joint)
        )

    def unusual(self, values: dict[str, Exact]) -> list[str]:
        """The names whose values lie outside their letters' domains."""
        problem, domains = self.problem, {key: self.domain(key) for key in self.problem.free}
        for key, node in problem.definitions.items():
            name, rows = problem.named[key], values[key].rows()
            if problem.shape_of[node].scalar:
                domains[key] = usual_domain(name, problem.shape_of[node])
            elif name.stem == "P" and rows == [list(column) for column in zip(*rows, strict=True)]:
                domains[key] = "definite"
        return [key for key, domain in domains.items() if not lies_in(domain, values[key].rows())]


def _at_counts(problem: Problem, sizes: Sizes) -> Problem:
    if not (problem.counts or any(node.kind == "series" for node in problem.shape_of)):
        return problem
    counts = {letter: Index(sizes[letter]) for letter in problem.counts}
    families = {sums.family(node.name) for node in sums.summed(problem.roots())}
    return with_sums_changed(
        problem, lambda node: sums.written_out(sums.substituted(node, counts, families))
    )
