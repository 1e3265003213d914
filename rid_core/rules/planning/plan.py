"""A rule's plan: the graph of one sample, for one choice of the shapes that are left open."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._validation import Array
from ...errors import InputError
from ...symbolic.syntax.tree import Node
from ..reading.line import RuleLine
from ..reading.reading import Reading
from .arrays import count
from .context import Manner
from .graph import ONE, SCALAR, Shape, Size, Value, in_order
from .translating import Translator


@dataclass(frozen=True, eq=False)
class Plan:
    reading: Reading
    manner: Manner
    inputs: Mapping[str, Value]
    """The data, the constants and the states' old values."""
    results: Mapping[RuleLine, Value]
    firsts: Mapping[str, Value]
    """The first values that are formulas of the constants."""
    row: Value | None
    """The regressor, if the rule builds it."""
    parts: Mapping[Node, Value]

    @property
    def n(self) -> Size:
        """The number of parameters. Most rules take any, and some only one."""
        return self.manner.n

    @property
    def estimate(self) -> str:
        return self.reading.roles.estimate

    @property
    def data(self) -> list[Value]:
        """The sample's regressor or input, its output, and its number."""
        return [self.inputs[key] for key in data_keys(self.reading)]

    @property
    def fixed_n(self) -> int | None:
        return None if self.n.ns else self.n.plus

    @cached_property
    def updates(self) -> dict[str, Value]:
        """The states' new values, the estimate's first."""
        found = {line.key: value for line, value in self.results.items() if line.state}
        return {self.estimate: found[self.estimate]} | found

    @cached_property
    def needed(self) -> list[Value]:
        states = (value for line, value in self.results.items() if line.state)
        return in_order([*states, *filter(None, [self.row])])

    def is_idle(self, node: Node) -> bool:
        """Whether it is a transpose that does nothing, as on NumPy's flat arrays."""
        value = self.parts.get(node) if node.kind == "transpose" else None
        return bool(
            value and value.thin and not value.scalar and value is self.parts.get(node.args[0])
        )

    @property
    def gain(self) -> Value | None:
        named = (value for line, value in self.results.items() if line.key == "K")
        found = next((K for K in named if K in self.needed and K.shape == (self.n, ONE)), None)
        return None if self.reading.timing.skipped else found

    @cached_property
    def reads_output(self) -> bool:
        reached = set[Value]()
        waiting = [self.updates[self.estimate]]
        while waiting:
            new = [value for value in in_order([waiting.pop()]) if value not in reached]
            reached.update(new)
            waiting += (
                self.updates[v.data] for v in new if v.op == "input" and v.data in self.updates
            )
        return self.data[1] in reached


def data_keys(reading: Reading) -> tuple[str, str, str]:
    """A key that starts with # is in no formula."""
    roles = reading.roles
    first = (roles.input or "#u") if roles.built else (roles.regressor or "#phi")
    clock = next((key for key, value in reading.clocks.items() if value == 1), "count")
    return first, roles.output or "#y", "#t" if reading.source.classic else f"#{clock}"


def started(reading: Reading, manner: Manner, shapes: Mapping[str, Shape]) -> Translator:
    """With a value for each name that no line computes."""
    translator, n = Translator(reading, manner), manner.n
    graph, (first, output, counter) = translator.graph, data_keys(reading)
    known = {
        first: SCALAR if reading.roles.built else (ONE, n) if manner.rows else (n, ONE),
        output: SCALAR,
        counter: SCALAR,
        reading.roles.estimate: (ONE, n) if manner.row_estimate else (n, ONE),
        **shapes,
    }
    known |= {
        key: known[source] for key, source in reading.sources.items() if key in reading.states
    }
    translator.values |= {key: graph.make("input", (), shape, key) for key, shape in known.items()}
    translator.values |= dict.fromkeys(reading.lengths, count(graph, n))
    for key, value in reading.clocks.items():
        number, op = translator.values[counter], "add" if value > 1 else "subtract"
        translator.values[key] = (
            graph.each(op, number, graph.number(abs(value - 1.0))) if value != 1 else number
        )
    return translator


