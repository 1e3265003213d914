"""A formula and its given equations, read and sorted out, before they have shapes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...errors import InputError
from ..syntax.limits import MAX_GIVEN, MAX_LENGTH, OutOfWorkError
from ..syntax.names import Name
from ..syntax.parsing import Reader, lines
from ..syntax.tree import Equation, Node, name_node
from . import moments, sums
from .given import Condition, sort_given, updated
from .inference import Inference
from .unification import Pair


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
        kinds = "trace", "determinant", "norm", *moments.AVERAGES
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


def read_draft(formula: str, given: Iterable[str], known: Iterable[str]) -> Draft:
    texts = given_texts(given)
    reader = Reader([formula], texts, set(known))
    return draft_of(reader.read(formula), [reader.read(text) for text in texts], reader.notes)


def draft_of(sides: Equation, given: Sequence[Equation], notes: Iterable[str] = ()) -> Draft:
    definitions, conditions = sort_given(given)
    roots = [*sides, *(side for equation in given for side in equation)]
    names = {node.value: node.name for root in roots for node in root.walk() if node.kind == "name"}
    notes = [*notes] + [
        f"{target.text} = {pair[1].text} is read as an equation, not as an update."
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
    notes += [*sequences.notes, *sums.doubtful_words(draft.roots())]
    return replace(draft, definitions=definitions, notes=tuple(notes))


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
