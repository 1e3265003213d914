"""A formula with its shapes and its given equations: parsed, sorted out, and known to fit."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..errors import InputError
from . import dialects, moments, sums
from .given import Condition, in_order, reached, sort_given, updated
from .inference import Inference
from .limits import MAX_GIVEN, MAX_LENGTH, MAX_NAMES, OutOfWorkError
from .names import Name
from .parsing import Reader, lines, parse_name
from .shapes import SCALAR, Shape, read_shape
from .tree import Equation, Node, name_node
from .unification import Pair, pair_of

_LOSSES = ("V", "J", "L", "f")


@dataclass(frozen=True, eq=False)
class Draft:
    """What was read, before it has shapes."""

    sides: Equation
    definitions: dict[str, Node]
    """Each uses only free names and the definitions before it."""
    conditions: list[Condition]
    """The given equations that define nothing."""
    defined: dict[str, Name]
    notes: tuple[str, ...] = ()
    """Readings that were likely, but not certain."""

    def roots(self) -> list[Node]:
        return [*self.sides, *self.definitions.values(), *(s for c in self.conditions for s in c)]

    def nodes(self) -> Iterator[Node]:
        roots = self.roots()
        for root in (*roots[len(self.sides) :], *self.sides):
            yield from root.walk()

    @cached_property
    def named(self) -> dict[str, Name]:
        """Every name, by its key."""
        found: dict[str, Name] = {}
        for root in self.roots():
            used = set(root.names())
            for node in root.walk():
                if node.kind == "name" and node.value in used:
                    found.setdefault(node.value, node.name)
        return found | {key: name for key, name in self.defined.items() if key not in found}

    @cached_property
    def has_blocks(self) -> bool:
        return any(node.kind == "block" for node in self.nodes())

    @cached_property
    def shows_sizes(self) -> bool:
        """Whether a size can turn up as a number, as in tr(I) = n. Its letter is then that size."""
        kinds = ("trace", "determinant", "norm", *moments.AVERAGES)
        return any(node.kind in kinds for node in self.nodes())

    def changed(self, change: Callable[[Node], Node]) -> "Draft":
        return Draft(
            tuple(map(change, self.sides)),
            {name: change(node) for name, node in self.definitions.items()},
            [(change(left), change(right)) for left, right in self.conditions],
            self.defined,
            self.notes,
        )

    def infer(self, pairs: dict[str, Pair], equations: Sequence[Equation]) -> Inference:
        """A defined name takes its definition's shape, which must agree with a declared one."""
        inference = Inference(pairs, entries=self.has_blocks)
        for key, node in self.definitions.items():
            if key in pairs:
                inference.equation((name_node(self.named[key]), node))
            else:
                pairs[key] = inference.shape(node)
        for sides in (*self.conditions, *equations):
            inference.equation(sides)
        return inference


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

    def sizes(self) -> list[str]:
        """The letters that stand for sizes or counts."""
        return list(dict.fromkeys([*self._dimensions(), *self.counts]))

    def _dimensions(self) -> Iterator[str]:
        shapes = (*self.free.values(), *self.shape_of.values())
        return (size for s in shapes for size in s.rows + s.columns if not size.isdigit())


def read_problem(formula: str, shapes: Mapping[str, str], given: Iterable[str] = ()) -> Problem:
    return shaped(read_draft(formula, given, declared_names(shapes)), shapes)


def read_draft(formula: str, given: Iterable[str], known: Iterable[str]) -> Draft:
    texts = given_texts(given)
    reader = Reader([formula], texts, set(known))
    return draft_of(reader.read(formula), [reader.read(text) for text in texts], reader.notes)


def draft_of(sides: Equation, given: Sequence[Equation], notes: Iterable[str] = ()) -> Draft:
    definitions, conditions = sort_given(given)
    roots = [*sides, *(side for equation in given for side in equation)]
    names = {node.value: node.name for root in roots for node in root.walk() if node.kind == "name"}
    notes = [*notes] + [
        f"{target.text} = {pair[1].text} is read as an equation for {target.text}, not as an update."
        for pair in conditions
        if (target := updated(pair))
    ]
    draft = Draft(
        sides, definitions, conditions, {key: names[key] for key in definitions}, tuple(notes)
    )
    if not any(root.has("series") for root in roots):
        return draft
    sequences = sums.Sequences(definitions, names)
    try:
        draft = replace(draft, definitions={}).changed(sequences.expanded)
        definitions = sequences.finished(draft.roots(), draft.conditions)
    except OutOfWorkError:
        raise roots[0].error("An exponent grows too large at these indices.") from None
    return replace(draft, definitions=definitions, notes=(*notes, *sequences.notes))


def shaped(draft: Draft, shapes: Mapping[str, str]) -> Problem:
    spelling = declared_names(shapes)
    return fit(draft, read_shapes(draft, shapes), spelling)


