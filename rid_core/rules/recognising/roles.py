"""What may stand in a rule for a known method's states and constants."""

from collections.abc import Collection, Iterator
from itertools import permutations, product

from ...symbolic.syntax import printing
from ...symbolic.syntax.tree import Node
from ..planning.graph import SCALAR
from ..planning.plan import Plan
from .known import ESTIMATE
from .updates import Updates

_ARITHMETIC = {"name", "number", "sum", "negative", "product", "quotient", "power", "inverse"}


def namings(own: Updates, theirs: Plan, formulas: bool) -> Iterator[dict[str, Node]]:
    """Their states as ours, and their constants as our constants and numbers, equal names first.

    With ``formulas``, a scalar may also be one such as 2μ or 1 − 1/N, and may serve twice.
    """
    plan, ours, nodes = own.plan, own.formulas, own.names
    data = {key: own.data[key] or "" for key in own.data if key in theirs.reading.inputs}
    states = [key for key in theirs.updates if key != ESTIMATE]
    if len(states) != len(ours) - 1 or not all(key in nodes for key in (*ours, *data.values())):
        return
    used = {name for node in ours.values() for name in node.names()}
    constants = {key: own.shape(key) for key in plan.reading.constants if key in used}
    parts = [part for node in ours.values() for part in node.walk()]
    scalars = list({n.value: n for n in parts if n.kind == "number" and not _is_one(n)}.values())
    if formulas:
        fixed = {
            *plan.reading.lengths,
            *(key for key, shape in constants.items() if shape == SCALAR),
        }
        scalars = _coefficients(parts, fixed)
    options = []
    for key in theirs.reading.constants:
        shape = theirs.inputs[key].shape
        alike = [nodes[name] for name in constants if constants[name] == shape]
        alike.sort(key=lambda node: node.value != key)
        options.append(alike if shape != SCALAR else alike * (not formulas) + scalars)
    for order in permutations(key for key in ours if key != plan.estimate):
        pairs = list(zip((plan.estimate, *order), (ESTIMATE, *states), strict=True))
        if all(own.shape(a) == theirs.inputs[b].shape for a, b in pairs):
            for chosen in product(*options):
                if formulas or len(set(chosen)) == len(chosen):
                    roles = dict(zip(theirs.reading.constants, chosen, strict=True))
                    yield (
                        {b: nodes[a] for a, b in pairs}
                        | roles
                        | {b: nodes[a] for b, a in data.items()}
                    )


def _coefficients(parts: list[Node], fixed: Collection[str]) -> list[Node]:
    """Each part's constant factors taken together, and then the inverses of those.

    A sign is left out, since a step with the wrong one is a slip and no other name for the step.
    """
    found, inverses = [], []
    for part in parts:
        factors = [each for each in _factors(part) if _is_constant(each[0], fixed)]
        above, below = ([n for n, up in factors if up == side] for side in (True, False))
        if factors:
            found.append(_fraction(part, above, below))
            inverses.append(_fraction(part, below, above))
    return list({printing.latex(node): node for node in found + inverses}.values())


def _factors(node: Node, above: bool = True) -> Iterator[tuple[Node, bool]]:
    """Each with whether it stands above the line."""
    bare = node.bare
    if bare.kind in ("product", "negative", "quotient"):
        for i, arg in enumerate(bare.args):
            yield from _factors(arg, above != (bare.kind == "quotient" and i == 1))
    elif not _is_one(bare):
        yield bare, above


def _fraction(place: Node, above: list[Node], below: list[Node]) -> Node:
    def joined(factors: list[Node]) -> Node:
        if len(factors) < 2:
            return factors[0] if factors else place.made("number", value="1")
        return place.made(
            "product", *(n.wrapped("group") if n.kind == "sum" else n for n in factors)
        )

    return place.made("quotient", joined(above), joined(below)) if below else joined(above)


def _is_constant(node: Node, fixed: Collection[str]) -> bool:
    plain = all(part.bare.kind in _ARITHMETIC for part in node.walk())
    return plain and all(name in fixed for name in node.names())


def _is_one(node: Node) -> bool:
    return node.kind == "number" and float(node.value) == 1
