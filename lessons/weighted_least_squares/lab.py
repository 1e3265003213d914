"""One line, measured by a good sensor and a poor one."""

import numpy as np

from lessons.kit import (
    SEED,
    Choice,
    Lab,
    Settings,
    Slider,
    View,
    number,
    trace_columns,
    update_playback,
)

from .experiment import RUNS, SAMPLES, Experiment, experiment
from .figures import gain_figure, line_figure, ratio_figure, spread_figure


def run(s: Settings) -> View:
    result = experiment(s)
    times, trace = np.arange(1.0, SAMPLES + 1), result.weighted.trace
    return View(
        [
            line_figure(result),
            spread_figure(result),
            ratio_figure(result),
            gain_figure(times, result),
        ],
        _caption(result),
        playback=update_playback(times, result.phi, result.y, trace),
        facts={
            "rms_error": result.weighted.error,
            "unweighted_rms_error": result.plain.error,
            "a_alone_rms_error": result.a_alone,
            "against_a_alone": result.weighted.error / result.a_alone,
            "coverage": result.weighted.coverage,
            "experiment": result,
        },
        data=trace_columns(times, result.phi, result.y, trace) | {"variance": result.variances},
    )


def _caption(result: Experiment) -> str:
    return (
        f"After {SAMPLES} samples the root-mean-square (rms) distance from the true θ is "
        f"{number(result.weighted.error)} with these weights, {number(result.plain.error, 2)} "
        f"with none, and {number(result.a_alone, 2)} from sensor A alone. The ellipse from P "
        f"should hold 95% of the {RUNS} weighted runs, and holds {result.weighted.coverage:.0%}."
    )


SIGMA = Slider("", "", 0.05, 4.0, 1.0, 0.01)
ASSUMED = SIGMA.but(
    when={"weights": ["assumed"]},
    help="What the estimator is told. It changes the weights, and not the data.",
)
LAB = Lab(
    [
        SIGMA.but(
            name="noise_a",
            label=r"Noise $\sigma_A$",
            default=0.2,
            help="The true standard deviation of sensor A, which takes every fifth sample.",
        ),
        SIGMA.but(
            name="noise_b",
            label=r"Noise $\sigma_B$",
            help="The true standard deviation of sensor B, which takes the other samples.",
        ),
        Choice("weights", "Weights from", {"true": "the true σ's", "assumed": "assumed σ's"}),
        ASSUMED.but(name="assumed_a", label=r"Assumed $\sigma_A$", default=0.2),
        ASSUMED.but(name="assumed_b", label=r"Assumed $\sigma_B$"),
        Slider(
            "offset",
            "Offset of sensor A",
            -1.0,
            1.0,
            0.0,
            0.01,
            more=True,
            help="Added to each of A's readings. The estimator is not told.",
        ),
        SEED,
    ],
    run,
)
