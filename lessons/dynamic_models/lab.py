"""RLS learns a difference equation from a record of a system's input and output."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    NOISE,
    P0,
    SEED,
    Call,
    Choice,
    Lab,
    Readout,
    Settings,
    Slider,
    View,
    fit_text,
    number,
    trace_columns,
    update_playback,
)
from lessons.kit.lab.plant import OWN_SYSTEMS, PLANT_CONTROLS, PlantError, refusal
from lessons.kit.lab.plant.checks import LONGEST_DELAY, MOST_PARAMETERS, MOST_POLES

from .experiment import FAINT, SAMPLES, Experiment, experiment, first_p, pole_moved, stable_a1
from .panels import LAGS, excitation_tab, model_tab, plant_tab, response_tab, validation_tab


def run(s: Settings) -> View:
    try:
        result = experiment(s)
    except PlantError as error:
        return refusal(error)
    rows, trace, u = result.rows, result.trace, result.record.u[:SAMPLES]
    order = rid.diagnostics.excitation_order(u, LAGS, FAINT)
    response = response_tab(result, s.size if result.truth else 1.0)
    form, truth, count = result.fitted.structure, result.true_theta, len(result.fitted.theta)
    newest = Readout("$u(t)$", u[rows.t], symbol="u(t)")
    arguments = {"inputs": form.inputs(u).T, "y": result.record.y[:SAMPLES]}
    P = first_p(form, s.p0, result.unit)
    arguments |= {"theta": np.zeros(count), "P": P}
    orders = {"na": form.na, "nb": form.nb, "nk": form.nk}
    panels = [*model_tab(result), *response, *excitation_tab(result), *validation_tab(result)]
    return View(
        [*panels, *plant_tab(result, s.noise)],
        _caption(result, order),
        warning=_warning(result),
        remarks=[result.plant.read, *result.plant.remarks] if result.plant else _remarks(s),
        playback=update_playback(result.times, rows.phi, rows.y, trace, p0=P, more=[newest]),
        facts={
            "one_step_fit": result.fit(result.one_step),
            "free_run_fit": result.fit(result.free_run),
            "parameters": len(result.fitted.theta),
            "parameter_error": result.parameter_error,
            "excitation_order": order,
            "input_directions": result.input_directions,
            "fitted": result.fitted,
            "trace": trace,
        },
        data={"u": u[rows.t]} | trace_columns(result.times, rows.phi, rows.y, trace),
        symbols={"n_a": form.na, "n_b": form.nb, "n_k": form.nk}
        | ({} if truth is None else {"theta": truth}),
        call=Call({**arguments, **orders}, trace.theta, "the estimate after each sample"),
    )


def _remarks(s: Settings) -> list[str]:
    if s.system != "linear" or stable_a1(s) == s.true_a1:
        return []
    return [f"The true $a_1$ is held at {number(stable_a1(s))}, so that the system stays stable."]


def _caption(result: Experiment, order: int) -> str:
    error = result.parameter_error
    worst = f"The largest error of a parameter is {number(error, 2)}{result.scaling}. "
    worst *= bool(np.isfinite(error))
    poor = f" This input can determine at most {order} input coefficient{'s' * (order != 1)}."
    return (
        f"{worst}We test the model on new data, where 100% is a perfect score. It scores "
        f"{fit_text(result.fit(result.one_step))} if it may use the measured past outputs, and "
        f"{fit_text(result.fit(result.free_run))} if it may use only the input."
        f"{poor * (order < LAGS)}"
    )


def _warning(result: Experiment) -> str:
    count, seen = len(result.fitted.theta), result.input_directions
    form, u = result.fitted.structure, result.record.u[:SAMPLES]
    wanted = count - form.na
    if form.sine and form.nb <= seen < wanted and np.unique(np.abs(u)).size == 1:
        return r"The input takes too few values, so $\sin u$ is a fixed multiple of $u$."
    if seen < wanted:
        return (
            f"The input varies too little. The data determine only {seen} "
            f"combination{'s' * (seen != 1)} of the {wanted} input coefficients."
        )
    if result.rank < count:
        return "The model has too many parameters, so many models fit these data equally well."
    if not result.fitted.model.stable:
        return "The model is unstable: it has a pole on or outside the unit circle."
    return ""


BUILT_IN = {"system": ["linear", "nonlinear", "furnace"]}
OWN = {"system": list(OWN_SYSTEMS)}
SIMULATED = {"system": ["linear", "nonlinear", *OWN_SYSTEMS]}
LINEAR = {"system": ["linear"]}
WITH_POLES = BUILT_IN | {"structure": ["arx", "sine"]}
INPUTS = {
    "prbs": "PRBS",
    "white": "white noise",
    "step": "a step",
    "sine": "one sine",
    "two-sines": "two sines",
}
DELAY = Slider(
    "nk",
    "Delay $n_k$",
    0,
    8,
    1,
    1,
    help="The number of samples until the input first affects the model's output.",
)
OWN_MODEL: list[Choice | Slider] = [
    Choice(
        "own_model", "Model", {"true": "ARX, true orders", "arx": "ARX, other orders", "fir": "FIR"}
    ),
    Slider("own_na", "Past outputs $n_a$", 1, MOST_POLES, 1, 1, when={"own_model": ["arx"]}),
    Slider("own_nb", "Past inputs $n_b$", 1, MOST_PARAMETERS, 1, 1, when={"own_model": ["arx"]}),
    Slider("own_taps", "Past inputs $n_b$", 1, 30, 20, 1, when={"own_model": ["fir"]}),
    DELAY.but(
        name="own_nk",
        label="Model’s delay $n_k$",
        high=LONGEST_DELAY,
        when={"own_model": ["arx", "fir"]},
    ),
]
"""The model of a typed plant has the plant's own orders and delay, unless these choose others."""
LAB = Lab(
    [
        Slider("na", "Past outputs $n_a$", 1, 4, 2, 1, when=WITH_POLES),
        Slider("nb", "Past inputs $n_b$", 1, 4, 2, 1, when=WITH_POLES),
        Slider("taps", "Past inputs $n_b$", 1, 30, 20, 1, when=BUILT_IN | {"structure": ["fir"]}),
        Choice(
            "structure",
            "Model",
            {"arx": "ARX", "fir": "FIR", "sine": "ARX with sin u"},
            when=BUILT_IN,
        ),
        Choice(
            "system",
            "System",
            {"linear": "second order", "nonlinear": "with sin u", "furnace": "a gas furnace"}
            | OWN_SYSTEMS,
        ),
        *PLANT_CONTROLS,
        Choice(
            "input",
            "Input",
            INPUTS,
            when=SIMULATED,
            help="A PRBS, or pseudo-random binary sequence, switches between two values at random.",
        ),
        DELAY.but(name="furnace_nk", default=3, when={"system": ["furnace"]}),
        DELAY.but(more=True, when={"system": ["linear", "nonlinear"]}),
        *(control.but(more=True, when=OWN | dict(control.when)) for control in OWN_MODEL),
        NOISE.but(
            default=0.15,
            more=True,
            when=SIMULATED,
            help="The standard deviation of the noise e in the equation of the system.",
        ),
        Slider(
            "size",
            "Size of the input",
            0.1,
            3.0,
            1.0,
            0.05,
            more=True,
            when=SIMULATED,
            help="The root mean square of the input.",
        ),
        Slider("true_a1", "True $a_1$", -1.95, 1.95, -1.5, 0.001, more=True, when=LINEAR),
        Slider("true_a2", "True $a_2$", 0.0, 0.96, 0.7, 0.001, more=True, when=LINEAR),
        P0.but(more=True),
        SEED.but(when=SIMULATED),
    ],
    run,
    {"pole": pole_moved},
)
