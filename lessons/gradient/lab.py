"""LMS and stochastic approximation race RLS to the bottom of a bowl."""

from collections.abc import Mapping

import numpy as np

import rid_core as rid
from lessons.kit import (
    GAMMA,
    NOISE,
    SEED,
    Call,
    Choice,
    Lab,
    Readout,
    Settings,
    Slider,
    View,
    moves,
    number,
    trace_columns,
    update_playback,
)

from .experiment import (
    RUNS,
    SAMPLES,
    START_DISTANCE,
    TIMES,
    TRUTH,
    Outcome,
    Setup,
    distance,
    outcome,
    rivals,
    simulate,
    steepest_descent,
)
from .panels import (
    APPROXIMATION,
    LMS,
    RLS,
    fraction_figure,
    learning_figure,
    lms_figure,
    plane_figure,
    sweep_figure,
)

ASTRAY = 10
"""A run has gone astray once it is this many times further off than start and noise explain."""
NEAR = 0.2
"""LMS has arrived once its median distance to the truth stays below this."""
BRIEF = 20
"""A stay of fewer samples at the end may be luck."""


def run(s: Settings) -> View:
    setup = Setup(s.colour, s.scale, s.noise, s.pairs, s.seed)
    data = simulate(setup)
    phi, y = data.phi[0], data.y[0]
    start = (s.guess_1, s.guess_2)
    lms = outcome(rid.LMS(gamma=s.gamma, theta0=start), setup)
    approximation, rls = rivals(setup, start)
    outcomes = {LMS: lms, APPROXIMATION: approximation, RLS: rls}
    descent = steepest_descent(setup, s.gamma, TIMES, start)
    limit = ASTRAY * (START_DISTANCE + s.noise / s.scale)
    astray = int(np.sum(lms.distances.max(axis=1) > limit))
    settled = rid.repeated.settling_time(rid.repeated.band(lms.distances).median, NEAR)
    fraction = Readout("LMS: $g$", s.gamma * np.sum(phi**2, axis=1), symbol="g")
    arguments = {"Phi": phi, "Y": y, "theta": np.array(start), "gamma": s.gamma}
    return View(
        [
            plane_figure(setup, start, outcomes, descent),
            learning_figure(outcomes, descent),
            sweep_figure(setup, start, s.gamma),
            fraction_figure(phi, outcomes),
            lms_figure(lms.trace.theta),
        ],
        _caption(setup, outcomes, settled),
        warning=_warning(s.gamma, setup.mean_bound, astray, limit),
        playback=update_playback(TIMES, phi, y, lms.trace, start, more=[fraction]),
        facts={
            "lms": lms,
            "approximation": approximation,
            "rls": rls,
            "descent": distance(descent),
            "mean_bound": setup.mean_bound,
            "astray": astray,
            "median_distance": lms.median_end,
            "late_distance": float(np.median(lms.distances[:, SAMPLES // 2 :])),
            "settling_time": np.inf if settled is None else settled,
            "approximation_distance": approximation.median_end,
        },
        data=trace_columns(TIMES, phi, y, lms.trace),
        symbols={"theta": TRUTH, "n": 2, "H": setup.bowl},
        call=Call(arguments, lms.trace.theta, "the estimate of LMS after each sample", "lms"),
    )


def _caption(setup: Setup, outcomes: Mapping[str, Outcome], settled: int | None) -> str:
    lms, approximation, rls = (number(run.median_end, 2) for run in outcomes.values())
    if settled is None:
        arrival = f"does not stay within {NEAR}"
    elif settled > SAMPLES - BRIEF:
        arrival = f"stays within {NEAR} only from sample {settled + 1} on"
    else:
        arrival = f"takes {settled} sample{'s' * (settled != 1)} to stay within {NEAR}"
    low, high = map(number, np.linalg.eigvalsh(setup.bowl))
    steepness = f"is {low} in every direction" if low == high else f"runs from {low} to {high}"
    return (
        f"The median distance to the truth ends at {lms} for LMS, {approximation} for stochastic "
        f"approximation and {rls} for RLS. That of LMS {arrival}. The steepness $h$ {steepness}, "
        rf"so steepest descent needs $\gamma$ below {number(setup.mean_bound)}."
    )


def _warning(gamma: float, bound: float, astray: int, limit: float) -> str:
    runs = f"In {astray} of {RUNS} runs LMS strays more than {number(limit, 2)} from the truth"
    if gamma >= bound:
        fault = r"$\gamma$ is not below $2/h_{\max}$, so even steepest descent is unstable."
        return f"{fault} {runs}." if astray else fault
    if astray:
        return rf"{runs}, although $\gamma$ is below $2/h_{{\max}}$. Lower $\gamma$."
    return ""


LAB = Lab(
    [
        GAMMA.but(
            label=r"LMS step size $\gamma$",
            low=1e-3,
            high=3.0,
            default=0.05,
            step=0.01,
            log=True,
            help="Each step of LMS is γφε, which leads downhill on ε².",
        ),
        Slider(
            "colour",
            "Input colour $c$",
            0.0,
            0.99,
            0.6,
            0.01,
            help="The correlation between neighbouring samples of the input. At 0 it is white.",
            symbol="c",
        ),
        Slider(
            "scale",
            r"Input scale $\sigma_u$",
            0.1,
            10.0,
            1.0,
            0.01,
            log=True,
            help="The standard deviation of the input.",
            symbol="sigma_u",
        ),
        NOISE.but(default=0.3),
        Choice(
            "pairs",
            "Regressors",
            {"sliding": "slide along one signal", "fresh": "a fresh pair each time"},
            more=True,
            help="Sliding regressors overlap. Fresh ones are independent, as the theory assumes.",
        ),
        Slider("guess_1", r"Guess: $\theta_1$", -0.3, 2.6, 0.0, 0.01, more=True),
        Slider("guess_2", r"Guess: $\theta_2$", -0.5, 1.8, 0.0, 0.01, more=True),
        SEED,
    ],
    run,
    {"guess": moves("guess_1", "guess_2")},
)
