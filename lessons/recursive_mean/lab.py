"""The mean of noisy readings, kept up to date one reading at a time."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.datasets import NILE
from lessons.kit import (
    ALERT,
    DATA,
    INK,
    NOISE,
    SEED,
    SIMULATED_OR_NILE,
    Array,
    Figure,
    Lab,
    Playback,
    Readout,
    Settings,
    Slider,
    View,
    method,
    number,
    parameter,
    span,
)

SAMPLES = 500
LEVEL = 2.0
FRAMED_FROM = 20
"""Earlier means may leave the funnel's frame, or they would flatten all the rest."""
DROP_YEAR = 1899


@dataclass(frozen=True)
class Data:
    times: Array
    y: Array
    level: float
    """What the estimate is judged against: the truth, or the Nile's mean after its drop."""
    sigma: float
    real: bool = False
    clean: Array | None = None
    """The readings without the glitch."""

    @property
    def clock(self) -> str:
        return "year" if self.real else "sample t"


def simulated(s: Settings) -> Data:
    times = np.arange(1.0, SAMPLES + 1)
    y = rid.scenarios.simulate(np.ones((SAMPLES, 1)), [LEVEL], noise=s.noise, seed=s.seed).y
    return Data(times, y + s.glitch * (times == s.glitch_at), LEVEL, s.noise, clean=y)


def nile() -> Data:
    later = NILE["flow"][NILE["year"] >= DROP_YEAR]
    return Data(NILE["year"], NILE["flow"], later.mean(), later.std(ddof=1), real=True)


def run(s: Settings) -> View:
    data = nile() if s.data == "nile" else simulated(s)
    count = np.arange(1.0, len(data.y) + 1)
    means, batch = rid.recursive_mean(data.y), float(data.y.mean())
    old = np.r_[0, means[:-1]]
    error, gain, funnel = data.y - old, 1 / count, 2 * data.sigma / np.sqrt(count)
    push = 0.0 if data.clean is None else means[-1] - rid.recursive_mean(data.clean)[-1]
    below = float(np.mean(error[data.times >= DROP_YEAR] < 0)) if data.real else np.nan
    # Not update_playback: that shows φ, which the next lesson introduces.
    readouts = [
        Readout(r"error $\varepsilon$", error),
        Readout("reading $y$", data.y, "="),
        Readout(r"old $\hat\theta$", old, "−", parameters=True),
        Readout(r"new $\hat\theta$", means, parameters=True),
        Readout(r"old $\hat\theta$", old, "=", parameters=True),
        Readout("gain $K$", gain, "+"),
        Readout(r"error $\varepsilon$", error, "×"),
    ]
    columns = {"t": data.times, "y": data.y, "error": error, "gain": gain, "theta": means}
    return View(
        [
            _readings_figure(data, means, batch),
            _funnel_figure(data, means, funnel),
            _storage_figure(data, count),
        ],
        _caption(data, means[-1], batch, funnel[-1], push),
        playback=Playback(data.times, readouts, label=data.clock.split()[-1], leap=100),
        facts=columns
        | {"batch": batch, "funnel": funnel, "level": data.level}
        | {"push": push, "percent_below": 100 * below},
        data=columns,
    )


def _caption(data: Data, mean: float, batch: float, width: float, push: float) -> str:
    both = (
        f"After all {len(data.y)} readings the recursive mean is {number(mean, 4)}; storing them "
        f"all and averaging gives {number(batch, 4)}."
    )
    if data.real:
        return f"{both} But from {DROP_YEAR} on, the river has averaged {number(data.level)}."
    return (
        f"{both} The true level is {number(data.level)}, and the funnel has narrowed to "
        f"±{number(width, 2)}."
    ) + (f" The glitch still adds {number(push, 2)} to the mean." if push else "")


def _readings_figure(data: Data, means: Array, batch: float) -> Figure:
    figure = Figure(
        "The readings and their mean",
        data.clock,
        "flow (10⁸ m³)" if data.real else "reading y",
        wide=True,
        timeline=True,
        x_range=span(data.times, pad=0.01),
        y_range=span(data.y) if data.real else span(data.y, [LEVEL - 2, LEVEL + 2], pad=0.04),
        summary=f"{len(means)} readings, and a running mean that ends at {number(means[-1])}.",
    )
    figure.points(data.times, data.y, "readings", size=4, play="grow")
    # Lines and not rules, which would be drawn over the mean and hide it.
    ends = data.times[[0, -1]]
    if data.real:
        since = [DROP_YEAR, data.times[-1]]
        figure.line(since, [data.level] * 2, f"level from {DROP_YEAR}", ALERT, "thin")
    else:
        figure.line(ends, [data.level] * 2, "truth", INK, "truth")
    figure.line(ends, [batch] * 2, "batch mean of all", INK, "batch")
    figure.line(data.times, means, r"mean so far $\hat\theta(t)$", parameter(0), play="grow")
    figure.moving_point(data.times, data.y, "newest", INK)
    return figure


def _funnel_figure(data: Data, means: Array, funnel: Array) -> Figure:
    miss = means - data.level
    reach = 350 if data.real else 0.7
    figure = Figure(
        "Distance from the later level" if data.real else "Distance from the truth",
        data.clock,
        "",
        timeline=True,
        y_range=span([-reach, reach], miss[FRAMED_FROM - 1 :], pad=0.02),
        summary=f"The mean ends {number(miss[-1])} off, in a funnel of ±{number(funnel[-1])}.",
    )
    figure.band(data.times, -funnel, funnel, r"funnel $\pm 2\sigma/\sqrt{t}$", parameter(0))
    figure.line(data.times, miss, "", parameter(0), play="grow")
    figure.rule(y=0, colour=ALERT if data.real else INK, style="thin" if data.real else "truth")
    return figure


def _storage_figure(data: Data, count: Array) -> Figure:
    figure = Figure(
        "Numbers stored",
        data.clock,
        "",
        timeline=True,
        summary=f"The batch method ends up storing {len(count)} numbers; the recursion stores 2.",
    )
    figure.line(data.times, count, "batch: every reading", DATA, "batch")
    figure.line(data.times[[0, -1]], [2, 2], "recursive: 2", method(0))
    return figure


SIMULATED = {"data": ["simulated"]}
LAB = Lab(
    [
        NOISE.but(when=SIMULATED),
        Slider(
            "glitch",
            "Glitch in one reading",
            0.0,
            10.0,
            0.0,
            0.1,
            when=SIMULATED,
            help="Added to a single reading, as if someone had leant on the scale.",
        ),
        SIMULATED_OR_NILE,
        Slider("glitch_at", "Sample with the glitch", 1, SAMPLES, 20, 1, more=True, when=SIMULATED),
        SEED.but(when=SIMULATED),
    ],
    run,
)
