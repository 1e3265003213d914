"""A lesson's marked update as the text of a rule, made of the very formulas on the page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class LessonRule:
    text: str
    parameters: int
    """For the code in C, whose arrays have a fixed size."""
    race: Mapping[str, Any]
    """Settings of the workshop that suit it."""

    @property
    def address(self) -> dict[str, Any]:
        return {"rule": self.text, **self.race}


def read_rule(about: Mapping[str, Any], derivations: Mapping[str, Any]) -> LessonRule:
    """Each of its ``lines`` is a formula, or the id of a step."""
    formulas = {
        step["id"]: step.get("claim") or step.get("define")
        for derivation in derivations["derivation"]
        for step in derivation["step"]
        if "id" in step
    }
    lines = (line if "=" in line else formulas[line] for line in about["lines"])
    return LessonRule("\n".join(lines), about["parameters"], about.get("race", {}))
