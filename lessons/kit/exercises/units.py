"""The electrical units that a student may write after a number."""

import re
from dataclasses import dataclass

_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_SPELLED_PREFIXES = {"kilo": "k", "mega": "M", "milli": "m", "micro": "μ", "nano": "n"}
_POWERS = {"V": (1, 0), "A": (0, 1), "Ω": (1, -1), "W": (1, 1)}
"""Of volts and of amperes."""
_SPELLED = {"volts?": "V", "amp(?:ere|ère)?s?": "A", "ohms?": "Ω", "watts?": "W"}
_FACTOR = re.compile(r"([/*·]?)([kKMmμun]?)([VAΩWva])(?:\^?\(?(-?[0-9])\)?)?")


@dataclass(frozen=True)
class Unit:
    size: float = 1.0
    powers: tuple[int, int] = (0, 0)


def read_unit(text: str) -> Unit | None:
    """Such as mV, milliohms, mV/A, 1/A^2 or %. No text is no unit, and None is one not known."""
    if text == "%":
        return Unit(0.01)
    text = text.replace("²", "^2")
    for word, sign in (_SPELLED_PREFIXES | _SPELLED | {"per": "/"}).items():
        text = re.sub(word, sign, text, flags=re.IGNORECASE)
    text = "".join(text.split()).removeprefix("1")
    if _FACTOR.sub("", text):
        return None
    size, volts, amperes = 1.0, 0, 0
    for joint, prefix, letter, raised in _FACTOR.findall(text):
        power = int(raised or 1) * (-1 if joint == "/" else 1)
        own = _POWERS[letter.upper()]
        size *= _PREFIXES[prefix] ** power
        volts, amperes = volts + power * own[0], amperes + power * own[1]
    return Unit(size, (volts, amperes))
