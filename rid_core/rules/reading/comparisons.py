"""Find where a rule compares a given number with the product of a state and a regressor."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ...symbolic.syntax.tree import Node
from ..text.statements import is_function, names_in
from .flow import Flow
from .times import variables_of

_SAME = ("copy", "column", "row", "conjugate")
_STACKS = ("joined", "hstack", "vstack", "column_stack", "window", "put")
_MOST_STEPS = 20_000
"""In the whole search. A textbook's rule takes a few hundred."""


@dataclass(frozen=True)
class Source:
    """A name that a formula is made of, by adding, scaling and stacking alone."""

    name: Node
    path: tuple[str, ...] = ()
    """The variables on the way to it."""
    stacks: tuple[str, ...] = ()
    """For each block on the way, the variable that it defines, or nothing."""
    scaled: bool = False
    added: bool = False
    delayed: bool = False

    @property
    def variable(self) -> str:
        return str(self.name.value.variable)


@dataclass(frozen=True)
class Comparison:
    estimate: str
    output: Source
    regressor: Source | None
    built: str | None = None
    """The variable that holds a regressor of the rule's own. It is empty if that has no name."""
    factor: Node | None = None
    """The regressor, where it stands in the product."""


class Finder:
    def __init__(self, flow: Flow, signals: set[str]) -> None:
        """The ``signals`` are the given names that are not known to be constants."""
        self._flow, self._signals, self._steps = flow, signals, 0
        self._found: dict[tuple[Node, bool], list[Source]] = {}

    def comparisons(self) -> list[Comparison]:
        """Those with a product, or if there are none, those of a given number with a state."""
        flow, found, simple = self._flow, list[Comparison](), list[Comparison]()
        for variable in flow.assignments:
            sums = (
                node
                for side in flow.formulas(variable)
                for node in side.walk()
                if node.kind == "sum"
            )
            signed = ((node, a, self.output(a)) for node in sums for a in node.args)
            for a, b, output in (
                (a, b, output) for node, a, output in signed if output for b in node.args
            ):
                if (a.kind == "negative") == (b.kind == "negative") or self._steps > _MOST_STEPS:
                    continue
                found += (
                    each
                    for product in self._products(b, ())
                    for each in self._read(product, output)
                )
                direct = [
                    each
                    for each in self.sources(b, stop_at_states=True)
                    if not each.scaled or each.path
                ]
                simple += [
                    Comparison(each.variable, output, None)
                    for each in direct
                    if each.variable in flow.stored
                    and (variable == each.variable or variable in flow.reached([each.variable]))
                ]
        return (found or simple) if self._steps <= _MOST_STEPS else []

    def output(self, term: Node) -> Source | None:
        """The signal, if the term is one signal or a stack of its samples."""
        found = self.sources(term)
        if len({each.variable for each in found}) != 1 or any(
            each.scaled or each.added for each in found
        ):
            return None
        newest = max(found, key=lambda each: (not each.delayed, each.name.value.offset or 0))
        return newest if newest.variable in self._signals else None

    def sources(self, node: Node, stop_at_states: bool = False) -> list[Source]:
        if (node, stop_at_states) not in self._found:
            self._found[node, stop_at_states] = list(
                self._sources(node, Source(node), stop_at_states)
            )
        return self._found[node, stop_at_states]

    def _sources(self, node: Node, way: Source, stop: bool) -> Iterator[Source]:
        flow, self._steps = self._flow, self._steps + 1
        if self._steps > _MOST_STEPS:
            return
        if node.kind == "name":
            variable = node.value.variable
            if variable in way.path:
                return
            if variable not in flow.assignments or (stop and variable in flow.stored):
                yield replace(way, name=node)
                return
            delayed = way.delayed or bool(flow.lag(node.value))
            inner = replace(way, path=(*way.path, variable), delayed=delayed)
            found = [
                each
                for side in flow.formulas(variable)
                for each in self._sources(side, inner, stop)
            ]
            if (
                stop
                and variable in flow.learning
                and not any(each.variable in flow.stored for each in found)
            ):
                found = [replace(way, name=node)]  # such as θ = R⁻¹f
            yield from found
            return
        parts = node.args
        if node.kind == "block" or is_function(node, *_STACKS):
            way = replace(way, stacks=(*way.stacks, way.path[-1] if way.path else ""))
        elif node.kind == "sum":
            way = replace(way, added=True)
        elif node.kind in ("product", "quotient"):
            parts, way = self._scaled_part(node), replace(way, scaled=True)
        elif is_function(node, "where"):
            parts = parts[1:]
        elif is_function(node, "clip", "roll", "flip", *_SAME):
            parts = parts[:1]
        elif node.kind not in ("group", "transpose", "negative", "picked"):
            parts, way = parts * bool(way.stacks and not stop), replace(way, scaled=True)
        for part in parts:
            yield from self._sources(part, way, stop)

    def _scaled_part(self, node: Node) -> tuple[Node, ...]:
        """The one factor that changes from sample to sample, or all if none is known to."""
        flow, factors = self._flow, node.args[:1] if node.kind == "quotient" else node.args
        for changes in (
            flow.learning.__contains__,
            lambda key: key in flow.assignments or flow.has_time(key),
        ):
            found = [
                each
                for each in factors
                if any(changes(key) for key in variables_of(names_in(each)))
            ]
            if found:
                return (
                    tuple(found) if len(found) == 1 or changes != flow.learning.__contains__ else ()
                )
        return factors

    def _products(self, node: Node, path: tuple[str, ...]) -> Iterator[list[Node]]:
        """The factors of each product that this prediction is made of."""
        flow, self._steps = self._flow, self._steps + 1
        if self._steps > _MOST_STEPS:
            return
        if node.kind == "name":
            variable = node.value.variable
            if variable not in path and len(path) < 4 and not flow.lag(node.value):
                for side in flow.formulas(variable):
                    yield from self._products(side, (*path, variable))
            return
        factors = [each for each in _factors(node) if each.names()]
        if any(map(self._is_error, factors)):
            return
        if len(factors) > 1:
            yield factors
        for arg in factors if len(factors) > 1 else node.args:
            if len(factors) < 2 or arg.bare.kind in ("sum", "function"):
                yield from self._products(arg, path)

    def _is_error(self, node: Node) -> bool:
        """Whether it is a difference with a signal, and so a comparison of its own."""
        named = self._flow.formulas(node.value.variable) if node.kind == "name" else [node]
        sums = (each.bare.args for each in named if each.bare.kind == "sum")
        return any(
            len({t.kind == "negative" for t in terms}) > 1
            and any(map(self.output, terms))
            and any(key in self._flow.learning for t in terms for key in variables_of(names_in(t)))
            for terms in sums
        )

    def _read(self, factors: list[Node], output: Source) -> Iterator[Comparison]:
        for state, factor in ((factors[-1], factors[0]), (factors[0], factors[-1])):
            states = [
                each
                for each in self.sources(state, stop_at_states=True)
                if each.variable in self._flow.learning
            ]
            states = [each for each in states if not self.is_stacked(each.variable)]
            states = [each for each in states if not each.scaled] or states
            for estimate in dict.fromkeys(each.variable for each in states):
                found = [
                    each
                    for each in self.sources(factor)
                    if each.variable in self._signals and estimate not in each.path
                ]
                found = [each for each in found if not each.scaled] or found
                listed = None if found else self._listed(factor)
                if (built := self._built(found, output) if found else listed) is not None:
                    yield Comparison(estimate, output, None, built, factor)
                    continue
                for variable in dict.fromkeys(each.variable for each in found):
                    own = (each for each in found if each.variable == variable)
                    newest = max(
                        own, key=lambda each: (not each.delayed, each.name.value.offset or 0)
                    )
                    yield Comparison(estimate, output, newest, None, factor)

    def _built(self, found: list[Source], output: Source) -> str | None:
        """A stack of whole regressors, as in affine projection, meets a stack of outputs."""
        level = bool(output.stacks)
        for each in found:
            stacks = list(dict.fromkeys(each.stacks))
            if len(stacks) > level:
                return stacks[level] if level or not each.path else each.path[0]
            offset, last = each.name.value.offset, each.path[-1] if each.path else ""
            delays = last and offset is not None and offset < self._flow.offsets[last] and not level
            if each.variable == output.variable or (delays and len(found) == 1):
                return each.path[0] if each.path else ""
        return None

    def _listed(self, factor: Node) -> str | None:
        """The variable of a regressor that reads no signal, such as [1; t]."""
        named = (factor.args[0] if factor.kind == "transpose" else factor).bare
        variable = named.value.variable if named.kind == "name" else ""
        formulas = self._flow.formulas(variable) if variable else [named]
        return variable if any(each.has("block") for each in formulas) else None

    def is_vector(self, variable: str) -> bool:
        """Whether it is transposed somewhere, or stands in a norm or in one of NumPy's products."""
        return variable in self._vectors

    @cached_property
    def _vectors(self) -> set[str]:
        flow, found = self._flow, set[str]()
        nodes = (
            node for key in flow.assignments for side in flow.formulas(key) for node in side.walk()
        )
        for node in nodes:
            dotted = node.kind == "product" and "@" in node.value
            for arg in node.args if dotted or node.kind in ("transpose", "outer", "norm") else ():
                found |= {
                    each.variable for each in self.sources(arg) if not (each.scaled or each.added)
                }
                found |= {arg.value.variable} if arg.kind == "name" else set()
        return found

    def is_stacked(self, variable: str) -> bool:
        """Whether it is a list of samples, as a regressor or a delay line is."""
        found = (
            self.sources(self._flow.place(variable)) if variable in self._flow.assignments else []
        )
        return any(
            each.stacks and not each.scaled and each.variable in self._signals for each in found
        )


def _factors(node: Node) -> list[Node]:
    if node.kind == "outer" or is_function(node, "multiply"):
        return list(node.args)
    return list(node.args) if node.kind == "product" else [node]
