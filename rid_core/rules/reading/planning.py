"""From a rule's lines to its graph. That takes a shape for each state and constant."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, product

import numpy as np

from ..._validation import Array
from ...errors import InputError
from ...symbolic.problem.shapes import read_shape
from .graph import ONE, SCALAR, N, Shape, Size, Value, in_order
from .line import ESTIMATE, RuleLine
from .reading import Reading
from .translating import Translator

_TRIES = 120

Known = tuple[tuple[str, tuple[int, ...] | str], ...]
"""For each state or constant, its stated shape, or else the shape of its array."""


@dataclass(frozen=True, eq=False)
class Plan:
    reading: Reading
    n: Size
    """``ONE`` for a rule that has only one parameter."""
    inputs: Mapping[str, Value]
    """The data, the constants and the states' old values."""
    results: Mapping[RuleLine, Value]

    @property
    def updates(self) -> dict[str, Value]:
        """The states' new values, the estimate's first."""
        found = {line.key: value for line, value in self.results.items() if line.state}
        return {ESTIMATE: found[ESTIMATE]} | found

    @cached_property
    def needed(self) -> list[Value]:
        return in_order(value for line, value in self.results.items() if line.state)

    @property
    def gain(self) -> Value | None:
        named = (value for line, value in self.results.items() if line.key == "K")
        return next((K for K in named if K in self.needed and K.shape == (self.n, ONE)), None)


@lru_cache(64)
def plan(reading: Reading, known: Known) -> Plan:
    """Where a shape is open, a capital is a matrix and a small letter a scalar if that fits."""
    given, failures = dict(known), []
    alone = given.get(ESTIMATE) == "scalar" or "phi" not in reading.inputs
    n = ONE if alone else N
    open_keys = [key for key in (*reading.started, *reading.constants) if key != ESTIMATE]
    options = [list(_candidates(reading, key, given.get(key, ()), n)) for key in open_keys]
    for shapes in _likeliest_first(options):
        try:
            return _planned(reading, n, dict(zip(open_keys, shapes, strict=True)))
        except InputError as error:
            failures.append(error)
    raise max(failures, key=lambda error: reading.text.count("\n", 0, (error.span or (0,))[0]))


def _likeliest_first(options: list[list[Shape]]) -> Iterator[list[Shape]]:
    picks = list(islice(product(*(range(len(each)) for each in options)), 20_000))
    for pick in sorted(picks, key=lambda pick: sum(map(bool, pick)))[:_TRIES]:
        yield [each[i] for each, i in zip(options, pick, strict=True)]


def _candidates(
    reading: Reading, key: str, given: tuple[int, ...] | str, n: Size
) -> Iterator[Shape]:
    capital, square = key[0].isupper(), (n, n)
    if isinstance(given, str):
        shape, sizes = read_shape(key, given), Translator(n)
        try:
            yield sizes.size("+".join(shape.rows)), sizes.size("+".join(shape.columns))
        except ValueError:
            raise InputError(
                f"The shape of {key} is {given!r}; its sizes must be n or numbers."
            ) from None
    elif len(given) == 2:
        sides = [(n if size > 1 else ONE, Size(0, size)) for size in given]
        yield from dict.fromkeys(zip(*sides, strict=True))
    elif given:
        fixed = Size(0, given[0])
        yield from dict.fromkeys([(n, ONE), square, (fixed, ONE), (fixed, fixed)])
    elif key in reading.states:
        yield from dict.fromkeys(
            [square, (n, ONE), SCALAR] if capital else [SCALAR, (n, ONE), square]
        )
    else:
        yield from dict.fromkeys([SCALAR, square] if capital else [SCALAR])


def _planned(reading: Reading, n: Size, shapes: Mapping[str, Shape]) -> Plan:
    translator = Translator(n)
    graph, values = translator.graph, translator.values
    shapes = {"phi": (n, ONE), "y": SCALAR, "t": SCALAR, ESTIMATE: (n, ONE), **shapes}
    inputs = {key: graph.make("input", (), shape, key) for key, shape in shapes.items()}
    values |= {"n": graph.make("size", (), SCALAR), **inputs}
    results: dict[RuleLine, Value] = {}
    for line in reading.lines:
        with reading.at(line):
            value = translator.value(line.value)
            if line.state:
                old = inputs.setdefault(line.key, graph.make("input", (), value.shape, line.key))
                if old.shape != value.shape:
                    word = line.target.name.plain.label
                    raise line.value.error(f"{word} is {old}, and this new value is {value}.")
                # A copy, or the order in which the states are renewed would matter.
                if not value.args or value.op == "transpose" or value in results.values():
                    value = graph.make("copy", [value], value.shape, line.key)
        values[line.target.value] = results[line] = value
    return Plan(reading, n, inputs, results)


def filled(key: str, given: Array, value: Value, n: int) -> Array:
    """A start or a constant, at its full size."""
    shape = rows, columns = value.shape[0].at(n), value.shape[1].at(n)
    if given.size == 1:
        return given.item() * (np.ones(shape) if value.thin or rows != columns else np.eye(rows))
    if given.shape == shape or (value.thin and given.shape == (rows * columns,)):
        return given.reshape(shape).copy()
    if given.shape == (rows,) == (columns,):
        return np.diag(given)
    raise InputError(f"{key} has shape {given.shape}; with {n} parameters it must be {shape}")
