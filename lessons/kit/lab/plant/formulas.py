"""The parser for a formula in s, or in q or z."""

import math
import re
from typing import NamedTuple

import numpy as np

from .plants import PlantError
from .ratios import Ratio
from .spelling import NUMBER, with_points

_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|exp|sqrt|frac|pi|[sqze](?![a-df-rt-y_])|\\?[^\W\d]\w*|\S"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ENDS = ("", *_CLOSING.values())
_SIGNS = ("+", "-")
_DEEPEST = 30


class _Token(NamedTuple):
    text: str
    start: int
    is_number: bool = False


def read_formula(text: str, letters: str, field: str) -> Ratio:
    """``text`` is standard. ``letters`` is "s", "qz" or none. An offer rewrites the ``field``."""
    with np.errstate(all="ignore"):
        return _Parser(with_points(text), letters, field).whole()


def read_constant(text: str) -> float | None:
    try:
        return read_formula(text, "", "").value
    except PlantError:
        return None


class _Parser:
    def __init__(self, text: str, letters: str, field: str) -> None:
        self.text, self.letters, self.field = text, tuple(letters), field
        found = (_Token(m[0], m.start(), bool(m["number"])) for m in _TOKEN.finditer(text))
        self.tokens = [*found, _Token("", len(text))]
        self.at = self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self, *texts: str) -> str:
        found = self.next.text if self.next.text in texts else ""
        self.at += bool(found)
        return found

    def whole(self) -> Ratio:
        result = self.sum()
        if self.next.text:
            raise self.unexpected()
        return result

    def sum(self) -> Ratio:
        result = self.product()
        while self.next.text in _SIGNS:
            result += self.product()
        return result

    def product(self) -> Ratio:
        start, result = self.next.start, self.signed()
        while self.next.text not in (*_ENDS, *_SIGNS):
            if self.take("/"):
                result /= self.denominator(start)
            elif self.take("*"):
                result *= self.signed()
            else:
                result *= self.neighbour()
        return result

    def neighbour(self) -> Ratio:
        """A factor with no sign before it. A number there may be a power that lost its place."""
        if self.next.is_number:
            raise PlantError(
                f"A sign is missing before “{self.next.text}”.",
                "Write a power with ^, as in s^2, and a product with *.",
            )
        return self.power()

    def denominator(self, term: int) -> Ratio:
        """In 1/5s+1 and 1/(s+1)(s+2), people may mean a long fraction bar, so we ask."""
        first, result = self.next, self.signed()
        after = self.next.start
        while self.next.text not in (*_ENDS, *_SIGNS, "*", "/", "e", "exp"):
            self.neighbour()
        text, start, stop, end = self.text, first.start, self.next.start, self.bracket_end()
        runs_on = first.text not in _CLOSING and self.next.text in _SIGNS
        runs_on &= "/" not in text[stop:end] and (stop > after or result.value is None)
        readings = [_bracketed(text, start, end)] * runs_on
        if stop > after:
            readings += [_bracketed(text, start, stop)]
        if readings:
            readings += [_bracketed(text, term, after)]
            raise self.question("It is not clear where a denominator ends.", readings)
        return result

    def bracket_end(self) -> int:
        depth = 0
        for token in self.tokens[self.at :]:
            depth += (token.text in _CLOSING) - (token.text in _ENDS)
            if depth < 0:
                break
        return token.start

    def signed(self) -> Ratio:
        negative = self.negative()
        return -self.power() if negative else self.power()

    def negative(self) -> bool:
        minuses = 0
        while sign := self.take(*_SIGNS):
            minuses += sign == "-"
        return minuses % 2 == 1

    def power(self) -> Ratio:
        base = self.atom()
        if not self.take("^"):
            return base
        return base ** (-self.atom() if self.negative() else self.atom())

    def atom(self) -> Ratio:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise PlantError("The formula has too many brackets.", "Multiply some of them out.")
        result = self.bare_atom()
        self.depth -= 1
        return result

    def bare_atom(self) -> Ratio:
        if (token := self.next).is_number:
            self.check_not_a_dead_time(token)
            self.at += 1
            return Ratio.constant(float(token.text))
        if opening := self.take(*_CLOSING):
            result = self.sum()
            if not self.take(_CLOSING[opening]):
                raise PlantError(
                    "A bracket is not closed.", f"Add the missing “{_CLOSING[opening]}”."
                )
            return result
        if letter := self.take(*self.letters):
            return Ratio.of([0, 1], [1]) if letter == "s" else Ratio.of([1], [0, 1])
        if self.take("frac"):
            return self.atom() / self.atom()
        if self.take("sqrt"):
            return self.atom() ** Ratio.constant(0.5)
        if self.take("pi"):
            return Ratio.constant(math.pi)
        if "s" in self.letters and (name := self.take("exp", "e")):
            if name == "e" and not self.take("^") and self.next.text != "-":
                raise PlantError("The letter e has no exponent.", "Write a dead time as exp(-3s).")
            return self.exponent().exp()
        raise self.unexpected()

    def exponent(self) -> Ratio:
        """Of e. Without brackets, as in e^-3s, it runs up to the s."""
        negative, bare = self.negative(), self.next.text not in _CLOSING
        result = self.atom()
        if bare and re.match(r"\*? ?s(?!qrt)", self.text[self.next.start :]):
            self.take("*")
            result *= self.atom()
        return -result if negative else result

    def check_not_a_dead_time(self, token: _Token) -> None:
        """A copy of 2e⁻³ˢ from a PDF is 2e-3s. In a sum or an exponent, that is 0.002s."""
        before, rest = self.text[: token.start], self.text[token.start :]
        found = re.match(r"([\d.]+)e(-\d+) ?s(?! ?[-+^])", rest)
        if found and not re.search(r"(?:[\w)] ?[-+]|(?:exp|e ?\^)[ ({]*-) ?$", before):
            middles = (f"{found[1]} exp({found[2]}s)", f"{token.text}*s")
            readings = [before + each + rest[found.end() :] for each in middles]
            raise self.question(
                f"“{found[0]}” may be a dead time, or a small number times s.", readings
            )

    def question(self, cause: str, readings: list[str]) -> PlantError:
        offers = {reading: {self.field: reading} for reading in readings}
        return PlantError(cause, "Choose what you mean.", offers)

    def unexpected(self) -> PlantError:
        text = self.next.text
        if not text:
            return PlantError("The formula is not complete.", "Something is missing at its end.")
        if text in _ENDS:
            return PlantError(
                f"“{text}” comes too early.", "Check the brackets, and what they hold."
            )
        if text in ("q", "z"):
            advice = "For a sampled plant, choose “your own A and B” in the list System."
            return PlantError(f"G(s) cannot have the letter {text}.", advice)
        if text == "s":
            advice = "For a plant in s, choose “your own G(s)” in the list System."
            return PlantError("A and B cannot have the letter s.", advice)
        letter = "s" if "s" in self.letters else "q or z"
        return PlantError(
            f"“{text[:20]}” cannot be read here.",
            f"Use only numbers, the letter {letter}, brackets and the signs + - * / ^. "
            "Replace each name by its value.",
        )


def _bracketed(text: str, start: int, stop: int) -> str:
    return f"{text[:start]}({text[start:stop].strip()}){text[stop:]}"
