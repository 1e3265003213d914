"""Finding values that meet the given equations. Every guess here is verified before it is used."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import permutations

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from ..problem import moments
from ..problem.given import Condition
from ..problem.moments import Matrix
from ..syntax.limits import OutOfWorkError
from .exact import SingularError, extent
from .sampling import Point, Sampler

_MAX_SYSTEM = 100_000
"""The largest linear system to solve for a condition: equations × unknowns²."""


def draw(sampler: Sampler, entries: range, *, usual: bool = False) -> Point | None:
    """A point that meets the conditions, if one turns up. Raises ``SingularError``."""
    problem = sampler.problem
    point = sampler.start(entries, usual=usual or bool(sampler.moments))
    restricted = sampler.moments or any(shape.definite for shape in problem.declared.values())
    if problem.conditions:
        sampler.evaluation(point)  # a point where a definition fails is not worth repairing
    # Means first, since second moments depend on them.
    conditions = sorted(problem.conditions, key=partial(_moment_order, sampler))
    for count in range(1, len(conditions) + 1):
        if any(sampler.residual(point, conditions[:count])):
            if not (repaired := _Repair(sampler, point, conditions[:count], usual).best()):
                return None
            point = repaired
    return None if restricted and not sampler.possible(sampler.evaluation(point)) else point


def zeros(sampler: Sampler, point: Point) -> list[str]:
    """The names under a condition that are zero here, although no given line says so."""
    conditions = sampler.problem.conditions
    outright = [
        pair for pair in conditions if {side.bare.kind for side in pair} == {"name", "zero"}
    ]
    bound = sampler.names_in(conditions) - sampler.names_in(outright) - sampler.moments.keys()
    return [name for name in point if name in bound and not any(map(any, point[name]))]


def _moment_order(sampler: Sampler, condition: Condition) -> float:
    averages = (n for side in condition for n in side.walk() if n.kind in moments.AVERAGES)
    return max((moments.average_degree(n, sampler.problem.degrees) for n in averages), default=0)


class _Repair:
    """Changes a point so that the last of these conditions holds too."""

    def __init__(
        self, sampler: Sampler, point: Point, conditions: list[Condition], usual: bool
    ) -> None:
        self._sampler, self._point, self._conditions, self._usual = (
            sampler,
            point,
            conditions,
            usual,
        )
        self._random = sampler.random
        self._unknowns = sorted(sampler.names_in(conditions[-1:]) & point.keys())
        self._random.shuffle(self._unknowns)

    def best(self) -> Point | None:
        sampler, tried = self._sampler, []
        best, best_rank = None, (False, False, False)
        for guess in self._guesses():
            with suppress(SingularError):
                candidate = guess()
                if not candidate or candidate in tried:
                    continue
                tried.append(candidate)
                if any(sampler.residual(candidate, self._conditions)):
                    continue
                evaluation = sampler.evaluation(candidate)  # every definition must exist there too
                usual = not (self._usual and sampler.unusual(evaluation.values))
                rank = sampler.possible(evaluation), not zeros(sampler, candidate), usual
                if all(rank):
                    return candidate
                if best is None or rank > best_rank:
                    best, best_rank = candidate, rank
        return best

    def _guesses(self) -> Iterator[Callable[[], Point | None]]:
        point, names = self._point, self._unknowns
        stated = [name for name in reversed(self._sampler.moments) if name in names]
        # A cross term is the likeliest to be what a zero is stated for.
        stated.sort(
            key=lambda name: (
                self._sampler.moments[name].symmetric == self._conditions[-1][1].has("zero")
            )
        )
        yield from (partial(self._shifted, name, sign) for sign in (1, -1) for name in stated)
        means = {moments.mean_key(name) for name in self._sampler.problem.random}
        for together in ([n for n in stated if n not in means], [n for n in stated if n in means]):
            if len(together) > 1:  # as in cov([a; b]) = W
                yield partial(self._linear_solution, point, *together)
        scalar = self._sampler.problem.shape_of[self._conditions[-1][0]].scalar
        # Solving A²B = BA² for B, at a typical A, misses every solution with an untypical one.
        self._sampler.special |= not (scalar or stated) and len(names) > 1
        yield from (partial(self._linear_solution, point, name) for name in names)
        pairs = list(permutations(names, 2))[:6]
        if scalar:
            yield from [partial(self._on_a_chord)] * 2
        self._sampler.special = True  # reached only if none of those served
        for _ in range(2):
            yield from (partial(self._turned_copy, *pair) for pair in pairs)
        for _ in range(6):
            yield from (partial(self._special, name) for name in names)
        for first, second in pairs * 2:  # A B = 0 needs a singular A before it has a B
            yield partial(self._linear_solution, self._special(first, singular=True), second)

    def _shifted(self, name: str, sign: int) -> Point | None:
        """For a moment that the condition states outright."""
        if extent(self._sampler.free[name], self._sampler.sizes) != extent(
            self._sampler.problem.shape_of[self._conditions[-1][0]], self._sampler.sizes
        ):
            return None
        gap, old = self._sampler.residual(self._point, self._conditions[-1:]), self._point[name]
        new = {
            (i, j): old[i][j] - sign * gap[i * len(old[0]) + j]
            for i, j in self._sampler.places(name)
        }
        return self._sampler.changed(self._point, name, new)

    def _linear_solution(self, point: Point, *names: str) -> Point | None:
        """The nearest solution in some of the entries, supposing the conditions are linear."""
        sampler = self._sampler
        places = [(name, i, j) for name in names for i, j in sampler.places(name)]
        base = sampler.residual(point, self._conditions)
        if len(base) * len(places) ** 2 > _MAX_SYSTEM:
            raise OutOfWorkError
        slopes = []
        for name, i, j in places:
            moved = sampler.changed(point, name, {(i, j): point[name][i][j] + 1})
            residual = sampler.residual(moved, self._conditions)
            slopes.append([a - b for a, b in zip(residual, base, strict=True)])
        rows = [
            [QQ(x.numerator, x.denominator) for x in row] for row in zip(*slopes, base, strict=True)
        ]
        bits = max(int(abs(x.numerator) + x.denominator).bit_length() for row in rows for x in row)
        if len(base) * len(places) ** 2 * (1 + len(places) * bits / 500) ** 2 > 4 * _MAX_SYSTEM:
            raise OutOfWorkError
        echelon, pivots = DomainMatrix(rows, (len(base), len(places) + 1), QQ).rref()
        if len(places) in pivots:
            return None
        for row, pivot in zip(echelon.to_list(), pivots, strict=False):
            name, i, j = places[pivot]
            step = Fraction(int(row[-1].numerator), int(row[-1].denominator))
            point = sampler.changed(point, name, {(i, j): point[name][i][j] - step})
        return point

    def _on_a_chord(self) -> Point | None:
        """A line through one rational solution of a quadratic equation meets it in another."""
        sampler, last = self._sampler, self._conditions[-1:]
        places = [(name, place) for name in self._unknowns for place in sampler.places(name)]

        def at(entries: list[Fraction]) -> Point:
            point = self._point
            for (name, place), entry in zip(places, entries, strict=True):
                point = sampler.changed(point, name, {place: entry})
            return point

        for _ in range(25):
            known = [Fraction(self._random.choice((0, 0, 1, 1, -1, 2))) for _ in places]
            with suppress(SingularError):
                if not any(known) or any(sampler.residual(at(known), last)):
                    continue
                step = [self._random.choice((-7, -4, -3, -2, -1, 1, 2, 3, 5, 6)) for _ in places]
                (ahead,), (behind,) = (
                    sampler.residual(
                        at([x + s * d for x, d in zip(known, step, strict=True)]), last
                    )
                    for s in (1, -1)
                )
                if ahead + behind and ahead - behind:
                    s = (behind - ahead) / (ahead + behind)
                    return at([x + s * d for x, d in zip(known, step, strict=True)])
        return None

    def _turned_copy(self, name: str, other: str) -> Point | None:
        """Another name times a reflection, which is what A A' = B B' and A'A = B'B ask for."""
        own, copied = self._point[name], self._point[other]
        if len(copied) > len(own) or len(copied[0]) > len(own[0]):
            return None
        padded = [[*row, *[Fraction(0)] * (len(own[0]) - len(row))] for row in copied]
        padded += [[Fraction(0)] * len(own[0])] * (len(own) - len(copied))
        right, left = self._reflection(len(own[0])), self._reflection(len(own))
        for turned in (
            _product(padded, right),
            _product(left, padded),
            _product(
                [[Fraction(-(i == j)) for j in range(len(own))] for i in range(len(own))], padded
            ),
        ):
            new = {(i, j): turned[i][j] for i, j in self._sampler.places(name)}
            candidate = self._sampler.changed(self._point, name, new)
            if not any(self._sampler.residual(candidate, self._conditions[-1:])):
                return candidate
        return None

    def _vector(self, size: int) -> list[int]:
        self._sampler.budget.spend(10 * size * size)
        return [self._random.choice((-2, -1, 1, 2)) for _ in range(size)]

    def _reflection(self, size: int) -> Matrix:
        v = self._vector(size)
        length = sum(a * a for a in v)
        return [
            [(i == j) - Fraction(2 * a * b, length) for j, b in enumerate(v)]
            for i, a in enumerate(v)
        ]

    def _special(self, name: str, *, singular: bool = False) -> Point:
        """An orthogonal matrix, a projector or a sparse one: what nonlinear conditions ask for."""
        size = max(extent(self._sampler.free[name], self._sampler.sizes))
        v, w, reflection = self._vector(size), self._vector(size), self._reflection(size)
        length, cross = sum(a * a for a in v), sum(a * b for a, b in zip(v, w, strict=True)) or 1
        k = self._random.randrange(size)
        patterns = (
            lambda i, j: Fraction(v[i] * w[j], cross),
            lambda i, j: Fraction(v[i] * v[j], length),
            lambda i, j: reflection[i][j],
            lambda i, j: reflection[i][(j + k) % size],
            lambda i, j: v[i] * (i < j and j == size - 1),
            lambda i, j: (j - i) * (i // 2 == j // 2),
            lambda i, j: self._random.choice((0, 0, 1, -1, 2)),
        )
        pattern = patterns[0] if singular else self._random.choice(patterns)
        new = {place: Fraction(pattern(*place)) for place in self._sampler.places(name)}
        return self._sampler.changed(self._point, name, new)


def _product(a: Matrix, b: Matrix) -> Matrix:
    columns = list(zip(*b, strict=True))
    return [
        [sum(map(Fraction.__mul__, row, column), Fraction(0)) for column in columns] for row in a
    ]
