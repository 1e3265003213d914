"""A rule as it was read: its lines in running order, and the role of each of its names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...symbolic.syntax.names import Name
from ...symbolic.syntax.parsing import parse_name
from ...symbolic.syntax.questions import Span
from ...symbolic.syntax.tree import Node
from ..questions import RuleError
from ..text.dialect import Prepared
from ..text.statements import names_in
from .alignment import Timing
from .line import RuleLine
from .roles import Roles


@dataclass(frozen=True)
class Stated:
    """A line such as ``lambda = 0.98`` or ``P(0) = 100*I``, which gives a name its default."""

    key: str
    number: float
    formula: Node | None = None

    @property
    def square(self) -> bool:
        return bool(self.formula and self.formula.has("identity"))


@dataclass(frozen=True, eq=False)
class Reading:
    source: Prepared
    lines: tuple[RuleLine, ...]
    roles: Roles
    timing: Timing
    script: bool
    stated: tuple[Stated, ...]
    firsts: Mapping[str, Node]
    """The first values that are formulas of constants, such as I/δ."""
    from_zero: frozenset[str]
    """The states that start at zero unless they are given a first value."""
    clocks: Mapping[str, int]
    """The letters that count the samples, with their values at the first sample."""
    lengths: frozenset[str]
    """The names that stand for the number of parameters."""
    sizes: Mapping[str, int]
    """The values of the names in sizes such as eye(M), where they have one."""
    orders: Mapping[str, int]
    """The whole numbers that decide how many past samples the rule keeps."""
    full: Mapping[str, Name]
    """For each key, its name with the time index in full."""
    sources: Mapping[str, str]
    """For each stored older value, the variable or signal that it is a value of."""
    built: str | None
    """The key of a regressor that the rule builds."""
    left_out: tuple[Span, ...]
    """What the estimate does not depend on."""
    prepared: tuple[str, ...]
    """The signals that a line before the loop changes or copies."""
    variables: tuple[str, ...]
    """All that a line computes, whether the estimate depends on it or not."""
    shared: Mapping[str, RuleError]
    """For a variable that NumPy would change under two names, the fault if it is an array."""

    @property
    def text(self) -> str:
        return self.source.typed

    @property
    def states(self) -> list[str]:
        return [line.key for line in self.lines if line.state]

    @cached_property
    def inputs(self) -> dict[str, Node]:
        """The names that no line gives a value before they are used, and their first places."""
        made, found = {line.target.value for line in self.lines}, dict[str, Node]()
        for node in names_in(*(line.value for line in self.lines), *self.firsts.values()):
            if node.value not in made:
                found.setdefault(node.value, node)
        return found

    @cached_property
    def constants(self) -> list[str]:
        others = {*self.roles.signals, *self.states, *self.clocks, *self.lengths}
        return [key for key in self.inputs if key not in others]

    @property
    def started(self) -> list[str]:
        """The states whose first value matters, apart from the stored older values."""
        return [key for key in self.states if key in self.inputs and key not in self.sources]

    def name(self, key: str) -> Name:
        """Its letter, with no time."""
        places = (
            line.target for line in self.lines if key in (line.key, self.sources.get(line.key))
        )
        place = self.inputs.get(key) or next(places, None)
        name = place.name if place else parse_name(key) or Name("x")
        timed = name.index and name.index[0].letter in self.source.dialect.clocks
        return name.plain if timed and name.key != key else name

    def in_full(self, formula: Node) -> Node:
        """With the time index on every name that changes from sample to sample."""

        def change(node: Node) -> Node:
            return (
                replace(node, name=self.full.get(node.value, node.name))
                if node.kind == "name"
                else node
            )

        return formula.rewritten(change)
