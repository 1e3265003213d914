"""A parsed formula. The checker, the evaluator and the printer all read this one tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from ..errors import InputError
from .limits import MAX_DEPTH

Kind = Literal[
    "name",
    "number",
    "identity",
    "zero",
    "sum",
    "negative",
    "product",
    "quotient",
    "power",
    "inverse",
    "transpose",
    "group",
    "block",
]


@dataclass(frozen=True, eq=False)
class Node:
    """``value`` is a name, a number's digits, an exponent, or a block's number of columns."""

    kind: Kind
    args: tuple["Node", ...]
    span: tuple[int, int]
    source: str = field(repr=False)
    value: Any = None
    depth: int = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", 1 + max((arg.depth for arg in self.args), default=0))
        if self.depth > MAX_DEPTH:
            raise self.error(f"This is nested more than {MAX_DEPTH} deep. Name a part of it.")

    @property
    def text(self) -> str:
        """As it was typed."""
        return self.source[self.span[0] : self.span[1]]

    @property
    def bare(self) -> "Node":
        """Without its outer brackets."""
        return self.args[0].bare if self.kind == "group" else self

    @property
    def rows(self) -> list[tuple["Node", ...]]:
        """A block's cells."""
        return [self.args[i : i + self.value] for i in range(0, len(self.args), self.value)]

    @property
    def inverted(self) -> "Node | None":
        """The part that this operation needs to be invertible."""
        if self.kind in ("inverse", "quotient") or (self.kind == "power" and self.value < 0):
            return self.args[-1].bare
        return None

    def walk(self) -> Iterator["Node"]:
        """Every node, inner ones first."""
        for arg in self.args:
            yield from arg.walk()
        yield self

    def names(self) -> list[str]:
        return list(dict.fromkeys(node.value for node in self.walk() if node.kind == "name"))

    def wrapped(self, kind: Kind) -> "Node":
        return Node(kind, (self,), self.span, self.source)

    def error(self, message: str) -> InputError:
        return InputError(message, text=self.source, span=self.span)


Equation = tuple[Node, ...]
"""The sides of a = b = c. A lone expression has one."""
