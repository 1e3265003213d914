"""The letters that could mean two things: a plain P beside P(t), a counter, a Q with a time."""

import re
from collections.abc import Collection
from dataclasses import replace

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.dialect import Prepared
from ..text.statements import Assignment, Statement, assignments, changed, names_in, reads
from .alignment import Timing
from .first_values import Values
from .flow import Flow
from .initial_lines import number
from .line import Told
from .roles import Roles
from .times import variables_of, with_offsets


def with_plain_names_settled(
    flow: Flow, source: Prepared, told: Told, values: Values
) -> tuple[tuple[Statement, ...], set[str]]:
    """Beside P(t), a plain P is the old value. Beside μ(n), a plain μ may be a constant.

    Also gives the variables whose plain name is their old value.
    """
    plain = [
        name
        for name in flow.names
        if name.value.offset is None and name.value.variable in flow.timed
    ]
    explicit = any((flow.lag(name.value) or 0) > 0 for name in flow.names)
    old, constant, faults = set(), set(), {}
    for name in plain:
        key = name.value.variable
        recursive = key in flow.reached([key], flow.timed - {key})
        if key in told.constants:
            constant.add(key)
        elif source.outline.coded:
            faults[name] = _error(
                f"Give {name.text} its index, as in {flow.place(key).text}.", name
            )
        elif (
            source.classic
            or key in told.starts
            or key in values.firsts
            or (recursive and not explicit)
        ):
            old.add(key)
        else:
            faults[name] = _which_value(name, flow.place(key), recursive)

    def with_fault(each: Assignment) -> Assignment:
        fault = next((faults[name] for name in names_in(*each.sides) if name in faults), None)
        return replace(each, fault=fault) if fault else each

    statements = changed(flow.statements, with_fault)
    if stray := [
        faults[name]
        for name in faults
        if not any(
            name in names_in(*each.sides) for found in flow.assignments.values() for each in found
        )
    ]:
        raise stray[0]
    offsets = {key: flow.offsets[key] - 1 for key in old | set(variables_of(list(faults)))}
    return with_offsets(values.with_timed_apart(statements, constant, source.clock), offsets), old


def _error(message: str, place: Node) -> RuleError:
    return RuleError(message, place.source, place.span)


def _which_value(name: Node, target: Node, recursive: bool) -> RuleError:
    clock, key, text = target.name.index[0].letter, name.value.variable, name.source
    earlier = target.name.reindexed({clock: Index(-1, ((clock, 1),))}).label
    meanings = (
        {"its new value": target.name.label}
        if not recursive
        or target.span[0] > name.span[0]
        or "\n" in text[target.span[0] : name.span[0]]
        else {}
    )
    answers = [
        Answer(meaning, typed, replaced(text, name.span, f" {typed} "))
        for meaning, typed in (meanings | {"its old value": earlier}).items()
    ]
    answers.append(Answer("is a constant of its own", key, roles={key: "constant"}))
    lead = f"{name.text} has no time index here, and {target.text} has one. Which value is meant?"
    return RuleError(lead, text, name.span, answers, "Give it an index, or give it in constants.")


def counters(flow: Flow, source: Prepared, told: Told, values: Values) -> list[str]:
    """The plain letters that are the sample's number."""
    letters = {"t", source.clock} if source.clock else {"t", "k", "i"}
    vectors = re.search(
        r"['ᵀᴴ@‖]|\^\W*(\\[a-z]+\W*)?[TH]|\.T\b|dot|norm|top|eye|zeros", source.text
    )
    free = [
        key
        for key in flow.given
        if key not in (*told.constants, *values.constants, *values.sizes, *told.roles.values())
        and not flow.has_time(key)
    ]
    if not source.clock and "n" in free and not source.classic:
        sized = re.search(r"(eye|zeros|ones|identity)\W+n\b|I_\W?n", source.text)
        if vectors and not sized:
            raise _count_or_size(flow.uses("n")[0])
        letters |= set() if sized else {"n"}
    return [key for key in free if key in letters]


