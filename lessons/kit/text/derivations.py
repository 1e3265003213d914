"""Derivations: steps written in the checker's notation, and typeset from that same parse."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from numpy.typing import ArrayLike

from rid_core.symbolic import Verdict
from rid_core.symbolic.toolkit import (
    Node,
    Problem,
    Reader,
    declared_names,
    evaluate,
    invertible,
    judge,
    limits,
    parse_name,
    printing,
    reached,
    read_problem,
    sort_given,
)

from ..numbers import Array
from .symbols import Symbol, marked

Kind = Literal["define", "assume", "claim", "argue"]
KINDS: tuple[Kind, ...] = ("define", "assume", "claim", "argue")


@dataclass(frozen=True, eq=False)
class Step:
    """Only a claim gets a verdict. An argument's formula is LaTeX, and nothing checks it."""

    kind: Kind
    formula: str
    """Complete, also when the step continues the one before."""
    why: str
    shapes: Mapping[str, str]
    scope: tuple[str, ...]
    """The definitions and assumptions that stand above it on the page."""
    continues: bool = False
    id: str = ""
    result: bool = False

    @cached_property
    def given(self) -> tuple[str, ...]:
        """The part of the scope that bears on this step."""
        return _bearing_on(self.formula, self.scope, self.shapes)

    @cached_property
    def problem(self) -> Problem:
        return read_problem(self.formula, self.shapes, self.given)

    @cached_property
    def verdict(self) -> Verdict | None:
        with limits.unhurried():
            return judge(self.problem) if self.kind == "claim" else None

    @property
    def latex(self) -> str:
        return self.marked({})

    def marked(self, symbols: Mapping[str, Symbol]) -> str:
        """Its LaTeX, in which the page can find these symbols."""
        if self.kind == "argue":
            return self.formula
        sides = tuple(marked(side, symbols) for side in self.problem.sides[self.continues :])
        return "= " * self.continues + printing.equation(sides)

    @property
    def invertible(self) -> list[str]:
        """LaTeX for each expression that the proof needs to be invertible."""
        return [printing.latex(node) for node in invertible(self.problem)]

    @property
    def used_shapes(self) -> list[tuple[str, str]]:
        """LaTeX for each name that has a stated shape, and that shape."""
        return [
            (self.problem.named[key].latex(), str(s)) for key, s in self.problem.declared.items()
        ]

    @property
    def address(self) -> dict[str, str]:
        """Opens it on the checker's page: a claim to be checked, and any other step as given."""
        used = {key for name in self.problem.named.values() for key in (name.key, name.plain.key)}
        shapes = (text for key, text in declared_names(self.shapes).items() if key in used)
        given = dict.fromkeys(self.given + (self.formula,) * (self.kind != "claim"))
        return {
            "identity": _one_line(self.formula) if self.kind == "claim" else "",
            "given": "\n".join(map(_one_line, given)),
            "shapes": "; ".join(f"{name}: {self.shapes[name]}" for name in shapes),
        }

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Array:
        """The last side, just as it is displayed, on numbers."""
        return evaluate(self.problem.sides[-1].text, values).squeeze()


def _bearing_on(formula: str, scope: Sequence[str], shapes: Mapping[str, str]) -> tuple[str, ...]:
    reader = Reader([formula], scope, declared_names(shapes))
    definitions, conditions = sort_given(map(reader.read, scope))
    waiting, used = list(reader.read(formula)), set[Node]()
    summed = any(root.has("series") for root in (*waiting, *definitions.values()))
    # Beside a sum, the definition of R(t) also gives R(t-1).
    patterns = [
        name for key in definitions if summed and (name := parse_name(key)) and name.letters
    ]
    while waiting:
        names = [node.name for node in waiting.pop().walk() if node.kind == "name"]
        names += [
            own for own in patterns for name in names if name.index and own.plain == name.plain
        ]
        keys = {name.key for name in names}
        found = [definitions[key] for key in keys if key in definitions]
        for left, right in conditions:
            if keys & reached(left.names() + right.names(), definitions):
                found += [left, right]
        waiting += set(found) - used
        used.update(found)
    sources = {node.source for node in used}
    return tuple(text for text in scope if text in sources)


def _one_line(formula: str) -> str:
    return " ".join(formula.split())


@dataclass(frozen=True)
class Derivation:
    id: str
    title: str
    steps: tuple[Step, ...]
    idea: str = ""
    """Shown with the results, while the other steps are folded."""

    @property
    def scope(self) -> tuple[str, ...]:
        """All that is defined or assumed by its end."""
        return self.steps[-1].scope


def read_derivations(data: Mapping[str, Any]) -> dict[str, Derivation]:
    """From the contents of a derivations.toml."""
    derivations: dict[str, Derivation] = {}
    for entry in data["derivation"]:
        inherited = [text for name in entry.get("uses", ()) for text in derivations[name].scope]
        shapes = data.get("shapes", {}) | entry.get("shapes", {})
        steps = read_steps(entry["step"], shapes, list(dict.fromkeys(inherited)))
        derivations[entry["id"]] = Derivation(
            entry["id"], entry["title"], tuple(steps), entry.get("idea", "")
        )
    return derivations


def read_steps(
    entries: Sequence[Mapping[str, Any]], shapes: Mapping[str, str], given: Sequence[str]
) -> Iterator[Step]:
    scope, last_side = tuple(given), ""
    for entry in entries:
        (kind,) = (kind for kind in KINDS if kind in entry)
        formula = entry[kind].strip()
        continues = kind == "claim" and formula.startswith("=")
        if continues:
            formula = f"{last_side} {formula}"
        if kind in ("define", "assume"):
            scope += (formula,)
        last_side = re.split(r"=(?![^()]*\.\.)", formula)[-1].strip()  # not the = of k = 1..N
        rest = {key: value for key, value in entry.items() if key != kind}
        yield Step(kind, formula, shapes=shapes, scope=scope, continues=continues, **rest)
