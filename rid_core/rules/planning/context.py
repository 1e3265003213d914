"""What all parts of a translation share: the graph, the names' values, and the checks of shapes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ...symbolic.syntax.questions import short
from ...symbolic.syntax.tree import Node
from ..reading.orders import MAX_ORDER
from ..reading.reading import Reading
from .graph import Graph, Size, Value

MAX_SIZE = Size(8, MAX_ORDER)


@dataclass(frozen=True)
class Manner:
    """What a rule's text leaves to its shapes. They are tried until the formulas fit."""

    n: Size
    loose: bool = False
    """A formula that does not fit as matrix algebra may be meant entry by entry, as √v + ε is."""
    rows: bool = False
    """The data's regressor, or a window of a signal, is a row."""
    row_estimate: bool = False
    starred: bool = False
    """A raised star transposes."""


class Context(ABC):
    def __init__(self, reading: Reading, manner: Manner) -> None:
        self.graph, self.n, self.manner = Graph(), manner.n, manner
        self.reading, self.dialect = reading, reading.source.dialect
        self.values: dict[str, Value] = {}
        """Of the names, by their keys."""
        self.found: dict[Node, Value] = {}
        """Of every part of a formula that has been translated."""
        self._side: Size | None = None

    @abstractmethod
    def _value(self, node: Node) -> Value:
        """Of a part that has none yet."""

    def size(self, text: str | None) -> Size:
        """Of "n", "3" or "n+1". No text is n, and so is a name with no value."""
        parts = [str(self.reading.sizes.get(part, part)) for part in (text or "n").split("+")]
        names = [part for part in parts if not part.lstrip("-").isdecimal()]
        plus = sum(int(part[:6]) for part in parts if part not in names)
        ns = len(names) if len(set(names)) < 2 else 1  # n_a + n_b
        if ns + plus < 1:
            raise ValueError(text)
        return Size(ns * self.n.ns, ns * self.n.plus + plus)

    def value(self, node: Node) -> Value:
        if self._side:
            return self._value(node)
        if node not in self.found:
            self.found[node] = self._value(node)
        return self.found[node]

    def sized(self, node: Node, like: Value) -> Value:
        """A multiple of I takes the size of what it meets, as in XᵀX + γI."""
        value, (side, other) = self.value(node), like.shape
        if side != other or value.shape == like.shape or not self._is_multiple_of_i(node):
            return value
        outer, self._side = self._side, side
        try:
            return self._value(node)
        finally:
            self._side = outer

    def _is_multiple_of_i(self, node: Node) -> bool:
        if node.kind not in ("product", "quotient", "group", "negative"):
            return node.kind == "identity"
        others = [arg for arg in node.args if not self._is_multiple_of_i(arg)]
        return len(others) < len(node.args) and all(
            not arg.has("identity") and self.value(arg).scalar for arg in others
        )

    @property
    def is_flat(self) -> bool:
        """Whether a vector may be NumPy's, which is neither a row nor a column."""
        return self.manner.loose and self.dialect.numpy and not self.reading.source.has_columns

    def described(self, node: Node) -> str:
        return f"{short(node.text.lstrip('-− '))} is {self.value(node)}"

    def bounded(self, node: Node, value: Value) -> Value:
        if any(side.ns > MAX_SIZE.ns or side.plus > MAX_SIZE.plus for side in value.shape):
            raise node.error(f"This is {value}, and a side can be {MAX_SIZE} at most.")
        return value

    def square(self, node: Node, what: str) -> Value:
        value = self.value(node)
        if value.shape[0] != value.shape[1]:
            raise node.error(f"{self.described(node)}; only a square matrix has {what}.")
        return value

    def column(self, node: Node) -> Value:
        value = self.value(node)
        if not value.thin:
            raise node.error(f"{self.described(node)}, and a vector is needed here.")
        return self.graph.column(value)
