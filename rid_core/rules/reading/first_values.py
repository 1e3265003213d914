"""Take out the lines that give a constant its number, or a state its first value."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.dialect import Prepared
from ..text.statements import (
    Assignment,
    Statement,
    assignments,
    guarded,
    is_function,
    names_in,
    reads,
)
from .line import Told
from .times import Use, renamed, variables_of

_FILLED = ("identity", "zero")


@dataclass
class Values:
    body: tuple[Statement, ...] = ()
    """What runs at each sample."""
    constants: dict[str, Assignment] = field(default_factory=dict)
    """Those that are numbers, or that cannot be read."""
    firsts: dict[str, dict[int | None, Assignment]] = field(default_factory=dict)
    """For each variable, by the index. That of a name with no index is None."""
    sizes: set[str] = field(default_factory=set)
    """The names that are defined as a vector's length."""
    left_out: list[Assignment] = field(default_factory=list)


def number(node: Node) -> float | None:
    """Of a formula with no names, if it is a number, a multiple of I, or all zeros."""
    parts = [number(arg) for arg in node.args]
    numbers = [part for part in parts if part is not None]
    if len(numbers) < len(parts):
        return None
    found = None
    with suppress(ArithmeticError):
        match node.kind:
            case "number":
                found = float(node.value)
            case "zero":
                found = 0.0
            case "identity":
                found = 1.0
            case "block" | "transpose" | "function" if node.value != "ones" and not any(numbers):
                found = 0.0 if node.kind != "function" or node.value in ("column", "row") else None
            case "group" | "negative" | "entrywise":
                found = -numbers[0] if node.kind == "negative" else numbers[0]
            case "product":
                found = math.prod(numbers)
            case "quotient" if not node.args[1].has("identity"):
                found = numbers[0] / numbers[1]
            case "power" | "inverse":
                found = numbers[0] ** (node.value if node.kind == "power" else -1)
    return found if found is not None and math.isfinite(found) else None


def values_apart(
    before: Sequence[Assignment], body: Sequence[Statement], source: Prepared, told: Told
) -> Values:
    found = Values()
    timed = [each for each in before if each.use.offset is not None]
    before, body = [each for each in before if each not in timed], [*timed, *body]
    early = _initial_lines(body, source, told)
    body = [each for each in body if each not in early]
    assigned = {each.variable: each.use.offset for each in assignments(body)}
    read = reads(body)
    signals = {
        name.value.variable for name in read if name.value.offset is not None
    } - assigned.keys()
    named = {name.value.variable for name in reads([*before, *early, *body])}
    plain = {name.value.variable for name in read if name.value.offset is None}
    explicit = any(
        name.value.offset is not None
        and name.value.offset != assigned.get(name.value.variable, name.value.offset)
        for name in read
    )
    latest: dict[str, Assignment] = {}
    for each in (*before, *early):
        use: Use = each.target.value
        owner, index = (
            use.first if use.first and use.variable not in assigned else (use.variable, None)
        )
        each = _after(each, latest.get(use.variable)) if each in before else each
        doubled = index is None and assigned.get(owner) is not None and owner in plain and explicit
        if (
            owner in assigned
            and (index is None or _is_first(each, named, source))
            and not (doubled and not source.outline.coded)
        ):
            olds = found.firsts.setdefault(owner, {})
            if index not in olds or each.target.name.bracketed or index is None:
                olds[index] = each
            if index is None or (each.target.name.bracketed and use.variable in latest):
                latest[use.variable] = each if index is None else latest[use.variable]
                continue
            if use.variable not in named:
                continue
        elif owner in signals and (
            each.target.name.bracketed
            or (index is None
            and owner not in plain)
            or (source.outline.coded
            and index is None)
        ):
            if (
                index is not None
                and each.sides
                and number(each.sides[-1]) != 0
                and not source.outline.coded
            ):
                raise each.target.error("The signals are zero before the first sample.")
            found.left_out.append(each)
            continue
        elif (
            use.variable in latest
            and each not in before
            and not latest[use.variable].target.name.bracketed
        ):
            raise repeated(each, latest[use.variable])
        latest[use.variable] = each
    derived = []
    for key, each in latest.items():
        if each in found.firsts.get(key, {}).values():
            continue
        if each.sides and is_function(each.sides[-1], "length"):
            found.sizes.add(key)
        elif each.fault or number(each.sides[-1]) is not None:
            found.constants[key] = each
        elif key not in told.constants:
            derived.append(each)
    found.body = (*derived, *body)
    twice = {
        key: f"{key}_{source.clock or 't'}"
        for key in latest.keys() - found.firsts.keys()
        if assigned.get(key) is not None
    }
    found.body = renamed(found.body, twice)
    return found