def _count_or_size(name: Node) -> RuleError:
    text = name.source
    answers = [
        Answer("n is the sample's number", text=f"{text.rstrip()}\nfor n = 1, 2, 3, ..."),
        Answer("is a constant", "n", roles={"n": "constant"}),
    ]
    lead = "n could be the number of the sample, or a constant such as the filter's length."
    cure = "Write t for the number of the sample, or give n in constants."
    return RuleError(lead, text, name.span, answers, cure)


def clock_values(
    flow: Flow,
    found: Collection[str],
    source: Prepared,
    times: Timing,
    values: Values,
    estimate: str,
) -> dict[str, int]:
    """Beside another letter for the time, t counts the samples from 1."""
    clocks = {key: times.first if key == source.clock or not source.clock else 1 for key in found}
    # Beside w(n+1) and d(n), a first value w(0) has n start at 0.
    implied = max(
        (index for index in values.firsts.get(estimate, ()) if index is not None), default=None
    )
    early = (
        implied is not None
        and estimate in flow.timed
        and implied + 1 - flow.offsets[estimate] == 0 != times.first
    )
    unsure = source.dialect.numpy or (early and not source.classic)
    for key in (key for key in clocks if unsure and not times.stated):
        if flow.uses(key) and (key == source.clock or key != "t"):
            raise _zero_or_one(flow.uses(key)[0])
    return clocks


def check_own_counter(flow: Flow, source: Prepared, values: Values) -> None:
    """A script may count its samples itself, if it takes each in turn, from the first."""
    key = source.clock
    if key not in flow.assignments.keys() - flow.timed or not any(map(flow.has_time, flow.given)):
        return
    place, (line, *others) = flow.place(key), flow.assignments[key]
    at = flow.statements.index(line) if line in flow.statements else None
    sides = (flow.statements[:at], flow.statements[(at or 0) + 1 :])
    names = ([*reads(side), *(each.target for each in assignments(side))] for side in sides)
    between = all(any(name.value.offset is not None for name in each) for each in names)
    if others or at is None or between or (source.loop and source.loop.counter):
        raise place.error(f"{key} is the time here. Use another name for this.")
    first = [number(side) for each in values.firsts.get(key, {}).values() for side in each.sides]
    steps = [number(term) for side in line.sides for term in side.args[1:]]
    if steps != [1] or first not in ([], [0], [1]):
        raise place.error(f"A rule takes every sample in turn. Write the loop as for {key} = 1:N.")


def _zero_or_one(name: Node) -> RuleError:
    text, key = name.source.rstrip(), name.text
    lines = {first: f"for {key} = {first}, {first + 1}, {first + 2}, ..." for first in (0, 1)}
    answers = [
        Answer(f"{key} starts at {first}", text=f"{text}\n{line}") for first, line in lines.items()
    ]
    lead = f"{key} is used as a number here. Is it 0 or 1 at the first sample?"
    cure = f"Paste the loop's header too, or add the last line “{lines[0]}” or “{lines[1]}”."
    return RuleError(lead, name.source, name.span, answers, cure)


def from_zero(flow: Flow, roles: Roles, plain_old: set[str]) -> frozenset[str]:
    """The estimate, a regressor's delay lines, and the older values that no recursion renews."""
    ends = {roles.estimate, roles.regressor or ""}
    delays = ends | (
        flow.reached([roles.regressor or ""], [roles.estimate]) if roles.built else set()
    )
    found = set()
    for key in flow.stored - plain_old:
        recursive = key in flow.reached([key], ends)
        copied = all(side.bare.kind == "name" for side in flow.formulas(key))
        if (key in delays and (key in ends or not recursive or flow.script)) or (
            not recursive and (key in flow.timed or copied)
        ):
            found.add(key)
    compared = [roles.comparison.estimate] if roles.comparison else []
    return frozenset({roles.estimate, *compared, *found})
