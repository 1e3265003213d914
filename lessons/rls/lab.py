"""A straight line that follows its points, one point at a time."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.datasets import NILE
from lessons.kit import (
    CHI2_95,
    ESTIMATE,
    FORGETTING,
    INK,
    LINE_NAMES,
    NOISE,
    P0,
    SEED,
    SIMULATED_OR_NILE,
    Array,
    Choice,
    Figure,
    Lab,
    Settings,
    Slider,
    View,
    estimates_figure,
    number,
    parameter,
    span,
    trace_columns,
    update_playback,
)

SAMPLES = 100
TRUTH = np.array([1.0, 0.6])
JUMP = np.array([-0.6, 0.7])
FIRST_BATCH = 10


@dataclass(frozen=True)
class Data:
    times: Array
    x: Array
    y: Array
    truth: Array | None
    sigma: float
    clock: str = "sample t"
    axes: tuple[str, str] = ("x", "y")


def simulated(s: Settings) -> Data:
    x = s.centre + rid.scenarios.stream(s.seed, "input").uniform(-2, 2, SAMPLES)
    truth = rid.scenarios.parameter_path(TRUTH, SAMPLES, change=s.change, by=JUMP)
    y = rid.scenarios.simulate(rid.regressors.line(x), truth, noise=s.noise, seed=s.seed).y
    return Data(np.arange(1, SAMPLES + 1), x, y, truth, s.noise)


def nile() -> Data:
    x, y = (NILE["year"] - 1920) / 50, NILE["flow"]
    sigma = float(rid.least_squares(rid.regressors.line(x), y).residuals.std(ddof=2))
    return Data(NILE["year"], x, y, None, sigma, "year", ("x = (year − 1920)/50", "flow (10⁸ m³)"))


def run(s: Settings) -> View:
    data = nile() if s.data == "nile" else simulated(s)
    phi, y = rid.regressors.line(data.x), data.y
    estimator = rid.RLS(forgetting=s.forgetting, p0=s.p0)
    first = FIRST_BATCH if s.start == "batch" else 0
    start = estimator.start_from_batch(phi[:first], y[:first]) if first else estimator.start(2)
    trace = estimator.run(phi[first:], y[first:], start=start, keep_p=True)
    assert trace.P is not None

    times, batch = data.times[first:], rid.least_squares(phi, y).theta
    truth = None if data.truth is None else data.truth[first:]
    theta = trace.theta[-1]
    gap = float(np.abs(theta - _optimum(s, phi, y)).max())
    return View(
        [
            _line_figure(data, trace.theta, batch),
            _plane_figure(data, start.theta, trace.theta, data.sigma**2 * trace.P, batch),
            estimates_figure(
                times, trace.theta, LINE_NAMES, truth=truth, batch=batch, x=data.clock
            ),
            _gain_figure(times, trace.gain, trace.P, data.clock),
        ],
        _caption(s, theta, batch, gap),
        playback=update_playback(
            times, phi[first:], y[first:], trace, start.theta, label=data.clock.split()[-1]
        ),
        facts={
            "theta": theta,
            "batch": batch,
            "gap": gap,
            "trace": trace,
            "truth": truth,
            "from_batch": np.linalg.norm(theta - batch),
            "last_P": trace.P[-1].trace(),
        },
        data=trace_columns(times, phi[first:], y[first:], trace),
    )


def _optimum(s: Settings, phi: Array, y: Array) -> Array:
    """The minimiser of RLS's own loss, found in one batch. The prior is two extra rows."""
    variances = s.forgetting ** -np.arange(len(y) - 1.0, -1, -1)
    if s.start == "prior":
        phi, y = np.vstack([np.eye(2), phi]), np.r_[0, 0, y]
        variances = np.r_[[s.p0 * variances[0] / s.forgetting] * 2, variances]
    return rid.least_squares(phi, y, variances).theta


