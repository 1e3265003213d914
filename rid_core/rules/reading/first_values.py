"""Take out the lines that give a constant its number, or a state its first value."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...symbolic.syntax.tree import Node
from ..questions import RuleError, located
from ..text.dialect import Prepared
from ..text.statements import Assignment, Statement, assignments, is_function, names_in, reads
from .initial_lines import InitialLines, number
from .line import Told
from .times import Use, renamed, variables_of

_SHAPE = re.compile(r"\b(\w+) *, *(\w+)\]? *= *(?:size\(|\w+\.shape)")
FIRST_VALUES = "A first value here is a number, or a formula of constants such as I/delta."


@dataclass
class Values:
    body: tuple[Statement, ...] = ()
    """What runs at each sample."""
    constants: dict[str, Assignment] = field(default_factory=dict)
    """Those that are numbers, or that cannot be read."""
    firsts: dict[str, dict[int | None, Assignment]] = field(default_factory=dict)
    """For each variable, by the index. That of a name with no index is None."""
    sizes: set[str] = field(default_factory=set)
    """The names that are defined as a vector's length."""
    extents: set[str] = field(default_factory=set)
    """Those that are defined as a size of the data, which may be the number of samples."""
    prepared: list[str] = field(default_factory=list)
    """The names that a line before the loop changes, or makes a copy of another name."""
    left_out: list[Assignment] = field(default_factory=list)

    def with_timed_apart(
        self, statements: Sequence[Statement], keys: Collection[str], clock: str
    ) -> tuple[Statement, ...]:
        """With other keys for these variables where they have a time, so that μ(n) is not μ."""
        timed = {key: f"{key}_{clock or 't'}" for key in keys}
        self.firsts = {timed.get(key, key): each for key, each in self.firsts.items()}
        return renamed(statements, timed)


def values_apart(
    before: Sequence[Assignment], body: Sequence[Statement], source: Prepared, told: Told
) -> Values:
    """``before`` has the lines that stand before the loop."""
    return _Sorter(before, body, source, told).sorted()


