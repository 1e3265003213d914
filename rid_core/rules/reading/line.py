"""One line of a rule as it runs, and what the caller has told about the rule's names."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...symbolic.syntax.tree import Node

ROLES = ("estimate", "regressor", "output", "input")


@dataclass(frozen=True)
class RuleLine:
    """Its names have keys that stand for one value each. A state's plain key is its old value."""

    target: Node
    value: Node
    key: str
    """Of the state that it renews, or else a name for its value."""
    state: bool = False
    delay: bool = False
    """Nobody typed it. It only stores a value for a later sample."""


@dataclass(frozen=True)
class Told:
    """All but ``roles`` go by a name's key."""

    starts: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()
    whole: Mapping[str, int] = field(default_factory=dict)
    """The constants that are whole numbers, and so may be a model's orders."""
    roles: Mapping[str, str] = field(default_factory=dict)
    guess_orders: bool = False
    """An order with no value gets a usual one, because it is about to get a slider."""

    def __hash__(self) -> int:
        return hash((self.starts, self.constants, *self.whole.items(), *self.roles.items()))
