"""The exercise that is worked by hand, on other numbers at each try."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from rid_core import InputError

from ..arithmetic import Calculation, Line, after_a_slip, statement, written
from ..numbers import Array
from .base import Exercise, Mark

_CLOSE, _ROUGH = 0.005, 0.02
"""Relative errors: one that counts as right, and one that only needs more digits."""
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?"


@dataclass(frozen=True, kw_only=True, eq=False)
class Number(Exercise):
    kind = "number"
    heading = "Work it by hand"
    given: Mapping[str, Sequence[Any]]
    """For each name, the values that it may take."""
    steps: Sequence[Mapping[str, str]]
    """The last is the answer. The others have boxes too, which may be left empty."""

    @property
    def draws(self) -> int:
        return math.prod(map(len, self.given.values()))

    def numbers(self, draw: int) -> dict[str, Any]:
        """Neighbouring draws differ, and all combinations come before any comes again."""
        stride = next(
            s for s in range(int(0.618 * self.draws) or 1, 10**9) if math.gcd(s, self.draws) == 1
        )
        places = np.unravel_index(draw * stride % self.draws, list(map(len, self.given.values())))
        return {name: self.given[name][int(i)] for name, i in zip(self.given, places, strict=True)}

    def statements(self, draw: int) -> list[str]:
        return [statement(name, value) for name, value in self.numbers(draw).items()]

    def lines(self, draw: int) -> list[Line]:
        return Calculation(self.steps).lines(self.numbers(draw))

    @cached_property
    def boxes(self) -> list[Line]:
        """For their names and sizes."""
        return self.lines(0)

    def mark(self, response: Any) -> Mark:
        draw, typed = self._read(response)
        lines = self.lines(draw)
        pairs = [(line, each) for line, each in zip(lines, typed, strict=True) if each is not None]
        if typed[-1] is None:
            raise InputError("Fill in the last line, which is the answer.")
        wrong = [(line, each) for line, each in pairs if not _agrees(each, line.value)]
        working: dict[str, Any] = {
            "working": lines,
            "draw": draw + 1,
            "numbers": self.statements(draw + 1),
        }
        if not wrong:
            return Mark(True, "Here are new numbers, if you want another go.", **working)
        if all(np.allclose(_values(each), line.value.ravel(), _ROUGH, 0) for line, each in wrong):
            return Mark(
                False,
                f"{_named(wrong[0][0])} is close. Keep more digits, or use fractions.",
                nearly=True,
            )
        line, each = wrong[0]
        last_right = max(
            (lines.index(a) for a, _ in pairs if lines.index(a) < lines.index(line)), default=-1
        )
        upto = lines[last_right + 1 : lines.index(line) + 1]
        blamed = {a.name: a for a, value in after_a_slip(upto) if _agrees(each, value)}
        said = f"You gave ${written(_values(each).reshape(line.value.shape))}$ for {_named(line)}."
        if len(upto) == 1:
            finding, blamed = (
                f"{_named(line)} is the first value that went wrong.",
                {line.name: line},
            )
        elif blamed:
            finding = (
                f"That is what one slip in {' or in '.join(map(_named, blamed.values()))} gives."
            )
        else:
            finding = (
                "No single slip gives that. Fill in every line, and you are told which went wrong."
            )
        return Mark(
            False,
            f"{said} {finding} Compare below, then try the new numbers.",
            blamed=list(blamed),
            **working,
        )

    def _read(self, response: Any) -> tuple[int, list[list[tuple[float, int]] | None]]:
        draw, rows = (
            response.get(key) if isinstance(response, Mapping) else None
            for key in ("draw", "typed")
        )
        sizes = (
            [len(row) if isinstance(row, list) else 0 for row in rows]
            if isinstance(rows, list)
            else []
        )
        if type(draw) is not int or not rows or sizes != [line.value.size for line in self.boxes]:
            raise InputError("Type your answer first.")
        typed = []
        for line, row in zip(self.boxes, rows, strict=True):
            filled = [read_number(str(text)) for text in row if str(text).strip()]
            if 0 < len(filled) < len(row):
                raise InputError(f"Fill in all the entries of {line.name}, or none.")
            typed.append(filled or None)
        return draw, typed


def read_number(text: str) -> tuple[float, int]:
    """The value, and the decimal places to which it may have been rounded (99 for a fraction)."""
    spaced = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text[:60])
    if re.search("[⁰¹²³⁴-⁹]", spaced):
        raise InputError(f"“{text[:40]}” has a power. Write it out, or as in 2e-3.")
    plain = unicodedata.normalize("NFKC", spaced).lower().strip().lstrip("=≈ ")
    plain = plain.translate(str.maketrans({"−": "-", "–": "-", "⁄": "/", "÷": "/", "٫": "."}))
    plain = re.sub(r"\s*/\s*", "/", re.sub(r"^([-+])\s+", r"\1", plain))
    if mixed := re.fullmatch(r"([-+]?)(\d+)\s+(\d+)/(0*[1-9]\d*)", plain):
        size = int(mixed[2]) + Fraction(int(mixed[3]), int(mixed[4]))
        return float(-size if mixed[1] == "-" else size), 99
    found = re.fullmatch(rf"({_NUMBER})(?:/({_NUMBER}))?", plain)
    if not found:
        raise InputError(f"“{text[:40]}” is not a number. Type one such as 0.25, 0,25 or 1/4.")
    for part in filter(None, found.groups()):
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", part):
            point, whole = part.replace(",", "."), part.replace(",", "")
            raise InputError(f"“{part}” can be read in two ways. Type {point} or {whole}.")
    above, below = (float(part.replace(",", ".")) for part in found.groups("1"))
    if not below or not math.isfinite(above / below):
        raise InputError(f"“{text[:40]}” is not a finite number.")
    decimals = re.fullmatch(r"[-+]?\d*[.,](\d+)", plain)
    return above / below, len(decimals[1]) if decimals else 99


def _values(typed: Sequence[tuple[float, int]]) -> Array:
    return np.array([value for value, _ in typed])


def _agrees(typed: Sequence[tuple[float, int]], exact: Array) -> bool:
    """Close, or rightly rounded to two digits or more, of which two follow the point."""
    return len(typed) == exact.size and all(
        abs(value - true) <= _CLOSE * abs(true)
        or (places >= 2 and abs(value - true) <= 0.5001 * 10.0**-places <= 0.051 * abs(true))
        for (value, places), true in zip(typed, exact.flat, strict=True)
    )


def _named(line: Line) -> str:
    return f"${line.sides[0].name.latex()}$"
