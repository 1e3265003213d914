"""One exact value for every name, chosen at random so that the given equations hold.

Two expressions with the same value are taken to be the same quantity, however they are written.
That is how a sum is known to be R(t). Whether a line is true is left to the checker.
"""

import math
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cached_property
from random import Random
from threading import Lock

from cachetools import LRUCache

from rid_core.symbolic.toolkit import (
    WIDE,
    Draft,
    Evaluation,
    Exact,
    Index,
    Node,
    Problem,
    Sampler,
    draw,
    extent,
    limits,
    parse,
    printing,
    shaped,
)

from .givens import Givens, needed

Entries = list[list[Fraction]]
AVERAGES = ("expectation", "covariance")
OPERATORS = ("series", "raised", "gradient", *AVERAGES)
"""Their values need the checker's sampler, and their insides are not searched for quantities."""
_COUNT = 5
"""Samples and rows of data. There are three parameters, so the sums up to t − 2 have inverses."""


def fingerprint(value: Exact) -> str:
    """The same text for equal values. Python's hash of a number is the same in every process."""
    return f"{value.top.shape} {[hash(entry) for entry in value.fractions()]}"


def arbitrary(seed: object, rows: int, columns: int, symmetric: bool) -> Entries:
    """Entries that depend only on the seed, and are too large to agree with others by chance."""
    random = Random(str(seed))
    drawn = [
        [Fraction(100 + int(9900 * random.random())) for _ in range(columns)] for _ in range(rows)
    ]
    if symmetric:
        return [[drawn[min(i, j)][max(i, j)] for j in range(columns)] for i in range(rows)]
    return drawn


def sizes_of(problem: Problem) -> dict[str, int]:
    return {
        letter: _COUNT if letter in problem.counts or letter.isupper() else 2 + (letter == "n")
        for letter in problem.sizes()
    }


def _budget() -> limits.Budget:
    return limits.Budget(limits.SHEET_SECONDS)


def no_deadline() -> limits.Budget:
    """For evaluations that are kept from one request to the next. A side's length limits them."""
    return limits.Budget(math.inf)


class Sample:
    def __init__(self, givens: Givens) -> None:
        self.givens = givens
        whole = givens.problem(parse("1"))
        self._counts = dict.fromkeys(self._whole_numbers(), Index(_COUNT))
        self._met, self._unmet = self._points(whole) if whole.conditions else ({}, {})
        self._known = LRUCache[Hashable, Exact](500)
        self._lock = Lock()

    def _whole_numbers(self) -> Iterator[str]:
        for sides in self.givens.equations if self.givens.has_sums else ():
            yield from self.givens.problem(sides).counts

    def _points(self, whole: Problem) -> tuple[dict[str, Entries], dict[str, Entries]]:
        """Values that meet the conditions, and values that ignore them."""
        for seed in range(100):
            sampler = Sampler(whole, sizes_of(whole), _budget(), Random(seed))
            point = draw(sampler, WIDE) or {}
            scalars = [abs(point[key][0][0]) for key in point.keys() & whole.free.keys()]
            if point and len({0, 1, 2, *scalars}) == len(scalars) + 3:
                unmet = {
                    key: arbitrary(key, len(rows), len(rows[0]), sampler.free[key].symmetric)
                    for key, rows in point.items()
                }
                return _in_both_orders(point), _in_both_orders(unmet)
        raise ValueError("no values were found that meet the given equations; use definitions")

    @cached_property
    def best(self) -> Entries:
        """The value at which the loss is smallest."""
        best = self.givens.optimum[-1:]
        problem = self.givens.problem(best)
        return Values(self, problem).value(problem.sides[0]).rows()

    def entries(self, key: str, problem: Problem, at_optimum: bool, met: bool = True) -> Entries:
        """Of a free name or a moment."""
        if key in self._counts:
            return [[Fraction(_COUNT)]]
        if at_optimum and key == self.givens.optimum[0].value:
            return self.best
        if found := (self._met if met else self._unmet).get(key):
            return found
        if key not in problem.free:  # a moment about which nothing is given
            return [[Fraction(1)]]
        shape, name = problem.free[key], problem.named[key].reindexed(self._counts)
        sizes = sizes_of(problem)
        return arbitrary(name.key, *extent(shape, sizes), shape.symmetric)

    def operator(self, node: Node, problem: Problem, at_optimum: bool, met: bool = True) -> Exact:
        """The value of one of the OPERATORS. Without ``met``, the conditions are ignored."""
        key = printing.latex(node), at_optimum and self.givens.moves(node), met
        with self._lock:
            found = self._known.get(key)
        if found is None:
            alone = needed(Draft((node,), problem.definitions, [], problem.defined))
            part = shaped(alone, self.givens.shapes)
            sampler = Sampler(part, sizes_of(part), _budget(), Random(0))
            point = {
                name: self.entries(name, sampler.problem, at_optimum, met) for name in sampler.free
            }
            found = sampler.evaluation(point).value(sampler.problem.sides[0])
            with self._lock:
                self._known[key] = found
        return found


def _in_both_orders(point: dict[str, Entries]) -> dict[str, Entries]:
    """Whether a problem asks for cov(a, b) or cov(b, a) depends on which name it meets first."""
    mirrored = {
        f"cov({', '.join(key[4:-1].split(', ')[::-1])})": list(map(list, zip(*rows, strict=True)))
        for key, rows in point.items()
        if key.startswith("cov(")
    }
    return mirrored | point


class Values(Evaluation):
    """The value of each part of one problem."""

    def __init__(self, sample: Sample, problem: Problem, at_optimum: bool = False) -> None:
        super().__init__(problem, sizes_of(problem), no_deadline())
        self.sample, self.at_optimum = sample, at_optimum
        self._found: dict[Node, Exact] = {}

    def value(self, node: Node) -> Exact:
        if node not in self._found:
            self._found[node] = self._worked_out(node)
        return self._found[node]

    def _worked_out(self, node: Node) -> Exact:
        if node.kind in OPERATORS:
            found = self.sample.operator(node, self.problem, self.at_optimum)
            if found.top.shape != extent(self.problem.shape_of[node], sizes_of(self.problem)):
                raise node.error(f"The size of {node.text[:60]} is unclear. Leave out its I or 0.")
            return found
        if node.kind != "name":
            return super().value(node)
        if node.value in self.problem.definitions:
            return self.value(self.problem.definitions[node.value])
        return Exact.of(self.sample.entries(node.value, self.problem, self.at_optimum))
