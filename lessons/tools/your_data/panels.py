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
from lessons.kit.numbers import literal, thinned

from . import orders
from .analysis import Analysis
from .signals import Signals
from .structure import DIGITS, Dynamic, input_letters

Panel = Figure | Note | Table
MODEL, CHECK, DYNAMICS, ORDERS = "Model", "Validation", "Dynamics", "Orders"
PATHS = 8
"""As many as there are colours."""


def data_figures(signals: Signals) -> Iterator[Figure]:
    chosen, columns = signals.selection, signals.measured.T
    groups = {"Output": [(chosen.output, columns[0], INK)]}
    if chosen.inputs:
        colours = map(method, range(6))
        groups["Input"] = list(zip(chosen.inputs, columns[1:], colours, strict=False))
    for title, curves in groups.items():
        low, high = span(*(values for _, values, _ in curves))
        summary = (
            f"{title} over {len(signals.rows):,} samples, from {number(low)} to {number(high)}."
        )
        figure = Figure(
            title, "row", "", summary=summary, tab=MODEL, wide=len(groups) == 1, y_range=(low, high)
        )
        figure.band([chosen.first, chosen.last], low, high, "fitted" * (title == "Output"), DATA)
        for name, values, colour in curves:
            figure.line(*thinned(signals.rows, values), literal(name[:30]), colour, "thin")
        yield figure


def equation_note(analysis: Analysis) -> Note:
    chosen = analysis.signals.selection
    letters = ["y", *input_letters(len(chosen.inputs))]
    meanings = [
        f"${letter}$ is “{literal(name)}”"
        for letter, name in zip(letters, (chosen.output, *chosen.inputs), strict=True)
    ]
    removed = {"mean": ", less their means", "trend": ", less their trends", "nothing": ""}
    title = ", ".join(meanings[:6]) + removed[chosen.remove]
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
    rows, shown = analysis.signals.rows[run.samples], slice(PATHS)
    later = slice(len(rows) // 20, None)
    margins = np.nan if analysis.failure else 2 * analysis.deviation
    margins = np.broadcast_to(margins, run.trace.theta.shape)
    figure = Figure(
        "Estimates" + f", the first {PATHS}" * (len(names) > PATHS),
        "row",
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
    signals, part = analysis.signals, analysis.signals.judged
    rows, measured = signals.rows[part], signals.y[part]
    which = "held-out" if signals.holds_out else "fitted"
    if np.isnan(measured).all():
        yield Note(
            "Nothing to judge",
            [f"The output is missing in all {which} rows."],
            tab=CHECK,
            wide=True,
        )
        return
    fits = [[name, fit_text(value, 1)] for name, value in analysis.fits.items()]
    figure = Figure(
        f"On the {which} rows",
        "row",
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
    yield Table(
        "Fit: 100% is perfect, 0% no better than the mean", ["Prediction", "Fit"], fits, tab=CHECK
    )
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
        figure = Figure(
            "Response to a unit step", "samples after the step", "", summary=summary, tab=DYNAMICS
        )
        for i, name in enumerate(analysis.signals.selection.inputs[:6]):
            figure.line(
                np.arange(samples), responses[:, i], literal(name[:30]), method(i), steps=True
            )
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
    axis, options = "radians a sample", dict[str, Any](tab=DYNAMICS, log_x=True)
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
            gains.band(omega, low[:, i], high[:, i], colour=method(i))
        gains.line(omega, gain[:, i], "", method(i))
        phases.line(omega, angle[:, i], "", method(i))
    yield from (gains, phases)


def order_panels(found: list[orders.Candidate]) -> Iterator[Panel]:
    if not found:
        advice = (
            "Orders are judged on held-out rows, and there are too few. Shorten the fitted range."
        )
        yield Note("No suggestion", [advice], tab=ORDERS, wide=True)
        return
    best = orders.suggestion(found)
    yield Note(
        f"Suggested: {described(best)}",
        [
            f"It is the smallest model whose one-step error on the held-out rows is within "
            f"{orders.MARGIN:.0%} of the lowest. Each candidate is a batch fit with no noise "
            f"model, on up to {orders.SAMPLES:,} rows."
        ],
        {"Use these orders": best.settings | {"each": "shared"}},
        tab=ORDERS,
        wide=True,
    )
    sizes, errors = [c.parameters for c in found], [c.error for c in found]
    summary = (
        f"The error against the model's size. The suggestion has {best.parameters} parameters."
    )
    figure = Figure("Held-out error", "parameters", "root mean square", summary=summary, tab=ORDERS)
    figure.line(sizes, errors, "", DATA, "thin")
    figure.points(sizes, errors, "the best of each size", DATA, size=7)
    figure.points([best.parameters], [best.error], "suggested", method(0), size=11)
    yield figure
    rows = [[str(c.parameters), described(c), number(c.error)] for c in found]
    yield Table("The best of each size", ["Parameters", "Orders", "Error"], rows, tab=ORDERS)


def described(candidate: orders.Candidate) -> str:
    settings = candidate.settings.items()
    return ", ".join(
        f"degree {n}" if key == "degree" else f"$n_{key[1]} = {n}$" for key, n in settings
    )