def repeated(each: Assignment, earlier: Assignment) -> RuleError:
    target = each.target
    line = target.source.count("\n", 0, earlier.target.span[0]) + 1
    message = f"Line {line} gives {target.text} a value already. Keep one of the two lines."
    return RuleError(message, target.source, target.span)


def _is_first(each: Assignment, named: set[str], source: Prepared) -> bool:
    """P(0) and P_0 are first values. R_1 is one only if no formula reads it."""
    name, use = each.target.name, each.target.value
    if name.bracketed:
        return True
    return (
        (not source.dialect.program
        and (use.first[1] <= 0 or use.variable not in named))
        or (use.first[1] == 0 and not source.outline.coded)
    )


def _after(each: Assignment, earlier: Assignment | None) -> Assignment:
    """P = 100*P, with the P of the line before put in."""
    key = each.variable
    if not earlier or key not in variables_of(names_in(*each.sides)):
        return each
    if earlier.fault:
        return earlier
    old = earlier.sides[-1]
    value = each.sides[-1].rewritten(
        lambda node: (
            old.wrapped("group") if node.kind == "name" and node.value.variable == key else node
        )
    )
    if sum(1 for _ in value.walk()) > 200:
        raise each.target.error("Give this its value in one line.")
    return replace(each, sides=(value,))


def _once_or_always(each: Assignment) -> RuleError:
    target, text = each.target, each.target.source
    first = f"{target.text}(0)"
    answers = [
        Answer("only before the first sample", text=replaced(text, target.span, first)),
        Answer("at every sample", text=f"for each sample\n{text}"),
    ]
    lead = f"Does {target.text} get this value once, or at every sample?"
    cure = f"Paste the loop's header too, or write {first} for a first value."
    return RuleError(lead, text, each.span, answers, cure)


def _initial_lines(body: Sequence[Statement], source: Prepared, told: Told) -> list[Assignment]:
    """Those of the top lines that are not meant to run at each sample."""
    top = [each for each in body if isinstance(each, Assignment)]
    counts = Counter(each.variable for each in assignments(body))
    fixed = [each for each in top if each.sides and number(each.sides[-1]) is not None]
    constants = {
        each.variable for each in fixed if counts[each.variable] == 1
    }
    timed = {
        each.variable
        for each in assignments(body)
        if each.use.offset is not None
    }
    updated = {
        each.variable
        for each, _ in guarded(body)
        if each.variable in variables_of(names_in(*each.sides))
    }

    def is_initial(each: Assignment) -> bool:
        if not each.sides:
            return False
        value, names = each.sides[-1], names_in(each.sides[-1])
        unknown = [name for name in names if name.value.variable not in constants | told.constants]
        filled = value.has(*_FILLED) and all(
            name.value.offset is None and (not counts[name.value.variable]) for name in unknown
        )
        return filled or all(name.name.parts[-1:] in (("0",), ("init",)) for name in unknown)

    found, leading = [], True
    run: list[Assignment] = []
    for each in body:
        leading = (
            leading
            and isinstance(each, Assignment)
            and (is_initial(each) or bool(each.use.first))
        )
        if not isinstance(each, Assignment) or each.use.offset is not None:
            continue
        use, name = each.target.value, each.target.name
        owner = use.first[0] if use.first else None
        if (use.variable in constants and not (use.variable == "n" and source.classic)) or (owner and (
            name.bracketed
            or (owner in timed and use.first[1] <= 0)
            or (counts[owner] and is_initial(each) and use.first[1] <= 0)
        )):
            found.append(each)
        elif is_initial(each) and counts[use.variable] > 1:
            if use.variable in timed or (
                not source.loop
                and (use.variable in updated or (each.sides[-1].has(*_FILLED) and leading))
            ):
                found.append(each)
            elif leading and not source.loop:
                run.append(each)
    firsts = [each for each in found if counts[each.variable] > 1]
    if not any(
        each.sides[-1].has(*_FILLED) or each.variable in timed for each in firsts
    ):
        for each in firsts:
            last = max(
                i
                for i, other in enumerate(body)
                if any(a.target.value == each.target.value for a in assignments([other]))
            )
            if each.target.value in [name.value for name in reads(body[last + 1 :])]:
                raise _once_or_always(each)
    has_first_values = bool(firsts)
    return [each for each in top if each in found or (has_first_values and each in run)]
