"""Text to a flat list of items, with one form for each character that has several."""

import re
import unicodedata
from collections.abc import Iterator

from ..names import GLYPHS
from .items import Gap, Item, Source

_SIGNS = {
    "-": "−–—‐‑﹣",
    "'": "’‘′ʼ´`",
    "·": "⋅∙•×",
    "*": "∗",
    "/": "÷∕⁄",
    "=": "≜≡≔≝",
    "|": "∣",
    "‖": "∥",
    "<": "⟨〈",
    ">": "⟩〉",
    "\\": "∖",
    "{": "〖",
    "}": "〗",
}
_STANDARD = {other: sign for sign, others in _SIGNS.items() for other in others}
_MARKS = {"\u0302": "hat", "ˆ": "hat", "\u0303": "tilde", "˜": "tilde", "\u0307": "dot"}
_MARKS |= dict.fromkeys("\u0304\u0305¯", "bar")
_COMMANDS = {"∑": "sum", "∇": "nabla", "∂": "partial", "∞": "infty", "⊤": "top", "⊺": "top"}
_COMMANDS |= {"†": "dagger", "⋆": "star"}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᴴᴺⁿᵏᵗⁱʲ", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"
_EXPONENT = re.compile(r"\(.*?\)|-?[0-9]+(?![a-z])|-?[TH]|-?[0-9]*[a-zN](?:[-+][0-9a-zN]+)*|.")
COMMENT = r"(?<![0-9\\*])%(?!\*%)[^\r\n]*|(?<!\\)\#[^\r\n]*"
_LEXEME = re.compile(
    rf"""(?P<blank>{COMMENT}|(?:\.\.\.|\\)[ \t]*(?:\r\n?|\n)|^[ \t]*(?:>>>?|assert\b)
        |[^\S\r\n]+|[$\u200b\u2060-\u2062\ufeff\ufe0f▒])
    |(?P<line>[\r\n])
    |(?P<command>\\(?:[A-Za-z]+|[^A-Za-z]))
    |(?P<word>[A-Za-z]+)
    |(?P<number>(?<=[A-Za-z_])[0-9]+(?!\.[0-9])
        |(?:[0-9]+(?:\.[0-9]+|\.(?![*/^'\\.A-Za-z]))?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<raised>[{_RAISED}]+)
    |(?P<lowered>[{_LOWERED}]+(?:\|[{_LOWERED}]+)?)
    |(?P<sign>%\*%|\*\*|:?==?|\|\||\.\.\.?|\.[*/^']|[-+*/@]=|[<>!~]=|=>|.)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_LONG_SIGNS = {"==": "=", ":=": "=", "||": "‖", ".'": "'", "./": "/", "%*%": "*"}


def scan(source: Source) -> list[Item]:
    items: list[Item] = []
    gap = Gap.NONE
    for match in _LEXEME.finditer("".join(map(_standard, source.text))):
        if match.lastgroup in ("blank", "line"):
            if match[0] not in "$\u200b\u2060\u2061\ufeff\ufe0f":
                gap = max(gap, Gap.LINE if match.lastgroup == "line" else Gap.SPACE)
            continue
        first, *rest = _items(match.lastgroup or "", match[0], *match.span())
        first.gap, first.font, gap = gap, _font(source.text[match.start()]), Gap.NONE
        items += [first, *rest]
    return items


def _font(character: str) -> str:
    """The LaTeX font that a styled letter stands for."""
    style = "" if character.isascii() else unicodedata.name(character, "")
    fonts = {"DOUBLE-STRUCK": "mathbb", "SCRIPT CAPITAL": "mathcal", "BOLD": "mathbf"}
    return next((font for word, font in fonts.items() if word in style), "")


def _standard(character: str) -> str:
    """One character for one, so that places in the text stay as they are."""
    if character.isascii():
        return character
    tag = unicodedata.decomposition(character).partition(" ")[0]
    styled = tag in ("<font>", "<wide>", "<compat>") or character in "Ω;"
    if styled and character not in _MARKS and character not in _STANDARD:
        plain = unicodedata.normalize("NFKC", character)
        # A bold 1 is a column of ones, and ℝ is a set.
        if len(plain) == 1 and character not in "𝟏𝟙ℝℂ":
            character = plain
    return _STANDARD.get(character, character)


def _items(kind: str, text: str, start: int, end: int) -> Iterator[Item]:
    if kind == "command":
        yield Item(kind, text[1:], start, end)
    elif kind == "raised":
        for piece in _EXPONENT.finditer(_levelled(text)):
            yield from _script("^", piece[0], start + piece.start())
    elif kind == "lowered":
        yield from _script("_", _levelled(text).removeprefix("(").removesuffix(")"), start, end)
    elif kind != "sign":
        yield Item(kind, text, start, end)
    elif text in _COMMANDS:
        yield Item("command", _COMMANDS[text], start, end)
    elif text in _MARKS:
        yield Item("accent", _MARKS[text], start, end)
    elif text == "″":
        yield from (Item("sign", "'", start, end) for _ in range(2))
    elif unicodedata.decomposition(text[0]).startswith("<fraction>"):
        yield Item("number", _levelled(text).replace("⁄", "/"), start, end)
    else:
        yield from _letter(text, start, end) or [
            Item(kind, _LONG_SIGNS.get(text, text), start, end)
        ]


def _levelled(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def _letter(character: str, start: int, end: int) -> list[Item]:
    """A Greek letter, or a letter that carries its accent: ŷ."""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not (letter in GLYPHS or (letter.isascii() and letter.isalpha())) or set(marks) - set(
        _MARKS
    ):
        return []
    word = Item("word", GLYPHS.get(letter, letter), start, end)
    return [word, *(Item("accent", _MARKS[mark], start, end) for mark in marks)]


def _script(sign: str, text: str, start: int, end: int = 0) -> Iterator[Item]:
    """Small characters become what LaTeX would have: a sign, and braces around the rest."""
    end = end or start + len(text)
    yield Item("sign", sign, start, start + 1)
    yield Item("sign", "{", start, start + 1)
    for part in re.finditer(r"[0-9]+|[A-Za-z]+|.", text):
        kind = "number" if part[0].isdigit() else "word" if part[0].isalpha() else "sign"
        yield Item(kind, part[0], start + part.start(), start + part.end())
    yield Item("sign", "}", end - 1, end)
