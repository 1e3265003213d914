"""The panel with an analysis in physical terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lessons.kit import number
from lessons.kit.lab.view import Quantity, Results
from lessons.kit.numbers import literal

from . import quantities, sending
from .analysis import Analysis
from .physics import Estimate, Physics
from .scrutiny import Scrutiny, SecondOpinion, scrutinised
from .structure import Dynamic

TITLE = "In physical terms"
_INPUTS = 6
_NAMES = {"gain": "a gain", "time-constant": "a time constant", "dead-time": "a dead time"}


def results(analysis: Analysis, ask: SecondOpinion, tab: str) -> Iterator[Results]:
    structure, signals = analysis.structure, analysis.signals
    if not isinstance(structure, Dynamic):
        yield from _static(analysis, tab)
        return
    physics = Physics(structure, analysis.run.theta, analysis.covariance)
    scrutiny = scrutinised(analysis, physics, ask)
    found = _quantities(analysis, physics, scrutiny)
    shown = [_checked(each, scrutiny, signals.clock.even) for each in found]
    sound = not scrutiny.biased and signals.clock.even
    lines = [*(_transfer(physics, signals.clock.reported[0]) if sound else ())]
    lines.append(" ".join(_caveats(analysis, physics, scrutiny)))
    links, said = dict[str, str](), ""
    if structure.inputs == 1 and physics.gains[0].determined and sound:
        links, said = sending.links(structure.plant(physics.theta), signals.seconds)
    offers: dict[str, Any] = {}
    delay = int(scrutiny.biased.get("dead-time", -1) + 1.3)
    if 0 < delay <= 100 and structure.nk != (delay,):
        offers[f"Set the delay to {delay}"] = {"nk": delay, "each": "shared"}
    doubtful = structure.inputs == 1 and (scrutiny.biased or not scrutiny.white)
    if doubtful and not signals.is_step_test:  # a step test has this button already
        offers["Fit a model with dead time"] = {"structure": "step1"}
    if analysis.tracks and signals.fitted.stop < len(signals.y) and not analysis.step_model:
        offers["Track to the end of the record"] = {"last": round(signals.rows[-1])}
    title = TITLE + ", at the last fitted row" * analysis.tracks
    yield Results(title, lines, offers, shown, links, said, tab=tab, wide=True)


def _static(analysis: Analysis, tab: str) -> Iterator[Results]:
    """A straight line has a gain for each input, and no dynamics."""
    chosen, s = analysis.signals.selection, analysis.settings
    if not chosen.inputs or (s.structure == "polynomial" and s.degree != 1):
        return
    slopes = zip(chosen.inputs, analysis.run.theta[1:], analysis.deviation[-1, 1:], strict=True)
    shown = [
        quantities.gain(
            Estimate(value, np.inf if error > 0.5 * abs(value) else error),
            analysis.signals,
            name,
            quantities.gain_label(name, len(chosen.inputs) > 1),
        )
        for name, value, error in slopes
    ]
    said = (
        "This model has no time constant and no dead time. Its gain is the plant's only if the "
        "output has settled in every row. ± is one standard error, for white residuals."
    )
    yield Results(TITLE, [said], {}, shown[:_INPUTS], tab=tab, wide=True)


def _quantities(analysis: Analysis, physics: Physics, scrutiny: Scrutiny) -> Iterator[Quantity]:
    chosen, clock = analysis.signals.selection, analysis.signals.clock
    inputs, length = chosen.inputs[:_INPUTS], clock.reported[0]
    for name, gain in zip(inputs, physics.gains, strict=False):
        yield quantities.gain(
            gain, analysis.signals, name, quantities.gain_label(name, len(inputs) > 1)
        )
    sound = clock.even and "time-constant" not in scrutiny.biased and not scrutiny.unchecked
    for i, mode in enumerate(modes := physics.modes[: scrutiny.modes]):
        if i and not (
            sound and all(each.time_constant.determined for each in physics.modes[: i + 1])
        ):
            break
        index = f"_{i + 1}" * (len(modes) > 1)
        label = quantities.DECAY if sound and mode.frequency else rf"Time constant $\tau{index}$"
        yield quantities.duration("time-constant", label, mode.time_constant.times(length), clock)
        if sound and mode.frequency and mode.damping and mode.frequency.determined:
            yield from quantities.oscillation(mode.frequency.times(1 / length), mode.damping, clock)
    for i, name in enumerate(inputs):
        label = f"Dead time of “{literal(name[:24])}”" if len(inputs) > 1 else "Dead time $L$"
        delay = physics.dead_time(i)
        if analysis.signals.is_step_test or not scrutiny.white:  # it rests on one or two samples
            delay = replace(delay, error=max(0.5, delay.error))
        yield quantities.duration("dead-time", label, delay.times(length), clock)


def _checked(shown: Quantity, scrutiny: Scrutiny, even: bool) -> Quantity:
    if shown.kind in scrutiny.biased or scrutiny.unchecked:
        why = "by this model"
    elif shown.kind != "gain" and not even:
        why = "the times are uneven"
    else:
        return shown
    return replace(shown, value=None, text=quantities.NOT_DETERMINED, unit="", detail=why)


def _transfer(physics: Physics, length: float) -> Iterator[str]:
    if not physics.transfer or not all(each.determined for each in physics.gains):
        return
    if not all(mode.time_constant.determined for mode in physics.modes[:1]):
        return
    above, below = (
        [each.times(length**power) for power, each in enumerate(part[::-1])][::-1]
        for part in physics.transfer[:2]
    )
    delay = physics.transfer[2].times(length)
    line = quantities.transfer_function(
        quantities.polynomial(above), quantities.polynomial(below), delay
    )
    if np.isfinite([each.error for each in above + below]).all():
        line += f" Standard errors: {_errors(above)} (numerator)"
        line += f" and {_errors(below[:-1])} (denominator)."
    yield line


def _errors(coefficients: Sequence[Estimate]) -> str:
    return ", ".join(number(each.error, 2) for each in coefficients)


def _caveats(analysis: Analysis, physics: Physics, scrutiny: Scrutiny) -> Iterator[str]:
    structure, signals = physics.structure, analysis.signals
    length, unit = signals.clock.reported
    if scrutiny.unchecked:
        yield "With several inputs, this model's numbers may be far off, and cannot be checked."
        yield "Choose “output error”, or tick one input and fit the rows in which only it moves."
    elif math.isnan(scrutiny.biased.get("gain", 0)):
        yield "The output does not settle in this record, so it has no steady gain."
    elif scrutiny.biased:
        better = [
            f"{_NAMES[kind]} of about "
            + (number(value, 2) if kind == "gain" else f"{number(value * length, 2)} {unit}")
            for kind, value in scrutiny.biased.items()
        ]
        yield f"A model with dead time fits as well or better, and has {' and '.join(better)}."
        if scrutiny.biased.keys() != {"dead-time"}:
            yield "Try other orders, another delay, or the structure “output error”."
    elif not physics.settles:
        yield "The model may not settle: a pole lies on, near or outside the unit circle."
    elif structure.inputs == 1 and not physics.transfer:
        yield _why_no_transfer(analysis, physics)
    if structure.inputs and "dead-time" not in scrutiny.biased and not scrutiny.unchecked:
        yield "The dead time depends on the delay $n_k$ that is set."
    if not structure.inputs:
        yield "With no input there is no gain or dead time."
        yield "The numbers describe the signal itself."
    if analysis.covariance is None:
        yield "At these settings the method gives no uncertainty, so check the numbers with RLS."
    elif scrutiny.white or analysis.settings.structure == "iv":
        yield "± is one standard error."
    elif not (scrutiny.biased or scrutiny.unchecked):
        yield "± is one standard error."
        yield "The residuals are not white, so the true error may be larger."
    if signals.clock.even:
        yield quantities.about_the_clock(signals.clock, signals.selection.time)
    else:
        yield "To get times, set “Uneven times” to “resample”."


def _why_no_transfer(analysis: Analysis, physics: Physics) -> str:
    a, b = physics.structure.fractions(physics.theta[None])[0]
    if analysis.settings.structure == "fir":
        return "A FIR model has no G(s). Its time constant is the time that a step takes to 63%."
    if b.size > a.size + 1:
        return "No G(s) of this order gives so many b's."
    if a.size > 4:
        return "G(s) is shown for up to four poles."
    return "No G(s) of this order gives this model, since it has a pole on the negative axis."
