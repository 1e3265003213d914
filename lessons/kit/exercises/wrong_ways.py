"""The known wrong ways to work an exercise by hand, and what each gives."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from rid_core.symbolic.toolkit import Node, arithmetic_slips, parse

from ..numbers import Array
from .floating import value_of

Formulas = Mapping[str, Node]
"""Each line's right side, in order, by the key of its name."""


@dataclass(frozen=True)
class WrongWay:
    changed: Formulas
    why: str = ""
    """What an author says of it. A small slip in one formula has no such sentence."""


def authored(mistake: Mapping[str, Any], known: Mapping[str, str]) -> WrongWay:
    """From an entry of ``mistakes``. ``known`` holds the exercise's declared names."""
    equations = (parse(formula, known) for formula in mistake["formulas"])
    return WrongWay({left.value: right for left, right in equations}, mistake["why"])


def slips(formulas: Formulas) -> Iterator[WrongWay]:
    """One sign, part, square or division wrong."""
    for key, formula in formulas.items():
        yield from (WrongWay({key: changed}) for changed in arithmetic_slips(formula))


def worked(formulas: Formulas, given: Mapping[str, Array]) -> dict[str, Array]:
    known = dict(given)
    with np.errstate(all="ignore"):
        for key, formula in formulas.items():
            known[key] = value_of(formula, known)
    return known


def outcomes(
    ways: Sequence[WrongWay], formulas: Formulas, given: Mapping[str, Array], key: str
) -> Iterator[tuple[WrongWay, Array]]:
    """The value that each way gives the line ``key``, if its sizes fit."""
    size = worked(formulas, given)[key].shape[1:]
    for way in ways:
        with suppress(ValueError):
            value = worked({**formulas, **way.changed}, given)[key]
            if value.shape[1:] == size:
                yield way, value
