"""The lab's tabs: the model, its response, the input's excitation, and the test."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    ESTIMATE,
    INK,
    Array,
    Figure,
    Note,
    estimates_figure,
    fit_text,
    number,
    span,
)
from lessons.kit.lab.dynamics import poles_figure
from lessons.kit.numbers import HOVER_BITS, coarsened

from .experiment import FAINT, SAMPLES, Experiment
from .structure import System

MODEL, RESPONSE, EXCITATION, TEST = "Model", "Response", "Excitation", "Test"
PLANT = "Plant"
STEPS = 32
"""The points of a step response. That of a typed plant may have twice as many."""
LAGS = 8
"""The longest regressor for which the input's excitation is shown."""
FREQUENCIES = np.geomspace(0.05, np.pi, 240)
_TOP_PHASE = 60
_TERMS_SHOWN = 4
"""Of a long FIR model, in its equation and among its estimates."""


def model_tab(result: Experiment) -> list[Figure | Note]:
    return [
        Note("The fitted model", [f"${_equation(result.fitted)}$"], tab=MODEL, wide=True),
        _estimates(result),
        _poles(result) if result.fitted.structure.na else _taps(result),
        _step_response(result),
    ]


def response_tab(result: Experiment, size: float) -> list[Figure | Note]:
    if not any(system.structure.sine for system in (result.fitted, result.truth) if system):
        return [*_frequency_response(result)]
    line = (
        r"With the term $\sin u$, a sine wave at the input does not give a sine wave at the "
        "output. So the plot shows the final value of the output for each constant input."
    )
    note = Note("No frequency response", [line], tab=RESPONSE, wide=True)
    return [note, _steady_output(result, size)]


def excitation_tab(result: Experiment) -> list[Figure]:
    u, y = result.record.u[:SAMPLES], result.record.y[:SAMPLES]
    figures = []
    for title, values in (("Input $u$", u), ("Output $y$", y)):
        summary = f"It lies between {number(values.min())} and {number(values.max())}."
        figure = Figure(
            title, "sample t", "", summary=summary, tab=EXCITATION, timeline=True, wide=values is u
        )
        figure.line(np.arange(1, SAMPLES + 1), values, "", f"{INK}/0.7", "thin", steps=values is u)
        figures.append(figure)
    return [*figures, _eigenvalues(u)]


def validation_tab(result: Experiment) -> list[Figure]:
    return [
        _prediction(result, "One step ahead", result.one_step),
        _prediction(result, "Free run", result.free_run),
    ]


def plant_tab(result: Experiment, noise: float) -> list[Note]:
    if not (result.plant and result.truth):
        return []
    plant, size = result.plant, number(result.unit, 4)
    gain = 0.0 if plant.has_no_gain else plant.model.gain
    seconds = f", or {number(plant.memory * plant.dt)} s" if plant.dt else ""
    memory = f" The longest time constant is {number(plant.memory)} samples{seconds}."
    source = ""
    if plant.source and plant.dt:
        source = (
            f" It is exact for ${plant.source.latex}$, if the input is held constant for "
            f"{number(plant.dt, 6)} s after each sample."
        )
    lines = [
        f"Its equation is ${result.truth.equation}$.{source}",
        f"The steady-state gain is {number(gain, 4)}.{memory * bool(plant.memory)}",
        rf"The size of the largest $b$ is {size}. The lab multiplies the noise $\sigma$ by this "
        f"number, so $e$ has the standard deviation {number(noise * plant.size)}. For the $a$’s, "
        "it divides $P_0$ by the square of this number. A large or a small gain then makes no "
        "difference to RLS.",
        "To fit other orders or another delay, open “More settings” and use the list Model.",
    ]
    return [Note("The true system", lines, tab=PLANT, wide=True)]


def _equation(system: System) -> str:
    form = system.structure
    if form.na or form.nb <= _TERMS_SHOWN:
        return system.equation
    first = System(replace(form, nb=_TERMS_SHOWN), system.theta[:_TERMS_SHOWN])
    return first.equation.replace("+ e(t)", r"+ \dots + e(t)")


