"""The runners in a race: the student's rule, and methods of the course that are formulas too."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import rid_core as rid
from lessons.kit import Choice, Settings, method
from lessons.kit.lab.controls import Control
from lessons.kit.lab.methods import METHODS, method_sliders
from rid_core.rules.recognising.known import KNOWN

RIVALS = {key: METHODS[key] for key in ("rls", "kalman", "projection", "kaczmarz", "sa", "lms")}
_AT_FIRST = ("rls", "projection", "none")
_SPARE = ("joseph", "window")
"""A method that is chosen again borrows one of these colours."""


@dataclass(frozen=True)
class Runner:
    label: str
    colour: str
    formula: rid.Rule
    key: str = ""
    """Of a rival, in ``METHODS``."""
    arguments: tuple[tuple[str, Any], ...] = ()

    @property
    def estimator(self) -> Any:
        return RIVALS[self.key].kind(**dict(self.arguments)) if self.key else self.formula


def runners(rule: rid.Rule, s: Settings) -> list[Runner]:
    keys = [getattr(s, f"method{slot}") for slot in range(1, len(_AT_FIRST) + 1)]
    found = [Runner("Your rule", method("directional"), rule)]
    for slot, key in enumerate(keys, 1):
        if key in RIVALS:
            label = RIVALS[key].label + f" ({slot})" * (keys.count(key) > 1)
            colour = method(_SPARE[slot - 2] if key in keys[: slot - 1] else key)
            arguments = tuple(RIVALS[key].arguments(s, str(slot)).items())
            found.append(Runner(label, colour, _formula(key), key, arguments))
    return found


@cache
def _formula(key: str) -> rid.Rule:
    return KNOWN["kalman-scalar" if key == "kalman" else key].rule()


def _slot(slot: int, first: str) -> list[Control]:
    options = {"none": "none"} | {key: each.label for key, each in RIVALS.items()}
    choice = Choice(f"method{slot}", f"Rival {slot}", options, start=first)
    sliders = method_sliders(choice.name, str(slot), methods=RIVALS)
    return [
        choice.but(more=slot > 1),
        *(
            each.but(label=f"{each.label} ({slot})", more=slot > 1 or each.name.startswith("p0"))
            for each in sliders
            if each.when[choice.name]
        ),
    ]


CONTROLS = [control for slot, first in enumerate(_AT_FIRST, 1) for control in _slot(slot, first)]
