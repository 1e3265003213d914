"""Shapes, and the text that states them.

A dimension is a tuple of sizes, one for each block: ("n",), or ("n", "k") for n + k.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import InputError
from ..syntax.limits import MAX_FIXED_SIZE

Dimension = tuple[str, ...]
ONE: Dimension = ("1",)
UNSTATED: Dimension = ("?",)
"""Of a matrix that is said to be positive definite, and no more. It takes the size that fits."""


@dataclass(frozen=True)
class Shape:
    rows: Dimension
    columns: Dimension
    symmetric: bool = False
    definite: bool = False
    """Positive definite, or for a scalar, positive."""
    random: bool = False

    @property
    def scalar(self) -> bool:
        return self.rows == self.columns == ONE

    @property
    def thin(self) -> bool:
        """A column, a row or a scalar."""
        return ONE in (self.rows, self.columns)

    def __str__(self) -> str:
        if self.scalar:
            return "scalar" + " positive" * self.definite + " random" * self.random
        kind = " positive definite" if self.definite else " symmetric" * self.symmetric
        return f"{'+'.join(self.rows)} x {'+'.join(self.columns)}{kind}" + " random" * self.random


SCALAR = Shape(ONE, ONE)


def _pattern(letters: str, times: str) -> re.Pattern[str]:
    size = rf"(?:[{letters}][{letters}0-9_]{{0,7}}|[0-9]{{1,6}})"
    dimension = rf"\(?\s*({size}(?:\s*\+\s*{size}){{0,7}})\s*\)?"
    return re.compile(dimension + times + dimension)


# A size such as n_x is safe only where spaces set the x of "n x k" apart.
_SHAPES = _pattern("A-Za-wyz", r"\s*(?:[x×*,]|by|X)\s*"), _pattern("A-Za-z", r" (?:[x×*]|by) ")
_QUALITY = re.compile(r"(?i),? ?\b(symmetric|positive[ -]definite|spd|positive|random)\b,?")


def read_shape(name: str, text: object, *, entries: bool = False) -> Shape:
    """With ``entries``, a fixed size such as 2 counts as 1 + 1, and so fits [[a, b], [c, d]]."""
    words = " ".join(text[:200].split()) if isinstance(text, str) else ""
    qualities = {quality.lower() for quality in _QUALITY.findall(words)}
    rest = _QUALITY.sub("", words).strip()
    definite, random = bool(qualities - {"symmetric", "random"}), "random" in qualities
    if rest.lower() == "scalar" or (not rest and qualities == {"positive"}):
        return Shape(ONE, ONE, definite=definite, random=random)
    match = next(filter(None, (pattern.fullmatch(rest) for pattern in _SHAPES)), None)
    if match and "positive" not in qualities:
        rows, columns = (read_dimension(name, group, entries) for group in match.groups())
    elif definite and not rest:
        rows = columns = UNSTATED
    else:
        raise InputError(
            f'The shape of {name} is {str(text)[:40]!r}. Write it like "n x k", "scalar", '
            '"n x n symmetric", "n x n positive definite" or "n x 1 random".'
        )
    shape = Shape(rows, columns, definite or "symmetric" in qualities, definite, random)
    if shape.symmetric and rows != columns:
        raise InputError(f"{name} is {rest}, and only a square matrix can be symmetric.")
    if random and (columns != ONE or definite):
        raise InputError(f"{name} is {words}, and only a column or a scalar can be random.")
    return shape


def read_dimension(name: str, text: str, entries: bool) -> Dimension:
    return tuple(_sizes(name, text, entries))


def _sizes(name: str, text: str, entries: bool) -> Iterator[str]:
    for size in text.replace(" ", "").split("+"):
        if not size.isdigit():
            yield size
        elif len(size) > 6 or not 1 <= int(size) <= MAX_FIXED_SIZE:
            raise InputError(
                f"{name} has the size {size[:12]}. A fixed size runs from 1 to {MAX_FIXED_SIZE}; "
                "a letter stands for every size."
            )
        else:
            yield from ONE * int(size) if entries else [str(int(size))]
