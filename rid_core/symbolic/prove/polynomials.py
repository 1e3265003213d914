"""Polynomials in matrix letters, which do not commute, and scalar letters, which do.

Coefficients are rational, and nothing is ever divided by anything else. That is why a result
cannot rest on a denominator that nobody assumed to be nonzero.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from ..syntax.limits import MAX_BITS, Budget, OutOfWorkError

Word = tuple[int, ...]
"""Matrix letters, in order. The empty word is the identity."""
Scalars = tuple[int, ...]
"""Scalar letters, sorted."""
Monomial = tuple[Word, Scalars]
Coefficient = int | Fraction
Polynomial = dict[Monomial, Coefficient]

UNIT: Monomial = ((), ())
_MAX_TERMS = 20_000
_MAX_DEGREE = 200


def add_term(target: Polynomial, monomial: Monomial, coefficient: Coefficient) -> None:
    total = target.get(monomial, 0) + coefficient
    if not total:
        target.pop(monomial, None)
        return
    target[monomial] = total
    bits = total.numerator.bit_length() + total.denominator.bit_length()
    degree = len(monomial[0]) + len(monomial[1])
    if len(target) > _MAX_TERMS or bits > MAX_BITS // 8 or degree > _MAX_DEGREE:
        raise OutOfWorkError


def total(terms: Iterable[tuple[Monomial, Coefficient]]) -> Polynomial:
    result: Polynomial = {}
    for monomial, coefficient in terms:
        add_term(result, monomial, coefficient)
    return result


def merged(a: Scalars, b: Scalars) -> Scalars:
    return tuple(sorted(a + b)) if a and b else a or b


def scalar(letter: int) -> Polynomial:
    return {((), (letter,)): 1}


Tags = frozenset[str]
"""What a letter varies with: chance, the counter of a sum, or the direction of a derivative."""


class Algebra:
    """The letters, and the relations between them: polynomials that are known to be zero."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.relations: list[Polynomial] = []
        self.weight: list[int] = []
        self.sides: list[tuple[str, str]] = []
        """The rows and columns of each matrix letter."""
        self.tags: list[Tags] = []
        self.scalar_tags: list[Tags] = []
        self.stretches: dict[int, Word] = {}
        """For each scalar letter that stands for a 1×1 product, that product."""
        self.traces: dict[Word, int] = {}
        self.counts: dict[str, Polynomial] = {}
        """The scalar for each size, which is the trace of its identity."""
        self._transposed: list[int] = []
        self._is_row: list[bool] = []
        self._is_column: list[bool] = []
        self._named_products: dict[Word, int] = {}

    def letter(
        self,
        rows: str,
        columns: str,
        *,
        symmetric: bool = False,
        weight: int = 1,
        tags: Tags = frozenset(),
    ) -> Polynomial:
        """A new letter. Unless it is a scalar or symmetric, its transpose is another."""
        if rows == columns == "1":
            return scalar(self._new_scalar(tags))
        first = len(self.weight)
        sides = [(rows, columns)] if symmetric else [(rows, columns), (columns, rows)]
        self._transposed += reversed(range(first, first + len(sides)))
        for height, width in sides:
            self.weight.append(weight)
            self.sides.append((height, width))
            self.tags.append(tags)
            self._is_row.append(height == "1")
            self._is_column.append(width == "1")
        return {((first,), ()): 1}

    def tags_of(self, monomials: Iterable[Monomial]) -> Tags:
        found: set[str] = set()
        for word, scalars in monomials:
            found.update(*(self.tags[a] for a in word), *(self.scalar_tags[s] for s in scalars))
        return frozenset(found)

    def count(self, size: str) -> Polynomial:
        if size.isdigit():
            return {UNIT: int(size)}
        if size not in self.counts:
            self.counts[size] = self.letter("1", "1")
        return self.counts[size]

    def times(self, *factors: Polynomial) -> Polynomial:
        return reduce(lambda a, b: total(self.products(a, b)), factors, {UNIT: 1})

    def trace(self, a: Polynomial, size: str) -> Polynomial:
        """Words that are rotations or mirror images of each other share a scalar letter."""
        result: Polynomial = {}
        for (word, scalars), c in a.items():
            self.budget.spend(5 + len(word) ** 2)
            start = next((i for i, letter in enumerate(word) if self._is_row[letter]), None)
            if not word:
                value = self.count(size)
            elif start is not None:  # tr(u v') = v' u
                value = {(word[start:] + word[:start], ()): 1}
            else:
                least = min(self.rotations(word))
                if least not in self.traces:
                    self.traces[least] = self._new_scalar(self.tags_of([(word, ())]))
                value = scalar(self.traces[least])
            for term, factor in self.products(value, {((), scalars): c}):
                add_term(result, term, factor)
        return result

    def rotations(self, word: Word) -> set[Word]:
        return {w[i:] + w[:i] for w in (word, self.mirror(word)) for i in range(len(word))}

    def relate(self, zero: Polynomial) -> None:
        """Record a relation, and its transpose."""
        mirror = self.transpose(zero)
        self.relations += [zero] if mirror == zero else [zero, mirror]

    def transpose(self, a: Polynomial) -> Polynomial:
        self.budget.spend(3 * len(a) + 1)
        return {(self.mirror(word), scalars): c for (word, scalars), c in a.items()}

    def products(self, a: Polynomial, b: Polynomial) -> Iterator[tuple[Monomial, Coefficient]]:
        """The terms of a·b, with every 1×1 stretch of a word replaced by its scalar letter."""
        for (left, left_scalars), c in a.items():
            for (right, right_scalars), d in b.items():
                self.budget.spend(10)
                word, scalars = left + right, merged(left_scalars, right_scalars)
                for start, end in reversed(self._scalar_stretches(word)):
                    scalars = merged(scalars, (self._scalar_for(word[start:end]),))
                    word = word[:start] + word[end:]
                yield (word, scalars), c * d

    def name_scalars(self, a: Polynomial) -> None:
        """Give each 1×1 stretch in these words a scalar letter, if it has none yet."""
        for word, _ in a:
            for start, end in self._scalar_stretches(word):
                self._scalar_for(word[start:end])

    def _new_scalar(self, tags: Tags) -> int:
        self.scalar_tags.append(tags)
        return len(self.scalar_tags) - 1

    def mirror(self, word: Word) -> Word:
        return tuple(self._transposed[letter] for letter in reversed(word))

    def _scalar_stretches(self, word: Word) -> list[tuple[int, int]]:
        """A stretch is 1×1 if it starts with a row vector and ends with a column vector."""
        cuts = [i for i, letter in enumerate(word) if self._is_row[letter]]
        if word and self._is_column[word[-1]]:
            cuts.append(len(word))
        return list(pairwise(cuts))

    def _scalar_for(self, stretch: Word) -> int:
        """A 1×1 product commutes with everything, and equals its own transpose."""
        if stretch not in self._named_products:
            letter = self._new_scalar(self.tags_of([(stretch, ())]))
            self.stretches[letter] = stretch
            self._named_products[stretch] = self._named_products[self.mirror(stretch)] = letter
            self.relate({(stretch, ()): 1, ((), (letter,)): -1})
        return self._named_products[stretch]
