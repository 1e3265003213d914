"""Read names as a mathematician would: BCD is a product, and P⁻¹(t) is the inverse of P(t)."""

import re
from collections.abc import Collection, Iterable

from lark import Token

from ..errors import InputError
from . import names

MINUS_SIGNS = str.maketrans("−–", "--", " ")
_POSTFIX = ("POWER", "TRANSPOSE", "INVERSE_TRANSPOSE")
_UNSUPPORTED = re.compile(
    "det|tr|trace|sqrt|exp|log|ln|sin|cos|tan|norm|rank|diag|pinv|sum|abs|eye|kron|vec|begin"
)
_TIME_PARTS = {"(": "OPEN", ")": "CLOSE", "+": "PLUS", "-": "MINUS"}


def _token(kind: str, value: str, start: int, end: int) -> Token:
    return Token(kind, value, start_pos=start, end_pos=end)


def span(token: Token) -> tuple[int, int]:
    return token.start_pos or 0, token.end_pos or 0


def resolve(tokens: Iterable[Token], text: str, known: Collection[str], guess: bool) -> list[Token]:
    """Give each name its standard spelling and time index, and split products such as ``AB``."""
    untimed = {name.partition("(")[0] for name in known}
    result: list[Token] = []
    for token in tokens:
        if token.type == "NAME":
            result += _factors(token, text, untimed, guess)
        elif token.type == "TIME":
            _attach_time(token, result)
        elif token.type == "NUMBER" and result and result[-1].type == "NUMBER":
            message = "Two numbers stand side by side. Put an operator between them."
            raise InputError(message, text=text, span=span(token))
        else:
            result.append(token)
    return result


def _factors(token: Token, text: str, known: set[str], guess: bool) -> list[Token]:
    start, end = span(token)
    name = names.canonical(token)
    stem = names.stem(name)
    whole = [_token("NAME", name, start, end)]
    if name in known or stem in names.GREEK or len(stem) == 1:
        return whole
    if stem == "inv":
        raise InputError("inv needs round brackets, as in inv(A).", text=text, span=(start, end))
    if _UNSUPPORTED.fullmatch(stem) or token.startswith("\\"):
        message = (
            f"{token} is not part of the notation, which has sums, products, inverses, "
            "transposes, whole powers and blocks [[A, B], [C, D]]."
        )
        raise InputError(message, text=text, span=(start, end))
    pieces = names.pieces(stem)
    factors = [*pieces[:-1], pieces[-1] + name[len(stem) :]]
    greek = sum(len(piece) > 2 for piece in pieces)
    likely = stem.isupper() or len(pieces) == 2 or (greek and len(pieces) - greek <= 2)
    if not ((guess and likely) or all(factor in known or factor == "I" for factor in factors)):
        return whole
    result = []
    for piece, factor in zip(pieces[:-1], factors, strict=False):
        result.append(_token("NAME", factor, start, start + len(piece)))
        start += len(piece)
    return [*result, _token("NAME", factors[-1], start, end)]


def _attach_time(token: Token, result: list[Token]) -> None:
    start, end = span(token)
    index = token.translate(MINUS_SIGNS)
    owner = len(result) - 1
    while owner >= 0 and result[owner].type in _POSTFIX:
        owner -= 1
    touching = owner >= 0 and result[-1].end_pos == start
    name = result[owner] if touching and result[owner].type == "NAME" else None
    if name and name not in (index[1], "I") and "(" not in name:
        result[owner] = _token("NAME", name + index, span(name)[0], end)
        return
    # Not an index after all, as in t(t − 1) or 1/(t + 1).
    for part in re.finditer(r"[0-9]+|\S", token):
        value = part[0].translate(MINUS_SIGNS)
        kind = _TIME_PARTS.get(value, "NUMBER" if value.isdigit() else "NAME")
        result.append(_token(kind, value, start + part.start(), start + part.end()))
