"""Proofs for matrices of every size.

Left minus right is multiplied out, and each condition is a relation. The identity is proved if the
polynomials follow from the relations. No rule knows any particular identity.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

from ..problem import sums
from ..problem.problem import Problem, with_sums_changed
from ..syntax.limits import PROOF_SECONDS, Budget, OutOfWorkError
from .expansion import Expansion
from .groebner import Completion
from .polynomials import UNIT, Algebra, Polynomial


def prove(problem: Problem, seconds: float = PROOF_SECONDS) -> bool:
    """True if a proof was found. It says nothing about whether the assumptions can be met."""

    def differences(expansion: Expansion) -> list[Polynomial]:
        sides = expansion.problem.sides
        values = list(map(expansion.value, sides))
        if all(side.bare.kind in ("norm", "number") for side in sides):  # none is negative
            values = [expansion.multiply(value, value) for value in values]
        found = [expansion.add(left, expansion.negate(right)) for left, right in pairwise(values)]
        return [cell for blocks in found for row in blocks.cells for cell in row]

    return _follows(problem, differences, seconds)


def contradictory(problem: Problem, seconds: float) -> bool:
    """True if 1 = 0 was found to follow from the given equations."""
    return _follows(problem, lambda _: [{UNIT: 1}], seconds)


def _follows(
    problem: Problem, zeros: Callable[[Expansion], list[Polynomial]], seconds: float
) -> bool:
    with suppress(OutOfWorkError, sums.BackwardsError):
        algebra = Algebra(Budget(seconds))
        expansion = Expansion(_on_common_ranges(problem), algebra)
        expansion.start()
        goals = zeros(expansion)
        # Whether completion ends depends on the order of monomials, so two orders take turns.
        attempts = [Completion(algebra, goals, weighted=weighted) for weighted in (False, True)]
        while attempts:
            attempt = min(attempts, key=lambda completion: completion.work)
            if attempt.goals and not attempt.advance():
                attempts.remove(attempt)
            if not attempt.goals:
                return True
    return False


def _on_common_ranges(problem: Problem) -> Problem:
    ranges = [node.value for node in problem.shape_of if node.kind == "series"]
    if not ranges:
        return problem
    return with_sums_changed(
        problem, lambda node: sums.on_common_ranges(sums.written_out(node), ranges)
    )
