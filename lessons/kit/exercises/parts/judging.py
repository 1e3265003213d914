"""Judges each typed value: against the exact one, and against the student's own earlier values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

import numpy as np

from rid_core.symbolic.toolkit import Node

from ...numbers import Array
from .. import tolerance, wrong_ways
from ..wrong_ways import Formulas, WrongWay
from . import rounding
from .boxes import Entered
from .drawing import Problem
from .method import Line, Method, Values

Status = Literal["right", "carried", "rough", "trivial", "wrong"]
"""A carried value follows from earlier values that are not right. So does a trivial one, but those
values have left nothing to calculate. A rough value only needs more digits."""

SHARES: Mapping[Status, float] = {"right": 1, "carried": 1, "rough": 0.5, "trivial": 0, "wrong": 0}
_OUT_OF_SCALE = 1000
_MOST_GUESSES = 3


@dataclass(frozen=True, eq=False)
class Verdict:
    line: Line
    entered: Entered
    status: Status
    unrounded: Array
    """The value that the student's calculator may have held."""
    sources: Sequence[Line] = ()
    """The earlier lines from which it follows, of those that are not right."""
    wrong_entries: Sequence[int] = ()
    slip: WrongWay | None = None
    is_coarse: bool = False
    """It is wrong only because it was rounded to one decimal."""
    is_reversed: bool = False
    """It is a vector with the right entries in reverse order."""
    unwritten: Sequence[Values] = ()
    """For each slip that explains it, the values that the student then had in empty boxes."""


@dataclass(frozen=True, eq=False)
class _Route:
    """One way to reach a line's value from what is known."""

    line: Line
    formulas: Formulas
    known: Values
    """With the results of the formulas."""
    margin: Array

    @property
    def value(self) -> Array:
        return self.known[self.line.key]

    @property
    def inputs(self) -> set[str]:
        return {name for each in self.formulas.values() for name in each.names()}

    def accepts(self, entered: Entered) -> Array:
        """Entry by entry."""
        within_margin = np.abs(entered.values - self.value) <= self.margin
        accepted = within_margin | tolerance.is_right(*self._against(entered))
        return np.asarray(accepted & np.isfinite(self.value))

    def is_near(self, entered: Entered) -> Array:
        """Many students keep two decimals, which turns 0.037 into 0.04."""
        is_rounded = np.abs(entered.values - self.value) <= 0.5001 * entered.last_digits
        near = is_rounded & (entered.last_digits < 0.011) & (entered.values != 0)
        near |= self.accepts(entered) | tolerance.is_rough(*self._against(entered))
        return np.asarray(near & np.isfinite(self.value))

    def rounds_to(self, entered: Entered) -> bool:
        digit = np.minimum(entered.last_digits, 0.1)
        is_rounded = np.abs(entered.values - self.value) <= 0.5001 * digit
        return bool((is_rounded | self.accepts(entered)).all())

    def shortcuts(self) -> set[str]:
        """The inputs that would pass as the value if they were copied. "0" stands for zeros."""
        zeros = np.zeros(self.value.shape)
        copies = {name: self.known[name] for name in self.inputs} | {"0": zeros}
        return {
            name
            for name, copy in copies.items()
            if copy.shape == zeros.shape and self.accepts(Entered(copy, zeros)).all()
        }

    def _against(self, entered: Entered) -> tuple[Array, Array, Array, Array]:
        change = self.value - tolerance.start(self.line.sides, self.known)
        return entered.values, entered.last_digits, self.value, change


def judge(method: Method, problem: Problem, entered: Mapping[str, Entered]) -> dict[str, Verdict]:
    """A verdict for each line that was filled in, by its key."""
    marker = _Marker(method, problem)
    with np.errstate(all="ignore"):
        for key, line in method.lines.items():
            if key in entered:
                marker.verdicts[key] = marker.verdict(line, entered[key])
        return {key: marker.with_later_lines(each) for key, each in marker.verdicts.items()}


