"""The panels of a first- or second-order model with dead time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import rid_core as rid
from lessons.kit import DATA, ESTIMATE, Figure, Note, Table, fit_text, number, span
from lessons.kit.lab.view import Quantity, Results
from lessons.kit.numbers import literal, thinned

from . import quantities, sending
from .panels import CHECK, FIT_TITLE, MODEL, Panel
from .physics import Estimate
from .step_model import StepModel
from .trial import Trial


def results(model: StepModel, offers: dict[str, Any]) -> Results:
    fit, signals = model.fit, model.signals
    chosen, lines, links, said = signals.selection, [], dict[str, str](), ""
    when = "time 0" if model.step_at else "the first fitted row"
    title = f"“{literal(chosen.output)}” after a step"
    if model.assumes_step:
        advice = "" if model.size else " The gain is the final change divided by its size."
        lines.append(f"The step is not in the file, and is taken to come at {when}.{advice}")
    else:
        title = f"From “{literal(chosen.inputs[0])}” to “{literal(chosen.output)}”"
    if model.determined and (model.size or not model.assumes_step):
        lines.append(_transfer(model))
        if signals.clock.reported[1] == "s":
            plant = [fit.gain], fit.denominator.tolist(), fit.dead_time
            links, said = sending.links(fit.model, signals.seconds, plant)
        else:
            links, said = sending.links(fit.model, None)
    elif (
        not np.isfinite(fit.standard_errors[0])
        and np.isfinite(fit._slope[1])
        and not model.assumes_step
    ):
        lines.append(f"If the plant is an integrator, {_integrator(model)}")
    clock = quantities.about_the_clock(signals.clock, chosen.time)
    lines.insert(1, f"± is one standard error. {clock}")
    return Results(
        title, lines, offers, list(_quantities(model)), links, said, tab=MODEL, wide=True
    )


def _estimates(model: StepModel) -> list[Estimate]:
    fit, tiny = model.fit, 0.002 * model.signals.clock.reported[0]
    values = [fit.gain, *fit.time_constants, fit.dead_time * (fit.dead_time > tiny)]
    return list(map(Estimate, values, fit.standard_errors))


def _quantities(model: StepModel) -> Iterator[Quantity]:
    chosen, clock = model.signals.selection, model.signals.clock
    gain, *lags, delay = _estimates(model)
    if model.assumes_step and model.size:
        yield quantities.quantity("gain", "Gain $K$", gain)
    elif model.assumes_step:
        yield Quantity(
            "gain", "Gain $K$", None, quantities.NOT_DETERMINED, detail="without the step's size"
        )
        yield quantities.quantity(
            "change", "Final change", gain, model.signals.units[chosen.output]
        )
    else:
        yield quantities.gain(gain, model.signals, chosen.inputs[0])
    if not gain.determined and (slope := Estimate(*model.fit._slope)).determined:
        unit = "" if model.assumes_step else quantities.gain_unit(model.signals, chosen.inputs[0])
        per = f"{unit} per {clock.reported[1].removesuffix('s') or 's'}".strip()
        yield quantities.quantity("slope", r"Slope $K/\tau$", slope, per)
    frequency, damping = map(Estimate, *model.fit._oscillation)
    labels = [rf"Time constant $\tau{i}$" for i in ([""] if model.order == 1 else ["_1", "_2"])]
    if damping.value < 1:
        yield from quantities.oscillation(frequency, damping, clock)
        labels = [quantities.DECAY]
    for label, lag in zip(labels, lags, strict=False):
        yield quantities.duration("time-constant", label, lag, clock)
    yield quantities.duration("dead-time", "Dead time $L$", delay, clock)


def _transfer(model: StepModel) -> str:
    gain, *lags, delay = _estimates(model)
    one = Estimate(1, 0)
    factors = [quantities.polynomial([lag, one]) for lag in lags if lag.determined]
    below = factors[0] if len(factors) == 1 else "".join(f"({each})" for each in factors)
    if len(factors) < model.order and lags[1].value < 0.1 * lags[0].value:
        delay = replace(delay, value=delay.value + lags[1].value)
    elif len(factors) < model.order or model.fit._oscillation[0, 1] < 1:
        below = quantities.polynomial([Estimate(each, 0) for each in model.fit.denominator])
    return quantities.transfer_function(quantities.polynomial([gain]), below, delay)


def _integrator(model: StepModel) -> str:
    _, _, *lags, delay = _estimates(model)
    factors = (
        f"({quantities.polynomial([lag, Estimate(1, 0)])})" for lag in lags if lag.determined
    )
    above = quantities.polynomial([Estimate(*model.fit._slope)])
    return quantities.transfer_function(above, "s" + "".join(factors), delay)


def draw_fit(model: StepModel, figure: Figure) -> None:
    """Into the figure of the output."""
    part = model.signals.fitted
    simulated = model.signals.y[part] - model.residuals
    known = ~np.isnan(simulated)
    figure.line(
        *thinned(model.signals.clock.times[part][known], simulated[known]),
        "model",
        ESTIMATE,
        "thin",
    )


def scores(model: StepModel, trial: Trial) -> dict[str, float]:
    return {"free run": rid.diagnostics.fit_percent(model.measured(trial), model.simulated(trial))}


def validation(model: StepModel, trial: Trial) -> Iterator[Panel]:
    clock, simulated = trial.signals.clock, model.simulated(trial)
    times, errors = clock.times[trial.part], model.measured(trial) - simulated
    if np.isnan(errors).all():
        yield Note("Nothing to judge", ["The output is missing there."], tab=CHECK, wide=True)
        return
    if trial.remark:
        advice = "To test it on new data, repeat the step and choose that file as the second file."
        yield Note("No separate test", [f"{trial.remark} {advice}"], tab=CHECK, wide=True)
    fit, size = fit_text(scores(model, trial)["free run"], 1), np.sqrt(np.nanmean(errors**2))
    unit = model.signals.units[model.signals.selection.output]
    figure = Figure(
        f"On the {trial.name}",
        clock.label,
        unit,
        summary=f"The model's simulated output fits to {fit}.",
        tab=CHECK,
        y_range=span(model.measured(trial), pad=0.15),
    )
    figure.line(*thinned(times, trial.y), "measured", DATA)
    figure.line(*thinned(times, simulated), "free run", ESTIMATE, "thin")
    yield figure
    summary = f"The errors have a root mean square of {number(size)}."
    figure = Figure("Error of the model", clock.label, unit, summary=summary, tab=CHECK)
    figure.rule(y=0)
    figure.line(*thinned(times, errors), "", ESTIMATE, "thin")
    yield figure
    rows = [["free run", fit, f"{number(size)} {literal(unit)}"]]
    header = ["Prediction", "Fit", "Root mean square error"]
    yield Table(FIT_TITLE, header, rows, tab=CHECK, wide=True)
