"""Chooses the numbers of a draw: friendly ones, with which no known slip gives the answer."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...numbers import Array
from .. import tolerance, wrong_ways
from ..wrong_ways import WrongWay
from . import rounding
from .entries import Part
from .method import Method, Values

_BATCHES, _BATCH, _EXAMINED = 12, 400, 40
"""Sets of numbers are tried in batches. Only some of the friendly ones are examined for slips."""
_SMALL_MARGIN = 0.02
"""We prefer numbers with which rounding changes no value by more than this share."""


@dataclass(frozen=True)
class Problem:
    """One draw. Each array is a stack of one."""

    exact: Values
    """The given values, and those of all steps."""
    margins: Values


@dataclass(frozen=True, eq=False)
class Drawing:
    method: Method
    largest_denominator: int | None

    def problem(self, draw: int) -> Problem:
        """If good numbers are so rare that a draw finds none, it gets those of the first draw."""
        return (self._search(draw) if draw else None) or self._first

    @cached_property
    def _first(self) -> Problem:
        if found := self._search(0):
            return found
        owner, known = self.method.owner, next(self._friendly(0), None)
        if known is None:
            raise ValueError(
                f"No draw of {owner} has finite values within its least, most and "
                "largest_denominator. Change the given values, or those limits"
            )
        margins = self._margins(known)
        counts = [self._passes(part, way, known, margins).sum() for part, way in self._slips]
        _, way = self._slips[int(np.argmax(counts))]
        names = " and ".join(self.method.spelling[key] for key in way.changed)
        raise ValueError(
            f"In every draw of {owner}, a slip gives nearly the right answer, most often one in "
            f"{names}. Add other given values, and avoid 0 and 1"
        )

    def _search(self, draw: int) -> Problem | None:
        for known in self._friendly(draw):
            margins = self._margins(known)
            shares = _largest_share(margins, known)
            fair = np.isfinite(shares)
            for part, way in self._slips:
                fair &= ~self._passes(part, way, known, margins)
            if fair.any():
                best = [int(np.argmin(np.where(fair, np.maximum(shares, _SMALL_MARGIN), np.inf)))]
                return Problem(_taken(known, best), _taken(margins, best))
        return None

    def _margins(self, known: Values) -> Values:
        lines = self.method.lines
        return rounding.margins({key: line.formulas for key, line in lines.items()}, known)

    def _batches(self, draw: int) -> Iterator[Values]:
        """Only ``random()`` is promised to give the same numbers in every version of Python."""
        stream = random.Random(f"{self.method.owner} {draw}")
        for _ in range(_BATCHES):
            given = {
                key: values[[int(stream.random() * len(values)) for _ in range(_BATCH)]]
                for key, values in self.method.choices.items()
            }
            known = wrong_ways.worked(self.method.formulas, given)
            # What is left of a difference that ought to cancel depends on the machine.
            yield {
                key: np.broadcast_to(
                    np.where(np.abs(value) < 1e-12, 0.0, value), (_BATCH, *value.shape[1:])
                )
                for key, value in known.items()
            }

    def _friendly(self, draw: int) -> Iterator[Values]:
        for known in self._batches(draw):
            kept = np.arange(_BATCH)
            for key, line in self.method.lines.items():
                value, step = known[key][kept], line.step
                fits = np.isfinite(value) & (step.least - 1e-9 <= value)
                fits &= (value <= step.most + 1e-9) & self._is_simple(value)
                kept = kept[fits.all(axis=(1, 2))]
            if len(kept):
                yield _taken(known, kept[:_EXAMINED].tolist())

    def _is_simple(self, values: Array) -> Array:
        if self.largest_denominator is None:
            return np.ones(values.shape, bool)
        multiples = np.nan_to_num(values, posinf=0, neginf=0)[..., None] * np.arange(
            1, self.largest_denominator + 1
        )
        return np.asarray((np.abs(multiples - np.round(multiples)) < 1e-7).any(axis=-1))

    @cached_property
    def _slips(self) -> list[tuple[Part, WrongWay]]:
        """A change that never alters an answer, such as the sign of a zero, is no slip."""
        known = next(self._batches(0))
        return [
            (part, way)
            for part, ways in self.method.slips.items()
            for way in ways
            if way.why
            or not all(
                np.allclose(value, known[key], 1e-9, 1e-12, equal_nan=True)
                for key, value in self._answers(part, way, known).items()
            )
        ]

    def _answers(self, part: Part, way: WrongWay, known: Values) -> Values:
        """The part's answers when it is worked in this way, after right earlier parts."""
        lines = self.method.lines_of(part)
        first = min(place for place, line in enumerate(lines) if line.key in way.changed)
        formulas = {line.key: line.sides[1] for line in lines[first:]}
        values = wrong_ways.worked({**formulas, **way.changed}, known)
        return {line.key: values[line.key] for line in lines[first:] if not line.step.optional}

    def _passes(self, part: Part, way: WrongWay, known: Values, margins: Values) -> Array:
        """For each set of numbers: whether this way's answers might all count as right or rough."""
        passes = np.array(True)
        for key, value in self._answers(part, way, known).items():
            exact = known[key]
            change = exact - tolerance.start(self.method.lines[key].sides, known)
            # The student's own rounding may bring the value nearer, by one more margin.
            nearest = exact + np.maximum(np.abs(value - exact) - 2 * margins[key], 0)
            passes = passes & tolerance.could_pass(nearest, exact, change).all(axis=(1, 2))
        return passes


def _largest_share(margins: Values, known: Values) -> Array:
    """For each set of numbers. An entry that is zero is compared with the largest beside it."""
    shares = [np.zeros(max(map(len, known.values()), default=1))]
    for key, margin in margins.items():
        size = np.abs(known[key])
        largest = size.max(axis=(1, 2), keepdims=True)
        scale = np.where(size > 0, size, np.where(largest > 0, largest, 1.0))
        shares.append((margin / scale).max(axis=(1, 2)))
    return np.asarray(np.round(np.max(shares, axis=0), 6))


def _taken(values: Values, places: list[int]) -> Values:
    return {key: value[places] for key, value in values.items()}
