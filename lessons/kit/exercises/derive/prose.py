"""A derivation as it was typed, cut into formulas and the words around them."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from rid_core.symbolic.toolkit import GREEK, CheckedLine, split_lines

from . import layout, remarks, spellings

_SHORT = "an as at be by do if in is it no of on or so to up us we"
_LINKING = "and but define get gives hence let now put set then therefore thus use where with yet"
_ALWAYS_WORDS = frozenset(f"{_SHORT} {_LINKING}".split())
_NOTATION = (
    "inv inverse transpose tr trace det norm grad gradient nabla cov var sum eye zeros dot "
    "hat tilde bar star eps lam lamda lmbda varphi varepsilon"
)
_CALLED_ONLY = frozenset(("inverse", "transpose", "trace", "norm", "gradient", "sum"))
"""These are English too, unless an argument follows."""
_WORD = re.compile(
    r"\b(?:i\.e|e\.g|w\.r\.t|s\.t|[Ee]qs?)\.|(?<![\w\\.^])(?<![_^]\{)[A-Za-z][a-z]+"
    r"(?:[-–][A-Za-z][a-z]{2,}|['’]s\b)*(?![\w\u0300-\u036f])|\b(?:LS|MIL)\b(?![})])"
    r"|(?<![_{])\b(?:[ORW]LS|LQR|BLUE|SPD|KKT|FOC)\b"
)
_TEXT = re.compile(r"\\(?:(?:short)?intertext|text(?:rm|it|bf)?|mbox)\s*\{([^{}]*)\}")
_BREAK = re.compile(
    r"<?==?>|-+>|[⇒⇔⟹⟺∴→←]|\\(?:(?:Long|long)?[Rr]ightarrow|(?:Long)?[Ll]eftrightarrow|implies|iff"
    r"|therefore)\b|(?<!=):(?!=)|(?<!\\)[,;]|(?<!\.)\.(?=\s)"
)
_LAYOUT = r"(?:[\s&$~]|\\q?quad\b|\\[,;:! ])"
_EQUALS = re.compile(rf"{_LAYOUT}*(?::?[=＝≡≜]=?|\\(?:equiv|triangleq)\b){_LAYOUT}*")
_NAMED = re.compile(r"(?:\A|\b(?i:let|define|where|with) )\s*([A-Za-z]+)\s*:?=")
_QUOTING = re.compile(r"\b(?:using|recall|rules?|identity)\b", re.IGNORECASE)
_ASIDE = re.compile(r"(?<=\s)[(\[](?=.*[)\]]\s*\Z)")
_REASON = re.compile(r"(?<!\S)\((?=(?i:because|since|as|using|where)\b)")
_MAPS = re.compile(r"\w ?(?:->|→|\\to\b)")
Role = Literal["comment", "formula", "continuation"]
_PAIRS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


@dataclass(frozen=True)
class Piece:
    number: int
    """Of the line in the box, from 1."""
    text: str
    role: Role
    """A continuation has its first side, and its first equals sign, before its text."""
    aside: bool = False
    """It is a reason in brackets, or a quoted rule. If it cannot be read, it is a comment."""
    beside_a_term: bool = False
    """The words next to it may be a part of the equation, as in "lim x = 0" or "a = b plus c"."""


def pieces(text: str, letters: Collection[str], loss: str) -> list[Piece]:
    """``letters`` are those that the exercise uses, so that a product of them is no word."""
    text = remarks.without_margins(spellings.standard(layout.plain(text)))
    lines = list(split_lines(text))
    named = {name for line in lines for name in _NAMED.findall(line.text)}
    factors = sorted({*letters, *named, *GREEK, *_NOTATION.split()}, key=len, reverse=True)
    product = re.compile(f"(?:{'|'.join(map(re.escape, factors))})+")
    found, end, special = list[Piece](), 0, 0
    for line in lines:
        after_equals = "=" in _code(text[end : line.start])
        if line.number == special or remarks.is_unchecked(line.text):
            found.append(Piece(line.number, line.text, "comment"))
        else:
            found += _pieces_of(line, loss, product, after_equals)
        if remarks.special_case_start(line.text) < len(line.text):
            special = line.number
        end = line.start + len(line.text)
    return list(_with_remarks_continued(found))


def _with_remarks_continued(found: list[Piece]) -> Iterator[Piece]:
    """A second derivative is not checked, so neither are the lines that continue it."""
    unchecked = False
    for piece in found:
        if piece.role == "comment":
            unchecked = unchecked or remarks.is_second_derivative(piece.text)
        unchecked = unchecked and piece.role != "formula"
        yield replace(piece, role="comment") if unchecked else piece


def _code(text: str) -> str:
    return re.sub(r"[%#].*", "", text)


def _pieces_of(
    line: CheckedLine, loss: str, product: re.Pattern[str], after_equals: bool
) -> Iterator[Piece]:
    text = remarks.without_labels(line.text.replace("$", " "))
    text = _TEXT.sub(lambda m: f" {m[1]} " if any(_words(m[1], product)) else m[0], text)
    text = remarks.as_equations(re.sub(r"\\boxed\{(.*)\}\Z", r"\1", text), loss)
    text, aside = _split_aside(text)
    yield from _sentence(line.number, text, product, after_equals)
    for piece in _sentence(line.number, aside, product):
        yield replace(piece, aside=True)


def _split_aside(text: str) -> tuple[str, str]:
    """A bracket with an equation gives a reason, if it ends the line or opens with "because"."""
    depths = _depths(text := text.rstrip())
    for match in _ASIDE.finditer(text):
        start, inside = match.start(), text[match.end() : -1]
        closes_last = depths[start] == 0 and all(depths[match.end() : -1])
        if closes_last and _has_equals(inside) and not re.search(r"sum\s*\Z", text[:start]):
            return text[:start], inside
    for match in _REASON.finditer(text):
        start = match.start()
        if not depths[start] and 0 in depths[match.end() :]:
            end = depths.index(0, match.end())
            if _has_equals(inside := text[match.end() : end - 1]):
                return text[:start] + text[end:], inside
    return text, ""


def _sentence(
    number: int, whole: str, product: re.Pattern[str], after_equals: bool = False
) -> Iterator[Piece]:
    text = whole[: remarks.special_case_start(whole)]
    words = list(_words(text, product))
    # Beside words or an equation, an expression is only mentioned, as in "(1) + (2): a = b".
    mentions = bool(words) or text != whole or _has_equals(text) or bool(_MAPS.search(text))
    start = said = 0
    for end, following in (*_gaps(text, words), (len(text), len(text))):
        part = text[start:end]
        joined = _EQUALS.match(part)
        # In "set the gradient = 0", the left side is a word.
        in_sentence = bool(joined) and any(start == stop for _, stop in words)
        states = _has_equals(part) or not mentions or (after_equals and not start)
        body = _trimmed(part[joined.end() if joined else 0 :])
        if states and not in_sentence and body:
            yield from _comment(number, text[said:start], product)
            goes_on = joined or (after_equals and not start)
            if remarks.is_remark(body):
                yield Piece(number, body, "comment")
            else:
                quoted = bool(_QUOTING.search(text, 0, start))
                role: Role = "continuation" if goes_on else "formula"
                in_words = remarks.has_a_term_in_words(text[:start], part, text[end:])
                yield Piece(number, remarks.without_sign(body), role, quoted, in_words)
            said = end
        start = following
    yield from _comment(number, whole[said:], product)


def _comment(number: int, text: str, product: re.Pattern[str]) -> Iterator[Piece]:
    if any(_words(text, product)):
        yield Piece(number, " ".join(_trimmed(text).lstrip(",;. ").split()), "comment")


def _trimmed(text: str) -> str:
    return re.sub(rf"\A{_LAYOUT}+|(?<![\s&$~]){_LAYOUT}+\Z", "", text)


def _has_equals(text: str) -> bool:
    """Outside brackets, so the counter of a sum does not count."""
    depths = _depths(text)
    return any(depths[m.start()] <= 0 for m in re.finditer(r"[=＝≡≜]|\\equiv|\\triangleq", text))


def _depths(text: str) -> list[int]:
    """How many brackets are open before each character."""
    found = [0]
    for character in text:
        found.append(found[-1] + _PAIRS.get(character, 0))
    return found


def _words(text: str, product: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    """A word that an operator touches is left to the parser, because it may be a mistyped name."""
    for match in _WORD.finditer(text):
        word, before, after = match[0], text[: match.start()], text[match.end() :]
        if word.lower() in _ALWAYS_WORDS and not (product.fullmatch(word) and word[0].isupper()):
            is_term = product.fullmatch(word) and re.search(r"[-−=+*]\s*\Z", before[-20:])
            is_word = not is_term and not re.match(r"['^*]", after)
        elif re.search(r"[=+*/]\s*\Z|\\[A-Za-z]+\{\Z", before[-20:]) or re.match(
            r"[(\[{^']|\s*[*+/]", after
        ):
            is_word = False
        elif word.lower() in _CALLED_ONLY:
            is_word = not re.match(r"\s*\(.*[,=]", after)
        else:
            is_word = len(word) > 2 and not product.fullmatch(word.replace("-", ""))
            is_word = is_word and word.lower() not in ("var", "cov")
            is_word = is_word or word.lower() in _ALWAYS_WORDS - set(_SHORT.split())
            is_word = is_word or word.isupper()
        if is_word:
            yield match.span()


def _gaps(text: str, words: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """What stands between formulas: words, brackets that hold words, arrows and punctuation."""
    depths = _depths(text)
    found = [match.span() for match in _BREAK.finditer(text) if depths[match.start()] <= 0]
    for start, end in words:
        while start and depths[start] > 0:
            start -= 1
        while end < len(text) and depths[end] > 0:
            end += 1
        found.append((start, end))
    reached = 0
    for start, end in sorted(found):
        if end > reached:
            yield max(start, reached), end
            reached = end
