"""A typed rule, with a slider for each of its constants and first values."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

import rid_core as rid
from lessons.kit import Settings, Slider
from rid_core.rules.reading.line import ESTIMATE
from rid_core.rules.reading.reading import Reading, read

_USUAL = {"lambda": 0.98, "gamma": 0.05, "mu": 0.05, "alpha": 0.1, "q": 1e-4, "R_1": 1e-4}
_FIRST = {"P": 100.0, "R": 0.01}
_NO_CONSTANTS = {
    **{key: f"Add the line {key} = y - phi'*theta_hat." for key in ("epsilon", "e")},
    "y_hat": "Add the line y_hat = phi'*theta_hat.",
    "theta": "A rule cannot see the true parameters. Its estimate is theta_hat.",
    "u": "A rule sees the input only as part of phi.",
}
_OF_THE_PAGE = ("rule", "source", "at", "tab", "present", "slide", "embed")


@dataclass(frozen=True)
class Typed:
    reading: Reading
    sliders: Mapping[str, Slider]
    """By the key of the name that each sets."""

    def rule(self, settings: Settings | None = None) -> rid.Rule:
        present = vars(settings) if settings else {}
        values = {key: present.get(each.name, each.default) for key, each in self.sliders.items()}
        return _rule(self.reading, values)


def typed(text: str, taken: Collection[str] = ()) -> Typed:
    """No slider gets one of the ``taken`` names."""
    return _typed(text, frozenset([*taken, *_OF_THE_PAGE]))


@lru_cache(32)
def _typed(text: str, taken: frozenset[str]) -> Typed:
    reading = read(text)
    stated = {each.key: each.number for each in reading.stated}
    for key in (key for key in reading.constants if key in _NO_CONSTANTS and key not in stated):
        line, node = reading.inputs[key]
        with reading.at(line):
            raise node.error(f"{node.text} has no value. {_NO_CONSTANTS[key]}")
    keys = [key for key in (*reading.constants, *reading.started) if key != ESTIMATE]
    inputs = _rule(reading, dict.fromkeys(keys, 1.0))._plan.inputs
    sliders = {}
    for key in keys:
        name, tex, value = key, reading.name(key).latex(), _USUAL.get(key, 1.0)
        if key in reading.states:
            vector = inputs[key].thin and not inputs[key].scalar
            name, tex, value = (
                f"first_{key}",
                f"{{{tex}}}(0)",
                0.0 if vector else _FIRST.get(key, 1.0),
            )
        if key in stated:  # so that a new number in the text is not overruled by an old link
            name, value = f"{name}-{stated[key]:g}", stated[key]
        sliders[key] = _slider(name + "_" * (name in taken), f"${tex}$", value, key == "lambda")
    return Typed(reading, sliders)


def _rule(reading: Reading, values: Mapping[str, float]) -> rid.Rule:
    start = {key: value for key, value in values.items() if key in reading.states}
    return rid.Rule(reading.text, start, {k: v for k, v in values.items() if k not in start})


def _slider(name: str, label: str, value: float, forgets: bool) -> Slider:
    if 0.9 <= value < 1 or (forgets and 0 < value <= 1):
        return Slider(name, label, min(0.7, value), 1.0, value, 0.001)
    if not 1e-100 < value < 1e100:
        reach = min(max(1.0, 2 * abs(value)), 1e300)
        return Slider(name, label, min(-reach, value), max(reach, value), value, reach / 100)
    decade = round(math.log10(value))
    low, high = (float(f"1e{decade + side}") for side in (-3, 3))
    return Slider(name, label, low, high, value, 0.02, log=True)
