"""Cases, logic and comparisons, which bind more loosely than any arithmetic."""

from collections.abc import Callable
from functools import reduce
from itertools import pairwise

from ...tree import Node
from ..items import Gap, Item, Source, at, cut
from ..operators import spanning
from .signs import COMPARISONS

Build = Callable[[list[Item]], Node]
_CASE_WORDS = ("if", "then", "else", "otherwise")
_EXAMPLE = "Write cases as in a = 1 if abs(e) > d, 0 otherwise."


def conditional(items: list[Item], build: Build, source: Source) -> Node | None:
    """The tree, if the items hold more than arithmetic. ``build`` makes that of a part."""
    if any(item.is_sign(*_CASE_WORDS) for item in items):
        return cases(items, build, source)

    def operands(*signs: str) -> list[Node]:
        parts = cut(items, *signs)
        if not all(parts):
            sign = next(item for item in items if item.is_sign(*signs))
            raise source.error(f"{source[sign]} needs a value on both its sides.", sign)
        return list(map(build, parts))

    for word in ("or", "and"):
        if any(item.is_sign(word) for item in items):
            return _joined(word, operands(word))
    if items[0].is_sign("not") and items[1:]:
        return spanning("function", [build(items[1:])], items[0], value="not")
    if signs := [item.text for item in items if item.is_sign(*COMPARISONS)]:
        pairs = zip(signs, pairwise(operands(*COMPARISONS)), strict=True)
        tests = [spanning("function", pair, value=COMPARISONS[sign]) for sign, pair in pairs]
        return _joined("and", tests)
    if modulo := next((item for item in items if item.is_sign("mod", "floored")), None):
        right = items[items.index(modulo) + 1 :]
        if any(item.is_sign("+", "-") for item in items) or any(i.kind == "sign" for i in right):
            raise source.error("Put brackets around this division and its two numbers.", modulo)
        return _joined(modulo.text, operands(modulo.text))
    return None


def _joined(function: str, operands: list[Node]) -> Node:
    return reduce(lambda a, b: spanning("function", [a, b], value=function), operands)


def cases(items: list[Item], build: Build, source: Source) -> Node:
    """Values and their conditions take turns. A last value with no condition is for all else.

    If there is none, a blank stands in its place. "b otherwise" alone is the function "otherwise".
    """
    clauses = _clauses(items)
    if not clauses:
        raise source.error(f"These cases are empty. {_EXAMPLE}", at(items, 0))
    if clauses[0][0] == "if":  # if c then a else b
        for i in range(0, len(clauses) - 1, 2):
            clauses[i], clauses[i + 1] = clauses[i + 1], clauses[i]
    for i, (word, clause) in enumerate(clauses):
        tests = word == "if" or any(item.is_sign(*COMPARISONS) for item in clause)
        if tests != bool(i % 2):
            wanted = "a condition" if i % 2 else "a value"
            place = clause[0].start, clause[-1].end
            raise source.error(f"This should be {wanted}. {_EXAMPLE}", place)
    nodes = [build(clause) for _, clause in clauses]
    if len(nodes) == 1:
        return spanning("function", nodes, items[-1], value="otherwise")
    found = nodes.pop() if len(nodes) % 2 else nodes[-1].made("blank")
    while nodes:
        test, value = nodes.pop(), nodes.pop()
        found = spanning("function", [test, value, found], value="where")
    return found


def _clauses(items: list[Item]) -> list[tuple[str, list[Item]]]:
    """Each with the keyword before it, if it has one."""
    found: list[tuple[str, list[Item]]] = [("", [])]
    for i, item in enumerate(items):
        before, (word, clause) = at(items, i - 1), found[-1]
        signed = item.is_sign("-") and at(items, i + 1).touches
        if item.is_sign(*_CASE_WORDS, ",", ";", "&", "\\\\", "."):
            found.append((item.text if item.text in _CASE_WORDS or clause else word, []))
        elif item.gap >= Gap.WIDE and before.ends_operand and (item.starts_operand or signed):
            found.append(("", [item]))
        else:
            clause.append(item)
    return [(word, clause) for word, clause in found if clause]
