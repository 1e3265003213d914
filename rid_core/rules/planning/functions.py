"""A rule's functions and conditions, as values of the graph."""

import math
import re
from functools import reduce

from ...symbolic.syntax.questions import Reading, two_readings
from ...symbolic.syntax.tree import Node
from . import arrays
from .context import Context
from .graph import SCALAR, TESTS, Graph, Value

_COUNTS = dict.fromkeys(
    ("power", "mod", "rem", "floored", "multiply", "divide", "roll", "put", *TESTS), (2,)
)
_COUNTS |= {"greater": (2,), "at_least": (2,), "where": (3,), "clip": (3,)}
_ANY_COUNT = ("min", "max", *arrays.STACKS)
_ENTRY_BY_ENTRY = re.compile(r"‖|\|\||\\\||Vert")
"""A text that writes a length with double bars means each entry's size by |w|."""
_TURNED = {"greater": "less", "at_least": "at_most"}


def applied(node: Node, context: Context) -> Value:
    graph, name = context.graph, node.value
    if name == "diag" and node.args[1:]:
        return applied(node.with_args(node.made("block", *node.args, value=1)), context)
    if name not in _ANY_COUNT and len(node.args) not in (counts := _COUNTS.get(name, (1,))):
        raise node.error(f"Write it as {name}({', '.join('abc'[: counts[0]])}).")
    if name in arrays.FUNCTIONS:
        return arrays.applied(node, context)
    if name == "power":
        return power(node, context, entrywise="^" not in node.text)
    if name == "where":
        return _chosen(node, context)
    first, *rest = values = _entrywise_arguments(node, context)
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
                else turned(graph.make("greatest", [turned(context.column(node.args[0]))], SCALAR))
            )
        case "bars" if not (
            first.scalar or _ENTRY_BY_ENTRY.search(node.source) or _has_its_sign(first, context)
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
            return graph.each(name, *(_as_test(value, context) for value in values))
        case "otherwise":
            raise node.error("This “otherwise” has no “if” before it.")
    return reduce(lambda a, b: graph.each(name, a, b), values) if rest else graph.each(name, first)


def _has_its_sign(vector: Value, context: Context) -> bool:
    """Beside sgn(w), |w| is each entry's size too."""
    return any(value.op == "sign" and value.args[0] is vector for value in context.found.values())


def _modulo(graph: Graph, a: Value, b: Value) -> Value:
    times = graph.each("floor", graph.each("divide", a, b))
    return graph.each("subtract", a, graph.each("multiply", b, times))


def _entrywise_arguments(node: Node, context: Context) -> list[Value]:
    """In a book, √P and exp(A) are not meant entry by entry."""
    values = list(map(context.value, node.args))
    for arg, value in zip(node.args, values, strict=True):
        if not (
            value.thin
            or (context.dialect.program and context.manner.loose and context.reading.script)
        ):
            raise arg.error(
                f"{context.described(arg)}, and this function takes scalars and vectors."
            )
    if len({value.shape for value in values} - {SCALAR}) > 1:
        raise node.error("This works entry by entry, so the sizes must be equal.")
    return values


def _as_test(value: Value, context: Context) -> Value:
    graph = context.graph
    return value if value.op in TESTS else graph.each("unequal", value, graph.number(0.0))


def _chosen(node: Node, context: Context) -> Value:
    test, *choices = node.args
    if test.bare.kind in ("product", "sum", "quotient"):
        raise test.error("A condition compares two numbers, as in abs(e) > c or mod(t, 2) == 0.")
    condition = _as_test(context.value(test), context)
    if not condition.scalar and "where" not in node.text:
        raise test.error(
            f"{context.described(test)}, but a condition compares two numbers. Use norm or max."
        )
    open_ = [each for each in choices if each.bare.kind in ("zero", "blank")]
    like = max(
        (context.value(each) for each in choices if each not in open_),
        key=lambda value: (not value.scalar, value.shape[0].ns),
        default=condition,
    )
    values = [
        context.graph.number(context.value(each).data)
        if each in open_
        else context.sized(each, like)
        for each in choices
    ]
    for each, value in zip(choices, values, strict=True):
        spreads = value.scalar and (each in open_ or not condition.scalar)
        if not (value.shape == like.shape or spreads) or (
            not (condition.scalar or value.scalar) and value.shape != condition.shape
        ):
            raise each.error(f"{context.described(each)}, and the other case is {like}.")
    return context.graph.each("where", condition, *values)


def power(node: Node, context: Context, entrywise: bool) -> Value:
    """With an exponent that is not a whole number."""
    graph, (base, exponent) = context.graph, map(context.value, node.args)
    if not exponent.scalar and not (entrywise and base.shape in (SCALAR, exponent.shape)):
        raise node.args[1].error(f"{context.described(node.args[1])}, but an exponent is a scalar.")
    if base.op == "diagonal" and not entrywise:
        return graph.make("diagonal", [graph.each("power", base.args[0], exponent)], base.shape)
    transposes = any(key in context.reading.clocks for key in node.args[1].names())
    if not (base.scalar or entrywise or (base.thin and context.manner.loose and not transposes)):
        cure = (
            "Write x(t) for a sample, and x' for a transpose."
            if transposes
            else "For each entry's power, write .^ instead."
        )
        raise node.error(
            f"{context.described(node.args[0])}, so its power must be a whole number. {cure}"
        )
    return graph.each("power", base, exponent)
