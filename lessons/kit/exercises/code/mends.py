"""Search for one small change that makes a wrong rule right. A change counts once it has passed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, combinations, permutations, product, zip_longest

from rid_core import InputError
from rid_core.rules.planning.plan import MisfitError
from rid_core.rules.reading.line import RuleLine
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import Node, small_changes

from .match import Match
from .slips import further_changes

Span = tuple[int, int]
Lines = Sequence[RuleLine]
Change = tuple[str, Node, Lines]
"""Advice, the place that it is about, and all the lines after the change."""
_MOST_MOVED = 10


@dataclass(frozen=True)
class Mend:
    advice: str
    """It quotes what was typed."""
    place: Node
    match: Match
    changed: list[RuleLine]


def mend(
    reading: Reading,
    constants: Sequence[Node],
    matches: Callable[[Reading], Sequence[Match]],
    work: int,
    suspect: Span | None,
    shapes_only: bool = False,
) -> Mend | None:
    """Each try costs as much ``work`` as the rule has parts, so the result is the same anywhere.

    ``suspect`` is the part of the text in which the slip most likely is.
    """
    cost = sum(1 for line in reading.lines for _ in line.value.walk())
    changes = _of_shapes(reading, suspect) if shapes_only else _changes(reading, constants, suspect)
    for advice, place, lines in changes:
        if (work := work - cost) < 0:
            break
        with suppress(InputError, MisfitError):
            for match in matches(replace(reading, lines=tuple(lines))):
                if not match.first_failure():
                    changed = [line for line in lines if line not in reading.lines]
                    return Mend(advice, place, match, changed)
    return None


def _overlap(node: Node, span: Span | None) -> bool:
    return span is not None and node.span[0] < span[1] and span[0] < node.span[1]


def _of_shapes(reading: Reading, suspect: Span | None) -> Iterator[Change]:
    """A transpose, the order of factors, or I for 1. No sign can make shapes fit."""
    found = (
        (advice, old, new)
        for line in reading.lines
        for advice, old, new in small_changes(line.value, [], [])
        if not line.delay and _may_change_shape(old, new)
    )
    for advice, old, new in sorted(found, key=lambda each: not _overlap(each[1], suspect)):
        yield advice, old, _with_nodes(reading.lines, {old: new})


def _may_change_shape(old: Node, new: Node) -> bool:
    reordered = old.kind == new.kind == "product" and len(old.args) == len(new.args)
    turned = (new.kind, new.args) == ("transpose", (old,)) or (
        old.kind == "transpose" and new is old.args[0]
    )
    return reordered or turned or (old.kind, new.kind) == ("number", "identity")


def _changes(reading: Reading, constants: Sequence[Node], suspect: Span | None) -> Iterator[Change]:
    """The lines take turns, so that each gets its likeliest changes before the work runs out."""
    lines = reading.lines
    yield from _everywhere(lines, constants)
    yield from _moves(reading)
    yield from _other_times(reading)
    yield from _signs_of_a_signal(reading)
    typed = [line for line in lines if not line.delay]
    typed.sort(key=lambda line: not _overlap(line.value, suspect))
    turns = zip_longest(*(_in_one_line(lines, line, constants) for line in typed))
    yield from filter(None, chain.from_iterable(turns))


def _everywhere(lines: Lines, constants: Sequence[Node]) -> Iterator[Change]:
    """A number in place of a constant, and two constants in each other's places."""
    nodes = [node for line in lines for node in line.value.walk()]
    numbers = {node.value: node for node in nodes[::-1] if node.kind == "number"}
    for constant in constants:
        for digits, place in numbers.items():
            same = {
                node: constant for node in nodes if (node.kind, node.value) == ("number", digits)
            }
            advice = f"Write the name {constant.name.label} in place of the number {place.text}."
            yield advice, place, _with_nodes(lines, same)
    for one, other in combinations(constants, 2):
        swap = {one.value: other, other.value: one}
        found = {
            node: swap[node.value] for node in nodes if node.kind == "name" and node.value in swap
        }
        if len(set(found.values())) == 2:
            advice = f"{one.name.label} and {other.name.label} are in each other's places."
            yield advice, next(iter(found)), _with_nodes(lines, found)


