"""A formula with its shapes and its given equations: parsed, sorted out, and known to fit."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise

from ..errors import InputError
from .limits import MAX_GIVEN, MAX_NAMES
from .parsing import parse, parse_name
from .shapes import Inference, Pair, Shape, read_shape
from .tree import Equation, Node


@dataclass(frozen=True, eq=False)
class Problem:
    sides: Equation
    free: dict[str, Shape]
    """The names that can take any value that meets the conditions."""
    definitions: dict[str, Node]
    """Each uses only free names and the definitions before it."""
    conditions: list[tuple[Node, Node]]
    """The given equations that define nothing."""
    shape_of: dict[Node, Shape]
    spelling: dict[str, str]
    """How the caller wrote each declared name."""

    def nodes(self) -> Iterator[Node]:
        conditions = (side for pair in self.conditions for side in pair)
        for root in (*self.definitions.values(), *conditions, *self.sides):
            yield from root.walk()

    def names(self) -> list[str]:
        return [*self.free, *self.definitions]

    def sizes(self) -> list[str]:
        """The letters that stand for sizes."""
        shapes = (*self.free.values(), *self.shape_of.values())
        found = (size for shape in shapes for size in shape.rows + shape.columns)
        return list(dict.fromkeys(size for size in found if not size.isdigit()))


def read_problem(formula: str, shapes: Mapping[str, str], given: Iterable[str] = ()) -> Problem:
    texts = given_texts(given)
    spelling = declared_names(shapes)
    known = {*spelling, *defined_names(texts)}
    sides = parse(formula, known)
    definitions, conditions = sort_given([parse(text, known) for text in texts])

    roots = [*sides, *definitions.values(), *(side for pair in conditions for side in pair)]
    blocks = any(node.kind == "block" for root in roots for node in root.walk())
    declared = {
        name: read_shape(written, shapes[written], entries=blocks)
        for name, written in spelling.items()
    }
    conditions += [
        (node, node.wrapped("transpose"))
        for name, node in definitions.items()
        if name in declared and declared[name].symmetric
    ]
    pairs: dict[str, Pair] = {name: (s.rows, s.columns) for name, s in declared.items()}
    _, shape_of = infer(pairs, definitions, [*conditions, sides]).finish()
    used = dict.fromkeys(name for root in roots for name in root.names())
    free = {name: declared[name] for name in used if name not in definitions}
    return Problem(sides, free, definitions, conditions, shape_of, spelling)


def infer(
    names: dict[str, Pair], definitions: Mapping[str, Node], equations: Sequence[Equation]
) -> Inference:
    """A defined name takes its definition's shape, which must agree with a declared one."""
    inference = Inference(names)
    for name, node in definitions.items():
        if name in names:
            inference.equation((Node("name", (), (0, len(name)), name, name), node))
        else:
            names[name] = inference.shape(node)
    for sides in equations:
        inference.equation(sides)
    return inference


def given_texts(given: Iterable[str]) -> list[str]:
    if not isinstance(given, Iterable):
        raise InputError('given must be a list of equations, such as ["K = P*phi"].')
    texts = [given] if isinstance(given, str) else list(given)
    if len(texts) > MAX_GIVEN:
        raise InputError(f"There are {len(texts)} given equations, and the limit is {MAX_GIVEN}.")
    return texts


def declared_names(shapes: Mapping[str, str]) -> dict[str, str]:
    """Standard spelling → the caller's."""
    if not isinstance(shapes, Mapping):
        raise InputError('shapes must map names to shapes, such as {"A": "n x n"}.')
    if len(shapes) > MAX_NAMES:
        raise InputError(f"There are {len(shapes)} names, and the limit is {MAX_NAMES}.")
    spelling: dict[str, str] = {}
    for written in shapes:
        name = parse_name(written) if isinstance(written, str) else None
        if name is None:
            raise InputError(f"{str(written)[:40]!r} is not a name. Use one like A, phi or P(t).")
        if name == "I":
            raise InputError("I is the identity, of the size that fits. It takes no shape.")
        if spelling.setdefault(name, written) != written:
            raise InputError(f"{spelling[name]} and {written} are one name. Give it one shape.")
    return spelling


def defined_names(texts: Iterable[str]) -> Collection[str]:
    heads = (parse_name(text.partition("=")[0]) for text in texts if isinstance(text, str))
    return {name for name in heads if name}


def known_names(declared: Iterable[str], given: Iterable[str]) -> set[str]:
    """The standard spelling of every name that has a shape or a definition."""
    return {*filter(None, map(parse_name, declared)), *defined_names(given)}


def sort_given(equations: Iterable[Equation]) -> tuple[dict[str, Node], list[tuple[Node, Node]]]:
    """An equation that is solved for a name at sight is a definition; the rest are conditions."""
    definitions: dict[str, Node] = {}
    conditions: list[tuple[Node, Node]] = []
    for sides in equations:
        if len(sides) < 2:
            raise sides[0].error("Each given line must be an equation, such as K = P*phi.")
        for left, right in pairwise(sides):
            for target, value in ((left, right), (right, left)):
                while target.kind in ("group", "inverse", "transpose"):
                    target, value = target.args[0], value.wrapped(target.kind)
                name = target.value
                new = target.kind == "name" and name not in definitions
                if new and name not in reached(value.names(), definitions):
                    definitions[name] = value
                    break
            else:
                conditions.append((left, right))
    order = TopologicalSorter({name: node.names() for name, node in definitions.items()})
    return {n: definitions[n] for n in order.static_order() if n in definitions}, conditions


def reached(names: Iterable[str], definitions: Mapping[str, Node]) -> set[str]:
    """These names, and all that their definitions use."""
    found: set[str] = set()
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in found and name in definitions:
            waiting += definitions[name].names()
        found.add(name)
    return found
