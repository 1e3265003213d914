"""The slips in one formula of an algorithm that the checker's own small changes do not cover."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rid_core.symbolic.toolkit import Node

Change = tuple[str, Node, Node]
"""Advice, a node, and what to put in its place."""


def further_changes(formula: Node, constants: Sequence[Node]) -> Iterator[Change]:
    nodes, one = list(formula.walk()), formula.made("number", value="1")
    labels = {each: each.name.label for each in constants} | {one: "1"}
    keys = {each.value for each in constants}
    terms = {arg for node in nodes if node.kind == "sum" for arg in node.args}
    for node in (each for each in nodes if each.kind == "number" or _is_one_of(each, keys)):
        for each, label in labels.items():
            # A factor that should be 1 is better called surplus, as the checker does.
            if each.value != node.value and (each is not one or node in terms):
                yield f"This {node.text} should be {label}.", node, each
    for node in (*(each.inverted for each in nodes if each.inverted), formula):
        for each, label in labels.items():
            advice = f"The term + {label} is missing from {_short(node)}."
            yield advice, node, node.made("sum", node, each).wrapped("group")
    for node in (each for each in nodes if each.kind == "norm"):
        yield f"{_short(node)} should be squared.", node, node.made("power", node, value=2)
    for node in (each for each in nodes if each.kind == "product" and ".*" in each.value):
        sign = "*" if ".*" in node.text else "@"
        advice = f"{_short(node)} multiplies entry by entry. For the matrix product, write {sign}."
        yield advice, node, replace(node, value=(sign,) * len(node.value))
    for constant in constants:
        yield from _divisions(formula, constant)


def _divisions(formula: Node, constant: Node) -> Iterator[Change]:
    label = constant.name.label
    advice = f"The whole right side should be divided by {label}."
    yield advice, formula, formula.made("quotient", formula.wrapped("group"), constant)
    for node in formula.walk():
        if node.kind == "quotient" and node.args[1].value == constant.value and node is not formula:
            rest = _with(formula, node, node.args[0]).wrapped("group")
            wider = formula.made("quotient", rest, constant)
            yield f"{advice} You divide only {_short(node.args[0])}.", formula, wider
        for factor in node.args if node.kind == "product" else ():
            if factor.value == constant.value:
                divides = f"Divide by {label} here, instead of multiplying by it."
                yield divides, factor, factor.wrapped("inverse")


def _is_one_of(node: Node, keys: set[str]) -> bool:
    return node.kind == "name" and node.value in keys


def _with(root: Node, old: Node, new: Node) -> Node:
    return new if root is old else root.with_args(*(_with(arg, old, new) for arg in root.args))


def _short(node: Node) -> str:
    return node.text if len(node.text) <= 40 else "this formula"
