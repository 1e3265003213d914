"""Names and left sides that books and scripts write in a way of their own, in one standard way."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.tree import Node
from ..text.statements import (
    Assignment,
    Conditional,
    Statement,
    assignments,
    is_bold,
    is_function,
    names_in,
    reads,
    rewritten,
)

Statements = tuple[Statement, ...]
_NEW, _OLD = ("new", "next"), ("old", "prev", "last")


def with_own_names(statements: Sequence[Statement]) -> Statements:
    """Δθ, P*, wᵏ⁺¹ and μ′ are names if lines define them. A bold and a plain x may differ."""
    targets = [each.target for each in assignments(statements)]
    primed = {
        each.target.args[0].name.plain.key
        for each in assignments(statements)
        if _names_a_prime(each)
    }
    steps = {t.args[1].name.plain.key for t in targets if len(t.args) == 2 and _is_step(t, 0)}

    starred = {t.args[0].name.plain.key for t in targets if is_function(t, "conjugate")}

    raised = {t.args[0].value for t in targets if is_function(t, "power") and _raised_time(t)}
    raised |= _signals_with_raised_times(statements)

    def own(node: Node) -> Node:
        if (
            is_function(node, "power")
            and node.args[0].value in raised
            and (time := _raised_time(node))
        ):
            return node.named(node.args[0].name.with_part(time, bracketed=True))
        if is_function(node, "conjugate") and node.args[0].name.plain.key in starred:
            return node.named(replace(node.args[0].name, sign="*"))
        if _is_primed(node) and node.args[0].name.plain.key in primed:
            name = node.args[0].name
            return node.named(replace(name, parts=("prime", *name.parts)))
        for i in reversed(range(len(node.args) - 1)):
            if _is_step(node, i) and _owner(node.args[i + 1]).name.plain.key in steps:
                node = _joined_step(node, i)
        return node

    return _with_fonts_apart(
        rewritten(statements, own) if primed or steps or starred or raised else tuple(statements)
    )


def _raised_time(power: Node) -> str:
    index = Index.read("".join(power.args[1].text.replace("−", "-").split()))
    return str(index) if index and index.letter and power.args[0].kind == "name" else ""


def _signals_with_raised_times(statements: Sequence[Statement]) -> set[str]:
    """Machine learning writes the samples as x^(i) and y^(i), and never as a plain x or y."""
    sides = (side for each in assignments(statements) for side in each.sides)
    powers = (node for side in sides for node in side.walk() if is_function(node, "power"))
    bases = [node.args[0] for node in powers if _raised_time(node)]
    plain = {name.value for name in reads(statements) if name not in bases}
    return {base.value for base in bases} & {"x", "y", "d", "u", "z", "X", "phi"} - plain


def _names_a_prime(each: Assignment) -> bool:
    """The prime of φ′ = [a, b] and of w′ = w′ + … is a transpose, and that of μ′ = μ/2 is not."""
    if not (_is_primed(each.target) and each.sides):
        return False
    letter, value = each.target.args[0].name.plain, each.sides[-1]
    turned = (node.args[0].name.plain for node in value.walk() if _is_primed(node))
    return not value.has("block") and letter not in turned


def _is_primed(node: Node) -> bool:
    marked = node.kind == "transpose" and node.args[0].kind == "name"
    return marked and bool(re.search("['’′]|prime", node.text))


def _owner(node: Node) -> Node:
    return node.args[0] if node.kind in ("transpose", "power") else node


def _is_step(node: Node, i: int) -> bool:
    """Whether factor i is the Δ of Δθ."""
    joined = node.kind == "product" and node.value[i] == " " and node.args[i].value == "Delta"
    return joined and _owner(node.args[i + 1]).kind == "name"


def _joined_step(product: Node, i: int) -> Node:
    factor = product.args[i + 1]
    owner = _owner(factor)
    named = owner.named(replace(owner.name, accents=(*owner.name.accents, "Delta")))
    factors = (
        *product.args[:i],
        named if owner is factor else factor.with_args(named),
        *product.args[i + 2 :],
    )
    signs = product.value[:i] + product.value[i + 1 :]
    return replace(product, args=factors, value=signs) if signs else factors[0]


def _renamed(
    statements: Statements, stem: str, chosen: Callable[[Node], bool], accent: str
) -> Statements:
    def change(node: Node) -> Node:
        if node.kind == "name" and node.name.stem == stem and chosen(node):
            return node.named(replace(node.name, accents=(*node.name.accents, accent)))
        return node

    return rewritten(statements, change)


def _with_fonts_apart(statements: Statements) -> Statements:
    """In x(n) = [x(n), x(n−1)]ᵀ, the vector and the signal share a letter."""
    for each in list(assignments(statements)):
        target, value = _owner(each.target), _owner(each.sides[-1]).bare if each.sides else None
        if not (value and value.kind == "block" and target.name.index):
            continue
        cells = [name for name in names_in(value) if name.name.plain == target.name.plain]
        if any(cell.name.key == target.name.key for cell in cells):
            by_font = is_bold(target) and not any(map(is_bold, cells))

            def is_vector(
                node: Node, target: Node = target, value: Node = value, by_font: bool = by_font
            ) -> bool:
                outside = not value.span[0] <= node.span[0] < value.span[1]
                return node.name.plain == target.name.plain and (
                    is_bold(node) if by_font else outside
                )

            statements = _renamed(statements, target.name.stem, is_vector, "vec")
    fonts: dict[Name, set[bool]] = {}
    for target in (_owner(each.target) for each in assignments(statements)):
        if not any(part.isdecimal() for part in target.name.parts):
            fonts.setdefault(target.name.plain, set()).add(is_bold(target))
    for name in (name for name, bold in fonts.items() if len(bold) > 1):
        statements = _renamed(statements, name.stem, is_bold, "vec")
    return statements


def with_two_epsilons(statements: Statements) -> Statements:
    """If a line defines ε, then ϵ is another name."""

    def curly(node: Node) -> bool:
        return "varepsilon" in node.text or "ε" in node.text

    defined = {
        curly(each.target) for each in assignments(statements) if each.target.value == "epsilon"
    }
    read = {curly(node) for node in reads(statements) if node.value == "epsilon"}
    if len(defined) != 1 or len(read) != 2:
        return statements
    return _renamed(statements, "epsilon", lambda node: curly(node) in defined, "acute")


def with_plain_targets(statements: Sequence[Statement]) -> Statements:
    """Each assignment has one name on its left. One with a condition becomes a ``Conditional``."""
    found: list[Statement] = []
    assigned = {each.target.name.plain.key for each in assignments(statements)}
    for statement in statements:
        if isinstance(statement, Conditional):
            branches = tuple(
                (test, with_plain_targets(inner)) for test, inner in statement.branches
            )
            found.append(replace(statement, branches=branches))
            continue
        for each in map(_solved, _each_target(statement, assigned)):
            if _says_nothing(each):
                continue
            above = found[-1] if found else None
            if not (each.sides and is_function(each.sides[-1], "otherwise")):
                found.append(_as_conditional(each))
                continue
            last = replace(each, sides=each.sides[-1].args)
            if isinstance(above, Conditional) and above.branches[-1][0]:
                found[-1] = replace(above, branches=(*above.branches, (None, (last,))))
            else:
                found.append(last)
    return tuple(found)


def _says_nothing(each: Assignment) -> bool:
    """self.mu = mu, or I = eye(n)."""
    same = [(side.kind, side.value) for side in each.sides] == [("name", each.target.value)]
    return (same and "self." in each.target.text) or each.target.value == "I"


def _each_target(each: Assignment, assigned: set[str]) -> Iterator[Assignment]:
    """w(0) = w(−1) = 0 has two targets, and K = P(t)φ = Pφ/(…) has one."""
    fixed = bool(each.sides) and not names_in(each.sides[-1])
    further = [
        side
        for side in each.sides[:-1]
        if side.kind == "name"
        and (
            fixed
            or _is_first(side)
            or (side.name.plain.key not in assigned and not side.name.index)
        )
    ]
    sides = tuple(side for side in each.sides if side not in further)
    return (replace(each, target=target, sides=sides) for target in (each.target, *further))


def _is_first(name: Node) -> bool:
    return bool(name.name.index) and not name.name.index[0].terms


def _solved(each: Assignment) -> Assignment:
    """P⁻¹(t) = … and φᵀ(t) = … are solved for their name, and x(1) = … renews all of x."""
    target = each.target
    if target.kind == "name":
        return each
    if target.kind in ("inverse", "transpose") or is_function(target, "column"):
        sides = tuple(replace(side.wrapped(target.kind), value=target.value) for side in each.sides)
    elif target.kind == "power" and target.value == 2:
        sides = tuple(side.made("function", side, value="sqrt") for side in each.sides)
    elif target.kind == "picked":
        sides = tuple(side.made("function", target, side, value="put") for side in each.sides)
    elif target.kind == "identity" and each.sides[-1].bare.kind == "identity":
        return replace(each, target=target.named(Name("I")))
    else:
        raise target.error("A line gives one name a value, as in K = P*phi.")
    return _solved(replace(each, target=replace(target.args[0]), sides=sides))


def _as_conditional(each: Assignment) -> Statement:
    """Only cases that leave something open become one. They then keep the value from before."""
    branches: list[tuple[Node | None, Statements]] = []
    value = each.sides[-1].bare if each.sides else each.target
    while is_function(value, "where"):
        test, chosen, value = value.args
        branches.append((test, (replace(each, sides=(chosen,)),)))
    return Conditional(tuple(branches), coded=False) if value.kind == "blank" else each


def with_handovers(statements: Statements) -> Statements:
    """A script that computes P_new from P_old means the one to become the other."""
    targets = {each.target.name: each.target for each in assignments(statements)}
    read = {node.name: node for node in reads(statements) if node.name not in targets}
    for name, target in targets.items():
        is_new = bool(name.parts) and name.parts[-1] in _NEW
        stem = replace(name, parts=name.parts[:-1]) if is_new else name
        olds = [replace(stem, parts=(*stem.parts, word)) for word in _OLD] + [stem] * is_new
        newer = any(replace(stem, parts=(*stem.parts, word)) in targets for word in _NEW)
        if (old := next((read[each] for each in olds if each in read), None)) and (
            is_new or not newer
        ):
            statements = _ending_with(
                statements, Assignment(target.named(old.name), (replace(target),))
            )
    return statements


def _ending_with(statements: Statements, handover: Assignment) -> Statements:
    """If only one branch of the last condition computes the new value, it hands that over."""
    last, new = statements[-1], handover.sides[0].value

    def computes(inner: Sequence[Statement]) -> bool:
        return any(each.target.value == new for each in assignments(inner))

    if isinstance(last, Assignment) or computes(statements[:-1]):
        return (*statements, handover)
    branches = tuple(
        (test, _ending_with(inner, replace(handover)) if computes(inner) else inner)
        for test, inner in last.branches
    )
    return (*statements[:-1], replace(last, branches=branches))


def without_reshapes(statements: Statements) -> Statements:
    """x = x(:) makes a column of the given x. It is no update of a state."""
    targets = [each.target.value for each in assignments(statements)]
    for i, each in enumerate(statements):
        if isinstance(each, Assignment) and each.sides and targets.count(each.target.value) == 1:
            value = each.sides[-1]
            shaping = all(
                n.kind in ("name", "picked", "transpose", "group")
                or is_function(n, "column", "row", "copy")
                for n in value.walk()
            )
            if shaping and value.names() == [each.target.value]:

                def change(node: Node, key: str = each.target.value, value: Node = value) -> Node:
                    return (
                        value.rewritten(replace)
                        if node.kind == "name" and node.value == key
                        else node
                    )

                return (*statements[:i], *without_reshapes(rewritten(statements[i + 1 :], change)))
    return statements


def with_running_sums(statements: Statements, clock: str) -> Statements:
    """A sum over all the samples so far becomes a state."""
    added: list[Statement] = []

    def change(node: Node) -> Node:
        if node.kind != "series":
            return node
        (term,), limits, now = node.args, node.value, Index(0, ((clock, 1),))
        timed = any(
            clock in name.name.letters or name.value in (clock, limits.counter)
            for name in names_in(term)
        )
        if (limits.first, limits.last) != (Index(1), now) or timed:
            raise node.error(
                "A rule cannot hold this sum. Write a sum over the entries as a product, such as "
                "w'*x, and a sum over time as an update, such as s(t) = lambda*s(t-1) + e(t)."
            )
        term = term.rewritten(
            lambda n: n.named(n.name.reindexed({limits.counter: now})) if n.kind == "name" else n
        )
        name = Name("s", parts=("sum" + str(len(added) // 2 or ""),))
        new, old, first = (
            node.named(name.with_part(time, bracketed=True)) for time in (clock, f"{clock}-1", "0")
        )
        added.extend(
            [
                Assignment(first, (node.made("zero"),)),
                Assignment(new, (node.made("sum", old, term),)),
            ]
        )
        return replace(new)

    found = rewritten(statements, change)
    return (*added, *found)


def with_usual_symbols(statements: Statements, constants: Collection[str]) -> Statements:
    """e^{−x} is an exponential and I_P an identity, unless e or I_P has a value of its own."""
    own = {*constants, *(each.target.value for each in assignments(statements))}

    def change(node: Node) -> Node:
        if (
            node.kind == "name"
            and node.name.stem == "I"
            and len(node.name.parts) == 1
            and node.value not in own
        ):
            return (
                node.made("identity", value=node.name.parts[0])
                if node.name.parts[0].isalpha() and not node.name.bracketed
                else node
            )
        if (
            is_function(node, "power")
            and node.args[0].value == "e"
            and ("e" not in own or "e" in node.args[1].names())
            and names_in(node.args[1])
        ):
            return node.made("function", node.args[1], value="exp")
        return node

    return rewritten(statements, change)
