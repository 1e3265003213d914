"""The small figures in the text: one cycle of the scalar filter, and where its gain settles."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    DATA,
    INK,
    Array,
    Diagram,
    Figure,
    Lab,
    Part,
    Settings,
    Slider,
    View,
    Wire,
    moves,
    number,
    parameter,
)

from .experiment import P0, steady_gain

BELIEF, DOUBT = 3700.0, 12.0
"""The estimate before the reading, in mV, and its variance."""
_MILLIVOLTS = np.linspace(3685, 3718, 166)
_TIMES = np.arange(1, 61)
_NEW, _GAIN = parameter(0), parameter(3)
_OLD = f"{_NEW}/0.4"


def _bell(mean: float, variance: float) -> Array:
    return np.exp(-((_MILLIVOLTS - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


def _bells(title: str, summary: str) -> Figure:
    ends = float(_MILLIVOLTS[0]), float(_MILLIVOLTS[-1])
    return Figure(
        title,
        "E (mV)",
        "density",
        x_range=ends,
        y_range=(-0.02, 0.32),
        x_ticks={at: str(at) for at in (3690, 3700, 3710)},
        summary=summary,
    )


def cycle(s: Settings) -> View:
    estimator = rid.Kalman(drift=s.r1, noise_variance=s.r2, p0=DOUBT, theta0=[BELIEF])
    trace = estimator.run([[1.0]], [s.reading], keep_p=True)
    assert trace.P is not None
    mean, gain, predicted = trace.theta.item(), trace.gain.item(), trace.P.item()
    corrected = predicted - s.r1
    correct = _bells("Correct", f"The reading pulls the bell to {number(mean, 5)} mV.")
    correct.line(_MILLIVOLTS, _bell(BELIEF, DOUBT), "before", _OLD)
    correct.line(_MILLIVOLTS, _bell(s.reading, s.r2), "reading", DATA)
    correct.line(_MILLIVOLTS, _bell(mean, corrected), "after", _NEW)
    correct.handle("reading", s.reading, 0, "The reading", INK, along="x")
    predict = _bells("Predict", "The bell keeps its centre, and widens.")
    predict.line(_MILLIVOLTS, _bell(mean, corrected), "after", _NEW)
    predict.line(_MILLIVOLTS, _bell(mean, predicted), "one step later", _OLD)
    return View(
        [correct, predict],
        f"The estimate moves {gain:.0%} of the way. Its variance falls from {number(DOUBT)} to "
        f"{number(corrected)}, and then grows to {number(predicted)}.",
        facts={"mean": mean, "corrected": corrected, "predicted": predicted},
    )


def settle(s: Settings) -> View:
    ones = np.ones((len(_TIMES), 1))
    gains = rid.Kalman(drift=s.ratio, p0=P0).run(ones, ones[:, 0]).gain[:, 0]
    limit = steady_gain(s.ratio)
    figure = Figure(
        "",
        "sample t",
        "gain K",
        x_range=(0, len(_TIMES)),
        y_range=(0, 1.05),
        wide=True,
        summary=f"The gain falls from 1 towards {number(limit, 2)}.",
    )
    figure.line(_TIMES, 1 / _TIMES, "no drift, $1/t$", DATA)
    figure.line(_TIMES, gains, "with drift", _GAIN)
    return View(
        [figure],
        rf"It tends to {limit:.3f}, which is forgetting with $\lambda$ = {1 - limit:.3f}.",
        facts={"gains": gains, "limit": limit},
    )


FIGURES = {
    "cycle": Lab(
        [
            Slider("reading", "The reading", 3690.0, 3713.0, 3708.0, 0.1),
            Slider("r2", "The variance of the noise", 2.0, 50.0, 4.0, 0.5),
            Slider("r1", "The variance of the drift", 0.5, 40.0, 9.0, 0.5),
        ],
        cycle,
        {"reading": moves("reading")},
    ),
    "settle": Lab([Slider("ratio", "Drift over noise", 0.001, 10.0, 0.1, 0.05, log=True)], settle),
}

DIAGRAMS = {
    "cycle": Diagram(
        "A reading corrects the estimate. The prediction adds the drift to P, and hands both back.",
        {
            "in": Part(0, 0, "φ, y", "signal"),
            "correct": Part(1.3, 0, "correct\nθ̂ + Kε"),
            "fork": Part(2.9, 0, kind="dot"),
            "out": Part(3.6, 0, "θ̂(t)", "signal"),
            "predict": Part(2.9, 1.3, "predict\nadd R₁"),
        },
        [
            Wire("in", "correct"),
            Wire("correct", "fork", "smaller P"),
            Wire("fork", "out"),
            Wire("fork", "predict"),
            Wire("predict", "correct", "larger P"),
        ],
    )
}
