"""The given equations: which define a name, which are conditions, and which are assignments."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import pairwise

from ..syntax.indices import Index
from ..syntax.questions import QuestionError, Reading, short
from ..syntax.tree import Equation, Node

Condition = tuple[Node, Node]


def sort_given(equations: Iterable[Equation]) -> tuple[dict[str, Node], list[Condition]]:
    """An equation that is solved for a name at sight is a definition; the rest are conditions."""
    definitions: dict[str, Node] = {}
    conditions: list[Condition] = []
    for sides in equations:
        if len(sides) < 2:
            raise sides[0].error("Each given line must be an equation, such as K = P*phi.")
        for left, right in pairwise(sides):
            for target, value in ((left, right), (right, left)):
                while target.kind in ("group", "inverse", "transpose"):
                    target, value = target.args[0], value.wrapped(target.kind)
                name = target.value
                new = target.kind == "name" and name not in definitions
                if new and name not in reached(value.names(), definitions):
                    definitions[name] = value
                    break
            else:
                _refuse_assignment(left, right)
                conditions.append((left, right))
    return in_order(definitions), conditions


def in_order(definitions: Mapping[str, Node]) -> dict[str, Node]:
    """Each after those that it uses."""
    order = TopologicalSorter({name: node.names() for name, node in definitions.items()})
    return {name: definitions[name] for name in order.static_order() if name in definitions}


def reached(names: Iterable[str], definitions: Mapping[str, Node]) -> set[str]:
    """These names, and all that their definitions use."""
    found: set[str] = set()
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in found and name in definitions:
            waiting += definitions[name].names()
        found.add(name)
    return found


def updated(condition: Condition) -> Node | None:
    """The name that a condition would update if it were a line of a program."""
    left, right = condition
    target = left.args[0] if left.kind == "inverse" else left
    recurs = target.kind == "name" and target.value in right.names()
    return target if recurs and len(right.names()) > 1 else None


def new_value(target: Node) -> Reading:
    """The reading in which the left side is the value after the update."""
    name = target.name
    if name.index and name.index[0].letter:
        new = name.reindexed({name.index[0].letter: Index(1, name.index[0].terms)})
    else:
        new = replace(name.with_part("t"), bracketed=True)
    return Reading("the new value", new.label)


def _refuse_assignment(left: Node, right: Node) -> None:
    """P = P - K*H*P, as an equation, says that K*H*P is zero."""
    for target, value in ((left, right), (right, left)):
        if target.kind == "name" and _corrections(value, target.value) == 1:
            whole = left.span[0], right.span[1]
            name = new_value(target).typed
            lead = (
                f"{short(left.source[slice(*whole)])} looks like an assignment. As an equation "
                f"it holds only if what is added to {target.text} is zero."
            )
            readings = [
                Reading("the new value", f"{name} = {value.text}"),
                Reading("a condition", f"{value.text} - {target.text} = 0"),
            ]
            raise QuestionError(lead, left.source, whole, readings)


def _corrections(node: Node, name: str) -> int | None:
    """How many terms with names are added to the name. None if it is not itself a term."""
    node = node.bare
    if node.kind == "name":
        return 0 if node.value == name else None
    if node.kind == "quotient" and node.args[1].names():  # by a forgetting factor
        found = _corrections(node.args[0], name)
        return found if found is None else max(found, 1)
    if node.kind == "sum":
        for term in node.args:
            if (found := _corrections(term, name)) is not None:
                others = [other for other in node.args if other is not term]
                return found + len(others) if all(other.names() for other in others) else None
    if node.kind == "product":
        factors = [factor for factor in node.args if not _is_reciprocal(factor)]
        if len(factors) == 1:
            return _corrections(factors[0], name)
        near_identity = [factor.bare for factor in factors if factor.bare.value != name]
        if len(factors) == 2 and len(near_identity) == 1 and near_identity[0].kind == "sum":
            terms = near_identity[0].args
            unit = any(term.kind == "identity" or term.text == "1" for term in terms)
            return len(terms) - 1 if unit else None
    return None


def _is_reciprocal(node: Node) -> bool:
    inverted = node.bare.inverted
    return bool(inverted and inverted.name.stem == "lambda" and node.names() == inverted.names())