def _caption(s: Settings, theta: Array, batch: Array, gap: float) -> str:
    extras = ["prior"] * (s.start == "prior") + ["forgetting"] * (s.forgetting < 1)
    same = f"Given the same {' and '.join(extras)}, batch" if extras else "Batch"
    return (
        f"After all {SAMPLES} samples RLS has intercept {number(theta[0])} and slope "
        f"{number(theta[1])}; plain batch least squares has {number(batch[0])} and "
        f"{number(batch[1])}. {same} and RLS differ by {number(gap, 1)}: round-off."
    )


def _line_figure(data: Data, theta: Array, batch: Array) -> Figure:
    ends = np.array(span(data.x, pad=0.04))
    line = rid.regressors.line(ends).T
    figure = Figure(
        "The line",
        *data.axes,
        x_range=span(data.x, pad=0.04),
        y_range=span(data.y),
        summary=f"{len(data.y)} points and the line that RLS fits to them.",
    )
    figure.points(data.x, data.y, play="grow")
    figure.line(ends, theta @ line, "RLS", play="frames")
    if data.truth is not None:
        figure.line(ends, data.truth[-len(theta) :] @ line, "truth", INK, "truth", play="frames")
    figure.line(ends, batch @ line, "batch", INK, "batch")
    figure.moving_point(data.x[-len(theta) :], data.y[-len(theta) :], "newest", INK)
    return figure


def _plane_figure(data: Data, start: Array, theta: Array, spread: Array, batch: Array) -> Figure:
    # The frame holds the later path and the last ellipse, with room for earlier, larger ones.
    reach = 2 * np.sqrt(CHI2_95 * np.diag(spread[-1]))
    marks = [theta[-1] - reach, theta[-1] + reach, batch, *theta[len(theta) // 4 :]]
    if data.truth is not None:
        marks += [data.truth[0] - 0.4, data.truth[0] + 0.4, data.truth[-1]]
    x_range, y_range = map(span, np.transpose(marks))
    figure = Figure(
        "Parameter plane",
        *LINE_NAMES,
        x_range=x_range,
        y_range=y_range,
        summary="The estimate's path, inside an ellipse that is drawn from σ²P.",
    )
    figure.moving_ellipse(theta, CHI2_95 * spread, r"from $\sigma^2 P$")
    path = np.vstack([start, theta])
    figure.line(path[:, 0], path[:, 1], "", f"{ESTIMATE}/0.45", "thin", play="grow")
    figure.moving_point(*theta.T)
    if data.truth is not None:
        figure.truth(*data.truth[-len(theta) :].T, moving=True)
    figure.points(batch[:1], batch[1:], "batch", INK, size=13, symbol="circle-open")
    return figure


def _gain_figure(times: Array, gain: Array, P: Array, clock: str) -> Figure:
    length = np.linalg.norm(gain, axis=1)
    figure = Figure(
        "Gain and $P$",
        clock,
        "",
        log_y=True,
        timeline=True,
        summary=f"The gain's length goes from {number(length[0])} to {number(length[-1])}.",
    )
    figure.line(times, length, r"$\|K\|$", f"{INK}/0.55", "thin")
    for i in range(2):
        figure.line(times, P[:, i, i], f"$P_{{{i + 1}{i + 1}}}$", parameter(i))
    return figure


SIMULATED = {"data": ["simulated"]}
LAB = Lab(
    [
        FORGETTING,
        NOISE.but(when=SIMULATED),
        P0.but(when={"start": ["prior"]}),
        Choice(
            "start", "Start from", {"prior": "θ₀ = 0 and P₀", "batch": f"a batch of {FIRST_BATCH}"}
        ),
        SIMULATED_OR_NILE,
        Choice(
            "change",
            "True line",
            {"constant": "stays put", "jump": "jumps halfway"},
            more=True,
            when=SIMULATED,
        ),
        Slider(
            "centre",
            "Centre of $x$",
            0.0,
            10.0,
            0.0,
            0.1,
            more=True,
            when=SIMULATED,
            help="Far from 0, the data cannot tell a higher intercept from a steeper slope.",
        ),
        SEED.but(when=SIMULATED),
    ],
    run,
)
