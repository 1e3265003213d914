"""The search for a counterexample that a student can check by hand, and cannot dismiss."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from random import Random

from ..problem.sums import BackwardsError
from ..syntax.limits import SHRINK_SECONDS, Budget, OutOfWorkError
from .conditions import draw, zeros
from .exact import Exact, SingularError
from .sampling import WIDE, Point, Sampler
from .trials import Failure, failure_at

_SMALL = (range(2), range(1, 3), range(-1, 2), range(-2, 4))
_FRACTIONS = Fraction(1, 2), Fraction(1, 10)
_LOOKS = 20


def smallest(failure: Failure) -> Failure:
    """The simplest failure that a short search finds."""
    budget, random = Budget(SHRINK_SECONDS), Random(0)
    with suppress(OutOfWorkError):
        for found in islice(_other_failures(failure, budget, random), _LOOKS):
            failure = max(failure, found, key=_merit)
            if all(_merit(failure)):
                break
        for smaller in _shrink(failure, budget, random):
            failure = smaller
    return failure


def _merit(failure: Failure) -> tuple[bool, bool, bool]:
    """Each letter in its domain; small whole entries; no square matrix singular."""
    sampler = failure.sampler
    matrices = {name: rows for name, rows in failure.point.items() if name not in sampler.moments}
    small = all(
        abs(x.numerator) < 12 and x.denominator < (5 if sampler.domain(name) == "fraction" else 2)
        for name, rows in failure.point.items()
        for row in rows
        for x in row
    )
    square = (rows for rows in matrices.values() if len(rows) == len(rows[0]))
    return (
        not sampler.unusual(failure.values),
        small,
        all(Exact.of(rows).top.det() for rows in square),
    )


def _other_failures(found: Failure, budget: Budget, random: Random) -> Iterator[Failure]:
    """One inside the domains, in case time runs out, and then small ones at the smallest sizes."""
    problem = found.sampler.original
    known = {letter: found.sampler.sizes[letter] for letter in problem.sizes()}
    sampler = Sampler(problem, known, budget, random)
    inside = list(islice(_failures(sampler, [WIDE] * 3, usual=True), 1))
    yield from inside
    grid = product(*(range(1, min(size, 4) + 1) for size in known.values()))
    candidates = sorted(islice(grid, 2000), key=lambda sizes: (max(sizes, default=0), sum(sizes)))
    for sizes in [*candidates[:40], tuple(known.values())]:
        with suppress(BackwardsError):
            sampler = Sampler(problem, dict(zip(known, sizes, strict=True)), budget, random)
            with suppress(
                SingularError
            ):  # one generic point tells whether this size is worth trying
                point = draw(sampler, WIDE, usual=True) if inside else None
                if point is not None and not failure_at(sampler, point):
                    continue
            pools = [pool for pool in _SMALL for _ in range(6)]
            flawed = []
            for failure in _failures(sampler, pools, usual=bool(inside)):
                if all(_merit(failure)):
                    yield failure
                flawed.append(failure)
            yield from (_made_regular(failure) or failure for failure in flawed[:4])


def _failures(sampler: Sampler, pools: list[range], *, usual: bool) -> Iterator[Failure]:
    for entries in pools:
        with suppress(SingularError):
            point = draw(sampler, entries, usual=usual)
            if point is not None and (failure := failure_at(sampler, point)):
                yield failure


def _at(sampler: Sampler, point: Point) -> Failure | None:
    """The failure at a point that was changed by hand, if it is still a fair one."""
    with suppress(SingularError):
        met = not any(sampler.residual(point, sampler.problem.conditions))
        if met and not zeros(sampler, point) and sampler.possible(sampler.evaluation(point)):
            return failure_at(sampler, point)
    return None


def _made_regular(failure: Failure) -> Failure | None:
    """What larger diagonals make of a failure with a singular matrix."""
    sampler, point = failure.sampler, failure.point
    for name, rows in failure.point.items():
        if (
            len(rows) == len(rows[0])
            and name not in sampler.moments
            and not Exact.of(rows).top.det()
        ):
            others = [
                sum(map(abs, row[:i] + row[i + 1 :]), Fraction(0)) for i, row in enumerate(rows)
            ]
            point = sampler.changed(point, name, {(i, i): 1 + s for i, s in enumerate(others)})
    return None if point is failure.point else _at(sampler, point)


def _shrink(failure: Failure, budget: Budget, random: Random) -> Iterator[Failure]:
    """Move each entry to 0, 1 or 2, or a fraction to a simpler one, if the sides still differ."""
    sampler = Sampler(failure.sampler.original, failure.sampler.sizes, budget, random)
    for name in [*failure.point] * 2:
        for (i, j), value in product(sampler.places(name), (*map(Fraction, range(3)), *_FRACTIONS)):
            old = failure.point[name][i][j]
            if value in _FRACTIONS and old.denominator <= value.denominator:
                continue
            if (old.denominator == 1 and 0 <= old <= value) or (
                sampler.domain(name) == "fraction" and old == Fraction(1, 2)
            ):
                continue
            smaller = _at(sampler, sampler.changed(failure.point, name, {(i, j): Fraction(value)}))
            if smaller and all(map(bool.__ge__, _merit(smaller), _merit(failure))):
                failure = smaller
                yield failure
