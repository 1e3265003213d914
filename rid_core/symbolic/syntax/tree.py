"""A parsed formula. The checker, the evaluator and the printer all read this one tree."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ...errors import InputError
from .indices import Index
from .limits import MAX_DEPTH
from .names import Name

Kind = Literal[
    "name",  # value: its key
    "number",  # value: its digits
    "identity",  # value: its size, if that was stated
    "zero",  # value: its two sizes, if they were stated
    "sum",
    "negative",
    "product",  # value: the signs between the factors, on which NumPy's meanings depend
    "quotient",
    "power",  # value: the whole exponent
    "raised",  # value: an exponent with letters, as an Index
    "inverse",
    "transpose",
    "group",
    "block",  # value: the number of columns
    "trace",
    "determinant",
    "norm",  # value: "F" if it is Frobenius's
    "gradient",  # of its first argument, in its second
    "expectation",
    "covariance",  # of one argument, or between two
    "series",  # value: a Range
    "function",  # value: its name, such as sqrt or where. Only a rule holds it and the next three.
    "picked",  # an owner and its indices; value: the opening bracket, and later the entries
    "range",  # the parts between the colons of an index
    "blank",  # a part of a range that is left out, or the value where no case applies
    "outer",  # NumPy's; problem.py turns it into a product
    "entrywise",  # a power of each entry, which only a scalar may have; problem.py removes it
]


@dataclass(frozen=True)
class Range:
    counter: str
    first: Index
    last: Index


@dataclass(frozen=True, eq=False)
class Node:
    kind: Kind
    args: tuple["Node", ...]
    span: tuple[int, int]
    source: str = field(repr=False)
    value: Any = None
    name: Name = field(default=Name(""), repr=False)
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
        """The keys of its names. A sum's counter is not among them."""
        if self.kind == "name":
            return [self.value]
        found = dict.fromkeys(name for arg in self.args for name in arg.names())
        return [name for name in found if self.kind != "series" or name != self.value.counter]

    def has(self, *kinds: Kind) -> bool:
        return any(node.kind in kinds for node in self.walk())

    def made(self, kind: Kind, *args: "Node", value: Any = None) -> "Node":
        """Another node, at this one's place in the text."""
        return Node(kind, args, self.span, self.source, value)

    def named(self, name: Name) -> "Node":
        return Node("name", (), self.span, self.source, name.key, name)

    def wrapped(self, kind: Kind) -> "Node":
        return self.made(kind, self)

    def with_args(self, *args: "Node") -> "Node":
        return self if args == self.args else replace(self, args=args)

    def rewritten(self, change: Callable[["Node"], "Node"]) -> "Node":
        """With every node passed through ``change``, inner ones first."""
        return change(self.with_args(*(arg.rewritten(change) for arg in self.args)))

    def error(self, message: str) -> InputError:
        return InputError(message, text=self.source, span=self.span)


Equation = tuple[Node, ...]
"""The sides of a = b = c. A lone expression has one."""


def name_node(name: Name) -> Node:
    """A name that stands in no text."""
    return Node("name", (), (0, len(name.label)), name.label, name.key, name)
