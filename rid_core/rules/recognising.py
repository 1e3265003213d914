"""Whether a rule is one of the known methods. Only the checker's proof says that it is."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, permutations, product

from ..errors import InputError
from ..symbolic import Verdict
from ..symbolic.diagnosis import Diagnosis, diagnose
from ..symbolic.draft import Draft
from ..symbolic.limits import Budget, OutOfWorkError, allowance
from ..symbolic.problem import Problem, fit
from ..symbolic.shapes import Shape
from ..symbolic.tree import Node
from ..symbolic.trials import agrees
from ..symbolic.verdicts import judge
from .graph import ONE, N, Value
from .known import KNOWN, Known
from .planning import Plan
from .reading import ESTIMATE, GIVEN
from .rule import Rule

SECONDS = 4.0
_LARGEST, _NAMINGS, _SUSPECTS = 400, 24, 3


@dataclass(frozen=True)
class Finding:
    method: Known
    roles: Mapping[str, Node]
    """What stands in the rule for each of the method's constants and states."""
    state: Node | None = None
    """The one whose update differs, in a near miss. The rest is about that update."""
    diagnosis: Diagnosis | None = None
    verdict: Verdict | None = None


def recognise(rule: Rule) -> Finding | None:
    """For all n and all values of the constants, if each square state is symmetric, as a start at
    a multiple of I makes it. Otherwise a near miss, which one small change would mend."""
    plan, misses = rule._plan, []
    with allowance(SECONDS) as budget, suppress(OutOfWorkError, InputError):
        ours, shapes = _written_out(plan), {key: _shape(v) for key, v in plan.inputs.items()}
        shapes |= {"n": _shape(plan.inputs["y"])}
        for method in KNOWN.values() if plan.n == N else ():
            theirs = _reference(method)
            for place, roles in enumerate(islice(_namings(plan, theirs[0], ours), _NAMINGS)):
                pairs = [(roles[key], _renamed(node, roles)) for key, node in theirs[1].items()]
                drafts = {name: Draft((ours[name.value], node), {}, [], {}) for name, node in pairs}
                wrong = _first_wrong(drafts, shapes, budget)
                if wrong is None and all(
                    judge(fit(d, shapes, {})).status == "proved" for d in drafts.values()
                ):
                    return Finding(method, roles)
                if wrong is not None and not place:
                    unused = len(plan.inputs) - len(theirs[0].inputs)
                    misses.append(((abs(unused), unused < 0), method, roles, wrong, drafts[wrong]))
        for _, method, roles, state, draft in sorted(misses, key=lambda miss: miss[0])[:_SUSPECTS]:
            if found := diagnose(draft, shapes, [0]):
                return Finding(method, roles, state, found, judge(fit(draft, shapes, {})))
    return None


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


def _namings(plan: Plan, theirs: Plan, ours: Mapping[str, Node]) -> Iterator[dict[str, Node]]:
    """Their states and constants as our states, constants and numbers. Equal names come first."""
    nodes = {key: node for key, (_, node) in plan.reading.inputs.items()}
    used = {name for node in ours.values() for name in node.names()}
    numbers = {n.value: n for node in ours.values() for n in node.walk() if n.kind == "number"}
    constants = {key: nodes[key] for key in plan.reading.constants if key in used}
    states = [key for key in theirs.updates if key != ESTIMATE]
    if len(states) != len(ours) - 1 or not all(key in nodes for key in ours):
        return
    options = []
    for key in theirs.reading.constants:
        shape = theirs.inputs[key].shape
        alike = [node for name, node in constants.items() if plan.inputs[name].shape == shape]
        written = [node for digits, node in numbers.items() if float(digits) != 1] * (
            shape == (ONE, ONE)
        )
        options.append(sorted(alike, key=lambda node: node.value != key) + written)
    for order in permutations(key for key in ours if key != ESTIMATE):
        if all(
            plan.inputs[a].shape == theirs.inputs[b].shape
            for a, b in zip(order, states, strict=True)
        ):
            fixed = {
                b: nodes[a] for a, b in zip((ESTIMATE, *order), (ESTIMATE, *states), strict=True)
            }
            for chosen in product(*options):
                if len(set(chosen)) == len(chosen):
                    yield fixed | dict(zip(theirs.reading.constants, chosen, strict=True))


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
