"""Coloured noise misleads RLS for ever. Extended least squares models it instead."""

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
    thinned_playback,
)

from .experiment import RUNS, SAMPLES, TIMES, Experiment, experiment
from .panels import panels
from .theory import guaranteed, invertible


def run(s: Settings) -> View:
    result = experiment(s)
    rls, els, truth = result.rls, result.els, result.system.theta
    na = len(truth) - 3
    arguments = {"u": result.u, "y": result.y, "na": na, "theta": np.zeros(len(truth))}
    arguments |= {"P": result.p0 * np.eye(len(truth)), "after": s.residual == "after"}
    return View(
        panels(result),
        _caption(result),
        warning=_warning(result),
        remarks=_remarks(s, result),
        playback=_playback(result),
        facts={
            "rls_a1": float(rls.final[0]),
            "c_distance": result.c_distance,
            "rls_bias": float(rls.final[0] - truth[0]),
            "els_bias": float(els.final[0] - truth[0]),
            "predicted_bias": float(result.limit[0] - truth[0]),
            "els_distance": els.distance,
            "guaranteed": guaranteed(result.c),
            "result": result,
        },
        data={
            "t": np.arange(1, SAMPLES + 1),
            "u": result.u,
            "y": result.y,
            "rls_error": rls.errors,
            "els_error": els.errors,
        },
        symbols={"theta": truth, "a_1": truth[0], "b": truth[na]},
        call=Call(arguments, result.trace.theta[na:], "ELS's estimate after each sample of run 1"),
    )


def _playback(result: Experiment) -> Playback:
    """ELS's update in the first run, at the samples that are drawn."""
    return thinned_playback(
        TIMES, TIMES - 1, result.phi, result.y, result.trace, label="ELS, run 1: t"
    )


def _remarks(s: Settings, result: Experiment) -> list[str]:
    # A prior weighs as much as 1/(P₀ × its regressor's mean square) samples.
    if result.p0 * min(1, s.noise**2) > 0.05:
        return []
    return ["$P_0$ is small for these data: the first guess of 0 may hold ELS back."]


def _caption(result: Experiment) -> str:
    return (
        f"The true $a_1$ is {number(result.system.theta[0])}. After {SAMPLES} samples RLS has "
        f"{number(result.rls.final[0])}, and theory puts its limit at {number(result.limit[0])}. "
        f"ELS has {number(result.els.final[0])}, and its whole estimate is "
        f"{number(result.els.distance, 2)} from the truth. These are medians of {RUNS} runs."
    )


def _warning(result: Experiment) -> str:
    if not invertible(result.c):
        return "A root of $C$ is not inside the unit circle, so ELS cannot recover $e$."
    if not guaranteed(result.c):
        return r"No guarantee for ELS: $|c_1| + |c_2| \ge 1$."
    return ""


LAB = Lab(
    [
        Slider(
            "c1", "Colour $c_1$", -1.8, 1.8, -0.7, 0.01, help="The weight of e(t−1).", symbol="c_1"
        ),
        Slider(
            "c2", "Colour $c_2$", -0.9, 0.9, 0.0, 0.01, help="The weight of e(t−2).", symbol="c_2"
        ),
        NOISE.but(low=0.05, high=3.0, default=1.0, help="The standard deviation of e."),
        Choice("system", "System", {"first-order": "first order", "ringing": "ringing"}),
        Choice(
            "residual",
            "In place of $e$, the error",
            {"after": "after the update", "before": "before the update"},
            more=True,
        ),
        P0.but(default=1.0, more=True),
        Choice(
            "prior",
            "$P$ starts at",
            {"scaled": "P₀/σ²", "plain": "P₀"},
            more=True,
            help="Dividing by σ² makes the first guess equally unsure at every level of noise.",
        ),
        SEED,
    ],
    run,
    {"colour": moves("c1", "c2")},
)
