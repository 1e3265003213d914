"""Equations may stand in any order. This finds one in which they can be computed."""

from collections.abc import Sequence
from dataclasses import replace

from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.statements import (
    Assignment,
    Conditional,
    Statement,
    assignments,
    changed,
    guarded,
    names_in,
    reads,
)
from .first_values import repeated
from .flow import Flow
from .times import variables_of


def with_one_side(flow: Flow) -> tuple[Statement, ...]:
    """Of a chain such as K(t) = P(t)φ(t) = P(t−1)φ(t)/(…), the last side that can be computed."""
    chains = [each for each in assignments(flow.statements) if len(each.sides) > 1]
    plain = [(each, tests) for each, tests in guarded(flow.statements) if each not in chains]
    needs: dict[str, set[str]] = {}
    for each, tests in plain:
        needs.setdefault(each.variable, set()).update(_fresh(flow, names_in(*tests, *each.sides)))
    elsewhere = set(variables_of(reads([each for each, _ in plain])))

    def is_circular(variable: str, side: Node) -> bool:
        waiting, seen = list(_fresh(flow, names_in(side))), set[str]()
        while waiting:
            if (key := waiting.pop()) not in seen:
                seen.add(key)
                waiting += needs.get(key, ())
        return variable in seen and not flow.script

    def unknown(side: Node) -> int:
        names = (
            name for name in names_in(side) if name.value.offset is not None or name.name.accents
        )
        return len(set(variables_of(list(names))) - elsewhere - flow.assignments.keys())

    def chosen(each: Assignment) -> Assignment:
        if each not in chains:
            return each
        variable = each.variable
        side = min(each.sides[::-1], key=lambda side: (is_circular(variable, side), unknown(side)))
        needs.setdefault(variable, set()).update(_fresh(flow, names_in(side)))
        return replace(each, sides=(side,))

    return changed(flow.statements, chosen)


def _fresh(flow: Flow, names: Sequence[Node]) -> set[str]:
    """The variables among these whose value of this very sample is read."""
    return {name.value.variable for name in names if flow.lag(name.value) == 0}


def in_running_order(statements: Sequence[Statement], flow: Flow) -> list[Statement]:
    """A line reads a variable's last value, after any condition has replaced the first."""
    units = [_inner_sorted(each, flow) for each in statements]
    writers: dict[str, list[Statement]] = {}
    for unit in units:
        for variable in variables_of([each.target for each in assignments([unit])]):
            writers.setdefault(variable, []).append(unit)
    for variable, found in writers.items():
        bases: list[Statement] = [
            each for each in found if isinstance(each, Assignment) and not flow.replaces(each)
        ]
        plain = list(assignments(bases))
        if again := [each for each in plain[1:] if not each.in_place]:
            raise repeated(again[0], plain[0])
        writers[variable] = bases[:1] + [each for each in found if each not in bases[:1]]
    needs: dict[Statement, list[Statement]] = {unit: [] for unit in units}
    for unit in units:
        own = {key for key, found in writers.items() if unit in found}
        for variable in own | (_fresh(flow, reads([unit])) & writers.keys()):
            found = writers[variable]
            needs[unit] += found[: found.index(unit)] if variable in own else found
    if _runs_as_typed(units, writers, needs):
        return units
    ordered: list[Statement] = []
    while units:
        ready = next((unit for unit in units if all(each in ordered for each in needs[unit])), None)
        if ready is None:
            raise _circle(units, needs)
        ordered.append(ready)
        units.remove(ready)
    return ordered


def _inner_sorted(statement: Statement, flow: Flow) -> Statement:
    if isinstance(statement, Assignment):
        return statement
    return replace(
        statement,
        branches=tuple(
            (test, tuple(in_running_order(inner, flow))) for test, inner in statement.branches
        ),
    )


def _runs_as_typed(
    units: list[Statement],
    writers: dict[str, list[Statement]],
    needs: dict[Statement, list[Statement]],
) -> bool:
    """A line between a variable's equation and a later change of it may mean either value."""
    firsts = [found[0] for found in writers.values()]
    late = [
        (unit, each)
        for unit in units
        for each in needs[unit]
        if units.index(each) > units.index(unit)
    ]
    if any(change in firsts for _, change in late):
        return False
    for reader, change in late:
        inner = next(assignments([change]))
        if not (inner.in_place or (isinstance(change, Conditional) and change.coded)):
            raise _before_or_after(next(assignments([reader])), inner)
    return True


def _before_or_after(reader: Assignment, change: Assignment) -> RuleError:
    text, word = reader.target.source, change.target.text
    start, end = text.rfind("\n", 0, reader.span[0]) + 1, (text + "\n").find("\n", reader.span[1])
    equals = text.find("=", change.target.span[1])
    line = text.count("\n", 0, change.target.span[0]) + 1
    moved = f"{replaced(text, (start, end + 1), '').rstrip()}\n{text[start:end]}"
    answers = [
        Answer(f"the value before line {line}", text=replaced(text, (equals, equals + 1), "←")),
        Answer(f"the value after line {line}", text=moved),
    ]
    cure = f"Write ← for the = of line {line} to use the earlier value, or move this line below it."
    lead = f"This line reads {word}, and line {line} changes it later. Which value is meant here?"
    return RuleError(lead, text, reader.span, answers, cure)


def _circle(units: list[Statement], needs: dict[Statement, list[Statement]]) -> RuleError:
    path = [units[0]]
    while (following := next(each for each in needs[path[-1]] if each in units)) not in path:
        path.append(following)
    targets = [next(assignments([unit])).target for unit in path[path.index(following) :]]
    words = " and ".join(target.text for target in targets)
    return RuleError(
        f"{words} need each other at the same sample, so none can be computed first. One of these "
        "lines should read an older value. Check their time indices.",
        targets[0].source,
        targets[0].span,
    )
