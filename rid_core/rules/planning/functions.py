"""A rule's functions and conditions, as values of the graph."""

import math
import re
from functools import reduce
from typing import TYPE_CHECKING

from ...symbolic.syntax.questions import Reading, two_readings
from ...symbolic.syntax.tree import Node
from . import arrays
from .graph import SCALAR, TESTS, Graph, Value

if TYPE_CHECKING:
    from .translating import Translator

_COUNTS = dict.fromkeys(
    ("power", "mod", "rem", "floored", "multiply", "divide", "roll", "put", *TESTS), (2,)
)
_COUNTS |= {"greater": (2,), "at_least": (2,), "where": (3,), "clip": (3,)}
_ANY_COUNT = ("min", "max", *arrays.STACKS)
_ENTRY_BY_ENTRY = re.compile(r"‖|\|\||\\\||Vert")
"""A text that writes a length with double bars means each entry's size by |w|."""
_TURNED = {"greater": "less", "at_least": "at_most"}


def applied(node: Node, translator: "Translator") -> Value:
    graph, name = translator.graph, node.value
    if name == "diag" and node.args[1:]:
        return applied(node.with_args(node.made("block", *node.args, value=1)), translator)
    if name not in _ANY_COUNT and len(node.args) not in (counts := _COUNTS.get(name, (1,))):
        raise node.error(f"Write it as {name}({', '.join('abc'[: counts[0]])}).")
    if name in arrays.FUNCTIONS:
        return arrays.applied(node, translator)
    if name == "power":
        return power(node, translator, entrywise="^" not in node.text)
    if name == "where":
        return _chosen(node, translator)
    first, *rest = values = _entrywise_arguments(node, translator)
    match name:
        case "min" | "max" if not rest:
            turned = (
                (lambda value: graph.each("negate", value))
                if name == "min"
                else (lambda value: value)
            )
            return (
                first
                if first.scalar
                else turned(
                    graph.make("greatest", [turned(translator.column(node.args[0]))], SCALAR)
                )
            )
        case "bars" if not (
            first.scalar or _ENTRY_BY_ENTRY.search(node.source) or _has_its_sign(first, translator)
        ):
            inside = node.args[0].text
            readings = (
                Reading("each entry's size", f"abs({inside})"),
                Reading("its length", f"norm({inside})"),
            )
            raise two_readings(node.source, node.span, *readings)
        case "bars":
            return graph.each("abs", first)
        case "square":
            return graph.each("multiply", first, first)
        case "log10" | "log2":
            return graph.each(
                "divide", graph.each("log", first), graph.number(math.log(int(name[3:])))
            )
        case "ceil":
            return graph.each("negate", graph.each("floor", graph.each("negate", first)))
        case "floored":
            return graph.each("floor", graph.each("divide", *values))
        case "mod":
            return _modulo(graph, *values)
        case "rem":
            remainder = _modulo(graph, *(graph.each("abs", value) for value in values))
            return graph.each("multiply", graph.each("sign", first), remainder)
        case "clip":
            return graph.each("min", graph.each("max", first, rest[0]), rest[1])
        case "greater" | "at_least":
            return graph.each(_TURNED[name], *values[::-1])
        case "not":
            return graph.each("equal", first, graph.number(0.0))
        case "and" | "or":
            return graph.each(name, *(_as_test(value, translator) for value in values))
        case "otherwise":
            raise node.error("This “otherwise” has no “if” before it.")
    return reduce(lambda a, b: graph.each(name, a, b), values) if rest else graph.each(name, first)


def _has_its_sign(vector: Value, translator: "Translator") -> bool:
    """Beside sgn(w), |w| is each entry's size too."""
    return any(
        value.op == "sign" and value.args[0] is vector for value in translator.found.values()
    )


def _modulo(graph: Graph, a: Value, b: Value) -> Value:
    times = graph.each("floor", graph.each("divide", a, b))
    return graph.each("subtract", a, graph.each("multiply", b, times))


def _entrywise_arguments(node: Node, translator: "Translator") -> list[Value]:
    """In a book, √P and exp(A) are not meant entry by entry."""
    values = list(map(translator.value, node.args))
    for arg, value in zip(node.args, values, strict=True):
        if not (
            value.thin
            or (
                translator.dialect.program and translator.manner.loose and translator.reading.script
            )
        ):
            raise arg.error(
                f"{translator.described(arg)}, and this function takes scalars and vectors."
            )
    if len({value.shape for value in values} - {SCALAR}) > 1:
        raise node.error("This works entry by entry, so the sizes must be equal.")
    return values


def _as_test(value: Value, translator: "Translator") -> Value:
    graph = translator.graph
    return value if value.op in TESTS else graph.each("unequal", value, graph.number(0.0))


def _chosen(node: Node, translator: "Translator") -> Value:
    test, *choices = node.args
    if test.bare.kind in ("product", "sum", "quotient"):
        raise test.error("A condition compares two numbers, as in abs(e) > c or mod(t, 2) == 0.")
    condition = _as_test(translator.value(test), translator)
    if not condition.scalar and "where" not in node.text:
        raise test.error(
            f"{translator.described(test)}, but a condition compares two numbers. Use norm or max."
        )
    open_ = [each for each in choices if each.bare.kind in ("zero", "blank")]
    like = max(
        (translator.value(each) for each in choices if each not in open_),
        key=lambda value: (not value.scalar, value.shape[0].ns),
        default=condition,
    )
    values = [
        translator.graph.number(translator.value(each).data)
        if each in open_
        else translator.sized(each, like)
        for each in choices
    ]
    for each, value in zip(choices, values, strict=True):
        spreads = value.scalar and (each in open_ or not condition.scalar)
        if not (value.shape == like.shape or spreads) or (
            not (condition.scalar or value.scalar) and value.shape != condition.shape
        ):
            raise each.error(f"{translator.described(each)}, and the other case is {like}.")
    return translator.graph.each("where", condition, *values)


def power(node: Node, translator: "Translator", entrywise: bool) -> Value:
    """With an exponent that is not a whole number."""
    graph, (base, exponent) = translator.graph, map(translator.value, node.args)
    if not exponent.scalar and not (entrywise and base.shape in (SCALAR, exponent.shape)):
        raise node.args[1].error(
            f"{translator.described(node.args[1])}, but an exponent is a scalar."
        )
    if base.op == "diagonal" and not entrywise:
        return graph.make("diagonal", [graph.each("power", base.args[0], exponent)], base.shape)
    transposes = node.args[1].text == "t"
    if not (base.scalar or entrywise or (base.thin and translator.manner.loose and not transposes)):
        cure = (
            "For a transpose, write '."
            if transposes
            else "For each entry's power, write .^ instead."
        )
        raise node.error(
            f"{translator.described(node.args[0])}, so its power must be a whole number. {cure}"
        )
    return graph.each("power", base, exponent)
