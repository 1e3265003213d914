"""The checker's verdict on one equals sign. It is kept, so only a new line costs any work."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from threading import Lock

from cachetools import LRUCache, cached

from rid_core import InputError
from rid_core.symbolic import Counterexample
from rid_core.symbolic.toolkit import (
    BackwardsError,
    MisfitError,
    Node,
    Problem,
    SingularError,
    diagnose,
    judge,
    limits,
    printing,
    prove,
    read_shapes,
    run_trials,
)

from .quantities import Side
from .sample import Sample, Values

_PROOF_SECONDS = 0.08
_TRIAL_SECONDS = 0.1
_EXPLAINING_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class Link:
    """The claim that two sides are equal."""

    sample: Sample
    sides: tuple[Node, Node]
    problem: Problem | None
    """None if the shapes do not fit."""
    agrees: bool = False
    """At the sample's values. If not, the claim is false."""
    at_optimum: bool = False
    """It is about the best value of a loss's variable, and not about every value."""
    misfit: InputError | None = None

    @cached_property
    def status(self) -> str:
        """One of "proved", "tested" and "false"."""
        if not self.agrees:
            return "false"
        # The sample shows that every inverse can exist, so a proof needs no further trial.
        if prove(self._posed, _PROOF_SECONDS):
            return "proved"
        # Other sizes and values may still refute it. Slow trials end early, as one has agreed.
        with suppress(InputError), limits.allowance(_TRIAL_SECONDS):
            if run_trials(self._posed).failure:
                return "false"
        return "tested"

    @cached_property
    def counterexample(self) -> Counterexample | None:
        with suppress(InputError), limits.allowance(_EXPLAINING_SECONDS):
            return judge(self._posed, 0).counterexample if self.problem else None
        return None

    @cached_property
    def diagnosis(self) -> str:
        """The one change that makes the claim true, if there is one."""
        givens = self.sample.givens
        with suppress(InputError), limits.allowance(_EXPLAINING_SECONDS):
            draft = givens.draft(self.sides, at_optimum=self.at_optimum)
            if found := diagnose(draft, read_shapes(draft, givens.shapes), [1, 0]):
                return found.advice
        return ""

    @cached_property
    def valued(self) -> list[list[Side]]:
        """The two sides of a true claim, at each value of the loss's variable that it is for."""
        assert self.problem
        moves = any(map(self.sample.givens.moves, self.sides))
        places = [True] if self.at_optimum else [False, True] if moves else [False]
        everywhere = (Values(self.sample, self.problem, at) for at in places)
        return [[Side(node, values) for node in self.problem.sides] for values in everywhere]

    @cached_property
    def _posed(self) -> Problem:
        assert self.problem
        givens = self.sample.givens
        return givens.problem(self.sides, at_optimum=True) if self.at_optimum else self.problem


def _as_typed(sample: Sample, left: Node, right: Node, may_be_best: bool = False) -> Hashable:
    # Messages quote what was typed, so two spellings of one claim are kept apart.
    return sample, may_be_best, printing.equation((left, right)), left.text, right.text


@cached(LRUCache(1000), key=_as_typed, lock=Lock())
def link(sample: Sample, left: Node, right: Node, may_be_best: bool = False) -> Link:
    """With ``may_be_best``, it is enough that the sides are equal at the optimum."""
    sides = left, right
    try:
        problem = sample.givens.problem(sides)
    except MisfitError as error:
        if left.has("gradient") and left.kind != "transpose":  # some books make it a row
            row = link(sample, left.wrapped("transpose"), right, may_be_best)
            if row.problem:
                return row
        return Link(sample, sides, None, misfit=error)
    at_optimum = may_be_best and any(map(sample.givens.moves, sides))
    if at_optimum and problem.shape_of[problem.sides[0]].scalar and len(sample.best) > 1:
        # This is the loss written out. With (a − b)² = a² − b², it would be true at the optimum.
        at_optimum = any(map(sample.givens.has_loss, sides))
    with clear_errors(right):
        for at in [False, True][: 1 + at_optimum]:
            values = Values(sample, problem, at)
            if values.equal(*map(values.value, problem.sides)):
                return Link(sample, sides, problem, agrees=True, at_optimum=at)
    return Link(sample, sides, problem, at_optimum=at_optimum)


@contextmanager
def clear_errors(side: Node) -> Iterator[None]:
    try:
        yield
    except SingularError as error:
        part = (error.node.inverted or error.node).text[:60]
        raise error.node.error(f"{part} has no inverse. Check this expression.") from None
    except BackwardsError:
        raise side.error("A sum runs backwards here. Check its limits.") from None
    except limits.OutOfWorkError:
        raise side.error("This takes too much work to check. Use smaller steps.") from None