class MisfitError(Exception):
    """These shapes do not fit the formula that is this far into the rule."""

    def __init__(self, error: InputError, done: int, keys: list[str]) -> None:
        self.error, self.done, self.keys = error, done, keys


def planned(reading: Reading, manner: Manner, shapes: Mapping[str, Shape]) -> Plan:
    translator = started(reading, manner, shapes)
    graph, values = translator.graph, translator.values
    inputs = {
        key: value for key, value in values.items() if value.op == "input" and value.data == key
    }
    skipped = graph.number(float(reading.timing.skipped))
    runs = graph.each("less", skipped, inputs[data_keys(reading)[2]])
    results: dict[RuleLine, Value] = {}
    firsts: dict[str, Value] = {}
    keys: list[str] = []
    try:
        for line in reading.lines:
            keys = [line.key] * line.state + line.value.names()
            value = values[line.target.value] = _new_value(line, inputs.get(line.key), translator)
            if line.state:
                old = inputs.setdefault(line.key, graph.make("input", (), value.shape, line.key))
                if skipped.data and reading.sources.get(line.key) not in reading.roles.signals:
                    value = graph.each("where", runs, value, old)
                # A copy, or the order in which the states are renewed would matter.
                if not value.args or value.op == "transpose" or value in results.values():
                    value = graph.make("copy", [value], value.shape, line.key)
            results[line] = value
        for key, formula in reading.firsts.items():
            keys = [key, *formula.names()]
            firsts[key] = _first_value(formula, inputs[key], translator)
        row, keys = values[reading.built] if reading.built else None, [reading.built or ""]
        if row and row.shape not in ((manner.n, ONE), (ONE, manner.n)):
            place = next(
                line.target for line in reading.lines if line.key == reading.roles.estimate
            )
            raise place.error(f"The regressor is {row}, so it does not fit this estimate.")
    except InputError as error:
        raise MisfitError(error, len(results), keys) from None
    _refuse_flat_outer_product(translator)
    return Plan(reading, manner, inputs, results, firsts, row, translator.found)


def _refuse_flat_outer_product(translator: Translator) -> None:
    source = translator.reading.source
    flat = translator.has_flat_products and source.dialect.numpy and not source.has_columns
    if translator.outer_products and flat:
        raise translator.outer_products[0].error(
            "These arrays are flat, so .T does nothing, and NumPy makes this product a number. "
            "For the matrix, write np.outer(a, b)."
        )


def _new_value(line: RuleLine, old: Value | None, translator: Translator) -> Value:
    value = translator.value(line.value)
    if not (line.state and old) or old.shape == value.shape:
        return value
    if translator.is_flat and old.thin and old.shape == value.shape[::-1]:
        return translator.graph.transpose(value)
    if translator.manner.loose and (value := translator.sized(line.value, old)).shape == old.shape:
        return value
    word = translator.reading.name(line.key).label
    raise line.value.error(f"{word} is {old}, and this new value is {value}.")


def _first_value(formula: Node, state: Value, translator: Translator) -> Value:
    graph, value = translator.graph, translator.sized(formula, state)
    if value.scalar and not state.scalar:
        square = state.shape[0] == state.shape[1]
        filling = graph.identity(state.shape[0]) if square else graph.number(1.0, state.shape)
        return graph.each("multiply", value, filling)
    if value.thin and value.shape == state.shape[::-1]:
        return graph.transpose(value)
    if value.shape != state.shape:
        raise formula.error(f"This first value is {value}, but the state is {state}.")
    return value


def filled(key: str, given: Array, value: Value, n: int) -> Array:
    """A start or a constant, at its full size."""
    shape = rows, columns = value.shape[0].at(n), value.shape[1].at(n)
    if given.size == 1:
        return given.item() * (np.ones(shape) if value.thin or rows != columns else np.eye(rows))
    if given.shape == shape or (value.thin and given.size == max(given.shape) == rows * columns):
        return given.reshape(shape).copy()
    if given.shape == (rows,) == (columns,):
        return np.diag(given)
    raise InputError(f"{key} has shape {given.shape}; with {n} parameters it must be {shape}")
