"""Random names. An expectation of degree two depends only on their means and covariances."""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations_with_replacement

from ..syntax.questions import QuestionError, Reading
from ..syntax.tree import Kind, Node
from .given import Condition, reached
from .shapes import Shape

AVERAGES: tuple[Kind, ...] = ("expectation", "covariance")
Matrix = list[list[Fraction]]


def mean_key(name: str) -> str:
    return f"E[{name}]"


def covariance_key(a: str, b: str) -> str:
    return f"cov({a})" if a == b else f"cov({a}, {b})"


def unknown_moments(random: Mapping[str, Shape]) -> dict[str, Shape]:
    """They are free names of the problem, and the given equations restrict them."""
    found = {mean_key(name): Shape(shape.rows, shape.columns) for name, shape in random.items()}
    for a, b in combinations_with_replacement(random, 2):
        found[covariance_key(a, b)] = Shape(random[a].rows, random[b].rows, symmetric=a == b)
    return found


def degree(node: Node, degrees: Mapping[str, float]) -> float:
    """In the random names. Infinite where it is no polynomial in them."""
    if node.kind in AVERAGES:
        return 0
    if node.kind == "power" and node.args[0].bare.kind == "norm" and node.value in (2, 4):
        return node.value * degree(node.args[0].bare.args[0], degrees)
    parts = [degree(arg, degrees) for arg in node.args]
    if node.kind == "name":
        return degrees.get(node.value, 0)
    if not any(parts):
        return 0
    if node.kind == "product" or (node.kind == "quotient" and not parts[1]):
        return sum(parts)
    if node.kind == "power" and node.value >= 0:
        return parts[0] * node.value if node.value else 0
    linear = ("sum", "negative", "transpose", "group", "block", "trace", "series", "gradient")
    return max(parts) if node.kind in linear else math.inf


def random_degrees(
    nodes: Iterable[Node],
    declared: Mapping[str, Shape],
    definitions: Mapping[str, Node],
    conditions: list[Condition],
) -> dict[str, float]:
    """The degree of each name that is random. Refuses what the moments cannot decide."""
    marked = [name for name, shape in declared.items() if shape.random]
    degrees: dict[str, float] = {name: 1 for name in marked if name not in definitions}
    for name, node in definitions.items():
        if found := degree(node, degrees):
            degrees[name] = found
        elif name in marked and node.bare.kind != "zero":
            raise node.error(
                "This defines a random name by names that are all fixed. Mark one of those "
                "as random, or solve the equation for it."
            )
    for node in nodes:
        if node.kind in AVERAGES and not marked:
            raise _unmarked(node, declared, definitions)
        if node.kind == "gradient" and node.args[1].value in degrees and node.has(*AVERAGES):
            raise node.error("An expectation has no gradient in a name that is random.")
        if node.kind in AVERAGES and average_degree(node, degrees) > 2:
            raise node.error(
                f"{node.text[:60]} needs more than means and covariances. The checker takes "
                "expectations of products with at most two random factors."
            )
    for side in (side for pair in conditions for side in pair):
        if degree(side, degrees):
            raise side.error(
                "This is random, so a given equation can only define a name by it, or state "
                "its moments, as in E[e] = 0."
            )
    return degrees


def average_degree(node: Node, degrees: Mapping[str, float]) -> float:
    factors = node.args[:1] if node.kind == "expectation" else (node.args[0], node.args[-1])
    return sum(degree(factor, degrees) for factor in factors)


def _unmarked(
    node: Node, declared: Mapping[str, Shape], definitions: Mapping[str, Node]
) -> QuestionError:
    used = reached(node.names(), definitions) - definitions.keys()
    roots = [node, *definitions.values()]
    labels = {
        each.value: each.name.label for root in roots for each in root.walk() if each.kind == "name"
    }
    readings = [
        Reading(f"{label} is random", shapes={label: f"{declared[key]} random"})
        for key, label in labels.items()
        if key in used and declared[key].columns == ("1",)
    ]
    lead = (
        "An expectation or a covariance needs to know what is random. "
        'End the shape of that name with the word, as in "N x 1 random".'
    )
    return QuestionError(lead, node.source, node.span, readings[:4])


def rank_one_terms(matrix: Matrix) -> Iterator[tuple[Fraction, list[Fraction]]]:
    """A symmetric matrix as a sum of weight·v·vᵀ. It is a covariance if no weight is negative."""
    rest = [list(row) for row in matrix]
    for k in range(len(rest)):
        if not any(rest[k]):
            continue
        if not rest[k][k]:
            rest[k][k] = Fraction(1)
            yield Fraction(-1), [Fraction(i == k) for i in range(len(rest))]
        weight, v = 1 / rest[k][k], rest[k]
        yield weight, v
        rest = [[x - weight * v[i] * v[j] for j, x in enumerate(row)] for i, row in enumerate(rest)]
