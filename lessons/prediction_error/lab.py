"""RLS, ELS and the recursive prediction-error method, on plants with several kinds of noise."""

from dataclasses import replace

import numpy as np

from lessons.kit import (
    NOISE,
    P0,
    SEED,
    Call,
    Choice,
    Lab,
    Playback,
    Settings,
    Slider,
    View,
    moves,
    number,
    numbered_columns,
    thinned_playback,
)

from .experiment import SAMPLES, TIMES, Experiment, experiment
from .panels import panels

_TOLERATED = 1.1
"""Errors that are larger than the best model's by this factor get a warning."""


def run(s: Settings) -> View:
    result = experiment(s)
    plant, trace = result.plant, result.rpem.trace
    return View(
        panels(result),
        _caption(result),
        warning=_warning(result),
        playback=_playback(result),
        facts={
            "result": result,
            "excess": result.excess("RPEM"),
            "off": abs(trace.theta[-1, -1] - plant.best[-1]),
        },
        data={"t": np.arange(1, SAMPLES + 1), "u": result.u, "y": result.y, "error": trace.error}
        | numbered_columns({"psi": result.psi, "theta": trace.theta}),
        symbols={"theta_0": result.theta0} | dict(zip(plant.names, trace.theta[-1], strict=True)),
        call=_call(s, result) if plant.names == ("b", "f") else None,
    )


def _call(s: Settings, result: Experiment) -> Call:
    arguments = {"u": result.u, "y": result.y, "theta": result.theta0, "P": s.p0 * np.eye(2)}
    return Call(
        arguments | {"start_forgetting": s.start_forgetting},
        result.rpem.trace.theta[1:],
        "RPEM's estimate of (b, f) after each sample but the first",
    )


def _playback(result: Experiment) -> Playback:
    """The usual readout of an update, with ψ for φ, and ŷ for φᵀθ̂."""
    at, trace = TIMES - 1, result.rpem.trace
    usual = thinned_playback(TIMES, at, result.psi, result.y, trace, label="RPEM: t")
    gradient, error, output, prediction, *rest = usual.readouts
    gradient = replace(gradient, label=r"$\psi$", symbol="psi")
    prediction = replace(prediction, label=r"$\hat y$", symbol="y_hat")
    return replace(usual, readouts=[gradient, error, output, prediction, *rest])


def _caption(result: Experiment) -> str:
    plant = result.plant
    rls, els, rpem = result.outcomes.values()
    best, after = number(plant.best[-1]), f"After {SAMPLES} simulated samples"
    if not plant.exact:
        return (
            f"No model with one pole is true here, and the best has $f$ = {best}. {after} RPEM has "
            f"{number(rpem.final('f'))}. Its errors have mean square {number(rpem.mean_square)}, "
            f"against {number(result.least)} for the best."
        )
    if not plant.modes:
        return (
            f"The true $c_2$ is {best}. {after} ELS has {number(els.final('c_2'))} and RPEM "
            f"{number(rpem.final('c_2'))}. Their errors have mean squares "
            f"{number(els.mean_square)} and {number(rpem.mean_square)}, against "
            f"{number(result.least)} for the true model."
        )
    return (
        f"The true $f$ is {best}. {after} RLS has {number(rls.final('f'))}, ELS "
        f"{number(els.final('f'))} and RPEM {number(rpem.final('f'))}. RPEM's errors have mean "
        f"square {number(rpem.mean_square)}, against {number(result.least)} for the true model."
    )


def _warning(result: Experiment) -> str:
    if result.excess("RPEM") < _TOLERATED:
        return ""
    return "RPEM has not found the lowest point: it is stuck, or still on its way."


_ONE_POLE = {"plant": ["output-error", "box-jenkins", "two-modes"]}
LAB = Lab(
    [
        NOISE.but(low=0.05, high=3.0, default=1.0, help="The standard deviation of the white e."),
        Choice(
            "plant",
            "Simulated plant",
            {
                "output-error": "output error",
                "armax": "ringing ARMAX",
                "box-jenkins": "Box–Jenkins",
                "two-modes": "two poles",
            },
        ),
        Slider(
            "pole",
            "True pole $-f$",
            0.3,
            0.97,
            0.9,
            0.01,
            when={"plant": ["output-error", "box-jenkins"]},
            help="The share of the output that is left after one sample.",
        ),
        P0.but(
            label="RPEM's $P_0$",
            high=1e4,
            help="RPEM starts P at this times I. RLS and ELS start it at I/σ², with a guess of 0.",
        ),
        Slider(
            "start_forgetting",
            r"$\lambda$ at the start",
            0.85,
            1.0,
            0.9,
            0.005,
            more=True,
            help="RPEM's λ starts here, and goes 1% of the way to 1 at each sample.",
        ),
        Slider("guess_f", "Guess of $f$", -0.98, 0.98, 0.0, 0.01, more=True, when=_ONE_POLE),
        Slider("guess_b", "Guess of $b$", -0.2, 2.7, 0.0, 0.01, more=True, when=_ONE_POLE),
        SEED,
    ],
    run,
    {"guess": moves("guess_f", "guess_b")},
)
