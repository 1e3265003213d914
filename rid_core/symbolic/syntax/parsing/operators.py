"""Operands and operators to a tree, through the grammar in notation.lark."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedToken
from lark.visitors import Transformer_NonRecursive, VisitError, v_args

from ..questions import Reading
from ..tree import Equation, Kind, Node
from .items import Item, Source, at
from .refusals import refusal

_TOKENS = {"=": "EQUALS", "+": "PLUS", "-": "MINUS", "/": "SLASH", "\\": "BACKSLASH"}
_TOKENS |= dict.fromkeys(["*", "·", "@", ".*"], "TIMES")


@cache
def _grammar() -> Lark:
    return Lark.open("notation.lark", rel_to=__file__, parser="lalr", lexer="basic")


def sides(
    items: list[Item],
    operands: Sequence[Node | None],
    mark: Callable[[Node, Item], Node],
    source: Source,
) -> Equation:
    """``operands`` has a tree for each item that is one, and ``mark`` applies a postfix item."""
    parser = _grammar().parse_interactive()
    try:
        for i, item in enumerate(items):
            kind = (
                "OPERAND"
                if operands[i]
                else "MARK"
                if item.kind == "postfix"
                else _TOKENS.get(item.text)
            )
            if kind is None:
                raise refusal(item, items, source)
            if _is_lost_inverse(items, i, source):
                place = item.start, items[i + 1].end
                raise source.ask(
                    place, Reading("an inverse", "⁻¹"), Reading("a difference", " − 1*")
                )
            if i and item.kind == items[i - 1].kind == "number":
                message = "Two numbers stand side by side. Put an operator between them."
                raise source.error(message, item)
            parser.feed_token(token := Token(kind, str(i)))
        return _Builder(items, operands, mark, source).transform(parser.feed_eof(token))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            message = f"The formula stops after {source[item]}. Add what should follow it."
        else:
            message = f"{source[item]} cannot stand here. A name, a number or a bracket is missing."
        raise source.error(message, item) from None
    except VisitError as error:
        raise error.orig_exc from None


def _is_lost_inverse(items: list[Item], i: int, source: Source) -> bool:
    """A paste from a PDF turns A⁻¹B into A−1B."""
    minus, one, factor = (at(items, i + step) for step in range(3))
    run_together = all(item.touches for item in (minus, one, factor)) and factor.starts_operand
    return at(items, i - 1).ends_operand and source[minus] + one.text == "−1" and run_together


def spanning(kind: Kind, args: Sequence[Node], *others: Item, value: Any = None) -> Node:
    spans = [arg.span for arg in args] + [item.span for item in others]
    extent = min(start for start, _ in spans), max(end for _, end in spans)
    return Node(kind, tuple(args), extent, args[0].source, value)


def product(left: Node, sign: str, right: Node) -> Node:
    factors, signs = (left.args, left.value) if left.kind == "product" else ((left,), ())
    return spanning("product", (*factors, right), value=(*signs, sign))


@v_args(inline=True)
class _Builder(Transformer_NonRecursive[Token, Equation]):
    """One method for each alias in the grammar. A token is the place of its item."""

    def __init__(
        self,
        items: list[Item],
        operands: Sequence[Node | None],
        mark: Callable[[Node, Item], Node],
        source: Source,
    ) -> None:
        super().__init__(visit_tokens=False)
        self._items, self._operands, self._mark, self._source = items, operands, mark, source

    def start(self, *parts: Node) -> Equation:
        return parts[::2]

    def operand(self, token: Token) -> Node | None:
        return self._operands[int(token)]

    def mark(self, node: Node, token: Token) -> Node:
        return self._mark(node, self._items[int(token)])

    def add(self, left: Node, _sign: Token, right: Node) -> Node:
        return spanning("sum", (*(left.args if left.kind == "sum" else [left]), right))

    def subtract(self, left: Node, sign: Token, right: Node) -> Node:
        return self.add(left, sign, self.negate(sign, right))

    def negate(self, sign: Token, node: Node) -> Node:
        return spanning("negative", (node,), self._items[int(sign)])

    def positive(self, _sign: Token, node: Node) -> Node:
        return node

    def juxtapose(self, left: Node, right: Node) -> Node:
        """The sign "/" marks the b of 1/2b, which some would put under the line."""
        slash = left.kind == "quotient" and left.span[1] == left.args[1].span[1] == right.span[0]
        return product(left, "/" if slash else " ", right)

    def multiply(self, left: Node, token: Token, right: Node) -> Node:
        sign = self._items[int(token)].text
        return product(left, ".*" if sign == "*" and self._source.numpy else sign, right)

    def divide(self, left: Node, _sign: Token, right: Node) -> Node:
        return spanning("quotient", (left, right))

    def solve(self, left: Node, _sign: Token, right: Node) -> Node:
        return product(left.wrapped("inverse"), "\\", right)
