"""Whether a rule is one of the known methods. Only the checker's proof says that it is."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, product

from ...errors import InputError
from ...symbolic import Verdict
from ...symbolic.diagnosis import Diagnosis, diagnose
from ...symbolic.problem.draft import Draft
from ...symbolic.problem.problem import Problem, fit
from ...symbolic.problem.shapes import Shape
from ...symbolic.refute.trials import agrees
from ...symbolic.syntax.limits import Budget, OutOfWorkError, allowance
from ...symbolic.syntax.tree import Node
from ...symbolic.verdicts import judge
from ..planning.graph import ONE, SCALAR, Size
from ..planning.plan import Plan
from ..rule import Rule
from .known import KNOWN, Known
from .roles import namings
from .updates import Updates

SECONDS = 4.0
_NAMINGS, _SUSPECTS = 100, 3


@dataclass(frozen=True)
class Finding:
    method: Known
    roles: Mapping[str, Node]
    """What stands in the rule for each of the method's constants and states."""
    state: Node | None = None
    """The one whose update differs, in a near miss. The rest is about that update."""
    diagnosis: Diagnosis | None = None
    verdict: Verdict | None = None
    further: Node | None = None
    """A state whose update still differs once that change is made."""


def recognise(rule: Rule) -> Finding | None:
    """For all n and all values of the constants, if each square state is symmetric, as a start at
    a multiple of I makes it. Otherwise a near miss, where one small change mends an update."""
    plan, misses, partial = rule._plan, [], None
    with allowance(SECONDS) as budget, suppress(OutOfWorkError, InputError):
        own = Updates(plan)
        ours, shapes = own.formulas, {key: _shape(own.shape(key)) for key in own.names}
        methods = [
            each for each in KNOWN.values() if (_reference(each)[0].n == ONE) == (plan.n == ONE)
        ]
        for formulas, method in product((False, True), methods):
            theirs, updates = _reference(method)
            tried = islice(namings(own, theirs, formulas), _NAMINGS)
            for place, roles in enumerate(tried):
                pairs = [(roles[key], _renamed(node, roles)) for key, node in updates.items()]
                drafts = {name: Draft((ours[name.value], node), {}, [], {}) for name, node in pairs}
                wrong = _first_wrong(drafts, shapes, budget)
                if wrong is None and all(
                    judge(fit(d, shapes, {})).status == "proved" for d in drafts.values()
                ):
                    return Finding(method, roles)
                if wrong is not None and not (place or formulas or plan.n == ONE):
                    unused = own.count - len(theirs.inputs)
                    misses.append(((abs(unused), unused < 0), method, roles, wrong, drafts))
        for _, method, roles, state, drafts in sorted(misses, key=lambda miss: miss[0])[:_SUSPECTS]:
            if found := diagnose(drafts[state], shapes, [0]):
                mended = {
                    name: replace(each, sides=(found.applied(each.sides[0]), each.sides[1]))
                    for name, each in drafts.items()
                }
                verdict = judge(fit(drafts[state], shapes, {}))
                further = _first_wrong(mended, shapes, budget)
                miss = Finding(method, roles, state, found, verdict, further)
                if further is None:
                    return miss
                partial = partial or miss
    return partial


@cache
def _reference(method: Known) -> tuple[Plan, dict[str, Node]]:
    plan = method.rule()._plan
    return plan, Updates(plan).formulas


def _shape(shape: tuple[Size, Size]) -> Shape:
    rows, columns = (("n",) * side.ns + ("1",) * side.plus for side in shape)
    return Shape(rows, columns, symmetric=rows == columns and shape != SCALAR)


def _renamed(formula: Node, roles: Mapping[str, Node]) -> Node:
    return formula.rewritten(
        lambda node: replace(roles[node.value]) if node.kind == "name" else node
    )


def _first_wrong(
    drafts: Mapping[Node, Draft], shapes: Mapping[str, Shape], budget: Budget
) -> Node | None:
    for name, draft in drafts.items():
        problem: Problem = fit(draft, shapes, {})
        if not agrees(problem, budget):
            return name
    return None
