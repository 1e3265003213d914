"""Coloured noise misleads RLS for ever. Extended least squares models it instead."""

import numpy as np

from lessons.kit import NOISE, P0, SEED, Choice, Lab, Settings, Slider, View, number

from .experiment import SAMPLES, Experiment, experiment
from .figures import bias_tab, guarantee_tab, numbers_tab
from .theory import guaranteed, invertible


def run(s: Settings) -> View:
    result = experiment(s)
    rls, els, truth = result.rls, result.els, result.system.theta
    return View(
        [*bias_tab(result), *guarantee_tab(result), *numbers_tab(result)],
        _caption(result),
        warning=_warning(result),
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
    )


def _caption(result: Experiment) -> str:
    return (
        f"The true $a_1$ is {number(result.system.theta[0])}. After {SAMPLES} samples RLS has "
        f"{number(result.rls.final[0])}, and theory puts its limit at {number(result.limit[0])}. "
        f"ELS has {number(result.els.final[0])}, and its whole estimate is "
        f"{number(result.els.distance, 2)} from the truth. These are medians over the runs."
    )


def _warning(result: Experiment) -> str:
    if not invertible(result.c):
        return "A root of $C$ is not inside the unit circle, so ELS cannot recover $e$."
    if not guaranteed(result.c):
        return r"No guarantee for ELS: $|c_1| + |c_2| \ge 1$."
    return ""


LAB = Lab(
    [
        Slider("c1", "Colour $c_1$", -1.8, 1.8, -0.7, 0.01, help="The weight of e(t−1)."),
        Slider("c2", "Colour $c_2$", -0.9, 0.9, 0.0, 0.01, help="The weight of e(t−2)."),
        NOISE.but(low=0.05, high=3.0, default=1.0, help="The standard deviation of e."),
        Choice("system", "System", {"first-order": "first order", "ringing": "ringing"}),
        Choice(
            "residual",
            "In place of $e$, the error",
            {"after": "after the update", "before": "before the update"},
        ),
        P0.but(default=1.0, more=True),
        SEED,
    ],
    run,
)