def _signs_of_a_signal(reading: Reading) -> Iterator[Change]:
    """In a regressor, all the old outputs have a minus sign, or none has."""
    blocks = (node for line in reading.lines for node in line.value.walk() if node.kind == "block")
    for block, signal in product(blocks, reading.roles.signals):
        cells = [cell for cell in block.args if signal in map(reading.sources.get, cell.names())]
        if cells[1:]:
            flipped = (c.args[0] if c.kind == "negative" else c.wrapped("negative") for c in cells)
            lines = _with_nodes(reading.lines, dict(zip(cells, flipped, strict=True)))
            yield f"Each old value of {signal} has the wrong sign.", block, lines


def _with_nodes(lines: Lines, new: Mapping[Node, Node]) -> list[RuleLine]:
    def changed(node: Node) -> Node:
        if node in new:
            return new[node].rewritten(_with_signs)
        if node.kind == "entrywise" and node.args[0] in new:  # it only marks a power, now gone
            return changed(node.args[0])
        return node.with_args(*map(changed, node.args))

    return [replace(line, value=changed(line.value)) for line in lines]


def _with_signs(node: Node) -> Node:
    """The checker's changes make products without the signs that a rule reads."""
    unsigned = node.kind == "product" and node.value is None
    return replace(node, value=("*",) * (len(node.args) - 1)) if unsigned else node


def _versions(reading: Reading) -> dict[str, str]:
    """For each state whose old value is read, the key of its new value."""
    states = (line for line in reading.lines if line.key in reading.started)
    return {line.key: line.target.value for line in states if line.state}


def _moves(reading: Reading) -> Iterator[Change]:
    """In a script, a name with no index means the latest value, so a moved line reads others."""
    lines, versions = reading.lines, _versions(reading)
    typed = [at for at, line in enumerate(lines) if not line.delay]
    for old, new in permutations(typed if reading.script and len(typed) <= _MOST_MOVED else (), 2):
        moved = [*lines[:old], *lines[old + 1 :]]
        moved.insert(new, lines[old])
        swaps: dict[Node, Node] = {}
        for at, line in enumerate(moved):
            done = {each.target.value for each in moved[:at]}
            latest = {key: value if value in done else key for key, value in versions.items()}
            latest |= {value: latest[key] for key, value in versions.items()}
            names = (
                node for node in line.value.walk() if node.kind == "name" and not node.name.index
            )
            swaps |= {
                node: replace(node, value=latest[node.value])
                for node in names
                if latest.get(node.value, node.value) != node.value
            }
        moved = _with_nodes(moved, swaps)
        if swaps and _in_order(moved) == moved:
            one, other = lines[old].target, lines[new].target
            side = "above" if new < old else "below"
            advice = (
                f"Move the line for {one.text} {side} the line for {other.text}. Your lines run "
                "in their order, so that decides whether a line reads an old or a new value."
            )
            yield advice, one, moved


def _other_times(reading: Reading) -> Iterator[Change]:
    """A state's old value for its new one, or its new value for its old one."""
    full, versions = reading.full, _versions(reading).items()
    pairs = [pair for key, new in versions for pair in ((new, key, "old"), (key, new, "new"))]
    for line, (used, wanted, age) in product(reading.lines, pairs):
        names = [node for node in line.value.walk() if (node.kind, node.value) == ("name", used)]
        choices = [names] * bool(names) + [[each] for each in names if names[1:]]
        for places in choices if wanted in full else ():
            swaps = {node: replace(node, value=wanted) for node in places}
            if lines := _in_order(_with_nodes(reading.lines, swaps)):
                needs = f"The line for {line.target.text} needs the {age} value"
                advice = f"{needs} {full[wanted].label}, but it reads {full[used].label}."
                yield advice, places[0], lines


def _in_order(lines: Lines) -> list[RuleLine] | None:
    """So that each line follows those that it reads. None if they read each other in a circle."""
    waiting, found = list(lines), []
    while waiting:
        missing = {line.target.value for line in waiting}
        ready = next(
            (line for line in waiting if not missing.intersection(line.value.names())), None
        )
        if not ready:
            return None
        found.append(waiting.pop(waiting.index(ready)))
    return found


def _in_one_line(lines: Lines, line: RuleLine, constants: Sequence[Node]) -> Iterator[Change]:
    changes = zip_longest(
        small_changes(line.value, list(constants), []), further_changes(line.value, constants)
    )
    for advice, old, new in filter(None, chain.from_iterable(changes)):
        yield advice, old, _with_nodes(lines, {old: new})