class _Sorter:
    def __init__(
        self, before: Sequence[Assignment], body: Sequence[Statement], source: Prepared, told: Told
    ) -> None:
        self._source, self._told, self._found = source, told, Values()
        self._before = [each for each in before if each.use.offset is None]
        body = [*(each for each in before if each not in self._before), *body]
        self._starts_before = {each.span[0] for each in self._before}
        self._early = InitialLines(body, source, told).found()
        self._body = [each for each in body if each not in self._early]
        self._offsets = {each.variable: each.use.offset for each in assignments(self._body)}
        self._uses: list[Use] = [name.value for name in reads(self._body)]
        self._read = set(variables_of(reads([*self._before, *body])))
        self._latest: dict[str, Assignment] = {}

    def sorted(self) -> Values:
        found, derived = self._found, []
        for each in assignments([*self._early, *self._body]):
            name, use = each.target.name, each.use
            if (
                name.bracketed
                and use == Use(name.key)
                and self._offsets.get(name.plain.key) is not None
            ):
                raise each.target.error(
                    "To set a value at certain samples, write a condition such as: "
                    "if mod(t, 50) == 0 then P(t) = 100*I."
                )
        for names in _SHAPE.findall(self._source.typed):
            found.extents |= {key for word in names if (key := self._source.key(word))}
        for each in self._before:
            copies = [side.kind for side in each.sides] == ["name"]
            if copies or each.variable in variables_of(names_in(*each.sides)):
                found.prepared.append(each.variable)
            readers = [other for other in self._latest.values() if other.variable != each.variable]
            if each.variable in self._latest and self._matters(readers, each.variable):
                raise repeated(each, self._latest[each.variable])
            self._sort(_after(each, self._latest.get(each.variable)))
        for each in self._early:
            self._sort(each)
        for key, each in self._latest.items():
            if each is found.firsts.get(key, {}).get(None):
                continue
            if each.sides and is_function(each.sides[-1], "length"):
                measured = names_in(each.sides[-1])
                of_a_vector = all(
                    name.value in self._uses
                    and name.value.variable not in self._source.outline.bounds
                    for name in measured
                )
                (found.sizes if of_a_vector else found.extents).add(key)
            elif each.fault or number(each.sides[-1]) is not None:
                found.constants[key] = each
            elif key not in self._told.constants:
                derived.append(
                    self._at_first(each) if each.span[0] in self._starts_before else each
                )
        fixed = [key for key in self._latest if None not in found.firsts.get(key, {})]
        twice = [key for key in fixed if self._offsets.get(key) is not None]
        found.body = found.with_timed_apart((*derived, *self._body), twice, self._source.clock)
        return found

    def _at_first(self, each: Assignment) -> Assignment:
        """Before the loop, a variable that the loop changes still has its first value."""

        def change(node: Node) -> Node:
            if node.kind != "name" or node.value.variable not in self._offsets:
                return node
            first = self._latest.get(node.value.variable)
            if not (first and first.sides and number(first.sides[-1]) is not None):
                raise node.error(
                    f"{node.text} has no number yet before the loop. Give it one above."
                )
            return first.sides[-1].wrapped("group")

        try:
            return replace(each, sides=tuple(side.rewritten(change) for side in each.sides))
        except InputError as error:
            return replace(each, fault=located(error, self._source.typed))

    def _matters(self, lines: list[Assignment], key: str) -> bool:
        """Whether the loop reads one of these lines that has read the key."""
        readers = {each.variable for each in lines if key in variables_of(reads([each]))}
        return any(use.variable in readers and use.offset is None for use in self._uses)

    def _sort(self, each: Assignment) -> None:
        """As a first value, as the data's own line, or as a constant."""
        key, bracketed, earlier = (
            each.variable,
            each.target.name.bracketed,
            self._latest.get(each.variable),
        )
        owner, index = (
            each.use.first if each.use.first and key not in self._offsets else (key, None)
        )
        if self._is_first_value(each, owner, index):
            olds = self._found.firsts.setdefault(owner, {})
            if index is None or bracketed or index not in olds:
                olds[index] = each
            apart = bracketed and (earlier or self._multiplies_its_owner(key, owner))
            if index is None or (key in self._read and not apart):
                self._latest[key] = each  # P_0 may be read as a constant too
        elif self._is_about_a_signal(each, owner, index):
            if (
                index is not None
                and not self._source.outline.coded
                and number(each.sides[-1] if each.sides else each.target) != 0
            ):
                raise each.target.error("The signals are zero before the first sample.")
            self._found.left_out.append(each)
        elif earlier and each in self._early and not earlier.target.name.bracketed:
            raise repeated(each, earlier)
        else:
            self._latest[key] = each

    def _multiplies_its_owner(self, key: str, owner: str) -> bool:
        """The λ_0 of λ(t) = λ_0 λ(t−1) + … is not λ(0)."""
        sides = (side for each in assignments(self._body) for side in each.sides)
        products = (node.args for side in sides for node in side.walk() if node.kind == "product")
        return any(
            {key, owner} <= {arg.value.variable for arg in args if arg.kind == "name"}
            for args in products
        )

    def _is_first_value(self, each: Assignment, owner: str, index: int | None) -> bool:
        source = self._source
        if owner not in self._offsets:
            return False
        if index is None:  # but beside μ(n) and w(n−1), a plain μ that is read is a constant
            older = any(
                use.offset not in (None, self._offsets.get(use.variable, use.offset))
                for use in self._uses
            )
            doubled = self._offsets[owner] is not None and Use(owner) in self._uses and older
            return source.outline.coded or not doubled
        if source.dialect.program:
            return each.target.name.bracketed or (index == 0 and not source.outline.coded)
        return each.target.name.bracketed or index <= 0 or each.variable not in self._read

    def _is_about_a_signal(self, each: Assignment, owner: str, index: int | None) -> bool:
        timed = any(use.variable == owner and use.offset is not None for use in self._uses)
        fixed = each.sides and not any(
            node.kind == "zero" and node.value for node in each.sides[-1].walk()
        )
        whole = index is None and (
            self._source.outline.coded or not (fixed or Use(owner) in self._uses)
        )
        return timed and owner not in self._offsets and (each.target.name.bracketed or whole)


def repeated(each: Assignment, earlier: Assignment) -> RuleError:
    target = each.target
    line = target.source.count("\n", 0, earlier.target.span[0]) + 1
    message = f"Line {line} gives {target.text} a value already. Keep one of the two lines."
    return RuleError(message, target.source, target.span)


def _after(each: Assignment, earlier: Assignment | None) -> Assignment:
    """P = 100*P, with the P of the line before put in."""
    key = each.variable
    if not earlier or key not in variables_of(names_in(*each.sides)):
        return each
    if earlier.fault:
        return earlier
    old = earlier.sides[-1]
    value = each.sides[-1].rewritten(
        lambda node: (
            old.wrapped("group") if node.kind == "name" and node.value.variable == key else node
        )
    )
    if sum(1 for _ in value.walk()) > 200:
        raise each.target.error("Give this its value in one line.")
    return replace(each, sides=(value,))
