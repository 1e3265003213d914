"""Whole-number expressions such as k - 1: what indices, limits of sums and exponents are."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

COUNTING = frozenset("tkNnijm")
"""The letters that people count with."""
_TERM = re.compile(r"([-+]?)(?:([0-9]{1,6})?\*?([A-Za-z#])|([0-9]{1,6}))")


@dataclass(frozen=True)
class Index:
    offset: int = 0
    terms: tuple[tuple[str, int], ...] = ()
    """Each letter with its whole factor, in a standard order."""

    @staticmethod
    def of(offset: int, factors: Mapping[str, int]) -> "Index":
        terms = [(letter, factor) for letter, factor in factors.items() if factor]
        return Index(offset, tuple(sorted(terms, key=lambda term: (term[1] < 0, term[0]))))

    @staticmethod
    @lru_cache(256)
    def read(text: str) -> "Index | None":
        """From text with no spaces. None if it is something else."""
        offset, at = 0, 0
        factors: Counter[str] = Counter()
        while at < len(text):
            term = _TERM.match(text, at)
            if not term or (at and not term[1]):
                return None
            sign = -1 if term[1] == "-" else 1
            if term[3]:
                factors[term[3]] += sign * int(term[2] or 1)
            else:
                offset += sign * int(term[4])
            at = term.end()
        return Index.of(offset, factors) if text else None

    @property
    def letters(self) -> list[str]:
        return [letter for letter, _ in self.terms]

    @property
    def letter(self) -> str:
        """The k of k, k + 1 or k - 2. Empty for anything else."""
        return self.terms[0][0] if [factor for _, factor in self.terms] == [1] else ""

    def __add__(self, step: int) -> "Index":
        return Index(self.offset + step, self.terms)

    def replaced(self, new: Mapping[str, "Index"]) -> "Index":
        offset = self.offset
        factors: Counter[str] = Counter()
        for letter, factor in self.terms:
            value = new.get(letter, Index(0, ((letter, 1),)))
            offset += factor * value.offset
            for inner, times in value.terms:
                factors[inner] += factor * times
        return Index.of(offset, factors)

    def __str__(self) -> str:
        signs = {1: "+", -1: "-"}
        terms = "".join(signs.get(factor, f"{factor:+}") + letter for letter, factor in self.terms)
        if self.offset > 0 and terms.startswith("-"):
            return f"{self.offset}{terms}"
        return (terms + f"{self.offset:+}" * bool(self.offset or not terms)).removeprefix("+")


def read_conditional(text: str) -> list[Index]:
    """One index, or the two of k|k-1. Empty if the text is neither."""
    halves = [Index.read(half) for half in text.split("|")]
    found = [half for half in halves if half]
    return found if len(found) == len(halves) <= 2 else []
