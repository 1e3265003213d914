"""The figures and tables of an analysis, tab by tab."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    INK,
    Array,
    Figure,
    Note,
    Table,
    fit_text,
    method,
    number,
    parameter,
    span,
)
from lessons.kit.lab.dynamics import correlation_figure, gain_band, poles_figure
from lessons.kit.lab.figures import Style
from lessons.kit.numbers import literal, thinned

from .analysis import Analysis
from .signals import Signals
from .structure import DIGITS, Dynamic, input_letters

Panel = Figure | Note | Table
MODEL, CHECK, DYNAMICS = "Model", "Validation", "Dynamics"
FIT_TITLE = "Fit: 100% is perfect, 0% no better than the mean"
PATHS = 8
"""As many as there are colours."""


def data_figures(signals: Signals, faint: bool = False) -> Iterator[Figure]:
    """The output is ``faint`` where a model will be drawn over it."""
    chosen, columns, clock = signals.selection, signals.measured.T, signals.clock
    ends = clock.times[[signals.fitted.start, signals.fitted.stop - 1]]
    whole = signals.fitted == slice(0, len(signals.y))
    groups = {"Output": [(chosen.output, columns[0], DATA if faint else INK)]}
    if chosen.inputs:
        colours = map(method, range(6))
        groups["Input"] = list(zip(chosen.inputs, columns[1:], colours, strict=False))
    for title, curves in groups.items():
        low, high = span(*(values for _, values, _ in curves))
        summary = (
            f"{title} over {len(signals.rows):,} samples, from {number(low)} to {number(high)}."
        )
        unit, wide = signals.units[curves[0][0]] * (len(curves) == 1), len(groups) == 1
        figure = Figure(
            title, clock.label, unit, summary=summary, tab=MODEL, wide=wide, y_range=(low, high)
        )
        if not whole:
            figure.band(ends, low, high, "fitted" * (title == "Output"), DATA)
        style: Style = "estimate" if faint else "thin"
        for name, values, colour in curves:
            figure.line(*thinned(clock.times, values), literal(name[:30]), colour, style)
        yield figure


def equation_note(analysis: Analysis) -> Note:
    chosen = analysis.signals.selection
    letters = ["y", *input_letters(len(chosen.inputs))]
    meanings = [
        f"${letter}$ is “{literal(name)}”"
        for letter, name in zip(letters, (chosen.output, *chosen.inputs), strict=True)
    ]
    removed = {"mean": ", less their means", "trend": ", less their trends", "nothing": ""}
    title = ", ".join(meanings[:6]) + removed.get(chosen.remove, ", less their starting levels")
    if analysis.settings.structure == "polynomial" and not chosen.inputs:
        title += "; $x$ runs from 0 to 1 over the fitted rows"
    structure, theta = analysis.structure, analysis.run.theta
    lines = [f"${structure.equation(theta)}$"]
    if isinstance(structure, Dynamic) and structure.inputs == 1:
        lines.append(_as_text(structure.plant(theta), structure.nk[0]))
    return Note(title, lines, tab=MODEL, wide=True)


def _as_text(plant: rid.Model, delay: int) -> str:
    """A typeset equation is hard to copy. This is B/A, without the model of the noise."""
    a, b = (
        ", ".join(f"{value:.{DIGITS}g}" for value in part)
        for part in (np.r_[1, plant.a], np.asarray(plant.b))
    )
    return f"To copy: A = [{a}], B = [{b}], delay = {delay}"


def paths_figure(analysis: Analysis) -> Figure:
    run, names = analysis.run, analysis.structure.names
    rows, shown = analysis.times, slice(PATHS)
    later = slice(len(rows) // 20, None)
    margins = np.nan if analysis.failure else 2 * analysis.deviation
    margins = np.broadcast_to(margins, run.trace.theta.shape)
    figure = Figure(
        "Estimates" + f", the first {PATHS}" * (len(names) > PATHS),
        analysis.signals.clock.label,
        "",
        summary=f"The estimates over time. They end at {', '.join(map(number, run.theta[shown]))}.",
        tab=MODEL,
        timeline=True,
        y_range=span(run.lowest[later, shown], run.highest[later, shown], pad=0.2),
    )
    for i, name in enumerate(names[shown]):
        path = run.trace.theta[:, i]
        if np.isfinite(margins[:, i]).any():
            figure.band(rows, path - margins[:, i], path + margins[:, i], colour=parameter(i))
        if len(rows) < len(run.errors):
            both = np.column_stack([run.lowest[:, i], run.highest[:, i]]).ravel()
            figure.line(np.repeat(rows, 2), both, f"${name}$", parameter(i))
        else:
            figure.line(rows, path, f"${name}$", parameter(i))
    return figure


def coefficients_table(analysis: Analysis) -> Table:
    columns = analysis.structure.names, analysis.run.theta, analysis.deviation[-1]
    rows = [
        [f"${name}$", number(value, DIGITS + 1), number(margin, 2) if margin >= 0 else "–"]
        for name, value, margin in zip(*columns, strict=True)
    ]
    return Table("Final estimates", ["Parameter", "Estimate", "Standard error"], rows, tab=MODEL)


def validation(analysis: Analysis) -> Iterator[Panel]:
    signals, part, which = analysis.trial.signals, analysis.trial.part, analysis.trial.name
    rows, measured = signals.clock.times[part], signals.y[part]
    if np.isnan(measured).all():
        yield Note(
            "Nothing to judge",
            [f"The output is missing throughout the {which}."],
            tab=CHECK,
            wide=True,
        )
        return
    fits = [[name, fit_text(value, 1)] for name, value in analysis.fits.items()]
    figure = Figure(
        f"On the {which}",
        signals.clock.label,
        "",
        summary="; ".join(": ".join(fit) for fit in fits),
        tab=CHECK,
        y_range=span(measured, pad=0.25),
    )
    figure.line(*thinned(rows, measured), "measured", DATA)
    curves = list(analysis.predictions.items())[:-1]
    for i, (name, values) in enumerate(curves):
        figure.line(*thinned(rows, values), name, method(i), "thin")
    yield figure
    yield Table(FIT_TITLE, ["Prediction", "Fit"], fits, tab=CHECK)
    yield from _correlations(measured - curves[0][1], signals.u[part], signals.selection.inputs)


def _correlations(residuals: Array, u: Array, names: tuple[str, ...]) -> Iterator[Figure]:
    residuals = np.where(np.isfinite(residuals), residuals, np.nan)
    known = int(np.isfinite(residuals).sum())
    lags = min(20, known // 3)
    own = rid.diagnostics.autocorrelation(residuals, lags)
    if lags and np.isfinite(own).all():
        yield correlation_figure({"": own}, known, title="Residuals with their own past", tab=CHECK)
        crossed = {
            literal(name[:30]): rid.diagnostics.cross_correlation(residuals, column, lags)
            for name, column in zip(names[:3], u.T, strict=False)
        }
        if crossed := {
            name: values for name, values in crossed.items() if np.isfinite(values).all()
        }:
            yield correlation_figure(
                crossed, known, title="Residuals with past inputs", first_lag=0, tab=CHECK
            )


def dynamics(analysis: Analysis) -> Iterator[Figure]:
    structure, path = analysis.structure, analysis.run.trace.theta
    if not isinstance(structure, Dynamic):
        return
    if poles := (a := structure.denominators(path)).shape[1]:
        # Many poles at every frame would take longer than the estimate itself.
        yield poles_figure(a[0 if poles <= 6 else -1 :], tab=DYNAMICS)
    if structure.inputs:
        model = structure.plant(path[-1])
        slowest = float(np.abs(model.poles).max(initial=0.1))
        settling = 5 / -np.log(max(slowest, 0.1)) if slowest < 1 else 40
        samples = structure.past + int(np.clip(settling, 10, 2000))
        responses = model.step_response(samples).reshape(samples, -1)
        summary = (
            f"After {samples} samples the response to a unit step is {number(responses[-1, 0])}."
        )
        clock = analysis.signals.clock
        axis = f"time after the step ({clock.symbol})"
        figure = Figure("Response to a unit step", axis, "", summary=summary, tab=DYNAMICS)
        times = clock.step * np.arange(samples)
        for i, name in enumerate(analysis.signals.selection.inputs[:6]):
            figure.line(times, responses[:, i], literal(name[:30]), method(i), steps=True)
        yield figure
        yield from _frequency_response(analysis, structure, 0.5 / np.clip(settling, 10, 2000))


def _frequency_response(analysis: Analysis, structure: Dynamic, lowest: float) -> Iterator[Figure]:
    omega, theta = np.geomspace(lowest, 3.1, 160), analysis.run.theta

    def response(estimate: Array) -> Array:
        return structure.plant(estimate).frequency_response(omega).reshape(len(omega), -1)

    known = analysis.covariance is not None
    covariance = np.zeros((len(theta),) * 2) if analysis.covariance is None else analysis.covariance
    gain, low, high = gain_band(response, theta, covariance)
    if not (np.isfinite(gain).all() and gain.min() > 0):
        return
    angle, top = np.degrees(np.unwrap(np.angle(response(theta)), axis=0)), float(gain.max())
    length, unit = analysis.signals.clock.reported
    axis, frequency = f"frequency (rad/{unit.removesuffix('s') or 's'})", omega / length
    options = dict[str, Any](tab=DYNAMICS, log_x=True)
    summary = (
        f"The gain is {number(gain[0, 0])} at low frequency, and {number(gain[-1, 0])} at high."
    )
    ends = max(gain.min() / 3, top * 1e-6), 3 * top
    title = "Gain" + ", with two standard errors" * known
    gains = Figure(title, axis, "", summary=summary, log_y=True, y_range=ends, **options)
    summary = f"The phase ends at {number(angle[-1, 0])} degrees."
    phases = Figure("Phase", axis, "degrees", summary=summary, **options)
    for i in range(min(6, structure.inputs)):
        if known:
            gains.band(frequency, low[:, i], high[:, i], colour=method(i))
        gains.line(frequency, gain[:, i], "", method(i))
        phases.line(frequency, angle[:, i], "", method(i))
    yield from (gains, phases)
