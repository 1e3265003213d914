"""The first values, constants and sizes that a rule's text states, for the states that it has."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...symbolic.syntax.parsing import parse_name
from ...symbolic.syntax.tree import Node
from ..text.dialect import Prepared
from ..text.formulas import check_size
from ..text.statements import Assignment, assignments, is_function
from .alignment import Timing
from .first_values import FIRST_VALUES, Values
from .flow import Flow
from .initial_lines import number
from .line import RuleLine, Told
from .orders import Orders
from .reading import Reading, Stated
from .roles import Roles
from .sequencing import older

_MATLAB_EPS = 2.0**-52
_DEEPEST = 4
"""How many names may stand for one another in a first value."""


class Starts:
    def __init__(
        self, source: Prepared, told: Told, values: Values, flow: Flow, roles: Roles
    ) -> None:
        self._source, self._told, self._values = source, told, values
        self._flow, self._roles = flow, roles
        self.stated: list[Stated] = []
        self.formulas: dict[str, Node] = {}
        self.sizes: dict[str, int] = {}
        self.lengths: set[str] = set()

    def read(self, lines: Sequence[RuleLine], times: Timing, orders: Orders) -> None:
        states = {line.key for line in lines if line.state}
        for variable, given in self._values.firsts.items():
            self._check_is_first(variable, given, times)
            for lag, each in self._by_lag(variable, given, times).items():
                key = variable if lag == 1 else older(variable, lag)
                a_number = bool(each.sides) and number(each.sides[-1]) is not None
                if key in states and (a_number or key not in self._told.starts):
                    self._add(key, variable, each)
        self._read_sizes(lines, orders)

    def _check_is_first(
        self, variable: str, given: Mapping[int | None, Assignment], times: Timing
    ) -> None:
        """P(20) is no first value, and P(1) is one only beside θ(1)."""
        flow, estimate = self._flow, self._roles.estimate
        if variable not in flow.timed or self._source.outline.coded:
            return
        own = [
            index - flow.offsets[estimate]
            for index in self._values.firsts.get(estimate, ())
            if index is not None
        ]
        latest = max([times.first + times.skipped - 1, *(min(each, 1) for each in own)])
        for index, each in given.items():
            if index is not None and index > 0 and index - flow.offsets[variable] > latest:
                letter, clock = each.target.name.plain.label, self._source.clock
                raise each.target.error(
                    f"{each.target.text} is not before the first sample. Write {letter}(0) for a "
                    f"first value, or a condition such as: if {clock} == {index} then …"
                )

    def _by_lag(
        self, variable: str, given: Mapping[int | None, Assignment], times: Timing
    ) -> dict[int, Assignment]:
        """Each by the number of samples that it stands before the first update."""
        indexed = {index: each for index, each in given.items() if index is not None}
        plain, loop = {1: given[None]} if None in given else {}, self._source.loop
        if variable in self._flow.timed and loop and loop.base is not None:
            first = times.first + times.skipped + self._flow.offsets[variable]
        elif indexed and (variable in self._flow.timed or not plain):
            first = max(indexed) + 1
        else:
            return plain
        return plain | {first - index: each for index, each in indexed.items() if index < first}

    def _add(self, key: str, variable: str, each: Assignment) -> None:
        if each.fault:
            raise each.fault
        formula = self._in_constants(each.sides[-1], (variable,))
        if variable in self._flow.timed and not each.use.first and self._source.outline.coded:
            formula = formula.rewritten(_one_entry)  # it fills the array that holds every sample
        if (value := number(formula)) is None:
            self.formulas[key] = formula
        else:
            self.stated.append(Stated(key, value, formula))

    def _in_constants(self, formula: Node, path: tuple[str, ...]) -> Node:
        """With the formulas of the other names put in, and with keys for the constants."""
        values = self._values
        derived = {each.variable: each for each in assignments(values.body)}

        def change(node: Node) -> Node:
            if node.kind != "name":
                return node
            use = node.value
            owner = use.first[0] if use.first and node.name.bracketed else use.variable
            inner = next(iter(values.firsts.get(owner, {}).values()), None) or derived.get(owner)
            a_sample = use.offset is not None or (not inner and self._flow.has_time(owner))
            if a_sample or owner in path or len(path) > _DEEPEST or (inner and not inner.sides):
                raise node.error(FIRST_VALUES)
            if not inner:
                return replace(node, value=use.variable)
            found = self._in_constants(inner.sides[-1], (*path, owner))
            return found if found.kind in ("name", "number", "zero") else found.wrapped("group")

        check_size([found := formula.rewritten(change)])
        return found

    def _read_sizes(self, lines: Sequence[RuleLine], orders: Orders) -> None:
        """The M of zeros(M, 1) is the number of parameters, unless it has or needs a value."""
        firsts = {each.key: each.formula for each in self.stated if each.formula} | self.formulas
        buffers = (firsts[key] for key in self._delay_lines() & firsts.keys())
        needed = {word for formula in buffers for word, _ in _size_words(formula)}
        formulas = (*(line.value for line in lines), *firsts.values())
        for word, node in (pair for formula in formulas for pair in _size_words(formula)):
            key = name.key if (name := parse_name(word)) else word
            value = orders.known(key)
            if word in needed or (self._roles.built and value is not None):
                self.sizes[word] = orders.needed(key, node, usual=4)
            elif value is None or word == "n":
                self.lengths.add(key)
            else:
                self.sizes[word] = value

    def _delay_lines(self) -> set[str]:
        """The states of a built regressor that shift along. Only a size gives their length."""
        flow, roles = self._flow, self._roles
        parts = roles.in_regressor(flow) & flow.stored - {roles.estimate}
        return {key for key in parts if key in flow.reached([key], flow.stored - {key})}

    def constants(self, reading: Reading) -> Iterator[Stated]:
        dialect = self._source.dialect
        for key in dict.fromkeys([*reading.constants, *reading.orders]):
            each, place = self._values.constants.get(key), reading.inputs.get(key)
            if each and each.sides:
                yield Stated(key, number(each.sides[-1]) or 0.0, each.sides[-1])
            elif each and each.fault and key not in self._told.constants:
                raise each.fault
            elif key == "pi":
                yield Stated(key, math.pi)
            elif place and place.text == "eps" and dialect.program and not dialect.numpy:
                yield Stated(key, _MATLAB_EPS)


def _one_entry(node: Node) -> Node:
    if node.kind == "zero":
        return node.made("zero")
    return node.made("number", value="1") if is_function(node, "ones") else node


def _size_words(formula: Node) -> Iterator[tuple[str, Node]]:
    for node in (each for each in formula.walk() if each.kind in ("identity", "zero")):
        sizes = [node.value] if node.kind == "identity" else node.value or ()
        words = (word for size in sizes for word in (size or "").split("+"))
        yield from ((word, node) for word in words if word and not word.isdecimal())
