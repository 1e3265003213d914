"""Exact trials at several sizes, and the search for the smallest counterexample."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise, permutations, product
from random import Random

from ..errors import InputError
from .exact import Exact, SingularError, Sizes
from .limits import SHRINK_SECONDS, TRIAL_SECONDS, Budget, OutOfWorkError
from .problem import Problem
from .sampling import Point, Sampler
from .tree import Node

_WIDE = range(-30, 31)
_SMALL = (range(2), range(1, 3), range(-1, 2), range(-2, 4))
_ENOUGH = 6
_LOOKS = 20


@dataclass(frozen=True, eq=False)
class Failure:
    """A point at which two neighbouring sides differ."""

    sampler: Sampler
    point: Point
    sides: tuple[Node, Node]
    results: tuple[Exact, Exact]
    values: dict[str, Exact]
    """Of every name, the defined ones included."""


def find_failure(problem: Problem) -> Failure | None:
    """None if every trial agrees. At least one trial is made with every size above 1."""
    budget, random = Budget(TRIAL_SECONDS), Random(0)
    agreed, singular, unmet, too_large = 0, None, False, False
    first, reserve = _plan(problem, random)
    for number, sizes in enumerate(first + reserve):
        if number >= len(first) and agreed >= _ENOUGH:
            break
        sampler = Sampler(problem, sizes, budget, random)
        try:
            if (point := sampler.draw(_WIDE)) is None:
                unmet = True
                continue
            if failure := _failure(sampler, point):
                return failure
            agreed += 1
        except SingularError as error:
            singular = singular or error.node
        except OutOfWorkError:
            too_large = True
    if too_large and agreed < 3 and (agreed or not (singular or unmet)):
        raise InputError(
            "This takes more work than one check is allowed. "
            "Split it into smaller steps, or use lower powers."
        )
    if agreed:
        return None
    if singular and singular.inverted:
        raise singular.error(
            f"{singular.inverted.text[:60]} was singular in every trial, at every size above 1, so "
            "this inverse or division does not exist. Check the expression and the shapes."
        )
    raise InputError(
        "No matrices were found that meet all the given equations. They may contradict each "
        "other; if not, write them as definitions, with one name alone on the left."
    )


def _plan(problem: Problem, random: Random) -> tuple[list[Sizes], list[Sizes]]:
    """Sizes that are always tried, and those tried when too few of them gave a valid trial."""
    letters = problem.sizes()
    m = len(letters)
    rising = [2 + (m <= 2) + i % 4 for i in range(m)]
    orders = list(permutations(rising)) if m <= 3 else [tuple(rising), tuple(rising[::-1])]
    first = [*orders, (2,) * m, (3,) * m, (4,) * m, tuple(random.choices((2, 5), k=m))]
    reserve = [tuple(random.choices(pool, k=m)) for pool in [(2, 3, 4), (2, 3, 7), (2, 13)] * 10]
    return (
        [dict(zip(letters, sizes, strict=True)) for sizes in first],
        [dict(zip(letters, sizes, strict=True)) for sizes in reserve],
    )


def _failure(sampler: Sampler, point: Point) -> Failure | None:
    evaluation = sampler.evaluation(point)
    sides = sampler.problem.sides
    # All sides first: a counterexample must be a point where every inverse exists.
    values = [evaluation.value(side) for side in sides]
    for pair, (left, right) in zip(pairwise(sides), pairwise(values), strict=True):
        if not evaluation.add(left, evaluation.negate(right)).is_zero:
            return Failure(sampler, point, pair, (left, right), evaluation.values)
    return None


def smallest(failure: Failure) -> Failure:
    """The simplest failure that a short search finds."""
    budget, random, first = Budget(SHRINK_SECONDS), Random(0), failure
    with suppress(OutOfWorkError):
        for found in islice(_small_failures(failure, budget, random), _LOOKS):
            if regular := _made_regular(found):
                failure = regular
                break
            if failure is first:
                failure = found
        for smaller in _shrink(failure, budget, random):
            failure = smaller
    return failure


def _small_failures(found: Failure, budget: Budget, random: Random) -> Iterator[Failure]:
    """Failures with small whole entries, the smallest sizes first."""
    problem, known = found.sampler.problem, found.sampler.sizes
    grid = product(*(range(1, min(size, 4) + 1) for size in known.values()))
    candidates = sorted(islice(grid, 2000), key=lambda sizes: (max(sizes, default=0), sum(sizes)))
    for sizes in [*candidates[:40], tuple(known.values())]:
        sampler = Sampler(problem, dict(zip(known, sizes, strict=True)), budget, random)
        with suppress(SingularError):  # one generic point tells whether this size is worth trying
            if (point := sampler.draw(_WIDE)) is not None and not _failure(sampler, point):
                continue
        for entries in (pool for pool in _SMALL for _ in range(6)):
            with suppress(SingularError):
                point = sampler.draw(entries)
                if point is not None and _whole(point) and (failure := _failure(sampler, point)):
                    yield failure


def _regular(problem: Problem, point: Point) -> bool:
    """A reader could dismiss an example with a singular matrix, or an indefinite covariance."""
    for name, rows in point.items():
        if len(rows) == len(rows[0]):
            matrix, definite = Exact.of(rows).top, problem.free[name].symmetric
            minors = (matrix[:size, :size].det() for size in range(1, len(rows) + 1))
            if not (all(minor > 0 for minor in minors) if definite else matrix.det()):
                return False
    return _whole(point)


def _made_regular(failure: Failure) -> Failure | None:
    """The failure itself, or one that larger diagonals give."""
    sampler, point = failure.sampler, failure.point
    for name, rows in failure.point.items():
        if len(rows) == len(rows[0]) and not _regular(sampler.problem, {name: rows}):
            others = [
                sum(abs(int(x)) for x in row[:i] + row[i + 1 :]) for i, row in enumerate(rows)
            ]
            point = sampler.changed(point, name, {(i, i): 1 + s for i, s in enumerate(others)})
    with suppress(SingularError):
        if _whole(point) and sampler.meets_conditions(point):
            return _failure(sampler, point)
    return None


def _whole(point: Point) -> bool:
    return all(x.denominator == 1 for entries in point.values() for row in entries for x in row)


def _shrink(failure: Failure, budget: Budget, random: Random) -> Iterator[Failure]:
    """Move each entry to 0 or 1 if the sides still differ there."""
    sampler = Sampler(failure.sampler.problem, failure.sampler.sizes, budget, random)
    for name in failure.point:
        for (i, j), value in product(sampler.places(name), (0, 1)):
            if failure.point[name][i][j] in (0, value):
                continue
            point = sampler.changed(failure.point, name, {(i, j): value})
            if _regular(sampler.problem, failure.point) > _regular(sampler.problem, point):
                continue
            with suppress(SingularError):
                if sampler.meets_conditions(point) and (smaller := _failure(sampler, point)):
                    failure = smaller
                    yield failure
