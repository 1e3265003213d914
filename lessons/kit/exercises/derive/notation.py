"""A student's own letters and times, turned into those of the exercise."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from rid_core.symbolic.toolkit import (
    Equation,
    Index,
    Name,
    Node,
    Reader,
    free_letters,
    parse_name,
    substituted,
)

from ..times import course_name
from .givens import Givens
from .shorthand import spelled_out

NOW = Index(0, (("t", 1),))
_CLOCKS = ("t", "k", "n", "N")
_AGES = {"old": -1, "prev": -1, "new": 0}
_THETAS = ("th", "Theta")
SIDES = ("LHS", "RHS")


def own_names(texts: Iterable[str], givens: Givens) -> frozenset[str]:
    """The keys of the names that stand before an equals sign. The parser must know them."""
    letters = {name.stem for name in givens.names.values()}
    heads = (parse_name(re.split(":?=", text)[0].strip(" &")) for text in texts if "=" in text)
    product = "|".join(sorted({*letters, "I"}, key=len, reverse=True))
    return frozenset(
        name.key
        for name in heads
        if name and name.key != "I" and not re.fullmatch(f"(?:{product}){{2,}}", name.stem)
    )


@lru_cache(2000)
def read(
    text: str, givens: Givens, own: frozenset[str] = frozenset(), latex: bool = False
) -> Equation:
    """The sides in the student's letters."""
    timed = {
        f"{letter}_{clock}{step}"
        for letter in {*givens.sequences, *(key.rpartition("_")[0] for key in own if "_" in key)}
        for clock in _CLOCKS
        for step in ("", "-1", "+1")
    }
    text = spelled_out(text, givens)
    return Reader([text], known={*givens.names, *own, *timed, *SIDES}, latex=latex).read(text)


def on_the_course_clock(sides: Equation, givens: Givens, own: frozenset[str]) -> Equation:
    """With t for the time, if the line counts it in k, n or N. A defined letter is no time."""
    free = set().union(*map(free_letters, sides)) - (own - {"t"})
    others = [each for each in _CLOCKS[1:] if each in free and each not in givens.names]
    if "t" in free or len(others) != 1:
        return sides
    # A swap, because a sum up to N may have t as its counter.
    swap = {"t": others[0], others[0]: "t"}
    new = {old: Index(0, ((letter, 1),)) for old, letter in swap.items()}

    def swapped(node: Node) -> Node:
        if node.kind == "name":
            plain = node.value in swap
            return node.named(Name(swap[node.value]) if plain else node.name.reindexed(new))
        if node.kind == "series":
            counter, first, last = node.value.counter, node.value.first, node.value.last
            limits = {"first": first.replaced(new), "last": last.replaced(new)}
            return replace(
                node, value=replace(node.value, counter=swap.get(counter, counter), **limits)
            )
        return replace(node, value=node.value.replaced(new)) if node.kind == "raised" else node

    return tuple(side.rewritten(swapped) for side in sides)


def steps_ahead(lines: Sequence[Equation], givens: Givens) -> bool:
    """Whether the student goes from t to t + 1, where the exercise goes from t − 1 to t."""

    def offsets(names: Iterable[Name]) -> set[int]:
        return {index.offset for name in names for index in name.index if index.letter == "t"}

    typed = offsets(node.name for sides in lines for side in sides for node in side.walk())
    own = offsets(givens.names.values())
    return 1 in typed and -1 not in typed and bool(own) and 1 not in own


def one_step_back(sides: Equation) -> Equation:
    return tuple(substituted(side, {"t": NOW + -1}) for side in sides)


def in_course_letters(sides: Equation, givens: Givens) -> Equation:
    """Names that the exercise does not have stay as they are."""
    of_the_loss = any(map(givens.moves, sides))

    def renamed(node: Node) -> Node:
        if node.kind != "name":
            return node
        if node.value in SIDES and givens.identity:
            return node.made("group", givens.identity[SIDES.index(node.value)])
        return node.named(exercise_name(node.name, givens, now=of_the_loss))

    return tuple(side.rewritten(renamed) for side in sides)


def exercise_name(name: Name, givens: Givens, now: bool = False) -> Name:
    """With ``now``, a plain R is R(t), as it is beside the loss V(t)."""
    if givens.knows(name):
        return name
    if name.stem in _THETAS and all(each.stem != name.stem for each in givens.names.values()):
        found = exercise_name(replace(name, stem="theta"), givens, now)
        return found if givens.knows(found) else name
    hatted = replace(name, accents=("hat",)) if name.stem == "theta" and not name.accents else name
    for spelling in (name, hatted):
        for found in (course_name(spelling, givens.names), _with_its_time(spelling, givens, now)):
            if givens.knows(found):
                return found
    timeless = name.index == [NOW] and name.plain.key not in givens.sequences
    if timeless and givens.knows(name.plain):
        return name.plain
    best = givens.optimum[-1].name if givens.optimum else Name("")
    another = "tilde" in name.accents or name.parts == ("0",)
    return best if name.stem == best.stem and not another else name


def _with_its_time(name: Name, givens: Givens, now: bool) -> Name:
    """As in the lessons, a plain P is the old value and a plain φ is the new one."""
    if len(name.parts) == 1 and name.parts[0] in _AGES:
        return _at(replace(name, parts=()), _AGES[name.parts[0]])
    if name.index or name.sign:
        return name
    of_the_sample = course_name(_at(name, 0), [name.key]) == name
    old = _at(name, -1)
    return old if old.key in givens.names and not (of_the_sample or now) else _at(name, 0)


def _at(name: Name, offset: int) -> Name:
    return name.with_part(str(NOW + offset), bracketed=True)
