"""The race on a visitor's table. No truth is known there, so predictions are judged."""

from dataclasses import replace
from functools import partial

import numpy as np

import rid_core as rid
from lessons.kit import Array, Choice, Figure, Lab, Settings, Table, View, fit_text, span
from lessons.kit.lab.controls import Control, read_settings
from lessons.kit.lab.methods import COUNTING
from lessons.tools.your_data.signals import Signals
from lessons.tools.your_data.workbench import Workbench

from . import rivals
from .lab import shown, work
from .sliders import Typed, typed

MOST_WORK = 500_000_000
"""In a whole run, as products and stored numbers."""
MOST_ROWS = 100_000
_POINTS = 300
_STRUCTURES = ("arx", "fir", "ar", "regression")
_SHOWN = ("table", "output", "inputs", "structure", "na", "nb")
_FOLDED = ("nk", "time", "first", "last", "remove")


def race(text: str, bench: Workbench, roles: str = "") -> Lab:
    kept = (control for control in bench.controls if control.name in _SHOWN + _FOLDED)
    controls = [*(_ours(control, bool(bench.guess.inputs)) for control in kept), *rivals.CONTROLS]
    own = typed(text, [control.name for control in (*bench.controls, *controls)], roles)
    return Lab([*own.sliders.values(), *controls], partial(_run, own, bench))


def _ours(control: Control, inputs: bool) -> Control:
    when = {name: values for name, values in control.when.items() if name != "each"}
    control = control.but(group="", when=when, more=control.name in _FOLDED)
    if isinstance(control, Choice) and control.name == "structure":
        start = control.start if control.start in _STRUCTURES else "arx" if inputs else "ar"
        return replace(control, options={k: control.options[k] for k in _STRUCTURES}, start=start)
    return control


def _run(own: Typed, bench: Workbench, s: Settings) -> View:
    defaults, _ = read_settings(bench.controls, {})
    analysis = bench.analysis(Settings(**vars(defaults) | vars(s)))
    signals, structure, runners = (
        analysis.signals,
        analysis.structure,
        rivals.runners(own.rule(s), s),
    )
    n = len(structure.names)
    rule, plan = runners[0].formula, runners[0].formula._plan
    apart = bool(plan.row) or "regressor" not in rule.roles
    if not apart and plan.fixed_n not in (None, n):
        raise rid.InputError(
            f"the rule has {plan.fixed_n} parameters, and this model {n}. Change its orders."
        )
    most = max(1, min(MOST_ROWS, MOST_WORK // work(rule, plan.fixed_n or n)))
    start, phi = next(structure.rows(signals, most), (0, np.empty((0, n))))
    if len(phi) < 4:
        raise rid.InputError("the fitted range has too few rows for this model.")
    used = slice(start, start + len(phi))
    times, y, remarks = signals.rows[used], signals.y[used], list(signals.remarks)
    if used.stop < signals.fitted.stop:
        remarks.append(f"The race uses the first {len(phi):,} samples of the fitted range.")
    traces = [
        _own_trace(rule, signals, used, phi),
        *(each.estimator.run(phi, y) for each in runners[1:]),
    ]
    if apart:
        remarks.append(
            "Your rule does not use the model that is chosen here, so its parameters are not those "
            "of the rivals. Compare the errors."
        )
    thin, width = slice(None, None, -(-len(y) // _POINTS)), max(2, len(y) // 20)
    errors = Figure(
        f"One-step error: its root mean square over the last {width:,} samples",
        "row",
        "",
        summary="How well each method predicts the next sample, as it learns.",
        wide=True,
        log_y=True,
    )
    paths = Figure(
        f"The estimate of ${structure.names[0]}$",
        "row",
        "",
        summary="The first parameter, by each method.",
        y_range=span(*(_usual(trace.theta[:, 0]) for trace in traces), [0.0]),
    )
    rows, trial = [], analysis.trial
    with np.errstate(all="ignore"):
        for runner, trace in zip(runners, traces, strict=True):
            curve = np.clip(_running(trace.error, width), 1e-15, 1e15)
            errors.line(times[thin], curve[thin], runner.label, runner.colour)
            paths.line(
                times[thin], trace.theta[thin, 0].clip(-1e15, 1e15), "", runner.colour, "thin"
            )
            late, fit = "diverges", "–"
            if trace.diverged_at is None:
                late = shown(_running(trace.error, len(y) // 2)[-1])
            if trace.diverged_at is None and not (apart and runner is runners[0]):
                predicted = structure.predict(trial.signals, trace.theta[-1], trial.part)
                fit = fit_text(rid.diagnostics.fit_percent(trial.y, predicted), 1)
            rows.append([runner.label, late, fit, f"{runner.formula.multiplications(n):,}"])
    return View(
        [errors, paths, Table("Scores", ["", "Error", "Fit", "Products"], rows)],
        "A file has no known truth, so predictions are judged. The error is the root mean square "
        "of the one-step errors in the second half of the run. The fit is the last estimate's, one "
        f"step ahead, on the {trial.name}. "
        f"Here n = {n}. {COUNTING}",
        warning="Your rule diverges on these data." * (traces[0].diverged_at is not None),
        remarks=[*remarks, *(f"The library warns: {each}" for each in traces[0].warnings)],
        facts={"traces": traces},
    )


def _own_trace(rule: rid.Rule, signals: Signals, used: slice, phi: Array) -> rid.Trace:
    if not rule._plan.row:
        return rule.run(phi if "regressor" in rule.roles else None, signals.y[used])
    inputs = signals.u.reshape(len(signals.y), -1)
    if "input" in rule.roles and inputs.shape[1] != 1:
        raise rid.InputError("this rule builds its regressor from one input. Choose exactly one.")
    whole, rows = (
        slice(signals.fitted.start, used.stop),
        slice(used.start - signals.fitted.start, None),
    )
    trace = rule.run(y=signals.y[whole], u=inputs[whole] if "input" in rule.roles else None)
    return replace(trace, theta=trace.theta[rows], error=trace.error[rows])


def _running(errors: Array, width: int) -> Array:
    """The root mean square of those of the last ``width`` that exist."""
    known = np.isfinite(errors)
    # Not by differences of a running sum, which would lose small errors after a huge one.
    squares, counts = (
        np.convolve(each, np.ones(width))[: len(errors)]
        for each in (np.where(known, errors, 0) ** 2, known)
    )
    return np.sqrt(squares / counts)


def _usual(path: Array) -> Array:
    sound = path[np.abs(path) < 1e6]
    return np.percentile(sound, [5, 95]) if len(sound) else np.zeros(1)
