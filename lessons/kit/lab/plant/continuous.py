"""Reads G(s), as a formula or as MATLAB's two lists, and its sample time."""

import re
from collections.abc import Sequence

from .formulas import read_constant, read_formula
from .lists import read_list
from .plants import PlantError, Transfer
from .spelling import NUMBER, standard, with_points

_LIST = r"\[[-+*^/\de.,; ]*\]"
_PART = rf"{_LIST}|[-+]?{NUMBER}"
_CALL = re.compile(
    rf"(?:\w+\.)*(?:tf|transferfunction|lti) ?\( ?({_PART}) ?, ?({_PART}) ?"
    rf"(?:, ?'?(?:input|output|io)delay'? ?[,=] ?({NUMBER}) ?)?\)"
)
_PAIR = re.compile(rf"(?:num\w* ?= ?)?({_PART})[ ,;/]*(?:den\w* ?= ?)?({_LIST})")
_NAME = re.compile(r"^(?:s ?= ?tf\('s'\)[;, ]*)?(?:to copy: ?)?(?:[\w{}/ ]|\( ?s ?\))*= ?")
_SECONDS = {"": 1.0, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9, "h": 3600.0}
_SECONDS |= dict.fromkeys(("s", "sec", "second", "seconds"), 1.0)
_SECONDS |= dict.fromkeys(("min", "minute", "minutes"), 60.0)
_HERTZ = {"hz": 1.0, "khz": 1e3}


def read_transfer(typed: str) -> Transfer:
    text = standard(typed)
    if not text:
        raise PlantError("G(s) is empty.", "Type a transfer function, such as 2/(5s+1).")
    if re.search(r"\ba ?=.*\bb ?=", text):
        offer = {"Read it as A and B": {"system": "own-ab", "plant_a": typed}}
        raise PlantError("This text gives A and B.", "It is not a formula in s.", offer)
    if pair := _PAIR.fullmatch(text) or _PAIR.fullmatch(text := _NAME.sub("", text)):
        text = _as_formula(pair[1], pair[2])
    text = _CALL.sub(lambda call: _as_formula(*call.groups()), text)
    if re.search(r"\b(?:tf|zpk|ss) ?\(", text):
        raise PlantError(
            "This call cannot be read.",
            "Give two lists of numbers, as in tf([2], [5 1]) or tf([2], [5 1], 'InputDelay', 3). "
            "For a sampled plant, choose “your own A and B” in the list System.",
        )
    found = read_formula(text, "s", "plant_g")
    above, below = (tuple(map(float, part[::-1])) for part in (found.above, found.below))
    return Transfer(above, below, float(found.delay))


def read_sample_time(typed: str) -> float:
    """In seconds."""
    text = with_points(re.sub(r"^[^=]*= ?", "", standard(typed)))
    unit = re.split(r"[\d.) ]", text)[-1]
    value = read_constant(text.removesuffix(unit))
    if value is None or unit not in _SECONDS | _HERTZ:
        cause = (
            f"The sample time “{typed.strip()}” cannot be read."
            if text
            else "The sample time is empty."
        )
        raise PlantError(cause, "Type it in seconds, such as 0.1, or with a unit, such as 20 ms.")
    if value <= 0:
        raise PlantError("The sample time is not positive.", "Type the time between two samples.")
    return 1 / (value * _HERTZ[unit]) if unit in _HERTZ else value * _SECONDS[unit]


def formula_text(num: Sequence[float], den: Sequence[float], delay: float, digits: int) -> str:
    """Text that ``read_transfer`` reads back."""

    def polynomial(values: Sequence[float]) -> str:
        powers = (("", "*s", f"*s^{n}")[min(n, 2)] for n in range(len(values))[::-1])
        terms = [f"{v:+.{digits}g}{power}" for v, power in zip(values, powers, strict=True) if v]
        text = "".join(terms).removeprefix("+") or "0"
        return f"({text})" if "s" in text else text

    return f"{polynomial(num)}{f'*exp({-delay:.{digits}g}*s)' * bool(delay)}/{polynomial(den)}"


def _as_formula(num: str, den: str, delay: str | None = None) -> str:
    above, below = read_list(num, den), read_list(den, num, several=True)
    return f"({formula_text(above, below, float(delay or 0), 15)})"
