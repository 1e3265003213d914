"""A formula with its shapes and its given equations, after the shapes have been checked to fit."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...errors import InputError
from ..syntax.tree import Node
from . import dialects, gradients, moments, sums
from .declarations import declared_names, read_shapes
from .draft import Draft, read_draft
from .given import in_order, reached
from .inference import MisfitError
from .shapes import SCALAR, Shape
from .unification import pair_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(Draft):
    free: dict[str, Shape]
    """The names that can take any value that meets the conditions."""
    declared: dict[str, Shape]
    """Of the free names, and of those defined names that were given a shape."""
    shape_of: dict[Node, Shape]
    degrees: dict[str, float]
    """Of the names that are random."""
    spelling: dict[str, str] = field(default_factory=dict)
    """How the caller wrote each declared name."""

    _moving: dict[tuple[Node, ...], set[str]] = field(default_factory=dict, init=False, repr=False)

    def names(self) -> list[str]:
        return [*self.free, *self.definitions]

    def label(self, key: str) -> str:
        return self.spelling.get(key) or self.named[key].label

    @cached_property
    def random(self) -> dict[str, Shape]:
        return {key: shape for key, shape in self.free.items() if shape.random}

    @cached_property
    def counts(self) -> list[str]:
        """The letters that are whole numbers: limits, exponents, and the n of tr(I) = n."""
        found = set().union(*map(sums.counts, self.roots()))
        if self.shows_sizes:
            found |= {
                size for size in self._dimensions() if size in self.free and self.free[size].scalar
            }
        return sorted(found)

    def moving_with(self, nodes: tuple[Node, ...]) -> set[str]:
        """The random names, free and defined, that the values of these nodes follow."""
        if nodes not in self._moving:
            random = {key: node for key, node in self.definitions.items() if key in self.degrees}
            used = reached((name for node in nodes for name in node.names()), random)
            self._moving[nodes] = used & self.degrees.keys()
        return self._moving[nodes]

    def sizes(self) -> list[str]:
        """The letters that stand for sizes or counts."""
        return list(dict.fromkeys([*self._dimensions(), *self.counts]))

    def _dimensions(self) -> Iterator[str]:
        shapes = (*self.free.values(), *self.shape_of.values())
        return (size for s in shapes for size in s.rows + s.columns if not size.isdigit())


def read_problem(formula: str, shapes: Mapping[str, str], given: Iterable[str] = ()) -> Problem:
    return shaped(read_draft(formula, given, declared_names(shapes)), shapes)


def shaped(draft: Draft, shapes: Mapping[str, str]) -> Problem:
    spelling = declared_names(shapes)
    return fit(draft, read_shapes(draft, shapes), spelling)


def fit(draft: Draft, declared: Mapping[str, Shape], spelling: dict[str, str]) -> Problem:
    pairs = {key: pair_of(shape) for key, shape in declared.items()}
    try:
        inference = draft.infer(pairs, [draft.sides])
    except MisfitError as error:
        rows = (node.text for node in draft.nodes() if node.kind == "block" and len(node.rows) == 1)
        if any(text.startswith("[") and "," not in text for text in rows):
            error.args = (f"{error} Inside square brackets, a space starts a new column.",)
        raise
    if inference.question:
        raise inference.question
    found, shape_of = inference.finish(avoid=draft.named.keys() - {"n"})
    if inference.flat or any(node.kind in ("outer", "entrywise") for node in shape_of):
        return fit(
            draft.changed(lambda node: dialects.plain(node, shape_of, inference.flat)),
            declared,
            spelling,
        )
    declared = {
        key: replace(shape, rows=found[key].rows, columns=found[key].columns)
        for key, shape in declared.items()
        if key in draft.named
    }
    conditions = list(draft.conditions)
    for key, node in draft.definitions.items():
        restricted = key in declared and declared[key].symmetric and node.bare.kind != "covariance"
        if restricted and not any(left is node for left, _ in conditions):
            conditions.append((node, mirror := node.wrapped("transpose")))
            shape_of[mirror] = shape_of[node]
    problem = Problem(
        draft.sides,
        draft.definitions,
        conditions,
        draft.defined,
        tuple(dict.fromkeys([*draft.notes, *gradients.notes(draft, declared)])),
        free={key: declared[key] for key in draft.named if key not in draft.definitions},
        declared=declared,
        shape_of=shape_of,
        degrees=moments.random_degrees(draft.nodes(), declared, draft.definitions, conditions),
        spelling=spelling,
    )
    _check_counts(problem)
    return problem


def with_sums_changed(problem: Problem, change: Callable[[Node], Node]) -> Problem:
    """The members of a sequence that this brings in take the shape of the sequence."""
    draft = problem.changed(change)
    shapes = {sums.family(problem.named[key]): shape for key, shape in problem.free.items()}
    shapes |= dict.fromkeys([*problem.counts, sums.GENERIC], SCALAR)
    members = {
        key: shapes[sums.family(name)]
        for key, name in draft.named.items()
        if key not in draft.definitions
    }
    return fit(
        replace(draft, definitions=in_order(draft.definitions)),
        members | problem.declared,
        problem.spelling,
    )


def _check_counts(problem: Problem) -> None:
    for letter in problem.counts:
        if letter in problem.definitions or not problem.free.get(letter, SCALAR).scalar:
            raise InputError(f"{letter} is a limit or an exponent, so it must be a free number.")
    variables = {node.args[1].value for node in problem.shape_of if node.kind == "gradient"}
    for size in problem.sizes() if problem.shows_sizes else []:
        defined = size in problem.definitions and problem.shape_of[problem.definitions[size]].scalar
        if defined or (size in variables and size in problem.counts):
            raise InputError(f"{size} is a size here. To fix a size, put a number in the shapes.")
    for node in sums.summed(problem.roots()):
        for key, shape in problem.free.items():
            alike = sums.family(problem.named[key]) == sums.family(node.name)
            if alike and shape != problem.free.get(node.value, shape):
                raise node.error(
                    f"{problem.label(key)} is a term of this sum, and needs its shape."
                )