def read_shapes(draft: Draft, shapes: Mapping[str, str]) -> dict[str, Shape]:
    """By key. A name with an index has the shape of its letter, unless it has its own."""
    spelling = declared_names(shapes)
    stated = {
        key: read_shape(text, shapes[text], entries=draft.has_blocks)
        for key, text in spelling.items()
    }
    timed: dict[str, set[Shape]] = {}
    for key, text in spelling.items():
        if (name := parse_name(text)) and name.letters & set("tkNnij"):
            timed.setdefault(sums.family(name), set()).add(stated[key])
    whole = set().union(*map(sums.counts, draft.roots()))
    if draft.shows_sizes:
        whole |= {size for shape in stated.values() for size in shape.rows + shape.columns}
    inherited = dict.fromkeys(whole & draft.named.keys() - draft.definitions.keys(), SCALAR)
    for key, name in draft.named.items():
        alike = timed.get(sums.family(name), set()) if name.bracketed or name.letters else set()
        shape = stated.get(name.plain.key) or (next(iter(alike)) if len(alike) == 1 else None)
        if shape and key not in draft.definitions:
            inherited[key] = shape
    return inherited | stated


def fit(draft: Draft, declared: Mapping[str, Shape], spelling: dict[str, str]) -> Problem:
    pairs = {key: pair_of(shape) for key, shape in declared.items()}
    inference = draft.infer(pairs, [draft.sides])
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
        draft.notes,
        free={key: declared[key] for key in draft.named if key not in draft.definitions},
        declared=declared,
        shape_of=shape_of,
        degrees=moments.random_degrees(draft.nodes(), declared, draft.definitions, conditions),
        spelling=spelling,
    )
    _check_gradients(problem)
    _check_sums(problem)
    return problem


def _check_gradients(problem: Problem) -> None:
    definitions = problem.definitions
    for node in (node for node in problem.shape_of if node.kind == "gradient"):
        body, variable = node.args
        used = reached(body.names(), {k: v for k, v in definitions.items() if k != variable.value})
        parts = [body, *(definitions[key] for key in used & definitions.keys() - {variable.value})]
        if any(part.has("gradient") for part in parts):
            raise node.error("The checker cannot take a gradient of a gradient.")
        for key in sorted(used & problem.free.keys() - {variable.value}):
            loss = problem.named[key].stem in _LOSSES and problem.free[key].scalar
            if loss or body.bare.value == key:
                raise node.error(
                    f"Nothing says how {problem.label(key)} depends on {variable.text}. "
                    f"Define it under Given, with {problem.label(key)} alone on the left."
                )
        stated = (
            pair
            for pair in problem.conditions
            if any(s.has(*moments.AVERAGES) and not s.has("gradient") for s in pair)
        )
        moving = any(
            variable.value in reached(a.names() + b.names(), definitions) for a, b in stated
        )
        if any(part.has(*moments.AVERAGES) for part in parts) and (
            moving or variable.value in problem.degrees
        ):
            raise node.error(
                f"The given moments depend on {variable.text}, so this is not defined."
            )


def _check_sums(problem: Problem) -> None:
    for letter in problem.counts:
        if letter in problem.definitions or not problem.free.get(letter, SCALAR).scalar:
            raise InputError(
                f"{letter} is a limit or an exponent, so it must be a free whole number."
            )
    for node in sums.summed(problem.roots()):
        for key, shape in problem.free.items():
            if sums.family(problem.named[key]) == sums.family(
                node.name
            ) and shape != problem.free.get(node.value, shape):
                raise node.error(
                    f"{problem.label(key)} is a term of this sum, and needs the same shape."
                )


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


def given_texts(given: Iterable[str]) -> list[str]:
    """One for each equation, also where a text holds several."""
    if not isinstance(given, Iterable):
        raise InputError('given must be a list of equations, such as ["K = P*phi"].')
    texts = []
    for text in [given] if isinstance(given, str) else given:
        several = isinstance(text, str) and text.count("=") > 1 and len(text) <= MAX_LENGTH
        spans = list(lines.formulas(text)) if several else []
        texts += [text[start:end] for start, end in spans] if len(spans) > 1 else [text]
    if len(texts) > MAX_GIVEN:
        raise InputError(f"There are {len(texts)} given equations, and the limit is {MAX_GIVEN}.")
    return texts


def declared_names(shapes: Mapping[str, str]) -> dict[str, str]:
    """Key → the caller's spelling."""
    if not isinstance(shapes, Mapping):
        raise InputError('shapes must map names to shapes, such as {"A": "n x n"}.')
    if len(shapes) > MAX_NAMES:
        raise InputError(f"There are {len(shapes)} names, and the limit is {MAX_NAMES}.")
    spelling: dict[str, str] = {}
    for written in shapes:
        name = parse_name(written) if isinstance(written, str) else None
        if name is None:
            raise InputError(f"{str(written)[:40]!r} is not a name. Use one like A, phi or P(t).")
        if name.key == "I":
            raise InputError("I is the identity, of the size that fits. It takes no shape.")
        if shapes[spelling.setdefault(name.key, written)] != shapes[written]:
            raise InputError(f"{spelling[name.key]} and {written} are one name. Give it one shape.")
    return spelling
