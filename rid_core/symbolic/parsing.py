"""Text to tree, through the grammar in notation.lark. No text is ever run as code."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.visitors import Transformer_NonRecursive, VisitError, v_args

from ..errors import InputError
from .limits import MAX_DIGITS, MAX_LENGTH, MAX_POWER
from .names import canonical
from .tokens import MINUS_SIGNS, resolve, span
from .tree import Equation, Kind, Node

_CLOSERS = {"CLOSE": ")", "RIGHT": "]", "END": "}"}
_OPENERS = {"OPEN": "CLOSE", "LEFT": "RIGHT", "BEGIN": "END"}


@cache
def _grammar() -> Lark:
    return Lark.open("notation.lark", rel_to=__file__, parser="lalr", lexer="basic")


def parse(text: str, known: Collection[str] = (), *, guess: bool = False) -> Equation:
    """The sides of a formula. A run of letters is split if all its pieces are ``known`` names,
    and with ``guess`` also if it merely looks like a product."""
    if not isinstance(text, str):
        raise InputError(f"A formula must be text, not {type(text).__name__}.")
    if len(text) > MAX_LENGTH:
        message = f"The formula has {len(text)} characters, and the limit is {MAX_LENGTH}."
        raise InputError(message, text=text, span=(MAX_LENGTH, len(text)))
    try:
        return _Builder(text).transform(_syntax_tree(text, _tokens(text, known, guess)))
    except VisitError as error:
        raise error.orig_exc from None


def parse_name(text: str) -> str | None:
    """The standard spelling of text that is one name and nothing else."""
    try:
        raw = list(_grammar().lex(text[:MAX_LENGTH]))
    except UnexpectedCharacters:
        return None
    if [token.type for token in raw] not in (["NAME"], ["NAME", "TIME"]):
        return None
    return canonical(raw[0]) + "".join(token.translate(MINUS_SIGNS) for token in raw[1:])


def _tokens(text: str, known: Collection[str], guess: bool) -> list[Token]:
    try:
        tokens = resolve(_grammar().lex(text), text, known, guess)
    except UnexpectedCharacters as error:
        at = error.pos_in_stream or 0
        if text[at] in "^*":
            message = "A power must be a whole number, as in A^2 or A^-1. For a transpose, use A'."
        else:
            message = f"The character {text[at]!r} is not part of the notation. Remove it."
        raise InputError(message, text=text, span=(at, at + 1)) from None
    if not tokens:
        raise InputError("The formula is empty. Type one, such as (A*B)' = B'*A'.", text=text)
    _match_brackets(text, tokens)
    return tokens


def _match_brackets(text: str, tokens: list[Token]) -> None:
    open_now: list[Token] = []
    for token in tokens:
        if token.type in _OPENERS:
            open_now.append(token)
        elif token.type in _CLOSERS:
            if not open_now:
                message = f"This {token} closes nothing. Remove it, or open a bracket before it."
                raise InputError(message, text=text, span=span(token))
            if (wanted := _OPENERS[open_now.pop().type]) != token.type:
                message = f"This {token} should be {_CLOSERS[wanted]}, to match its bracket."
                raise InputError(message, text=text, span=span(token))
    if open_now:
        last = open_now[-1]
        message = f"This {last} is never closed. Add {_CLOSERS[_OPENERS[last.type]]}."
        raise InputError(message, text=text, span=span(last))


def _syntax_tree(text: str, tokens: list[Token]) -> Tree[Token]:
    parser = _grammar().parse_interactive()
    try:
        for token in tokens:
            parser.feed_token(token)
        return parser.feed_eof(token)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            message = f"The formula stops after {token}. Add what should follow it."
        elif token.type in ("_COMMA", "_SEMICOLON"):
            message = f"A {token} belongs between the blocks of a matrix. For decimals use a point."
        else:
            message = f"{token} cannot stand here. A name, a number or a bracket is missing."
        raise InputError(message, text=text, span=span(token)) from None


@v_args(inline=True)
class _Builder(Transformer_NonRecursive[Token, Equation]):
    """One method for each alias in the grammar."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def _node(
        self, kind: Kind, args: tuple[Node, ...], *parts: Node | Token, value: Any = None
    ) -> Node:
        spans = [part.span if isinstance(part, Node) else span(part) for part in (*args, *parts)]
        extent = min(start for start, _ in spans), max(end for _, end in spans)
        return Node(kind, args, extent, self._text, value)

    def _chain(self, kind: Kind, left: Node, right: Node) -> Node:
        return self._node(kind, (*(left.args if left.kind == kind else [left]), right))

    def start(self, *sides: Node) -> Equation:
        return sides

    def add(self, left: Node, _sign: Token, right: Node) -> Node:
        return self._chain("sum", left, right)

    def subtract(self, left: Node, sign: Token, right: Node) -> Node:
        return self._chain("sum", left, self.negate(sign, right))

    def negate(self, sign: Token, node: Node) -> Node:
        return self._node("negative", (node,), sign)

    def positive(self, _sign: Token, node: Node) -> Node:
        return node

    def multiply(self, left: Node, right: Node) -> Node:
        return self._chain("product", left, right)

    def divide(self, left: Node, right: Node) -> Node:
        return self._node("quotient", (left, right))

    def fraction(self, *parts: Any) -> Node:
        return self._node("quotient", (parts[2], parts[5]), *parts)

    def transpose(self, node: Node, mark: Token) -> Node:
        return self._node("transpose", (node,), mark)

    def inverse_transpose(self, node: Node, mark: Token) -> Node:
        return self.transpose(self._node("inverse", (node,), mark), mark)

    def power(self, node: Node, mark: Token) -> Node:
        digits = re.sub(r"[^-0-9]", "", unicodedata.normalize("NFKC", mark).translate(MINUS_SIGNS))
        exponent = int(digits)
        result = self._node("inverse" if exponent == -1 else "power", (node,), mark, value=exponent)
        if abs(exponent) > MAX_POWER:
            raise result.error(f"Powers go up to {MAX_POWER}. Use a smaller one.")
        if node.kind == "power":
            raise result.error("A power of a power can be read in two ways. Add brackets.")
        return result

    def name(self, token: Token) -> Node:
        if re.fullmatch(r"I(_[a-z])?", token):
            return self._node("identity", (), token)
        return self._node("name", (), token, value=str(token))

    def number(self, token: Token) -> Node:
        if token == "½":
            one, two = (self._node("number", (), token, value=digit) for digit in "12")
            return self.divide(one, two)
        node = self._node("number", (), token, value=str(token).lower())
        digits, _, exponent = node.value.partition("e")
        if len(digits) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
            raise node.error(f"A number can have {MAX_DIGITS} digits. Use a shorter one.")
        return self._node("zero", (), token) if token == "0" else node

    def group(self, opening: Token, node: Node, closing: Token) -> Node:
        return self._node("group", (node,), opening, closing)

    def call(self, function: Token, _opening: Token, node: Node, closing: Token) -> Node:
        kind: Kind = "transpose" if function == "transpose" else "inverse"
        return self._node(kind, (node,), function, closing)

    def row(self, *cells: Node) -> tuple[Node, ...]:
        return cells

    def block(self, *parts: Any) -> Node:
        opening, *rows, closing = parts
        if len(rows) == 1 and all(map(_is_bracketed_row, rows[0])):
            rows = [cell.args for cell in rows[0]]
        cells = tuple(cell for row in rows for cell in row)
        kind: Kind = "block" if len(cells) > 1 else "group"
        node = self._node(kind, cells, opening, closing, value=len(rows[0]))
        if any(len(row) != len(rows[0]) for row in rows):
            raise node.error("Every row of a block matrix needs the same number of blocks.")
        return node


def _is_bracketed_row(node: Node) -> bool:
    return node.kind in ("block", "group") and node.value == len(node.args)
