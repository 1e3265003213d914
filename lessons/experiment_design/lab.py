"""Spend a fixed input power over frequency, choose an order, and judge the model."""

import numpy as np

from lessons.kit import (
    NOISE,
    SEED,
    Call,
    Choice,
    Lab,
    Settings,
    Slider,
    View,
    moves,
    number,
    trace_columns,
    update_playback,
)

from . import panels
from .experiment import MOUNT, PRIOR, TIMES, TRUE_ORDER, Experiment, experiment
from .inputs import FREQUENCY_CONTROLS, LONGEST, SAMPLES
from .orders import best

WHINE = 2.5
"""The frequency at which the tuning exercise wants the model to be good."""


def run(s: Settings) -> View:
    result = experiment(s)
    scores, rows = result.scores, (TIMES, result.phi, result.y, result.trace)
    own, with_input = panels.correlations(result)
    return View(
        [
            *panels.input_tab(result, s.frequency),
            *panels.order_tab(result),
            *panels.residuals_tab(own, with_input),
        ],
        _caption(result),
        warning=_warning(result),
        playback=update_playback(*rows),
        facts={
            "result": result,
            "whine_scatter": result.scatter(np.array([WHINE]))[0],
            "worst_scatter": result.scatter(result.frequencies).max(),
            "typical_scatter": np.median(result.scatter(result.frequencies)),
            "own": own,
            "with_input": with_input,
        },
        data={"u": result.u} | trace_columns(*rows),
        symbols={"N": SAMPLES, "theta": MOUNT.theta, "V": SAMPLES * scores.fitted[s.order - 1]},
        call=Call(
            {"Phi": result.lags, "Y": result.y, "p0": PRIOR},
            np.column_stack([scores.aic, scores.bic]),
            "AIC and BIC for each order",
            "score_orders",
        ),
    )


def _caption(result: Experiment) -> str:
    scores, at = result.scores, result.order - 1
    scatter = result.scatter(result.frequencies)
    return (
        f"Across the frequencies, the response's standard deviation runs from "
        f"{number(scatter.min(), 2)} to {number(scatter.max(), 2)}. The mean squared error is "
        f"{number(scores.fitted[at])} on the fitted data and {number(scores.fresh[at])} on fresh "
        f"data. AIC picks $n$ = {best(scores.aic)}, and BIC {best(scores.bic)}."
    )


def _warning(result: Experiment) -> str:
    if result.directions < result.order:
        return (
            f"Too little excitation: the data fix only {result.directions} "
            f"combination{'s' * (result.directions != 1)} of the {result.order} $b$'s."
        )
    if result.order < TRUE_ORDER:
        return (
            f"The system has {TRUE_ORDER} $b$'s, so this model is biased. Its band holds the "
            f"truth at {result.covered:.0%} of the frequencies."
        )
    return ""


FREQUENCY = Slider(
    "frequency",
    r"Frequency $\omega$",
    0.1,
    3.05,
    0.8,
    0.01,
    help="Where the input is strongest, in radians a sample. Of a few sines, that of the first.",
    symbol="omega",
)
OTHER = FREQUENCY.but(more=True, symbol="", help="In radians a sample.")
LAB = Lab(
    [
        FREQUENCY,
        Slider(
            "width",
            "Width",
            0.05,
            20.0,
            0.5,
            0.02,
            log=True,
            when={"input": ["many"]},
            help="How far from ω the spectrum has fallen to half. At 20 it is nearly flat.",
        ),
        Slider(
            "order",
            "Order $n$",
            2,
            LONGEST,
            TRUE_ORDER,
            1,
            help="How many past inputs the model weighs.",
            symbol="n",
        ),
        Choice(
            "input",
            "Input",
            {"many": "sixty sines", "one": "one sine", "two": "two sines", "three": "three sines"},
            help="The power is the same for all.",
        ),
        NOISE.but(low=0.05),
        OTHER.but(
            name="second", label="Second frequency", default=1.7, when={"input": ["two", "three"]}
        ),
        OTHER.but(name="third", label="Third frequency", default=2.6, when={"input": ["three"]}),
        SEED.but(default=2),
    ],
    run,
    {name: moves(name) for name in (*FREQUENCY_CONTROLS, "order")},
)
