"""What the exercises that the checker marks have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from rid_core.symbolic.toolkit import declared_names, parse, printing, read_draft

from .base import Exercise, Surroundings


@dataclass(frozen=True, kw_only=True, eq=False)
class Algebra(Exercise):
    shapes: Mapping[str, str]
    given: Sequence[str] = ()

    @classmethod
    def from_entry(cls, entry: dict[str, Any], around: Surroundings) -> Self:
        shapes = {**around.shapes, **entry.pop("shapes", {})}
        return cls(shapes=shapes, **entry)

    @cached_property
    def known(self) -> set[str]:
        """The keys of the names that have a shape or a definition."""
        declared = declared_names(self.shapes)
        return {*declared, *read_draft("0", self.given, declared).definitions}

    def latex(self, formula: str) -> str:
        sides = parse(formula.removeprefix("="), self.known)
        return "= " * formula.startswith("=") + printing.equation(sides)
