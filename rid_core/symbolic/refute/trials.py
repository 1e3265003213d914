"""Exact trials at several sizes."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, islice, pairwise, permutations
from random import Random

from ...errors import InputError
from ..problem.given import new_value, updated
from ..problem.problem import Problem
from ..problem.sums import BackwardsError
from ..prove.prover import contradictory
from ..syntax.limits import TRIAL_SECONDS, Budget, OutOfWorkError
from ..syntax.questions import QuestionError
from ..syntax.tree import Node
from .conditions import draw, zeros
from .exact import Exact, SingularError, Sizes, extent
from .sampling import EXTREME, WIDE, Point, Sampler

_ENOUGH = 6
_EXTREME_TRIALS = 80
_CONTRADICTION_SECONDS = 0.2


@dataclass(frozen=True, eq=False)
class Failure:
    """A point at which two neighbouring sides differ."""

    sampler: Sampler
    point: Point
    side: int
    """The number of the first of the two, from 0."""
    results: tuple[Exact, Exact]
    values: dict[str, Exact]
    """Of every name, the defined ones included."""
    rounded: bool


@dataclass
class Trials:
    failure: Failure | None = None
    agreed: list[Sizes] = field(default_factory=list)
    singular: Node | None = None
    """The first inverse that did not exist in some trial."""
    special: bool = False
    """A nonlinear condition was met with matrices of some special kind."""
    only_square: list[str] = field(default_factory=list)
    """The names whose shapes allow a rectangle, while the inverses do not."""


def find_failure(problem: Problem) -> Failure | None:
    return run_trials(problem).failure


def run_trials(problem: Problem) -> Trials:
    """At least one trial is made with every size above 1, and no name forced to be zero."""
    budget, random, trials = Budget(TRIAL_SECONDS), Random(0), Trials()
    unmet, too_large, lively = False, False, False
    zero: list[str] = []
    first, reserve = _plan(problem, random)
    # With a length, an identity can hold on half of all values: |a x| = a |x|.
    squared = {
        node.args[0].bare for node in problem.shape_of if node.kind == "power" and node.value == 2
    }
    piecewise = any(node.kind == "norm" for node in problem.shape_of.keys() - squared)
    enough = _ENOUGH * (3 if piecewise else 1)
    for number, sizes in enumerate(first + reserve):
        if number >= len(first) and len(trials.agreed) >= max(enough, 2 * _ENOUGH * (not lively)):
            break
        try:
            budget.spend(500)
            sampler = Sampler(problem, sizes, budget, random)
            if (point := draw(sampler, WIDE)) is None:
                unmet = True
                continue
            failure = failure_at(sampler, point)
            vanished = [sampler.problem.label(name) for name in zeros(sampler, point)]
            zero, lively = zero or vanished, lively or not vanished
            trials.failure = failure or trials.failure
            trials.agreed.append(sizes)
            trials.special |= sampler.special
            if trials.failure and lively:
                return trials
        except SingularError as error:
            trials.singular = trials.singular or error.node
        except BackwardsError:
            continue
        except OutOfWorkError:
            too_large = True
    agreed = len(trials.agreed)
    if agreed and not lively:
        raise _forced_zero(problem, zero[0])
    if too_large and agreed < 3 and (agreed or not (trials.singular or unmet)):
        raise InputError(
            "This takes more work than one check is allowed. "
            "Split it into smaller steps, or use lower powers."
        )
    if not agreed:
        raise _no_trial(problem, trials.singular, unmet)
    if piecewise:
        trials.failure = _extreme_failure(problem, trials.agreed, budget, random)
    if trials.singular:
        trials.only_square = _only_square(problem, trials.agreed, budget)
    return trials


def _extreme_failure(
    problem: Problem, valid: list[Sizes], budget: Budget, random: Random
) -> Failure | None:
    """An identity with a length can hold for all ordinary values, and fail for small or large ones
    or for a nearly singular matrix. Without a length, one typical point decides."""
    smallest = sorted(valid, key=lambda sizes: sum(sizes.values()))[:3]
    with suppress(OutOfWorkError):
        for sizes in islice(cycle(smallest), _EXTREME_TRIALS):
            budget.spend(500)
            with suppress(SingularError, BackwardsError):
                sampler = Sampler(problem, sizes, budget, random)
                point = draw(sampler, EXTREME)
                if point and not zeros(sampler, point) and (failure := failure_at(sampler, point)):
                    return failure
    return None


def agrees(problem: Problem, budget: Budget, count: int = 2) -> bool:
    """A quick look, for trying many formulas: False unless this many trials agree."""
    random = Random(1)
    for sizes in _plan(problem, random)[0]:
        with suppress(SingularError, BackwardsError):
            sampler = Sampler(problem, sizes, budget, random)
            if (point := draw(sampler, WIDE)) is not None and not zeros(sampler, point):
                if failure_at(sampler, point):
                    return False
                if not (count := count - 1):
                    return True
    return False


def failure_at(sampler: Sampler, point: Point) -> Failure | None:
    evaluation = sampler.evaluation(point)
    # All sides first: a counterexample must be a point where every inverse exists.
    values = [evaluation.value(side) for side in sampler.problem.sides]
    for side, (left, right) in enumerate(pairwise(values)):
        if not evaluation.equal(left, right):
            return Failure(
                sampler, point, side, (left, right), evaluation.values, evaluation.rounded
            )
    return None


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


def _only_square(problem: Problem, valid: list[Sizes], budget: Budget) -> list[str]:
    def exists(sizes: Sizes) -> bool:
        try:
            sampler = Sampler(problem, sizes, budget, Random(0))
            if (point := draw(sampler, WIDE)) is not None:
                failure_at(sampler, point)
        except (SingularError, BackwardsError, OutOfWorkError):
            return False
        return True

    found = []
    for name, shape in problem.free.items():
        letters = {size for size in shape.rows + shape.columns if not size.isdigit()}
        square = all(len(set(extent(shape, sizes))) == 1 for sizes in valid)
        if square and not shape.thin and sorted(shape.rows) != sorted(shape.columns):
            sizes = dict(max(valid, key=lambda each: min(each.values()) == 3))
            nearby = (
                sizes | {letter: sizes[letter] + step} for letter in letters for step in (1, -1)
            )
            if not any(len(set(extent(shape, each))) > 1 and exists(each) for each in nearby):
                found.append(name)
    return found


def _forced_zero(problem: Problem, label: str) -> InputError:
    lead = f"The given equations were met only with {label} = 0."
    for condition in problem.conditions:
        if target := updated(condition):
            lead += f" This one looks like an assignment to {target.text}."
            return QuestionError(lead, target.source, target.span, [new_value(target)])
    return InputError(f"{lead} If you mean that, say so outright. If not, check them.")


def _no_trial(problem: Problem, singular: Node | None, unmet: bool) -> InputError:
    if singular:
        return singular.error(
            f"{(singular.inverted or singular).text[:60]} was singular in every trial, at every "
            "size above 1, so this inverse or division does not exist. Check the expression and "
            "the shapes."
        )
    if not unmet:
        return InputError("A sum runs backwards here. Its first limit comes before its last.")
    if contradictory(problem, _CONTRADICTION_SECONDS):
        return InputError(
            "The given equations contradict each other, so nothing follows from them."
        )
    return InputError(
        "The checker found no values that meet all the given equations, so it cannot test this. "
        "Write them as definitions if you can, with one name alone on the left."
    )
