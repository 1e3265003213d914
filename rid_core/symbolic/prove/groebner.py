"""Decide that polynomials follow from relations, by completing a noncommutative Gröbner basis.

Each relation becomes a rule that rewrites its largest monomial into smaller ones. Where two rules
apply to one monomial, their results differ by a new relation. Every rule is thus a combination
of multiples of the first relations, so a goal that rewrites to zero is zero. Completion need not
end, and then nothing is concluded.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from .polynomials import Algebra, Monomial, Polynomial, Scalars, Word, add_term, merged


@dataclass(eq=False)
class _Rule:
    word: Word
    scalars: Scalars
    result: Polynomial
    retired: bool = False


_Placed = tuple[_Rule, int]
"""A rule, and the position in a word at which it applies."""


def _without(whole: Scalars, part: Scalars) -> Scalars | None:
    """The quotient of two products of scalars, if there is one."""
    rest = list(whole)
    for letter in part:
        if letter not in rest:
            return None
        rest.remove(letter)
    return tuple(rest)


def _positions(part: Word, whole: Word) -> Iterator[int]:
    return (i for i in range(len(whole) - len(part) + 1) if whole[i : i + len(part)] == part)


class Completion:
    """With ``weighted``, an inverse outranks what it inverts; without, longer words rank higher."""

    def __init__(self, algebra: Algebra, goals: Sequence[Polynomial], *, weighted: bool) -> None:
        self.goals = [goal for goal in goals if goal]
        self.work = 0
        self._algebra = algebra
        self._weight = algebra.weight if weighted else [1] * len(algebra.weight)
        self._rules: dict[Word, list[_Rule]] = {}
        self._lengths: list[int] = []
        self._relations_taken = 0
        self._ticket = count()
        self._urgent: list[Polynomial] = []
        self._traced: set[tuple[_Rule, Word]] = set()
        self._overlaps: list[tuple[int, int, Monomial, _Placed, _Placed]] = []

    def advance(self) -> bool:
        """Take up one more relation. False if there is none: the basis is complete."""
        self._urgent += reversed(self._algebra.relations[self._relations_taken :])
        self._relations_taken = len(self._algebra.relations)
        if not self._urgent:
            self._urgent += self._under_traces()
        if self._urgent:
            relation = self._urgent.pop()
        elif self._overlaps:
            *_, monomial, first, second = heapq.heappop(self._overlaps)
            if first[0].retired or second[0].retired:
                return True
            relation = self._rewritten(monomial, *first)
            for term, coefficient in self._rewritten(monomial, *second).items():
                add_term(relation, term, -coefficient)
        else:
            return False
        if relation := self._reduce(relation):
            self._algebra.name_scalars(relation)
            self._add_rule(relation)
            self.goals = [rest for goal in self.goals if (rest := self._reduce(goal))]
            for goal in self.goals:
                self._algebra.name_scalars(goal)
        return True

    def _under_traces(self) -> Iterator[Polynomial]:
        """A rule also applies inside a trace, at every rotation of the word."""
        algebra = self._algebra
        for word, letter in list(algebra.traces.items()):
            self._spend(len(word) ** 2)
            for turned in sorted(algebra.rotations(word)):
                for length in filter(None, self._lengths):
                    for rule in self._rules.get(turned[:length], ()):
                        if (rule, turned) in self._traced:
                            continue
                        self._traced.add((rule, turned))
                        result = self._rewritten((turned, rule.scalars), rule, 0)
                        relation = algebra.trace(result, algebra.sides[turned[0]][0])
                        add_term(relation, ((), merged(rule.scalars, (letter,))), -1)
                        yield relation

    def _spend(self, steps: int) -> None:
        self.work += steps
        self._algebra.budget.spend(steps)

    def _rank(self, monomial: Monomial) -> tuple[int, int, list[int], int, list[int]]:
        """The monomial order, negated so that a heap yields the largest first."""
        word, scalars = monomial
        weight = sum(map(self._weight.__getitem__, word))
        return -weight, -len(word), [-a for a in word], -len(scalars), [-s for s in scalars[::-1]]

    def _rewritten(self, monomial: Monomial, rule: _Rule, at: int) -> Polynomial:
        word, scalars = monomial
        before, after = word[:at], word[at + len(rule.word) :]
        spare = _without(scalars, rule.scalars)
        assert spare is not None
        assert word == before + rule.word + after
        self._spend(5 * len(rule.result) + 1)
        return {(before + w + after, merged(spare, s)): c for (w, s), c in rule.result.items()}

    def _find_rule(self, monomial: Monomial) -> _Placed | None:
        word, scalars = monomial
        self._spend(1 + len(word) * len(self._lengths) // 4)
        for length in self._lengths:
            for at in range(len(word) - length + 1 if length else 1):
                for rule in self._rules.get(word[at : at + length], ()):
                    self._spend(1)
                    if _without(scalars, rule.scalars) is not None:
                        return rule, at
        return None

    def _reduce(self, polynomial: Polynomial) -> Polynomial:
        """What is left when no rule applies any more, with its largest monomial first."""
        waiting = dict(polynomial)
        self._spend(3 * len(waiting))
        heap = [(self._rank(monomial), monomial) for monomial in waiting]
        heapq.heapify(heap)
        remainder: Polynomial = {}
        while heap:
            monomial = heapq.heappop(heap)[1]
            if not (coefficient := waiting.pop(monomial, 0)):
                continue
            if not (placed := self._find_rule(monomial)):
                remainder[monomial] = coefficient
                continue
            for term, factor in self._rewritten(monomial, *placed).items():
                if term not in waiting:
                    heapq.heappush(heap, (self._rank(term), term))
                add_term(waiting, term, coefficient * factor)
        return remainder

    def _add_rule(self, relation: Polynomial) -> None:
        ((word, scalars), lead), *rest = relation.items()
        factor = -lead if abs(lead) == 1 else -1 / Fraction(lead)
        new = _Rule(word, scalars, {term: factor * c for term, c in rest})
        for old in [rule for rules in self._rules.values() for rule in rules]:
            self._spend(10 + len(word) + len(old.word))
            contains = next(_positions(word, old.word), None) is not None
            if contains and _without(old.scalars, scalars) is not None:
                old.retired = True
                self._rules[old.word].remove(old)
                self._urgent.append({**old.result, (old.word, old.scalars): -1})
            else:
                self._queue_overlaps(new, old)
                self._queue_overlaps(old, new)
        self._queue_overlaps(new, new)
        self._rules.setdefault(word, []).append(new)
        self._lengths = sorted({len(key) for key, rules in self._rules.items() if rules})

    def _queue_overlaps(self, a: _Rule, b: _Rule) -> None:
        """Queue each monomial that starts with a's word and in which b's word meets it."""
        if not b.word:
            places = [0] if a is not b and set(a.scalars) & set(b.scalars) else []
        else:
            places = [
                at
                for at in range(a is b, len(a.word))
                if a.word[at : at + len(b.word)] == b.word[: len(a.word) - at]
            ]
        if places:
            scalars = tuple(sorted((Counter(a.scalars) | Counter(b.scalars)).elements()))
            self._spend(10 * len(places))
        for at in places:
            word = a.word + b.word[len(a.word) - at :]
            size = len(word) + len(scalars)
            entry = size, next(self._ticket), (word, scalars), (a, 0), (b, at)
            heapq.heappush(self._overlaps, entry)
