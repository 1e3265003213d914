"""Linear operators on polynomials: the expectation, and the sum over a counter.

Whatever does not vary moves out of the operator, and what is left gets a letter of its own. With
at most two varying vectors in a term all else can move out, so E[(a'x) x] becomes E[x x'] a.
"""

from dataclasses import dataclass

from ..syntax.limits import OutOfWorkError
from .polynomials import Algebra, Coefficient, Monomial, Polynomial, Scalars, Word, total


@dataclass(frozen=True)
class _Leg:
    """A varying column, with the word that stands before it once the term is turned that way."""

    before: Word
    column: int
    place: str
    """Either "left" or "right" in the term's matrix part, or "scalar" in a 1×1 product."""


class Average:
    def __init__(self, algebra: Algebra, tag: str, of_one: Polynomial) -> None:
        """``of_one`` is what the operator makes of 1: for a sum, its number of terms."""
        self._algebra, self._tag, self._of_one = algebra, tag, of_one
        self._letters: dict[tuple[Word, Scalars], Polynomial] = {}

    def __call__(self, a: Polynomial) -> Polynomial:
        parts = (self._algebra.times(self._term(term), {((), ()): c}) for term, c in a.items())
        return total(item for part in parts for item in part.items())

    def _term(self, term: Monomial) -> Polynomial:
        algebra, (word, scalars) = self._algebra, term
        varying = tuple(s for s in scalars if self._tag in algebra.scalar_tags[s])
        fixed: Polynomial = {((), tuple(s for s in scalars if s not in varying)): 1}
        stretches = [algebra.stretches[s] for s in varying if s in algebra.stretches]
        weights = tuple(s for s in varying if s not in algebra.stretches)
        letters = [a for part in (word, *stretches) for a in part if self._varies(a)]
        if len(letters) in (1, 2) and all("1" in algebra.sides[a] for a in letters):
            return algebra.times(fixed, self._contracted(word, stretches, weights))
        places = [i for i, a in enumerate(word) if self._varies(a)]
        start, end = (places[0], places[-1] + 1) if places else (0, 0)
        core = self._letter(word[start:end], varying) if places or varying else self._of_one
        return algebra.times(fixed, _word(word[:start]), core, _word(word[end:]))

    def _varies(self, letter: int) -> bool:
        return self._tag in self._algebra.tags[letter]

    def _letter(self, word: Word, scalars: Scalars) -> Polynomial:
        algebra, mirror = self._algebra, self._algebra.mirror(word)
        if (word, scalars) not in self._letters:
            rows, columns = (
                (algebra.sides[word[0]][0], algebra.sides[word[-1]][1]) if word else "11"
            )
            tags = algebra.tags_of([(word, scalars)]) - {self._tag}
            letter = algebra.letter(rows, columns, symmetric=mirror == word, tags=tags)
            self._letters[mirror, scalars] = algebra.transpose(letter)
            self._letters[word, scalars] = letter
        return self._letters[word, scalars]

    def _legs(self, word: Word, places: tuple[str, str]) -> list[_Leg]:
        """A column ends the part of a word before it, and a row starts the part after it."""
        algebra, legs = self._algebra, []
        for i, letter in enumerate(word):
            if self._varies(letter) and algebra.sides[letter][1] == "1":
                legs.append(_Leg(word[:i], letter, places[0]))
            elif self._varies(letter):
                *before, column = algebra.mirror(word[i:])
                legs.append(_Leg(tuple(before), column, places[1]))
        return legs

    def _contracted(self, word: Word, stretches: list[Word], weights: Scalars) -> Polynomial:
        algebra, times = self._algebra, self._algebra.times
        legs = self._legs(word, ("left", "right"))
        legs += [leg for stretch in stretches for leg in self._legs(stretch, ("scalar", "scalar"))]
        a, b = legs[0], legs[-1]
        if len(legs) == 1:
            column = times(_word(a.before), self._letter((a.column,), weights))
        else:
            moment = self._letter((a.column, *algebra.mirror((b.column,))), weights)
            if a.place == b.place == "scalar" and len(stretches) == 1:  # x' M y = tr(M y x')
                inner = times(_word(stretches[0][1:-1]), algebra.transpose(moment))
                return times(algebra.trace(inner, algebra.sides[a.column][0]), _word(word))
            column = times(_word(a.before), moment, _word(algebra.mirror(b.before)))
        rest = len(word) - len(a.before) - 1
        if a.place == "scalar":
            return times(column, _word(word))
        if a.place == "right":
            return times(_word(word[:rest]), algebra.transpose(column))
        return column if b.place == "right" else times(column, _word(word[len(word) - rest :]))


def coefficient_of(algebra: Algebra, a: Polynomial, direction: Polynomial, tag: str) -> Polynomial:
    """The column g for which a scalar is direction'·g. Only the direction has this tag."""
    ((column, number),) = direction
    terms: list[tuple[Monomial, Coefficient]] = []
    for (_, scalars), c in a.items():
        (moving,) = (s for s in scalars if tag in algebra.scalar_tags[s])
        stretch = algebra.stretches.get(moving, ())
        turned = algebra.mirror(stretch) if stretch[-1:] == column else stretch
        if (moving,) != number and (not column or turned[:1] != algebra.mirror(column)):
            raise OutOfWorkError  # it is inside the letter of a sum
        terms.append(((turned[1:], tuple(s for s in scalars if s != moving)), c))
    return total(terms)


def _word(word: Word) -> Polynomial:
    return {(word, ()): 1}
