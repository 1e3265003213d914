"""What is wrong with a wrong formula, found by trying small changes until one makes it true."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from ..errors import InputError
from .problem.draft import Draft
from .problem.problem import Problem, fit
from .problem.shapes import Shape
from .refute.trials import agrees
from .syntax import printing
from .syntax.limits import DIAGNOSIS_SECONDS, Budget, OutOfWorkError
from .syntax.questions import short
from .syntax.tree import Equation, Node


@dataclass(frozen=True)
class Diagnosis:
    advice: str
    """A sentence that quotes what was typed."""
    place: Node
    mended: Equation
    replacement: Node

    def applied(self, formula: Node) -> Node:
        """The same change, in another formula that shares the part."""
        return _with(formula, self.place, self.replacement)


Change = tuple[str, Node, Node]
"""Advice, a node, and what to put in its place."""


def diagnose(
    draft: Draft,
    declared: Mapping[str, Shape],
    suspects: Sequence[int],
    wanted: Callable[[Problem], bool] = lambda _: True,
) -> Diagnosis | None:
    """``suspects`` are the numbers of the sides that may be changed, the likeliest first.

    The formula may be false, or may not fit. A change counts if it then agrees in exact trials,
    and is ``wanted``.
    """
    budget = Budget(DIAGNOSIS_SECONDS)
    names = [draft.sides[0].named(name) for name in draft.named.values()]
    scalars = [n for n in names if n.value in declared and declared[n.value].scalar]
    scalars.sort(key=lambda node: node.name.stem != "lambda")
    with suppress(OutOfWorkError):
        for number in suspects:
            side = draft.sides[number]
            variables = [node.args[1] for node in side.walk() if node.kind == "gradient"]
            for advice, old, new in small_changes(side, scalars[:4], names):
                if old in variables and new.kind != "name":
                    continue
                budget.spend(500)
                with suppress(InputError):
                    sides = list(draft.sides)
                    sides[number] = _with(side, old, new)
                    problem = fit(replace(draft, sides=tuple(sides)), declared, {})
                    trivial = (
                        len(set(map(printing.latex, sides))) == 1 and new.kind == old.kind == "name"
                    )
                    if wanted(problem) and not trivial and agrees(problem, budget, count=3):
                        return Diagnosis(advice, old, problem.sides, new)
    return None


def arithmetic_slips(side: Node) -> Iterator[Node]:
    """The expression with one sign, part, square or division wrong."""
    for node in side.walk():
        signs = map(_sign, node.args if node.kind == "sum" or node is side else ())
        division = _inverse(node) if node.kind in ("quotient", "inverse") else ()
        squares = _one(node) if node.kind != "number" else ()
        for _, old, new in (*signs, *_surplus(node), *division, *squares):
            yield _with(side, old, new)
    if side.kind == "sum":
        yield side.wrapped("negative")


def _with(root: Node, old: Node, new: Node) -> Node:
    return new if root is old else root.with_args(*(_with(arg, old, new) for arg in root.args))


def small_changes(side: Node, scalars: list[Node], names: list[Node]) -> Iterator[Change]:
    """The commonest slips come first."""
    nodes = list(side.walk())
    terms = [term for node in nodes if node.kind in ("sum", "block") for term in node.args]
    terms = [*terms, side]
    yield from map(_sign, terms)
    for kind in (_order, _transpose, _inverse, _denominator, _one):
        for node in nodes:
            if kind is not _inverse or node.value not in {scalar.value for scalar in scalars}:
                yield from kind(node)
    for node in nodes:
        yield from _surplus(node)
    for scalar in scalars:
        for term in terms:
            yield from _factor(term, scalar)
        for node in nodes:
            if node.kind == "name" and node.value == scalar.value:
                yield from _inverse(node)
    for term in terms:
        yield from _factor(term, term.made("number", value="2"))
    for node in nodes:
        yield from _other_name(node, names)


def _quoted(node: Node) -> str:
    return short(node.text.lstrip("-−– ") if node.kind == "negative" else node.text)


def _sign(term: Node) -> Change:
    flipped = term.args[0] if term.kind == "negative" else term.wrapped("negative")
    return f"The sign of {_quoted(term)} is wrong.", term, flipped


def _order(node: Node) -> Iterator[Change]:
    if node.kind != "product":
        return
    factors = node.args
    for i, j in sorted(combinations(range(len(factors)), 2), key=lambda pair: pair[1] - pair[0])[
        :12
    ]:
        swapped = list(factors)
        swapped[i], swapped[j] = factors[j], factors[i]
        advice = f"{_quoted(factors[i])} and {_quoted(factors[j])} are in the wrong order."
        yield advice, node, node.made("product", *swapped)
    for i, j in combinations(range(min(len(factors), 8)), 2):
        a, b = factors[i], factors[j]
        if (a.kind == "transpose") != (b.kind == "transpose"):
            moved = list(factors)
            moved[i], moved[j] = (
                x.args[0] if x.kind == "transpose" else x.wrapped("transpose") for x in (a, b)
            )
            yield (
                f"In {_quoted(node)} the transpose is on the wrong factor.",
                node,
                node.made("product", *moved),
            )
    if len(factors) > 2:
        for end, order in (
            (factors[0], (*factors[1:], factors[0])),
            (factors[-1], (factors[-1], *factors[:-1])),
        ):
            yield f"{_quoted(end)} is on the wrong side.", node, node.made("product", *order)


def _transpose(node: Node) -> Iterator[Change]:
    if node.kind == "transpose":
        yield f"{_quoted(node.args[0])} should not be transposed.", node, node.args[0]
    elif node.kind in ("name", "group", "inverse", "block"):
        yield f"{_quoted(node)} lacks a transpose.", node, node.wrapped("transpose")


def _inverse(node: Node) -> Iterator[Change]:
    if node.kind == "inverse":
        yield f"{_quoted(node.args[0])} should not be inverted.", node, node.args[0]
    elif node.kind == "quotient":
        yield (
            f"{_quoted(node.args[1])} should multiply, not divide.",
            node,
            node.made("product", *node.args),
        )
    elif node.kind in ("name", "group", "block"):
        yield f"{_quoted(node)} lacks an inverse.", node, node.wrapped("inverse")
    elif node.kind == "product":
        for i, (a, b) in enumerate(pairwise(node.args)):
            pair = node.made("product", a, b).wrapped("inverse")
            advice = f"{short(node.source[a.span[0] : b.span[1]])} lacks an inverse."
            yield advice, node, node.made("product", *node.args[:i], pair, *node.args[i + 2 :])
    elif node.kind == "sum":
        yield f"{_quoted(node)} lacks an inverse.", node, node.wrapped("inverse")


def _denominator(node: Node) -> Iterator[Change]:
    """a/1 + b, typed for a/(1 + b)."""
    if node.kind != "sum":
        return
    for i, (term, following) in enumerate(pairwise(node.args)):
        quotient = term.args[0] if term.kind == "negative" else term
        if quotient.kind == "quotient":
            above, below = quotient.args
            wider = quotient.made("quotient", above, node.made("sum", below, following))
            terms = *node.args[:i], _with(term, quotient, wider), *node.args[i + 2 :]
            advice = f"The denominator that starts with {_quoted(below)} needs brackets."
            yield advice, node, node.made("sum", *terms)


def _one(node: Node) -> Iterator[Change]:
    if node.kind == "number" and node.value == "1":
        yield "This 1 should be the identity I.", node, node.made("identity")
    if node.kind == "name":
        yield f"{_quoted(node)} should be squared.", node, node.made("power", node, value=2)
    if node.kind == "power" and node.value == 2:
        yield f"{_quoted(node.args[0])} should not be squared.", node, node.args[0]


def _factor(term: Node, scalar: Node) -> Iterator[Change]:
    label, body = (
        scalar.name.label or scalar.value,
        term.args[0] if term.kind == "negative" else term,
    )
    if body.kind == "number" and body.value == "1":
        yield f"This 1 should be {label}.", body, scalar
    else:
        yield f"{_quoted(body)} lacks a factor {label}.", body, body.made("product", scalar, body)
    yield (
        f"{_quoted(body)} should be divided by {label}.",
        body,
        body.made("quotient", body, scalar),
    )


def _surplus(node: Node) -> Iterator[Change]:
    if node.kind == "quotient":
        yield f"The division by {_quoted(node.args[1])} does not belong here.", node, node.args[0]
    if node.kind in ("product", "sum") and len(set(node.args)) > 1:
        for part in node.args:
            rest = [other for other in node.args if other is not part]
            shorter = node.made(node.kind, *rest) if len(rest) > 1 else rest[0]
            word = "factor" if node.kind == "product" else "term"
            yield f"The {word} {_quoted(part)} does not belong in {_quoted(node)}.", node, shorter


def _other_name(node: Node, names: list[Node]) -> Iterator[Change]:
    """Another time index or accent is likelier than another letter."""
    if node.kind == "name":
        for other in sorted(names, key=lambda other: other.name.stem != node.name.stem):
            if other.value != node.value:
                yield f"{_quoted(node)} should be {other.name.label}.", node, node.named(other.name)
