"""The types of a translated loop's values, and how each is held in JavaScript."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

BOOL, INT, SINGLE, DOUBLE = "?", "i", "f", "d"
"""NumPy's letters. JavaScript holds all four as doubles."""
LONG = "q"
"""Only in arrays, of which the low half of each entry is read."""


class RefusedError(Exception):
    """A loop uses something that the translator does not know."""


class Type(NamedTuple):
    letter: str
    axes: int = 0

    def parts(self, name: str) -> list[str]:
        """An array is contiguous, and is a typed array, an offset in it, and its sizes."""
        return [f"${name}", *(f"${name}${i}" for i in range(self.axes + 1) if self.axes)]


@dataclass(frozen=True)
class Value:
    type: Type
    parts: list[str]

    @property
    def code(self) -> str:
        if self.type.axes:
            raise RefusedError("an operation on a whole array")
        return self.parts[0]

    @property
    def truth(self) -> str:
        """To JavaScript a NaN is false."""
        return self.code if self.type.letter in (BOOL, INT) else f"({self.code} != 0)"


def scalar(letter: str, code: str) -> Value:
    return Value(Type(letter), [f"Math.fround({code})" if letter == SINGLE else f"({code})"])


def joined(types: Iterable[Type]) -> Type:
    """As in Numba: single precision lasts only until it meets anything else."""
    first, *others = distinct = set(types)
    if not others:
        return first
    if any(each.axes for each in distinct):
        raise RefusedError("one name for arrays of different kinds")
    return Type(INT if distinct <= {Type(BOOL), Type(INT)} else DOUBLE)
