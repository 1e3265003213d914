"""A gain, a time or an oscillation as the page prints it: with its unit and its standard error."""

import math
from collections.abc import Iterator, Sequence

from lessons.kit import number
from lessons.kit.lab.view import Quantity
from lessons.kit.numbers import latex_number, literal

from .clock import UNIT_NAMES, Clock
from .physics import Estimate
from .signals import Signals

NOT_DETERMINED = "not determined"
DECAY = r"Decay time $1/(\zeta\omega_n)$"


def quantity(kind: str, label: str, found: Estimate, unit: str = "", also: str = "") -> Quantity:
    if not found.determined:
        return Quantity(kind, label, None, NOT_DETERMINED, detail="by this record")
    value, error = float(found.value), float(found.error)
    exact = error < 1e-6 * abs(value) or error < 1e-300
    margin = "" if math.isnan(error) else "± 0" if exact else f"± {number(error, 2)}"
    detail = "\n".join(filter(None, (f"{margin} {unit}".strip() if margin else "", also)))
    text = number(value, digits(found))
    return Quantity(
        kind, label, value, text, "sample" if (text, unit) == ("1", "samples") else unit, detail
    )


def digits(found: Estimate) -> int:
    """As many as the error leaves meaningful, from three to five."""
    ratio = abs(found.value) / found.error if found.error > 0 else 1e3
    return min(5, max(3, 1 + math.ceil(math.log10(ratio)))) if 0 < ratio < math.inf else 3


def gain_unit(signals: Signals, drive: str) -> str:
    """Empty unless both columns state a unit."""
    above, below = signals.units[signals.selection.output], signals.units[drive]
    if not (above and below):
        return ""
    return (
        f"({above})/({below})"
        if "/" in below
        else f"{above}{' per ' if '/' in above else '/'}{below}"
    )


def gain(found: Estimate, signals: Signals, drive: str, label: str = "Gain $K$") -> Quantity:
    unit = gain_unit(signals, drive)
    above, below = (
        signals.units[name] or f"“{name[:24]}”" for name in (signals.selection.output, drive)
    )
    return quantity("gain", label, found, unit, "" if unit else f"in {above} per {below}")


def gain_label(drive: str, several: bool) -> str:
    return f"Gain from “{literal(drive[:24])}”" if several else "Gain $K$"


def duration(kind: str, label: str, found: Estimate, clock: Clock) -> Quantity:
    """``found`` is in the clock's reported unit. A handier unit is given beside it."""
    length, unit = clock.reported
    found = Estimate(found.value, 0.0) if found.error < 1e-5 * length else found
    factor, other = clock.step / length, clock.symbol
    if unit == "s" and other in ("s", "ms", "µs", "ns", "days"):
        factor, other = (
            (1e6, "µs") if found.value < 1e-3 else (1e3, "ms") if found.value < 0.1 else (1, "s")
        )
    own = number(found.value * factor, digits(found))
    return quantity(
        kind, label, found, unit, f"that is {own} {other}" * (unit != other and own != "0")
    )


def oscillation(frequency: Estimate, damping: Estimate, clock: Clock) -> Iterator[Quantity]:
    unit = clock.reported[1]
    cycles, per = number(frequency.value / math.tau), unit.removesuffix("s") or "s"
    hertz = f"that is {cycles} Hz" if unit == "s" else f"that is {cycles} cycles a {per}"
    yield quantity("frequency", r"Natural frequency $\omega_n$", frequency, f"rad/{per}", hertz)
    yield quantity("damping", r"Damping $\zeta$", damping)


def about_the_clock(clock: Clock, column: str | None) -> str:
    length, unit = clock.reported
    if unit == "samples":
        return "Times are in samples. For seconds, type the sample time under “Signals”."
    said = f"The sample time is {number(length, 4)} {unit}."
    if not clock.guessed:
        return said
    return (
        f"{said} “{literal((column or '')[:30])}” names no unit, and is taken to be in "
        f"{UNIT_NAMES[clock.unit]}. If it is not, change “Time unit”."
    )


def polynomial(coefficients: Sequence[Estimate]) -> str:
    """LaTeX for a polynomial in falling powers of s."""
    terms = []
    for power, each in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
        letter = "" if not power else r"\,s" if power == 1 else rf"\,s^{power}"
        size = latex_number(abs(each.value), min(4, digits(each)))
        terms.append(f"{'-' if each.value < 0 else '+'} {size}{letter}")
    return " ".join(terms).removeprefix("+ ")


def transfer_function(above: str, below: str, delay: Estimate) -> str:
    late = (
        rf"\,e^{{-{latex_number(delay.value, min(4, digits(delay)))}\,s}}"
        if delay.value > 0 and not delay.value < delay.error
        else ""
    )
    return rf"$G(s) = \dfrac{{{above}}}{{{below}}}{late}$"
