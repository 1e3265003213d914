"""One line, measured by a good sensor and a poor one."""

import numpy as np

from lessons.kit import (
    EDITS,
    SEED,
    Call,
    Choice,
    Lab,
    Readout,
    Settings,
    Slider,
    View,
    number,
    trace_columns,
    update_playback,
)

from .experiment import P0, RUNS, SAMPLES, TRUTH, Experiment, experiment
from .panels import gain_figure, line_figure, ratio_figure, spread_figure


def run(s: Settings) -> View:
    result = experiment(s)
    phi, y, trace = result.phi, result.points.y, result.weighted.trace
    times, sigmas = np.arange(1.0, len(y) + 1), np.sqrt(result.variances)
    told = Readout(r"$\sigma_i$", sigmas, symbol="sigma_i")
    arguments = {"Phi": phi, "Y": y, "sigmas": sigmas, "theta": np.zeros(2), "P": P0 * np.eye(2)}
    return View(
        [
            line_figure(result),
            spread_figure(result),
            ratio_figure(result),
            gain_figure(times, result),
        ],
        _edited_caption(result) if s.edits else _caption(result),
        playback=update_playback(times, phi, y, trace, p0=P0, more=[told]),
        facts={
            "rms_error": result.weighted.error,
            "unweighted_rms_error": result.plain.error,
            "a_alone_rms_error": result.a_alone,
            "against_a_alone": result.weighted.error / result.a_alone,
            "coverage": result.weighted.coverage,
            "experiment": result,
        },
        data=trace_columns(times, phi, y, trace) | {"variance": result.variances},
        symbols={"theta": TRUTH},
        call=Call(arguments, trace.theta, "the estimate after each sample"),
    )


def _caption(result: Experiment) -> str:
    return (
        f"After {SAMPLES} samples the root-mean-square (rms) distance from the true θ is "
        f"{number(result.weighted.error)} with these weights, {number(result.plain.error)} "
        f"with none, and {number(result.a_alone)} from sensor A alone. The ellipse from P "
        f"claims 95% of the {RUNS} weighted runs, and holds {result.weighted.coverage:.0%}."
    )


def _edited_caption(result: Experiment) -> str:
    weighted, plain = (
        ", ".join(map(number, each.trace.theta[-1])) for each in (result.weighted, result.plain)
    )
    return (
        f"With your points the intercept and slope are ({weighted}) with weights, and ({plain}) "
        "without. Added points count as B's. The clouds and the error curve are those of the "
        "unedited experiment."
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
            help="The true standard deviation of sensor A, which reads only now and then.",
            symbol="sigma_A",
        ),
        SIGMA.but(
            name="noise_b",
            label=r"Noise $\sigma_B$",
            help="The true standard deviation of sensor B, which takes the other samples.",
            symbol="sigma_B",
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
        Slider(
            "every",
            "Samples for each of A's",
            2,
            25,
            20,
            1,
            more=True,
            help="Sensor A takes one sample in this many, and sensor B the rest.",
        ),
        SEED,
        EDITS,
    ],
    run,
)
