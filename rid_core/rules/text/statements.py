"""A rule's formulas as trees, in assignments and conditions. A tree points into the whole text."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...symbolic.syntax.tree import Node
from ..questions import RuleError


@dataclass(frozen=True, eq=False)
class Assignment:
    target: Node
    sides: tuple[Node, ...]
    """What it equals. A chain such as K = a = b has several."""
    in_place: bool = False
    """It is written with ← or +=, and so it replaces a value."""
    fault: RuleError | None = None
    """Why it cannot be read. That matters only if the estimate needs it."""

    @property
    def use(self) -> Any:
        """Of its target, once the names have been given their times."""
        return self.target.value

    @property
    def variable(self) -> str:
        return str(self.use.variable)

    @property
    def span(self) -> tuple[int, int]:
        return self.target.span[0], max(each.span[1] for each in (self.target, *self.sides))


@dataclass(frozen=True, eq=False)
class Conditional:
    branches: tuple[tuple[Node | None, tuple["Statement", ...]], ...]
    """Each with its condition. That of "else" is None."""
    coded: bool


Statement = Assignment | Conditional


def assignments(statements: Sequence[Statement]) -> Iterator[Assignment]:
    return (each for each, _ in guarded(statements))


def guarded(
    statements: Sequence[Statement], tests: tuple[Node, ...] = ()
) -> Iterator[tuple[Assignment, tuple[Node, ...]]]:
    """Each assignment, with the conditions that decide whether it is made."""
    for statement in statements:
        if isinstance(statement, Assignment):
            yield statement, tests
            continue
        own = tuple(test for test, _ in statement.branches if test)
        for _, inner in statement.branches:
            yield from guarded(inner, tests + own)


def names_in(*formulas: Node) -> list[Node]:
    return [node for formula in formulas for node in formula.walk() if node.kind == "name"]


def reads(statements: Sequence[Statement]) -> list[Node]:
    """The names that their formulas and conditions read."""
    return [name for each, tests in guarded(statements) for name in names_in(*tests, *each.sides)]


def changed(
    statements: Sequence[Statement],
    change: Callable[[Assignment], Assignment | None],
    change_test: Callable[[Node], Node] = lambda test: test,
) -> tuple[Statement, ...]:
    """With every assignment passed through ``change``. None removes it."""
    found: list[Statement | None] = []
    for statement in statements:
        if isinstance(statement, Assignment):
            found.append(change(statement))
            continue
        blocks = [changed(inner, change, change_test) for _, inner in statement.branches]
        if any(blocks):
            tests = (test and change_test(test) for test, _ in statement.branches)
            found.append(replace(statement, branches=tuple(zip(tests, blocks, strict=True))))
    return tuple(filter(None, found))


def rewritten(
    statements: Sequence[Statement], change: Callable[[Node], Node], targets: bool = True
) -> tuple[Statement, ...]:
    """With every node passed through ``change``, inner ones first."""

    def whole(each: Assignment) -> Assignment:
        sides = tuple(side.rewritten(change) for side in each.sides)
        return replace(
            each, target=each.target.rewritten(change) if targets else each.target, sides=sides
        )

    return changed(statements, whole, lambda test: test.rewritten(change))


def is_function(node: Node, *names: str) -> bool:
    return node.kind == "function" and node.value in names


def is_bold(node: Node) -> bool:
    return bool(
        re.search(
            r"\\(mathbf|bm|bold|pmb|vec|underline)|[\U0001d400-\U0001d433\U0001d468-\U0001d49b\U0001d6a8-\U0001d6e1\U0001d71c-\U0001d755]",
            node.text,
        )
    )
