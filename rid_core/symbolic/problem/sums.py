"""Finite sums: giving a counter its values, and the definitions that hold at every index."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from string import ascii_lowercase

from ..syntax.indices import Index, read_conditional
from ..syntax.limits import MAX_NAMES, MAX_POWER, MAX_TERMS, OutOfWorkError
from ..syntax.names import Name, pieces
from ..syntax.tree import Node, Range
from .given import Condition, in_order, reached

GENERIC = "#"
"""The counter of every sum that reaches the prover."""


class BackwardsError(Exception):
    """At these limits a sum would have fewer than no terms."""


def free_letters(node: Node) -> set[str]:
    """The letters that it depends on, as indices, limits, exponents or plain numbers."""
    found = {letter for arg in node.args for letter in free_letters(arg)}
    if node.kind == "name":
        return node.name.letters | node.name.buried | {node.value}
    if node.kind == "series":
        return found - {node.value.counter} | {*node.value.first.letters, *node.value.last.letters}
    return found | set(node.value.letters if node.kind == "raised" else ())


def counts(node: Node) -> set[str]:
    """The letters that must be whole numbers, apart from the counters."""
    found = {letter for arg in node.args for letter in counts(arg)}
    if node.kind == "series":
        return found - {node.value.counter} | {*node.value.first.letters, *node.value.last.letters}
    return found | set(node.value.letters if node.kind == "raised" else ())


def summed(roots: Iterable[Node]) -> Iterator[Node]:
    """The names that run with a counter."""
    for series in (node for root in roots for node in root.walk() if node.kind == "series"):
        counter = series.value.counter
        for node in series.walk():
            _refuse_buried(node, {counter})
            sized = node.kind in ("identity", "zero") and counter in re.findall(
                r"\w+", str(node.value)
            )
            if sized:
                raise node.error(
                    f"The size of {node.text} cannot change with the counter of a sum."
                )
            if counter in node.name.letters:
                yield node


def _refuse_buried(node: Node, letters: Iterable[str]) -> None:
    """Such a name would pass for a constant."""
    for letter in sorted(node.name.buried.intersection(letters)):
        raise node.error(
            f"The checker cannot follow the counter {letter} inside the subscript of {node.text}. "
            f"An index may hold single Latin letters and whole numbers, as in y_{{d-{letter}}}. "
            f"Put a comma before any further subscript, as in A_{{{letter},j}} or y_{{{letter},θ}}."
        )


def doubtful_words(roots: Iterable[Node]) -> Iterator[str]:
    """A sentence for each word in a subscript that starts or ends with its sum's counter."""
    for series in (node for root in roots for node in root.walk() if node.kind == "series"):
        counter = series.value.counter
        for node in series.walk():
            words = (pieces(part) for part in node.name.parts if not read_conditional(part))
            if counter not in node.name.letters and any(counter in (w[0], w[-1]) for w in words):
                yield f"{node.name.label} is taken not to change with {counter}."


def family(name: Name) -> str:
    """What the members of a sequence share."""
    parts = tuple("" if read_conditional(part) else part for part in name.parts)
    return replace(name, parts=parts).key


def substituted(node: Node, new: Mapping[str, Index], only: set[str] | None = None) -> Node:
    """With letters replaced. Indices change in all names, or ``only`` in these families."""
    if node.kind == "name":
        if node.value in new:
            return _expression(new[node.value], node)
        _refuse_buried(node, new.keys() if only is None else ())
        changes = node.name.letters & new.keys() and (only is None or family(node.name) in only)
        return node.named(node.name.reindexed(new)) if changes else node
    if node.kind == "series":
        counter, body = node.value.counter, node.args[0]
        taken = {letter for index in new.values() for letter in index.letters}
        if counter in taken:
            used = taken | free_letters(body) | new.keys()
            counter = next((letter for letter in ascii_lowercase if letter not in used), counter)
            body = substituted(body, {node.value.counter: Index(0, ((counter, 1),))})
        inner = {letter: index for letter, index in new.items() if letter != counter}
        limits = Range(counter, node.value.first.replaced(new), node.value.last.replaced(new))
        return node.made("series", substituted(body, inner, only), value=limits)
    args = [substituted(arg, new, only) for arg in node.args]
    if node.kind == "raised":
        exponent = node.value.replaced(new)
        if abs(exponent.offset) > MAX_POWER:
            raise OutOfWorkError
        return (
            node.made("raised", *args, value=exponent)
            if exponent.terms
            else node.made("power", *args, value=exponent.offset)
        )
    return replace(node, args=tuple(args))


def _expression(index: Index, place: Node) -> Node:
    def term(factor: int, *letter: Node) -> Node:
        whole = place.made("product", place.made("number", value=str(abs(factor))), *letter)
        return whole.wrapped("negative") if factor < 0 else whole

    terms = [term(factor, place.named(Name(letter))) for letter, factor in index.terms]
    return place.made("sum", *terms, term(index.offset)).wrapped("group")


def _terms(series: Node, first: Index, count: int) -> list[Node]:
    if count > MAX_TERMS:
        raise OutOfWorkError
    return [substituted(series.args[0], {series.value.counter: first + i}) for i in range(count)]


