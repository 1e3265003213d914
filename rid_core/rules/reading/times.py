"""Rewrite the textbooks' notations for time, such as P(t-1) or P_{k+1}, into a single one.

In that notation, a state's old value is P, and its new value is P(t).
"""

from dataclasses import replace

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.tree import Node
from .line import ESTIMATE, RuleLine, located

CLOCKS = ("t", "k")


def time_of(name: Name) -> int | None:
    """The −1 of P(t − 1), or None for a name with no time."""
    timed = len(name.index) == 1 and name.index[0].letter in CLOCKS
    return name.index[0].offset if timed else None


def untimed(name: Name) -> Name:
    return name if time_of(name) is None else name.plain


def in_one_spelling(text: str, found: list[RuleLine]) -> tuple[RuleLine, ...]:
    """Books call the new value P(t) or P(t + 1), and the one before it is the old value."""
    found = _without_conditions(found)
    _check_clock(text, found)
    new = {line.key: time_of(line.target.name) or 0 for line in found if line.state}
    measured: dict[str, int] = {}

    def respelled(node: Node) -> Node:
        if node.kind != "name" or (offset := time_of(node.name)) is None:
            return node
        plain, word = node.name.plain, node.name.plain.label
        if plain.key in new and offset in (new[plain.key], new[plain.key] - 1):
            after = replace(plain.with_part("t"), bracketed=True)
            return node.named(after if offset == new[plain.key] else plain)
        present = (
            offset in (0, new.get(ESTIMATE)) and measured.setdefault(plain.key, offset) == offset
        )
        if plain.key in new or not present:
            raise node.error(
                f"{node.text} is not kept. To remember a value, give it a state of its own, as in "
                f"z(t) = {word}. Then z is its value one sample earlier."
            )
        return node.named(plain)

    result = []
    for line in found:
        with located(text, line.number, line.start):
            if line.state and new[line.key] not in (0, 1):
                raise line.target.error(f"Call the new value {line.target.name.plain.label}(t).")
            sides = (side.rewritten(respelled) for side in (line.target, line.value))
            result.append(RuleLine(line.number, line.start, next(sides), next(sides), line.state))
    return tuple(result)


def _without_conditions(found: list[RuleLine]) -> list[RuleLine]:
    """P(t|t) is the state P(t) if some line uses P(t−1|t−1), and likewise P(t+1|t)."""
    used = [node.name for line in found for node in line.value.walk() if node.kind == "name"]
    plain: dict[str, Name] = {}
    for name in (line.target.name for line in found):
        if len(name.index) == 2 and (clock := name.index[0].letter) in CLOCKS:
            before = name.reindexed({clock: Index.of(-1, {clock: 1})})
            if any(before.key == each.key for each in used):
                plain |= {
                    each.key: name.plain.with_part(time, bracketed=True)
                    for each, time in ((name, "t"), (before, "t-1"))
                }

    def renamed(node: Node) -> Node:
        return (
            node.named(plain[node.value]) if node.kind == "name" and node.value in plain else node
        )

    sides = [(renamed(line.target), line.value.rewritten(renamed)) for line in found]
    return [
        RuleLine(line.number, line.start, target, value, time_of(target.name) is not None)
        for line, (target, value) in zip(found, sides, strict=True)
    ]


def _check_clock(text: str, found: list[RuleLine]) -> None:
    """In theta_hat(n + 1), or in a step of 1/k, the letter would not mean what its writer meant."""
    defined = {line.key for line in found}
    counts_with_k = any("k" in line.target.name.letters for line in found) and "k" not in defined
    for line in found:
        name = line.target.name
        with located(text, line.number, line.start):
            if ESTIMATE not in defined and name.plain.key == ESTIMATE and name.letters - {*CLOCKS}:
                raise line.target.error(
                    "Call the time t or k, as in theta_hat(t). Here n is the number of parameters."
                )
            for node in line.value.walk() if counts_with_k else ():
                if node.kind == "name" and node.value == "k":
                    raise node.error("k is the time here. For the sample's number, from 1, use t.")