class _Marker:
    def __init__(self, method: Method, problem: Problem) -> None:
        self.method, self.problem = method, problem
        self.verdicts: dict[str, Verdict] = {}

    def verdict(self, line: Line, entered: Entered) -> Verdict:
        formulas = self.method.leading_to(line.key, line.sides[1], self.verdicts)
        exact = _Route(line, formulas, self.problem.exact, self.problem.margins[line.key])
        accepted = exact.accepts(entered)
        if accepted.all():
            return Verdict(line, entered, "right", exact.value)
        routes = list(self._own_routes(line))
        unrounded, near = np.where(accepted, exact.value, entered.values), exact.is_near(entered)
        used: set[str] = set()
        is_trivial = False
        for route in routes:
            if (newly := route.accepts(entered) & ~accepted).any():
                accepted, unrounded = accepted | newly, np.where(newly, route.value, unrounded)
                used |= route.inputs
                is_trivial |= bool(route.shortcuts() - exact.shortcuts())
            near = near | (route.is_near(entered) & (not route.shortcuts()))
        is_trivial |= self._has_degenerate(used or exact.inputs)
        sources = [each.line for each in self._not_right(used)]
        if accepted.all() and sources:
            status: Status = "trivial" if is_trivial else "carried"
            return Verdict(line, entered, status, unrounded, sources)
        # Real rounding errors can add up, as when both copies of an entry of P are rounded alike.
        if accepted.all() and replace(exact, margin=2 * exact.margin).accepts(entered).all():
            return Verdict(line, entered, "right", exact.value)
        slips = [] if accepted.all() else list(self._slips(routes[0], entered, exact))
        if accepted.all() or (near.all() and not slips and not is_trivial):
            return Verdict(line, entered, "rough", entered.values)
        backwards = Entered(np.flip(entered.values), np.flip(entered.last_digits))
        return Verdict(
            line,
            entered,
            "wrong",
            entered.values,
            wrong_entries=np.flatnonzero(~accepted).tolist(),
            slip=slips[0][0] if slips else None,
            is_coarse=any(each.rounds_to(entered) for each in (exact, *routes)),
            is_reversed=1 in self.method.shape(line.key) and bool(exact.accepts(backwards).all()),
            unwritten=[values for _, values in slips if values][:_MOST_GUESSES],
        )

    def with_later_lines(self, verdict: Verdict) -> Verdict:
        """A student who finds P(t) first, and K from it, pays only for a wrong P(t)."""
        if verdict.status != "wrong" or verdict.slip:
            return verdict
        line, known = verdict.line, {key: self.problem.exact[key] for key in self.method.choices}
        known |= {key: each.entered.values for key, each in self.verdicts.items()}
        for formula in line.from_later:
            names = set(formula.names())
            sources = [each.line for each in self._not_right(names) if each.status == "wrong"]
            if not sources or not names <= known.keys() or self._has_degenerate(names):
                continue
            if self._route(line, formula, known).accepts(verdict.entered).all():
                return Verdict(line, verdict.entered, "carried", verdict.unrounded, sources)
        return verdict

    def _own_routes(self, line: Line) -> Iterator[_Route]:
        """A student may go on with the typed digits, or with more digits from the calculator."""
        given = {key: self.problem.exact[key] for key in self.method.choices}
        typed = {key: each.entered.values for key, each in self.verdicts.items()}
        unrounded = {key: each.unrounded for key, each in self.verdicts.items()}
        for formula in line.formulas:
            needed = self.method.leading_to(line.key, formula, typed).keys()
            guesses = [
                {**typed, **values}
                for each in self.verdicts.values()
                for values in each.unwritten
                if values.keys() & needed
            ]
            for own in (typed, unrounded, *guesses):
                yield self._route(line, formula, given | own)

    def _route(self, line: Line, formula: Node, known: Values) -> _Route:
        formulas = self.method.leading_to(line.key, formula, known)
        margin = rounding.margins({key: [each] for key, each in formulas.items()}, known)[line.key]
        values = wrong_ways.worked(formulas, known)
        # A division by nearly zero must not give a margin within which any number passes.
        limit = 0.05 * np.abs(values[line.key]).max()
        return _Route(line, formulas, values, np.minimum(margin, limit))

    def _not_right(self, keys: set[str]) -> list[Verdict]:
        return [
            each
            for key, each in self.verdicts.items()
            if each.status != "right" and keys & {key}.union(*each.unwritten)
        ]

    def _has_degenerate(self, keys: set[str]) -> bool:
        return any(
            _is_degenerate(each.entered.values[0], self.problem.exact[each.line.key][0])
            for each in self._not_right(keys)
            if not SHARES[each.status]
        )

    def _slips(
        self, own: _Route, entered: Entered, exact: _Route
    ) -> Iterator[tuple[WrongWay, Values]]:
        """The known slips that give the value, likeliest first, and the empty lines of each."""
        key, every = own.line.key, chain.from_iterable(self.method.slips.values())
        ways = [way for way in every if way.changed.keys() & own.formulas.keys()]
        # A wrong formula may need empty lines that the right one does not.
        empty = [each for each in self.method.formulas if each not in self.verdicts]
        right = {each: self.method.formulas[each] for each in empty[: empty.index(key) + 1]}
        for way in sorted(ways, key=lambda way: (not way.why, key not in way.changed)):
            changed = {each: way.changed[each] for each in own.formulas if each in way.changed}
            route = replace(own, known=wrong_ways.worked(right | changed, own.known))
            is_other = not any(np.allclose(route.value, each.value) for each in (own, exact))
            if is_other and route.accepts(entered).all():
                yield way, {each: route.known[each] for each in changed if each != key}


def _is_degenerate(typed: Array, exact: Array) -> bool:
    """Zeros, ones, a multiple of the identity, or a size that hides the other terms of a sum."""
    size, right_size = np.abs(typed).max(), np.abs(exact).max()
    if size == 0 or (right_size and not 1 / _OUT_OF_SCALE < size / right_size < _OUT_OF_SCALE):
        return True
    is_plain = typed.size > 1 and np.isin(typed, (0, 1)).all()
    return bool(is_plain or (_is_like_identity(typed) and not _is_like_identity(exact)))


def _is_like_identity(matrix: Array) -> bool:
    return min(matrix.shape) > 1 and np.allclose(matrix, matrix[0, 0] * np.eye(*matrix.shape))