def written_out(node: Node) -> Node:
    """With every sum whose limits are numbers written term by term."""
    if node.kind != "series" or node.value.first.terms or node.value.last.terms:
        return node.with_args(*map(written_out, node.args))
    first, last = node.value.first, node.value.last
    if last.offset < first.offset - 1:
        raise BackwardsError
    terms = _terms(node, first, last.offset - first.offset + 1)
    # An empty sum is a zero with the shape of its terms.
    terms = terms or [node.made("product", node.made("number", value="0"), *_terms(node, first, 1))]
    written, size = [], 0
    for term in map(written_out, terms):
        written.append(term)
        if (size := size + sum(1 for _ in term.walk())) > 50 * MAX_TERMS:
            raise OutOfWorkError
    return node.made("sum", *written).wrapped("group")


def on_common_ranges(node: Node, ranges: list[Range]) -> Node:
    """With first and last terms split off, until sums that nearly share their limits do."""
    if node.kind != "series":
        return node.with_args(*(on_common_ranges(arg, ranges) for arg in node.args))
    own = node.value
    if GENERIC in free_letters(node):
        raise OutOfWorkError  # an inner sum that depends on the outer counter
    alike = [
        each
        for each in [own, *ranges]
        if (each.first.terms, each.last.terms) == (own.first.terms, own.last.terms)
    ]
    first = max((each.first for each in alike), key=lambda index: index.offset)
    last = min((each.last for each in alike), key=lambda index: index.offset)
    body = substituted(node.args[0], {own.counter: Index(0, ((GENERIC, 1),))})
    ends = _terms(node, own.first, first.offset - own.first.offset)
    ends += _terms(node, last + 1, own.last.offset - last.offset)
    core = node.made("series", on_common_ranges(body, ranges), value=Range(GENERIC, first, last))
    return node.made("sum", core, *(on_common_ranges(end, ranges) for end in ends)).wrapped("group")


class Sequences:
    """Beside a sum, R(t) = … holds at every t, and a definition that uses k runs with k."""

    def __init__(self, definitions: Mapping[str, Node], names: Mapping[str, Name]) -> None:
        self.definitions, self.notes = dict(definitions), list[str]()
        self._work = 0
        self._patterns: dict[str, tuple[Name, Node]] = {}
        for key, node in definitions.items():
            name, used = names[key], reached(node.names(), definitions)
            recursive = any(family(names[other]) == family(name) for other in used)
            if len(name.index) == 1 and name.index[0].letter and not recursive:
                self._patterns.setdefault(name.plain.key + name.sign, (name, node))

    def expanded(self, node: Node, counters: frozenset[str] = frozenset()) -> Node:
        """Also defines each member of a sequence that the node uses."""
        if node.kind != "name":
            inner = counters | {node.value.counter} if node.kind == "series" else counters
            return node.with_args(*(self.expanded(arg, inner) for arg in node.args))
        meaning = self.definitions.get(node.value) or self._member(node)
        if meaning is None or node.value in counters:
            return node
        used = reached(meaning.names(), self.definitions) & self.definitions.keys()
        letters = free_letters(meaning).union(
            *(free_letters(self.definitions[key]) for key in used)
        )
        if letters & counters or node.name.letters & counters:
            self._count(node)
            return node.made("group", self.expanded(meaning, counters))
        if node.value not in self.definitions:
            self._count(node)
            self.definitions[node.value] = meaning
            self.definitions[node.value] = self.expanded(meaning)
        return node

    def finished(self, roots: list[Node], conditions: list[Condition]) -> dict[str, Node]:
        """The definitions, once it is clear that nothing else restricts the terms of a sum."""
        for key in list(self.definitions):
            self.definitions[key] = self.expanded(self.definitions[key])
        roots = [*roots, *self.definitions.values()]
        families = {family(node.name) for node in summed(roots)}
        counters = {
            node.value.counter for root in roots for node in root.walk() if node.kind == "series"
        }
        for side in (side for pair in conditions for side in pair):
            if free_letters(side) & counters - set().union(*map(counts, roots)):
                raise side.error("The checker cannot impose a condition on every term of a sum.")
        for node in (node for root in roots for node in root.walk()):
            if (
                node.value in self.definitions
                and node.name.letters
                and family(node.name) in families
            ):
                raise node.error(
                    f"{node.text} is defined by a recursion and also stands in a sum. "
                    "The checker can take one or the other."
                )
        return in_order(self.definitions)

    def _count(self, node: Node) -> None:
        self._work += 1
        if self._work > MAX_NAMES:
            raise node.error("These definitions lead to one another without end.")

    def _member(self, node: Node) -> Node | None:
        name = node.name
        if len(name.index) != 1 or name.plain.key + name.sign not in self._patterns:
            return None
        pattern, meaning = self._patterns[name.plain.key + name.sign]
        (index,) = pattern.index
        note = f"The definition of {pattern.label} is taken to hold at every {index.letter}."
        self.notes += [note] * (note not in self.notes)
        return substituted(meaning, {index.letter: name.index[0] + -index.offset})
