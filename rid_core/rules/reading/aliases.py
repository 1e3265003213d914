"""In NumPy, old = w gives one array two names, and w += step then changes both."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.statements import Statement, assignments, is_function


@dataclass(frozen=True)
class Shared:
    names: frozenset[str]
    changed: str
    """The one that a line changes in place."""
    fault: RuleError


def shared_arrays(statements: Sequence[Statement]) -> list[Shared]:
    every = [
        each for each in assignments(statements) if each.sides and not each.target.name.bracketed
    ]
    in_place = {
        each.target.value for each in every if each.in_place or is_function(each.sides[-1], "put")
    }
    found = []
    for i, each in enumerate(every):
        value, text = each.sides[-1], each.target.source
        twins = [
            other.target.value
            for other in every[:i]
            if other.sides[-1].span == value.span and other is not each
        ]
        others = twins or [name.value for name in _viewed(value)]
        names = frozenset([each.target.value, *others])
        for key in names & in_place if len(names) > 1 else ():
            copied = f"np.copy({value.text})"
            answers = [] if twins else [Answer("a copy", text=replaced(text, value.span, copied))]
            cure = "Give each its own line." if twins else f"For a copy, write {copied}."
            lead = (
                f"In NumPy this gives one array two names, so the line that changes {key} in place "
                f"changes both. That is seldom meant. {cure}"
            )
            found.append(Shared(names, key, RuleError(lead, text, each.span, answers)))
    return found


def _viewed(value: Node) -> list[Node]:
    """The name, if the value is that array or a view of it."""
    while value.kind in ("group", "transpose", "picked") or is_function(value, "column", "row"):
        entry = value.kind == "picked" and not any(
            isinstance(axis, slice) for axis in value.value.axes
        )
        if entry or "flatten" in value.text or "array" in value.text:
            return []
        value = value.args[0]
    return [value] if value.kind == "name" and not value.name.bracketed else []
