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
from ..reading.graph import N, Value
from ..reading.line import ESTIMATE
from ..reading.planning import Plan
from ..reading.reading import GIVEN
from ..rule import Rule
from .known import KNOWN, Known
from .roles import namings

SECONDS = 4.0
_LARGEST, _NAMINGS, _SUSPECTS = 400, 100, 3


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
        ours, shapes = _written_out(plan), {key: _shape(v) for key, v in plan.inputs.items()}
        shapes |= {"n": _shape(plan.inputs["y"])}
        for formulas, method in product((False, True), KNOWN.values() if plan.n == N else ()):
            theirs, updates = _reference(method)
            tried = islice(namings(plan, theirs, ours, formulas), _NAMINGS)
            for place, roles in enumerate(tried):
                pairs = [(roles[key], _renamed(node, roles)) for key, node in updates.items()]
                drafts = {name: Draft((ours[name.value], node), {}, [], {}) for name, node in pairs}
                wrong = _first_wrong(drafts, shapes, budget)
                if wrong is None and all(
                    judge(fit(d, shapes, {})).status == "proved" for d in drafts.values()
                ):
                    return Finding(method, roles)
                if wrong is not None and not place and not formulas:
                    unused = len(plan.inputs) - len(theirs.inputs)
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
    return plan, _written_out(plan)


def _written_out(plan: Plan) -> dict[str, Node]:
    """Each state's new value, in nothing but the old values. Unused states are left out."""
    values: dict[str, Node] = {}
    sizes: dict[str, int] = {}
    for line in plan.reading.lines:
        sizes[line.target.value] = sum(
            sizes.get(node.value, 1) if node.kind == "name" else 1 for node in line.value.walk()
        )
        if sizes[line.target.value] > _LARGEST:
            raise OutOfWorkError
        whole = line.value.rewritten(
            lambda node: values.get(node.value, node) if node.kind == "name" else node
        )
        closed = whole.kind in ("name", "number", "group")
        values[line.target.value] = (
            whole if closed else replace(line.value.wrapped("group"), args=(whole,))
        )
    found = {line.key: values[line.target.value].bare for line in plan.reading.lines if line.state}
    wanted = [ESTIMATE]
    for key in wanted:
        if found[key].has("function"):
            raise OutOfWorkError
        wanted += [name for name in found[key].names() if name in found and name not in wanted]
    return {key: found[key] for key in wanted}


def _shape(value: Value) -> Shape:
    rows, columns = (("n",) * side.ns + ("1",) * side.plus for side in value.shape)
    return Shape(rows, columns, symmetric=rows == columns and not value.scalar)


def _renamed(formula: Node, roles: Mapping[str, Node]) -> Node:
    def change(node: Node) -> Node:
        return (
            replace(roles[node.value]) if node.kind == "name" and node.value not in GIVEN else node
        )

    return formula.rewritten(change)


def _first_wrong(
    drafts: Mapping[Node, Draft], shapes: Mapping[str, Shape], budget: Budget
) -> Node | None:
    for name, draft in drafts.items():
        problem: Problem = fit(draft, shapes, {})
        if not agrees(problem, budget):
            return name
    return None
