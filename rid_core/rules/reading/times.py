"""Each name as a variable at a time: P(t−1), P_{k|k−1} and a plain P beside P(t)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ...symbolic.syntax.indices import read_conditional
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.parsing.items import RuleDialect
from ...symbolic.syntax.tree import Node
from ..text.statements import Statement, assignments, reads, rewritten
from .orders import MAX_ORDER

_ALIKE = (("", "_post", "^+"), ("_prior", "^-"))
"""The marks that books use for the value after a measurement, and for that before it."""


@dataclass(frozen=True)
class Use:
    """The value of a name's node, until each value has its own key."""

    variable: str
    offset: int | None = None
    """The −1 of P(t − 1), or None for a name with no time."""
    first: tuple[str, int] | None = None
    """The variable and the index, if it may be a first value such as P(0)."""


def with_times(statements: Sequence[Statement], dialect: RuleDialect) -> tuple[Statement, ...]:
    targets = [each.target for each in assignments(statements)]
    read = reads(statements)
    split = {node.name: _split(node, dialect) for node in (*targets, *read)}
    variables = _variables(
        [split[node.name] for node in targets], [split[node.name] for node in read]
    )

    def change(node: Node) -> Node:
        if node.kind != "name":
            return node
        letter, mark, offset, first = split[node.name]
        variable = variables.get((letter, mark), letter + mark)
        if first is None:
            return replace(node, value=Use(variable, offset))
        owner = letter if letter in variables.values() else variable
        return replace(node, value=Use(node.name.key, None, (owner, first)))

    return rewritten(statements, change)


Split = tuple[str, str, int | None, int | None]
"""A name's letter, its mark, its offset from the time, and its index if that is a number."""


def _split(node: Node, dialect: RuleDialect) -> Split:
    name = node.name
    sign = f"^{name.sign}" * bool(name.sign)
    places = range(len(name.parts))[-1:] if dialect.program else reversed(range(len(name.parts)))
    for i in places:
        indices, last = read_conditional(name.parts[i]), i == len(name.parts) - 1
        if not indices:
            continue
        letter = Name(name.stem, name.accents, name.parts[:i] + name.parts[i + 1 :]).key
        ahead = indices[0].offset - indices[-1].offset
        mark = sign if len(indices) == 1 else {0: "_post", 1: "_prior"}.get(ahead, f"_ahead{ahead}")
        if last and not any(index.terms for index in indices):
            return letter, mark, None, indices[0].offset
        if all(index.letter in dialect.clocks for index in indices) and (
            name.bracketed or not dialect.program
        ):
            if abs(indices[0].offset) > MAX_ORDER:
                raise node.error(f"A rule can go back by {MAX_ORDER} samples at most.")
            return letter, mark, indices[0].offset, None
    return replace(name, sign="").key, sign, None, None


def _variables(targets: list[Split], read: list[Split]) -> dict[tuple[str, str], str]:
    """Of a letter's marked forms, the one that is kept until the next sample has the plain key."""
    defined: dict[str, dict[str, int]] = {}
    for letter, mark, offset, _ in targets:
        if offset is not None:
            defined.setdefault(letter, {})[mark] = offset
    found = {}
    for letter, marks in defined.items():
        meant = {mark: mark for mark in marks}
        for alike in _ALIKE:
            if len(present := [mark for mark in alike if mark in marks]) == 1:
                meant |= dict.fromkeys(alike, present[0])
        kept = [
            meant[mark]
            for other, mark, offset, _ in read
            if other == letter
            and mark in meant
            and offset is not None
            and offset < marks[meant[mark]]
        ]
        owner = min(kept or marks, key=lambda mark: (mark not in _ALIKE[0], mark))
        plain_too = (letter, "", None, None) in targets or any(
            (other, mark) == (letter, "") and "" not in meant and offset is not None
            for other, mark, offset, _ in read
        )
        for mark, own in meant.items():
            if own == owner and not (plain_too and owner):
                found[letter, mark] = letter
            elif mark in marks or not plain_too:
                found[letter, mark] = letter + (own or "_now")
    return found


def renamed(statements: Sequence[Statement], timed: Mapping[str, str]) -> tuple[Statement, ...]:
    """With other keys for these variables, where they have a time."""

    def change(node: Node) -> Node:
        use = node.value if node.kind == "name" else Use("")
        if use.variable in timed and use.offset is not None:
            return replace(node, value=replace(use, variable=timed[use.variable]))
        if use.first and use.first[0] in timed:
            return replace(node, value=replace(use, first=(timed[use.first[0]], use.first[1])))
        return node

    return rewritten(statements, change)


def with_offsets(
    statements: Sequence[Statement], plain: Mapping[str, int]
) -> tuple[Statement, ...]:
    """With these offsets where these variables are read with no time."""

    def change(node: Node) -> Node:
        if node.kind == "name" and node.value.offset is None and node.value.variable in plain:
            return replace(node, value=Use(node.value.variable, plain[node.value.variable]))
        return node

    return rewritten(statements, change, targets=False)


def variables_of(names: Collection[Node]) -> list[str]:
    return list(dict.fromkeys(name.value.variable for name in names))
