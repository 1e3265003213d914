"""Cuts a formula into numbers, symbols with their times, functions, signs and brackets."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from rid_core import InputError

from . import names, printing
from .names import Vocabulary
from .terms import Sum, Symbol

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2}(?![0-9]))?")
_TIME = r"\s*(?P<time>[A-Za-z])\s*(?P<shift>(?:[-+]\s*[0-9]{1,4}\s*)*)"
_INDICES = [
    re.compile(names.RAISED + index)
    for index in (
        rf"\s*_?\({_TIME}\)",
        rf"\s*\[{_TIME}\]",
        rf"(?:_?\{{|,){_TIME}\}}",
        r"_(?P<time>[A-Za-z])(?P<shift>)(?![-+][0-9]+(?![\w.*]))",
    )
]
_CLOSES = {"(": ")", "[": "]", "{": "}", "|": "|"}
_DEEPEST = 12


@dataclass(frozen=True)
class Token:
    kind: Literal["value", "function", "sign", "open", "close"]
    text: str
    value: Sum | None = None
    spaced: bool = False
    """A space stands before it."""
    depth: int = 0
    """The number of brackets around it. A bracket does not count itself."""

    @property
    def starts_factor(self) -> bool:
        return self.kind in ("value", "function", "open")

    @property
    def ends_factor(self) -> bool:
        return self.kind in ("value", "close")


def tokens(text: str, vocabulary: Vocabulary) -> list[Token]:
    """Of text in the plain spelling. Its brackets are known to match."""
    found: list[Token] = []
    opened: list[str] = []
    at = 0
    while at < len(text):
        letter, spaced = text[at], text[at - 1 : at].isspace()
        if letter.isspace():
            at += 1
            continue
        closes_bar = letter == "|" and opened[-1:] == ["|"] and found[-1].ends_factor
        if letter in ")]}" or closes_bar:
            if not opened:
                raise InputError(f"The bracket {letter} has no matching bracket before it.")
            if _CLOSES[last := opened.pop()] != letter:
                raise InputError(f"The bracket {last} is not closed before the bracket {letter}.")
            new, at = [Token("close", letter)], at + 1
        elif letter in _CLOSES:
            new, at = [Token("open", letter)], at + 1
        elif letter in "+-*/^,;=":
            new, at = [Token("sign", letter)], at + 1
        elif found and _is_times_sign(text, at, found[-1], vocabulary):
            new, at = [Token("sign", "*")], at + 1
        else:
            new, at = _word(text, at, vocabulary)
        new[0] = replace(new[0], spaced=spaced)
        found += [replace(token, depth=len(opened)) for token in new]
        if new[0].kind == "open":
            opened.append(letter)
        if len(opened) > _DEEPEST:
            raise InputError("There are too many brackets inside one another.")
    if opened:
        raise InputError(f"The bracket {opened[-1]} is not closed.")
    return found


def _is_times_sign(text: str, at: int, before: Token, vocabulary: Vocabulary) -> bool:
    """The x of 0.2 x y(t-1), if the model has no x. The x of [1 x y(t-1)] would be an entry."""
    if text[at] != "x" or any(name[0] in "xX" for name in vocabulary.roles):
        return False
    after = text[at + 1 :].lstrip()
    return before.ends_factor and before.text != "1" and bool(vocabulary.match(after, 0))


def _word(text: str, at: int, vocabulary: Vocabulary) -> tuple[list[Token], int]:
    if re.match(r"\.\.\.|[lcv]?dots|[⋮⋯]", text[at:]):
        raise InputError("Write every entry, with no dots.")
    if re.match(r"_?(?:wide)?hat(?![a-z])|[\u0302âĉêŝûŷ]", text[at:]):
        raise InputError("Write the names as they are in the model, with no hat.")
    if number := _NUMBER.match(text, at):
        return [Token("value", number[0], Sum.of(Fraction(number[0])))], number.end()
    name, end = _name(text, at, vocabulary)
    if (function := names.FUNCTION.match(text, at)) and function.end() > end:
        written = function[0].lower()
        return [Token("function", names.ALIASES.get(written, written))], function.end()
    role = vocabulary.roles.get(name)
    if role in ("signal", "noise") and (index := _index(text, end, vocabulary)):
        shift = sum(map(int, re.findall(r"[-+]\d+", "".join(index["shift"].split()))))
        if shift and not vocabulary.time:
            raise InputError(f"This model has no earlier or later values. Write {name} alone.")
        signal = [_symbol(Symbol(name, role, shift))]
        if power := (index["power"] or "").strip("{}()"):
            signal += [Token("sign", "^"), Token("value", power, Sum.of(int(power)))]
        return signal, index.end()
    if (text.startswith("e^", at) and role != "unknown") or (
        text.startswith("E^", at) and name != "E"
    ):
        return [Token("function", "e^")], at + 2
    if role in ("signal", "noise"):
        if name not in vocabulary.untimed or re.match(r"_|[(\[][^)\]]*\d[)\]]", text[end:]):
            time = vocabulary.time or "t"
            raise InputError(
                f"Write the time of {name} in brackets, with a whole number of samples, "
                f"as in {name}({time}) or {name}({time}-1)."
            )
    elif role == "unknown" and _index(text, end, vocabulary):
        raise InputError(f"Write the unknown {name} with no time. For a product, type *.")
    if role and not text.startswith("_", end):
        return [_symbol(Symbol(name, role))], end
    return [_symbol(_undeclared(text, at, vocabulary))], at + 1


def _name(text: str, at: int, vocabulary: Vocabulary) -> tuple[str, int]:
    """A name of the model and its end. The name is empty if none starts here."""
    name, end = vocabulary.match_loosely(text, at) or ("", at)
    written = text[at:end]
    if written == name:
        return name, end
    if written == vocabulary.time or (written in ("e", "q", "z") and text.startswith("^", end)):
        return "", at
    if vocabulary.time and written in ("t", "k", "n") and not _index(text, end, vocabulary):
        raise InputError(f"Write {name} with a capital letter, or {vocabulary.time} for the time.")
    return name, end


def _index(text: str, at: int, vocabulary: Vocabulary) -> re.Match[str] | None:
    found = next(filter(None, (index.match(text, at) for index in _INDICES)), None)
    if not found:
        return None
    time = found["time"] if found["time"] in vocabulary.roles else found["time"].lower()
    return found if time in names.USUAL_TIMES + vocabulary.time else None


def _undeclared(text: str, at: int, vocabulary: Vocabulary) -> Symbol:
    """A student may use π, the shift operator, and the letter for time in their own book."""
    word = names.NAME.match(text, at)
    if not word:
        raise InputError(f"The sign {text[at]!r} cannot be read here.")
    if word[0] == "π":
        return Symbol("π", "constant")
    if vocabulary.time and word[0] in ("t", "k", "n"):
        return Symbol(vocabulary.time, "time")
    if vocabulary.time and re.match(r"[qz]\^", text[at:]):
        return Symbol(text[at], "operator")
    unknowns = printing.listed(vocabulary.having("unknown"))
    if word[1] == "θ":
        raise InputError(
            f"Which unknown do you mean by {word[0]}? Use the names in the model: {unknowns}."
        )
    known = printing.listed([*vocabulary.having("signal"), *vocabulary.having("constant")])
    raise InputError(
        f"The name {word[0][:20]} is not in this model. It has {known}, and we estimate {unknowns}."
    )


def _symbol(symbol: Symbol) -> Token:
    return Token("value", symbol.name, Sum.of(symbol))