def _estimates(result: Experiment) -> Figure:
    form = result.fitted.structure
    shown = slice(None if form.na else _TERMS_SHOWN)
    truth = result.true_theta
    names = form.names[shown]
    part = f": the first {len(names)} of {form.nb}" if names != form.names else ""
    return estimates_figure(
        result.times,
        (result.trace.theta / result.divisors)[:, shown],
        names,
        truth=None if truth is None else (truth / result.divisors)[shown],
        title=r"Estimates $\hat\theta(t)$" + part + result.scaling,
        tab=MODEL,
        wide=True,
    )


def _poles(result: Experiment) -> Figure:
    a = result.trace.theta[:, : result.fitted.structure.na]
    figure = poles_figure(a, result.truth.model if result.truth else None, tab=MODEL)
    if result.truth and not (result.truth.structure.sine or result.plant):
        pole = max(result.truth.model.poles, key=lambda p: (p.imag, abs(p)))
        figure.handle("pole", pole.real, pole.imag, "The true pole", INK)
    return figure


def _taps(result: Experiment) -> Figure:
    form, theta = result.fitted.structure, result.trace.theta
    lags = form.nk + np.arange(form.nb)
    pulse = np.eye(1, max(lags[-1], _last_lag(result)) + 2)[0]
    true = result.truth.simulate(pulse, 0, 0) if result.truth else np.zeros(1)
    figure = Figure(
        "Impulse response",
        "samples after the impulse",
        "",
        summary=f"The model's {form.nb} coefficients are its impulse response.",
        tab=MODEL,
        y_range=span(theta[-1], true, pad=0.2),
    )
    figure.points(lags, theta, "model", ESTIMATE, size=6, play="frames")
    if result.truth:
        figure.line(np.arange(len(true)), true, "true system", INK, "truth")
    return figure


def _step_response(result: Experiment) -> Figure:
    times = _step_times(result)
    with np.errstate(all="ignore"):  # an early estimate may be unstable
        responses = result.fitted.structure.step_responses(result.trace.theta, times[-1] + 1)
    true = result.truth.simulate(np.ones(times[-1] + 1), 0, 0) if result.truth else responses[-1]
    figure = Figure(
        "Step response",
        "samples after the step",
        "",
        summary=f"The model's response to a unit step ends at {number(responses[-1, -1])}.",
        tab=MODEL,
        y_range=span(true, [0], pad=0.25),
    )
    # The frames are the largest part of what a move sends. Ten bits place them within a pixel.
    figure.line(times, coarsened(responses[:, times], 10), "model", play="frames")
    if result.truth:
        figure.line(np.arange(len(true)), true, "true system", INK, "truth")
    return figure


def _last_lag(result: Experiment) -> int:
    """Of an input in a typed plant."""
    return result.plant.nk + len(result.plant.b) - 1 if result.plant else 0


def _step_times(result: Experiment) -> Array:
    """Long enough for a typed plant to settle, with at least six points in each oscillation."""
    if not (plant := result.plant):
        return np.arange(STEPS)
    first = max(0, min(plant.nk, result.fitted.structure.nk) - 1)
    length = max(_last_lag(result) + 5 * plant.memory, result.fitted.structure.nk + 4, 10) - first
    poles = plant.model.poles
    turn = np.abs(np.angle(poles[np.abs(poles) > 0.8])).max(initial=1e-3)
    stride = max(1, min(math.ceil(length / (2 * STEPS)), int(1 / turn)))
    return np.union1d([0], first + stride * np.arange(min(2 * STEPS, int(length / stride)) + 1))


