"""Reads the student's boxes: two vectors, and perhaps an output."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations, islice, pairwise

from rid_core import InputError

from .formulas import Formula, read_formula
from .names import Vocabulary
from .printing import Printer
from .shorthand import without_entry_names, without_hats, written_out
from .spelling import plain
from .terms import Symbol
from .tokens import Token, tokens

Vector = tuple[Formula, ...]

MOST_ENTRIES = 20
_MOST_GUESSES = 24
_SMALL = 60
"""A vector with more terms and factors than this would take too long to guess at."""
_LABEL = re.compile(
    r"(?:[^\W\d][\w\u0300-\u036f{}^' .]*(?:[(\[{][\w\s+-]*[)\]}][T{}^'.]*)?"
    r"|[\[(](?:θ|[\d_{},;\s])+[\])][T{}^']*)\s*[=:]\s*"
)
_TRANSPOSE = r"\.?'|\^\s*[{(]?\s*[T'][})]?|\.T|\.transpose\(\)|\.reshape\([-\d,\s()]*\)"
_ENDING = re.compile(rf"(?:{_TRANSPOSE}|(?<=[\])])\s?T|(?<=\])\^t|[.,;])$")
_WRAPPER = re.compile(
    r"(?:array|asarray|[hv]stack|column_stack|concatenate|vertcat|horzcat|[Mm]atrix|[Tt]ranspose"
    r"|col|vec)\s*(?=[(\[{])|\b[rc]_(?=\[)"
)
_NUMPY_EXTRAS = re.compile(r", ?dtype ?= ?\w+|\[:, ?(None|newaxis)\]")
_ONES = re.compile(r"\bones(?:_like)?\((?:[^()]|\([^()]*\))*\)")
_EQUALS_PRODUCT = re.compile(r"=\s*(?:[φθ][^=]*)?$")
_DECIMAL_COMMA = re.compile(r"((?<![\w^.])[0-9]+|(?<=\^)0),(?=[0-9])")


def read_output(text: str, vocabulary: Vocabulary, output: Symbol) -> Formula:
    """It may start with y for y(t). The output of a curve may be written y(x)."""
    name = re.escape(output.name)
    argument = "" if vocabulary.time else r"(?: ?\([a-z][\w{}, ]*\))?"
    untimed = re.compile(rf"^ ?{name}{argument}(?= ?(?:[-+]|$))", re.IGNORECASE)

    def read(side: str) -> Formula:
        found, first = untimed.match(side), vocabulary.match_loosely(side.lstrip(), 0)
        if found and first and first[0] == output.name:
            side = plain(Printer(vocabulary.time, latex=False)(output)) + side[found.end() :]
        return read_formula(tokens(_DECIMAL_COMMA.sub(r"\1.", side), vocabulary), vocabulary.time)

    text = _EQUALS_PRODUCT.sub("", plain(text)).strip().rstrip(".;,")
    left, _, right = text.partition("=")
    with suppress(InputError):  # The whole regression may be typed, with its output on the left.
        if read(right).value.having("unknown"):
            return read(left)
    return read(_unlabelled(text))


class TypedVector:
    """A space may separate two entries or two factors, so a vector can have several readings."""

    def __init__(self, text: str, vocabulary: Vocabulary, estimated: bool = False) -> None:
        text = _ONES.sub("1", _NUMPY_EXTRAS.sub("", plain(text)))
        if estimated:
            text = without_hats(text, vocabulary)
        text = _closed(_unlabelled(without_entry_names(text, vocabulary)))
        while (shorter := _ENDING.sub("", text).rstrip()) != text:
            text = shorter
        text = written_out(_WRAPPER.sub("", text))
        spellings = [text, _DECIMAL_COMMA.sub(r"\1.", text)]
        if ";" in text:  # then no comma separates entries
            spellings.reverse()
        self._row = _Row.of(spellings[0], vocabulary)
        self.readings = [self._row.entries(self._row.usual_cuts()[0])]
        """The usual ways to read it, with the likeliest first."""
        others = [(self._row, cuts) for cuts in self._row.usual_cuts()[1:]]
        if spellings[1] != spellings[0] and ";" not in text:
            with suppress(InputError):
                decimal = _Row.of(spellings[1], vocabulary)
                others += [(decimal, cuts) for cuts in decimal.usual_cuts()]
        for row, cuts in others:
            with suppress(InputError):
                self.readings.append(row.entries(cuts))

    def guesses(self, length: int) -> Iterator[Vector]:
        """The readings of this length in which only some of the spaces separate entries."""
        row = self._row
        spaces = row.spaces(loose_signs=True)
        if not row.separators and sum(each.value.size for each in self.readings[0]) < _SMALL:
            for cuts in islice(combinations(spaces, length - 1), _MOST_GUESSES):
                with suppress(InputError):
                    yield row.entries(cuts)


def paired(phi: TypedVector, theta: TypedVector) -> tuple[Vector, Vector]:
    """The likeliest readings that have equal lengths, or else the likeliest of all."""
    pairs = [(first, second) for second in theta.readings for first in phi.readings]
    return next((pair for pair in pairs if len(pair[0]) == len(pair[1])), pairs[0])


def other_pairs(phi: TypedVector, theta: TypedVector) -> Iterator[tuple[Vector, Vector]]:
    """Readings of equal lengths that the student may have meant."""
    yield from ((a, b) for a in phi.readings for b in theta.readings if len(a) == len(b))
    first, second = phi.readings[0], theta.readings[0]
    if len(first) != len(second):
        yield from ((each, second) for each in phi.guesses(len(second)))
        yield from ((first, each) for each in theta.guesses(len(first)))


@dataclass(frozen=True)
class _Row:
    """The tokens inside the vector's own brackets."""

    tokens: Sequence[Token]
    negated: bool
    time: str
    _read: dict[tuple[int, int], Formula] = field(default_factory=dict)
    """By their places, since the readings of a row share most of their entries."""

    @staticmethod
    def of(text: str, vocabulary: Vocabulary) -> "_Row":
        inner, negated = tokens(text, vocabulary), False
        while True:
            if _is_enclosed(inner):
                inner = inner[1:-1]
            elif inner and inner[0].text == "-" and _is_enclosed(inner[1:]):
                inner, negated = inner[2:-1], not negated
            elif inner and inner[-1].text in (",", ";"):
                inner = inner[:-1]
            elif inner:
                return _Row(inner, negated, vocabulary.time)
            else:
                raise InputError("The vector has no entries.")

    @property
    def separators(self) -> dict[int, str]:
        return {i: each.text for i, each in self._outermost() if each.text in (",", ";")}

    def spaces(self, loose_signs: bool = False) -> list[int]:
        """Where MATLAB starts a new entry: in [a -b], but not in [a - b].

        A row that is copied from a PDF has a space on both sides of every sign.
        """
        return [
            i
            for i, token in self._outermost()
            if i > 0 and token.spaced and self._ends_entry(i - 1)
            if token.starts_factor or self._is_sign_of_entry(i, loose_signs)
        ]

    def usual_cuts(self) -> list[list[int]]:
        signs = set(self.separators.values())
        if len(signs) > 1:
            raise InputError(
                "This is a matrix, but it must be one row or one column. "
                "Separate the entries with only commas or only semicolons."
            )
        if signs:
            return [[]] if signs == {";"} else [[], self.spaces()]
        return [self.spaces(), self.spaces(loose_signs=True), []]

    def entries(self, cuts: Sequence[int]) -> Vector:
        separators = self.separators
        edges = sorted([0, *cuts, *separators, len(self.tokens)])
        if len(edges) - 1 > MOST_ENTRIES:
            raise InputError(f"A vector can have at most {MOST_ENTRIES} entries.")
        entries = (
            self._entry(start + (start in separators), end) for start, end in pairwise(edges)
        )
        return tuple(-entry if self.negated else entry for entry in entries)

    def _entry(self, start: int, end: int) -> Formula:
        if start >= end:
            raise InputError("One of the entries is empty.")
        if (start, end) not in self._read:
            self._read[start, end] = read_formula(self.tokens[start:end], self.time)
        return self._read[start, end]

    def _outermost(self) -> list[tuple[int, Token]]:
        return [
            (i, each) for i, each in enumerate(self.tokens) if each.depth == self.tokens[0].depth
        ]

    def _ends_entry(self, i: int) -> bool:
        """Not the 2 of sin^2 u, which still needs its argument."""
        start = i
        while self.tokens[start].depth > self.tokens[i].depth or self.tokens[start].kind == "close":
            start -= 1
        before = self.tokens[max(start - 2, 0) : start]
        waiting = len(before) == 2 and before[0].kind == "function" and before[1].text == "^"
        return self.tokens[i].ends_factor and not waiting

    def _is_sign_of_entry(self, i: int, loose: bool) -> bool:
        sign, after = self.tokens[i].text, self.tokens[i + 1 : i + 2]
        if not after or sign not in ("+", "-"):
            return False
        return not after[0].spaced or (loose and sign == "-")


def _closed(text: str) -> str:
    """The vector's own bracket is often forgotten at one end, and has only one possible place."""
    if text.startswith("[") and text.count("[") == text.count("]") + 1 and text[-1] not in "],;":
        return text + "]"
    if text.endswith("]") and "[" not in text and text.count("]") == 1:
        return "[" + text
    return text


def _is_enclosed(row: Sequence[Token]) -> bool:
    if len(row) < 2 or row[0].kind != "open" or row[0].text == "|":
        return False
    return all(token.depth > row[0].depth for token in row[1:-1])


def _unlabelled(text: str) -> str:
    while label := _LABEL.match(text):
        text = text[label.end() :]
    if "=" in text:
        raise InputError("Type only one answer in this box, with no equation.")
    return text