def _frequency_response(result: Experiment) -> tuple[Figure, Figure]:
    frequencies, marks = FREQUENCIES, [0.05, 0.1, 0.3, 0.5, 1.1, 2]
    if result.plant and result.plant.memory > 4:
        frequencies = np.geomspace(0.2 / result.plant.memory, np.pi, len(FREQUENCIES))
        marks = [mark for mark in (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1) if mark >= frequencies[0]]
    fitted = result.fitted.model.frequency_response(frequencies)
    true = result.truth.model.frequency_response(frequencies) if result.truth else fitted
    peak, largest = frequencies[np.abs(fitted).argmax()], np.abs(true).max()
    lowest = largest / 300
    if result.plant:
        lowest = np.clip(np.abs(true).min() / 2, largest / 1e5, lowest)
    axis = "frequency ω (radians per sample)"
    ticks = {tick: number(tick) for tick in marks} | {np.pi: "π"}
    options: dict[str, Any] = {"tab": RESPONSE, "wide": True, "log_x": True, "x_ticks": ticks}
    magnitude = Figure(
        "Magnitude of the frequency response",
        axis,
        "",
        summary=f"The model's magnitude is largest at the frequency {number(peak)}.",
        log_y=True,
        y_range=(lowest, 3 * largest),
        **options,
    )
    phase = Figure(
        "Phase",
        axis,
        "degrees",
        summary=f"The model's phase starts at {number(_phase(fitted)[0])} degrees.",
        y_range=(_TOP_PHASE - 360, _TOP_PHASE),
        **options,
    )
    magnitude.line(frequencies, coarsened(np.abs(fitted), HOVER_BITS), "model")
    phase.line(frequencies, coarsened(_phase(fitted), HOVER_BITS), "model")
    if result.truth:
        magnitude.line(frequencies, np.abs(true), "true system", INK, "truth")
        phase.line(frequencies, _phase(true), "true system", INK, "truth")
    return magnitude, phase


def _phase(response: Array) -> Array:
    """In degrees, within one turn, and broken where it wraps round."""
    degrees = _TOP_PHASE - (_TOP_PHASE - np.degrees(np.angle(response))) % 360
    return np.where(np.abs(np.diff(degrees, prepend=degrees[0])) > 180, np.nan, degrees)


def _steady_output(result: Experiment, size: float) -> Figure:
    u = np.linspace(-3, 3, 61) * size
    fitted = result.fitted.steady_output(u)
    figure = Figure(
        "Final output for a constant input",
        "constant input u",
        "y",
        summary=f"The model's output goes from {number(fitted[0])} to {number(fitted[-1])}.",
        tab=RESPONSE,
        wide=True,
    )
    figure.line(u, fitted, "model")
    if result.truth:
        figure.line(u, result.truth.steady_output(u), "true system", INK, "truth")
    return figure


def _eigenvalues(u: Array) -> Figure:
    values, places = rid.diagnostics.excitation(u, LAGS), np.arange(1, LAGS + 1)
    present, floor = values > FAINT, FAINT / 10
    figure = Figure(
        "Does the input vary enough?",
        f"eigenvalues of the mean of φφᵀ, for {LAGS} past inputs",
        "",
        summary=f"{present.sum()} of {LAGS} eigenvalues are not zero.",
        tab=EXCITATION,
        log_y=True,
        y_range=(floor / 5, 5),
        x_ticks={float(place): str(place) for place in places},
    )
    figure.points(places[present], values[present], "not zero", ESTIMATE, size=9)
    if not present.all():
        figure.points(places[~present], np.full((~present).sum(), floor), "zero", DATA, size=9)
    return figure


def _prediction(result: Experiment, title: str, predicted: Array) -> Figure:
    y = result.record.y[SAMPLES:]
    times, score = SAMPLES + 1 + np.arange(len(y)), fit_text(result.fit(predicted))
    figure = Figure(
        f"{title}: fit {score}",
        "sample t",
        "y",
        summary=f"On {len(y)} new samples, the fit is {score}.",
        tab=TEST,
        wide=True,
        y_range=span(y, pad=0.2),
    )
    figure.points(times, y, "measured", size=4)
    figure.line(times, predicted, "model", style="thin")
    return figure
